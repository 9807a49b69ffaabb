"""The three-parameter Weibull, whose threshold t0 is an age before which no unit fails.

`shifted` gives the likelihood as a curve in t0, `threshold_fit` takes its peak, and `threshold_bounds` the widest of
the two-parameter bounds over the plausible t0.
"""
