"""Legal studies on which a plausible shortcut gives a wrong or unexplained answer."""

import math

import pytest
from exact.helpers import analyze, exponential, floats, formula, solve_xml, study, weibull, xml
from scipy.integrate import quad

import marram
from marram.exact.weak_points import weak_points
from marram.report.document import Chart
from marram.report.exact import document, summary

PUMP = {"mtbf": 1000, "repair": exponential(50)}
TRIP = {"mtbf": 5000, "hidden": True, "repair": 0}
PAIR = {"standby": {"of": ["a", "b"]}}


@pytest.mark.parametrize(
    ("task", "age", "apart"),
    [
        ({"clock": "running", "every": 1000}, 2300, 300),
        ({"clock": "age", "every": 1000}, 300, 300),
        ({"clock": "age", "every": 1000}, 2300, 0),
        ({"clock": "calendar", "every": 1000}, 300, 0),
        ({"clock": "running", "every": 4000, "or_every": 1000}, 3300, 300),
    ],
)
def test_age_sets_the_dates_of_tests(task, age, apart):
    """The mean of the product of two sawteeth, by quadrature."""

    def both(time):
        return math.expm1(-time / 5000) * math.expm1(-((time + apart) % 1000) / 5000)

    result = analyze(
        components={"a": TRIP, "b": {**TRIP, "age": age}},
        system={"parallel": ["a", "b"]},
        tasks={"proof": {"do": "test", "components": ["a", "b"], **task}},
    )
    expected = quad(both, 0, 1000, points=[1000 - apart])[0] / 1000
    assert result.with_repair.unavailability == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("system", "single"),
    [
        (PAIR, {"a"}),
        ({"standby": {"of": ["a", "b"], "rotate_every": 100}}, {"a", "b"}),
        ({"standby": {"of": ["c", "a"]}}, set()),
        ({"standby": {"of": [{"series": ["a", "c"]}, "b"]}}, {"a"}),
        ({"standby": {"of": [{"parallel": ["a", "c"]}, "b"]}}, set()),
        ({"parallel": [PAIR, "c"]}, set()),
    ],
)
def test_a_hidden_failure_on_duty_is_a_single_point(system, single):
    """By hand: only a failure that is known brings in the spare."""
    ship = study(components={"a": TRIP, "b": TRIP, "c": PUMP}, system=system)
    result = marram.analyze(ship, at=100)
    assert set(result.single_points) == single
    assert any("starts no spare" in each for each in result.warnings) == bool(single)
    assert set(weak_points(ship, dict.fromkeys("abc", 0.1)).single_points) == single


def test_a_group_that_ends_down_for_good_isnt_said_never_to_fail():
    result = analyze(components={"a": TRIP, "b": PUMP}, system=PAIR)
    assert "down for good" in summary(result).answer[1]


@pytest.mark.parametrize(("at", "given"), [("20 years", {"a": "up"}), (0, {"b": "down"})])
def test_what_is_seen_need_only_be_possible_with_repair(at, given):
    """In series, the system is down with a up only if b is down."""
    components = {"a": {"life": weibull(3, 5000), "repair": 10}, "b": PUMP}
    result = analyze(components=components, at=at, given=given)
    assert result.diagnosis is None
    assert result.with_repair.diagnosis.components["b"] == pytest.approx(1)
    assert any("Given that" in line for line in summary(result).answer)
    assert "Diagnosis" in [section.title for section in document(result).blocks]


def test_the_plain_id_of_copies_gets_a_hint():
    with pytest.raises(marram.MarramError, match='"a#1"'):
        analyze(components={"a": {**PUMP, "count": 2}}, given={"a": "up"})


def test_an_overhaul_that_counts_as_a_test_has_the_rest_named():
    overhaul = {"do": "overhaul", "every": 200, "clock": "calendar"}

    def left_out(**task):
        components = {"a": {"life": weibull(3, 1000), "repair": 50}, "b": TRIP}
        return analyze(components=components, tasks={"dock": overhaul | task}).left_out

    assert left_out(components=["b"]) == ()
    assert "besides finding hidden failures: dock" in left_out(components=["a", "b"])[0]
    assert "part of the age: dock" in left_out(components=["b"], restores=0.5)[0]


def test_standby_outside_the_chosen_structure_is_named():
    sections = {
        "components": {"a": PUMP, "b": PUMP},
        "system": PAIR,
        "functions": {"either": {"needs": {"parallel": ["a", "b"]}}},
    }
    assert "outside this structure: a and b" in analyze(top="either", **sections).left_out[0]
    assert analyze(**sections).left_out == ()


def test_standby_with_wear_is_said_to_be_rough():
    """A new spare fails within a repair with chance 1.25e-4; an exponential one with 0.054."""
    worn = {"life": weibull(3, 1000), "repair": 50}
    result = analyze(components={"a": worn, "b": worn}, system=PAIR)
    assert "many times too high" in result.approximations[0]
    assert "with repair rest on approximations" in summary(result).answer[2]


def test_importance_isnt_drawn_once_everything_has_failed():
    def charts(at):
        sections = document(analyze(components={"a": PUMP, "b": PUMP}, at=at)).blocks
        (importance,) = (each for each in sections if each.title == "Importance")
        return sum(isinstance(block, Chart) for block in importance.blocks)

    assert (charts(100), charts(100_000)) == (2, 0)


def test_a_private_gate_is_chosen_by_the_end_of_its_path():
    parts = "".join(
        f'<define-component name="{name}" role="private">'
        f'<define-gate name="g"><event name="{event}"/></define-gate></define-component>'
        for name, event in (("port", "a"), ("starboard", "b"))
    )
    text = xml({"top": formula("and", "port.g", "starboard.g")}, {"a": 0.1, "b": 0.2}, parts)
    for top, expected in {"port.g": 0.1, "tree.starboard.g": 0.2, "tree.top": 0.02}.items():
        assert solve_xml(text, top=top).probability[0] == pytest.approx(expected)
    with pytest.raises(marram.MarramError, match="2 gates are called"):
        solve_xml(text, top="g")


@pytest.mark.parametrize(
    ("arguments", "warned"), [((1e-6, 3), True), ((-14, 0.5), False), ((1e-6, 3, 0.95), False)]
)
def test_a_lognormal_rate_that_may_lack_its_level_draws_a_warning(arguments, warned):
    rate = f"<lognormal-deviate>{floats(*arguments)}</lognormal-deviate>"
    event = f"<exponential>{rate}<system-mission-time/></exponential>"
    assert bool(solve_xml(xml({"top": formula("or", "a")}, {"a": event})).warnings) == warned
