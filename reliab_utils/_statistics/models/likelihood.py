"""The one likelihood, for every model and every kind of censoring."""

from __future__ import annotations

import math

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.results import Floats, Numbers

from .families import Model
from .standard import log1mexp

BLOCK = 2_000_000  # terms held at once, when many sets of parameters meet many rows
# An interval is too narrow for a subtraction if it holds under this share of its tail, and is this short for its age.
# The density times the width is then right to ten digits.
NARROW_CHANCE = 1e-5
NARROW_WIDTH = 1e-3


@np.errstate(all="ignore")
def row_terms(model: Model, data: LifeData, *values: Numbers) -> Floats:
    """The log-likelihood of one unit of each row, on the last axis. Parameters may be arrays."""
    params = tuple(np.asarray(value, dtype=float)[..., None] for value in values)
    shape = np.broadcast_shapes(*(param.shape for param in params))
    terms = np.zeros((*shape[:-1], len(data)))
    at_one_age = (
        (data.is_exact, model.log_pdf),
        (data.has_survived, model.log_sf),
        (data.is_left_censored, model.log_cdf),
    )
    for rows, formula in at_one_age:
        if rows.any():
            terms[..., rows] = formula(data.last_seen[rows], *params)
    between = data.is_interval_censored
    if between.any():
        terms[..., between] = _log_between(model, data.last_alive[between], data.upper[between], params)
    if data.has_late_entry:  # such a unit is seen only because it lasted until its entry
        terms[..., data.is_late] -= model.log_sf(data.entry[data.is_late], *params)
    return terms


@np.errstate(all="ignore")
def log_likelihood(model: Model, data: LifeData, *values: Numbers) -> Floats:
    """The log-likelihood on the time scale, with no combinatorial constant. Parameters may be arrays."""
    params = np.broadcast_arrays(*values)
    points = params[0].size
    blocks = min(math.ceil(points * len(data) / BLOCK), points)
    pieces = [np.array_split(param.ravel(), blocks) for param in params]
    totals = []
    for block in zip(*pieces, strict=True):
        totals.append((row_terms(model, data, *block) * data.count).sum(axis=-1))
    total = np.concatenate(totals).reshape(params[0].shape)
    return np.where(np.isnan(total), -np.inf, total)[()]


def _log_between(model: Model, start: Floats, end: Floats, params: tuple[Floats, ...]) -> Floats:
    """The log chance of failing between two ages: the smaller tail that holds the interval, less the part beyond."""
    after_start = model.log_sf(start, *params)
    before_end = model.log_cdf(end, *params)
    after_end = model.log_sf(end, *params)
    before_start = model.log_cdf(start, *params)
    log_tail = np.minimum(after_start, before_end)
    log_share_beyond = np.where(after_start < before_end, after_end, before_start) - log_tail
    term = log_tail + log1mexp(np.where(np.isnan(log_share_beyond), -np.inf, np.minimum(log_share_beyond, 0)))

    narrow = (log_share_beyond > -NARROW_CHANCE) & (end - start < NARROW_WIDTH * end)
    if narrow.any():
        by_density = model.log_pdf((start + end) / 2, *params) + np.log(end - start)
        term = np.where(narrow, by_density, term)
    return term
