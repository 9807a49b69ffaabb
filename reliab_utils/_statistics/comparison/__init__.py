"""Comparisons of groups and of models, and tests of the assumptions behind a fit."""
