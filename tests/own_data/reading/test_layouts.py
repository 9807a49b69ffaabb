"""Random lives, written in every layout and read back."""

import datetime
import math
import re

import numpy as np
import pytest
from lives_meant import tally

import reliab_utils as ru

INF = math.inf
DAY = datetime.date(2015, 1, 1)


def lives(*rows):
    return tally(rows)


def written(table, separator=","):
    return "¶".join(separator.join(map(str, row)) for row in table)


def draw(rng, kinds, counted=False, late=False):
    """Rows of kind, lower, upper, count and entry, with each of these kinds at least once."""
    rows = []
    for kind in [*kinds, *rng.choice(list(kinds), rng.integers(3, 25))]:
        age, gap = int(rng.integers(50, 1800)), int(rng.integers(1, 40))
        ends = {"E": (age, age), "R": (age, INF), "L": (0, age), "I": (age, age + gap)}[kind]
        rows.append((kind, *ends, int(rng.integers(1, 30)) if counted else 1, int(rng.integers(50)) * late))
    return rows


def age(row):
    return row[2] if row[0] == "L" else row[1]


def open_end(row):
    return "" if row[0] == "R" else row[2]


def day(days):
    return "" if days == "" else DAY + datetime.timedelta(days)


WORDS = {"E": "Failed", "R": "Right", "L": "Left", "I": "Interval"}
CODES = {"R": 0, "E": 1, "L": 2, "I": 3}
# For each layout: its kinds of life, then how each column is written from a row.
LAYOUTS = {
    "ages alone": ("E", {"hours": age}),
    "plus": ("ER", {"hours": lambda r: f"{age(r)}{'+' * (r[0] == 'R')}"}),
    "state": ("ER", {"hours": age, "state": lambda r: "FS"[r[0] == "R"], "qty": lambda r: r[3]}),
    "causes": ("ER", {"hours": age, "failure mode": lambda r: ("seal", "shaft")[r[1] % 2] if r[0] == "E" else "none"}),
    "words, one age": ("ERL", {"hours": age, "censoring": lambda r: WORDS[r[0]], "count": lambda r: r[3]}),
    "words run together": (
        "ERL",
        {"hours": age, "status": lambda r: {"E": "Failure", "R": "RightCensored", "L": "left.censored"}[r[0]]},
    ),
    "two ends": ("ERLI", {"lower": lambda r: r[1] or "", "upper": open_end, "count": lambda r: r[3]}),
    "words, two ages": (
        "ERLI",
        {"lower": age, "upper": lambda r: open_end(r) or age(r), "censoring": lambda r: WORDS[r[0]]},
    ),
    "R's codes": (
        "ERLI",
        {"lower": age, "upper": lambda r: r[2] if r[0] == "I" else "", "event": lambda r: CODES[r[0]]},
    ),
    "letters, one age": ("ERL", {"hours": age, "censor": lambda r: r[0]}),
    "truncation": (
        "ER",
        {
            "hours": age,
            "failed": lambda r: int(r[0] == "E"),
            "truncation hours": lambda r: r[4] or "",
            "truncation indicator": lambda r: "Left" if r[4] else "None",
        },
    ),
    "lists": ("ER", {"failures": open_end, "survivors": lambda r: r[1] if r[0] == "R" else ""}),
    "dates": (
        "ER",
        {
            "installed": lambda r: day(r[1] % 7),
            "last seen": lambda r: day(r[1] % 7 + r[1]),
            "state": lambda r: "FS"[r[0] == "R"],
        },
    ),
    "dated inspections": (
        "RI",
        {"installed": lambda r: DAY, "last good": lambda r: day(r[1]), "first failed": lambda r: day(open_end(r))},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_lives_are_read_back(layout, read):
    kinds, columns = LAYOUTS[layout]
    for seed in range(12):
        rng = np.random.default_rng(seed)
        rows = draw(rng, kinds, counted=bool(columns.keys() & {"qty", "count"}), late=layout == "truncation")
        names = list(rng.permutation(list(columns)))
        table = [["serial", *names, "site"]]
        table += [[f"P{i}", *(columns[name](row) for name in names), "AB"[i % 2]] for i, row in enumerate(rows)]
        assert tally(read(written(table, ",;\t"[seed % 3])).data) == lives(*(row[1:] for row in rows))


def test_random_inspections_are_read_back(read):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        rows = [(100 * step, int(rng.integers(20, 90)), int(rng.integers(1, 20))) for step in range(1, seed + 3)]
        meant = [life for at, seen, bad in rows for life in ((0, at, bad), (at, INF, seen - bad))]
        assert tally(read(written([("hours", "inspected", "failed"), *rows])).data) == lives(*meant)


@pytest.mark.parametrize("form", ["next month", "same month", "zeros", "unlabelled", "by age"])
def test_random_warranty_charts_are_read_back(form, read):
    for size in range(3, 10):
        rng = np.random.default_rng(size)
        months = [f"2024-{month:02}" for month in range(1, size + 2)]
        periods = range(1, size + 1) if form == "by age" else months[form != "same month" :][:size]
        table, meant = [["batch", "shipped", *periods]], []
        for batch in range(size):
            shipped, back = int(rng.integers(100, 900)), rng.integers(form == "zeros", 6, size - batch).tolist()
            gap = [0 if form == "zeros" else ""] * batch
            cells = back + gap if form == "by age" else gap + back
            table.append([f"lot {batch}" if form == "unlabelled" else months[batch], shipped, *cells])
            meant += [(at, at + 1, count) for at, count in enumerate(back) if count]
            meant.append((len(back), INF, shipped - sum(back)))
        assert tally(read(written(table)).data) == lives(*meant)


def test_a_blank_for_no_returns_does_not_shift_a_batch(read):
    data = read("Month,Shipped,Returns Feb,Returns Mar¶Jan,50,,4¶Feb,60,,").data
    assert tally(data) == lives((1, 2, 4), (2, INF, 46), (1, INF, 60))


def test_as_of_takes_the_lives_as_they_stood(read):
    content = "installed,failed,qty¶2024-01-01,2024-01-31,1¶2024-01-01,2024-02-01,2¶2024-01-21,,3¶2024-02-01,,4"
    records = read(content, as_of="2024-01-31")
    assert tally(records.data) == lives((30, 30, 1), (30, INF, 2), (10, INF, 3))
    assert re.search("survivors: 2 units.*left out: 4 units", records.notes[0])
    inspected = "installed,last good,first failed¶2024-01-01,2024-01-11,2024-02-09¶2024-01-01,2024-03-01,"
    assert tally(read(inspected, as_of="2024-01-31").data) == lives((10, INF), (30, INF))


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("hours,state,failure mode¶5,F,seal¶9,F,Shaft¶12,S,¶7,F,Seal", {}),
        ("hours,state,failure mode¶5,F,seal¶9,F,Shaft¶12,S,none¶7,F,Seal", {"group": "failure mode"}),
        ("hours,Mode¶5,seal¶9,Shaft¶12,Censored¶7,seal", {}),
        ("hours,Mode¶5,seal¶9,Shaft¶12,Censored¶7,seal", {"group": "mode"}),
        ("hours,state,what¶5,F,seal¶9,F,Shaft¶12,S,-¶7,F,seal", {"group": "what"}),
        ("hours,what¶5,seal¶9,Shaft¶12,0¶7,seal", {"cause": "what", "running": 0}),
    ],
)
def test_for_each_cause_the_other_causes_failures_are_survivors(content, options, read):
    records = read(content, **options)
    assert not records.groups
    assert {cause: tally(data) for cause, data in records.causes.items()} == {
        "seal": tally(ru.LifeData.from_times([5, 7], [9, 12])),
        "Shaft": tally(ru.LifeData.from_times([9], [5, 7, 12])),
    }


def test_a_mode_that_survivors_have_too_is_a_group_and_no_cause(read):
    records = read("hours,state,mode¶5,F,auto¶9,F,hand¶12,S,auto", group="mode")
    assert (list(records.groups), records.causes) == (["auto", "hand"], {})


RETURNS = [(0, 1, 14), (1, 2, 17), (2, 3, 12), (3, INF, 997), (2, INF, 758), (1, INF, 1304)]
BY_MONTH = "¶Jan,1022,4,9,12¶Feb,770,,4,8¶Mar,1310,,,6"
BY_AGE = "¶{}1,4,4,6¶{}2,9,8,¶{}3,12,,"


@pytest.mark.parametrize(
    "content",
    [
        "Month,Shipments,Returns,,¶,,Feb,Mar,Apr" + BY_MONTH,
        "Warranty¶¶Ship,Units,Month of return,,¶month,shipped,Feb,Mar,Apr" + BY_MONTH,
        ",,Returns,,¶Month,Shipped,Feb,Mar,Apr" + BY_MONTH,
        "Month,Sold,Feb,Mar,Apr¶,,returns,returns,returns" + BY_MONTH,
        "Lot,Quantity,Months in service,,¶,,1,2,3¶A,1022,4,9,12¶B,770,4,8,¶C,1310,6,,",
        "Return period,Jan,Feb,Mar¶Shipped,1022,770,1310" + BY_AGE.format(*["Month "] * 3),
        "Age,Lot A,Lot B,Lot C¶Units sold,1022,770,1310" + BY_AGE.format(*[""] * 3),
        ",2024-01,2024-02,2024-03¶Ship quantity,1022,770,1310" + BY_AGE.format(*["Period "] * 3),
        "Period;Jan;Feb;Mar¶Shipped;1 022;770;1 310" + BY_AGE.format(*["Month "] * 3).replace(",", ";"),
        "Note,Age,Jan,Feb,Mar¶a,Shipped,1022,770,1310" + BY_AGE.format(*["b,Month "] * 3),
        "Shipped,1022,770,1310" + BY_AGE.format(*["Month "] * 3),
        "Month,Jan,Feb,Mar¶Shipped,1022,770,1310¶Feb,4,,¶Mar,9,4,¶Apr,12,8,6",
        "Month,Jan,Feb,Mar¶Feb,4,,¶Mar,9,4,¶Apr,12,8,6¶Shipped,1022,770,1310",
    ],
)
def test_other_forms_of_warranty_chart(read, content):
    assert tally(read(content).data) == tally(RETURNS)


@pytest.mark.parametrize("header", ["Start time,End time,Frequencies", "Start,End,Freq", "StartTime,EndTime,Frequency"])
def test_minitab_s_intervals_need_no_question(read, header):
    meant = [(0, 100, 20), (100, 200, 50), (200, INF, 90)]
    assert tally(read(f"{header}¶*,100,20¶100,200,50¶200,*,90").data) == tally(meant)
    assert tally(read(f"{header}¶0,100,20¶100,200,50").data) == tally(meant[:2])


@pytest.mark.parametrize("option", ["at_risk", "remaining"])
def test_random_cohorts_are_read_back(option, read):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        table, meant, in_service = [], [], 0
        for lot in "AB":
            working = 200
            for end in range(100, 600, 100):
                failed = int(rng.integers(0, 9))
                table.append((lot, end, failed, working if option == "at_risk" else working - failed))
                leaving = int(rng.integers(0, 4)) if end < 500 else working - failed
                meant += [life for life in ((end - 100, end, failed), (end, INF, leaving)) if life[2]]
                working -= failed + leaving
            in_service += leaving
        rows = [("lot", "t", "new", "units"), *(table[place] for place in rng.permutation(len(table)))]
        data = read(written(rows), upper="t", failures="new", group="lot", **{option: "units"}).data
        assert tally(data) == tally(meant)
        assert data.count[data.in_service].sum() == in_service


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("100,60,2¶200,59,4", "row 3.*more units than the last one left"),
        ("100,60,2¶100,58,4", "row 3.*--group"),
        ("100,6,7", "row 2.*more than"),
        ("100,60,2¶200,,4", "row 3.*needs a count"),
    ],
)
def test_periods_that_do_not_follow_one_set_of_units_are_refused(rows, words, read):
    with pytest.raises(ru.DataError, match=words):
        read(f"hours,units,failed¶{rows}", upper="hours", failures="failed", at_risk="units")


LOG = "Pump,Hours,State¶A,100,F¶A,250,F¶A,400,S¶B,300,S¶C,90,F¶C,90,S"
VISITS = "serial,hours,state¶A,400,ok¶B,400,ok¶a,700,failed¶B,700,ok¶C,400,failed"
SPLIT = "pump,start,stop,failed¶P1,50,250,0¶P2,0,250,0¶P1,250,324,1¶P2,250,500,0"


@pytest.mark.parametrize(
    ("content", "options", "meant"),
    [
        (LOG, {"first_failure": "pump"}, [(100, 100), (300, INF), (90, 90)]),
        (LOG, {"renewed": "pump"}, [(100, 100), (150, 150), (150, INF), (300, INF), (90, 90)]),
        (LOG, {"ignore": "pump"}, [(100, 100), (250, 250), (400, INF), (300, INF), (90, 90), (90, INF)]),
        (VISITS, {"first_failure": "serial"}, [(700, 700), (700, INF), (400, 400)]),
        (VISITS, {"first_failure": "serial", "upper": "hours"}, [(400, 700), (700, INF), (0, 400)]),
        (SPLIT, {"first_failure": "pump", "entry": "start", "time": "stop"}, [(324, 324, 1, 50), (500, INF, 1, 0)]),
    ],
)
def test_a_name_that_repeats_stops_the_reading_until_it_is_explained(content, options, meant, read):
    assert tally(read(content, **options).data) == tally(meant)
    ages = {role: column for role, column in options.items() if role in ("time", "entry", "upper")}
    with pytest.raises(ru.DataError, match=r"(?s)names the same unit.*--first-failure"):
        read(content, **ages)


def test_an_extract_fixes_its_last_row_only_if_that_could_be_taken_for_a_total(read):
    assert "last_row" not in read("site,hours¶a,10¶b,20¶c,30¶d,40¶e,99").extract()[1]
    assert read("site,hours¶a,10¶b,20¶c,30¶d,40¶e,100").extract()[1]["last_row"] == 6


def test_a_gap_in_a_split_life_is_refused(read):
    with pytest.raises(ru.DataError, match=r"row 4.*ended earlier"):
        read(SPLIT.replace("P1,250", "P1,260"), first_failure="pump", entry="start", time="stop")


def test_names_that_run_as_lives_do_stop_the_reading_under_any_header(read):
    rows = "A,100,S¶B,100,S¶C,100,S¶A,150,F¶B,170,F¶C,200,S"
    with pytest.raises(ru.DataError, match="names the same unit"):
        read(f"Winch,hours,state¶{rows}")


def test_a_machine_may_repeat_beside_the_serial_numbers_of_its_parts(read):
    assert read("serial,aircraft,hours,state¶X1,A,5,F¶X2,A,9,S¶X3,B,7,S").data.units == 3
