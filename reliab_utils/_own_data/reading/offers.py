"""What comes of a question: the one reading that all its answers give, or a refusal that offers each as a command."""

from __future__ import annotations

import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from reliab_utils._phrases import counted, listed
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError

from .cells import Column
from .commands import Call, by_name, merged
from .options import Options
from .overview import overview
from .pipeline import Read
from .questions import Question, ignoring

MOST_OFFERS = 4  # a longer list is a guess, which the user is better placed to make
MOST_ANSWERS = 12  # to one question; more can't come down to a few readings
MOST_TRIALS = 48  # each reads the whole table
MOST_FAULTS = 2  # told, of the answers that don't read
WIDTH = 80


@dataclass
class Branch:
    """An answer, and what came of trying it: a reading, a fault, or the answers to a further question."""

    label: str
    options: Options  # besides those that the user gave
    read: Read | None = None
    error: DataError | None = None
    branches: list[Branch] = field(default_factory=list)

    def cut(self, depth: int) -> list[Branch]:
        """The answers that lead to a reading, followed for so many questions. One that wasn't tried may."""
        if self.error is None:
            return [self]
        further = [end for branch in self.branches for end in branch.cut(depth - 1)]
        return [self] if further and depth <= 0 else further

    def settled(self) -> Branch | None:
        """The reading, if there is a choice of answers here and it makes no difference."""
        if self.read:
            return self
        ends = [end for branch in self.branches if (end := branch.settled())]
        unanimous = len(ends) == len(self.branches) > 1 and len(_different(ends)) == 1
        return ends[0] if unanimous else None


class Inquiry:
    """Tries each answer to a question, and each answer to the questions that follow from it."""

    def __init__(self, question: Question, call: Call, attempt: Callable[[Options], Read]) -> None:
        self.question = question
        self.call = call
        self.attempt = attempt
        self.trials = 0
        self.root = Branch("", {}, error=question)
        self._grow(self.root, question)

    def _grow(self, parent: Branch, question: Question) -> None:
        if len(question.answers) > MOST_ANSWERS:
            return
        for label, options in question.answers.items():
            self._try(parent, label, options)
        # To offer only that a doubted column be ignored would be to wave the doubt through.
        if question.doubted and parent.cut(1):
            ((label, options),) = ignoring(question.doubted).items()
            if label not in question.answers:
                self._try(parent, label, options)

    def _try(self, parent: Branch, label: str, options: Options) -> None:
        before = by_name(merged(self.call.given, parent.options))
        more = merged(parent.options, options)
        after = by_name(merged(self.call.given, more))
        if after == before:
            return
        branch = Branch(f"{parent.label}, and {label}" if parent.label else label, more)
        parent.branches.append(branch)
        self.trials += 1
        if self.trials > MOST_TRIALS:
            return
        try:
            read = self.attempt(after)
        except DataError as error:
            branch.error = error
            if isinstance(error, Question):
                self._grow(branch, error)
            return
        if "skip_incomplete" in more and read.skips_a_kind():
            branch.error = DataError("those rows may be all the survivors, or all the failures.")
        else:
            branch.read = read

    def one_reading(self) -> Read | None:
        """Readings that give the same data are one reading, which needs no question."""
        branch = self.root.settled()
        return branch.read if branch else None

    def offers(self) -> list[Branch]:
        """The readings, or if they are too many, the answers that lead to them. There may be none."""
        for depth in (MOST_TRIALS, 3, 2, 1):
            offers = _different(self.root.cut(depth))
            if len(offers) <= MOST_OFFERS:
                return offers
        return []

    def refusal(self, columns: list[Column] | None) -> str:
        """The question with its offers. With none, what the `columns` hold and how to say it yourself."""
        offers = self.offers()
        paragraphs = [str(self.question)]
        paragraphs += [self._offer(branch) for branch in offers]
        paragraphs += self._faults()[:MOST_FAULTS]
        if not offers and self.question.doubted:
            paragraphs.append(_wrapped(f"If {listed(ignoring(self.question.doubted))}, say so with --ignore."))
        if not offers and columns:
            paragraphs.append(overview(columns))
        return "\n\n".join(paragraphs)

    def _offer(self, branch: Branch) -> str:
        meaning = _meaning(branch.read.data) if branch.read else "there is one more question"
        return _wrapped(f"If {branch.label}, {meaning}:") + "\n    " + self.call.spelled(branch.options)

    def _faults(self) -> list[str]:
        """Why the other answers aren't offered. One of them may be right, and the file wrong."""
        faults: dict[str, str] = {}
        for branch in self.root.branches:
            if branch.error and not branch.cut(0):
                faults.setdefault(str(branch.error), branch.label)
        return [_wrapped(f"It doesn't read if {label}: {fault}") for fault, label in faults.items()]


def _different(branches: list[Branch]) -> list[Branch]:
    """The first of each set of branches that give the same data."""
    kept: list[Branch] = []
    for branch in branches:
        earlier = [other.read.data for other in kept if other.read]
        if not branch.read or not any(_same(branch.read.data, data) for data in earlier):
            kept.append(branch)
    return kept


def _same(first: LifeData, second: LifeData) -> bool:
    """Whether the rows are the same, in any order."""
    if len(first) != len(second) or first.units != second.units or first.failures != second.failures:
        return False
    return first == second or np.array_equal(_sorted_rows(first), _sorted_rows(second))


def _sorted_rows(data: LifeData) -> np.ndarray:
    rows = np.array([data.lower, data.upper, data.count, data.entry])
    return rows[:, np.lexsort(rows)]


def _meaning(data: LifeData) -> str:
    text = f"that is {counted(data.units, 'unit')}, of which {data.failures:,} failed"
    if inspected := int(data.count[data.is_inspected].sum()):
        text += f" ({inspected:,} at an age not known exactly)"
    if late := int(data.count[data.entry > 0].sum()):
        text += f" and {late:,} entered late"
    return f"{text}, at ages up to {data.last_seen.max():,.9g}"


def _wrapped(text: str) -> str:
    return textwrap.fill(text, WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
