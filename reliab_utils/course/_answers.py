"""Every exercise, with the function that computes its key.

Students keep copies of the lessons, so a number, once given to an exercise, always means that exercise.
"""

from __future__ import annotations

import functools
from collections.abc import Callable

from . import _keys_on_bounds as bounds
from . import _keys_on_data as data
from . import _keys_on_decisions as decisions
from ._marking import AnswerKey

_EXERCISES = {
    "1.1": data.mean_life_of_pumps,
    "1.2": data.b10_of_controllers,
    "1.3": data.seals_failed,
    "1.4": data.safer_valve,
    "2.1": data.kind_of_entry,
    "2.2": data.interval_term,
    "2.3": data.truncated_term,
    "2.4": data.shape_of_bearings,
    "3.1": data.benards_rank,
    "3.2": data.adjusted_rank,
    "3.3": data.slope_of_y_on_x,
    "3.4": data.kaplan_meier_step,
    "4.1": data.cost_of_late_dating,
    "4.2": data.b1_of_inspected_seals,
    "4.3": data.turnbull_by_counting,
    "4.4": data.one_inspection,
    "4.5": data.reliability_from_periods,
    "5.1": bounds.lower_bound_on_b1,
    "5.2": bounds.confidence_of_one_end,
    "5.3": bounds.monte_carlo_error,
    "5.4": bounds.calibrated_bound_on_shape,
    "6.1": bounds.weibayes_by_hand,
    "6.2": bounds.length_of_test,
    "6.3": bounds.units_to_test,
    "6.4": bounds.cautious_shape,
    "7.1": decisions.mixture_reliability,
    "7.2": decisions.competing_reliability,
    "7.3": decisions.b10_after_a_free_period,
    "7.4": decisions.clean_disk,
    "7.5": decisions.informative_removals,
    "8.1": decisions.mean_life_of_winding,
    "8.2": decisions.b10_of_seal,
    "8.3": decisions.gain_without_seal,
    "8.4": decisions.far_tail,
    "8.5": decisions.what_a_test_of_fit_confirms,
    "9.1": decisions.verdict_from_bounds,
    "9.2": decisions.risk_of_old_fan,
    "9.3": decisions.failures_in_fleet,
}

# A key is computed when it is first asked for, since some need a simulation.
KEYS: dict[str, Callable[[], AnswerKey]] = {number: functools.cache(key) for number, key in _EXERCISES.items()}
