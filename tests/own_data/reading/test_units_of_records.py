"""What the records tell of each unit besides its life: its batch, name and usage, and whether it is in service."""

import io
import math

import pandas as pd
import pytest
from lives_meant import check_extract
from projects import ROOT

import reliab_utils as ru

INF = math.inf
AS_OF = {"as_of": "2024-12-31"}


@pytest.fixture
def read(tmp_path):
    def from_frame(content, **options):
        records = ru.read_records(pd.read_csv(io.StringIO(content.replace("¶", "\n"))), **options)
        check_extract(records, tmp_path)
        return records

    return from_frame


DATED = "in service,failed,removed¶2022-01-01,2023-06-01,¶2022-01-01,,2024-03-01¶2024-06-01,,"


@pytest.mark.parametrize(
    ("content", "options", "in_service", "known"),
    [
        ("hours,state¶5,F¶9,S¶7,S", {}, [9, 7], False),
        ("hours,state¶5,failed¶9,running¶7,in service", {}, [9, 7], True),
        ("hours,state¶5,failed¶9,Retired¶8,scrapped¶7,in service", {}, [7], True),
        ("hours,state¶5,F¶9,R¶8,X¶7,S", {"gone": ["R", "X"]}, [7], True),
        ("hours,state¶5,1¶9,2¶7,0", {"failed": 1, "gone": 2}, [7], True),
        ("hours,state¶5,F¶9,removed¶7,S", {"running": "removed"}, [7], True),
        ("hours,cause¶5,seal¶9,upgrade¶7,none", {"gone": "upgrade"}, [7], True),
        ("hours,state,remarks¶5,F,¶9,S,sold in May¶7,S,not removed", {}, [7], True),
        ("hours,failed,retired¶5,1,0¶9,0,1¶7,0,0", {}, [7], True),
        ("hours,state,Removal date¶5,F,2024-01-01¶9,S,2024-02-01¶7,S,", {}, [7], True),
        (DATED, AS_OF, [213], True),
        (DATED, {"as_of": "2023-01-01"}, [365, 365], True),
        ("installed,failed¶2024-01-01,2024-03-01¶2024-12-01,", AS_OF, [30], False),
        ("installed,last seen,state¶2024-01-01,2024-03-01,F¶2024-01-01,2024-01-31,S", {}, [30], False),
    ],
)
def test_who_is_in_service(content, options, in_service, known, read):
    records = read(content, **options)
    assert records.data.lower[records.data.in_service].tolist() == in_service
    assert records.knows_service == known


def test_scrapped_may_mean_failed_where_nothing_else_does(read):
    with pytest.raises(ru.DataError, match=r"scrapped.*not a known state"):
        read("hours,state¶5,scrapped¶9,running")


def test_labels_names_and_usage_go_with_the_rows_of_the_data(read):
    content = "serial,hours,failure mode,site,lot,rate¶A,0,seal,N,1,¶B,5,shaft,N,1,¶,9,none,S,2,2.5¶D,7,none,n,2,4"
    records = read(content, group="site", batch="lot", usage="rate", zero_time="omit", stopped="on-time")
    assert records.unit_names.tolist() == ["B", "row 3", "D"]
    assert records.usage.tolist() == [0, 2.5, 4]
    assert records.group_labels.tolist() == ["N", "S", "N"]
    assert records.batch_labels.tolist() == ["1", "2", "2"]
    parts = [records.data, *records.groups.values(), *records.causes.values(), *records.batches.values()]
    assert [part.stopped for part in parts] == ["on-time"] * 6


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("hours,state,rate¶5,F,1¶9,S,", {"usage": "rate"}, "row 2.*needs its usage"),
        ("hours,state,rate¶5,F,1¶9,S,-2", {"usage": "rate"}, "from 0 up"),
        ("hours,state,lot¶5,F,a¶9,S,", {"batch": "lot"}, "row 2.*needs a batch"),
        ("hours,cracks¶5,3¶9,12", {"batch_size": 10}, "row 2.*more than the 10"),
        ("hours,cracks¶5,3", {"batch_size": 2.5}, "whole number"),
        ("hours,state¶5,F¶9,S", {"batch_size": 10}, "a number failed"),
        ("hours,state¶5,F¶9,S", {"stopped": "early"}, "at-failure"),
        ("hours,state¶5,F¶9,S¶7,S", {"gone": "lent"}, "no cell"),
    ],
)
def test_bad_usage_batches_and_endings_are_refused(content, options, words, read):
    with pytest.raises(ru.DataError, match=words):
        read(content, **options)


def test_rheinfurth_s_tables_are_batches_of_78():
    old = ru.read_records(ROOT / "data" / "rheinfurth_1985" / "table1.csv", batch_size=78)
    assert [batch.units for batch in old.batches.values()] == [78] * 18
    assert old.batches["row 2"] == ru.LifeData([0, 10155], [10155, INF], [2, 76])
    new = ru.read_records(ROOT / "data" / "rheinfurth_1985" / "table2a.csv", batch_size=78)
    assert new.batches["row 2"] == ru.LifeData([4000, 5996], [5996, INF], [3, 75])


def test_spare_labels_are_the_unused_columns_that_repeat_and_restate_nothing(read):
    rows = "".join(f"¶P{n},{10 + n},{'FS'[n % 2]},{'xyz'[n % 3]},L{n % 5},{40 + 20 * (n % 3)},one" for n in range(30))
    content = "serial,hours,state,grade,Lot,Temp,site" + rows
    assert list(read(content).spare_labels) == ["grade", "Lot", "Temp"]
    assert read(content, time="hours").spare_labels["Temp"][:4].tolist() == ["40", "60", "80", "40"]
    assert not read(content, ignore="lot", group="temp").spare_labels


@pytest.mark.parametrize(
    ("name", "of_failures", "of_survivors", "kept"),
    [
        *(("remarks", "leak", word, False) for word in ("", "-", "OK", "still running", "no defect", "nil")),
        ("warranty claim", "Y", "N", False),
        ("censored", 0, 1, False),
        *(("supplier", "B", word, True) for word in ("A", "C", "S", "N", "No. 3")),
        ("lot", 1, 0, True),
    ],
)
def test_a_column_that_records_what_happened_is_no_spare_label(name, of_failures, of_survivors, kept, read):
    rows = "".join(f"¶{10 + n},F,{of_failures}¶{50 + n},S,{of_survivors}" for n in range(5))
    assert (name in read(f"hours,state,{name}{rows}", time="hours").spare_labels) == kept


def test_life_data_keep_who_is_in_service(read):
    data = read("hours,state¶5,failed¶9,running¶7,scrapped").data
    assert (data + data.select([2, 1])).in_service.tolist() == [False, True, False, False, True]
    assert ru.LifeData.from_times([5], [9, 7]).in_service.tolist() == [False, True, True]
