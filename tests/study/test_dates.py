"""Dates, meters, working hours and the other keys of a ship in service: slips, and tables."""

import datetime as dt

import openpyxl
import pytest

from marram.errors import MarramError
from marram.files.study import read_study
from marram.model import Advance, ComponentRef, Harm, Stress, WorkingHours

HEAD = (
    "marram: 1\ncomponents:\n  a: {mtbf: 100, repair: 1, counter: 500}\n  b: {mtbf: 9, repair: 1}\n"
)
START = "start: 2027-01-01\n"
TASK = "tasks: {t: {do: overhaul, components: [a], every: 1 year, %s}}"
SEA = "phases: {port: {lasts: 1}, sea: {lasts: 9, %s}}\n"


@pytest.mark.parametrize(
    ("addition", "said"),
    [
        ("start: 01-03-2027", "year first"),
        ("start: 3/1/2027", "year first"),
        ("start: 2027-31-01", "no such date"),
        ("start: 2027-02-29", "no such date"),
        ("start: 0027-01-01", "outside the years"),
        (START + TASK % "last_done: 2027-03-01", "after the start"),
        (TASK % "last_done: 2026-03-01", 'no "start"'),
        (START + TASK % "last_done: {b: 2026-03-01}", "doesn't cover"),
        (START + TASK % "last_done: 2026-03-01, first: 5", "both say when"),
        (TASK % "last_counter: 501", "stands at only 500 h"),
        (TASK.replace("[a]", "[b]") % "last_counter: 1", 'needs the "counter"'),
        (TASK % "harms: {mode: falure, chance: 1}", 'Did you mean "failure"'),
        (TASK % "harms: {mode: failure}", '"chance" is missing'),
        (TASK % "advance: {by: 5, at: [brakedown]}", 'Did you mean "breakdown"'),
        (TASK % "then: 5", 'no key "then"'),
        (SEA % "" + TASK.replace("every: 1 year", "at: port") % "order_ahead: 5", "known ahead"),
        ('crews: {c: {hours: {from: "08:00", to: "08:00"}}}', "no working hours"),
        ("crews: {c: {on_call: false}}", "no working hours"),
        ("crews: {c: {hours: {from: 8, to: 16:00}}}", "not a time of day"),
        ('crews: {c: {hours: {from: "08:00", to: "24:01"}}}', "not a time of day"),
        ("  c: {mtbf: 5, repair: {stops: false}}", "stopped already"),
        ("  c: {mtbf: 5, repair: {then: {then: 1}}}", 'no key "then"'),
        ("  c: {mtbf: 5, repair: {then: {harms: {mode: x, chance: 1}}}}", 'no mode "x"'),
        ("  c: {mtbf: 5, stress: {while_down: aa, ageing: 2}}", 'Did you mean "a"'),
        ("  c: {mtbf: 5, stress: {while_down: a, ageing: 1001}}", "to 1,000"),
        ("  c: {mtbf: 5, stress: {while_down: {standby: {of: [a, b]}}, ageing: 2}}", "no system"),
        (SEA % "tow: {after: 1}" + "", '"holds: true"'),
        (START + SEA % "last_done: 2026-01-01", 'needs "every"'),
        ("functions: {f: {supplies: {a: 1}}}", 'needs "demand"'),
        ("functions: {f: {supplies: {a: 1}, demand: 1, needs: a}}", "not both"),
        ("functions: {f: {supplies: {a: 1}, demand: 0}}", "ever demanded"),
        ("functions: {f: {supplies: {z: 1}, demand: 1}}", 'no component or group "z"'),
    ],
)
def test_a_slip_gets_its_line_and_cause(addition, said):
    text = (HEAD + addition).rstrip()
    with pytest.raises(MarramError) as caught:
        read_study(text, file="s.yaml")
    (fault,) = caught.value.faults
    assert said in f"{fault.cause} {fault.remedy}" and fault.remedy
    assert fault.place.line == text.count("\n") + 1


@pytest.mark.parametrize(
    ("addition", "said"),
    [
        ("  c: {mtbf: 5, repair: {when: port}}\n" + SEA % "holds: true", "held here for good"),
        ("  c: {mtbf: 5, repair: {when: port}}\n" + SEA % "holds: true, tow: {after: 5}", None),
        (
            "  c: {mtbf: 5, repair: {parts: {p: 1}}}\nparts: {p: {stock: 1, delivered_in: port}}\n"
            + SEA % "holds: true",
            "held here for good",
        ),
        (SEA % "holds: true", None),
        ("functions: {f: {needs: a, slows_to: 0.5}}", "no effect"),
        ("functions: {f: {supplies: {a: 1, b: 2}, demand: 4}}", "never met"),
        ("  c: {delay_time: 5, repair: 1}", 'no job "harms" it'),
        (TASK % "last_counter: 400", "only guessed"),
        (START + TASK % "last_counter: 100, last_done: 2026-12-30", "One of them is wrong"),
        (START + TASK % "last_counter: 100, last_done: 2026-06-30", None),
        (TASK % "order_ahead: 5 days", "no effect"),
        (TASK % "window: 2", "read as hours"),
        (SEA % "" + TASK % "advance: {by: 1 year, at: [port]}", "at every such occasion"),
        ('crews: {c: {hours: {from: "08:00", to: "05:00"}}}', "21 h of work"),
        ('crews: {c: {hours: {from: "20:00", to: "08:00"}}}', None),
        ("  c: {mtbf: 5, repair: 1, stress: {while_down: c, ageing: 2}}", "its own load"),
    ],
)
def test_what_is_doubtful_draws_a_warning(addition, said):
    warnings = read_study(HEAD + addition).warnings
    assert [said in warning for warning in warnings] == ([True] if said else [])


def unlike_generators(count):
    machines = "".join(f"  g{n}: {{mtbf: 9, repair: 1}}\n" for n in range(count))
    supplies = ", ".join(f"g{n}: {100 + n}" for n in range(count))
    return HEAD + machines + f"functions: {{f: {{supplies: {{{supplies}}}, demand: {53 * count}}}}}"


def test_fourteen_unlike_supplies_fit_and_fifteen_are_refused():
    assert len(read_study(unlike_generators(14)).functions["f"].supplies) == 14
    with pytest.raises(MarramError, match="which is the limit"):
        read_study(unlike_generators(15))


def tabled(tmp_path, name):
    return read_study(f"{HEAD}{START}tables: [{name}]", folder=tmp_path)


@pytest.mark.parametrize(
    "cells",
    [
        ("2026-03-04", "2026-11-25"),
        ("04.03.2026", "25.11.2026"),
        ("4/3/2026", "25/11/2026"),
        ("3/4/2026", "11/25/2026"),
        ("4 Mar 2026", '"a: 2026-11-25"'),
    ],
)
def test_a_column_of_dates_is_read_as_it_was_saved(tmp_path, cells):
    rows = (f"{id},overhaul,a,1 year,{cell}" for id, cell in zip("tuv", (*cells, ""), strict=True))
    (tmp_path / "tasks.csv").write_text("\n".join(["id,do,components,every,last_done", *rows]))
    found = [task.last_done for task in tabled(tmp_path, "tasks.csv").tasks.values()]
    assert found == [{"a": dt.date(2026, 3, 4)}, {"a": dt.date(2026, 11, 25)}, {}]


def test_a_date_that_could_be_either_way_round_is_refused(tmp_path):
    (tmp_path / "tasks.csv").write_text("id,do,components,every,last_done\nt,test,a,9,3/4/2026")
    with pytest.raises(MarramError, match="03 April 2026 or 04 March 2026") as caught:
        tabled(tmp_path, "tasks.csv")
    assert caught.value.faults[0].place.line == 2


def test_a_workbook_has_dates_times_and_dotted_keys(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "tasks": [
            [
                "id",
                "do",
                "components",
                "every",
                "last_done",
                "advance.by",
                "advance.at",
                "harms.mode",
                "harms.chance",
            ],
            [
                "t",
                "overhaul",
                "a",
                "1 year",
                dt.datetime(2026, 3, 4),
                50,
                "breakdown",
                "failure",
                0.5,
            ],
        ],
        "crews": [["id", "hours.from", "hours.to"], ["c", dt.time(7, 30), "17:00"], ["d"]],
        "components": [
            ["id", "mtbf", "stress.while_down", "stress.ageing", "repair.takes", "repair.then"],
            ["e", 100, "a", 2, 1, "8 h"],
        ],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "ship.xlsx")
    study = tabled(tmp_path, "ship.xlsx")
    task, mode = study.tasks["t"], study.components["e"].modes["failure"]
    assert task.last_done == {"a": dt.date(2026, 3, 4)}
    assert (task.advance, task.job.harms) == (Advance(50, ("breakdown",)), Harm("failure", 0.5))
    assert [crew.hours for crew in study.crews.values()] == [WorkingHours(7.5, 17), None]
    assert mode.stress == (Stress(ComponentRef("a"), 2),) and mode.repair.then.takes.mean() == 8
