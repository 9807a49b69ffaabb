"""`fit`: checks what was asked for, and hands it to the search that suits the model."""

from __future__ import annotations

from collections.abc import Mapping

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.fitting.estimate import fit_unimodal
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.models.catalogue import model_named
from reliab_utils._statistics.models.compound import Weibull3
from reliab_utils._statistics.models.life import checked_params


def fit(data: LifeData, model: str = "weibull", fixed: Mapping[str, float] | None = None) -> Fit:
    """Fit a life distribution by maximum likelihood, under any mix of censoring.

    Parameters
    ----------
    data : LifeData
        The failures and the survivors.
    model : str
        One of these, shown with its parameters:

        - "weibull" (beta, eta): R(t) = exp(−(t/eta)^beta). A shape beta above 1 means wear-out.
        - "exponential" (eta): a constant failure rate, with mean life eta.
        - "lognormal" (mu, sigma): the logarithm of the life is normal.
        - "gamma" (shape, scale).
        - "extreme_value" (location, scale): the smallest extreme value distribution.
        - "weibull3" (beta, eta, t0): a Weibull that starts after a failure-free period t0.
        - "mixture" (weight, beta_a, eta_a, beta_b, eta_b): each unit belongs to one of two Weibull populations.
        - "competing" (beta_a, eta_a, beta_b, eta_b): each unit fails by the first of two Weibull modes.
        - "limited" (fraction, beta, eta): only a fraction of the units can fail.
    fixed : mapping, optional
        Parameters to hold at known values, such as {"beta": 2}.

    Returns
    -------
    Fit
        The estimates, with B-lives, reliabilities and confidence intervals.

    Raises
    ------
    NoEstimateError
        If the likelihood has no maximum for these data. The message says why, and what to try.

    Examples
    --------
    >>> data = ru.LifeData.from_times([410, 620, 700, 830], survivors=[900] * 6)
    >>> fit = ru.fit(data)
    >>> print(f"beta {fit.params['beta']:.2f}, B10 {fit.b_life(10):.0f}")
    beta 3.08, B10 535
    """
    check_life_data(data)
    family = model_named(model)
    held = checked_params(family, fixed)
    if family.is_simple:
        return fit_unimodal(family, data, held)
    # The other searches need scipy.optimize, which is slow to load.
    if isinstance(family, Weibull3):
        from .threshold.threshold_fit import fit_weibull3

        return fit_weibull3(family, data, held)
    from .multimodal.search import fit_multimodal

    return fit_multimodal(family, data, held)
