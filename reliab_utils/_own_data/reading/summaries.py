"""Tables that look like lives but aren't. Each is refused with what it seems to be, and no command is offered."""

from __future__ import annotations

import re

import numpy as np

from reliab_utils._statistics.results import Floats

from .cells import Column, folded
from .columns import Columns, holds_years, name_of, named_with
from .lives import Reading, Roles
from .names import PATTERNS
from .numerals import all_whole, numbers_given, rough_numbers
from .questions import Answers, Question
from .states import keys_in

# A table with any of these has its own units, so a curve in it is only a by-product.
SIGNS_OF_UNITS = ("state", "count", "inspected", "shipped", "lower", "upper", "start", "end", "in_service")
FEWEST_IN_CURVE = 5  # rows; fewer rise or fall with age by accident
ROUNDING = 0.25  # of a step: how far rounded plotting positions may stray from even steps
CENTURY = {"hours": 876_600, "days": 36_525, "weeks": 5218, "months": 1200, "years": 100}
ROUND_AGE = 10  # inspections are planned at multiples of this
YEARS = (1850, 2100)  # whole numbers between these may be calendar years


def refuse_curve(columns: Columns) -> None:
    """Refuse a table of R(t) or F(t), whose ages are points on an axis and not the lives of units."""
    signs = [column for column in columns.with_part(*SIGNS_OF_UNITS) if not _names_curve(column)]
    if signs or columns.chosen.keys() & {*SIGNS_OF_UNITS}:
        return
    numeric = columns.holding("numbers")
    in_percent = [column for column in columns.holding("words") if column.sample[0].endswith("%")]
    shares = [column for column in numeric + in_percent if _may_be_share(column)]
    if not shares or columns.states():
        return
    ages = columns.find("time", "failures") + [column for column in numeric if not columns.free[column]]
    for share in shares:
        for age in ages:
            if age is not share and not any("+" in cell for cell in age.sample) and _is_curve(age, share):
                raise Question(
                    f"it seems to be a curve, such as R(t) or F(t): {share} rises or falls with {age}. A curve doesn't "
                    "tell how many units failed, or when, so give the records from which it was made. If each row is "
                    "one unit, pass that column to --ignore."
                )


def _names_curve(column: Column) -> bool:
    name = name_of(column)
    failure_rate = name.has("FAILED") and name.has("rate")
    return name.has("CURVE") or failure_rate or bool(PATTERNS["curve"].match(folded(column.name)))


def _may_be_share(column: Column) -> bool:
    name = name_of(column)
    if name.has("rank ranks") or (name.unit and not name.has("rate")):
        return False
    numbers = _shares(column)
    numbers = numbers[~np.isnan(numbers)]
    if not numbers.size or numbers.min() < 0:
        return False
    if _names_curve(column) and not name.only("survival"):
        return True
    if name.has("CONDITION stress load"):
        return False
    in_percent = name.has("SHARE survival surviving") or "%" in column.name + column.sample[0]
    return bool(numbers.max() <= (100 if in_percent else 1))


def _shares(column: Column) -> Floats:
    """The numbers, without any per cent sign."""
    if not column.sample[0].endswith("%"):
        return rough_numbers(column)
    cells = np.array([cell.rstrip("% ") for cell in column.cells], dtype=object)
    return rough_numbers(Column(column.name, column.position, cells, column.rows, column.handle))


def _is_curve(age_column: Column, share_column: Column) -> bool:
    age = rough_numbers(age_column)
    share = _shares(share_column)
    given = ~np.isnan(age + share)
    order = np.lexsort((share[given], age[given]))
    age = age[given][order]
    share = share[given][order]
    if age.size < 3 or np.ptp(share) == 0 or _are_plotting_positions(share):
        return False
    steps = np.diff(share)
    monotone = (steps >= 0).all() or (steps <= 0).all()
    if _names_curve(share_column) and not name_of(share_column).only("survival"):
        return True
    return bool(monotone and age.size >= FEWEST_IN_CURVE and np.unique(age).size == age.size)


def _are_plotting_positions(share: Floats) -> bool:
    """Whether these are the ranks of a complete sample, as on a plotting worksheet: n even steps of about 1/n."""
    positions = np.sort(share) / (100 if share.max() > 1 else 1)
    steps = np.diff(positions)
    step = steps.mean()
    even = (np.abs(steps - step) <= ROUNDING * step).all()
    return bool(even and share.size - 0.5 < 1 / step < share.size + 1.5)


def refuse_bare_counts(columns: Columns, roles: Roles) -> None:
    """Refuse failures that are counted out of nothing: beside totals of running time, or with no number of units."""
    counts = _failure_counts(columns, roles)
    age = roles.get("time")
    if counts is None or age is None:
        return
    if _holds_totals(columns, roles):
        raise Question(
            f"it seems to give totals: {counts} counts the failures in all the running time of {age}. Totals give a "
            "failure rate, but can't show how it changes with age. A Weibull needs the age of each unit."
        )
    if "inspected" in roles:
        return
    is_tally = _is_tally(rough_numbers(age), rough_numbers(counts))
    if is_tally and counts is roles.get("count"):
        return
    answers: Answers = {}
    if is_tally and numbers_given(counts).all() and not _row_labels(columns):
        answers["every unit failed, and it counts those that did at exactly each age"] = {"count": counts}
    raise Question(
        f"{counts} counts failures, but nothing says out of how many units. If each row is a batch of N units, pass "
        "--batch-size N. If the batches differ in size, add a column called inspected.",
        answers,
    )


def _failure_counts(columns: Columns, roles: Roles) -> Column | None:
    """The column that counts the failures in each row, unless an option says how to read it."""
    if "inspected" in roles:
        vouched = "inspected" in columns.chosen or name_of(roles["inspected"]).kind == "inspected"
        return None if vouched else roles["failures"]
    column = roles.get("state") or roles.get("count")
    if (
        column not in columns.free
        or columns.options["failed"]
        or columns.options["running"]
        or columns.options["codes"]
    ):
        return None
    name = name_of(column)
    if columns.free[column] in ("state", "failed_on") or not name.has("FAILED") or not all_whole(numbers_given(column)):
        return None
    may_be_codes = keys_in(column) == {"1", "2"} and name.only("failed failure fail")
    return None if may_be_codes else column


def _holds_totals(columns: Columns, roles: Roles) -> bool:
    age = name_of(roles["time"])
    quantity = name_of(roles["inspected"]).words if "inspected" in roles else frozenset()
    named_as_total = age.has("SUMMED") or bool(age.words & quantity)  # as "drive days" is, beside "drive count"
    times = numbers_given(roles["time"])
    too_long = times.max(initial=0) > CENTURY.get(age.unit or "", np.inf)
    labels = _row_labels(columns)
    # Lots are inspected at round ages, and sums are seldom round.
    ragged = 2 * np.count_nonzero(times % ROUND_AGE) > times.size
    by_kind = named_with(labels, "KIND") or (labels and ragged and "inspected" in roles)
    return bool(named_as_total or too_long or by_kind)


def _row_labels(columns: Columns) -> list[Column]:
    """The columns that give each row a name of its own."""
    return [column for column in columns.holding("words") if len(column.distinct) == len(column.cells) > 1]


def _is_tally(age: Floats, count: Floats) -> bool:
    """Whether this is a table of frequencies: in order of age, with a count of 0 only where the ages are a grid."""
    steps = np.diff(age)
    return bool(not (steps < 0).any() and (count.all() or np.allclose(steps, steps[:1])))


def refuse_false_ages(reading: Reading) -> None:
    """Numbers under a likely name may still not be ages. Naming the column in an option settles that they are."""
    if reading.has("in_service", "inspected"):
        return
    for role in ("time", "failures", "upper"):
        counts_batch = role == "failures" and reading.options["batch_size"]
        if reading.has(role) and role not in reading.columns.chosen and not counts_batch:
            column = reading.roles[role]
            ages = reading.values[role][np.isfinite(reading.values[role])]
            if ages.size and (guess := _what_else(reading, role, ages)):
                raise Question(f"{column} may hold {guess}. If they are ages, name the column with --{role}.")


def _what_else(reading: Reading, role: str, ages: Floats) -> str | None:
    name = name_of(reading.roles[role])
    spare = {column: reading.columns.free[column] for column in reading.spare}
    whole = all_whole(ages)
    greatest = ages.max()

    by_year = name.unit == "years" or any(part == "in_service" and holds_years(c) for c, part in spare.items())
    if whole and by_year and YEARS[0] < ages.min() and greatest < YEARS[1]:
        return "calendar years. If so, subtract the year in service from each"
    by_period = any(name_of(column).unit or name_of(column).has("PERIOD") for column in spare)
    if whole and by_period and name.kind == "failed" and role == "time":
        return "counts of failures. If so, give each period's start, end and frequency, and the survivors a row"
    vague = not name.kind or (name.has("duration") and name.only("duration UNIT"))
    if vague and _is_dated_log(reading):
        return "the length of each repair. If so, give each unit's age at failure"
    if re.fullmatch("9{4,}", f"{greatest:.0f}") and (10 * ages[ages < greatest] < greatest).all():
        return f"{greatest:.0f} in place of no value. If so, empty those cells"
    return None


def _is_dated_log(reading: Reading) -> bool:
    """Whether each row is a dated failure, or a dated event of a unit that has several."""
    if reading.has("state"):
        return False
    columns = reading.columns
    names = [column for column in columns.holding("words") if columns.free[column] in ("serial", "")]
    repeats = any(len(column.distinct) < len(column.cells) for column in names)
    return bool(columns.with_part("failed_on") or (columns.holding("dates") and repeats))
