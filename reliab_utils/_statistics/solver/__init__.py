"""Finding the maximum of a likelihood, and following its profile down to a bound."""
