"""`fit`: checks what was asked for, and hands it to the search that suits the model."""

from collections.abc import Mapping

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.models.catalogue import SIMPLE, model_named
from reliab_utils._statistics.models.life import checked_params

from .estimate import maximise
from .fitted import Fit


def fit(data: LifeData, model: str = "weibull", fixed: Mapping[str, float] | None = None) -> Fit:
    """Fit a model by maximum likelihood, under any mix of censoring, holding the `fixed` parameters."""
    check_life_data(data)
    family = model_named(model)
    held = checked_params(family, fixed) if fixed else {}
    if model in SIMPLE:
        return maximise(family, data, held)
    if model == "weibull3":
        from .threshold import fit_weibull3

        return fit_weibull3(family, data, held)
    from .multimodal.search import fit_multimodal

    return fit_multimodal(family, data, held)
