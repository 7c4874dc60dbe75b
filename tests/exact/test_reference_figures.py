"""Textbook cases with closed forms, and other people's trees with SCRAM's answers."""

import json
import math

import pytest
from exact.helpers import analyze, chances, exponential, formula, solve_xml, xml
from pytest import approx

import marram
from marram.verification import karadimas_system

BRIDGE = {
    "network": {
        "links": [
            ["in", "a"], ["in", "b"], ["a", "d"], ["b", "e"], ["a", "c"], ["b", "c"],
            ["c", "d"], ["c", "e"], ["d", "out"], ["e", "out"],
        ]
    }
}  # fmt: skip


def test_bridge_network():
    # 2p² + 2p³ - 5p⁴ + 2p⁵
    result = analyze(components=chances(**dict.fromkeys("abcde", 0.1)), system=BRIDGE)
    assert result.reliability[0] == approx(0.97848, rel=1e-12)
    assert {"".join(each.events) for each in result.cut_sets} == {"ab", "de", "ace", "bcd"}


def test_bridge_network_mttf():
    result = analyze(components={id: {"mtbf": 1000} for id in "abcde"}, system=BRIDGE)
    assert result.mttf == approx(49 / 60 * 1000, rel=1e-9)


@pytest.mark.parametrize(
    ("need", "count", "common", "expected"),
    [
        (1, 1, 0, 1.0871e-2),
        (1, 2, 0.02, 3.7001e-4),
        (1, 2, 0.1, 1.2216e-3),
        (2, 3, 0.02, 6.6728e-4),
        (2, 3, 0.1, 1.4726e-3),
    ],
)
def test_mean_probability_of_failure_on_demand(need, count, common, expected):
    # The mean over a year of 1 - exp(-common t) × P(enough survive their own failures).
    rate = 2.5e-6
    trip = {"life": exponential(1 / (rate * (1 - common))), "hidden": True, "repair": 0}
    shock = {"every": exponential(1 / (rate * (common or 1))), "components": ["trip"]}
    result = analyze(
        components={"trip": {**trip, "count": count}},
        system={"k_of_n": {"need": need, "of": ["trip"]}},
        shocks={"common": shock} if common else {},
        tasks={"test": {"do": "inspect", "components": ["trip"], "every": "1 year"}},
    )
    assert result.with_repair.probability_of_failure_on_demand == approx(expected, rel=5e-5)
    assert not result.approximations


def test_shared_event():
    result = analyze(
        components=chances(A=0.1, B=0.2, C=0.05),
        system={"fails_if": {"all": [{"any": ["A", "C"]}, {"any": ["B", "C"]}]}},
    )
    assert result.probability == approx([0.05 + 0.95 * 0.1 * 0.2])
    assert [each.events for each in result.cut_sets] == [("C",), ("A", "B")]
    assert result.single_points == ("C",)


def test_unbounded_risk_reduction_worth():
    result = analyze(
        components=chances(A=0.1, B=0.2, C=0.3),
        system={"fails_if": {"all": ["A", {"any": ["B", "C"]}]}},
    )
    assert result.probability == approx([0.044])
    assert result.importance["A"].rrw == math.inf
    assert result.importance["B"].rrw == approx(0.044 / 0.03)
    assert json.loads(result.to_json())["importance"]["A"]["rrw"] is None


def test_cut_sets_are_counted_without_being_listed():
    gates = {f"g{i}": formula("or", *(f"e{i}_{j}" for j in range(3))) for i in range(30)}
    events = {f"e{i}_{j}": 0.5 for i in range(30) for j in range(3)}
    result = solve_xml(xml({"top": formula("and", *gates), **gates}, events))
    assert result.probability == approx([0.875**30], rel=1e-12)
    assert result.minimal_cut_sets == 3**30
    assert len(set(result.cut_sets)) == 100


def test_chain_of_3000_gates_in_xml():
    gates = {f"g{i}": formula("or", f"e{i}", f"g{i + 1}") for i in range(2999)}
    gates["g2999"] = formula("or", "e2999")
    result = solve_xml(xml(gates, {f"e{i}": 1e-4 for i in range(3000)}))
    assert result.probability == approx([1 - 0.9999**3000], rel=1e-10)
    assert result.minimal_cut_sets == 3000


def test_chain_of_3000_alternating_groups_in_a_study():
    groups = {
        f"g{i}": {"parallel" if i % 2 else "series": [f"e{i}", f"g{i + 1}"]} for i in range(3000)
    }
    components = chances(g3000=0.3, **{f"e{i}": 0.9 if i % 2 else 0.01 for i in range(3000)})
    expected = 0.3
    for i in reversed(range(3000)):
        expected = 0.9 * expected if i % 2 else 0.01 + 0.99 * expected
    result = analyze(components=components, groups=groups, system="g0")
    assert result.probability == approx([expected], rel=1e-10)
    assert result.minimal_cut_sets == 1501


def test_negated_gate_used_twice():
    gates = {
        "top": formula("or", formula("and", "N", "C"), formula("and", "N", "D")),
        "N": formula("not", formula("or", "A", "B")),
    }
    result = solve_xml(xml(gates, {"A": 0.1, "B": 0.2, "C": 0.3, "D": 0.4}))
    assert result.probability == approx([0.9 * 0.8 * (1 - 0.7 * 0.6)])


def test_container_fleet_figures_agree_with_quadrature():
    figures = karadimas_system.figures()
    assert sum(figure.reference is not None for figure in figures) >= 10
    assert [figure for figure in figures if not figure.agrees] == []


def test_reference_trees_match_scram(reference_data):
    folder = reference_data / "fault-trees"
    checked = 0
    for name, expected in json.loads((folder / "expected.json").read_text()).items():
        if expected["probability"] is None:
            continue
        count = expected["minimal_cut_sets"]
        files = [folder / file for file in expected.get("files", [name])]
        result = marram.analyze(files, at=expected.get("mission_time", ()), cut_sets=bool(count))
        assert result.probability == approx([expected["probability"]], rel=1e-5, abs=0), name
        assert result.minimal_cut_sets == count, name
        checked += 1
    assert checked >= 31
