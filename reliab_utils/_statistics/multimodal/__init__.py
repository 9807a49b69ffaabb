"""Maximum likelihood for the mixture, competing and limited models, whose likelihoods have several peaks.

`mode_surface` adds derivatives to `mode_likelihood`, and `variants` holds what differs between the three models.
`search` maximises from many `starts`. `intervals` holds the resulting fit, and takes its bounds from the `region` of
parameters that the data allow.
"""
