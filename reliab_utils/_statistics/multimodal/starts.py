"""Where the searches start. Each is a full point: (logit weight, log beta_a, log eta_a, log beta_b, log eta_b)."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import NO_SPREAD, failures_between
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.results import Floats

# A start gives one mode the failures between two of their quantiles, and the other mode the rest.
EARLY_WINDOWS = [(0.0, end) for end in (0.02, 0.08, 0.25, 0.5, 0.75, 0.92)]
LATE_WINDOWS = [(start, 1.0) for start in (0.3, 0.6, 0.8, 0.93)]
INNER_WINDOWS = [(0.05, 0.25), (0.2, 0.45), (0.4, 0.65), (0.6, 0.85), (0.2, 0.9)]
# The limited model starts from the share that has failed, raised to each of these powers.
FRACTION_POWERS = np.array([1, 0.7, 0.4, 0.1])
SPREAD_TIMES_BETA = 1.28  # π/√6: the standard deviation of a Weibull's log life is this over beta


def single_weibull(data: LifeData) -> Floats:
    """Log beta and log eta of one Weibull: the fit where there is one, otherwise a constant failure rate."""
    fit, _ = attempt(fit_unimodal, WEIBULL, data, {})
    if fit:
        return np.log([fit.params["beta"], fit.params["eta"]])
    return np.array([0.0, _log_eta_expecting(data, 1.0, data.failures)])


def _log_eta_expecting(data: LifeData, beta: float, failures: float) -> float:
    """The log eta at which all the units, open to this shape, expect so many failures."""
    log_exposure = special.logsumexp(beta * np.log(data.last_seen), b=data.count)
    return (log_exposure - np.log(failures)) / beta


class Window(NamedTuple):
    """Some of the failures, and a Weibull with their mean and spread in log time."""

    failures: float
    log_beta: float
    log_eta: float


class Starts:
    """`single_log_beta` is that of one Weibull fitted to all the data. No start is steeper than `most_beta`."""

    def __init__(self, data: LifeData, single_log_beta: float, most_beta: float) -> None:
        self.data = data
        self.single_log_beta = single_log_beta
        self.most_beta = most_beta

    def of(self, model: str) -> Iterator[Floats]:
        return self._limited() if model == "limited" else self._two_modes(competing=model == "competing")

    def _window(self, low: float, high: float) -> Window:
        (failures,), (mean,), (spread,) = failures_between(self.data, np.array([low, high]))
        if spread > NO_SPREAD:
            beta = min(SPREAD_TIMES_BETA / spread, self.most_beta)
        else:
            beta = 2 * np.exp(self.single_log_beta)
        return Window(failures, np.log(beta), mean + np.euler_gamma / beta)

    def _limited(self) -> Iterator[Floats]:
        failures, log_beta, log_eta = self._window(0, 1)
        share_failed = failures / (self.data.units + 1)
        for fraction in share_failed**FRACTION_POWERS:
            # The more units can fail, the longer their lives must be for so few to have done so.
            stretch = np.log(fraction / share_failed) / np.exp(log_beta)
            yield np.array([special.logit(fraction), log_beta, log_eta + stretch, 0, 0])

    def _two_modes(self, competing: bool) -> Iterator[Floats]:
        data = self.data
        # The sum of two hazards has no hump, so a competing mode can't own the middle failures.
        windows = EARLY_WINDOWS + LATE_WINDOWS + ([] if competing else INNER_WINDOWS)
        for low, high in windows:
            taken, log_beta, log_eta = self._window(low, high)
            # What is left after the early failures is steeper than the whole; what is left otherwise is flatter.
            if low == 0:
                other_log_beta = self._window(high, 1).log_beta
            else:
                other_log_beta = min(self.single_log_beta, self._window(0, 1).log_beta) - 0.2
            other_log_eta = _log_eta_expecting(data, np.exp(other_log_beta), data.failures - taken)
            if competing:  # every unit is open to the mode, and an early one must be the flatter
                if low == 0:
                    log_beta = min(log_beta, self.single_log_beta - 0.5)
                log_eta = _log_eta_expecting(data, np.exp(log_beta), taken)
            yield np.array([special.logit(taken / data.units), log_beta, log_eta, other_log_beta, other_log_eta])
