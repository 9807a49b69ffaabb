"""The columns checked against each other. None is passed over if it might change the answer."""

import re
from collections.abc import Iterator

import numpy as np

from reliab_utils._statistics.data.life_data import Mask
from reliab_utils._statistics.errors import DataError

from .cells import MISSING, Answers, Column, Question, among, folded, listed, quoted
from .columns import Cast, holds_codes, numbers_rows
from .layouts import answer
from .lives import Lives, Reading, Roles
from .names import PATTERNS, UNITS, understand
from .states import FALSE, MEANING, TRUE, key, may_be_running, says_running

LOOKED_AT = 20_000  # rows; a habit of a table shows in fewer
Doubt = tuple[str, Answers]  # what a column may mean, and the readings in which it does


def unnamed_state(cast: Cast, roles: Roles) -> Roles:
    """Before taking every age as a failure, look for a column whose cells say otherwise, whatever its name."""
    if roles.keys() & {"state", "survivors", "in_service", "inspected", "shipped"} or cast.options["batch_size"]:
        return {}
    spare = [column for column in cast.free if column not in roles.values() and cast.free[column] != "truncation"]
    few = [column for column in spare if cast.holds[column] != "dates" and len(set(column.sample)) < 500]
    seen = {column: {key(cell) for cell in {*column.sample, *column.levels[0][:5000]}} for column in few}
    telling = [
        column
        for column, cells in seen.items()
        if cells <= MEANING.keys() and not cells <= {"left", "right"}
        if not column.name or {MEANING[cell] == "running" for cell in cells} == {True, False}
    ]
    if len(telling) == 1:
        return {"state": telling[0]}
    ends = [roles[role].cells for role in ("lower", "upper") if role in roles]
    if "cause" in cast.chosen or (len(ends) == 2 and not (ends[0] == ends[1]).any()):
        return {}
    for column, cells in seen.items():
        if _might_be_states(cast, column, cells):
            held = listed([quoted(cell) for cell in sorted(column.levels[0])], most=4)
            answers: Answers = dict([answer(state=column), _ignoring(column)])
            raise Question(f"{column} may say which units failed: it holds {held}.", answers)
    cause = roles.get("cause")
    reason = cause and understand(cause.name).has("reason") and not understand(cause.name).has("FAILED")
    if cause and reason and not any(says_running(key(cell)) for cell in cause.sample):
        problem = f"{cause} may give reasons for removal that are not failures. Name any such with --running."
        raise Question(problem, dict([answer(cause=cause)]))
    return {}


def _might_be_states(cast: Cast, column: Column, cells: set[str]) -> bool:
    name, meanings = understand(column.name), {MEANING.get(cell) for cell in cells if len(cell) > 1}
    if cast.holds[column] == "nothing":
        return cells == {"", "*"}
    if cells <= {"left", "right"} or cells <= {"l", "r"}:  # these may be the sides of a vehicle
        return not name.kind or name.kind == "state"
    if holds_codes(column) and cast.holds[column] != "flags" and len(cells) > 1:
        return "r" in cells or (not name.kind and (cells == {"1", "2"} or bool(cells & {"0", "-1"})))
    if cast.holds[column] == "numbers":
        return False
    foreign = 1 < len(cells) <= 3 and len(cells) < len(column.cells) and not re.search("[a-z]", folded(column.name))
    return bool(
        (cells - {""} <= TRUE | FALSE | {"f", "x", "+", "*"} and cells != {"1"})
        or cells >= {"f", "s"}
        or ("failed" in meanings and not cells <= MEANING.keys())
        or any(says_running(word) for cell in cells - {"none"} for word in [cell, *re.findall(r"\w{3,}", cell)])
        or foreign
    )


def _ignoring(*columns: Column) -> tuple[str, dict[str, object]]:
    return f"{listed(columns)} {'has' if len(columns) == 1 else 'have'} no bearing", {"ignore": list(columns)}


def check_truncation(cast: Cast, roles: Roles) -> None:
    """An indicator of truncation must bear out the ages at entry, which is the only kind that the fits allow for."""
    for column in cast.find("truncation"):
        word = {cell: key(cell).split(" ")[0] for cell in column.levels[0]}
        right = understand(column.name).has("right upper") and cast.holds[column] == "numbers"
        unseen = column.holding(c for c in word if word[c] in ("right", "interval") or (right and c[:1].isdigit()))
        problem = "holds {cell}: units that outlived some age were never recorded, and no fit here allows for that."
        column.refuse(unseen, f"{problem} Add the survivors, if their number is known.")
        if "entry" not in roles:
            late = column.holding(cell for cell in word if word[cell] in TRUE | {"left"})
            column.refuse(late, "holds {cell}, but no column gives the age at entry. Name one with --entry.")


def second_look(reading: Reading, lives: Lives) -> None:
    """Ask about whatever in the table speaks against this reading, and note the lesser doubts."""
    cast, roles, size = reading.cast, reading.roles, len(reading.rows)
    ends = np.isfinite(lives.upper)
    failed, running = (np.bincount(lives.row[rows], minlength=size)[:LOOKED_AT] > 0 for rows in (ends, ~ends))
    spare = [column for column in cast.free if column not in roles.values() and cast.holds[column] != "nothing"]
    if cast.options["batch_size"]:
        return
    _check_ages(reading, spare)
    for column in [*spare, *(c for c in cast.free if c is roles.get("cause") and c is not roles.get("state"))]:
        for problem, answers in _doubts(reading, column, failed, running):
            raise Question(f"{column} {problem}", answers | dict([_ignoring(column)]))
    counted = roles.keys() & {"count", "inspected", "shipped"}
    if maybe := [column for column in spare if not counted and _may_count(cast, column, failed)]:
        # As a quantity, a column that is 0 for the survivors would leave them out.
        counts = [c for c in maybe if not (running & (c.cells[:LOOKED_AT] == "0")).any()]
        problem = f"{listed(maybe, 'or')} may give how many units each row stands for."
        raise Question(problem, dict([*(answer(count=column) for column in counts), _ignoring(*maybe)]))
    if (time := roles.get("time")) and time.name and cast.free.get(time) == "":
        reading.notes.append(
            f"Column {time.position} was taken for the age because it holds the only numbers. Check it."
        )
    if roles.get("state") in (None, roles.get("cause")) and (lives.lower == lives.upper).all():
        reading.notes.append(
            "Nothing in the file marks a survivor, so all units were taken as failed. If others are still running, "
            "add them: leaving them out makes the life look shorter than it is."
        )
    ties = np.unique(lives.lower, return_counts=True)[1] if time and ends.all() else np.ones(1, int)
    if ties.size > 1 and ties[-1] > 2 * ties[:-1].max():
        reading.notes.append(
            f"{ties[-1]:,} rows share the greatest age, as when a test is stopped, yet were read as failures. "
            "If those units had not failed, mark them as survivors."
        )


def _check_ages(reading: Reading, spare: list[Column]) -> None:
    """Numbers under a likely name may still not be ages. Naming the column in an option settles that they are."""
    roles, parts = reading.roles, {reading.cast.free[column] for column in spare}
    for role in ("time", "failures", "upper") if not roles.keys() & {"in_service", "inspected"} else ():
        if role not in roles or role in reading.cast.chosen:
            continue
        column, ages = roles[role], reading.values[role][np.isfinite(reading.values[role])]
        name, whole, most = understand(column.name), (ages % 1 == 0).all(), ages.max(initial=0)
        years = name.unit == "years" or any(reading.cast.free[c] == "in_service" and _holds_years(c) for c in spare)
        periods = any(understand(other.name).unit or understand(other.name).has("PERIOD") for other in spare)
        if whole and years and ages.min(initial=most) > 1850 and most < 2100:
            might = "calendar years. If so, subtract the year in service from each"
        elif whole and periods and name.kind == "failed" and role == "time":
            might = "counts of failures. If so, give each period's start, end and frequency, and the survivors a row"
        elif name.has("duration") and name.only("duration UNIT") and "failed_on" in parts and "state" not in roles:
            might = "the length of each repair. If so, give each unit's age at failure"
        elif re.fullmatch("9{4,}", f"{most:.0f}") and 10 * ages[ages < most].max(initial=0) < most:
            might = f"{most:.0f} in place of no value. If so, empty those cells"
        else:
            continue
        raise Question(f"{column} may hold {might}.", {"those are ages": {role: column}})


def _holds_years(column: Column) -> bool:
    return all(re.fullmatch(r"(18|19|20)\d\d", cell) for cell in column.sample)


def _numbers(column: Column) -> np.ndarray:
    cells = column.cells[:LOOKED_AT]
    return np.array([float(cell) if re.fullmatch(r"[0-9]{1,15}(\.[0-9]*)?", cell) else np.nan for cell in cells])


def _may_count(cast: Cast, column: Column, failed: Mask) -> bool:
    """Whether a column of whole numbers could be quantities: by its name, by its pattern, or for want of a name."""
    part, name = cast.free[column], understand(column.name)
    cells = [re.sub(r"[,. '](?=\d{3}\b)|[.,]0*$", "", cell) for cell in column.sample]
    whole = np.array([cell for cell in cells if re.fullmatch("[0-9]{1,15}", cell)], dtype=float)
    if part in ("perhaps count", "count"):
        return 2 * whole.size > len(cells)
    numbering = numbers_rows(column) and (column.position == 1 or whole.size > 4)
    if whole.size < len(cells) or cast.holds[column] != "numbers" or name.unit or numbering or _holds_years(column):
        return False
    # Failures come one or two to a row, and survivors by the dozen.
    numbers = _numbers(column)
    typical = (numbers[failed] == 1).sum() > failed.sum() / 2 and (numbers[~failed] > 4 * numbers[failed].max()).any()
    different = len(set(whole))
    serials = different == whole.size and (whole.min() >= 10_000 or 4 < whole.size > np.ptp(whole))
    settings = whole.min() >= 20 and 4 * different <= whole.size
    measured = re.search(r"[%°]|[(\[](?!units|pcs|items|n\b|no\b|qty)", column.name)
    unknown = not (part or serials or settings or measured or (whole == 0).mean() > 0.25)
    return bool(unknown or part in ("failed", "shipped", "inspected") or (typical and part != "serial"))


def _doubts(reading: Reading, column: Column, failed: Mask, running: Mask) -> Iterator[Doubt]:
    """What a spare column may mean. The masks say which of the table's first rows gave failures and survivors."""
    roles, name, cells = reading.roles, understand(column.name), column.cells[:LOOKED_AT]
    part, held, gaps = reading.cast.free[column], reading.cast.holds[column], not column.filled.all()
    different = list(dict.fromkeys([*cells, *column.cells[-50:]]))
    time, all_failed = roles.get("time"), not roles.keys() & {"state", "survivors", "upper", "in_service", "shipped"}
    if name.has("unit units uom") and len(units := {UNITS.get(folded(c)) for c in different}) > 1 and None not in units:
        raise DataError(f"{column} says that the times are in different units. Give them all in one unit.")
    if part == "untimed" and "upper" not in roles:
        raise DataError(f"{column} speaks of failures at unknown times. Give those in two columns, lower and upper.")
    if part == "serial" and "inspected" not in roles and "shipped" not in roles and (both := failed & running).any():
        yield f"gives each row to one unit, but row {column.rows[both.argmax()]} has both a failure and a survivor.", {}
    if name.has("CHOSEN") and len(set(map(key, different))) == 2:
        yield "may mark rows to leave out. If so, delete those rows.", {}
    if held == "numbers":
        ages = reading.values.get("lower", reading.values.get("time", reading.empty))[:LOOKED_AT]
        earlier = not (_numbers(column) > np.where(ages > 0, ages, np.inf)).any()
        entered = part in ("perhaps entry", "start", "lower") or (part == "time" and "upper" in roles and earlier)
        if entered and "entry" not in roles and "in_service" not in roles:
            last_good = [answer(lower=column)] if part == "lower" and "state" in roles and "lower" not in roles else []
            found = [answer(lower=column, upper=time)] if part == "lower" and time and all_failed else []
            problem = "may give an earlier age in each life. If it is a meter's reading, subtract it instead."
            yield problem, dict([*last_good, *found, answer(entry=column)])
        if part == "at risk":
            once: Answers = {"each row is of different units, each inspected once": {"inspected": column}}
            yield "may count units that have no row. If so, give the survivors rows.", {} if name.has("risk") else once
        if part in ("survivors", "running") and "state" not in roles and "in_service" not in roles:
            yield "may speak of survivors that would be left out. If so, give each a row and a state.", {}
        beside_failures = time and understand(time.name).has("FAILED") and gaps and not part
        if time and all_failed and (part == "perhaps survivors" or beside_failures):
            yield "may hold the survivors' ages.", dict([answer(failures=time, survivors=column)])
        if time and all_failed and part == "upper":
            yield "may hold the ages by which the units had failed.", dict([answer(lower=time, upper=column)])
        if part == "in_service" and time and earlier and not _holds_years(column):
            yield f"may be a meter's reading when each part was fitted. If so, subtract it from {time}.", {}
    if all_failed and gaps and part in ("failed_on", "ended_on"):
        yield "has gaps, which suggests that not every unit failed. If so, add a column of states.", {}
    if held == "words" and "state" not in roles:
        if planned := [cell for cell in dict.fromkeys(cells[failed]) if PATTERNS["planned"].search(folded(cell))]:
            marked: Answers = {"such rows are survivors": {"cause": column, "running": planned[:50]}}
            yield f"holds {quoted(planned[0])} in a row that would count as a failure.", marked
        labels = [cell for cell in different if column.position == 1 and PATTERNS["statistic"].fullmatch(folded(cell))]
        if labels:
            rows = [str(row) for row in column.rows[column.holding(labels)][:50]]
            yield f"holds {quoted(labels[0])}, as a summary's row would.", {"it is a summary": {"skip_rows": rows}}
    untimed = [cell for cell in different[:50] if MEANING.get(key(cell)) in ("before", "between")]
    if untimed and (part == "state" or "censor" in folded(untimed[0])) and "upper" not in roles:
        raise Question(f"{column} speaks of failures at unknown times.", dict([answer(state=column)]))
    if held == "dates" or (held == "words" and name.has("FAILED")):
        filled = ~among(cells, (c for c in different if c.casefold() in MISSING or may_be_running(key(c[:40]))))
        unsure = held == "dates" or not (failed.any() and "state" in roles)
        if unsure and name.has("FAILED") and not filled.all() and (wrong := filled & running & ~failed).any():
            yield f"tells of a failure in row {column.rows[wrong.argmax()]}, a survivor's. Correct the row.", {}
        undated = reading.options["as_of"] is not None and "failed_on" in roles and "ended_on" not in roles
        if held == "dates" and undated and failed.any() and (filled & running).any() and not (filled & failed).any():
            yield "may say when units left service unfailed.", dict([answer(ended_on=column)])
