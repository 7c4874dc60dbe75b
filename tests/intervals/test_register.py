"""Registers and the study's section: each spelling gives the clean file's task, or a message."""

import math

import openpyxl
import pytest

import marram
from marram.distributions import Distribution, fixed
from marram.examples import copy
from marram.files.register.reading import read_register
from marram.files.study import read_study
from marram.model.interval import IntervalTask

BEARING = IntervalTask(
    "cost",
    current=2190.0,
    defect_rate=1.5 / 8760,
    delay_time=Distribution("exponential", (4380.0,)),
    inspection_cost=500,
    failure_cost=60_000,
    finds=0.9,
)
COST = "id,goal,defect_rate,delay_time,inspection_cost,failure_cost"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "tasks.csv").write_bytes(text.encode(encoding))
        return read_register(tmp_path / "tasks.csv")

    return read


@pytest.mark.parametrize(
    "text",
    [
        f"{COST},finds,current\n601.010,cost,1.5 per year,6 months,500,60000,0.9,3 months",
        "Task;Goal;Defect rate (per year);Delay time (months);Inspection cost (€);"
        "Failure cost (EUR);Finds (%);Current interval [months]\r\n"
        "601.010;Cost;1,5;6;500;60.000,00;90;3\r\n",
        "Planned maintenance\n\nID\tgoal\tdefect_rate/year\tdelay_time.mean (years)\t"
        "inspection_cost\tfailure_cost\tfinds\tcurrent_days\tOwner\n"
        "601.010\tcost\t1.5\t0.5\tUSD 500\t60,000 USD\t90%\t3 mo\tChief\n",
        f"{COST},finds,current\n,,per year,months,$,$,-,(months)\n"
        "601.010,cost,1.5,6,500,60000,0.9,3",
        "id,goal,defect_rate (1/year),delay_time.rate per year,inspection_cost,failure_cost,finds,"
        'current (h),current (months),at_most\n601.010,cost,1.5,2,$500,"$60,000",0.9,,3,-',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_spelling_gives_the_same_task(read, text, encoding):
    register = read(text, encoding)
    assert (register.tasks, register.faults) == ({"601.010": BEARING}, ())


@pytest.mark.parametrize(
    ("headings", "cells", "life"),
    [
        ("life", "900", Distribution("exponential", (900.0,))),
        ("life.shape,life.scale (days)", "2,10", Distribution("weibull", (2.0, 240.0))),
        ("life.type,life.shape,life.scale", "Gamma,2,10", Distribution("gamma", (2.0, 10.0))),
        ("life,life.type,life.sd", "900,normal,50", Distribution("normal", (900.0, 50.0))),
        ("life,life.type", "900,fixed", fixed(900)),
        ("life.values (days)", "1; 2.5", Distribution("empirical", (24.0, 60.0))),
    ],
)
def test_distributions_in_columns(read, headings, cells, life):
    register = read(f"id,goal,planned_cost,failure_cost,{headings}\na,replacement,1,5,{cells}")
    assert register.tasks["a"].life == life


def test_a_life_may_be_fitted_to_records(read, tmp_path):
    # The exponential's estimate is the total time over the failures.
    (tmp_path / "lives.csv").write_text("hours,state\n100,F\n300,F\n500,F\n300,S\n")
    text = "goal,planned_cost,failure_cost,life.fit,life.type\n"
    text += "replacement,1,5,lives.csv,exponential"
    register = read(text)
    assert register.tasks["row 2"].life.mean() == pytest.approx(400)
    assert register.inputs[-1].endswith("lives.csv")


@pytest.mark.parametrize(
    ("row", "column", "cause"),
    [
        ("b,costs,0.01,50,5,900,", "goal", "isn't one of the choices"),
        ("b,,0.01,50,5,900,", None, '"goal" is missing'),
        ("b,cost,0.01,50,,900,", None, 'needs "inspection_cost"'),
        ("b,cost,0.01,50,0,900,", "inspection_cost", "isn't above zero"),
        ("b,cost,0.01,3 m,5,900,", "delay_time", "minutes or months"),
        ("b,cost,often,50,5,900,", "defect_rate", "is not a rate"),
        ("b,cost,0.01,50,5,900,90", "finds", "between 0 and 1"),
        ("b,cost,0.01,50,5 EUR,900 NOK,", None, "different currencies"),
        ("b,cost,0.01,50,5,1.5 mio,", "failure_cost", "is not a number"),
        ('b,cost,0.01,"2,5",5,"1,500",', "failure_cost", "is 1.5 or 1500"),
        ("a,cost,0.01,50,5,900,", None, "already that of row 2"),
    ],
)
def test_a_bad_row_is_named_and_stops_no_other(read, row, column, cause):
    register = read(f"{COST},finds\na,cost,0.01,50,5,900,\n{row}\nc,cost,0.01,50,5,900,")
    assert list(register.tasks) == ["a", "c"]
    (fault,) = register.faults
    assert (fault.place.line, fault.place.column) == (3, column)
    assert cause in fault.cause


@pytest.mark.parametrize("heading", ["current (m)", "at_most (miles)", "failure_rate (months)"])
def test_a_doubtful_unit_in_a_heading_is_refused(read, heading):
    with pytest.raises(marram.MarramError, match="isn't a unit for"):
        read(f"{COST},{heading}\na,cost,0.01,50,5,900,3")


def test_a_workbooks_errors_and_uncalculated_formulas_are_not_blanks(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["id", "goal", "failure_rate", "target", "at_most（days）"])
    for key, limit in {"a": "#DIV/0!", "b": "=10*2", "c": 20}.items():
        book.active.append([key, "on_demand", 1e-4, 0.9, limit])
    book.save(tmp_path / "tasks.xlsx")
    result = marram.best_intervals(tmp_path / "tasks.xlsx")
    assert {key: item.interval for key, item in result.items.items()} == {"c": 480}
    assert '"#DIV/0!" is not a duration' in result.errors[0]
    assert "hasn't been calculated" in result.errors[1]


def test_hours_beside_months_draw_a_warning(read):
    register = read(f"{COST},current (months),at_most\na,cost,1 per year,2 months,5,900,3,60")
    assert register.tasks["a"].at_most == 60
    assert 'under "at_most" are read as hours' in register.warnings[0]


def test_what_is_not_used_is_said(read):
    register = read(
        f"{COST},find,target,Owner\nEngine room,,,,,,,,\na,cost,0.01,50,5,900,0.5,0.9,me"
    )
    assert list(register.tasks) == ["a"]
    assert register.warnings == (
        'The column "find" isn\'t used. If it is finds, call it that.',
        "Line 2: there is no goal and no figure, so this is left out.",
        "Line 3: the goal cost doesn't use target.",
    )


@pytest.mark.parametrize(
    ("cell", "months"),
    [("2.1; 2.8", (2.1, 2.8)), ("2.1, 2.8", (2.1, 2.8)), ("2.1,2.8", (2.1, 2.8)), ("2", (2,)),
     ("2,1", None), ("1,200", None), ("2.1; 4", None)],
)  # fmt: skip
def test_a_historys_list_of_failures(read, cell, months):
    register = read(
        "id,goal,inspection_cost,failure_cost,history.observed (years),history.inspected_every,"
        f'history.defects_found,history.failures_after (months)\na,cost,1,9,20,3 months,9,"{cell}"'
    )
    if months is None:
        assert register.faults[0].place.column == "history.failures_after (months)"
    else:
        task = register.tasks["a"]
        assert task.history.failures_after == pytest.approx([730 * each for each in months])
        assert task.current == 2190


def test_the_examples_workbook_and_study_agree(tmp_path):
    copy("task-register", tmp_path)
    study, book = (marram.best_intervals(tmp_path / f) for f in ("study.yaml", "register.xlsx"))
    assert (study.warnings, book.warnings, book.errors) == ((), (), ())
    assert [item.advice for item in book.items.values()] == [i.advice for i in study.items.values()]


def test_a_study_gets_all_its_faults_at_once():
    text = """marram: 1
intervals:
  a: {goal: on_demand, failure_rate: 1 per year, target: 0.9, missed: lost}
  b: {goal: replacement, life: 100, planned_cots: 1, failure_cost: 5}
  c: {goal: downtime, defect_rate: 1, delay_time: 5, breakdown_takes: 1, inspection_takes: 0}
  d: {goal: cost, defect_rate: 1, delay_time: 5, inspection_cost: 1, failure_cost: 2,
      wear_per_repair: 20%}
"""
    with pytest.raises(marram.MarramError) as error:
        read_study(text)
    keys = [fault.place.path[1:] for fault in error.value.faults]
    assert keys == [
        ("a", "missed"),
        ("b", "planned_cots"),
        ("c", "inspection_takes"),
        ("d", "wear_per_repair"),
    ]


def test_never_is_an_interval():
    text = (
        "marram: 1\nintervals: {a: {goal: on_demand, failure_rate: 1, target: 90%, current: never}}"
    )
    item = marram.best_intervals(read_study(text)).items["a"]
    assert (item.current, item.current_value) == (math.inf, 0)


@pytest.mark.parametrize(
    ("heading", "cell", "said"),
    [
        ("Class limit", "1000", "If it is at_most"),
        ("Max. interval (months)", "12", "If it is at_most"),
        ("Interval", "3000", "If it is current"),
        ("current", "3.000", "Write 3000 or 3"),
    ],
)
def test_a_likely_slip_is_warned_of(tmp_path, heading, cell, said):
    path = tmp_path / "register.csv"
    path.write_text(
        f"id,goal,life.shape,life.scale,planned_cost,failure_cost,{heading}\n"
        f"a,replacement,2.500,9000,900,12000,{cell}\n"
    )
    (warning,) = marram.best_intervals(path).warnings
    assert said in warning
