"""The widest likelihood-ratio interval over several families of factors."""

from __future__ import annotations

import math
from collections.abc import Sequence

from reliab_utils._statistics.fitting.few_failures import Pair
from reliab_utils._statistics.solver.profile import Profile

SAME_DEVIANCE = 1e-4  # deviances this close give the same bound to five digits


def widest_interval(profiles: Sequence[Profile], scores: Pair) -> Pair:
    """`profiles` has each family's profile of one quantity."""
    low = _furthest_bound(profiles, scores[0], side=-1)
    high = _furthest_bound(profiles, scores[1], side=1)
    return low, high


def _furthest_bound(profiles: Sequence[Profile], z: float, side: int) -> float:
    """The least (−1) or greatest (+1) of the profiles' bounds at one score.

    One search shows whether a profile already excludes the furthest bound so far. Its own then needn't be found.
    That halves the time, which large files of batches need (benchmarks/mixed_files.py).
    """
    first, *others = profiles
    if math.isinf(z) or not first.varies:
        return first.interval((z, z))[0]
    bound = first.likelihood_ratio(z)
    for profile in others:
        if bound == side * math.inf:
            break
        peak, _ = profile.peak_at(bound)
        is_excluded = 2 * (profile.maximum.value - peak.value) > z * z - SAME_DEVIANCE
        if not (peak.converged and is_excluded and side * (bound - profile.estimate) > 0):
            bound = side * max(side * bound, side * profile.likelihood_ratio(z))
    return float(first.quantity.span.unlink(bound))
