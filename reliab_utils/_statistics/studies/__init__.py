"""Designs of tests and fleets, and how a method behaves on data simulated from them."""
