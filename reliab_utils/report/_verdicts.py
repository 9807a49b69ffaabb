"""The rules by which every claim and every conclusion of every paper is judged."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_DOWN, ROUND_HALF_UP, Decimal
from typing import Any

import numpy as np

from reliab_utils._statistics.errors import DataError

VERDICTS = ("reproduced", "close", "differs", "unverifiable")
DIGITS_THAT_COUNT = 5


@dataclass(frozen=True)
class Conclusion:
    """One entry under `[conclusions]` in `published.toml`: what the author wanted a reader to believe or do."""

    id: str
    short: str  # a few words, for the index and the grid of assumptions
    paper_says: str
    section: str  # the heading under which the notebook shows it

    def judge(self, outcome: bool | Iterable[bool | None] | None) -> str:
        """The verdict, from the outcome of a test or of one for each part. None is a part that can't be tested."""
        parts = list(outcome) if isinstance(outcome, Iterable) else [outcome]
        if not parts or not all(part is None or isinstance(part, bool | np.bool_) for part in parts):
            raise DataError(f"The conclusion {self.id} needs True, False or None, or a list of them, not {outcome!r}.")
        if any(parts):
            return "holds" if all(parts) else "holds in part"
        return "can't be checked" if all(part is None for part in parts) else "does not hold"


@dataclass(frozen=True)
class Claim:
    """One entry of `published.toml`: a printed number, or a statement."""

    id: str
    where: str
    what: str
    printed: str = ""  # text, which keeps the digits as printed; empty for a statement
    graph: bool = False  # the author read it off a graph
    simulated: bool = False  # the author's random numbers decided it
    missing: str = ""  # what the paper would have to print for the claim to be checked
    drift: float = 0.0  # how far our own value may move between machines; no part of the verdict

    @property
    def published(self) -> float | str:
        return float(self.printed.replace(",", "")) if self.printed else self.what

    def judge(self, answer: Any) -> dict[str, Any]:
        """The reproduced value and the verdict, and for a simulated figure the range that chance gives."""
        if answer is None:
            return {"reproduced": None, "verdict": "unverifiable"}
        if isinstance(answer, bool | np.bool_) == bool(self.printed) or (np.ndim(answer) > 0) != self.simulated:
            wanted = "an array of draws" if self.simulated else "one number" if self.printed else "True or False"
            raise DataError(f"The claim {self.id} needs {wanted}, not {answer!r}.")
        if not self.printed:
            return {"reproduced": bool(answer), "verdict": "reproduced" if answer else "differs"}
        if np.isnan(answer).any():
            raise DataError(f"The claim {self.id} was answered with NaN. Answer None, with a note that says why.")
        printed, extra = Decimal(self.printed.replace(",", "")), {}
        if self.simulated:
            low, high = np.quantile(answer, [0.005, 0.995], method="inverted_cdf").tolist()
            value, extra = float(np.median(answer)), {"range": [_finite(low), _finite(high)]}
            same = low <= printed <= high or same_digits(low, printed) or same_digits(high, printed)
        else:
            value = float(answer)
            same = same_digits(value, printed)
        near = abs(value - float(printed)) <= (0.10 if self.graph else 0.01) * abs(float(printed))
        same = same and (near or not self.graph)  # a slope read as "1" doesn't stand for everything from 0.5 to 2
        return {
            "reproduced": _finite(value),
            "verdict": "reproduced" if same else "close" if near else "differs",
            **extra,
        }


def _finite(value: float) -> float | None:
    """For strict JSON. Ten digits are kept: the rest is rounding error."""
    return float(f"{value:.10g}") if math.isfinite(value) else None


def same_digits(value: float, printed: Decimal) -> bool:
    """Whether `value`, rounded or truncated, gives the printed digits, of which at most five count."""
    if not math.isfinite(value) or abs(value) > 10 * abs(printed) + 10:
        return False
    last = max(int(printed.as_tuple().exponent), printed.adjusted() - DIGITS_THAT_COUNT + 1)
    place, ours = Decimal(1).scaleb(last), Decimal(f"{value:.12g}")
    if abs(ours) > place * 10**20:
        return False
    return any(ours.quantize(place, way) == printed.quantize(place, way) for way in (ROUND_HALF_UP, ROUND_DOWN))
