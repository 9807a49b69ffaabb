"""Failures whose causes are known: a Weibull for each cause, and the unit that is open to them all.

`cause_data` checks the data, and `joint_likelihood` gives the likelihood of all the causes together. `joint_fit`
maximises it, and finds bounds on a `unit_surface`. `cause_fits` holds the result.
"""
