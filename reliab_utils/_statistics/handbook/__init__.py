"""The handbook's methods: ranks and their line, the t0 correction, Weibayes, and the tests that show a life."""
