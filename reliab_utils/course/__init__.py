"""What the lessons use: the papers' data, checks of the exercises, and figures with sliders."""

from __future__ import annotations

from ._checks import check
from ._datasets import actuators, blades, controllers, disks, fans_file
from ._experiment import experiment
from ._sliders import explore

__all__ = ["actuators", "blades", "check", "controllers", "disks", "experiment", "explore", "fans_file"]
