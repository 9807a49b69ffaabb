"""Reading life data as people keep them. Whatever could be read in two ways is refused, with a command for each.

A source becomes a grid of text (`sources`), and then a table (`table`). Each of the `layouts` claims the `columns`
that it needs or says what it lacks, and the one that fits gives the `lives`. `doubts` checks the other columns against
them. Any step may raise a `Question`, and `offers` tries each answer to it. The words are all in `vocabulary.toml`.
`records` runs these steps, and loads on first use, so that the command line can list `options` without NumPy.
"""

from typing import TYPE_CHECKING

import lazy_loader

if TYPE_CHECKING:
    from .records import read_life_data as read_life_data
    from .records import read_records as read_records

__getattr__, __dir__, __all__ = lazy_loader.attach(
    __name__, submod_attrs={"records": ["read_life_data", "read_records"]}
)
