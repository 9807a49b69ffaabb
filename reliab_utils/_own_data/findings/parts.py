"""The records taken apart: by cause of failure, and by group."""

from collections.abc import Mapping

from reliab_utils._statistics.comparison.groups import GroupComparison, compare_groups
from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.errors import DataError, NoEstimateError
from reliab_utils._statistics.fitting.causes import Causes, fit_causes
from reliab_utils._statistics.fitting.fitted import Fit
from reliab_utils._statistics.handbook.weibayes import weibayes
from reliab_utils._statistics.models.catalogue import SIMPLE
from reliab_utils._statistics.models.families import POSITIVE
from reliab_utils._statistics.results import Table, number

from .answer import FEW_FAILURES, Answer, estimated
from .provisos import common_shape, p_words
from .requirements import in_unit
from .section import Section, if_any

MOST_CALIBRATED, MOST_BOUNDED, MOST_RATIOS = 12, 40, 6
Answers = Mapping[str, Answer]


def bounded(fits: Mapping[str, Fit], level: float, method: str | None, seed: int) -> Answers:
    """Each part's figures. Calibration takes a second for every few parts, so the parts with most failures get it."""
    ranked = sorted(fits, key=lambda name: -fits[name].data.failures)[:MOST_BOUNDED]
    quick = [name for name in ranked if fits[name].data.failures < FEW_FAILURES][MOST_CALIBRATED:]
    method = None if method == "calibrated" else method  # which may not serve every part
    return {name: estimated(fits[name], ["B10"], level, "lr" if name in quick else method, seed) for name in ranked}


def _table(kind: str, parts: Mapping[str, LifeData], answers: Answers, level: float) -> Table:
    names = list(next((each.estimates for each in answers.values()), ()))
    rows: list[tuple[object, ...]] = []
    for part, data in parts.items():
        own = answers.get(part)
        figures = [cell for n in names for cell in ((own.estimates[n], own.intervals.get(n)) if own else (None, None))]
        rough = own and own.method != "calibrated" and data.failures < FEW_FAILURES
        rows.append((part, f"{data.failures:,} of {data.units:,}{'*' if rough else ''}", *figures))
    caption = f"Each {kind} by itself, with {100 * level:g}% bounds."
    caption += " Those marked * are not calibrated, and may be too narrow." * any("*" in str(row[1]) for row in rows)
    return caption, (kind, "failed", *(title for name in names for title in (name, "bounds"))), rows


def by_cause(causes: Mapping[str, LifeData], level: float, method: str | None, seed: int, unit: str) -> Section[Causes]:
    if not causes:
        return Section(["The file names no causes of failure. If a column holds them, pass --cause COLUMN."])
    if not (whole := if_any(fit_causes, causes)):
        return Section(["The causes of failure can't be fitted one by one."])
    answers, oldest = bounded(whole.fits, level, method, seed), max(data.last_seen.max() for data in causes.values())
    commonest = sorted(whole.parts, key=lambda cause: -causes[cause].failures)[:MOST_CALIBRATED]
    without = {cause: whole.without(cause).b_life(10) for cause in commonest if len(commonest) > 1}
    changes = [
        f'{number(age)} without "{c}"' + " (beyond any age seen)" * int(age > oldest) for c, age in without.items()
    ]
    rare = ", and any with too few failures as having a constant rate" * bool(whole.refused)
    said = [
        f"Taking the causes as independent{rare}, the unit's B10 is {in_unit(number(whole.b_life(10)), unit)}."
        + f" With one cause designed out, it would be about {', or '.join(changes)}." * bool(changes),
        "The data cannot test that the causes act independently, or that removing one leaves the others as they are.",
        *(f'"{cause}": {reason}' for cause, reason in whole.refused.items()),
    ]
    found = {
        cause: {
            "failures": data.failures,
            "params": whole.fits[cause].params if cause in whole.fits else {"beta": None, "eta": None},
            "intervals": answers[cause].intervals if cause in answers else {},
            "B10_without": without.get(cause),
        }
        for cause, data in causes.items()
    }
    return Section(said, whole, _table("cause", causes, answers, level), found)


def by_group(
    groups: Mapping[str, LifeData], model: str, level: float, method: str | None, seed: int, unit: str
) -> Section[GroupComparison]:
    if not groups:
        return Section(["No groups were named. Pass --group COLUMN to compare suppliers, sites or designs."])
    try:
        found = compare_groups(groups, model, seed=seed)
    except (DataError, NoEstimateError) as error:
        return Section(
            [f"The groups can't be compared. {error if len(groups) > 1 else 'There is only one.'}"],
            None,
            _table("group", groups, {}, level),
        )
    verdict = "The groups differ" if found.p_value < 0.05 else "The data don't show that the groups differ"
    said, ratios = [f"{verdict} ({p_words(found.p_value)})."], {}
    shortest, *others = sorted(found.fits, key=lambda name: found.fits[name].b_life(10))
    for name in others[-MOST_RATIOS:] if model in SIMPLE and SIMPLE[model].times == POSITIVE else ():
        if ratio := if_any(found.ratio, "B10", name, shortest, level, seed):
            ratios[name] = {"to": shortest, "estimate": ratio[0], "interval": ratio[1:]}
            times, low, high = (number(each, 2) for each in ratio)
            said[0] += (
                f' B10 for "{name}" is {times} times that for "{shortest}" ({100 * level:g}% bounds: {low} to {high}).'
            )
    shape = common_shape(groups) if found.refused and model == "weibull" else None
    for name in list(found.refused)[:MOST_CALIBRATED]:
        said.append(f'"{name}" has too few failures for an estimate of its own.')
        if shape and (bound := if_any(weibayes, groups[name], shape, level)):
            least = in_unit(number(bound.b_life(10)), unit)
            said[-1] += (
                f" If it shares the shape {shape:.2g}, its B10 is at least {least}, with {100 * level:g}% confidence."
            )
    table = _table("group", groups, bounded(found.fits, level, method, seed), level)
    params = {name: each.params for name, each in found.fits.items()}
    return Section(
        said, found, table, {"params": params, "p": found.p_value, "ratios": ratios, "refused": found.refused}
    )
