"""A spare column that could matter stops the reading, and naming the columns settles that in one step."""

import datetime
import math

import numpy as np
import pytest
from lives_meant import tally
from test_layouts import LAYOUTS, draw, written

import reliab_utils as ru

INF = math.inf
COUNTED = [(100, 100, 4), (220, 220, 6), (500, INF, 12)]
BY_AGE = [(1, 1, 1), (1, INF, 4), (2, 2, 3), (2, INF, 6)]
TALLY = {"time": 1, "failures": 2, "survivors": 3}
PERIODS = [(0, 5, 2), (5, 9, 3), (9, 12, 6), (12, INF, 39)]
ASKED = [
    *(
        (f"time,event,{name}¶100,1,4¶220,1,6¶500,0,12", {"time": 1, "count": 3}, COUNTED)
        for name in ("weight", "n_events", "cases", "Items in lot", "Units on test", "Number in group", "No.", "")
    ),
    *(
        (
            f"{name},hours,failed¶0,90,1¶30.5,70,0¶41,200,1",
            {"entry": 1, "time": 2},
            [(90, 90, 1, 0), (70, INF, 1, 30.5), (200, 200, 1, 41)],
        )
        for name in ("already run", "prior use", "Vorlauf", "hours before test", "Initial hours", "Burn-in")
    ),
    *(
        (f"hours,{name}¶5,{yes}¶9,{no}¶7,{yes}", {"time": 1, "state": 2, "failed": yes}, [(5, 5), (9, INF), (7, 7)])
        for name, yes, no in [
            ("x", "a", "b"),
            ("E", 1, 0),
            ("Warranty claim", "Y", "N"),
            ("remarks", "leak", "running"),
        ]
    ),
    *(
        (f"{name},failures,suspensions¶1,1,4¶2,3,6", TALLY, BY_AGE)
        for name in ("month", "hours", "year", "stage", "Zeitraum")
    ),
    *(
        (f"hours,{name},failed¶5,50,2¶9,48,3¶12,45,6", {"upper": 1, "at_risk": 2, "failures": 3}, PERIODS)
        for name in ("units", "inspected", "at risk", "n")
    ),
    ("hours,cracks,still sound¶5,2,48¶9,3,45¶12,6,39", {"upper": 1, "failures": 2, "remaining": 3}, PERIODS),
    (
        "hours,units,failed¶5,50,1¶9,49,1¶12,48,0",
        {"upper": 1, "at_risk": 2, "failures": 3},
        [(0, 5, 1), (5, 9, 1), (12, INF, 48)],
    ),
    ("hours,failed,not failed¶5,2,38", {"upper": 1, "failures": 2, "survivors": 3}, [(0, 5, 2), (5, INF, 38)]),
    ("Tyre age,Survival,State¶1.4,0.9,F¶0.8,1.3,S", {"time": "survival"}, [(0.9, 0.9), (1.3, INF)]),
    ("L,U,T¶80,95,10¶60,inf,9", {"lower": "L", "upper": "U", "entry": "T"}, [(80, 95, 1, 10), (60, INF, 1, 9)]),
    (
        "x,c,n¶10,0,2¶20,1,3¶30,-1,1",
        {"time": 1, "state": 2, "codes": "surpyval"},
        [(10, 10, 2), (20, INF, 3), (0, 30, 1)],
    ),
    ("a,b,c,d,e,f,g¶5,1,2,3,4,5,F¶9,2,2,7,1,1,S", {"time": "a", "state": "g"}, [(5, 5), (9, INF)]),
    ("line A,line B¶51.4,73.2¶14.1,2.1", {"time": "line A"}, [(51.4, 51.4), (14.1, 14.1)]),
    ("installed,failure date,hours¶2021-02-08,2021-10-25,36¶2021-02-24,,29", {"time": "hours"}, [(36, 36), (29, INF)]),
]


@pytest.mark.parametrize(("content", "options", "meant"), ASKED)
def test_the_question_offers_no_command_and_naming_the_columns_settles_it(content, options, meant, read):
    with pytest.raises(ru.DataError, match="say which columns hold what") as question:
        read(content)
    assert "reliab fit" not in str(question.value)
    assert tally(read(content, **options).data) == tally(meant)


def test_beside_ages_the_names_of_two_lists_do_not_settle_it(read):
    with pytest.raises(ru.DataError, match='"month" is left over'):
        read("month,failures,suspensions¶1,1,4¶2,3,6", failures="failures", survivors="suspensions")


@pytest.mark.parametrize(
    "content",
    [
        *(f"hours,{name}¶250,0.92¶500,0.87¶750,0.83" for name in ("reliability", "R(t)", "Survival", "CDF", "y")),
        *(f"years,{name}¶1,12.5¶2,30.1¶3,55.2" for name in ("% failed", "Percent failed", "Cumulative %")),
        "hours;Zuverlässigkeit¶100;99,5%¶200;97%¶300;93%",
        "time,n.risk,n.event,survival¶5,40,2,0.95¶9,37,4,0.85¶12,30,3,0.76",
        "model,drive count,drive days,failures¶A,295,304891,81¶B,165,260306,50",
        "Plant,Hours,Failures¶A,100000,2¶B,500000,4¶C,700000,1",
        "Asset,Failure date,Downtime (hours)¶P1,2022-02-27,2.0¶P2,2024-01-09,7.3",
        "Number failed,test_time¶2,9000¶0,3100¶7,6500",
        "Quarter,failures,suspensions¶Q1,1,4¶Q2,3,6",
        "Hours,Survival rate¶100,0.9¶200,0.8¶300,0.7",
        "Hours,Inspected,Cumulative failed¶168,77,2¶500,77,5¶1000,77,9",
        "Hours,Inspected,Failed¶100,60,2¶200,55,4¶400,50,9¶800,41,13",
        "Time,Failures,Quantity¶100,1,20¶200,0,25¶300,1,15",
        "From,To,Failures,Survivors¶0,100,2,58¶100,200,4,54",
    ],
)
def test_a_table_that_holds_no_lives_or_may_count_units_again_is_not_read(content, read):
    with pytest.raises(ru.DataError, match="say which columns hold what"):
        read(content)


@pytest.mark.parametrize("name", ["serial", "Temperature", "Load (kN)", "Frequency (Hz)", "Lot", "Cost", "Median rank"])
def test_a_known_label_or_condition_needs_no_question(name, read):
    assert tally(read(f"{name},hours¶3,50¶7,90¶2,70").data) == tally([(50, 50), (90, 90), (70, 70)])


@pytest.mark.parametrize("second", [("censoring", "Exact", "Right"), ("censored", 0, 1)])
def test_two_columns_of_states_that_agree_need_no_question(second, read):
    name, failed, running = second
    content = f"hours,result,{name}¶5,Fail,{failed}¶9,Pass,{running}¶7,Fail,{failed}"
    assert tally(read(content).data) == tally([(5, 5), (9, INF), (7, 7)])


@pytest.mark.parametrize(
    "header",
    ["failures,number of failures,right censored,number of right censored", "Failure times,Qty,Suspension times,Qty"],
)
def test_two_lists_with_their_own_counts(header, read):
    assert tally(read(f"{header}¶100,4,500,12¶220,6,,").data) == tally(COUNTED)


def test_unmarked_run_outs_are_asked_about_but_a_tie_among_rounded_ages_is_not(read):
    content = "cycles¶120¶2000¶340¶2000"
    with pytest.raises(ru.DataError, match=r"--running 2000.*--failed 2000"):
        read(content)
    assert read(content, running=2000).data.survivors == 2
    assert read(content, failed="2000").data.survivors == 0
    assert read("hours¶100¶200¶200¶400¶500¶500").data.failures == 6


PROSE = """Data file FANS.DAT
Hours to failure of fans; test cell 2, bay 4
Number of observations = 12
   1. Response = hours
   2. Tag (1 = failed, 0 = still running)
   SKIP 25

"""


@pytest.mark.parametrize(
    "header", [" hours   failed¶------------¶", "hours failed¶", "Hours to Failure    Failed¶===¶¶"]
)
def test_prose_above_spaced_columns(header, read):
    assert tally(read(PROSE + header + "  479   1¶ 1309   0¶ 1528   1").data) == tally(
        [(479, 479), (1309, INF), (1528, 1528)]
    )


def first_age(row):
    return row[1] or row[2]


# How each kind of extra column is written, from a row of kind, lower, upper, count and entry.
EXTRAS = {
    "Temperature": lambda row, rng: rng.choice([40, 60, 80]),
    "Cost": lambda row, rng: rng.integers(100, 900),
    "Downtime (h)": lambda row, rng: round(rng.uniform(1, 9), 1),
    "zq": lambda row, rng: rng.integers(1, 9),
    "zr": lambda row, rng: round(rng.uniform(0, 1), 3),
    "zs": lambda row, rng: int(first_age(row) * rng.uniform(0.2, 0.9)),
    "zt": lambda row, rng: rng.integers(2),
    "zu": lambda row, rng: rng.choice(["yes", "no"]),
    "zv": lambda row, rng: rng.integers(0, 3),
    "cycles": lambda row, rng: 3 * first_age(row) + 1,
    "operator": lambda row, rng: rng.choice(["north", "south", ""]),
    "Checked by": lambda row, rng: rng.choice(["AB", "CD"]),
    "Report date": lambda row, rng: datetime.date(2031, 1, 13 + rng.integers(9)),
    "result": lambda row, rng: "OK" if row[0] == "R" else "broken",
    "remarks": lambda row, rng: rng.choice(["", "", "see log"]),
    "empty": lambda row, rng: "",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_extra_column_of_any_kind_never_leads_to_a_wrong_answer(layout, read):
    kinds, columns = LAYOUTS[layout]
    for seed, (name, extra) in enumerate(EXTRAS.items()):
        rng = np.random.default_rng(seed)
        rows = draw(rng, kinds, counted=bool(columns.keys() & {"qty", "count"}), late=layout == "truncation")
        table = [[*columns, name], *([*(cell(row) for cell in columns.values()), extra(row, rng)] for row in rows)]
        try:
            records = read(written(table))
        except ru.DataError:
            records = read(written(table), ignore=name)
        assert tally(records.data) == tally([row[1:] for row in rows]), name
