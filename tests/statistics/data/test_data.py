import pickle

import numpy as np
import pandas as pd
import pytest
from numpy import inf, nan

import reliab_utils as ru
from reliab_utils._statistics.data.merging import merged


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ((-1, 5, 1, 0), "negative"),
        ((0, -5, 1, 0), "negative"),
        ((nan, 5, 1, 0), "missing"),
        ((5, None, 1, 0), "missing"),
        ((9, 5, 1, 0), "reversed"),
        ((inf, inf, 1, 0), "infinite"),
        ((0, 0, 1, 0), "time zero"),
        (("soon", 5, 1, 0), "not a number"),
        *[((5, 5, count, 0), "count") for count in (0, -2, 1.5, nan, inf)],
        *[((5, 5, 1, entry), "ent") for entry in (-1, nan, 5, 7)],
        ((5, inf, 1, 7), "entered at 7"),
        ((5, 9, 1, 7), "entered at 7"),
    ],
)
def test_a_bad_row_is_named(row, words):
    with pytest.raises(ru.DataError, match=rf"row 2 .*{words}"):
        ru.LifeData(*zip((1, 2, 1, 0), row, (3, 4, 1, 0), strict=True))


@pytest.mark.parametrize(
    "columns",
    [
        ([], []),
        ([1, 2], [1]),
        ([[1, 2]], [[1, 2]]),
        (pd.to_timedelta([1, 2], "h"), pd.to_timedelta([1, 2], "h")),
        (np.ma.array([1, 2], mask=[0, 1]), [1, 2]),
    ],
)
def test_malformed_columns_are_refused(columns):
    with pytest.raises(ru.DataError):
        ru.LifeData(*columns)


def test_counts_stay_counts():
    data = ru.LifeData([5, 0, 9], [5, 7, inf], [2, 3, 10**12])
    assert (len(data), data.units, data.failures, data.survivors) == (3, 10**12 + 5, 5, 10**12)


def test_failures_at_time_zero_follow_the_stated_choice():
    assert ru.LifeData.from_times([0, 4], [0], zero_time="omit") == ru.LifeData([4, 0], [4, inf])
    assert ru.LifeData.from_times([0, 4], zero_time=0.5) == ru.LifeData([0, 4], [0.5, 4])
    with pytest.raises(ru.DataError, match="zero_time"):
        ru.LifeData.from_times([0, 4], zero_time=0)


def test_data_and_results_cannot_be_changed():
    times = np.array([3.0, 5.0, 9.0])
    fit = ru.fit(ru.LifeData(times, times))
    times[0] = 100
    assert fit.data.lower[0] == 3
    with pytest.raises(ValueError, match="read-only"):
        fit.data.lower[0] = 1
    with pytest.raises(TypeError):
        fit.params["beta"] = 1
    with pytest.raises(AttributeError):
        fit.loglik = 0


def test_a_fit_survives_pickling():
    fit = ru.fit(ru.LifeData.from_times([3, 5, 9], [11]), "lognormal")
    interval = fit.interval("B10")
    assert pickle.loads(pickle.dumps(fit)).interval("B10") == interval


def test_the_callers_arrays_stay_the_callers():
    columns = [np.array([value]) for value in (5.0, 7.0, 2.0, 1.0)]
    data, plain = ru.LifeData(*columns), ru.LifeData.from_times(columns[0], columns[1])
    for column in columns:
        column += 1
    assert data == ru.LifeData(5, 7, 2, 1) and plain == ru.LifeData([5, 7], [5, np.inf])


def test_how_the_test_stopped_survives_every_change_of_form():
    data = ru.LifeData([10, 20, 40, 40], [10, 30, inf, inf], stopped="at-failure")
    forms = [data.select(data.is_running), merged(data), merged(data, 0.1), pickle.loads(pickle.dumps(data))]
    forms += [data + data, ru.fit_causes({"wear": data}).fits["wear"].data]
    forms += [ru.place_failures(data, where) for where in ("left", "middle", "even", "random")]
    assert {form.stopped for form in forms} == {"at-failure"}


@pytest.mark.parametrize("other", [None, "on-time"])
def test_pooled_tests_that_stopped_differently_say_nothing_of_it(other):
    first, second = ru.LifeData([1], [1], stopped="at-failure"), ru.LifeData([1], [1], stopped=other)
    assert (first + second).stopped is None
    assert first != second


SOME = ru.LifeData.from_times([10, 20, 35], [40])
KNOWN = ru.Life("weibull", beta=2, eta=100)


@pytest.mark.parametrize(
    "call",
    [
        lambda: SOME + [50, 60],  # noqa: RUF005
        lambda: [50, 60] + SOME,  # noqa: RUF005
        lambda: SOME.select([True]),
        lambda: SOME.select("failed"),
        lambda: ru.LifeData([1], [1], stopped="early"),
        lambda: ru.LifeData([10**400], [inf]),
        lambda: KNOWN.log_likelihood([10, 20]),
        lambda: KNOWN.reliability("ten"),
        lambda: KNOWN.hazard(SOME),
        lambda: KNOWN.b_life("B10"),
        lambda: KNOWN.sample(2.5),
        lambda: KNOWN.sample(3, seed=-1),
        lambda: ru.fit(SOME, fixed=2),
        lambda: ru.fit(SOME, fixed=["beta"]),
    ],
)
def test_an_argument_of_the_wrong_type_gets_our_own_error(call):
    with pytest.raises(ru.DataError):
        call()
