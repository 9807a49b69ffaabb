"""When there is nothing to offer: what each column seems to hold, and how users can say it themselves."""

from __future__ import annotations

from reliab_utils._phrases import counted

from .cells import Column, quoted_list
from .columns import content_of
from .dates import possible_days
from .numerals import numbers_given

MOST_COLUMNS = 20
LONGEST_NAME = 30
FEW = 4  # different cells, which are then shown

HOW_TO_SAY = """\
Name the columns with --time and --state, or save the data in this form:

  hours,state,quantity
  120,failed,1
  1500,running,7"""


def overview(columns: list[Column]) -> str:
    shown = columns[:MOST_COLUMNS]
    names = [column.name[:LONGEST_NAME] or f"column {column.position}" for column in shown]
    width = max(map(len, names))
    lines = [f"  {name:{width}}  {_described(column)}" for name, column in zip(names, shown, strict=True)]
    if len(columns) > len(shown):
        lines.append(f"  and {counted(len(columns) - len(shown), 'more column')}")
    return "\n".join([*lines, "", HOW_TO_SAY])


def _described(column: Column) -> str:
    content = content_of(column)
    if content == "nothing":
        return "nothing"
    values = [cell for cell in column.distinct if cell]
    numbers = numbers_given(column)
    if content == "dates":
        dates = sorted(column.sample, key=lambda cell: min(possible_days(cell).values(), default=0))
        text = f"dates, from {dates[0]} to {dates[-1]}"
    elif content == "numbers" and numbers.size:
        text = f"numbers, from {numbers.min():.9g} to {numbers.max():.9g}"
    elif len(values) <= FEW:
        text = quoted_list(values)
    elif len(values) < column.filled.sum():
        text = f"{counted(len(values), 'name')}, which repeat"
    else:
        text = f"{counted(len(values), 'name')}, all different"
    if empty := int((~column.filled).sum()):
        text += f"; {counted(empty, 'empty cell')}"
    return text
