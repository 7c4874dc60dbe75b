"""Life tables. Every expected value is read off the table by hand."""

import pytest

from marram import MarramError


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Time,Censor\n10,F\n20,C\n", "10 20+"),
        ("Months,Censor,Frequency\n1,F,2\n2,C,1\n3,F,0\n", "730 730 1460+"),
        ("Start,End,Frequency\n*,10,2\n50,*,1\n20,20,1\n20,30,1\n", "0..10 0..10 20 20..30 50+"),
        (
            "Number in State,Last Inspected,State F or S,State End Time (hr)\n"
            "1,0,F,10\n2,10,F,20\n1,,F,25\n1,30,S,30\n",
            "0..10 10..20 10..20 25 30+",
        ),
        ("State F or S,Time to F or S\nF,10\nF,20\n", "10 20"),
        ("time,event\n10,TRUE\n20,FALSE\n", "10 20+"),
        (",T,E,entry\n0,10,1.0,0\n1,20,0.0,5\n2,30,1.0,\n", "10 5>20+ 30"),
        ("left,right\n0,10\n10,inf\n20,20\n", "0..10 10+ 20"),
        ("L,U\n5,10\n10,inf\n", "5..10 10+"),
        ("time,status,time_upper,entry\n4,left,,1\n5,interval,7,\n", "1>1..4 5..7"),
        ("Life (days);Still running\n1,5;no\n2;yes\n", "36 48+"),
        ("life_weeks,failed\n1,X\n2,\n", "168 336+"),
        ("time (s),status\n3600,failed\n7200,suspended\n", "1 2+"),
        ("time,unit,status\n10,h,failed\n2,days,failed\n", "10 48"),
        ("unit,time,status\nA,10,failed\nD,20,failed\nH,30,running\n", "10 20 30+"),
        ("time,status\n3 days,failed\n12 345:30,suspended\n", "72 12345.5+"),
        ("Laufzeit (h);Ergebnis\n10;failed\n20;overhauled\n", "10 20+"),
        (
            "Pump,Date,Running hours,Status\nA,2020-01-01,10,Failed\nA,2021-01-01,20,Running\n",
            "10 20+",
        ),
        ("Hours at installation,Hours at removal,Status\n100,350,failed\n", "250"),
        ("time;status;count\n10,5;failed;1\n20;running;1.000\n", "10.5" + " 20+" * 1000),
        ("time;status;count\n10.5;failed;1\n20;running;1.000\n", "10.5 20+"),
        ("time to failure\n10\n20\n", "10 20"),
    ],
)
def test_layouts(lives, text, expected):
    assert lives(text) == expected


@pytest.mark.parametrize(
    ("text", "named", "outcomes"),
    [
        ("time,censored\n10,1\n20,0\n", 'column "censored"', ["10 20+", "10+ 20"]),
        ("time,Censor\n10,1\n20,0\n", "Minitab", ["10 20+", "10+ 20"]),
        ("time,status\n10,1\n20,0\n", "Minitab", ["10 20+", "10+ 20"]),
        ("time,event (0=failed)\n10,1\n20,0\n", "Minitab", ["10 20+", "10+ 20"]),
        ("time,event\n10,1\n20,2\n", "left-censored", ["10+ 20", "10 20+", "0..20 10"]),
        ("time,time2,event\n1,,0\n2,,1\n3,,2\n4,5,3\n", "R's", ["0..3 1+ 2 4..5"]),
        ("time,status\n10,F\n20,F\n", "false", ["10 20", "10+ 20+"]),
        ("time,event\n10,T\n20,F\n", "false", ["10+ 20", "10 20+"]),
        ("time\n10\n20\n", "left out", ["10 20"]),
        ("10\n20\n", "left out", ["10 20"]),
        ("time;status\n1,234;failed\n", "thousands", ["1234", "1.234"]),
        ("time,status\n12:30,failed\n", "time of day", ["12.5"]),
        ("Start,End\n10,30\n", "watched", ["10..30", None, None]),
        ("Start,End,event\n10,30,1\n", "watched", ["10..30", "10>30", "20"]),
        ("Start,End,Frequency\n10,10,1\n20,,1\n", "line 3", ["10 20+", "10"]),
        ("time,status\n10,failed\n20,removed\n", '"removed"', ["10 20", "10 20+", "10"]),
        ("time,status\n10,failed\n20,\n", "line 3", ["10 20", "10 20+", "10"]),
        ("time,status\n10,failed\n20,no failure\n", "no failure", ["10 20", "10 20+", "10"]),
        ("time,time,status\n10,20,failed\n", "time #2", ["10", "20"]),
        ("time,status,qty\n10,failed,2\n", "qty", ["10 10", "10"]),
    ],
)
def test_an_ambiguous_table_is_asked_about_and_each_answer_is_followed(
    asked, text, named, outcomes
):
    question, found = asked(text)
    assert named in question
    assert found == outcomes


def test_times_without_a_unit_get_a_warning_until_it_is_given(read, lives):
    text = "time,status\n2,failed\n"
    assert "taken as hours" in read(text).warnings[0]
    assert read(text, unit="days").warnings == ()
    assert lives(text, unit="days") == "48"


@pytest.mark.parametrize(
    ("heading", "unit"), [("Cycles", "cycles"), ("life (km)", "km"), ("Hours to failure", "h")]
)
def test_the_unit_comes_from_the_heading(read, heading, unit):
    records = read(f"{heading},status\n2,failed\n")
    assert (records.unit, records.warnings) == (unit, ())


def test_samples_side_by_side_are_groups(read, written):
    groups = read("Temp80,Cens80,Temp100,Cens100\n10,F,1,C\n20,C,2,F\n30,F,,\n").groups
    assert {g.name: written(g) for g in groups} == {"Temp80": "10 20+ 30", "Temp100": "1+ 2"}


def test_failure_modes_compete_for_every_life(read, written):
    text = "time,status,Failure mode\n10,failed,seal\n20,failed,bearing\n30,suspended,\n"
    groups = read(text, by="failure mode").groups
    assert {g.name: written(g) for g in groups} == {"seal": "10 20+ 30+", "bearing": "10+ 20 30+"}
    with pytest.raises(MarramError, match="failure modes"):
        read(text.replace("Failure mode", "Subset ID"), by="Subset ID")


def test_groups_ignore_case_and_are_pointed_out_when_pooled(read, written):
    text = "group,time (h),status\nB,1,failed\nA,2,failed\nb ,3,failed\na,4,failed\n"
    assert [(g.name, written(g)) for g in read(text, by="Group").groups] == [
        ("B", "1 3"),
        ("A", "2 4"),
    ]
    assert '--by "group"' in read(text).warnings[0]


def test_dates_of_installation_and_removal(read, lives):
    text = "Installed,Removed,Status\n2020-01-01,2020-01-03,failed\n2020-01-02,,running\n"
    assert lives(text, until="2020-01-05") == "48 72+"
    assert lives(text, until="2020-01-02 12:00") == "12+ 36+"
    assert lives(text, until="2020-01-05", since="2020-01-02") == "24>48 72+"
    with pytest.raises(MarramError, match=r"(?s)line 3.*--until"):
        read(text)


def test_all_faults_are_named_at_once(read):
    with pytest.raises(MarramError) as refusal:
        read("time,status,count\nten,failed,1\n20,maybe,1\n30,failed,0.5\n")
    assert sorted(fault.place.line for fault in refusal.value.faults) == [2, 3, 4]
    with pytest.raises(MarramError) as refusal:
        read("time,status,entry\n-1,failed,0\n0,failed,0\n5,failed,6\n")
    assert sorted(fault.place.line for fault in refusal.value.faults) == [2, 3, 4]


def test_rows_left_out_are_told(read):
    records = read("Pumps\ntime (h),status\n10,failed\nn/a,failed\nTotal,10\n")
    aside = {rows.reason: rows.lines for rows in records.readings[0].set_aside}
    assert aside == {"title above the table": (1,), "it has no time": (4,), "total": (5,)}
    assert "1 row set aside" in records.warnings[0]


def test_times_that_only_rise_for_each_machine_are_pointed_out(read):
    rows = "".join(f"{unit},{time},failed\n" for unit in "AB" for time in (1, 2, 3, 4))
    assert "only rise" in read("unit,time (h),status\n" + rows).warnings[0]


def histories(records):
    return {h.name: (h.start, h.failures.tolist(), h.end) for h in records.groups[0].histories}


def test_ages_of_repairable_machines(read, lives):
    text = "unit,time,status\nA,30,failed\nA,10,failed\nA,30,failed\nA,50,end\nB,40,end\n"
    assert histories(read(text, True)) == {"A": (0, [10, 30, 30], 50), "B": (0, [], 40)}
    assert histories(read(text, True, until="20")) == {"A": (0, [10], 20), "B": (0, [], 20)}
    assert lives(text) == "10 20 20+ 40+"


def test_times_between_failures_are_not_taken_for_ages(read):
    text = "time (h),status\n30,failed\n10,failed\n5,running\n"
    with pytest.raises(MarramError, match="may be lives"):
        read(text, True)
    assert histories(read(text, True, layout="lives")) == {"the machine": (0, [30, 40], 45)}
