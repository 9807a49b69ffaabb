"""Where the searches start. Each is a full point: (logit weight, log beta_a, log eta_a, log beta_b, log eta_b)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.merging import NO_SPREAD, failures_between
from reliab_utils._statistics.errors import attempt
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.results import Floats

SPREAD_TIMES_BETA = 1.28  # π/√6: the standard deviation of a Weibull's log life is this over beta


def single_weibull(data: LifeData) -> Floats:
    """Log beta and log eta of one Weibull: the fit where there is one, otherwise a constant failure rate."""
    fit, _ = attempt(fit_unimodal, WEIBULL, data, {})
    if fit:
        return np.log([fit.params["beta"], fit.params["eta"]])
    return np.array([0.0, log_eta_expecting(data, 1.0, data.failures)])


def log_eta_expecting(data: LifeData, beta: float, failures: float) -> float:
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

    def window(self, low: float, high: float) -> Window:
        """The failures between two of their quantiles."""
        (failures,), (mean,), (spread,) = failures_between(self.data, np.array([low, high]))
        if spread > NO_SPREAD:
            beta = min(SPREAD_TIMES_BETA / spread, self.most_beta)
        else:
            beta = 2 * np.exp(self.single_log_beta)
        return Window(failures, np.log(beta), mean + np.euler_gamma / beta)

    def split(self, low: float, high: float) -> Floats:
        """One population for the failures in this window, and another for the rest."""
        taken, log_beta, log_eta = self.window(low, high)
        # What is left after the early failures is steeper than the whole; what is left otherwise is flatter.
        if low == 0:
            other_log_beta = self.window(high, 1).log_beta
        else:
            other_log_beta = min(self.single_log_beta, self.window(0, 1).log_beta) - 0.2
        other_log_eta = log_eta_expecting(self.data, np.exp(other_log_beta), self.data.failures - taken)
        return np.array([special.logit(taken / self.data.units), log_beta, log_eta, other_log_beta, other_log_eta])
