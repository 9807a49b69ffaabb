"""Findings become text, HTML, JSON and CSV. `assessment` and `planning` are what users meet."""
