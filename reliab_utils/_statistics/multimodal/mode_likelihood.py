"""The likelihood of a mixture of Weibull modes, at thousands of points at once.

It repeats models/likelihood.py for this one model, because the speed targets for the posterior and for the count of
modes (benchmarks/modes.py) need it. Parameters are arrays with a row for each mode.
"""

from __future__ import annotations

from functools import reduce
from typing import Literal, NamedTuple

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData, Mask
from reliab_utils._statistics.results import Floats

Kind = Literal["exact", "inspected", "alive"]

BLOCK = 30_000  # terms computed at once: few enough to stay in the processor's cache
MOST_LOG_HAZARD = 200  # a cap, so that a search can start anywhere and a share of zero never meets an infinity
# Beyond this hazard before entry, dividing by the chance of reaching entry leaves only rounding error.
MOST_HAZARD_AT_ENTRY = 1e7
# exp is slow where it underflows, so its arguments are clipped: to this where it must stay in range,
MOST_EXPONENT = 600
SATURATED = 40  # and to this where it is subtracted from 1
MANY_UNITS = 1e4  # in one row: enough to multiply a rounding error into something that matters


def log_sum(terms: Floats) -> Floats:
    """The logarithm of the sum of exponentials over the first axis. SciPy's is several times slower."""
    if len(terms) == 1:
        return terms[0]
    clipped = terms.clip(-MOST_EXPONENT, MOST_EXPONENT)
    total = np.log(reduce(np.add, np.exp(clipped, out=clipped)))
    near_the_clip = abs(total) > MOST_EXPONENT - 50
    if near_the_clip.any():
        total[near_the_clip] = np.logaddexp.reduce(terms[:, near_the_clip])
    return total


class ModeRows(NamedTuple):
    """Rows of one kind, each an interval in log time that its units reached in working order.

    Unless they are "alive", they then failed in it. An exact time is an interval of no width. Late entry divides by a
    survivor's term, so it is "alive" with negative `units`.
    """

    kind: Kind
    end: Floats
    width: Floats  # infinite for a failure before a first inspection
    units: Floats

    def terms(self, beta: Floats, log_eta: Floats) -> Floats:
        """Each mode's log-likelihood for one unit of each row, on a new last axis, but for an exact time's log beta."""
        z = self._log_hazards(beta, log_eta)
        if self.kind == "inspected":
            return self._failed_within(z, beta[..., None] * self.width)
        z.clip(None, MOST_LOG_HAZARD, out=z)
        if self.kind == "exact":
            return np.subtract(z, np.exp(z), out=z)
        return np.negative(np.exp(z, out=z), out=z)

    def _log_hazards(self, beta: Floats, log_eta: Floats) -> Floats:
        """beta · (end − log eta), as a product of matrices, which is several times quicker than broadcasting."""
        origin = self.end[0]
        slope_and_intercept = np.stack([beta, beta * (origin - log_eta)], axis=-1)
        return slope_and_intercept @ np.array([self.end - origin, np.ones(self.end.size)])

    @staticmethod
    def _failed_within(z: Floats, width: Floats) -> Floats:
        """The log chance of surviving to z − width and then failing by z."""
        share_within = -np.expm1(-width.clip(0, SATURATED))  # of the hazard by z
        hazard_within = np.exp(z.clip(-MOST_EXPONENT, MOST_EXPONENT)) * share_within
        log_failed = np.log(-np.expm1(-hazard_within.clip(0, SATURATED)))
        lost_in_clipping = (z + MOST_EXPONENT).clip(None, 0)
        hazard_before = np.exp((z - width).clip(-MOST_EXPONENT, MOST_LOG_HAZARD))
        return log_failed + lost_in_clipping - hazard_before

    def mixed(self, terms: Floats, log_weight: Floats, beta: Floats) -> Floats:
        """Each unit's term when its mode is unknown, from each mode's `terms`."""
        log_factor = log_weight + np.log(beta) if self.kind == "exact" else log_weight
        mixed = log_sum(terms + log_factor[..., None])
        if self.kind == "alive" and self.units.max() > MANY_UNITS:
            # While few have failed, the chance of failure carries more digits than the chance of survival.
            failed = -(np.exp(log_weight)[..., None] * np.expm1(terms)).sum(axis=0)
            return np.where(mixed > -0.1, np.log1p(-failed), mixed)
        return mixed

    def total(self, terms: Floats) -> Floats:
        """The log-likelihood of all these rows, from each unit's terms."""
        if self.units[0] < 0:
            terms = np.where(terms < -MOST_HAZARD_AT_ENTRY, np.nan, terms)
        return terms @ self.units


class MixtureLikelihood:
    """The log-likelihood of a mixture of any number of Weibull modes (Powell 2011, eq. 3), for any kind of row."""

    @np.errstate(divide="ignore")
    def __init__(self, data: LifeData) -> None:
        start = data.last_alive
        count = data.count.astype(float)
        width = np.log1p((data.upper - start) / start)
        no_width = np.zeros(len(data))
        self.rows: list[ModeRows] = []

        def add(kind: Kind, mask: Mask, end: Floats, width: Floats, units: Floats) -> None:
            if mask.any():
                self.rows.append(ModeRows(kind, np.log(end[mask]), width[mask], units[mask]))

        add("exact", data.is_exact, data.upper, no_width, count)
        add("inspected", data.is_inspected, data.upper, width, count)
        add("alive", data.has_survived, start, no_width, count)
        add("alive", data.is_late, data.entry, no_width, -count)
        self.constant = -count[data.is_exact] @ np.log(start[data.is_exact])  # from log time to time

    def __call__(self, log_weight: Floats, beta: Floats, log_eta: Floats) -> Floats:
        """The log-likelihood at each column of the parameters."""
        modes, points = beta.shape
        total = np.full(points, self.constant)
        for rows in self.rows:
            size = max(BLOCK // (modes * rows.end.size), 1)
            for start in range(0, points, size):
                block = slice(start, start + size)
                terms = rows.terms(beta[:, block], log_eta[:, block])
                mixed = rows.mixed(terms, log_weight[:, block], beta[:, block])
                total[block] += rows.total(mixed)
        return np.where(total < np.inf, total, -np.inf)
