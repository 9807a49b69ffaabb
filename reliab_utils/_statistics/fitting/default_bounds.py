"""Which bounds a fit gets when no method is asked for. Tables, verdicts and plots all ask here, so that they agree."""

from __future__ import annotations

from scipy import special

from reliab_utils._statistics.calibration.critical_values import is_within_reach
from reliab_utils._statistics.calibration.ending import stopped_at_failure

from .fitted import Fit

# Beyond this many failures calibration is slow, and a plain 90% bound is wrong in under 12% of samples.
MOST_BY_DEFAULT = 150


def default_method(fit: Fit, level: float = 0.9) -> str:
    """The method for two-sided bounds at this level, and for one-sided ones beside them."""
    if fit.calibration_refusal() or not is_within_reach(special.ndtri((1 + level) / 2)):
        return "lr"
    if fit.model == "frailty":  # its bounds rest on the number of batches, however many units have failed
        return "calibrated"
    return "calibrated" if fit.data.failures <= MOST_BY_DEFAULT else "lr"


def is_ending_in_doubt(fit: Fit) -> bool:
    """Whether the rows can't show how the test ended, so that calibrated bounds take the more cautious reading."""
    return fit.data.stopped is None and stopped_at_failure(fit, fit.data) > 0
