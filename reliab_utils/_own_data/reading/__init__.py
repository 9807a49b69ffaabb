"""Reading life data as people keep them. Whatever could be read in two ways is refused, with a command for each.

A source becomes a grid of text (`sources`), and then a table (`table`). Each of the `layouts` claims the `columns`
that it needs or says what it lacks, and the one that fits gives the `lives`. `doubts` checks the other columns against
them. Any step may raise a `Question`, and `offers` tries each answer to it. The words are all in `vocabulary.toml`.
`records` runs these steps.
"""
