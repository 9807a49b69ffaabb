"""Maximum likelihood for the mixture, competing and limited models, whose likelihoods have several peaks.

`search` runs from many `starts` on a `mode_surface`, which adds derivatives to `mode_likelihood`. `intervals` holds
the resulting fit, and takes its bounds from the `region` of parameters that the data allow.
"""
