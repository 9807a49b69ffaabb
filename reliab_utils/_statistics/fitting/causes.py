"""A Weibull for each cause of failure, and the unit that is open to them all."""

from collections.abc import Iterable, Mapping

from reliab_utils._statistics.data.life_data import LifeData, check_life_data
from reliab_utils._statistics.errors import DataError, NoEstimateError, check_choice
from reliab_utils._statistics.models.compound import Competing
from reliab_utils._statistics.models.families import WEIBULL
from reliab_utils._statistics.models.life import Life
from reliab_utils._statistics.results import FrozenDict, Table

from .estimate import maximise
from .fitted import Fit


class Series(Competing):
    """Independent Weibull causes, of which the first to strike ends the life. Their hazards add."""

    name = "causes"

    def __init__(self, causes: Iterable[str]) -> None:
        self.ranges = {f"{name}_{cause}": span for cause in causes for name, span in WEIBULL.ranges.items()}


class Causes(Life):
    """The life of a unit that is open to several independent causes of failure. `fit_causes` makes one."""

    fits: Mapping[str, Fit]
    refused: Mapping[str, str]  # the causes with no Weibull of their own, and why
    _parts: Mapping[str, Fit]  # the fits, and a constant rate for each refused cause that has struck

    def __init__(self, parts: Mapping[str, Fit], refused: Mapping[str, str]) -> None:
        params = {f"{name}_{cause}": value for cause, part in parts.items() for name, value in part.params.items()}
        fits = FrozenDict({cause: part for cause, part in parts.items() if cause not in refused})
        self._set(Series(parts), params, fits=fits, refused=FrozenDict(refused), _parts=FrozenDict(parts))

    def without(self, *causes: str) -> "Causes":
        """The unit once these causes are designed out, if the change leaves the others as they are."""
        known = {str(cause): cause for cause in (*self.fits, *self.refused)}
        for cause in causes:
            check_choice("cause", str(cause), known)
        gone = {known[str(cause)] for cause in causes}
        parts = {cause: part for cause, part in self._parts.items() if cause not in gone}
        if not parts:
            raise NoEstimateError("No other cause has been seen, so the data can't say what would end the life then.")
        return Causes(parts, {cause: reason for cause, reason in self.refused.items() if cause not in gone})

    def _table(self) -> Table:
        rows: list[tuple[object, ...]] = [
            (cause, each.data.failures, *each.params.values(), each.b_life(10)) for cause, each in self.fits.items()
        ]
        rows.append(("the whole unit", sum(p.data.failures for p in self._parts.values()), None, None, self.b_life(10)))
        reasons = (f"{cause}: {reason}" for cause, reason in self.refused.items())
        caption = " ".join(["A Weibull for each cause, the causes being taken as independent.", *reasons])
        return caption, ("cause", "failures", "beta", "eta", "B10"), rows


def fit_causes(causes: Mapping[str, LifeData]) -> Causes:
    """Fit each cause to its own data, in which the other causes' failures are survivors, as in `Records.causes`.

    A cause whose shape can't be estimated still counts in the unit's life, at a constant failure rate.
    """
    if not isinstance(causes, Mapping) or not causes:
        raise DataError("Give each cause's data by name, as in fit_causes(read_records(FILE, cause=COLUMN).causes).")
    for data in causes.values():
        check_life_data(data)
    units = {data.units for data in causes.values()}
    if len(units) > 1 or sum(data.failures for data in causes.values()) > max(units):
        raise DataError(
            "Each cause's data must hold every unit, with the other causes' failures as survivors. "
            "Without them each life would look too short. Records.causes has that form."
        )
    parts, refused = {}, {}
    for cause, data in causes.items():
        if not data.failures:
            refused[cause] = "No unit has failed of this cause, so it adds nothing to the unit's failure rate."
        elif data.failures > 1 and (own := _weibull(data)):
            parts[cause] = own
        else:
            parts[cause] = maximise(WEIBULL, data, {"beta": 1.0})
            why = "One failure is too few" if data.failures == 1 else "The ages of these failures are not enough"
            refused[cause] = f"{why} to estimate a shape, so the unit's life counts this cause at a constant rate."
    if not parts:
        raise NoEstimateError("No unit has failed of any cause. Assume a shape and use weibayes.")
    return Causes(parts, refused)


def _weibull(data: LifeData) -> Fit | None:
    try:
        return maximise(WEIBULL, data, {})
    except NoEstimateError:
        return None
