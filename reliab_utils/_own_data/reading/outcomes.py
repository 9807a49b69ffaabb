"""What became of each row's units, from a column of states or of causes and the options that explain it."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from reliab_utils._phrases import listed
from reliab_utils._statistics.errors import DataError

from .cells import FAULTS, Column, quoted, quoted_list
from .dates import gives_no_date, is_date, may_be_date
from .names import understand
from .numerals import rough_number
from .options import Options
from .questions import Question
from .states import (
    FALSE,
    GONE,
    INEXACT,
    OPPOSITE,
    TOLD,
    TRUE,
    UNKNOWN,
    Meanings,
    coded_meanings,
    key,
    may_be_running,
    may_deny_failure,
    own_meanings,
    says_running,
)

States = NDArray[np.str_]  # for each row, one of the states in TOLD, or "" if it isn't said


def named_states(values: list[str], present: Collection[str]) -> set[str]:
    """The keys of the states that an option names. A value may list several, and "blank" is an empty cell."""
    named = set()
    for value in values:
        parts = [value] if key(value) in present else value.split(",")
        named |= {key(part) for part in parts}
    if "blank" in named and "blank" not in present:
        named = named - {"blank"} | {""}
    return named


def dates_failures(column: Column) -> bool:
    """Whether a column of states says that a unit failed by giving the date."""
    return understand(column.name).kind == "failed_on" or any(map(is_date, column.sample[:20]))


def read_states(column: Column, options: Options, causes: bool = False, two_ends: bool = False) -> tuple[States, str]:
    """Each row's state, and how the cells were read. Among `causes`, any plain word is a failure."""
    column.refuse(column.where(FAULTS.__contains__), "")
    if dates_failures(column):
        undated = column.where(gives_no_date)
        column.refuse(~undated & ~column.where(may_be_date), "which is not a date. Correct it, or empty it.")
        return np.where(undated, "running", "failed"), "a date means failed, and no date not failed"

    keys = [key(cell) for cell in column.distinct]
    spelling = dict(zip(reversed(keys), reversed(column.distinct), strict=True))  # each key as it is first written
    seen = [word for word in dict.fromkeys(keys) if word]
    given = _given(options, spelling)
    meanings = _of_causes(seen, given) if causes else _of_states(column.name, seen, given, options["codes"], two_ends)
    meanings |= _of_the_other(seen, given, meanings, causes)
    if absent := given.keys() - spelling.keys() - meanings.keys() - {""}:
        present = quoted_list(spelling[word] for word in seen)
        raise DataError(f"no cell of {column} holds {quoted(min(absent))}. Its states are {present}.")
    for word, state in given.items():
        # A unit that failed before an age has failed, but --failed must not make that the age of its failure.
        if state == "running" or meanings.get(word) not in INEXACT:
            meanings[word] = state

    unknown = [word for word in seen if word not in meanings and not (options["skip_incomplete"] and word in UNKNOWN)]
    if unknown and causes:
        spelled = quoted_list(spelling[word] for word in unknown)
        remedy = f"Give each of {spelled} to --running, --gone or --failed."
        column.refuse(column.cells == spelling[unknown[0]], f"which may be no failure. {remedy}")
    if unknown:
        _refuse_unknown(column, [spelling[word] for word in unknown], [spelling[word] for word in seen])
    states = np.array([meanings.get(word, "") for word in keys])
    return states[column.codes], _account({spelling[word]: meanings.get(word, "") for word in dict.fromkeys(keys)})


def _given(options: Options, present: Collection[str]) -> Meanings:
    failed = named_states(options["failed"], present)
    running = named_states(options["running"] + options["gone"], present)
    if both := failed & running:
        raise DataError(f"--failed and --running or --gone both name {quoted(min(both))}. Give it to one of them.")
    return dict.fromkeys(running, "running") | dict.fromkeys(failed, "failed")


def _of_causes(seen: list[str], given: Meanings) -> Meanings:
    meanings = {word: "running" for word in seen if says_running(word)}
    doubtful = {word for word in seen if may_be_running(word) or may_deny_failure(word)} | UNKNOWN | {"0"}
    plain = [word for word in seen if word not in meanings and word not in doubtful]
    if not any(given.get(word) == "failed" for word in plain):  # to name some causes is to leave the rest open
        meanings |= dict.fromkeys(plain, "failed")
    return meanings


def _of_states(header: str, seen: list[str], given: Meanings, codes: str | None, two_ends: bool) -> Meanings:
    meanings = own_meanings(header, seen) | coded_meanings(header, set(seen), codes, two_ends)
    # "Scrapped" means unfailed only where the failures have a word of their own.
    if "failed" in given.values() or "failed" in map(meanings.get, seen):
        meanings |= dict.fromkeys(GONE, "running")
    for same, opposite in ((TRUE, FALSE), (FALSE, TRUE)):  # to explain "yes" is to explain "y" and "no"
        for word in same & given.keys():
            meanings |= dict.fromkeys(same, given[word])
            meanings |= dict.fromkeys(opposite, OPPOSITE[given[word]])
    return meanings


def _of_the_other(seen: list[str], given: Meanings, meanings: Meanings, causes: bool) -> Meanings:
    """To name one of two states is to name the other."""
    named = [word for word in seen if word in given]
    if len(seen) != 2 or len(named) != 1 or "" in given:
        return {}
    (other,) = set(seen) - set(named)
    opposite = OPPOSITE[given[named[0]]]
    overruled = meanings.get(named[0]) == opposite and not causes
    return {other: opposite} if other not in UNKNOWN and (other not in meanings or overruled) else {}


def _account(meanings: Meanings) -> str:
    clauses = []
    for state, told in TOLD.items():
        if names := [quoted(cell) if cell else "an empty cell" for cell in meanings if meanings[cell] == state]:
            clauses.append(f"{listed(names, last='or', most=8)} means {told}")
    return ", ".join(clauses)


def _refuse_unknown(column: Column, unknown: list[str], seen: list[str]) -> None:
    remedy = "Say what it means with --failed, --running or --gone."
    are_codes = all(key(cell).lstrip("-").isdecimal() or len(cell) == 1 for cell in seen)
    if are_codes and (len(seen) > 2 or any(rough_number(cell) > 2 for cell in seen)):
        remedy += " If these are a program's codes, give --codes r, surpyval, smrd or letters."
        if understand(column.name).kind in ("failed", "failed_plural", "running"):
            raise Question(
                f"{column} holds {quoted_list(seen)}, which may be counts, or codes that --codes, --failed or "
                "--running must explain. Counts of failures need the number of units, in a column or --batch-size."
            )
    elif len(unknown) > 1 and len(seen) > 2:
        remedy += " If these are causes of failure, name the column with --cause."
    elif len(unknown) == len(seen):
        problem = f"{column} holds {quoted_list(seen)}, and the reader can't tell which means failed."
        raise DataError(f"{problem} Say which with --failed VALUE or --running VALUE.")
    column.refuse(column.cells == unknown[0], f"which is not a known state. {remedy}")
