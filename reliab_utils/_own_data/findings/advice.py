"""The forecast and the best age to replace, each with what it rests on in the same sentence."""

import math
from dataclasses import asdict

import numpy as np

from reliab_utils._statistics.fitting.fit import fit
from reliab_utils._statistics.handbook.weibayes import Shape, shape_range, weibayes
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.prediction.forecast import Forecast, expected_failures, forecast_failures
from reliab_utils._statistics.prediction.replacement import Replacement, best_replacement
from reliab_utils._statistics.results import number

from .answer import Answer
from .requirements import in_unit
from .section import Section, if_any

LOOSE = 2  # the factor by which the best age may move over the shape's bounds, and still be plain advice
DOUBTED = "one Weibull is right, which is in doubt"


def opening(provisos: list[str], words: str) -> str:
    return f"If {', and if '.join(provisos)}, {words}" if provisos else words[0].upper() + words[1:]


def forecast(
    answer: Answer, horizon: float | None, beta: Shape | None, unit: str, doubted: bool, rival: Life | None
) -> Section[Forecast]:
    if not horizon:
        return Section(["No horizon was given. Pass --horizon TIME for a forecast."])
    data, provisos = answer.data, [DOUBTED] * doubted
    if not data.survivors:
        return Section(["The file holds no survivors, so there is nothing to forecast."])
    if data.lower[data.is_running].max() + horizon > 1.5 * (oldest := data.last_seen.max()):
        provisos.append(f"the model holds far beyond the data, which end at {number(oldest)}")
    when = f"of the {data.survivors:,} still running to fail in a further {horizon:,.12g} {unit or 'units of time'}"
    if answer.method == "weibayes" and beta is not None:
        lines = [weibayes(data, shape, answer.level) for shape in np.unique(np.geomspace(*shape_range(beta), 17))]
        most = max(expected_failures(line, data, horizon) for line in lines)
        provisos.insert(0, "the life is as short as the Weibayes bound allows")
        said = opening(provisos, f"expect {number(most, 2)} {when}.")
        return Section([said], _json={"horizon": horizon, "expected": most, "interval": None, "text": said})
    if not answer.fit:
        return Section(["A forecast needs an estimate, or an assumed shape (--beta)."])
    found = forecast_failures(answer.fit, horizon, level=answer.level)
    interval = f"{100 * answer.level:g}% prediction interval: {found.interval[0]:,} to {found.interval[1]:,}"
    said = opening(provisos, f"expect {number(found.expected, 2)} {when} ({interval}).")
    said += (
        f" By the model that fits better, expect {number(expected_failures(rival, data, horizon), 2)}." if rival else ""
    )
    return Section([said], found, _json=asdict(found) | {"text": said})


def replacement(
    answer: Answer, planned: float | None, unplanned: float | None, unit: str, doubted: bool
) -> Section[dict[str, Replacement]]:
    if not (planned and unplanned):
        return Section(["No costs were given. Pass --planned-cost and --unplanned-cost."])
    if not answer.fit or not answer.pattern:
        return Section(["The best age to replace needs an estimate of the shape, and these data give none."])
    data, lives = answer.data, {"the estimate": answer.fit}
    for side, end in zip(("the lower bound", "the upper bound"), answer.intervals["beta"], strict=True):
        if 0 < end < math.inf and (held := if_any(fit, data, "weibull", {"beta": end})):
            lives[side] = held
    policies = {name: best_replacement(life, planned=planned, unplanned=unplanned) for name, life in lives.items()}
    best, ages, oldest = policies["the estimate"], [each.age for each in policies.values()], data.last_seen.max()
    provisos, age = [DOUBTED] * (doubted and unplanned > planned), in_unit(number(best.age), unit)
    spread = f"from {number(min(ages))} to {number(max(ages)) if max(ages) < math.inf else 'never'}"
    if unplanned <= planned:
        said = "no planned replacement pays, because a failure costs no more than one."
    elif best.saving < 0.01:
        because = "it would save under 1%" if answer.estimates["beta"] > 1 else "the failure rate doesn't seem to rise"
        might = any(each.saving >= 0.01 for each in policies.values())
        caveat = ", though it would at one end of the bounds on the shape" * might
        said = f"no planned replacement pays, because {because}{caveat}."
    elif best.age > oldest:
        said = (
            f"these data can't set an age to replace, because the cheapest by the fit ({age}) lies beyond any age "
            f"seen ({number(oldest)}), and within the bounds on the shape it runs {spread}."
        )
    else:
        provisos += ["the units do wear out, which is not established"] * (answer.pattern != "wear-out")
        provisos += ["the model holds far below the ages of the failures seen"] * bool(answer.warning("", best.age))
        loose = f", though within the bounds on the shape the best age runs {spread}" * (max(ages) > LOOSE * min(ages))
        overdue = data.count[data.is_running & (data.lower > best.age)].sum()
        said = (
            f"replace units at about {age}{loose}. In the long run that saves {number(100 * best.saving, 2)}% of the "
            f"cost of running them to failure, and {number(100 - 100 * best.life.reliability(best.age), 2)}% would "
            f"still fail first.{f' Survivors already past that age: {overdue:,}.' if overdue else ''}"
        )
    rows = [(name, p.life.params["beta"], p.age if p.pays else "never", 100 * p.saving) for name, p in policies.items()]
    caption = "The cheapest age at the estimated shape and at its bounds, with η fitted again for each."
    said, header = opening(provisos, said), ("shape", "β", "cheapest age", "saving (%)")
    found = {
        "age": best.age if best.saving >= 0.01 and best.age <= oldest else None,
        "saving": best.saving,
        "range": (min(ages), max(ages)),
        "text": said,
    }
    return Section([said], policies, (caption, header, rows), found)
