"""Random lives, written in every layout and read back; and the commands that a refusal offers, run as they stand."""

import datetime
import math
import re
import shlex
from collections import Counter

import numpy as np
import pytest
from commands_offered import read

import reliab_utils as ru
from reliab_utils._cli import main

INF = math.inf
DAY = datetime.date(2015, 1, 1)


def tally(data):
    """The units of each kind of life, whatever the order of the rows."""
    units = Counter()
    for lower, upper, count, entry in zip(data.lower, data.upper, data.count, data.entry, strict=True):
        units[lower, upper, entry] += count
    return units


def lives(*rows):
    return tally(ru.LifeData(*zip(*rows, strict=True)))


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
    "R's codes and names": (
        "ERLI",
        {"time": age, "time2": lambda r: r[2] if r[0] == "I" else "NA", "event": lambda r: CODES[r[0]]},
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


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def to_file(content, separator=","):
        text = content if isinstance(content, str) else "¶".join(separator.join(map(str, row)) for row in content)
        (tmp_path / "my pumps.csv").write_text(text.replace("¶", "\n"), "utf-8")
        return "my pumps.csv"

    return to_file


@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_lives_are_read_back(layout, write):
    kinds, columns = LAYOUTS[layout]
    for seed in range(12):
        rng = np.random.default_rng(seed)
        rows = draw(rng, kinds, counted=bool(columns.keys() & {"qty", "count"}), late=layout == "truncation")
        names = list(rng.permutation(list(columns)))
        table = [["serial", *names, "site"]]
        table += [[f"P{i}", *(columns[name](row) for name in names), "AB"[i % 2]] for i, row in enumerate(rows)]
        assert tally(ru.read_life_data(write(table, ",;\t"[seed % 3]))) == lives(*(row[1:] for row in rows))


def test_random_inspections_are_read_back(write):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        rows = [(100 * step, int(rng.integers(20, 90)), int(rng.integers(1, 20))) for step in range(1, seed + 3)]
        meant = [life for at, seen, bad in rows for life in ((0, at, bad), (at, INF, seen - bad))]
        assert tally(ru.read_life_data(write([("hours", "inspected", "failed"), *rows]))) == lives(*meant)


@pytest.mark.parametrize("form", ["next month", "same month", "zeros", "unlabelled", "by age"])
def test_random_warranty_charts_are_read_back(form, write):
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
        assert tally(ru.read_life_data(write(table))) == lives(*meant)


def test_a_blank_for_no_returns_does_not_shift_a_batch(write):
    data = ru.read_life_data(write("Month,Shipped,Returns Feb,Returns Mar¶Jan,50,,4¶Feb,60,,"))
    assert tally(data) == lives((1, 2, 4), (2, INF, 46), (1, INF, 60))


LOG = "Pump,Hours,State¶A,100,F¶A,250,F¶A,400,S¶B,300,S¶C,90,F¶C,90,S"
ASKED = [
    ("time,event,weight¶100,1,4¶220,1,6¶500,0,12", [(100, 100, 4), (220, 220, 6), (500, INF, 12)]),
    ("time,event,n_events¶100,1,4¶220,1,6¶500,0,2", [(100, 100, 4), (220, 220, 6), (500, INF, 2)]),
    ("time,status,it's many¶100,0,4¶220,0,6¶500,1,2", [(100, 100, 4), (220, 220, 6), (500, INF, 2)]),
    ("Tyre age,Survival,State¶1.4,0.9,F¶0.8,1.3,S¶2.1,1.1,F", [(0.9, 0.9), (1.3, INF), (1.1, 1.1)]),
    ("L,U,T¶80,95,10¶100,120,14¶60,inf,9", [(80, 95, 1, 10), (100, 120, 1, 14), (60, INF, 1, 9)]),
    ("x,c,n¶10,0,2¶20,1,3¶30,-1,1¶15,0,1", [(10, 10, 2), (20, INF, 3), (0, 30, 1), (15, 15, 1)]),
    ("time,status¶10,1¶20,0¶5,2¶12,1", [(10, 10), (20, INF), (0, 5), (12, 12)]),
    ("time,status¶10,-1¶20,1¶5,-1", [(10, 10), (20, INF), (5, 5)]),
    ("age,time,event¶61,10,1¶45,20,0¶52,5,2¶70,9,3", [(10, 10), (20, INF), (5, 5), (9, 9)]),
    ("Lower,Upper,Type¶10,10,L¶20,20,R¶30,40,I¶5,5,E", [(0, 10), (20, INF), (30, 40), (5, 5)]),
    ("hours,n,failed¶5,40,2¶9,35,9", [(0, 5, 2), (5, INF, 38), (0, 9, 9), (9, INF, 26)]),
    ("hours,outcome¶5,seal¶9,shaft¶12,pulled¶7,seal", [(5, 5), (9, 9), (12, INF), (7, 7)]),
    ("hours,cause¶5,seal¶9,shaft¶12,Withdrawn¶7,seal", [(5, 5), (9, 9), (12, INF), (7, 7)]),
    ("Pump,Hours,Event type¶A,100,Repair¶A,250,End¶B,90,End", [(100, 100), (150, INF), (90, INF)]),
    ("Pump,Hours¶A,100¶A,250¶B,90¶B,300", [(100, 100), (150, 150), (90, 90), (210, 210)]),
    ("hours,failed,not failed¶5,2,38¶9,9,26", [(0, 5, 2), (5, INF, 38), (0, 9, 9), (9, INF, 26)]),
    ("from,to,failures,suspensions¶0,5,2,1¶5,9,3,20", [(0, 5, 2), (5, INF, 1), (5, 9, 3), (9, INF, 20)]),
    *(
        (f"time,event,{name}¶100,1,1¶220,0,2¶500,1,3", [(100, 100, 1), (220, INF, 2), (500, 500, 3)])
        for name in ("cases", "sample_n", "Items in lot", "Units on test", "Population (units)")
    ),
    ("time,event,Line¶100,1,1¶220,1,1¶500,0,30", [(100, 100, 1), (220, 220, 1), (500, INF, 30)]),
    (LOG, [(100, 100), (300, INF), (90, 90)]),
    (LOG, [(100, 100), (150, 150), (150, INF), (300, INF), (90, 90)]),
]


@pytest.mark.parametrize(("content", "meant"), ASKED)
def test_a_refusal_offers_python_calls_and_one_is_right(content, meant, write):
    def ends(call, rounds):
        try:
            return [tally(eval(call))]
        except ru.DataError as refusal:
            calls = re.findall(r"(?m)^    (ru\.read_life_data\(.*unit='laps'.*)$", str(refusal))
            return [end for each in calls if rounds for end in ends(each, rounds - 1)]

    first = f"ru.read_life_data({write(content)!r}, unit='laps')"
    assert not ends(first, rounds=0)
    assert lives(*meant) in ends(first, rounds=2)


@pytest.mark.parametrize("content", dict(ASKED))
def test_each_offered_command_gives_the_units_and_failures_that_it_promises(content, write, capsys):
    assert main(["fit", write(content), "--json", "--beta", "2"]) == 2
    refusal = " ".join(capsys.readouterr().err.split())
    offers = re.findall(r"is (\d+) units?, of which (\d+) failed[^:]*: (reliab fit .*?)(?= If | It doesn't|$)", refusal)
    assert offers or "one more question" in refusal
    for units, failures, command in offers:
        data = read(shlex.split(command)).data
        assert (data.units, data.failures) == (int(units), int(failures))


@pytest.mark.parametrize(
    "content",
    [
        "Machine,Hours¶A,100¶B,150¶A,250¶B,400",
        "Machine,Hours¶A,100¶A,50¶B,250¶B,400",
        "Machine,Hours between failures¶A,100¶A,500¶B,250¶B,400",
    ],
)
def test_a_name_that_repeats_among_separate_lives_is_only_noted(content, write):
    records = ru.read_records(write(content))
    assert records.data.units == 4 and "same unit in several rows" in " ".join(records.notes)


def test_a_refused_report_offers_reports(write, capsys):
    assert main(["report", write("time,status¶5,1¶9,0"), "--out", "my report"]) == 2
    assert '\n    reliab report "my pumps.csv" --out "my report" --failed 1\n' in capsys.readouterr().err


def test_as_of_takes_the_lives_as_they_stood(write):
    content = "installed,failed,qty¶2024-01-01,2024-01-31,1¶2024-01-01,2024-02-01,2¶2024-01-21,,3¶2024-02-01,,4"
    records = ru.read_records(write(content), as_of="2024-01-31")
    assert tally(records.data) == lives((30, 30, 1), (30, INF, 2), (10, INF, 3))
    assert re.search("survivors: 2 units.*left out: 4 units", records.notes[0])
    inspected = "installed,last good,first failed¶2024-01-01,2024-01-11,2024-02-09¶2024-01-01,2024-03-01,"
    assert tally(ru.read_life_data(write(inspected), as_of="2024-01-31")) == lives((10, INF), (30, INF))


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
def test_for_each_cause_the_other_causes_failures_are_survivors(content, options, write):
    records = ru.read_records(write(content), **options)
    assert not records.groups
    assert {cause: tally(data) for cause, data in records.causes.items()} == {
        "seal": tally(ru.LifeData.from_times([5, 7], [9, 12])),
        "Shaft": tally(ru.LifeData.from_times([9], [5, 7, 12])),
    }


def test_a_mode_that_survivors_have_too_is_a_group_and_no_cause(write):
    records = ru.read_records(write("hours,state,mode¶5,F,auto¶9,F,hand¶12,S,auto"), group="mode")
    assert (list(records.groups), records.causes) == (["auto", "hand"], {})


def test_what_the_commands_need_to_know(write):
    content = "hours,state,qty,Temp (C),note¶0,F,3,40,a¶5,F,1,40,b¶9,F,1,60,c¶12,S,2,60,d¶7,S,1,40,e"
    records = ru.read_records(write(content), zero_time="omit")
    assert records.omitted_at_zero == 3
    assert {
        name: {value: data.units for value, data in parts.items()} for name, parts in records.possible_groups.items()
    } == {"Temp (C)": {"40": 2, "60": 3}}
    assert records.command(group="Temp (C)") == "ru.read_records('my pumps.csv', zero_time='omit', group='Temp (C)')"
