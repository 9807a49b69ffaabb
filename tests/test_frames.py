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
