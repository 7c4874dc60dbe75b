"""Work orders. Expected lives are traced by hand, or are those from which the file was made."""

import datetime as dt
import random

import openpyxl
import pytest

from marram import MarramError
from marram.files.records import read_records


def orders(*rows, headings="Date,Equipment,Job type,Running hours"):
    """Rows that begin with a day of January 2021."""
    return headings + "\n" + "".join(f"2021-01-{row}\n" for row in rows)


def dated(*rows, more=""):
    return orders(*rows, headings="Date,Equipment,Job type" + more)


def test_a_planned_renewal_is_a_suspension_and_an_inspection_renews_nothing(read, lives):
    text = dated(
        "01,A,Overhaul", "02,A,Inspection", "03,A,Breakdown", "06,A,Preventive maintenance"
    )
    assert lives(text, until="2021-01-10") == "48 72+ 96+"
    assert lives(text, until="2021-01-04") == "24+ 48"
    assert lives(text, until="last") == lives(text) == "48 72+"
    assert "--until" in read(text).warnings[0]
    assert read(text, until="2021-01-10").warnings == ()


def test_lives_under_way_when_records_began_enter_late(lives):
    text = dated("01,A,Overhaul", "02,A,Overhaul", "05,A,Failure", "06,A,Failure")
    assert lives(text, since="2021-01-03") == "24 24>72"
    text = orders("01,A,Overhaul,100", "05,A,Failure,140")
    assert lives(text, since="2021-01-02") == "10>40"


def test_a_scrapped_machine_is_not_a_survivor(lives):
    assert lives(dated("01,A,Installed", "03,A,Scrapped"), until="2021-01-31") == "48+"


def test_the_last_reading_suspends_the_last_life(read, lives):
    text = orders("01,A,Overhaul,100", "09,A,Failure,150", "20,A,Reading,220")
    assert lives(text) == "50 70+"
    assert read(text).warnings == ()
    assert lives(text, columns={"counter": "none"}, until="last") == "192 264+"


def test_parts_follow_their_machines_counter(read, written):
    text = orders(
        *("01,A,seal,Replaced,100", "03,A,bearing,Replaced,", "03,A,,Reading,120"),
        *("09,A,seal,Failure,150", "20,A,,Reading,220"),
        headings="Date,Equipment,Component,Job type,Running hours",
    )
    groups = read(text, by="component").groups
    assert {g.name: written(g) for g in groups} == {"bearing": "100+", "seal": "50 70+"}


def test_a_missing_reading_loses_both_lives_rather_than_joining_them(read, lives):
    text = orders("01,A,Overhaul,0", "05,A,Failure,", "10,A,Failure,90", "15,A,Failure,120")
    assert lives(text) == "30"
    assert read(text).readings[0].set_aside[0].lines == (3, 4)


def test_a_falling_counter_is_asked_about(asked):
    rows = ("01,A,Overhaul,900", "04,A,Failure,950", "07,A,Failure,990", "10,A,Failure,20")
    question, outcomes = asked(orders(*rows, "13,A,Failure,45", "16,A,Failure,80"))
    assert "line 5" in question
    assert "A falls from 990 (line 4) to 20" in question
    assert outcomes[2:] == ["20 25 35 40 50", "25 30 35 40 50", "35 50"]


def test_a_counter_zeroed_at_jobs_need_not_fall(asked):
    rows = ("01,A,Overhaul,10", "05,A,Failure,30", "10,A,Overhaul,70", "15,A,Failure,90")
    text = orders(*rows, headings="Date,Equipment,Job type,Hours since overhaul")
    assert asked(text)[1] == ["30 40+ 90", "30 70+ 90"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (["05,A,Meter replaced,960,"], "100"),
        (["05,A,Meter replaced,960,15"], "85"),
        (["05,A,Meter replaced,960,", "05,A,Meter replaced,15,"], "85"),
    ],
)
def test_a_change_of_meter(lives, change, expected):
    headings = "Date,Equipment,Job type,Running hours,New reading"
    assert (
        lives(orders("01,A,Overhaul,900,", *change, "09,A,Failure,40,", headings=headings))
        == expected
    )


def test_a_change_of_meter_without_a_reading_loses_that_life(lives):
    rows = ("01,A,Overhaul,10", "03,A,Meter replaced,", "09,A,Failure,40", "12,A,Failure,65")
    assert lives(orders(*rows)) == "25"


def test_over_24_hours_a_day_is_asked_about(asked):
    rows = ("01,A,Overhaul,0", "03,A,Failure,10", "05,A,Failure,30", "07,A,Failure,530")
    question, outcomes = asked(orders(*rows))
    assert "in 2 days" in question
    assert outcomes == ["10", "10 20 500"]


def test_a_failure_and_its_replacement_are_one_event(read, lives):
    text = dated("01,A,Overhaul", "03,A,Replacement", "03,A,Failure", "03,a,Failure")
    assert lives(text) == "48"
    assert read(text).readings[0].set_aside[0].lines == (3, 5)


def test_failures_close_in_time(read, lives):
    text = dated("01,A,Overhaul", "03,A,Failure", "04,A,Failure")
    assert "merge_within" in read(text, until="last").warnings[0]
    assert lives(text, merge_within="1 day") == "48"
    assert lives(text, merge_within=0) == "24 48"


@pytest.mark.parametrize("more", [",Order,Parent", ",Order,Notification"])
def test_linked_orders_are_asked_about(asked, more):
    first = "03,A,CM,7," if "Parent" in more else "03,A,CM,,7"
    text = dated("01,A,PM,1,", first, "06,A,CM,8,7", more=more)
    assert asked(text)[1] == ["48", "48 72"]


def test_open_and_cancelled_orders_are_set_aside(read, lives):
    text = (
        "wonum,assetnum,worktype,status,actfinish\n"
        "1,A,PM,CLOSE,2021-01-01T00:00:00+01:00\n2,A,XX,CAN,2021-01-02T00:00:00+01:00\n"
        "3,A,EM,COMP,2021-01-03T00:00:00+02:00\n4,A,CM,INPRG,2021-01-04T00:00:00+02:00\n"
        "5,A,PM,WAPPR,\n"
    )
    assert lives(text) == "47"
    assert lives(text, open_orders="keep") == "24 47"
    aside = {rows.reason: rows.lines for rows in read(text).readings[0].set_aside}
    assert aside == {"the order was cancelled": (3,), "the order is still open": (5, 6)}


SAP = """\
21.12.2021   List of notifications                                     1
-----------------------------------------------------------------------
|Notifctn|Typ|Equipment|Malfunct. start|Start Malfn (T)|Breakdown|Description|Description|
-----------------------------------------------------------------------
|10004711|M2 |20000345 |17.03.2021     |06:00:00       |X        |Seal leak  |SW pump 2  |
|10004712|M2 |20000345 |18.03.2021     |24:00:00       |         |Noisy | hot|SW pump 2  |
-----------------------------------------------------------------------
21.12.2021   List of notifications                                     2
|Notifctn|Typ|Equipment|Malfunct. start|Start Malfn (T)|Breakdown|Description|Description|
|10004713|M2 |20000345 |20.03.2021     |12:00:00       |X        |Seized     |SW pump 2  |
|10004714|M2 |20000345 |00.00.0000     |00:00:00       |X        |           |SW pump 2  |
"""


def test_a_sap_list_with_a_notification_that_is_no_breakdown(asked):
    question, outcomes = asked(SAP)
    assert '"M2" mean where "Breakdown" isn\'t set' in question
    assert outcomes == ["36 42", "36 42+", "78", None]  # its words don't say


def test_site_codes_are_listed_with_their_counts(read, lives):
    text = dated("01,A,PM03", "02,A,PM02", "04,A,PM02", "05,A,EV")
    with pytest.raises(MarramError) as refusal:
        read(text)
    assert [f.cause for f in refusal.value.faults][:2] == [
        'What does "PM02" mean? It is in 2 rows.',
        'What does "PM03" mean? It is in 1 row.',
    ]
    assert lives(text, codes={"pm02": "failure", "PM03": "renewal", "others": "ignore"}) == "24 48"


@pytest.mark.parametrize(
    ("text", "named", "outcomes"),
    [
        ("Date,Asset,Kind\n01/02/2021,A,PM\n02/02/2021,A,CM\n", "01 February", ["24", "744"]),
        (
            "Asset,Kind,reportdate,actfinish\nA,PM,2021-01-01,2021-01-02\nA,CM,2021-01-02,2021-01-04\n",
            "different lives",
            ["24", "48"],
        ),
        (dated("01,601.010,PM", "02,601.01,CM", "04,601.010,CM"), "601.01", ["24 48", "72"]),
        (dated("01,0042,PM", "02,42,CM", "04,0042,CM"), "0042", ["24 48", "72"]),
        (dated("01,A,PM,3", "02,A,CM,5", more=",Hours"), "labour", ["2", "24"]),
        ("Asset,Job type,Running hours\nA,PM,100\nA,CM,250\n", "counter", ["100+ 250", "150"]),
        (
            dated("01,A,PM,seal", "02,A,PM,", "04,A,CM,seal", more=",Part"),
            "no part",
            ["72", "24+ 48"],
        ),
        (
            "Date,Asset,preventive\n2021-01-01,A,TRUE\n2021-01-02,A,FALSE\n",
            "FALSE",
            ["24", "24+", None],
        ),
    ],
)
def test_ambiguous_orders_are_asked_about(asked, text, named, outcomes):
    question, found = asked(text)
    assert named in question
    assert found == outcomes


def test_dates_that_disagree_are_refused(read):
    with pytest.raises(MarramError, match="disagree"):
        read("Date,Asset,Kind\n13/02/2021,A,PM\n02/14/2021,A,CM\n")
    with pytest.raises(MarramError, match="two dates"):
        read(dated("01,A,PM"), until="03/04/2021")


def test_grouping_by_what_changes_within_a_machine_is_asked_about(read, written):
    text = dated("01,A,PM,x", "02,A,CM,y", "04,A,CM,x", "08,A,CM,y", more=",What")
    with pytest.raises(MarramError, match="several values"):
        read(text, by="What")
    as_parts = read(text, by="What", columns={"part": "What"}).groups
    as_modes = read(text, by="What", columns={"mode": "What"}).groups
    assert [written(group) for group in as_parts] == ["72", "144"]
    assert [written(group) for group in as_modes] == ["24+ 48 96+", "24 48+ 96"]


def test_a_history_runs_on_through_renewals(read):
    text = dated("01,A,Failure", "03,A,Overhaul", "04,A,Failure")
    for since, expected in ((None, (0, [72], 96)), ("2020-12-31", (0, [24, 96], 120))):
        (one,) = read(text, True, until="2021-01-05", since=since).groups[0].histories
        assert (one.start, one.failures.tolist(), one.end) == expected


def test_files_are_vessels_unless_one_continues_another(saved, written):
    one = saved(dated("01,A,PM", "05,A,CM"), "Aurora.csv")
    other = saved(dated("02,A,PM", "03,A,CM"), "Boreas.csv")
    later = saved(dated("07,A,CM", "10,A,CM"), "Aurora later.csv")
    (group,) = read_records([one, other]).records.groups
    assert {name: lives.lower.tolist() for name, lives in group.sources.items()} == {
        "Aurora": [96],
        "Boreas": [24],
    }
    by_file = read_records([one, other], {"by": "file"}).records.groups
    assert [group.name for group in by_file] == ["Aurora", "Boreas"]
    with pytest.raises(MarramError, match="begins where that ends"):
        read_records([one, later])
    assert written(read_records([one, later], {"files": "joined"}).records.groups[0]) == "48 72 96"
    with pytest.raises(MarramError, match="would double"):
        read_records([one, one])
    with pytest.raises(MarramError, match="can't be pooled"):
        read_records([one, saved(orders("01,A,PM,0", "05,A,CM,9"), "Castor.csv")])


def test_all_the_sheets_of_a_workbook_can_be_a_fleet(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "fleet.xlsx"
    for name, day in (("Aurora", 5), ("Boreas", 2)):
        sheet = book.create_sheet(name)
        sheet.append(["Date", "Equipment", "Job type"])
        sheet.append([dt.date(2021, 1, 1), "A", "Overhaul"])
        sheet.append([dt.date(2021, 1, day), "A", "Failure"])
    book.save(path)
    with pytest.raises(MarramError, match="Several sheets"):
        read_records([path])
    (group,) = read_records([path], {"sheet": "all"}).records.groups
    assert [lives.lower.tolist() for lives in group.sources.values()] == [[96], [24]]


@pytest.mark.parametrize(
    ("row", "until", "warning"),
    [("02,B,Inspection", "last", 'life of "B"'), ("05,A,CM", "2061-01-01", "long before")],
)
def test_what_would_bias_the_fit_is_pointed_out(read, row, until, warning):
    assert warning in read(dated("01,A,PM", "03,A,CM", row), until=until).warnings[0]


@pytest.mark.parametrize("seed", range(25))
def test_lives_written_as_shuffled_orders_come_back(read, seed):
    chance, rows, expected = random.Random(seed), [], []
    for vessel, pump in ((v, p) for v in "XY" for p in "ABC"):
        day, counter = dt.date(2015, 1, 1), chance.randrange(9000)
        rows.append(f"{day},{vessel},{pump},Overhaul,{counter}")
        kinds = [chance.choice(["Failure", "Overhaul"]) for _ in range(chance.randrange(6))]
        for kind in [*kinds, "Reading"]:
            life = 0
            for passing in [*chance.choices(["Inspection", "Meter replaced"], k=2), kind]:
                hours = chance.randrange(1, 2000)
                day, counter, life = day + dt.timedelta(100), counter + hours, life + hours
                row = f"{day},{vessel},{pump},{passing},{counter}"
                rows += [row] * (2 if passing == "Failure" and chance.random() < 0.3 else 1)
                counter *= passing != "Meter replaced"
            expected.append((life, kind == "Failure"))
    chance.shuffle(rows)
    lives = read("Date,Vessel,Equipment,Job type,Counter\n" + "\n".join(rows)).groups[0].lives
    assert sorted(zip(lives.lower, lives.exact, strict=True)) == sorted(expected)
