"""The layouts. Each names the columns that could play its roles, or raises `Unfit` to say what it lacks."""

from collections.abc import Callable, Iterator
from itertools import pairwise, product

from reliab_utils._statistics.errors import DataError

from . import lives
from .cells import Answers, Column, Question, listed
from .chart import read_chart
from .columns import Cast, holds_codes, numbers_rows
from .dates import SERIAL
from .lives import Lives, Reading, Roles
from .names import heads_chart, names_period, understand
from .options import COLUMNS
from .states import any_state, needs_two_ends

Claim = dict[str, list[Column]]  # the columns that could play each role
Reader = Callable[[Reading], Lives]
# The roles that make a layout what it is. The others may stand beside any layout.
DEFINING = {*lives.AGES, "in_service", "inspected", "shipped"} - {"entry"}


class Unfit(Exception):
    """A layout doesn't explain the table. The message is what it lacks."""


def _need(lack: str, **claim: list[Column]) -> Claim:
    if not all(claim.values()):
        raise Unfit(lack)
    return claim


def _perhaps(**claim: list[Column]) -> Claim:
    return {role: columns for role, columns in claim.items() if columns}


def one_age(cast: Cast) -> Claim:
    """An age in each row. Beside a state, an age at which the unit was last seen working may come before it."""
    ages = cast.find("time", "failures")
    if not ages and not cast.find("upper", "end"):
        ages = cast.find("time", "failed")
    if not ages and (cast.find("entry") or cast.find("state")) and not cast.find("lower", "start"):
        ages = cast.find("time", "end")
    if "time" not in cast.chosen and ages and all(understand(age.name).only("age") for age in ages):
        # A bare "age" may be the patient's, or the tyre's when its test began.
        numbers = [column for column in cast.find("") if cast.holds[column] == "numbers"]
        ages += [column for column in numbers if understand(column.name).unit in ("weeks", "days")]
    ages = [age for age in ages or _only_numbers(cast) if cast.holds[age] != "nothing" or "time" in cast.chosen]
    claim = _need("a column of ages", time=ages)
    if cast.find("state") and ("lower" in cast.chosen or understand(ages[0].name).has("end")):
        claim |= _perhaps(lower=cast.find("lower"))
    return claim


def _only_numbers(cast: Cast) -> list[Column]:
    """A column of unknown name gives the ages if no other column could."""
    numbers = [c for c, part in cast.free.items() if cast.holds[c] == "numbers" and part in ("", "other")]
    measures = [column for column in numbers if not understand(column.name).has("IDENTITY NUMBER index row ref item")]
    rivals = {"survivors", "running", "lower", "start", "upper", "end", "failed_on", "ended_on"} & {*cast.free.values()}
    alone = len(measures) == 1 and not rivals and not cast.free[measures[0]]
    return measures if alone and not (measures[0].name and numbers_rows(measures[0])) else []


def two_lists(cast: Cast) -> Claim:
    """The ages at failure in one column, and the survivors' ages in another."""
    failures, survivors = cast.find("failures", "failed"), cast.find("survivors", "running")
    if len(failures) == 1 and not survivors and not cast.find("state"):
        # "Running hours" are the survivors' if no row has a failure too.
        running = [column for column in cast.find("time") if understand(column.name).has("RUNNING")]
        apart = [column for column in running if not (column.filled & failures[0].filled).any()]
        survivors = apart or [column for column in running if understand(column.name).only("RUNNING")]
    if not failures and cast.find("time"):
        survivors = cast.find("survivors")
    if "failures" in cast.chosen:
        return _perhaps(failures=failures, survivors=survivors)
    return _perhaps(failures=failures) | _need("a list of failures beside a list of survivors", survivors=survivors)


def two_ends(cast: Cast) -> Claim:
    """The ages between which each unit failed. With a state and only an upper end, each was inspected once."""
    lower, upper = cast.find("lower", "start"), cast.find("upper", "end")
    if "upper" in cast.chosen and not lower and cast.find("state"):
        return {"upper": upper}
    ages = sorted(cast.find("time"), key=lambda column: column.name)
    twins = len(ages) == 2 and understand(ages[0].name) == understand(ages[1].name)
    if twins and not (lower or upper) and any(map(needs_two_ends, cast.find("state"))):  # as in R's time and time2
        lower, upper = ages[:1], ages[1:]
    return _need("a lower and an upper age", lower=lower, upper=upper)


def dates(cast: Cast) -> Claim:
    """A date in service, and the date of failure, of last sight, or of the inspections on either side of a failure."""
    new = cast.find("in_service", dates=True)
    lower, upper = cast.find("lower", dates=True), cast.find("upper", dates=True)
    # A column of failure dates is empty if nothing has failed, and may hold a spreadsheet's day numbers.
    days = [c for c in cast.free if not understand(c.name).unit and all(map(SERIAL.fullmatch, c.sample))]
    failed = cast.find("failed_on", dates=True) or [c for c in days if cast.free[c] in ("failed", "failures")]
    ended = cast.find("ended_on", dates=True) or [c for c in days if cast.free[c] == "end"]
    lack = "a date in service and a date of failure"
    inspected = "upper" in cast.chosen or not (failed or "ended_on" in cast.chosen)
    if lower and upper and inspected:
        return _need(lack, in_service=new, lower=lower, upper=upper)
    if failed:
        return _need(lack, in_service=new, failed_on=failed) | (_perhaps(ended_on=ended) or _perhaps(lower=lower))
    ended = ended or [column for column in lower if understand(column.name).has("seen")]
    return _need(lack, in_service=new, ended_on=ended if cast.find("state") or cast.find("cause") else [])


def tallies(cast: Cast) -> Claim:
    """An age, the number of units that had failed, and the number either inspected or not failed."""
    lack = "an age with the numbers inspected and failed"
    failed = cast.find("failures", "failed")
    inspected = [c for c in cast.find("inspected") if cast.holds[c] == "numbers" or "inspected" in cast.chosen]
    if inspected:  # then even a column of 0 and 1 counts failures
        failed = failed or [c for c in cast.free if cast.free[c] in ("count", "state") and _counts_failures(cast, c)]
    elif not (cast.find("state") or cast.options["failed"] or cast.options["running"] or "count" in cast.chosen):
        inspected = cast.find("count", "at risk", "perhaps count")
    failed = [column for column in failed if not understand(column.name).unit]
    if inspected and not cast.find("survivors", "running"):
        return _need(lack, time=cast.find("time") or _only_numbers(cast), inspected=inspected, failures=failed)
    survivors = [column for column in cast.find("survivors", "running") if cast.holds[column] != "nothing"]
    ends = {"lower": cast.find("lower", "start"), "upper": cast.find("upper", "end")}
    if "upper" in cast.chosen:
        ends = _perhaps(**ends)
    return _need(lack, failures=failed, survivors=survivors, **(_perhaps(time=cast.find("time")) or ends))


def _counts_failures(cast: Cast, column: Column) -> bool:
    return understand(column.name).has("FAILED") and cast.holds[column] != "words"


def batch_rows(cast: Cast) -> Claim:
    """A batch in each row: its age, the number found failed, and perhaps the age at which none had."""
    ages = cast.find("time", "upper", "end")
    lower = cast.find("lower") or [age for age in ages if len(ages) == 2 and understand(age.name).has("SEEN")]
    failed = cast.find("failures", "failed") or [c for c in cast.free if _counts_failures(cast, c)]
    claim = _need("an age and a count of failures", time=[age for age in ages if age not in lower], failures=failed)
    return claim | _perhaps(lower=lower)


def chart(cast: Cast) -> Claim:
    """A row for each batch shipped, and a column for each period in which some came back."""
    place = heads_chart([column.name for column in cast.columns])
    shipped = cast.chosen.get("shipped") or (cast.columns[place] if place is not None else None)
    later = [c for c in cast.free if shipped and c.position > shipped.position and not understand(c.name).has("total")]
    periods = [column for column in later if names_period(column.name)] or later
    if not shipped or not periods or shipped not in [*cast.free, cast.chosen.get("shipped")]:
        raise Unfit("a warranty chart")
    return {"shipped": [shipped]} | {f"period {number}": [column] for number, column in enumerate(periods, 1)}


LAYOUTS: dict[Callable[[Cast], Claim], Reader] = {
    one_age: lives.one_age,
    two_lists: lives.two_lists,
    two_ends: lives.two_ends,
    dates: lives.dates,
    tallies: lives.tallies,
    chart: read_chart,
}


def choose(cast: Cast) -> tuple[Roles, Reader]:
    """The one reading that accounts for the most columns, with the function that gives its lives."""
    found: list[tuple[Roles, Reader]] = []
    lacks = []
    for layout, reader in ({batch_rows: lives.batch_rows} if cast.options["batch_size"] else LAYOUTS).items():
        try:
            claim = layout(cast)
        except Unfit as lack:
            lacks.append(str(lack))
            continue
        if cast.chosen.keys() & DEFINING <= claim.keys():
            ways = (dict(zip(claim, way, strict=True)) for way in product(*(each[:8] for each in claim.values())))
            found += [(roles, reader) for roles in ways if len(set(roles.values())) == len(roles)]
    # Options that name a whole layout settle it, unless they name one list of two.
    if not cast.chosen.keys() & {"failures", "survivors", "inspected"}:
        found = [way for way in found if way[0].keys() <= cast.chosen.keys()] or found
    found = [way for way in found if not any({*way[0].values()} < {*other.values()} for other, _ in found)]
    if not found:
        problem = f"it isn't clear which of {listed(cast.columns, most=20)} give the lives, for the names show none of "
        problem += f"these: {'; '.join(lacks)}. Rename the columns, or name them with --time and the like."
        raise Question(problem, dict(_guesses(cast)))
    if len(found) > 1:
        answers = dict(answer(**roles) for roles, _ in found)
        ages = [roles["time"] for roles, _ in found if roles.keys() == {"time"}]
        raise Question("the lives could be read from more than one set of columns.", answers | dict(_pairs(cast, ages)))
    roles, reader = found[0]
    return roles | _beside(cast, roles, reader), reader


def answer(**roles: Column) -> tuple[str, dict[str, object]]:
    """The answer to a question that gives these columns these roles."""
    roles = {role: column for role, column in roles.items() if role in COLUMNS}  # a chart's periods need no option
    return listed([f"{column} is {COLUMNS[role].part}" for role, column in roles.items()]), dict(roles)


def _guesses(cast: Cast) -> Iterator[tuple[str, dict[str, object]]]:
    """Readings to try where the names suggest none."""
    if cast.chosen.keys() & DEFINING - {"in_service"}:
        return
    free = [column for column, part in cast.free.items() if part not in ("serial", "state", "count", "cause")]
    numbers = [column for column in free if cast.holds[column] == "numbers" and not numbers_rows(column)]
    numbers = [column for column in numbers if not holds_codes(column)] or numbers
    yield from (answer(time=column) for column in numbers[:8] if cast.free[column] not in ("lower", "upper"))
    yield from _pairs(cast, numbers)
    days = cast.find("in_service", dates=True)[:1] + [column for column in free if cast.holds[column] == "dates"]
    for new, end in pairwise(dict.fromkeys(days)):
        yield answer(in_service=new, **{"ended_on" if cast.find("state") and end.filled.all() else "failed_on": end})
    if len(cast.columns) == 2 and not any(column.name for column in cast.columns):
        yield "this is one column with decimal commas", {"decimal": "comma"}


def _pairs(cast: Cast, ages: list[Column]) -> Iterator[tuple[str, dict[str, object]]]:
    """The ways in which two columns of ages may belong together."""
    if len(ages) == 2 and len({understand(age.name).unit for age in ages}) == 1:
        first, second = ages
        if not any(understand(age.name).has("FAILED survival") for age in ages):
            yield answer(lower=first, upper=second)
            yield answer(entry=first, time=second)
        if not cast.find("state") and not (first.filled.all() and second.filled.all()):
            yield answer(failures=first, survivors=second)


def _beside(cast: Cast, roles: Roles, reader: Reader) -> Roles:
    """The columns that qualify a layout's lives: their state, number, age at entry, cause and group."""
    wanted = {"state": cast.find("state"), "count": cast.find("count"), "cause": cast.find("cause")}
    wanted["entry"] = cast.find("entry") or (cast.find("entry", dates=True) if reader is lives.dates else [])
    if reader in (lives.tallies, lives.batch_rows, read_chart):
        if clash := cast.chosen.keys() & {"state", "count", "cause"}:
            raise DataError(f"--{min(clash)} doesn't go with columns that count the failures. Leave it out.")
        wanted["state"] = wanted["count"] = wanted["cause"] = []
    elif reader is lives.two_lists and len(roles) == 2:
        wanted["state"] = []
    elif reader is lives.two_ends and not wanted["count"] and "lower" in roles:
        plural = [c for c in wanted["state"] if understand(c.name).has("failures number") and _counts_failures(cast, c)]
        wanted["count"] = cast.find("count", "failed") or plural * ("state" not in cast.chosen)
        wanted["state"] = [column for column in wanted["state"] if column not in wanted["count"]]
    elif reader is lives.one_age and not wanted["state"]:
        wanted["state"] = cast.find("state", "failed", "running")
    # "State" may be Texas, and "Condition" may be "dusty".
    telling = [column for column in wanted["state"] if cast.holds[column] != "words" or any_state(column)]
    wanted["state"] = telling or wanted["state"]
    if wanted["state"]:  # a count of failures would give every survivor a quantity of 0
        wanted["count"] = [column for column in wanted["count"] if not understand(column.name).has("FAILED")]
    beside = {role: column for role, column in cast.chosen.items() if role not in roles}
    for role, columns in wanted.items():
        columns = [c for c in columns if c not in roles.values() and (role != "cause" or cast.holds[c] != "nothing")]
        if role == "cause" and columns:  # a second column of causes changes no life, so the plainest name wins
            columns = [max(columns, key=lambda c: (c is beside.get("group"), understand(c.name).has("mode")))]
        if len(columns) > 1:
            answers: Answers = dict(answer(**{role: column}) for column in columns)
            raise Question(f"{listed(columns)} could each give {COLUMNS[role].meaning}.", answers)
        if columns:
            beside.setdefault(role, columns[0])
    return beside
