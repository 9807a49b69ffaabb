"""What differs between the mixture, competing and limited models: their likelihoods, starts and simpler forms.

All three are cases of one full point: (logit weight, log beta_a, log eta_a, log beta_b, log eta_b).
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy import special

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.models.compound import Competing, Limited, Mixture
from reliab_utils._statistics.models.families import Model
from reliab_utils._statistics.results import Floats

from .mode_likelihood import ModeRows
from .mode_surface import Contribution, ModeSurface, of_competing_modes, of_populations
from .starts import Starts, log_eta_expecting

# A start gives one mode the failures between two of their quantiles, and the other mode the rest.
EARLY_WINDOWS = [(0.0, end) for end in (0.02, 0.08, 0.25, 0.5, 0.75, 0.92)]
LATE_WINDOWS = [(start, 1.0) for start in (0.3, 0.6, 0.8, 0.93)]
INNER_WINDOWS = [(0.05, 0.25), (0.2, 0.45), (0.4, 0.65), (0.6, 0.85), (0.2, 0.9)]
# The limited model starts from the share that has failed, raised to each of these powers.
FRACTION_POWERS = np.array([1, 0.7, 0.4, 0.1])
FLATTER = 3  # how far a flat mode's log beta lies below that of one Weibull
FLAT_FAILURES = np.array([0.1, 0.3, 0.6, 1, 1.5, 2])  # that a flat mode expects


class Variant(ModeSurface):
    """What a search asks of a model. These defaults suit the two that have two modes."""

    nested: Model | None = None  # a simpler model that it holds, other than one Weibull
    if_collapsed = "a mode collapses onto one failure, tied ones or a chance cluster"
    if_level = "the data don't pin down two separate modes"
    remedy = (
        "Give rounded times as intervals, fix a shape from experience, fit a simpler model, "
        "or use count_modes and sample_mixture, which need no maximum."
    )

    def starts(self, starts: Starts) -> Iterator[Floats]:
        raise NotImplementedError

    def namings(self, full: Floats) -> list[Floats]:
        """A full point as a point of this model, and again with the modes' names swapped."""
        swapped = np.array([-full[0], *full[3:], *full[1:3]])
        return [full[self.slots], swapped[self.slots]]

    def with_flat_mode(self, log_beta: float, log_eta: float) -> Iterator[Floats]:
        """This Weibull, beside a mode so flat that the few failures which it expects come at next to no age.

        Even with no very early failure, the data allow a mode that expects about one. So the lower bound on an early
        life may lie near these points, though no peak does.
        """
        for log_share in np.log(FLAT_FAILURES / self.data.units):
            yield np.array([*self._slight_mode(log_share, log_beta - FLATTER, log_eta), log_beta, log_eta])

    def _slight_mode(self, log_share: float, log_beta: float, log_age: float) -> tuple[float, float, float]:
        """The first mode's coordinates, if about this share of the units fail of it by this age."""
        return log_share, log_beta, log_age


class MixtureVariant(Variant):
    slots = slice(0, 5)
    nested = Limited()

    def contribution(self, rows: ModeRows, full: Floats) -> Contribution:
        return of_populations(rows, full, second_can_fail=True)

    def starts(self, starts: Starts) -> Iterator[Floats]:
        for window in EARLY_WINDOWS + LATE_WINDOWS + INNER_WINDOWS:
            yield starts.split(*window)


class CompetingVariant(Variant):
    slots = slice(1, 5)

    def contribution(self, rows: ModeRows, full: Floats) -> Contribution:
        return of_competing_modes(rows, full)

    def starts(self, starts: Starts) -> Iterator[Floats]:
        """The sum of two hazards has no hump, so a mode can't own the middle failures. An early one is the flatter."""
        for low, high in EARLY_WINDOWS + LATE_WINDOWS:
            full = starts.split(low, high)
            if low == 0:
                full[1] = min(full[1], starts.single_log_beta - 0.5)
            full[2] = log_eta_expecting(self.data, np.exp(full[1]), (high - low) * self.data.failures)
            yield full

    def _slight_mode(self, log_share: float, log_beta: float, log_age: float) -> tuple[float, float, float]:
        """It has no weight, so its scale must keep its failures few."""
        return 0.0, log_beta, log_age - log_share / np.exp(log_beta)


class LimitedVariant(Variant):
    slots = slice(0, 3)
    if_collapsed = "the failures are too few or too alike to show a shape"
    if_level = "the failures show no sign of levelling off, so nothing sets the fraction below 1"
    remedy = "Fit the weibull model, or fix beta or the fraction from experience."

    def contribution(self, rows: ModeRows, full: Floats) -> Contribution:
        return of_populations(rows, full, second_can_fail=False)

    def starts(self, starts: Starts) -> Iterator[Floats]:
        failures, log_beta, log_eta = starts.window(0, 1)
        share_failed = failures / (self.data.units + 1)
        for fraction in share_failed**FRACTION_POWERS:
            # The more units can fail, the longer their lives must be for so few to have done so.
            stretch = np.log(fraction / share_failed) / np.exp(log_beta)
            yield np.array([special.logit(fraction), log_beta, log_eta + stretch, 0, 0])

    def namings(self, full: Floats) -> list[Floats]:
        return [full[self.slots]]

    def with_flat_mode(self, log_beta: float, log_eta: float) -> Iterator[Floats]:
        return iter(())


VARIANTS = {Mixture: MixtureVariant, Competing: CompetingVariant, Limited: LimitedVariant}


def variant_for(model: Model, data: LifeData) -> Variant:
    return VARIANTS[type(model)](model, data)
