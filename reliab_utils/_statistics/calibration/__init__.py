"""Critical values found by simulation, from resamples that are watched as the data were."""
