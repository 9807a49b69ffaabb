"""Which bounds a fit gets when no method is asked for. Every interval, table, verdict and plot comes through here."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, check_interval_method, check_whole
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.models.quantities import Quantity, normal_scores, quantity_named

from .few_failures import Pair


class Fitted(Protocol):
    """What a fit of any kind supplies. Its "calibrated" bounds are those that keep their level in a small sample."""

    family: Model
    data: LifeData

    @property
    def free_count(self) -> int: ...

    @property
    def is_worth_calibrating(self) -> bool: ...

    @property
    def is_large(self) -> bool: ...

    def calibration_refusal(self) -> str | None: ...

    def bounds(self, quantity: Quantity, scores: Pair, method: str, seed: int) -> Pair: ...


def default_method(fit: Fitted) -> str | None:
    """None if the data give no bound.

    That is so with fewer failures than parameters. One failure, for example, fits a Weibull of any shape, and the
    likelihood's preference among them comes only from where the running happened to stop.
    """
    if fit.data.failures < fit.free_count:
        return None
    if fit.is_worth_calibrating:
        return "calibrated"
    return "wald" if fit.is_large else "lr"


def interval_of(fit: Fitted, what: str, level: float, method: str | None, side: str, seed: int) -> Pair:
    """Check a request for an interval, and answer it by the method asked for or else by the default."""
    quantity = quantity_named(fit.family, what)
    scores = normal_scores(level, side)
    check_whole("seed", seed, 0)
    if method is None:
        method = default_method(fit)
        if method is None:
            return quantity.span.low, quantity.span.high
    check_interval_method(method)
    if method == "calibrated" and (reason := fit.calibration_refusal()):
        raise DataError(reason)
    with np.errstate(all="ignore"):
        return fit.bounds(quantity, scores, method, seed)
