"""What a user's records show, as numbers and verdicts. No sentence is written here.

A `basis` is some units with the model by which they are judged. `analysis` runs the `model_checks`, takes the units
apart (`by_group`, `by_cause`), and only then chooses the bases for the `judgement` of each goal, for the `outlook` and
for the `policy` of replacement. Whatever a finding rests on travels with it, as `provisos`.
"""
