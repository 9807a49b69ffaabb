"""The prior for a mixture of Weibull modes."""

from dataclasses import dataclass, replace

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_between
from reliab_utils._statistics.fitting.estimate import maximise
from reliab_utils._statistics.fitting.multimodal.starts import single_weibull
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.results import Table, Tabular


@dataclass(frozen=True, kw_only=True, repr=False)
class ModePrior(Tabular):
    """Powell's priors (2011, eq. 5 and 6), cut off so that they are proper.

    Each mode's beta and eta are uniform in the logarithm between their limits. The weights are Dirichlet with this
    `concentration`: for two modes, Beta(½, ½). Unless limits are given for eta, they follow the scale of the data.
    """

    beta: tuple[float, float] = (0.1, 30.0)
    eta: tuple[float, float] | None = None
    concentration: float = 0.5

    def __post_init__(self) -> None:
        check_between("The prior's concentration", self.concentration, 0.05, 1000)
        object.__setattr__(self, "beta", _limits("beta", self.beta, 1e-3, 1e4))
        if self.eta is not None:
            object.__setattr__(self, "eta", _limits("eta", self.eta, 0, np.inf))

    def _for(self, data: LifeData) -> "ModePrior":
        """With limits for eta: from a tenth of the first failure to 100 times the greatest age, or further if a
        single Weibull needs it, since a prior that ruled one mode out would make two look certain."""
        if self.eta is not None:
            return self
        with np.errstate(all="ignore"):
            beta, eta = np.exp(single_weibull(data))
        if not self.beta[0] <= beta <= self.beta[1]:
            try:
                eta = maximise(WEIBULL, data, {"beta": float(np.clip(beta, *self.beta))}).params["eta"]
            except NoEstimateError:
                eta = data.upper.min()
        return replace(self, eta=(min(data.upper.min() / 10, eta / 100), 100 * max(data.last_seen.max(), eta)))

    def _table(self) -> Table:
        rows = [
            ("beta", "uniform in the logarithm", self.beta),
            ("eta", "uniform in the logarithm", self.eta or "set by the data"),
            ("weights", f"Dirichlet, concentration {self.concentration:g}", (0, 1)),
        ]
        return "Prior for each failure mode", ("parameter", "distribution", "limits"), rows


def _limits(name: str, pair: tuple[float, float], least: float, most: float) -> tuple[float, float]:
    try:
        low, high = pair
    except (TypeError, ValueError):
        raise DataError(f"The prior's {name} takes two limits, as in {name}=(0.5, 10), not {pair!r}.") from None
    check_between(f"The prior's lower limit for {name}", low, least, most)
    check_between(f"The prior's upper limit for {name}", high, low, most)
    return float(low), float(high)
