"""What a user's records show, as numbers and verdicts. No sentence is written here.

A *reading* (`readings`) is one way to take some `units`, and gives bounds. `open_readings` finds those that the data
leave open, with the help of `model_checks`, `counts` and `unused`. An answer's bounds are the widest of theirs. That
one rule gives the `judgement` of each goal, the `outlook` and the range of the `policy` of replacement.
`analysis` holds them all.
"""
