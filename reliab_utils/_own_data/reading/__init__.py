"""Reading life data as people keep them: rightly, or not at all.

`pipeline` runs these steps, and `records` holds what comes out.

1. `sources` turns a file or a DataFrame into columns of text.
2. `columns` judges the part that each column could play. The words that it knows are in `vocabulary.toml`.
3. `summaries` refuses a table that holds no lives, and `layouts` picks the columns that give them.
4. The layout reads its columns (`numerals`, `dates`, `states`) into `lives`.
5. `unused_columns` checks that no column left over could be an age, a state or a count.

Any step may raise a `Question`. `offers` tries each answer to it, and offers those that read as whole commands.
"""
