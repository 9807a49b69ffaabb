"""The reasons not to trust one Weibull: another model fits better, or the units are not all alike."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from reliab_utils._statistics.comparison.ranking import Ranking, rank_models
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.fitting.causes import Causes
from reliab_utils._statistics.fitting.fit import fit
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import weibayes
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.prediction.forecast import with_pooled_survivors
from reliab_utils._statistics.results import number

from .answer import FEW_FAILURES, estimate_of, one_sided
from .requirements import in_unit
from .section import Section, if_any

MODELS = {
    "weibull": "Weibull",
    "exponential": "exponential",
    "lognormal": "lognormal",
    "gamma": "gamma",
    "extreme_value": "smallest extreme value distribution",
    "weibull3": "Weibull with a failure-free period",
    "limited": "Weibull in which only some units can fail",
    "mixture": "mixture of two Weibull populations",
    "competing": "pair of Weibull modes in every unit",
}
PLAIN = list(MODELS)[:5]
MOST_ROWS, SAMPLED_ROWS = 20_000, 2000
FAR_BEHIND = 10  # in AICc


def model_name(life: Fit) -> str:
    return "Weibull that starts before age zero" if life.params.get("t0", 0) < 0 else MODELS[life.model]


def manageable(data: LifeData, seed: int) -> LifeData:
    """The data or, if they are too many to check in a second, a random share with the survivors' ages pooled."""
    if len(data) <= MOST_ROWS:
        return data
    share = SAMPLED_ROWS / (~data.is_running | data.is_late).sum()
    rng = np.random.default_rng([seed, len(data)])  # the seed alone may be the one that simulated these very data
    return with_pooled_survivors(data.select(rng.random(len(data)) < share))


class ModelCheck(NamedTuple):
    section: Section[Ranking]
    doubts: Sequence[str] = ()  # each completes "One Weibull is in doubt, because"
    rival: Fit | None = None  # where the Weibull is in doubt, the best model whose B1 is above zero


def check_model(weibull: Fit | None, seed: int) -> ModelCheck:
    if not weibull:
        return ModelCheck(Section(["The checks need an estimate of the Weibull, and there is none."]))
    data, doubts, said = manageable(weibull.data, seed), [], []
    if data is not weibull.data:
        said.append(f"To save time, the models are checked on {data.units:,} of the units, drawn at random.")
    ranking, goodness = if_any(rank_models, data, MODELS if data.failures >= 10 else PLAIN), None
    if data.failures >= 10 and ranking and "weibull" in ranking.fits:
        from reliab_utils._statistics.comparison.goodness import goodness_of_fit  # slow to load

        goodness = if_any(goodness_of_fit, ranking.fits["weibull"])
    if goodness and goodness.p_value < 0.05:
        doubts.append(f"it fails the test of fit ({p_words(goodness.p_value)})")
    verdict = goodness and f"finds {'a' if doubts else 'no'} fault with one Weibull ({p_words(goodness.p_value)})"
    said.insert(0, f"The test of fit {verdict or 'needs ten failures at several ages, so it was not made'}.")
    if not ranking or "weibull" not in ranking.fits or np.isinf(ranking.fits["weibull"].aicc):
        return ModelCheck(Section(said), doubts)
    # The exponential is a Weibull, so it casts no doubt on one, however far AICc favours it in a tiny sample.
    contenders = [each for name, each in ranking.fits.items() if name != "exponential"]
    if ranking.fits["weibull"].aicc - contenders[0].aicc > FAR_BEHIND:
        doubts.append(f"the {model_name(contenders[0])} fits far better")
    possible = next(each for each in contenders if each.b_life(1) > 0)
    rival = possible if doubts and possible.aicc < ranking.fits["weibull"].aicc - 2 else None
    rows = [(model_name(f), f.aicc - ranking.best.aicc, f.b_life(1), f.b_life(10)) for f in ranking.fits.values()]
    caption = "The models that have an estimate, the best first."
    caption += " A life below 0 is a sign of a wrong model." * any(row[2] < 0 for row in rows)
    table = caption, ("model", "AICc above the best", "B1", "B10"), rows
    return ModelCheck(Section(said, ranking, table), doubts, rival)


def figures(rival: Life, data: LifeData, level: float, unit: str) -> str:
    """What the better model says within the ages seen. Beyond them, a flexible model says little."""
    oldest, said = data.last_seen.max(), []
    for name in ("B1", "B10"):
        if data.entry.min() < (age := estimate_of(rival, name)) <= oldest:
            ends = if_any(rival.interval, name, level) if isinstance(rival, Fit) else None
            bounds = f" ({100 * level:g}% bounds: {number(ends[0])} to {number(ends[1])})" if ends else ""
            said.append(f"{name} is {in_unit(number(age), unit)}{bounds}")
    if len(said) < 2:
        said.append(
            f"{number(100 - 100 * rival.reliability(oldest), 2)}% fail by the greatest age seen ({number(oldest)})"
        )
    return f"{' and '.join(said)}." + f" For more, use reliab fit with --model {rival.model}." * isinstance(rival, Fit)


def lower_bound(rival: Life, what: str, level: float, seed: int) -> float:
    """One-sided, and 0 if there is none. A unit of several causes can be shown no better than its weakest."""
    fits = rival.fits.values() if isinstance(rival, Causes) else [rival] if isinstance(rival, Fit) else []
    lows = [estimate_of(rival, what)]
    for each in fits:
        few = each.data.failures < FEW_FAILURES and not each.calibration_refusal() and level <= 0.999
        lows.append(one_sided(each, what, level, "calibrated" if few else "lr", "lower", seed))
    return min(lows)


def p_words(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {number(p, 2)}"


def count_populations(ranking: Ranking | None, seed: int) -> Section[float]:
    """Evidence of a second population is called strong only if every plain model is also far behind by AICc."""
    from reliab_utils._statistics.modes.count import count_modes

    if not ranking or ranking.best.data.failures < 5:
        return Section(["This is weighed only where a Weibull has been fitted to five failures or more."])
    modes = if_any(lambda: count_modes(ranking.best.data, max_modes=2, seed=seed, draws=4000))
    if not modes or not modes.converged:
        return Section(["The computation did not settle, so it gives no probability."])
    chance, mixed = modes.several, [ranking.fits[m].aicc for m in ("mixture", "limited") if m in ranking.fits]
    lead = min(f.aicc for m, f in ranking.fits.items() if m in (*PLAIN, "weibull3")) - min(mixed, default=np.inf)
    if chance > 0.95 and lead > FAR_BEHIND:
        reading = "That is strong evidence. Find each failure's cause, and give the causes in a column (--cause)."
    elif chance > 0.75:
        reading = "That is a hint to check against the failed parts, since AICc does not rule out one population."
    else:
        reading = "The data don't decide." if chance > 0.25 else "The data favour one, as far as their ages reach."
    words = "above 99%" if chance > 0.99 else "below 1%" if chance < 0.01 else f"{chance:.0%}"
    return Section([f"The probability of more than one population is {words}. {reading}", *modes.notes], chance)


def dead_on_arrival(dead: int, started: int, level: float) -> str:
    """With Clopper and Pearson's bounds, written out because a fit must not wait for statsmodels."""
    low, high = 100 * special.betaincinv([dead, dead + 1], [started + 1, started], [(1 - level) / 2, (1 + level) / 2])
    return (
        f"Of {dead + started:,} units, {dead:,} failed at time zero, so {number(100 * dead / (dead + started), 2)}% "
        f"were dead on arrival ({100 * level:g}% bounds: {number(low, 2)}% to {number(high, 2)}%). "
        "Every life, reliability and verdict here is that of the units that start."
    )


def _log_likelihood(groups: Mapping[str, LifeData], beta: float) -> float:
    """With one shape and a scale for each group. A group that has no estimate can be explained perfectly."""
    lines = (if_any(weibayes, data, beta) for data in groups.values() if data.failures)
    return sum(line.log_likelihood(line.data) for line in lines if line)


def apart(groups: Mapping[str, LifeData]) -> bool:
    return not any(data.failures and data.survivors for data in groups.values())


def splits_lives(groups: Mapping[str, LifeData], pooled: Fit, tried: int) -> bool:
    """Whether the scales differ at the 1% level, shared among the columns tried. To hold the shape is cautious."""
    beta, loglik = pooled.params["beta"], pooled.loglik
    if apart(groups):  # the column may only repeat which units failed, so the survivors can't speak for it
        groups = {value: data for value, data in groups.items() if data.failures}
        if len(groups) < 2 or not (failed := if_any(fit, pooled.data.select(~pooled.data.is_running))):
            return False
        beta, loglik = failed.params["beta"], failed.loglik
    gain = _log_likelihood(groups, beta) - loglik
    return bool(special.chdtrc(len(groups) - 1, max(2 * gain, 0)) < 0.01 / tried)


def shape_within(groups: Mapping[str, LifeData], pooled: Fit, part: str) -> str:
    shape, together = common_shape(groups), number(pooled.params["beta"], 2)
    return (
        f"Within each {part} the shape is about {number(shape, 2)}, against {together} for all together."
        if shape
        else ""
    )


def common_shape(groups: Mapping[str, LifeData]) -> float | None:
    """The one shape that suits the groups best, if some group has an estimate."""
    from scipy import optimize

    if not (shapes := [own.params["beta"] for data in groups.values() if (own := if_any(fit, data))]):
        return None
    ends = np.log([min(shapes) / 10, max(shapes) * 10])
    return float(np.exp(optimize.minimize_scalar(lambda b: -_log_likelihood(groups, np.exp(b)), bounds=ends).x))
