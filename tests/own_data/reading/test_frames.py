"""Columns and frames from pandas and polars."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest

import reliab_utils as ru

SPANS = [datetime.timedelta(hours=5), datetime.timedelta(hours=30)]
DAYS = [datetime.date(2024, 1, 5), datetime.date(2024, 3, 1)]


@pytest.mark.parametrize(
    "column",
    [
        pl.Series(SPANS),
        pl.Series(DAYS),
        pl.Series(DAYS).cast(pl.Datetime),
        pl.Series([datetime.time(1), datetime.time(2)]),
        pl.Series([True, None]),
        pd.Series(SPANS).astype("category"),
        pd.Series(pd.to_datetime(DAYS, utc=True)).astype("category"),
        list(np.array([5, 30], dtype="timedelta64[h]")),
    ],
)
def test_dates_and_durations_are_not_taken_as_ticks(column):
    with pytest.raises(ru.DataError, match="Give plain numbers"):
        ru.LifeData.from_times(column)


def test_numbers_in_polars_and_categorical_columns_are_taken():
    plain = ru.LifeData.from_times([5, 30], [40])
    assert ru.LifeData.from_times(pl.Series([5, 30]), pd.Series([40]).astype("category")) == plain


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_frame_of_either_kind_is_read_with_its_durations_dates_and_gaps(frame):
    timed = ru.read_records(frame({"age": SPANS, "failed": [True, False]}))
    assert (timed.data, timed.unit) == (ru.LifeData.from_times([5], [30]), "hours")
    dated = frame({"installed": DAYS, "failed": [datetime.date(2024, 1, 15), None]})
    assert ru.read_life_data(dated, as_of="2024-03-31") == ru.LifeData.from_times([10], [30])
    assert ru.read_life_data(frame({"hours": [1.234, 850.0]})["hours"]) == ru.LifeData.from_times([1.234, 850])
