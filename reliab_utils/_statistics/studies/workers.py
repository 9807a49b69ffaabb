"""Where a simulation runs: in this process, in several, or on a Dask cluster."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import joblib

from reliab_utils._statistics.errors import DataError


@contextlib.contextmanager
def workers(jobs: int, scheduler: str | None) -> Iterator[joblib.Parallel]:
    """A joblib runner that yields its results in order, each as soon as it is ready."""
    if scheduler is None:
        yield joblib.Parallel(jobs, return_as="generator")
        return
    try:
        from distributed import Client
    except ImportError:
        raise DataError("A Dask cluster needs the extra 'cluster'. In the project: pip install '.[cluster]'.") from None
    if not isinstance(scheduler, str) or not scheduler:
        raise DataError(f"scheduler must be an address, such as 'tcp://127.0.0.1:8786', not {scheduler!r}.")
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise DataError(f"No Dask scheduler answers at {scheduler}. Check the address, and that it runs.") from error
    with client, joblib.parallel_config("dask", client=client):
        yield joblib.Parallel(-1, return_as="generator")
