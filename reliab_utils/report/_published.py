"""What `published.toml` says of a paper, and the rules by which every claim and conclusion is judged."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from pathlib import Path
from typing import Any

import numpy as np

from reliab_utils._publishing.project import read_toml
from reliab_utils._statistics.errors import DataError

DIGITS_THAT_COUNT = 5  # later digits tell of the author's computer, and not of the method
CLOSE = 0.01
CLOSE_ON_A_GRAPH = 0.10
RANGE_OF_CHANCE = (0.005, 0.995)  # the central 99% of the repeats of a simulation


@dataclass(frozen=True)
class Conclusion:
    """One entry under `[conclusions]`: what the author wanted a reader to believe or do."""

    id: str
    short: str  # a few words, for the index and the grid of assumptions
    paper_says: str
    section: str  # the heading under which the notebook shows it

    def judge(self, outcome: bool | Iterable[bool | None] | None) -> str:
        """The verdict, from the outcome of a test or of one for each part. None is a part that can't be tested."""
        parts = list(outcome) if isinstance(outcome, Iterable) else [outcome]
        if not parts or not all(part is None or _is_truth(part) for part in parts):
            raise DataError(f"The conclusion {self.id} needs True, False or None, or a list of them, not {outcome!r}.")
        if all(parts):
            return "holds"
        if any(parts):
            return "holds in part"
        if all(part is None for part in parts):
            return "can't be checked"
        return "does not hold"


@dataclass(frozen=True)
class Claim:
    """One entry under `[claims]`: a printed number, or a statement."""

    id: str
    where: str
    what: str
    printed: str = ""  # text, which keeps the digits as printed; empty for a statement
    graph: bool = False  # the author read it off a graph
    simulated: bool = False  # the author's random numbers decided it
    missing: str = ""  # what the paper would have to print for the claim to be checked
    note: str = ""  # what explains the baseline's verdict, where no computed number is needed
    drift: float = 0.0  # how far our own value may move between machines; no part of the verdict

    @property
    def published(self) -> float | str:
        """The printed number, or the statement."""
        return float(self.printed.replace(",", "")) if self.printed else self.what

    def judge(self, answer: Any) -> dict[str, Any]:
        """The reproduced value and the verdict, and for a simulated figure the range that chance gives."""
        if answer is None:
            return {"reproduced": None, "verdict": "unverifiable"}
        self._check_kind(answer)
        if not self.printed:
            return {"reproduced": bool(answer), "verdict": "reproduced" if answer else "differs"}
        if np.isnan(answer).any():
            raise DataError(f"The claim {self.id} was answered with NaN. Answer None, with a note that says why.")

        printed = Decimal(self.printed.replace(",", ""))
        if not self.simulated:
            value = float(answer)
            return self._verdict(value, printed, agrees=same_digits(value, printed))
        low, high = np.quantile(answer, RANGE_OF_CHANCE, method="inverted_cdf").tolist()
        in_range = low <= printed <= high or same_digits(low, printed) or same_digits(high, printed)
        judged = self._verdict(float(np.median(answer)), printed, agrees=in_range)
        return judged | {"range": [_for_json(low), _for_json(high)]}

    def _check_kind(self, answer: Any) -> None:
        is_array = np.ndim(answer) > 0
        if self.simulated:
            wanted = "an array of draws"
            suits = is_array and bool(self.printed)
        elif self.printed:
            wanted = "one number"
            suits = not is_array and not _is_truth(answer)
        else:
            wanted = "True or False"
            suits = _is_truth(answer)
        if not suits:
            raise DataError(f"The claim {self.id} needs {wanted}, not {answer!r}.")

    def _verdict(self, value: float, printed: Decimal, agrees: bool) -> dict[str, Any]:
        tolerance = CLOSE_ON_A_GRAPH if self.graph else CLOSE
        is_close = abs(value - float(printed)) <= tolerance * abs(float(printed))
        if self.graph and not is_close:
            verdict = "differs"  # a slope read as "1" doesn't stand for everything from 0.5 to 2
        elif agrees:
            verdict = "reproduced"
        elif is_close:
            verdict = "close"
        else:
            verdict = "differs"
        return {"reproduced": _for_json(value), "verdict": verdict}


@dataclass(frozen=True)
class WorkingRule:
    """One entry under `[rules]`: a rule for working with few failures, which the front page lists."""

    id: str
    order: int  # its place among the rules of all the notebooks
    rule: str  # a few words
    why: str  # one sentence
    section: str = ""  # the heading over the evidence; without one, it is the cell tagged rule-ID

    def __post_init__(self) -> None:
        if not isinstance(self.order, int):
            raise TypeError(f"the order of the rule {self.id} must be a whole number")


@dataclass(frozen=True)
class Published:
    """All of a `published.toml`. A notebook that redoes no paper has at most its rules."""

    paper: dict[str, str] = field(default_factory=dict)
    claims: dict[str, Claim] = field(default_factory=dict)
    conclusions: dict[str, Conclusion] = field(default_factory=dict)
    rules: list[WorkingRule] = field(default_factory=list)


def read_published(path: Path) -> Published:
    content = read_toml(path)
    try:
        claims = {key: Claim(key, **fields) for key, fields in content.get("claims", {}).items()}
        conclusions = {key: Conclusion(key, **fields) for key, fields in content.get("conclusions", {}).items()}
        rules = [WorkingRule(key, **fields) for key, fields in content.get("rules", {}).items()]
    except (TypeError, AttributeError) as error:
        raise DataError(f"Can't read {path}: {error}") from None
    if (claims or conclusions) and "paper" not in content:
        raise DataError(f"Can't read {path}: it has claims or conclusions, but no [paper] whose they are.")
    return Published(content.get("paper", {}), claims, conclusions, rules)


def same_digits(value: float, printed: Decimal) -> bool:
    """Whether `value`, rounded or truncated, gives the printed digits, of which at most five count."""
    if not math.isfinite(value):
        return False
    last_printed = int(printed.as_tuple().exponent)
    last_that_counts = printed.adjusted() - DIGITS_THAT_COUNT + 1
    place = Decimal(1).scaleb(max(last_printed, last_that_counts))
    ours = Decimal(f"{value:.12g}")  # without the noise of binary fractions, so that 0.29 isn't truncated to 0.28
    if abs(ours - printed) > 2 * place:  # too far for any rounding, and perhaps too long for `quantize`
        return False
    return any(ours.quantize(place, way) == printed.quantize(place, way) for way in (ROUND_HALF_UP, ROUND_DOWN))


def _is_truth(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def _for_json(value: float) -> float | None:
    """Strict JSON has no infinity. Ten digits are kept: the rest is rounding error."""
    return float(f"{value:.10g}") if math.isfinite(value) else None
