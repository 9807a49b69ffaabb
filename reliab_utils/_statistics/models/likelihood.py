"""The one likelihood, for every model and every kind of censoring."""

import numpy as np

from reliab_utils._statistics.data.life_data import LifeData
from reliab_utils._statistics.results import Floats, Numbers

from .families import Model
from .standard import log1mexp

BLOCK = 2_000_000  # terms held at once, when many sets of parameters meet many rows


@np.errstate(all="ignore")
def row_terms(model: Model, data: LifeData, *values: Numbers) -> Floats:
    """The log-likelihood of one unit of each row, on the last axis. Parameters may be arrays."""
    params = tuple(np.asarray(p, dtype=float)[..., None] for p in values)
    terms = np.zeros((*np.broadcast_shapes(*(p.shape for p in params))[:-1], len(data)))
    for rows, formula in (
        (data.is_exact, model.log_pdf),
        (data.has_survived, model.log_sf),
        (data.is_left_censored, model.log_cdf),
    ):
        if rows.any():
            terms[..., rows] = formula(data.last_seen[rows], *params)
    if (between := data.is_interval_censored).any():
        terms[..., between] = _log_between(model, data.last_alive[between], data.upper[between], params)
    if data.has_late_entry:
        terms[..., data.is_late] -= model.log_sf(data.entry[data.is_late], *params)
    return terms


def log_likelihood(model: Model, data: LifeData, *values: Numbers) -> Floats:
    """The log-likelihood on the time scale, with no combinatorial constant. Parameters may be arrays."""
    params = np.broadcast_arrays(*values)
    blocks = -(-params[0].size * len(data) // BLOCK)
    pieces = zip(*(np.array_split(p.ravel(), min(blocks, p.size)) for p in params), strict=True)
    with np.errstate(all="ignore"):
        total = np.concatenate([(row_terms(model, data, *piece) * data.count).sum(-1) for piece in pieces])
    return np.where(np.isnan(total), -np.inf, total).reshape(params[0].shape)[()]


def _log_between(model: Model, start: Floats, end: Floats, params: tuple[Floats, ...]) -> Floats:
    alive, failed = model.log_sf(start, *params), model.log_cdf(end, *params)
    # Subtract in the nearer tail, where the logarithms carry their digits.
    upper_tail = alive < failed
    gap = np.where(upper_tail, model.log_sf(end, *params) - alive, model.log_cdf(start, *params) - failed)
    term = np.minimum(alive, failed) + log1mexp(np.where(np.isnan(gap), -np.inf, np.minimum(gap, 0)))
    narrow = (gap > -1e-5) & (end - start < 1e-3 * end)
    if narrow.any():  # too narrow to subtract: the density times the width is then right to ten digits
        term = np.where(narrow, model.log_pdf((start + end) / 2, *params) + np.log(end - start), term)
    return term
