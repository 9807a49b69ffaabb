"""Reading life data as people keep them: rightly, or not at all.

    bytes -> rows -> the header -> a role for each column -> a layout -> records

1. `sources` turns a file or a DataFrame into a table of text.
2. `roles` gives columns their roles, from options or from the words in `vocabulary.toml`, and picks the layout.
3. `spare` stops the reading if a column that is left over could hold a role that the layout lacks.
4. One of the `layouts` reads its columns (`numerals`, `dates`, `states`) into `lives`.

`pipeline` runs the steps, and `records` holds what comes out. Cells can stop a reading, but never give a role.
"""
