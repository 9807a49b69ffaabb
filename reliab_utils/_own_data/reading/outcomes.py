"""What became of each row's units, from a column of states or of causes and the options that explain it."""

from __future__ import annotations

import re
from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from reliab_utils._phrases import listed
from reliab_utils._statistics.errors import DataError

from .cells import Column, quoted, quoted_list
from .names import understand
from .numerals import rough_numbers
from .options import Options
from .questions import Answers, Question
from .states import (
    CODES,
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
    own_meanings,
    says_running,
)

States = NDArray[np.str_]  # for each row, one of the states in TOLD, or "" if it isn't said
MOST_NAMED = 50  # states in one offered command


def named_states(values: list[str], present: Collection[str]) -> set[str]:
    """The keys of the states that an option names. A value may list several, and "blank" is an empty cell."""
    named = set()
    for value in values:
        parts = [value] if key(value) in present else value.split(",")
        named |= {key(part) for part in parts}
    if "blank" in named and "blank" not in present:
        named = named - {"blank"} | {""}
    return named


class StateColumn:
    """A column that gives the states. If it holds `causes`, any plain word in it is a failure."""

    def __init__(self, column: Column, options: Options, causes: bool, two_ends: bool) -> None:
        self.column = column
        self.options = options
        self.causes = causes
        self.two_ends = two_ends
        self.keys = [key(cell) for cell in column.distinct]
        self.spelling: dict[str, str] = {}  # each key as it is first written
        for word, cell in zip(self.keys, column.distinct, strict=True):
            self.spelling.setdefault(word, cell)
        self.seen = [word for word in self.spelling if word]

    def read(self) -> tuple[States, str]:
        """Each row's state, and how the cells were read."""
        given = self._given()
        meanings = self._of_causes(given) if self.causes else self._of_states(given)
        meanings |= self._of_the_other(given, meanings)
        for word, state in given.items():
            # A unit that failed before an age has failed, but --failed must not make that the age of its failure.
            if state == "running" or meanings.get(word) not in INEXACT:
                meanings[word] = state

        unknown = [word for word in self.seen if word not in meanings]
        if self.options["skip_incomplete"]:
            unknown = [word for word in unknown if word not in UNKNOWN]
        if unknown:
            raise self._question(unknown, meanings)
        states = np.array([meanings.get(word, "") for word in self.keys])
        return states[self.column.codes], self._account(meanings)

    def _given(self) -> Meanings:
        failed = named_states(self.options["failed"], self.spelling)
        running = named_states(self.options["running"] + self.options["gone"], self.spelling)
        if both := failed & running:
            raise DataError(f"--failed and --running or --gone both name {quoted(min(both))}. Give it to one of them.")
        return dict.fromkeys(running, "running") | dict.fromkeys(failed, "failed")

    def _of_causes(self, given: Meanings) -> Meanings:
        meanings = {word: "running" for word in self.seen if says_running(word)}
        names_causes = any(state == "failed" and not may_be_running(word) for word, state in given.items())
        if not names_causes:
            meanings |= {word: "failed" for word in self.seen if word not in meanings and not may_be_running(word)}
        return meanings

    def _of_states(self, given: Meanings) -> Meanings:
        meanings = own_meanings(self.column.name, self.seen)
        meanings |= coded_meanings(self.column.name, set(self.seen), self.options["codes"], self.two_ends)
        # "Scrapped" means unfailed only where the failures have a word of their own.
        if "failed" in given.values() or "failed" in map(meanings.get, self.seen):
            meanings |= dict.fromkeys(GONE, "running")
        for same, opposite in ((TRUE, FALSE), (FALSE, TRUE)):  # to explain "yes" is to explain "y" and "no"
            for word in same & given.keys():
                meanings |= dict.fromkeys(same, given[word])
                meanings |= dict.fromkeys(opposite, OPPOSITE[given[word]])
        return meanings

    def _of_the_other(self, given: Meanings, meanings: Meanings) -> Meanings:
        """To name one of two states is to name the other. Any other option must name a state that is there."""
        named = [word for word in self.seen if word in given]
        if len(self.seen) == 2 and len(named) == 1 and "" not in given:
            (other,) = set(self.seen) - set(named)
            opposite = OPPOSITE[given[named[0]]]
            overruled = meanings.get(named[0]) == opposite and not self.causes
            if other not in UNKNOWN and (other not in meanings or overruled):
                return {other: opposite}
        elif absent := given.keys() - self.spelling.keys() - meanings.keys():
            choices = self._listed(self.seen, "or")
            raise DataError(f"no cell of {self.column} holds {quoted(min(absent))}. Its states are {choices}.")
        return {}

    def _listed(self, words: list[str], last: str = "and") -> str:
        return quoted_list([self.spelling[word] for word in words], last)

    def _cells(self, words: list[str]) -> list[str]:
        return [self.spelling[word] for word in words[:MOST_NAMED]]

    def _account(self, meanings: Meanings) -> str:
        clauses = []
        for state, told in TOLD.items():
            cells = [cell for word, cell in self.spelling.items() if meanings.get(word) == state]
            if cells:
                names = [quoted(cell) if cell else "an empty cell" for cell in cells]
                clauses.append(f"{listed(names, last='or', most=8)} means {told}")
        return ", ".join(clauses)

    def _question(self, unknown: list[str], meanings: Meanings) -> Question:
        remedy = "Say what it means with --failed, --running or --gone."
        if len(unknown) == len(self.seen):
            problem = f"{self.column} holds {self._listed(self.seen)}, and its name doesn't say which means failed."
            remedy = "Say which with --failed."
        else:
            cell = self.spelling[unknown[0]]
            row = self.column.first_row(self.column.holding([cell]))
            problem = f"in row {row}, {self.column} holds {quoted(cell)}, which is not a known state."

        answers = self._as_codes()
        if not (answers and self.two_ends and len(unknown) > 1):
            settled = {meanings[word] for word in self.seen if word in meanings}
            answers |= self._as_two_states(unknown, settled)
            answers |= self._as_causes(unknown)
        if set(unknown) <= UNKNOWN:
            answers["such rows should be left out"] = {"skip_incomplete": True}
        return Question(f"{problem} {remedy}", answers)

    def _as_codes(self) -> Answers:
        """Each program's codes that cover the cells, and say more than failed or not."""
        answers: Answers = {}
        for scheme, codes in CODES.items():
            covered = not self.causes and set(self.seen) <= codes.keys()
            states = {codes[word] for word in self.seen} if covered else set()
            if "between" in states and not self.two_ends:
                continue
            if states & set(INEXACT):
                clauses = [f"{word} means {TOLD[codes[word]]}" for word in sorted(self.seen)]
                answers[listed(clauses)] = {"codes": scheme}
        return answers

    def _as_two_states(self, unknown: list[str], settled: set[str]) -> Answers:
        answers: Answers = {}
        if len(unknown) == 1 or (len(self.seen) == 2 and not settled):
            for cell in self._cells(unknown):
                answers[f"{quoted(cell)} means failed"] = {"failed": cell}
        if len(unknown) == 1 or "failed" in settled:
            answers[f"{self._listed(unknown, 'or')} means not failed"] = {"running": self._cells(unknown)}
        return answers

    def _as_causes(self, unknown: list[str]) -> Answers:
        """The unknown cells as causes of failure, with some word among them for the survivors."""
        if len(unknown) == 1 or set(self.seen) <= TRUE | FALSE:
            return {}
        if self.causes:
            return {f"{self._listed(unknown)} are causes of failure too": {"failed": self._cells(unknown)}}
        numeric = all(re.fullmatch(r"[-\d.,]+", word) for word in self.seen)
        if numeric and understand(self.column.name).kind != "state" and np.nanmax(rough_numbers(self.column)) > 9:
            return {}  # codes for causes are small numbers
        if likely := [word for word in self.seen if may_be_running(word)]:
            choices = [likely]
        elif len(self.seen) > 2:
            choices = [[word] for word in unknown]
        else:
            choices = []
        answers: Answers = {}
        for survivors in choices:
            label = f"{self._listed(survivors, 'or')} means not failed and the rest are causes of failure"
            answers[label] = {"cause": self.column, "running": self._cells(survivors)}
        if not likely and not numeric:
            answers["these are all causes of failure"] = {"cause": self.column}
        return answers
