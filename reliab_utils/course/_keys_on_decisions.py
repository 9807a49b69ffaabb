"""The keys of lessons 7 to 9, on choosing a model and acting on it."""

from __future__ import annotations

from math import log, sqrt

from reliab_utils._own_data.reading.records import read_life_data
from reliab_utils._statistics.batches.frailty import fit_frailty
from reliab_utils._statistics.causes.cause_fits import fit_causes
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.fit import fit
from reliab_utils._statistics.prediction.systems import conditional_reliability

from ._datasets import BLADES_PER_DISK, blades, controllers, disks, fans_file
from ._marking import AnswerKey
from ._mistakes import COMPLEMENT, DROPPED, OTHER_CAUSE, UPSIDE_DOWN, reliability

# The gearboxes of exercises 8.2 and 8.3.
SEAL_FAILURES = [150, 420, 980]
GEAR_FAILURES = [1100, 1350, 1600, 1750]
STILL_RUNNING = [1800] * 13


def mixture_reliability() -> AnswerKey:
    weak = reliability(500, eta=300)
    sound = reliability(500, eta=2000)
    mistakes = {
        "Multiplying is for competing modes. Here a unit has one mode only.": weak * sound,
        "The weights are swapped.": 0.9 * weak + 0.1 * sound,
        "You averaged η. Average the reliabilities.": reliability(500, eta=0.1 * 300 + 0.9 * 2000),
    }
    return AnswerKey(0.1 * weak + 0.9 * sound, mistakes)


def competing_reliability() -> AnswerKey:
    debris = reliability(500, beta=1, eta=2000)
    wear = reliability(500, beta=3, eta=1000)
    mistakes = {
        "Averaging is for a mixture. Here each unit must survive both modes.": (debris + wear) / 2,
        "That is the worse mode alone. The other can end a life too.": min(debris, wear),
        "Adding the chances of failure counts twice the units that both modes would fail.": debris + wear - 1,
        "That is for two parts in parallel, where both must fail.": 1 - (1 - debris) * (1 - wear),
    }
    return AnswerKey(debris * wear, mistakes)


def b10_after_a_free_period() -> AnswerKey:
    since_t0 = 1000 * sqrt(-log(0.9))
    mistakes = {
        "That is counted from t0. Add t0 to get an age.": since_t0,
        "You subtracted t0. The clock starts at t0, so add it.": since_t0 - 200,
        "t0 shifts every age. It doesn't add to η.": (1000 + 200) * sqrt(-log(0.9)),
    }
    return AnswerKey(200 + since_t0, mistakes)


def clean_disk() -> AnswerKey:
    shared = fit_frailty(disks("unchamfered"))
    one_blade = shared.reliability(2000)
    if_independent = fit(blades("unchamfered")).reliability(2000) ** BLADES_PER_DISK
    mistakes = {
        "That takes the blades as independent. Those on one disk share its luck.": if_independent,
        "Raising one blade's reliability to the 78th power assumes independence.": one_blade**BLADES_PER_DISK,
        "That is the reliability of one blade, not of all 78.": one_blade,
    }
    return AnswerKey(shared.group_reliability(2000, BLADES_PER_DISK, BLADES_PER_DISK), mistakes)


def informative_removals() -> AnswerKey:
    mistakes = {
        "The units pulled were about to fail, and the fit credits them with an ordinary future.": "too short",
        "That needs the removals to be unrelated to the life left. Metal in the oil is related to it.": "unbiased",
    }
    return AnswerKey("too long", mistakes)


def mean_life_of_winding() -> AnswerKey:
    winding_hours = 500 + 700
    brush_hours = 900 + 1200
    running_hours = 2 * 2000
    all_hours = winding_hours + brush_hours + running_hours
    mistakes = {
        OTHER_CAUSE: (winding_hours + running_hours) / 2,
        DROPPED: winding_hours / 2,
        "You divided by the failures of both causes.": all_hours / 4,
    }
    return AnswerKey(all_hours / 2, mistakes)


def _gearboxes() -> dict[str, LifeData]:
    return {
        "seal": LifeData.from_times(SEAL_FAILURES, GEAR_FAILURES + STILL_RUNNING),
        "gear": LifeData.from_times(GEAR_FAILURES, SEAL_FAILURES + STILL_RUNNING),
    }


def b10_of_seal() -> AnswerKey:
    both_causes = LifeData.from_times(SEAL_FAILURES + GEAR_FAILURES, STILL_RUNNING)
    misread = {
        OTHER_CAUSE: LifeData.from_times(SEAL_FAILURES, STILL_RUNNING),
        DROPPED: LifeData.from_times(SEAL_FAILURES),
        "You counted the gears' failures as the seal's.": both_causes,
    }
    mistakes = {remark: fit(wrong).b_life(10) for remark, wrong in misread.items()}
    return AnswerKey(fit(_gearboxes()["seal"]).b_life(10), mistakes)


def gain_without_seal() -> AnswerKey:
    gearbox = fit_causes(_gearboxes())
    now = gearbox.b_life(10)
    without_seal = gearbox.without("seal").b_life(10)
    mistakes = {
        "That is the gain from a perfect gear.": gearbox.without("gear").b_life(10) / now,
        "That is the new B10 life itself.": without_seal,
        UPSIDE_DOWN: now / without_seal,
    }
    return AnswerKey(without_seal / now, mistakes)


def far_tail() -> AnswerKey:
    weibull = fit(controllers(), "weibull")
    lognormal = fit(controllers(), "lognormal")

    def ratio(percent: float) -> float:
        return lognormal.b_life(percent) / weibull.b_life(percent)

    mistakes = {
        UPSIDE_DOWN: 1 / ratio(0.1),
        "That is at B10.": ratio(10),
        "That is at B0.001. b_life takes a percentage.": ratio(0.001),
    }
    return AnswerKey(ratio(0.1), mistakes)


def what_a_test_of_fit_confirms() -> AnswerKey:
    return AnswerKey("no", {"The test found no fault among the failures seen. B0.1 lies far below them.": "yes"})


def verdict_from_bounds() -> AnswerKey:
    mistakes = {"Even the upper bound is short of the goal.": "met", "The goal is not between the bounds.": "undecided"}
    return AnswerKey("not met", mistakes)


def risk_of_old_fan() -> AnswerKey:
    data = read_life_data(fans_file(), failed=1, count="Fans")
    fans = fit(data)
    one_to_a_row = fit(LifeData(data.lower, data.upper))
    lasts = conditional_reliability(fans, 3000, 11_000)
    fails_between = fans.reliability(11_000) - fans.reliability(14_000)
    mistakes = {
        "That is the risk for a new fan. This one has aged.": 100 * (1 - fans.reliability(3000)),
        "That is a new fan's risk of failing by 14,000 h.": 100 * (1 - fans.reliability(14_000)),
        "Divide by R(11,000): this fan has got that far.": 100 * fails_between,
        "You counted each row as one fan.": 100 * (1 - conditional_reliability(one_to_a_row, 3000, 11_000)),
        COMPLEMENT: 100 * lasts,
    }
    return AnswerKey(100 * (1 - lasts), mistakes)


def failures_in_fleet() -> AnswerKey:
    new_risk = 1 - reliability(300)
    fails_between = reliability(800) - reliability(1100)
    old_risk = fails_between / reliability(800)
    mistakes = {
        "You took every pump as new. The older ones are at greater risk.": 100 * new_risk,
        "Divide by R(800): the older pumps have got that far.": 60 * new_risk + 40 * fails_between,
        "That counts failures before 800 h, which didn't happen.": 60 * new_risk + 40 * (1 - reliability(1100)),
    }
    return AnswerKey(60 * new_risk + 40 * old_risk, mistakes)
