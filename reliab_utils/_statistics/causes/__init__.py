"""Failures whose causes are known: a Weibull for each cause, and the unit that is open to them all."""
