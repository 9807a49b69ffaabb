"""Findings put into words, once, for the terminal, a notebook, JSON and CSV.

Each `on_` module makes `Section`s from one kind of finding, with the `terms` and `clauses` that they share. The classes
that users meet (`answer`, `assessment`, `planning`) hold those sections. A finished sentence is never read or edited.
"""
