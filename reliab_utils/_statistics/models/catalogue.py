"""Every model, by name."""

from __future__ import annotations

from reliab_utils._statistics.errors import check_choice

from .compound import Competing, Limited, Mixture, Weibull3
from .families import WEIBULL, Exponential, ExtremeValue, Gamma, Lognormal, Model

# The models whose likelihood has a single peak.
SIMPLE = {model.name: model for model in (WEIBULL, Exponential(), Gamma(), Lognormal(), ExtremeValue())}
MODELS: dict[str, Model] = SIMPLE | {model.name: model for model in (Weibull3(), Mixture(), Competing(), Limited())}


def model_named(name: str) -> Model:
    check_choice("model", name, MODELS)
    return MODELS[name]
