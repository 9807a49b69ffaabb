"""What a key holds, and the keys of the exercises that need a fit."""

from collections.abc import Mapping
from math import inf
from statistics import fmean
from typing import NamedTuple

from reliab_utils._own_data.reading.records import read_life_data
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.data.placement import place_failures
from reliab_utils._statistics.fitting.causes import fit_causes
from reliab_utils._statistics.fitting.fit import fit
from reliab_utils._statistics.fitting.frailty import fit_frailty
from reliab_utils._statistics.handbook.regression import fit_ranks
from reliab_utils._statistics.prediction.systems import conditional_reliability

from ._datasets import actuators, blades, controllers, disks, fans_file


class Key(NamedTuple):
    right: float | str
    mistakes: Mapping[str, float | str]
    tolerance: float = 0.006  # enough for three digits


DROPPED = "You left the survivors out. Their running time is evidence too."
AS_FAILED = "You counted the survivors as failures. Their lives are longer than their ages."
WHEN_FOUND = "You dated each failure at the inspection that found it. It happened earlier, at a time unknown."
MIDPOINTS = "You put each failure in the middle of its interval. Fit the intervals as they are."
OTHER_CAUSE = "You dropped the units that failed of the other cause. Until then, they had survived this one."
COMPLEMENT = "That is the chance of the opposite event. Subtract it from the whole."


def _failures_only(data: LifeData) -> LifeData:
    return data.select(~data.is_running)


def _all_failed(data: LifeData) -> LifeData:
    return LifeData(data.lower, data.last_seen, data.count)


def _beta(data: LifeData) -> float:
    return fit(data).params["beta"]


def controller_b10() -> Key:
    data = controllers()
    return Key(
        fit(data).b_life(10),
        {
            DROPPED: fit(_failures_only(data)).b_life(10),
            AS_FAILED: fit(_all_failed(data)).b_life(10),
            "That is B0.1. b_life takes a percentage: 10, not 0.1.": fit(data).b_life(0.1),
            "That is B90. The number in a B-life is the percentage failed, not surviving.": fit(data).b_life(90),
        },
    )


def mixed_log() -> Key:
    data = LifeData([0, 300, 550, 800], [300, 600, 550, inf], [2, 3, 1, 14])
    return Key(
        _beta(data),
        {
            "You counted each row as one unit. Pass the counts.": _beta(LifeData(data.lower, data.upper)),
            DROPPED: _beta(_failures_only(data)),
            WHEN_FOUND: _beta(place_failures(data, "right")),
            MIDPOINTS: _beta(place_failures(data, "middle")),
        },
    )


def fpova_slope() -> Key:
    data = actuators("FPOVA")
    return Key(
        fit_ranks(data, "y_on_x").params["beta"],
        {
            "That is the regression of x on y, the default. Pass the direction.": fit_ranks(data).params["beta"],
            "That is the maximum-likelihood slope. Use fit_ranks.": _beta(data),
            DROPPED: fit_ranks(_failures_only(data), "y_on_x").params["beta"],
        },
    )


def late_dating() -> Key:
    data = blades("unchamfered")
    proper, late, middle = (fit(d).b_life(1) for d in (data, *(place_failures(data, w) for w in ("right", "middle"))))
    return Key(
        late / proper,
        {
            "The ratio is upside down.": proper / late,
            "That ratio is for the middles of the intervals. The cracks were found at the right ends.": middle / proper,
            "That is the late-dated B1 life itself. Divide it by the proper one.": late,
        },
    )


def inspected_seals() -> Key:
    data = LifeData([0, 500, 1000, 1500], [500, 1000, 1500, inf], [4, 12, 20, 64])
    mistakes = {WHEN_FOUND: place_failures(data, "right"), MIDPOINTS: place_failures(data, "middle")}
    mistakes[DROPPED] = _failures_only(data)
    return Key(fit(data).b_life(1), {mistake: fit(wrong).b_life(1) for mistake, wrong in mistakes.items()})


def _mova_at(age: float) -> LifeData:
    data = actuators("MOVA")
    failed = data.upper[data.upper <= age]
    return LifeData.from_times(failed, [age] * (data.units - failed.size))


def lower_b1() -> Key:
    early = fit(_mova_at(6725))
    return Key(
        early.interval("B1", 0.95, side="lower")[0],
        {
            "That is the estimate, not a bound on it.": early.b_life(1),
            "That is the Wald bound.": early.interval("B1", 0.95, "wald", "lower")[0],
            "That end of a two-sided 95% interval is a 97.5% bound.": early.interval("B1", 0.95)[0],
            "That is the 90% bound. Pass the level.": early.interval("B1", side="lower")[0],
        },
    )


def lower_beta() -> Key:
    early = fit(_mova_at(6725))
    return Key(
        fmean(early.interval("beta", 0.95, "calibrated", "lower", seed)[0] for seed in range(5)),
        {
            "That is the likelihood-ratio bound, the default.": early.interval("beta", 0.95, side="lower")[0],
            "That is the Wald bound.": early.interval("beta", 0.95, "wald", "lower")[0],
            "That is the estimate, not a bound on it.": early.params["beta"],
        },
        tolerance=0.25,  # each seed gives another bound, up to a fifth away from the exact one
    )


def clean_disk() -> Key:
    shared = fit_frailty(disks("unchamfered"))
    independent = "That takes the blades as independent. Those on one disk share its luck."
    return Key(
        shared.group_reliability(2000, 78, 78),
        {
            independent: fit(blades("unchamfered")).reliability(2000) ** 78,
            "Raising one blade's reliability to the 78th power assumes independence.": shared.reliability(2000) ** 78,
            "That is the reliability of one blade, not of all 78.": shared.reliability(2000),
        },
    )


def _gearboxes() -> dict[str, LifeData]:
    seal, gear, running = [150, 420, 980], [1100, 1350, 1600, 1750], [1800] * 13
    return {"seal": LifeData.from_times(seal, gear + running), "gear": LifeData.from_times(gear, seal + running)}


def seal_b10() -> Key:
    seal, running = _gearboxes()["seal"], [1800] * 13
    mistakes = {
        OTHER_CAUSE: LifeData.from_times(seal.lower[:3], running),
        DROPPED: _failures_only(seal),
        "You counted the gears' failures as the seal's.": LifeData.from_times(seal.lower[:7], running),
    }
    return Key(fit(seal).b_life(10), {mistake: fit(wrong).b_life(10) for mistake, wrong in mistakes.items()})


def gain_without_seal() -> Key:
    unit = fit_causes(_gearboxes())
    now, better, other = (life.b_life(10) for life in (unit, unit.without("seal"), unit.without("gear")))
    mistakes = {"That is the gain from a perfect gear.": other / now, "That is the new B10 life itself.": better}
    return Key(better / now, mistakes | {"The ratio is upside down.": now / better})


def far_tail() -> Key:
    weibull, lognormal = (fit(controllers(), model) for model in ("weibull", "lognormal"))
    ratio, at_b10 = (lognormal.b_life(percent) / weibull.b_life(percent) for percent in (0.1, 10))
    fraction = "That is at B0.001. b_life takes a percentage.", lognormal.b_life(0.001) / weibull.b_life(0.001)
    return Key(ratio, dict([("The ratio is upside down.", 1 / ratio), ("That is at B10.", at_b10), fraction]))


def old_fan_risk() -> Key:
    fans, rows = (fit(read_life_data(fans_file(), failed=1, **{how: "Fans"})) for how in ("count", "ignore"))
    return Key(
        100 * (1 - conditional_reliability(fans, 3000, 11_000)),
        {
            "That is the risk for a new fan. This one has aged.": 100 * (1 - fans.reliability(3000)),
            "That is a new fan's risk of failing by 14,000 h.": 100 * (1 - fans.reliability(14_000)),
            "Divide by R(11,000): this fan has got that far.": 100 * (fans.reliability(11e3) - fans.reliability(14e3)),
            "You counted each row as one fan.": 100 * (1 - conditional_reliability(rows, 3000, 11_000)),
            COMPLEMENT: 100 * conditional_reliability(fans, 3000, 11_000),
        },
    )
