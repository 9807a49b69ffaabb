"""The prior for a mixture of Weibull modes."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, attempt, check_between
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.multimodal.starts import single_weibull
from reliab_utils._statistics.results import Table, Tabular


@dataclass(frozen=True, kw_only=True, repr=False)
class ModePrior(Tabular):
    """What is believed of the failure modes before the data: Powell's priors (2011, eq. 5 and 6), with limits.

    Without limits those priors are improper, and so is the posterior.

    Parameters
    ----------
    beta : (float, float)
        Each mode's shape is uniform in the logarithm between these limits.
    eta : (float, float), optional
        The same for each mode's characteristic life. By default the limits follow the scale of the data.
    concentration : float
        The weights are Dirichlet with this concentration. For two modes, 0.5 gives Beta(½, ½) and 1 is uniform.

    Attributes
    ----------
    beta, eta, concentration
        As given. In a result's `prior`, eta holds the limits that were used.

    Examples
    --------
    >>> ru.ModePrior(beta=(0.5, 10)).beta
    (0.5, 10.0)
    """

    beta: tuple[float, float] = (0.1, 30.0)
    eta: tuple[float, float] | None = None
    concentration: float = 0.5

    def __post_init__(self) -> None:
        check_between("The prior's concentration", self.concentration, 0.05, 1000)
        object.__setattr__(self, "beta", _checked_limits("beta", self.beta, 1e-3, 1e4))
        if self.eta is not None:
            object.__setattr__(self, "eta", _checked_limits("eta", self.eta, 0, np.inf))

    def _table(self) -> Table:
        rows = [
            ("beta", "uniform in the logarithm", self.beta),
            ("eta", "uniform in the logarithm", self.eta or "set by the data"),
            ("weights", f"Dirichlet, concentration {self.concentration:g}", (0, 1)),
        ]
        return "Prior for each failure mode", ("parameter", "distribution", "limits"), rows


def with_eta_limits(prior: ModePrior, data: LifeData) -> ModePrior:
    """The prior with limits for eta: from a tenth of the first failure to 100 times the greatest age.

    They go further if a single Weibull needs it, since a prior that ruled one mode out would make two look certain.
    """
    if prior.eta is not None:
        return prior
    first_failure = data.upper.min()
    with np.errstate(all="ignore"):
        beta, eta = np.exp(single_weibull(data))
    allowed_beta = float(np.clip(beta, *prior.beta))
    if allowed_beta != beta:
        refitted, _ = attempt(fit_unimodal, WEIBULL, data, {"beta": allowed_beta})
        eta = refitted.params["eta"] if refitted else first_failure
    low = min(first_failure / 10, eta / 100)
    high = 100 * max(data.last_seen.max(), eta)
    return replace(prior, eta=(low, high))


def _checked_limits(name: str, pair: tuple[float, float], least: float, most: float) -> tuple[float, float]:
    try:
        low, high = pair
    except (TypeError, ValueError):
        raise DataError(f"The prior's {name} takes two limits, as in {name}=(0.5, 10), not {pair!r}.") from None
    check_between(f"The prior's lower limit for {name}", low, least, most)
    check_between(f"The prior's upper limit for {name}", high, low, most)
    return float(low), float(high)
