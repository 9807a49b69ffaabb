import numpy as np
import pytest
from pytest import approx

import reliab_utils as ru
from reliab_utils._statistics.solver.profile import Profile

LIFE = ru.Life("weibull", beta=2, eta=100)


@pytest.mark.parametrize("model", ["weibull", "lognormal", "extreme_value"])
@pytest.mark.parametrize("scheme", [ru.UniformCensoring(60), ru.FailureCensoring(2), ru.PeriodicInspection(15, 60)])
def test_the_quick_search_finds_the_bounds_that_the_sure_one_does(model, scheme, monkeypatch):
    fit = ru.fit(ru.draw_sample(LIFE, scheme, units=50), model)

    def bounds():
        return [
            fit.interval(what, level, method="lr")
            for what in (*fit.params, "B1", "B90", "R(30)")
            for level in (0.1, 0.99)
        ]

    quick = bounds()
    monkeypatch.setattr(Profile, "_tangent", lambda *_: None)
    assert np.array(quick) == approx(np.array(bounds()), rel=1e-5)


def test_ordinary_bounds_never_need_the_sure_search(monkeypatch):
    monkeypatch.setattr(Profile, "peak_at", None)
    fit = ru.fit(ru.draw_sample(LIFE, ru.UniformCensoring(86), units=50))
    low, high = fit.interval("B10", method="lr")
    assert low < fit.b_life(10) < high
