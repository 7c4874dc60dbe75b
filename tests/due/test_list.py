"""The due list, against dates counted by hand and closed forms."""

import datetime as dt
import math

import icalendar
import openpyxl
import pytest
from hypothesis import assume, given, reject, settings
from simulation.generator import studies
from simulation.support import exponential, study_of

import marram
from marram.api.output import summary_of
from marram.cli import main

START = dt.date(2027, 1, 1)
SOUND = {"life": "90 years", "repair": 1}


def due(within="12 months", **sections):
    return marram.due(
        study_of(**{"start": str(START), "components": {"a": SOUND}} | sections), within
    )


def task(**keys):
    return {"do": "overhaul", "components": ["a"], **keys}


def day(number):
    return str(START + dt.timedelta(number))


def said(result):
    return " ".join(summary_of(result).answer)


def dates(result, name="t"):
    return [job.date for job in result.jobs if job.task == name]


def test_dates_count_from_the_last_time_on_each_clock():
    result = due(
        components={"a": SOUND | {"counter": 9000, "runs": 0.5}},
        tasks={
            "t": task(every="100 days", last_done=day(-30)),
            "hours": task(every=2400, clock="running", last_counter=7800),
            "limit": task(every=9000, clock="running", or_every="200 days", last_done=day(-50)),
            "look": task(do="inspect", every="120 days", last_done=day(-1)),
            "survey": task(do="inspect", every="300 days", window="30 days", last_done=day(-280)),
        },
    )
    assert dates(result) == [day(70), day(170), day(270)]
    assert dates(result, "hours") == [day(100), day(300)]
    assert dates(result, "limit") == [day(150), day(350)]
    assert dates(result, "look") == [day(119), day(239), day(359)]
    assert dates(result, "survey") == [day(20), day(320)]  # its dates, not its window's opening
    assert [job.date for job in result.jobs] == sorted(job.date for job in result.jobs)
    assert not result.overdue and not any(job.assumed or job.overdue for job in result.jobs)


def test_a_job_that_must_wait_past_its_limit_is_marked():
    look = {"do": "inspect", "every": "1 year", "last_done": day(-345), "when": ["port"]}
    result = due(
        "3 months",
        phases={"sea": {"lasts": "40 days"}, "port": {"lasts": "2 days"}},
        tasks={  # each is due on day 20, and the port comes on day 40
            "tight": task(**look, at_most="380 days"),
            "loose": task(**look, at_most="390 days"),
            "window": task(**look, window="15 days"),
        },
    )
    assert {job.task for job in result.jobs if job.waits_past_limit} == {"tight", "window"}
    assert "must wait for port until about 10 Feb 2027, past its limit" in said(result)


def test_an_open_window_a_late_docking_and_guessed_hours_are_said():
    result = due(
        phases={
            "sea": {"lasts": "10 days"},
            "dock": {"lasts": "5 days", "every": "2 years", "last_done": day(-800)},
        },
        tasks={
            "survey": task(do="inspect", every="1 year", window="30 days", last_done=day(-375)),
            "t": task(every=2400, clock="running", at_most=2400, last_done=day(-110)),
        },
    )
    assert next(j.window_closes for j in result.jobs if j.task == "survey") == day(20)
    assert result.dockings[0].overdue_by == 70 * 24 and "overdue by 70 days" in said(result)
    (late,) = result.overdue
    assert (late.overdue_by, late.estimated, late.past_limit) == (240, True, False)


def test_what_is_overdue_comes_first_and_what_is_unknown_is_said():
    result = due(
        components={"a": SOUND | {"counter": 61500}},
        tasks={
            "new": task(every="10 days", do="inspect"),
            "late": task(every="90 days", last_done=day(-100)),
            "t": task(every=12000, clock="running", last_counter=49000, at_most=12400),
            "undated": task(every="200 days"),
        },
    )
    assert [(o.task, o.clock, o.overdue_by, o.past_limit) for o in result.overdue] == [
        ("t", "running", 500, True),
        ("late", "calendar", 240, False),
    ]
    assert [(job.date, job.overdue) for job in result.jobs[:3]] == [(day(0), True)] * 2 + [
        (day(10), False)
    ]
    assert {job.task for job in result.jobs if job.assumed} == {"undated"}
    assert 'when 1 task was last done: "undated"' in result.warnings[-1]


def test_the_range_of_a_date_is_that_of_the_running_hours():
    # She lies in port for an exponential time, and then runs: due after that time and 240 h.
    phases = {"port": {"lasts": exponential(2400), "system": "none"}, "sea": {"lasts": "50 years"}}
    study = study_of(
        start=str(START),
        components={"a": SOUND},
        tasks={"t": task(every="40 years", first=240, clock="running")},
        phases=phases,
    )
    (job,) = marram.due(study, histories=4000).jobs
    for found, share in ((job.earliest, 0.1), (job.date, 0.5), (job.latest, 0.9)):
        days = (dt.date.fromisoformat(found) - START).days
        error = 100 * math.sqrt(share / (1 - share) / 4000)  # of a quantile of the exponential
        assert abs(days - (10 - 100 * math.log(1 - share))) < 1 + 4 * error


def test_a_job_that_a_larger_one_replaces_is_not_listed():
    result = due(
        tasks={
            "t": task(every=2400, clock="running"),
            "major": task(every=4800, clock="running", includes=["t"]),
        }
    )
    assert (dates(result), dates(result, "major")) == ([day(100), day(300)], [day(200)])


def test_the_dock_list():
    phases = {
        "sea": {"lasts": "10 days"},
        "dock": {"lasts": "10 days", "every": "400 days", "last_done": day(-200), "system": "none"},
    }
    tasks = {
        "t": task(at="dock"),
        "waits": task(every="900 days", first="50 days", when="dock"),
        "early": task(every="900 days", first="230 days", advance={"by": "40 days", "at": "dock"}),
        "anyway": task(every="900 days", first="205 days"),
    }
    result = due(tasks=tasks, phases=phases)
    assert [(d.date, d.in_period) for d in result.dockings] == [(day(200), True)]
    assert {job.task: (job.date, job.starts) for job in result.jobs if job.dock} == {
        "waits": (day(50), day(200)),
        "t": (day(200), day(200)),
        "early": (day(200), day(200)),
    }
    sooner = due("60 days", tasks=tasks, phases=phases)
    assert [(d.date, d.in_period) for d in sooner.dockings] == [(day(200), False)]
    assert [(job.task, job.dock) for job in sooner.jobs] == [("waits", "dock")]


@pytest.mark.parametrize(
    ("part", "more", "orders"),
    [
        # The jobs are on days 100, 200, 300 and 400. Each order: its day, size and lateness.
        (
            {"stock": 0, "lead_time": "40 days"},
            {},
            [(60, 1, 0), (160, 1, 0), (260, 1, 0), (360, 1, 0)],
        ),
        (
            {"stock": 0, "lead_time": "130 days"},
            {},
            [(0, 1, 30), (70, 1, 0), (170, 1, 0), (270, 1, 0)],
        ),
        ({"stock": 1, "lead_time": "40 days"}, {}, [(100, 1, 0), (200, 1, 0), (300, 1, 0)]),
        (
            {"stock": 1, "lead_time": "150 days"},
            {},
            [(50, 1, 0), (150, 1, 0), (250, 1, 0), (350, 1, 0)],
        ),
        ({"stock": 3, "reorder_at": 0, "on_hand": 0}, {}, [(0, 3, 0), (300, 3, 0)]),
        (
            {"stock": 0, "lead_time": "9 days"},
            {"order_ahead": "20 days"},
            [(80, 1, 0), (180, 1, 0), (280, 1, 0)],
        ),
        ({}, {}, []),
    ],
)
def test_orders_come_in_time_and_keep_the_stock_up(part, more, orders):
    result = due(
        tasks={"t": task(every="100 days", parts={"kit": 1}, **more)},
        parts={"kit": part | {"price": 7}},
    )
    found = [(order.order_by, order.quantity, order.late_by / 24) for order in result.orders]
    assert found == [(day(number), size, late) for number, size, late in orders]
    assert dates(result) == [day(100), day(200), day(300)]
    bought = sum(size for _, size, _ in orders) if part else 3
    assert sum(month.total for month in result.budget) == 7 * bought


def test_man_hours_and_cash_by_month():
    hours = {"from": "08:00", "to": "12:00"}
    result = due(
        "59 days",
        components={
            "a": SOUND,
            "b": {"mtbf": 100, "repair": {"takes": 0, "cost": 10}},
            "c": SOUND,
        },
        tasks={
            "t": task(every="1 year", first="40 days", takes=60, people=2, crew="own", cost=5),
            "round": task(do="inspect", components=["b"], every="1 day", takes=0.5, crew="own"),
            "hired": task(
                components=["b", "c"], every="1 year", first=9, takes=0.001, crew="maker"
            ),
        },
        crews={
            "own": {"size": 2, "hours": hours, "wage": "30 per hour"},
            "maker": {"own": False, "wage": "1000 per hour", "visit_cost": 400},
        },
        simulation={"while_down": "run"},
    )
    own = [(m.month, m.planned, m.available) for m in result.man_hours if m.crew == "own"]
    assert own == [("2027-01", 15, 2 * 4 * 31), ("2027-02", 14 + 120, 2 * 4 * 28)]
    assert [month.work for month in result.budget] == pytest.approx([402, 5])
    repairs = sum(month.repairs for month in result.budget)  # Poisson, at 10 each
    assert abs(repairs - 10 * 14.16) < 4 * 10 * math.sqrt(14.16 / result.histories)
    assert [job.times for job in result.jobs if job.task == "round"] == [58]


@settings(max_examples=60)
@given(studies(chancy=True))
def test_any_study_gives_a_list_that_is_in_order(document):
    try:
        study = study_of(**document)
    except marram.MarramError:
        reject()
    assume(study.tasks)
    result = marram.due(study, max(study.horizon, 24), histories=5)
    for job in result.jobs:
        assert result.start <= job.earliest <= job.date <= min(job.latest or "9", result.until)
    assert all(result.start <= order.order_by <= result.until for order in result.orders)
    assert sum(order.cost for order in result.orders) == pytest.approx(
        sum(m.orders for m in result.budget)
    )


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"within": "11 years"}, "to 10 years"),
        ({"within": "12 m"}, "minutes or months"),
        ({"within": 12}, "can't be 12 h"),
        ({"defer": "t"}, "TASK=DURATION"),
        ({"defer": "tt=1 week"}, 'Did you mean "t"'),
        ({"defer": "t:b=1 week"}, "isn't done on"),
        ({"defer": "never=1 week"}, "no date to put off"),
        ({"defer": ["t=1 week"] * 21}, "limit of 20"),
    ],
)
def test_a_bad_request_is_refused(options, said):
    study = study_of(
        components={"a": SOUND}, tasks={"t": task(every="1 year"), "never": task(every="never")}
    )
    with pytest.raises(marram.MarramError, match=said):
        marram.due(study, **options)


def test_the_longest_period_works_and_too_many_jobs_are_refused():
    assert len(due("10 years", tasks={"t": task(every="1 year")}).jobs) == 10
    for do in ("inspect", "overhaul"):
        with pytest.raises(marram.MarramError, match="which is the limit"):
            due(tasks={"t": task(do=do, every=0.002)})


def test_users_text_stays_text_in_every_file(tmp_path, monkeypatch, capsys):
    odd = '=1+1 <b>"x";y,\\z\r\nEND:VEVENT $a$ ' + "ø" * 60
    study = study_of(
        name=odd,
        start=str(START),
        components={"a": SOUND | {"name": odd}},
        tasks={
            "t": task(
                name=odd, every="300 days", last_done=day(-301), parts={"kit": 1}, crew="c", takes=1
            )
        },
        parts={"kit": {"name": odd, "stock": 0, "price": 5}},
        crews={"c": {"name": odd, "size": 1}},
    )
    monkeypatch.chdir(tmp_path)
    (tmp_path / "s.yaml").write_text(study.source.text, "utf-8")
    with pytest.raises(SystemExit) as stop:
        main(["due", "s.yaml", "--report", "d.html", "--excel", "d.xlsx", "--ics", "d.ics"])
    assert stop.value.code == 0 and "\r" not in capsys.readouterr().out
    assert '<b>"x' not in (tmp_path / "d.html").read_text("utf-8")
    book = openpyxl.load_workbook(tmp_path / "d.xlsx")
    assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)
    assert book["Every job"]["A3"].value == dt.datetime(2027, 10, 28)
    data = (tmp_path / "d.ics").read_bytes()
    assert max(map(len, data.split(b"\r\n"))) <= 75 and data.count(b"\r\nEND:VEVENT\r\n") == 4
    events = icalendar.Calendar.from_ical(data).walk("VEVENT")
    assert (
        sorted(str(event.decoded("dtstart")) for event in events) == [day(0)] * 2 + [day(300)] * 2
    )
    assert all('<b>"x";y,\\z END:VEVENT' in event["summary"] for event in events)
    assert len({event["uid"] for event in events}) == 4
