"""The three-parameter Weibull, whose threshold t0 is an age before which no unit fails."""
