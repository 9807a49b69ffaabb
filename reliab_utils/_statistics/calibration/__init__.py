"""Critical values found by simulation, from resamples whose units are watched as the real ones were.

The rows show what happened to each unit, but not how it would have been watched had it failed sooner or later.
`ending`, `leaving` and `schedule` infer that, and `cohorts` pools the units so that resampling is quick. `resampling`
draws the resamples, `stacked_fits` fits them all at once, and `critical_values` and `group_test` compare them with the
data. Callers silence NumPy's floating-point warnings, because an infinite logarithm is a proper answer here.
"""
