"""Designs of tests and fleets, and how a method behaves on data simulated from them.

A `design` draws `samples` under a scheme of `censoring`, or `watching` them as real units were. `simulate` hands
rounds of `trials` to the `workers`, and `performance` sums up what they found.
"""
