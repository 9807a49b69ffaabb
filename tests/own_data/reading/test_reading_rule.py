"""The rule of the reader: the right answer, an offer that leads to it, or no offer. All data here are simulated."""

import datetime
import io
import math
import shlex
import sys

import numpy as np
import openpyxl
import pytest
from commands_offered import offered, outcome, read, tally
from test_layouts import LAYOUTS, draw

import reliab_utils as ru

INF = math.inf
SEEDS = range(4)
SIZES = (8, 13, 30, 120)
READS = {"right"}
ASKS = {"right", "asked"}


@pytest.fixture
def command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def for_file(content, *flags):
        (tmp_path / "a.csv").write_text(content.replace("¶", "\n"), "utf-8")
        return ["reliab", "fit", "a.csv", *flags]

    return for_file


def as_text(columns, rng=None):
    """A table from (name, cells) pairs. With `rng`, the columns are shuffled and the separator is drawn."""
    columns = list(columns)
    separator = ","
    if rng is not None:
        columns = [columns[place] for place in rng.permutation(len(columns))]
        separator = str(rng.choice(list(",;\t")))
    height = max(len(cells) for _, cells in columns)
    padded = [[name, *cells, *[""] * (height - len(cells))] for name, cells in columns]
    return "\n".join(separator.join(map(str, row)) for row in zip(*padded, strict=True))


class Fleet:
    """Units with a Weibull life, each watched up to a limit of its own."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.size = SIZES[seed % len(SIZES)]
        self.life = np.ceil(100 + 900 * self.rng.weibull(2, self.size)).astype(int)
        self.limit = self.rng.integers(600, 1400, self.size)
        self.limit[:2] = self.life[:2] + 50
        self.limit[2:4] = self.life[2:4] - 50
        self.failed = self.life <= self.limit
        self.age = np.minimum(self.life, self.limit)
        self.names = [f"U{number}" for number in range(self.size)]

    def states(self, failed="F", running="S"):
        return np.where(self.failed, failed, running)

    def meant(self, entry=0):
        upper = np.where(self.failed, self.age, INF)
        return list(zip(self.age, upper, np.ones(self.size), np.broadcast_to(entry, self.size), strict=True))

    def dates(self, days):
        return [datetime.date(2019, 1, 1) + datetime.timedelta(int(day)) for day in days]


def check(command, build, allowed):
    for seed in SEEDS:
        fleet = Fleet(seed)
        columns, meant = build(fleet)
        text = as_text(columns, fleet.rng if seed else None)
        assert outcome(command(text), meant) in allowed, text


@pytest.mark.parametrize("age", ["hours", "t", "Zeit", "Cycles", "x"])
@pytest.mark.parametrize(
    ("name", "form"),
    [
        *((name, "R") for name in ("reliability", "R(t)", "S(t)", "Survival", "Zuverlässigkeit", "y", "surviving")),
        *((name, "F") for name in ("F(t)", "CDF", "unreliability", "fraction failed", "Probability of failure", "p")),
        *((name, "%") for name in ("% failed", "Percent failed", "Cumulative %", "Reliability (%)")),
    ],
)
def test_a_curve_is_refused_with_no_offer(command, age, name, form):
    ages = 250 * np.arange(1, 9)
    reliability = np.exp(-((ages / 3000) ** 0.9))
    values = {"R": reliability, "F": 1 - reliability, "%": 100 * (1 - reliability)}[form].round(3)
    with pytest.raises(ru.DataError, match="seems to be a curve") as refusal:
        read(command(as_text([(age, ages), (name, values)])))
    assert not offered(refusal.value)


@pytest.mark.parametrize(
    "content",
    [
        "hours;Zuverlässigkeit¶100;99,5%¶200;97%¶300;93%",
        "time,n.risk,n.event,survival¶5,40,2,0.95¶9,37,4,0.85¶12,30,3,0.76",
        "model,drive count,avg age (months),drive days,failures¶A,295,31.5,304891,81¶B,165,12.2,260306,50",
        "Plant,Hours,Failures¶A,100000,2¶B,500000,4¶C,700000,1",
        "Asset,Start,End,Downtime¶A,2020-01-01,2020-01-03,48¶A,2020-03-01,2020-03-02,24",
    ],
)
def test_other_tables_that_hold_no_lives_get_no_offer(command, content):
    assert outcome(command(content), None) == "declined"


@pytest.mark.parametrize("header", ["Время,Статус,Количество¶", ""])
def test_columns_with_no_known_names_are_reached_in_two_rounds(command, header):
    content = header + "100,1,1¶200,1,1¶250,1,2¶300,0,20"
    assert outcome(command(content), [(100, 100, 1), (200, 200, 1), (250, 250, 2), (300, INF, 20)]) == "asked"


@pytest.mark.parametrize("name", ["Median rank", "F(t)", "Probability"])
def test_failures_beside_their_plotting_positions_are_no_curve(command, name):
    ages = [120, 340, 410, 560, 905, 1210]
    ranks = ((np.arange(1, 7) - 0.3) / 6.4).round(3)
    assert outcome(command(as_text([("hours", ages), (name, ranks)])), [(age, age) for age in ages]) == "right"


@pytest.mark.parametrize(
    "header",
    [
        "model,drive count,drive days,failures",
        "Type,Units,Total hours,Failures",
        "Site,Quantity,Operating hours,Number of failures",
        "Component,Population,Cumulative hours,Failed",
        "Modell,Anzahl,Betriebsstunden,Ausfälle",
        "Fleet,Remark,Flight hours,Failures",
        "Plant,Units,Hours,Failures",
        "Make,n,Exposure (years),events",
    ],
)
def test_totals_of_running_time_are_refused_with_no_offer(command, header):
    rows = "A,295,3048910,81¶B,165,2603060,50¶C,572,9534202,126¶D,615,7977847,185"
    with pytest.raises(ru.DataError, match="seems to give totals") as refusal:
        read(command(f"{header}¶{rows}"))
    assert not offered(refusal.value)


@pytest.mark.parametrize(
    "name",
    ["already run", "prior use", "Vorlauf", "x0", "hours before test", "Burn-in", "offset", "Initial hours", "antes"],
)
@pytest.mark.parametrize("new", [0, "", None])
def test_an_age_at_entry_shows_in_its_values(command, name, new):
    def build(fleet):
        entry = (fleet.age * fleet.rng.uniform(0.1, 0.8, fleet.size)).astype(int)
        if new is not None:
            entry[::3] = 0
        cells = [age or new for age in entry]
        return [(name, cells), ("hours", fleet.age), ("failed", fleet.states(1, 0))], fleet.meant(entry)

    check(command, build, {"asked"})


@pytest.mark.parametrize("name", ["cycles", "Nf", "Lastwechsel", "Life (h)", "Cycles to failure", "Schwingspiele"])
@pytest.mark.parametrize(("limit", "runouts"), [(2_000_000, 2), (10_000_000, 5), (8760, 3), (5000, 9)])
def test_unmarked_run_outs_are_asked_about(command, name, limit, runouts):
    rng = np.random.default_rng(limit)
    failures = rng.choice(np.arange(limit // 10 + 1, limit, 7), 11, replace=False)
    ages = rng.permutation([*failures, *[limit] * runouts])
    words = command(as_text([("specimen", [f"S{number}" for number in range(ages.size)]), (name, ages)]))
    assert outcome(words, [(age, INF if age == limit else age) for age in ages]) == "asked"
    assert outcome(words, [(age, age) for age in ages]) == "asked"


def test_a_tie_among_rounded_ages_is_no_run_out(command):
    ages = [100, 200, 200, 400, 500, 500]
    assert outcome(command(as_text([("hours", ages)])), [(age, age) for age in ages]) == "right"


@pytest.mark.parametrize(
    ("inspected", "failed", "yes", "no"),
    [("inspected", "failed", 1, 0), ("No. examined", "No. cracked", 1, 0), ("Checked", "Failed", "yes", "no")],
)
def test_one_unit_inspected_in_each_row(command, inspected, failed, yes, no):
    def build(fleet):
        columns = [("hours", fleet.limit), (inspected, [1] * fleet.size), (failed, fleet.states(yes, no))]
        return columns, [(0, age) if bad else (age, INF) for age, bad in zip(fleet.limit, fleet.failed, strict=True)]

    check(command, build, ASKS)


@pytest.mark.parametrize(
    "name", ["cracks", "failures", "Number failed", "Failure count", "Risse", "n_cracked", "leaks"]
)
def test_failures_counted_out_of_nothing_need_a_batch_size(command, name):
    for seed in SEEDS:
        fleet = Fleet(seed)
        cracks = fleet.rng.integers(0, 7, fleet.size)
        cracks[:4] = 0, 5, 0, 0
        text = as_text([(name, cracks), ("test_time", fleet.limit)], fleet.rng)
        meant = [(0, age, count) for age, count in zip(fleet.limit, cracks, strict=True) if count]
        meant += [(age, INF, 20 - count) for age, count in zip(fleet.limit, cracks, strict=True)]
        assert outcome(command(text, "--batch-size", "20"), meant) == "right", text
        assert outcome(command(text), None) == "declined", text


@pytest.mark.parametrize(
    ("latent", "seen"),
    [
        ("time to failure (days)", "time in service (days)"),
        ("True life", "Observed time"),
        ("ttf", "age"),
        ("age", "followup"),
        ("Failure time", "Operating time"),
    ],
)
def test_of_two_ages_the_right_one_is_offered(command, latent, seen):
    def build(fleet):
        columns = [
            ("unit", fleet.names),
            (latent, fleet.life),
            (seen, fleet.age),
            ("failed", fleet.states("yes", "no")),
        ]
        return columns, fleet.meant()

    check(command, build, ASKS)


@pytest.mark.parametrize("state", ["status", "censor_fail_status", "Befund"])
@pytest.mark.parametrize("form", ["seen", "latent", "empty"])
def test_a_state_chooses_between_a_failure_s_age_and_a_survivor_s(command, state, form):
    def build(fleet):
        failures = {"seen": fleet.age, "latent": fleet.life, "empty": np.where(fleet.failed, fleet.life, "")}[form]
        columns = [("car", fleet.names), ("Censoring time", fleet.limit), ("Failure time", failures)]
        return [*columns, (state, fleet.states("F", "C"))], fleet.meant()

    check(command, build, ASKS)


@pytest.mark.parametrize("other", [None, "Hours to date", "Current hours"])
@pytest.mark.parametrize("has_states", [True, False])
def test_skipping_is_not_offered_where_it_would_drop_the_survivors(command, other, has_states):
    def build(fleet):
        columns = [("unit", fleet.names), ("Hours at failure", np.where(fleet.failed, fleet.life, ""))]
        if other:
            columns.append((other, np.where(fleet.failed, "", fleet.age)))
        if has_states:
            columns.append(("state", fleet.states()))
        return columns, fleet.meant()

    check(command, build, ASKS if other else {"declined"})


@pytest.mark.parametrize("name", ["failure date", "Date failed", "Ausfalldatum", "failed on"])
@pytest.mark.parametrize("installed", [True, False])
def test_beside_running_hours_a_date_of_failure_is_the_state(command, name, installed):
    def build(fleet):
        dates = np.where(fleet.failed, fleet.dates(60 + fleet.age // 5), "")
        columns = [("pump", fleet.names), (name, dates), ("operating hours", fleet.age)]
        if installed:
            columns.append(("install date", fleet.dates(fleet.rng.integers(0, 50, fleet.size))))
        return columns, fleet.meant()

    check(command, build, {"asked"} if installed else READS)


@pytest.mark.parametrize("names", ["start stop event", "tstart tstop status", "From To Failed", "t0 t1 dead"])
@pytest.mark.parametrize("covariate", [False, True])
def test_start_and_stop_may_be_entry_and_age(command, names, covariate):
    def build(fleet):
        entry = (fleet.age * fleet.rng.uniform(0, 0.8, fleet.size)).astype(int)
        entry[::2] = 0
        columns = list(zip(names.split(), (entry, fleet.age, fleet.states(1, 0)), strict=True))
        if covariate and not names.startswith("t0"):
            columns.append(("age", fleet.rng.uniform(20, 60, fleet.size).round(1)))
        return columns, fleet.meant(entry)

    check(command, build, ASKS)


@pytest.mark.parametrize("date", ["Failure date", "Date", "Reported"])
@pytest.mark.parametrize(
    "length",
    ["Downtime (hours)", "Repair time", "Duration (min)", "TTR", "Stillstand (h)", "Hours lost", "Man hours", "Dauer"],
)
def test_a_dated_log_is_not_offered_its_downtime(command, date, length):
    def build(fleet):
        assets = [f"P-{100 + number % 3}" for number in range(fleet.size)]
        downtime = fleet.rng.uniform(1, 9, fleet.size).round(1)
        return [("Asset", assets), (date, fleet.dates(np.sort(fleet.life))), (length, downtime)], None

    check(command, build, {"declined"})


def test_with_no_offer_the_reader_shows_what_it_sees(command):
    log = "Asset,Failure date,Downtime (hours)¶P1,2022-02-27,2.0¶P2,2024-01-09,7.3¶P1,2023-05-01,1.4"
    with pytest.raises(ru.DataError) as refusal:
        read(command(log))
    for words in (
        "dates, from 2022-02-27 to 2024-01-09",
        "numbers, from 1.4 to 7.3",
        "--time and --state",
        "120,failed,1",
    ):
        assert words in str(refusal.value)


@pytest.mark.parametrize(
    "second",
    [
        ("censoring", "Exact", "Right"),
        ("censored", 0, 1),
        ("status", 1, 0),
        ("Status code", 2, 1),
        ("failed", "Y", "N"),
    ],
)
def test_two_columns_of_states_that_agree_need_no_question(command, second):
    def build(fleet):
        name, failed, running = second
        columns = [
            ("hours", fleet.age),
            ("result", fleet.states("Fail", "Pass")),
            (name, fleet.states(failed, running)),
        ]
        return columns, fleet.meant()

    check(command, build, READS)


PROSE = """Data file FANS.DAT
Hours to failure of fans; test cell 2, bay 4
Number of observations = 12
   1. Response = hours
   2. Tag (1 = failed, 0 = still running)
   SKIP 25

"""


@pytest.mark.parametrize(
    ("header", "allowed"),
    [
        (" hours   failed\n--------------\n", READS),
        ("hours failed\n", READS),
        ("Hours to Failure    Failed\n=====\n\n", READS),
        ("  Y   X\n-------\n", {"asked"}),
        ("-------\n", {"asked"}),
        ("", {"asked"}),
    ],
)
def test_prose_above_spaced_columns(command, header, allowed):
    for seed in SEEDS:
        fleet = Fleet(seed)
        rows = "".join(f"{age:8} {state:4}\n" for age, state in zip(fleet.age, fleet.failed.astype(int), strict=True))
        assert outcome(command(PROSE + header + rows), fleet.meant()) in allowed


def test_a_title_above_tabs_with_empty_cells_is_not_prose_above_spaces(command):
    content = "Plant 4¶Cell B¶By QA¶survivors\tfailures¶\t742¶358\t¶\t900¶\t811"
    assert outcome(command(content), [(742, 742), (900, 900), (811, 811), (358, INF)]) == "right"


def test_a_numbered_list_in_the_prose_is_not_the_table(command):
    items = (
        "Variables--¶ 1. Response variable¶ 2. Censoring variable¶ 3. Site code¶1986¶Order--¶hours failed site¶-----"
    )
    rows = "".join(f"¶{100 + 7 * number} {number % 2} 1" for number in range(40))
    meant = [(100 + 7 * number, 100 + 7 * number if number % 2 else INF) for number in range(40)]
    assert outcome(command(items + rows), meant) == "right"


def test_prose_above_one_column_or_a_spoilt_first_row(command):
    assert outcome(command(PROSE + " Y¶------¶ 12.5¶ 30¶ 41"), [(12.5, 12.5), (30, 30), (41, 41)]) == "right"
    assert outcome(command(PROSE + "hours failed¶100¶200 1¶300 0¶400 1"), None) == "declined"


@pytest.mark.parametrize(
    "header",
    [
        "failures,number of failures,right censored,number of right censored",
        "Failure times,Qty,Suspension times,Qty",
        "Failed (h),No. failed,Survivors (h),No. survivors",
        "failure hours,failure count,censored hours,censored count",
        "failures,n,suspensions,n",
    ],
)
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (2, 3, 0, 1), (1, 0, 3, 2)])
def test_two_lists_with_their_own_counts(command, header, order):
    for seed in SEEDS:
        fleet = Fleet(seed)
        counts = fleet.rng.integers(1, 9, fleet.size)
        cells = fleet.age[fleet.failed], counts[fleet.failed], fleet.age[~fleet.failed], counts[~fleet.failed]
        columns = list(zip(header.split(","), cells, strict=True))
        meant = [(lower, upper, count) for (lower, upper, _, _), count in zip(fleet.meant(), counts, strict=True)]
        assert outcome(command(as_text(columns[place] for place in order)), meant) == "right"


def test_an_empty_column_of_counts_is_not_taken_for_ones(command):
    assert (
        outcome(command("failures,number of failures,survivors,number of survivors¶5,2,9,¶7,1,,"), None) == "declined"
    )


def test_a_date_of_failure_may_be_a_spreadsheet_s_day_number(command):
    assert outcome(command("failure date,hours¶44494,120¶,300"), [(120, 120), (300, INF)]) == "right"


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
        "Month1,Month2,Month3¶1022,770,1310¶4,4,6¶9,8,¶12,,",
        "Month1,Month2,Month3¶1022,770,1310¶4,,¶9,4,¶12,8,6",
    ],
)
def test_other_forms_of_warranty_chart(command, content):
    assert outcome(command(content), RETURNS) == "right"


@pytest.mark.parametrize("header", ["Start time,End time,Frequencies", "Start,End,Freq", "StartTime,EndTime,Frequency"])
def test_minitab_s_intervals_need_no_question(command, header):
    meant = [(0, 100, 20), (100, 200, 50), (200, INF, 90)]
    assert outcome(command(f"{header}¶*,100,20¶100,200,50¶200,*,90"), meant) == "right"
    assert outcome(command(f"{header}¶0,100,20¶100,200,50"), meant[:2]) == "right"


def test_a_last_row_of_unsaved_formulas_is_refused_unless_it_is_a_total(tmp_path):
    def saved(last):
        book = openpyxl.Workbook()
        for row in (["hours", "state"], [100, "F"], [300, "S"], last):
            book.active.append(row)
        book.save(tmp_path / "a.xlsx")
        return tmp_path / "a.xlsx"

    with pytest.raises(ru.DataError, match=r"row 4.*no saved value"):
        ru.read_records(saved(["=A3+100", "=B3"]))
    assert ru.read_records(saved(["=SUM(A2:A3)"])).account["Set aside"] == "row 4 (totals)."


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
def test_an_extra_column_of_any_kind_never_leads_to_a_wrong_answer(command, layout):
    kinds, columns = LAYOUTS[layout]
    for seed, (name, extra) in enumerate(EXTRAS.items()):
        rng = np.random.default_rng(seed)
        rows = draw(rng, kinds, counted=bool(columns.keys() & {"qty", "count"}), late=layout == "truncation")
        table = [(title, [cell(row) for row in rows]) for title, cell in columns.items()]
        text = as_text([*table, (name, [extra(row, rng) for row in rows])], rng)
        assert outcome(command(text), [row[1:] for row in rows]) in {"right", "asked", "declined"}, text


ODD = 'Время ($),"It\'s 100% ""so""!",n¶5,€ `a`,1¶9,да\\,1¶12,€ `a`,1'


@pytest.mark.parametrize("encoding", ["utf-8", "ascii", "cp1252"])
def test_offers_paste_into_any_shell_from_any_terminal(command, monkeypatch, encoding):
    monkeypatch.setattr(sys, "stderr", io.TextIOWrapper(io.BytesIO(), encoding))
    with pytest.raises(ru.DataError) as refusal:
        read(command(ODD, "--state", "2"))
    offers = offered(refusal.value)
    assert not set("".join(offers)) & set("'$%!`")
    shown = [offer.encode(encoding).decode("utf-8") for offer in offers]
    assert tally([(5, 5), (9, INF), (12, 12)]) in [tally(read(shlex.split(offer)).data) for offer in shown]


def test_a_column_that_a_shell_would_spoil_is_offered_by_its_number(command):
    with pytest.raises(ru.DataError, match="--count 3"):
        read(command("hours,state,Stück à $5¶5,F,2¶9,S,7"))


def test_a_file_is_found_by_the_name_that_an_ascii_terminal_shows(tmp_path):
    (tmp_path / "pompes à eau.csv").write_text("hours\n5\n9", "utf-8")
    assert ru.read_life_data(tmp_path / "pompes \\xe0 eau.csv").units == 2
