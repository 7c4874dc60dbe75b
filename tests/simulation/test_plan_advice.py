"""The advice that a plain run gives: stocks, blame and warnings."""

from pathlib import Path

import pytest
from planning import problems

import marram
from marram.model.identical import identical_components
from marram.report.run import summary
from marram.schema.plans.changes import with_changes

from .support import run, study_of

CASES = Path(__file__).parents[1] / "cases" / "advice"


@pytest.mark.parametrize("stock", [1, 3, 5, 8, 14])
def test_the_suggested_stock_costs_no_more_than_the_present_one(stock):
    # True costs are by Erlang's loss formula, whose best stock is 5.
    study = with_changes(problems.spares(), {"parts": {"seal": {"stock": stock}}})
    suggested = marram.simulate(study, histories=500).parts["seal"].suggested_stock
    assert 5 <= suggested <= 8
    assert problems.spares_cost(suggested) <= problems.spares_cost(stock)


def test_a_stock_that_a_rare_shock_needs_isnt_lowered():
    # Planned work takes one set at a time, but bad fuel may want all seven at once.
    result = run(
        2000,
        horizon="5 years",
        components={"unit": {"count": 7, "mtbf": "10 years", "repair": {"parts": {"set": 1}}}},
        shocks={
            "fuel": {"every": {"type": "exponential", "mean": "50 years"}, "components": ["unit"]}
        },
        parts={"set": {"price": 1800, "stock": 7, "lead_time": "3 weeks"}},
        costs={"off_hire": "20000 per day", "holding": "12% per year"},
    )
    assert result.parts["set"].suggested_stock >= 7


def test_a_spare_whose_wait_has_no_price_is_never_suggested_away():
    study = marram.load(CASES / "fire-pump-spare.yaml")
    study = with_changes(study, {"parts": {"impeller": {"stock": 4}}})
    assert marram.simulate(study).parts["impeller"].suggested_stock == 4


def test_the_suggested_stock_keeps_to_at_least():
    study = with_changes(problems.spares(), {"parts": {"seal": {"stock": 14, "at_least": 12}}})
    assert marram.simulate(study, histories=500).parts["seal"].suggested_stock == 12
    with pytest.raises(marram.MarramError, match='below the 12 of "at_least"'):
        with_changes(study, {"alternatives": {"Fewer": {"parts": {"seal": {"stock": 11}}}}})


UNIT = {"mtbf": 5000, "repair": 10}
CYLINDERS = {f"cyl{n}": {"name": f"Cylinder {n}", **UNIT} for n in range(1, 8)}


def test_identical_components_are_ranked_as_one_with_an_interval():
    # Seven of the eight equal failure rates are the cylinders'.
    result = run(200, horizon=9000, components=CYLINDERS | {"governor": UNIT})
    table = next(b for b in summary(result).blocks if getattr(b, "title", "").startswith("Compon"))
    assert [row[0] for row in table.rows] == ["Cylinder 1 and 6 like it", "governor"]
    share = table.rows[0][1]
    assert abs(share.value - 7 / 8) < 4 * share.se and share.ci_low < share.value < share.ci_high


def test_components_in_other_places_or_with_other_tasks_arent_identical():
    system = {"series": ["cyl1", "cyl2", "cyl3", {"parallel": ["cyl4", "cyl5", "cyl6", "cyl7"]}]}
    tasks = {"job": {"do": "overhaul", "components": ["cyl7"], "every": 100}}
    found = identical_components(study_of(components=CYLINDERS, system=system, tasks=tasks))
    assert found == [("cyl1", "cyl2", "cyl3"), ("cyl4", "cyl5", "cyl6")]


def test_a_crew_with_more_work_than_hours():
    # 50 rounds of 2 h a day.
    study = marram.load(CASES / "crew-overload.yaml")
    (warning,) = marram.simulate(study).warnings
    assert "more work than hours: 36,500 man-hours a year for 1 person" in warning
    assert not marram.simulate(with_changes(study, {"crews": {"eng": {"size": 10}}})).warnings


@pytest.mark.parametrize(
    ("task", "cause"),
    [
        ({"every": 2000}, "falls due after the horizon"),
        ({"every": 100, "when": ["dock"]}, "phase that doesn't come"),
        ({"every": 100, "parts": {"kit": 1}}, "never gets its phase, people, parts"),
        ({"every": 1000, "parts": {"kit": 1}}, "as the horizon ends"),
        ({"every": 900, "clock": "running"}, "doesn't run enough hours"),
        ({"every": 300, "clock": "age"}, "always renewed before"),
    ],
)
def test_tasks_never_done_get_one_line_with_their_cause(task, cause):
    warnings = run(
        30,
        horizon=1000,
        components={f"c{n}": {"life": 200, "runs": 0.5, "repair": 0} for n in range(9)},
        tasks={f"t{n}": {"do": "overhaul", "components": [f"c{n}"], **task} for n in range(9)},
        parts={"kit": {"stock": 0, "lead_time": 5000}},
        phases={"sea": {"lasts": 100}, "dock": {"lasts": 10, "every": 5000}},
    ).warnings
    (line,) = (warning for warning in warnings if "never done" in warning)
    assert (
        line.startswith('9 tasks were never done: "t0", "t1", "t2" and 6 more.') and cause in line
    )
