"""Each file is set beside the lives that its author meant, or beside the words that its refusal must hold."""

import datetime
import math
import re

import pytest

import reliab_utils as ru

INF = math.inf
PLAIN = [(120, 120), (340.5, 340.5), (1500, INF)]
ALL_FAILED = [(120, 120), (340.5, 340.5), (1500, 1500)]
COUNTED = [(120, 120, 1), (340.5, 340.5, 2), (1500, INF, 7)]
INSPECTED = [(0, 100, 2), (100, 200, 5), (200, INF, 9)]
DATED = [(60, 60), (351, INF)]
AS_OF = {"as_of": "2024-12-31"}


def lives(rows):
    return ru.LifeData(*zip(*rows, strict=True))


@pytest.mark.parametrize(
    "header",
    [
        *(
            "time",
            "Hours",
            "TTF",
            "Time to Failure (h)",
            "age_days",
            "Operating Hours",
            "Running hours",
            "Life [cycles]",
        ),
        *("Cycles to failure", "cycle count", "Number of cycles", "km", "Mileage", "t", "TSN", "Hours in service"),
        *("survival time", "RunTimeHrs", "failure_time", "Hours at removal", "Betriebsstunden", "Time on test"),
        *("Time to first failure", "Hours since last inspection", "Days since install", "End time", "Time (min)"),
    ],
)
def test_names_for_the_age(read, header):
    assert read(f"Serial No,{header},Status¶71,120,F¶72,340.5,F¶73,1500,S").data == lives(PLAIN)


@pytest.mark.parametrize(
    ("header", "failed", "running"),
    [
        *(("state", *pair) for pair in [("F", "S"), ("f", "c"), ("Failed", "Suspended"), ("FAIL", "PASS")]),
        *(
            ("Result", *pair)
            for pair in [("failure", "right-censored"), ("broken", "OK"), ("Failed.", "Still running")]
        ),
        *(
            (name, 1, 0)
            for name in ["failed", "Event", "is_failed", "Failure?", "dead", "event_observed", "uncensored"]
        ),
        *((name, 0, 1) for name in ["censored", "Suspended", "survived", "isCensored", "not failed", "Run-out"]),
        ("Failed (Y/N)", "Y", "N"),
        ("failed", "TRUE", "FALSE"),
        ("failed", "T", "F"),
        ("censored", "F", "T"),
        ("censored", "F", "S"),
        ("failed", "1.0", "0.0"),
        ("In service", "no", "yes"),
        ("Still running?", "no", "yes"),
        ("F/S", "F", "S"),
        ("State F or S", "F", "S"),
        ("Zustand", "ausgefallen", "intakt"),
    ],
)
def test_names_for_the_state(read, header, failed, running):
    assert read(f"hours,{header}¶120,{failed}¶340.5,{failed}¶1500,{running}").data == lives(PLAIN)


@pytest.mark.parametrize(
    "header", ["qty", "Quantity", "n", "count", "Freq", "Number in State", "No. of units", "# units"]
)
def test_names_for_the_quantity(read, header):
    assert read(f"{header},time,state¶1,120,F¶2,340.5,F¶7,1500,S").data == lives(COUNTED)


READABLE = [
    ("Time to failure,Right censored¶120,0¶340.5,0¶1500,1", {}, PLAIN),
    ("Failure time,Censored¶120,0¶340.5,0¶1500,0", {}, ALL_FAILED),
    ("A1,120,F¶A2,340.5,F¶A3,1500,S", {"time": 2, "state": 3}, PLAIN),
    ("120 F¶340,5 F¶1500 S", {"time": 1, "state": 2}, PLAIN),
    ("Life,,Notes¶hours,state,¶120,F,¶340.5,F,¶1500,S,", {}, PLAIN),
    ("Time (h; total),State¶120,F¶340.5,F¶1500,S", {}, PLAIN),
    ('"","hours","state"¶"1",120,"F"¶"3",340.5,"F"¶"2",1500,"S"', {}, PLAIN),
    ("No.,hours,state¶1,120,F¶2,340.5,F¶3,1500,S", {}, PLAIN),
    ("id,time¶a,120¶b,340.5¶c,1500¶MTBF (h),653.5", {}, ALL_FAILED),
    *(
        (f"Start,End,Count¶0,100,2¶100,200,5¶200,{word},9", {}, INSPECTED)
        for word in ("Survived", "still running", "Censored", "no failure", "OK", "S")
    ),
    ("time,time2,event,n¶100,,2,2¶100,200,3,5¶200,,0,9", {"lower": "time", "upper": "time2"}, INSPECTED),
    ("hours,state¶120:00,F¶340:30,F¶1500:00:00,S", {}, PLAIN),
    ('duration,event¶5 days,1¶14 days 04:30:00,1¶"62 days, 12:00:00",0', {}, PLAIN),
    ("State F or S,Time to F or S (hr),Subset ID 1¶F,120,A¶F,340.5,A¶S,1500,B", {}, PLAIN),
    ("hours,failure mode¶120,seal¶340.5,shaft¶1500,seal", {"cause": 2}, ALL_FAILED),
    ("hours,cause¶120,seal¶340.5,no flow¶1500,still going", {"failed": "no flow", "running": "still going"}, PLAIN),
    ("hours¶120¶340.5¶1500+¶¶Exported 2024-05-01 by the plant", {}, PLAIN),
    ("hours,type¶120,F¶340.5,F¶1500,S", {"time": "hours"}, PLAIN),
    ("120¶340.5¶1500", {}, ALL_FAILED),
    ("120¶340.5¶1500+", {}, PLAIN),
    ("hours¶120¶340,5¶1.500,0 +", {}, PLAIN),
    ("120¶340,5¶>1500", {}, PLAIN),
    ("Failure time¶120¶340,5¶1 500", {}, ALL_FAILED),
    ("Pumps, north site¶¶life¶120 h¶340.5 h¶1500 hrs", {}, ALL_FAILED),
    ("# time (h)  state¶120   F¶340.5 F¶1500  S", {}, PLAIN),
    ("| time | state |¶|---|---|¶| 120 | F |¶| 340.5 | F |¶| 1500 | S |", {}, PLAIN),
    ("time;state¶120;F¶340,5;F¶1.500;S", {}, PLAIN),
    ('time,state¶120,F¶340.5,F¶"1,500",S', {}, PLAIN),
    ("time;state¶120;F¶340.5;F¶1'500;S", {}, PLAIN),
    ("time,state,note¶120,F,a;b;c¶340.5,F,d;e;f¶1500,S,g;h;i", {}, PLAIN),
    ("Failure data¶Exported,2024-05-01¶Units,3¶¶time,state¶h,-¶120,F¶¶340.5,F¶1500,S¶Total,¶Source: us", {}, PLAIN),
    ("id,time¶a,120¶b,340.5¶c,1500¶Total,1960.5¶Average,653.5", {}, ALL_FAILED),
    ("site,time,state¶A,120,F¶A,340.5,F¶A Total,460.5,¶B,1500,S¶B Total,1500,", {}, PLAIN),
    ("site,time,state¶Total,120,F¶Shell,340.5,F¶Total,1500,S", {}, PLAIN),
    ("No.,Repair hours,hours,State,Status,Installed¶1,5,120,TX,F,2020-01-01¶2,6,340.5,NY,F,¶3,,1500,CA,S,", {}, PLAIN),
    ("time,status¶120,1¶340.5,1¶1500,0", {"failed": 1}, PLAIN),
    ("time,status¶120,0¶340.5,0¶1500,1", {"failed": "0"}, PLAIN),
    ("time,status¶120,2¶340.5,2¶1500,1", {"failed": 2}, PLAIN),
    ("time,status¶120,seal¶340.5,shaft¶1500,S", {"failed": ["seal", "shaft"]}, PLAIN),
    ("time,failed¶120,x¶340.5,x¶1500,", {"failed": "x", "running": "blank"}, PLAIN),
    ("time,state¶120,F¶,F¶340.5,F¶7,?¶1500,S", {"skip_incomplete": True}, PLAIN),
    ("time,state¶120,F¶oops,F¶340.5,F¶1500,S", {"skip_rows": 3}, PLAIN),
    ("time,state¶0,F¶120,F¶340.5,F¶1500,S", {"zero_time": "omit"}, PLAIN),
    ("time,state¶0,F¶9,S", {"zero_time": "0.5"}, [(0, 0.5), (9, INF)]),
    ("time;state¶1,234;F¶850;S", {"decimal": "point"}, [(1234, 1234), (850, INF)]),
    ("time;state¶1,234;F¶850;S", {"decimal": "comma"}, [(1.234, 1.234), (850, INF)]),
    ("time,state¶1.234,F¶850,S", {}, [(1.234, 1.234), (850, INF)]),
    ("time;state;qty¶5;F;1¶9;S;1.250", {}, [(5, 5, 1), (9, INF, 1250)]),
    ("hours,cycles,state¶120,1,F¶340.5,2,F¶1500,3,S", {"time": "Hours"}, PLAIN),
    ("120,1¶340.5,1¶1500,0", {"time": 1, "state": 2, "failed": 1}, PLAIN),
    ("failures,survivors¶120,1500¶340.5,", {}, PLAIN),
    ("Failure hours,Running hours¶120,¶,1500¶340.5,", {}, PLAIN),
    ("Failed (h),OK (h)¶120,1500¶340.5,", {}, PLAIN),
    ("Year installed,Age,Status¶1980,120,F¶1975,340.5,F¶1990,1500,S", {}, PLAIN),
    ("Pump,Hours,Line,Status¶1,120,1,F¶2,340.5,2,F¶3,1500,2,S", {}, PLAIN),
    ("Hours,Work type¶120,unscheduled¶340.5,not planned¶1500,unplanned", {}, ALL_FAILED),
    ("Start,End¶5,8", {"lower": "start", "upper": "end"}, [(5, 8)]),
    ("installed,failed,out of service¶2024-01-01,2024-03-01,¶2024-01-15,,2024-12-31", {}, DATED),
    ("Failure-free hours¶120¶340", {}, [(120, INF), (340, INF)]),
    ("Hours,State,Frequency (Hz)¶120,F,50¶340.5,F,60¶1500,S,50", {}, PLAIN),
    ("Pump,Hours¶Alpha,120¶Beta,340.5¶Gamma,1500", {}, ALL_FAILED),
    ("installed,failed¶2024-01-01,2024-03-01¶2024-01-15,no", AS_OF, DATED),
    ("Age at inspection,cracked¶10,yes¶20,no", {"upper": 1}, [(0, 10), (20, INF)]),
    ("installed,failed¶2024-01-01,2024-03-01¶2024-01-15,still running", AS_OF, DATED),
    ("installed,last seen,failed¶2024-01-01,2024-03-01,1¶2024-01-15,2024-12-31,0", {}, DATED),
    ("Suspension times (h)\tFailure times (h)¶1500\t120¶\t340.5", {}, PLAIN),
    ("Failed;Running¶120;1500¶340,5", {}, PLAIN),
    ("failures,suspensions¶120,¶340.5,¶1500,", {}, ALL_FAILED),
    ("failures,suspensions¶,120¶,340", {}, [(120, INF), (340, INF)]),
    ("lower,upper,count¶,100,2¶100,200,5¶200,,9", {}, INSPECTED),
    ("Start,End,Frequency¶*,100,2¶100,200,5¶200,*,9¶300,400,0", {}, INSPECTED),
    ("start end freq¶* 100 2¶100 200 5¶200 * 9", {}, INSPECTED),
    ("left,right,n¶0,100,2¶100,200,5¶200,Inf,9", {}, INSPECTED),
    ("From (h),To (h),Failures¶0,100,2¶100,200,5¶200,NA,9", {}, INSPECTED),
    ("Last good inspection,First failed inspection,qty¶,100,2¶100,200,5¶200,,9", {}, INSPECTED),
    ("last_ok,found_cracked,qty¶,100,2¶100,200,5¶200,-,9", {}, INSPECTED),
    ("Number in State,Last Inspected,State F or S,State End Time¶2,0,F,100¶5,100,F,200¶9,200,S,200", {}, INSPECTED),
    ("in service,failed¶2024-01-01,2024-03-01¶2024-01-15,", AS_OF, DATED),
    ("Install Date,Failure Date¶01/01/2024,01/03/2024¶15/01/2024,", AS_OF, DATED),
    ("Date in service,Date failed¶1/1/24,3/1/24¶1/15/24,", AS_OF, DATED),
    ('commissioned,failed on¶1 Jan 2024,"March 1st, 2024"¶15-Jan-24,', AS_OF, DATED),
    ("installed;failed¶01.01.2024 08:00;01.03.2024 8:00 AM¶15.01.2024;", AS_OF, DATED),
    ("installed,failed¶45292,45352¶45306,", AS_OF, DATED),
    ("install date,failure date¶20240101,20240301¶20240115,", AS_OF, DATED),
    ("start date,end date,status¶2024-01-01,2024-03-01,F¶2024-01-15,2024-12-31,S", {}, DATED),
    ("installed,failed,removed¶2024-01-01,2024-03-01,¶2024-01-15,,2024-12-31", {}, DATED),
    ("installed,failed¶2024-01-15,", AS_OF, DATED[1:]),
    ("installed,failed¶01/02/2024,01/03/2024", {"date_order": "mdy"}, [(1, 1)]),
    (
        "installed,last good,first failed¶2024-01-01,2024-01-11,2024-01-21¶2024-01-01,2024-01-31,",
        {},
        [(10, 20), (30, INF)],
    ),
    ("Age at entry,age,failed¶50,120,1¶0,300,0", {}, [(120, 120, 1, 50), (300, INF, 1, 0)]),
    ("entry,exit,event¶50,120,1¶0,300,0", {}, [(120, 120, 1, 50), (300, INF, 1, 0)]),
    ("hours,Reason¶120,bearing¶340.5,seal¶1500,end of test", {}, PLAIN),
    ("Hours,Side,DegreesC,Load (kN)¶120,Left,40,3¶340.5,Right,60,5¶1500+,Left,40,3", {}, PLAIN),
    ("\tMiles\tMode\t\tEvent¶\t120\tA\t\tFail¶\t340.5\tB\t\tFail¶\t1500\tCensored\tCensored", {}, PLAIN),
    ("Hours,Censoring¶10,Left¶20,Right¶30,None", {}, [(0, 10), (20, INF), (30, 30)]),
    ("Hours,Censoring¶10,Left¶20,Right", {"failed": "Left"}, [(0, 10), (20, INF)]),
    ("Months,Status¶10,Left¶20,Active", {"failed": "Left"}, [(10, 10), (20, INF)]),
    ("HoursL,HoursU,Event,n¶100,100,Left,2¶100,200,Interval,5¶200,200,Right,9", {}, INSPECTED),
    ("Lower,Upper,Kind,n¶100,,Left,2¶100,200,Interval,5¶200,,Right,9", {}, INSPECTED),
    ("Lower,Upper,Failure code,n¶100,100,2,2¶100,200,3,5¶200,200,0,9", {}, INSPECTED),
    ("left,right,qty¶0,100,2¶100,200,5¶200,-1,9", {}, INSPECTED),
    ("Hours,No. inspected,No. failed¶5,40,0¶9,35,1", {}, [(0, 9, 1), (5, INF, 40), (9, INF, 34)]),
    ("start,stop,event¶50,120,1¶0,300,0", {"entry": "start", "time": "stop"}, [(120, 120, 1, 50), (300, INF, 1, 0)]),
]


@pytest.mark.parametrize(("content", "options", "rows"), READABLE)
def test_files_as_people_keep_them(read, content, options, rows):
    assert read(content, **options).data == lives(rows)


REFUSED = [
    ("Start,End,Count¶1980,2001,1¶1975,2005,2", "calendar years"),
    ("Meter hours at failure¶1500¶2900", "subtract"),
    ("120,F¶340.5,F¶1500,S", "say which columns"),
    ("time,state¶120,F¶340.5,F¶1500,S¶1960.5,", "row 5.*--last-row 4"),
    ("installed,failed,Changed¶2024-01-01,2024-03-01,¶2024-01-15,,2024-06-01", '"Changed" is left over'),
    ("hours,state,Fans¶5,1,3¶9,0,7", '"Fans" is left over.*Also.*--failed'),
    ("", "no data"),
    ("time,state", "no rows"),
    *(
        (f"time,{name}¶1,1¶2,0", "which means failed.*--failed")
        for name in ["status", "censor", "cens", "failure code", "No failure", "failed (0=yes)"]
    ),
    ("time,status¶1,yes¶2,no", "--failed"),
    ("time,failed¶1,F¶2,F", "--failed"),
    ("time,failed¶10,1¶20,2¶30,2", "row 3.*not a known state"),
    ("hours,failure mode¶5,seal¶9,shaft¶7,rebuilt", "no word in it.*--running.*--cause"),
    *(
        (f"hours,failure mode¶5,seal¶9,none¶7,{word}", "row 4.*may be no failure.*--running")
        for word in ("no defect", "still going", "not failed yet", "overhaul", "Upgrade kit", "nothing found")
    ),
    ("hours,inspected,failed¶100,50,1¶200,50,3", "running totals"),
    ("hours,inspected,failed¶100,50,1¶200,50,3¶300,49,7¶400,49,12", "running totals"),
    ("hours¶120¶340¶¶17 more units ran 1000 h without failing", "row 5.*give them rows"),
    ("hours¶120¶340¶Note: another 17 reached 1000 h", "row 4.*give them rows"),
    ("hours¶120¶340¶¶All the others ran on without failing", "row 5.*give them rows"),
    ("Time,Status¶08:30,F¶14:15,S", "times of day"),
    ("minutes,state¶100:30,F¶230:15,S", "different units"),
    ("time,state¶1,F¶2,S¶3,removed", 'row 4.*"removed".*--running'),
    ("time,state¶1,F¶2,¶3,S", 'row 3, "state" is empty.*--skip-incomplete'),
    ("time,state¶1,F¶,S¶3,S", 'row 3, "time" is empty.*--skip-incomplete'),
    ("time,state¶n/a,F¶2,S¶3,S", "row 2.*n/a"),
    ("time,state¶120,F¶time,state¶340.5,F¶1500,S", "row 3"),
    ("Suspensions¶120¶340", "--survivors"),
    ("lower,upper,x¶100,,Left¶100,200,Interval¶200,,Right", "may be the state"),
    ("time¶12O¶15¶19", "row 2.*12O"),
    ("12O¶15¶19", "row 1.*12O"),
    ("time¶12¶15s¶19", "row 3"),
    ("time¶12¶1_000¶19", "row 3"),
    ("time¶12¶inf¶19", "row 3"),
    ("time¶12¶1e999¶19", "row 3"),
    ("time¶12¶-15¶19", "row 3.*negative"),
    ("time¶12 h¶15 days", "mixes units"),
    ("time,unit¶12,h¶15,days", "different units"),
    ("entry (days),time (h),state¶1,5,F", "different units"),
    ("time,state¶0,F¶5,S", "row 2.*--zero-time"),
    ("time,state¶5+,F¶6,F", "row 2.*survivor"),
    ("time;state¶1,234;F¶850;S", 'row 2.*"1,234".*--decimal'),
    ('time,state¶"1,234",F¶850,S', "--decimal"),
    ("time¶1,234¶850", "--decimal"),
    ("time;state¶1.234;F¶850;S", "--decimal"),
    ("time¶1.234¶850", "--decimal"),
    ("time;state¶1.5;F¶2,5;S", "one way"),
    ("time,state¶1,234,F¶850,S", "row 2 has more cells"),
    ('time,state,note¶1,F,"open¶2,S,¶3,S,', "row 2.*quotation"),
    ("12,5¶13,7¶15,1", "--decimal comma"),
    ("failures survivors¶100 200¶300", "say which columns"),
    ("hours,cycles,state¶1,2,F¶3,4,S", '"hours" and "cycles" could each be the age'),
    ("time,time¶10,20¶30,40", "Column 1 and column 2 could each"),
    ("a,b¶10,20¶30,40", "--time"),
    ("time,failed,censored¶5,1,1¶6,0,0", "say which columns"),
    (
        "time,failures,suspensions¶100,2,0¶200,3,5",
        '"time" is left over',
    ),
    ("time,scrapped¶5,1¶6,0", '"scrapped" is left over'),
    ("time,remarks¶5,seal leak¶6,pump still running fine", '"remarks" is left over'),
    ("time,failure mode¶5,seal¶6,", "--running blank.*--failed blank"),
    ("hours,removal date¶5,2024-01-01¶6,", '"removal date" is left over'),
    ("number,time¶4,10¶9,20¶2,35", "may be the quantity"),
    ("time,state,qty¶5,F,1.5", "row 2.*whole"),
    ("10¶20¶35¶50¶115", "--last-row 4"),
    ("100¶200¶survivors¶300", "--header-row"),
    ("failures¶100¶200¶survivors¶300", "row 4"),
    ("start,stop,event¶5,12,1¶0,30,0", "ages at entry and exit"),
    ("lower,upper¶5,3", "row 2.*reversed"),
    ("lower,upper,id¶5,8,a¶*,*,b", "row 3"),
    ("lower,upper¶5,8¶6,#N/A", "row 3"),
    ("installed,failed¶2024-01-01,2024-03-01¶2024-01-15,", "row 3.*--as-of"),
    ("installed,failed¶01/02/2024,03/05/2024", "row 2.*--date-order dmy"),
    ("installed,failed¶13/02/2024,03/14/2024", "row 2.*not a date with the day first"),
    ("installed,failed¶2024-02-01,2024-01-01", "row 2.*before"),
    ("installed,failed¶2024-02-01,2024-02-30", "row 2.*not a date"),
    ("installed,removed¶2024-01-01,2024-03-01", "--failed-on"),
    ("installed,failed,hours¶2024-01-01,2024-03-01,700", '"hours" is left over'),
    ("failed,in service¶21000,35000¶25000,36000", "--survivors"),
    ("entry,time,state¶9,5,F", "row 2.*Entry must come first"),
    ("<html><table>", "web page"),
    ("time¶n/a¶5¶9", "row 2"),
    (",failed¶20,running¶35,failed", "say which columns"),
    ("failures,survivors¶,10¶5,20¶8,30", "row 2.*gap"),
    ("Failures,Removals¶10,15¶20,25¶35,", "--survivors"),
    ("failures,left censored¶10,15¶20,25¶35,", "say which columns"),
    ("hours,Event type¶10,Failure¶20,PM¶35,Failure", 'row 3.*"PM".*--running'),
    ("hours,Reason¶10,bearing¶20,upgrade¶35,seal", "row 3.*--running"),
    ("Время,Статус¶10,отказ¶20,работает¶35,отказ", "--state"),
    ("hours,Number of pumps,state¶10,1,F¶20,30,S", "may be the quantity"),
    ("left,time,event¶10,100,1¶20,200,0", '"left" is left over'),
    ("Hours at install,Hours at removal,state¶100,1000,F¶200,2000,S", "--entry"),
    ("Age at inspection,cracked¶10,yes¶20,no", "failure was found"),
    ("last good,hours¶10,15¶20,25", '"last good" is left over'),
    *(
        (f"Asset,Hours,Work type¶P1,100,Seal¶P2,200,{planned}", "may be the state")
        for planned in ["Preventive", "PM", "Scheduled overhaul", "No fault found"]
    ),
    ("installed,failed,reason¶2020-01-01,2021-01-01,planned change", "row 2.*may be no failure"),
    ("Pump,Hours¶Total,650¶A,300¶B,350", "--skip-rows 2"),
    ("Pump,Hours¶A,100¶C*,350¶* still running", "row 4.*survivors"),
    ("Hours¶100¶350¶Note: those in red are still running", "row 4.*survivors"),
    ("Hours,Censored,Censor type¶100,1,left¶200,1,right", "could each be the state"),
    ("Entry,Hours,Failed¶1,100,1¶2,200,0¶3,350,1", "only number the rows"),
    ("S,N,Runout¶300,10000,0¶250,200000,0¶200,1000000,1", "name no ages"),
    ("Hours,Status,Failure count¶100,F,2¶200,S,0", '"Failure count" is left over'),
    ("lower,upper¶100,200¶200,999999", "999999 in place of no value"),
    ("installed,failed¶2020-01-01,2021-01-01¶2020-02-01,unknown", "row 3.*not a date"),
    ("Hours,x¶100,¶200,+¶350,", "may be the state"),
    ("Pump,Cost¶1,300¶2,250¶3,280", "--time"),
    ("Pump,Status¶101,F¶102,S¶103,F", "--time"),
    ("WO,Failure date,Labour hours¶17,2021-01-01,4¶52,2021-06-01,7", "--time"),
    ("Failure date,Duration (h)¶2021-01-01,4¶2021-06-01,7", "length of a repair"),
    ("Year installed,Year failed¶1980,2001¶1975,2005", "name no ages"),
    ("Installed,Failed¶1980,2001¶1975,2005", "name no ages"),
    ("Month,Failures¶1,3¶2,5¶3,4", "say which columns"),
    ("Interval,Failures¶0-100,3¶100-200,5", "say which columns"),
    ("Hours,Count¶0-100,3¶100-200,5", "row 2.*lower and upper"),
    ("Hours,Failed,Tested¶100,1,50¶200,0,47", '"Tested" is left over'),
    ("Start hours,End hours¶1000,1500¶2000,2900", "meter.*--lower"),
    ("Meter at install,Meter at failure¶1000,1500¶2000,2900", "name no ages"),
    ("installed,failed¶2020-01-01,2021-01-01¶2020-02-01,2099-12-31", "row 3.*stands for no date"),
    ("Unit,Failed at,Running at¶A,100,100¶B,,900", "Row 2 has two ages"),
    ("Failure hours,Survivor hours¶100,0¶0,700", "row 3.*0 stands for no value"),
    ("Hours¶100¶150¶¶20 more units still running at 500 h", "row 5.*survivors"),
    ("Hours¶100¶150¶170¶200¶¶155", "row 7.*--last-row 5"),
    ("Hours,State,Pumps¶100,F,1¶150,F,1¶170,S,20", "may be the quantity"),
    ("Hours,State,Include?¶100,F,Y¶150,F,N", "leave out"),
    ("Hours,Status,Failure date¶100,OK,2020-01-01¶150,OK,", "could each be the state"),
    ("Hours,TrunTime,TrunType¶1,100,Right¶4,100,Right", "row 2.*never recorded"),
    ("Hours,Status,Truncation type¶1,F,Left¶4,S,Left", "no column gives the age at entry"),
    ("Hours,Truncation hours,Truncation type¶9,2,None¶14,3,Left", "row 2.*is not 0"),
    ("Hours,Censoring¶5,Interval¶9,Right", "row 2.*needs two ages"),
    ("Lower,Upper,Censoring¶5,8,Left¶9,9,Right", "row 2.*contradict"),
    ("Lower,Upper,Censoring¶5,8,Interval¶9,12,Right", "row 3.*contradict"),
    ("hours,inspected,failed¶5,10,12¶9,10,3", "row 2.*more than"),
    ("hours,inspected,failed¶5,50,2¶9,48,3¶12,45,6", "same units again"),
    ("time,n.risk,n.event¶5,40,2¶9,37,4", "n.risk. is left over"),
    ("Month,Shipped,Feb,Mar¶Jan,5,4,3¶Feb,9,,1", "row 2.*more came back"),
    ("Batch,Shipped,1,2,3¶A,50,1,,2¶B,50,,,1¶C,50,2,,", "warranty chart"),
    ("Batch,Shipped,1,2,3¶A,50,1,2,2¶B,50,3,1,0¶C,50,2,0,0", "warranty chart"),
    ("hours,state,failure mode¶5,F,Censored¶9,F,seal", "row 2.*the unit failed"),
    ("Last inspection,Hours,Status¶80,100,F¶200,200,S", '"Last inspection" is left over'),
]


@pytest.mark.parametrize(("content", "words"), REFUSED)
def test_what_could_be_misread_is_refused_with_the_remedy(read, content, words):
    with pytest.raises(ru.DataError) as refusal:
        read(content)
    assert re.search(f"^pumps.csv: .*{words.replace(' .*', '.*')}", str(refusal.value), re.DOTALL)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"failed": "Q"}, "no cell"),
        ({"failed": "F", "running": "f"}, "both name"),
        ({"time": "age"}, "the columns are"),
        ({"time": "time", "count": "time"}, "two parts"),
        ({"faild": 1}, "Did you mean 'failed'"),
        ({"zero_time": "drop"}, "omit"),
        ({"encoding": "klingon"}, "not an encoding"),
        ({"sheet": 2}, "no sheets"),
    ],
)
def test_wrong_options_are_refused(read, options, words):
    with pytest.raises(ru.DataError, match=words):
        read("time,state¶1,F¶2,S", **options)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    records = read("durée;état;site\r\n120;F;Orléans\r\n340,5;F;ORLÉANS\r\n1500;S;Metz".encode(encoding), group="site")
    assert records.data == lives(PLAIN)
    assert records.groups == {"Orléans": lives(PLAIN[:2]), "Metz": lives(PLAIN[2:])}


def test_short_utf_8_is_never_taken_for_a_code_page(read):
    assert list(read("hours;state;site¶5;F;€5", group="site").groups) == ["€5"]


def test_the_account_names_columns_kinds_and_rows_set_aside(read):
    records = read("Pumps¶tag,Age (hrs),state¶a,120,F¶¶b,340.5,F¶c,1500,S¶Total,1960.5,")
    assert records.unit == "hours"
    for words in (
        '"tag" as the unit',
        "2 failed at a known age",
        "1 had not",
        "row 1 (above",
        "row 4 (empty",
        "row 7 (tot",
    ):
        assert words in records.read_as


def test_times_alone_are_said_to_be_all_failures(read):
    assert "all units were taken as failed" in read("5¶7¶9").notes[0]
    assert not read("5¶7¶9+").notes


def test_a_title_that_speaks_of_more_units_is_noted(read):
    records = read("20 units on test, stopped at 500 h¶hours¶120¶300")
    assert "20 units, but the table holds 2" in " ".join(records.notes)


def test_a_refusal_speaks_of_keywords_in_python(tmp_path):
    (tmp_path / "a.csv").write_text("installed,failed\n2024-01-01,", "utf-8")
    with pytest.raises(ru.DataError, match="as_of=DATE") as refusal:
        ru.read_records(tmp_path / "a.csv")
    assert "--" not in str(refusal.value)


def test_a_two_digit_year_is_never_in_the_future(read):
    year = datetime.date.today().year + 1
    content = f"installed,failed¶13 Jan {year % 100:02},{year - 100}-01-23"
    assert read(content).data == lives([(10, 10)])


def test_records_that_go_on_long_after_the_last_failure_ended_on_time(read):
    content = "installed,failed¶2024-01-01,2024-02-01¶2024-01-01,2024-02-20¶2024-01-01,2024-03-01¶2024-01-01,"
    assert read(content, as_of="2024-12-31").data.stopped == "on-time"
    assert read(content, as_of="2024-03-05").data.stopped is None
    assert read(content, as_of="2024-12-31", stopped="at-failure").data.stopped == "at-failure"


@pytest.mark.parametrize("options", [{"time": "hours"}, {"cause": 2}, {"running": "still installed"}])
def test_naming_columns_does_not_turn_planned_removals_into_failures(options, read):
    content = "hours,removal reason¶100,seal leak¶500,overhaul¶420,upgrade¶600,still installed"
    with pytest.raises(ru.DataError, match=r"overhaul.*upgrade"):
        read(content, **options)
    data = read(content, running="still installed", gone="overhaul,upgrade").data
    assert (data.failures, data.in_service.sum()) == (1, 1)


@pytest.mark.parametrize("skip", [False, True])
def test_a_row_with_both_ages_is_never_two_units_if_it_is_named_or_the_lists_have_gaps(skip, read):
    content = "serial,hours at failure,current hours¶a,120,900¶b,,800¶c,340,950¶d,,700"
    options = {"failures": 2, "survivors": 3, "skip_incomplete": skip}
    assert read(content, **options).data == lives([(120, 120), (800, INF), (340, 340), (700, INF)])
    with pytest.raises(ru.DataError, match=r"row 3.*one unit"):
        read(content, ignore="serial", **options)
    for contradicted in (content.replace("900", "90"), content.replace("current", "survivor")):
        with pytest.raises(ru.DataError, match=r"row 2.*one unit"):
            read(contradicted, **options)


@pytest.mark.parametrize(
    "form",
    [
        *("%d/%m/%Y", "%m/%d/%y", "%Y/%m/%d", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M:%S %p", "%d%b%Y", "%d-%b-%y"),
        *("%Y %b %d", "%A, %B %d, %Y", "%a %d %B %Y %H:%M +0100", "%Y-%m-%dT%H:%M:%S"),
    ],
)
def test_dates_in_each_usual_form_are_read_back(form, read):
    new = datetime.datetime(1999, 12, 25, 15, 30)
    ages = range(1, 3000, 97)
    rows = "".join(f"¶{new:{form}};{new + datetime.timedelta(age):{form}}" for age in ages)
    order = {"date_order": "mdy"} if form == "%m/%d/%y" else {}
    assert read(f"installed;failed{rows}", **order).data.lower == pytest.approx(ages)


def test_rows_that_are_each_a_batch_are_not_the_same_units_again(read):
    content = "disk,seconds,inspected,failed¶1,100,78,2¶2,200,78,7¶3,300,78,9"
    assert read(content, batch="disk").data.units == 3 * 78
    with pytest.raises(ru.DataError, match="running totals"):
        read(content.replace("¶3,", "¶2,"), batch="disk")
