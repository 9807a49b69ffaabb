"""Calibrated bounds on many B-lives at once, for the band on a plot."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from reliab_utils._statistics.results import Floats

from .fitted import Fit

BAND_ANCHORS = (0.01, 1, 10, 50)  # the B-lives at which a band is calibrated, where it reaches them
MOST_STRETCH = 100.0  # in place of infinity, where only the calibrated bound is at the edge of the range


def calibrated_band(
    fit: Fit, percents: Floats, level: float, seed: int = 0, exact_at: Collection[float] = ()
) -> tuple[Floats, Floats, Floats]:
    """Calibrated bounds on many B-lives: the percentages in order, with the anchors added, and the lows and highs.

    Each calibrated bound takes a simulation, so only a few anchors get one. Between them, the likelihood-ratio bound's
    distance from the estimate is stretched as it is at the anchors on either side.
    """
    in_range = [percent for percent in BAND_ANCHORS if percents.min() <= percent <= percents.max()]
    anchors = np.unique([*(in_range or [np.median(percents)]), *exact_at])
    percents = np.union1d(percents, anchors)

    def distances(at: Floats, method: str) -> Floats:
        """From each estimate to its two bounds, in log time."""
        bounds = np.array([fit.interval(f"B{percent:.12g}", level, method, seed=seed) for percent in at])
        return np.log(bounds.T / fit.b_life(at))

    with np.errstate(all="ignore"):
        plain = distances(percents, "lr")
        at_anchor = np.isin(percents, anchors)
        calibrated = distances(anchors, "calibrated")
        stretches = np.nan_to_num(calibrated / plain[:, at_anchor], nan=1.0, posinf=MOST_STRETCH)
        stretched = plain * [np.interp(np.log(percents), np.log(anchors), side) for side in stretches]
        stretched[:, at_anchor] = calibrated
        lows, highs = fit.b_life(percents) * np.exp(stretched)
    return percents, lows, highs
