"""An age, the number of units that had failed, and the number either inspected or not failed."""

from __future__ import annotations

import numpy as np

from reliab_utils._own_data.reading.cells import Column
from reliab_utils._own_data.reading.columns import Columns, name_of, named_with
from reliab_utils._own_data.reading.lives import Block, Lives, Reading, Roles, each_way, if_any, survivors_at
from reliab_utils._own_data.reading.questions import Answers, Question, ignoring
from reliab_utils._own_data.reading.states import keys_in

from .one_age import only_numbers
from .two_ends import INSPECTED_ONCE


def claims(columns: Columns) -> list[Roles]:
    failed = columns.find("failures", "failed")
    inspected = [column for column in columns.find("inspected") if counts_inspected(columns, column)]
    inspected += [column for column in columns.find("at risk") if keys_in(column) == {"1"}]  # as under "tested"
    explained = columns.options["failed"] or columns.options["running"] or "count" in columns.chosen
    if inspected:  # then even a column of 0 and 1 counts failures
        failed = failed or [c for c in counting_failures(columns) if columns.free[c] in ("count", "state")]
    elif not columns.find("state") and not explained:
        inspected = columns.find("count", "at risk", "perhaps count")
    failed = [column for column in failed if not name_of(column).unit]

    ages = columns.find("time")
    survivors = columns.find("survivors", "running")
    if inspected and not survivors:
        return each_way(time=ages or only_numbers(columns), inspected=inspected, failures=failed)
    ends = {"lower": columns.find("lower", "start"), "upper": columns.find("upper", "end")}
    if "upper" in columns.chosen:
        ends = if_any(**ends)
    return each_way(failures=failed, survivors=columns.not_empty(survivors), **(if_any(time=ages) or ends))


def counts_inspected(columns: Columns, column: Column) -> bool:
    """Under "inspected", 1 in every row is a count. A mixture of 0 and 1 only says which units were."""
    return "inspected" in columns.chosen or columns.holds[column] == "numbers" or keys_in(column) == {"1"}


def counting_failures(columns: Columns) -> list[Column]:
    return named_with(columns.holding("numbers", "flags"), "FAILED")


def read(reading: Reading) -> Lives:
    others = "inspected" if reading.has("inspected") else "survivors"
    role = "time" if reading.has("time") else "upper"
    reading.read_numbers("failures", others)
    reading.require(role, ~np.isfinite(reading.values[role]), "an age")
    return _read_inspected(reading) if others == "inspected" else _read_survivors(reading, role)


def _read_survivors(reading: Reading, role: str) -> Lives:
    roles = reading.roles
    counting = f"{roles['failures']} and {roles['survivors']}"
    if not {"survivors", role} <= reading.columns.chosen.keys():
        raise Question(f"{counting} may count units.", _ways_of_counting(roles))
    reading.said.append(f"{counting} count units.")
    age = reading.values[role]
    lower = age if role == "time" else np.nan_to_num(reading.values.get("lower", reading.no_values))
    return reading.lives(Block(lower, age, reading.values["failures"]), survivors_at(age, reading.values["survivors"]))


def _ways_of_counting(roles: Roles) -> Answers:
    if "time" not in roles:
        return {"they count the failures in each period, and the units last seen at its end": dict(roles)}
    found_once = {"upper": roles["time"], "failures": roles["failures"], "survivors": roles["survivors"]}
    return {
        "they count the units that failed, or were last seen, at each age": dict(roles),
        "they count what was found when units were inspected once": found_once,
    }


def _read_inspected(reading: Reading) -> Lives:
    column = reading.roles["inspected"]
    age = reading.values["time"]
    failed = reading.values["failures"]
    sound = reading.values["inspected"] - failed
    reading.refuse("failures", sound < 0, f"which is more than {column}. Correct one of them.")
    if "inspected" not in reading.columns.chosen:
        _ask_if_followed(reading)
    reading.said.append(INSPECTED_ONCE)
    return reading.lives(Block(np.zeros(age.size), age, failed), survivors_at(age, sound))


def _ask_if_followed(reading: Reading) -> None:
    """If each row starts with the last row's survivors, the same units were followed, and no command reads them."""
    column = reading.roles["inspected"]
    inspected = reading.values["inspected"]
    failed = reading.values["failures"]
    followed = failed.size > 2 and failed[:-1].any() and (inspected[1:] == (inspected - failed)[:-1]).all()
    if name_of(column).kind == "inspected" and not followed:
        return
    answers: Answers = {}
    if not followed and not name_of(column).has("risk"):
        answers["each row is of different units, each inspected once"] = {"inspected": column}
    if (inspected == 1).all():
        answers |= ignoring([column])
        raise Question(f"{column} may mean that each unit was inspected once, so that no failure was timed.", answers)
    raise Question(
        f"{column} may count the same units again in each row. If so, give each period a lower age, an upper age and "
        "its failures, and the survivors rows of their own. If each row is of other units, name it with --inspected.",
        answers,
    )
