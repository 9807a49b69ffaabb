"""The handbook's methods: ranks, the t0 correction and Weibayes."""
