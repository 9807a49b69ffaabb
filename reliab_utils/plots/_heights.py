"""Heights on Weibull paper, where 0 is 63.2% failed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from reliab_utils._statistics.models.standard import log_hazard_at


def paper_height(percent: Any) -> Any:
    """The height on the paper of a percentage failed: ln(-ln R)."""
    failed = np.clip(percent / 100, 1e-300, 1 - 1e-15)  # 0% and 100% are infinitely far away
    return log_hazard_at(failed)


def paper_percent(height: Any) -> Any:
    """The percentage failed at a height on the paper."""
    cumulative_hazard = np.exp(np.minimum(height, 50))  # this is 100% already, and more could overflow
    return -100 * np.expm1(-cumulative_hazard)


@dataclass(frozen=True)
class View:
    """The part of the paper that one series needs: ages across, and heights up."""

    left: float
    right: float
    bottom: float
    top: float
