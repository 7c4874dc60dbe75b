"""Random small trees, block diagrams and networks, against a list of all their states."""

import itertools
import math
import random
import re
from unittest.mock import Mock

import numpy as np
import pytest
from exact.helpers import Enumeration, analyze, chances, formula, solve_xml, study, xml
from pytest import approx

import marram
from marram.exact.diagrams import bdd
from marram.exact.diagrams.build import Effort, TooLarge
from marram.exact.diagrams.forest import solve
from marram.exact.weak_points import weak_points
from marram.files.open_psa.reader import read_open_psa

RULES = {
    "and": all,
    "or": any,
    "nand": lambda values: not all(values),
    "nor": lambda values: not any(values),
    "xor": lambda values: sum(values) % 2 == 1,
    "not": lambda values: not values[0],
    "iff": lambda values: values[0] == values[1],
    "imply": lambda values: not values[0] or values[1],
    "atleast": lambda values: sum(values) >= 2,
    "cardinality": lambda values: 1 <= sum(values) <= 2,
}
ATTRIBUTES = {"atleast": {"min": 2}, "cardinality": {"min": 1, "max": 2}}


def random_tree(rng, connectives):
    events = {f"e{i}": round(rng.uniform(0.02, 0.7), 3) for i in range(rng.randint(3, 8))}
    gates = {}
    for number in range(rng.randint(1, 8)):
        kind = rng.choice(connectives)
        size = {"not": 1, "iff": 2, "imply": 2}.get(kind, rng.randint(2, 4))
        gates[f"g{number}"] = kind, rng.choices([*events, *gates, *gates], k=size)

    def fails(state):
        value = {name: name in state for name in events}
        for name, (kind, inputs) in gates.items():
            value[name] = RULES[kind]([value[each] for each in inputs])
        return value[name]

    formulas = {
        name: formula(kind, *inputs, **ATTRIBUTES.get(kind, {}))
        for name, (kind, inputs) in gates.items()
    }
    return xml(formulas, events), list(gates)[-1], events, fails


def random_structure(rng, ids, depth=3):
    """Return a node of a study, and a function that says whether it is up."""
    if depth == 0 or (depth < 3 and rng.random() < 0.35):
        id = rng.choice(ids)
        return id, lambda down: id not in down
    if rng.random() < 0.3:
        return random_network(rng, ids)
    parts = [random_structure(rng, ids, depth - 1) for _ in range(rng.randint(2, 4))]
    parts = list({str(node): (node, up) for node, up in parts}.values())
    need = rng.randint(1, len(parts))
    node = {"k_of_n": {"need": need, "of": [node for node, _ in parts]}}
    return node, lambda down: sum(up(down) for _, up in parts) >= need


def random_network(rng, ids):
    path = ["in", *rng.sample(ids, len(ids)), "out"]
    links = {*itertools.pairwise(path)}
    links |= {(rng.choice(path[:-1]), rng.choice(path[1:])) for _ in range(len(ids) + 1)}
    directed = rng.random() < 0.5
    links = sorted((a, b) for a, b in links if a != b and (a, b) != ("in", "out"))

    def up(down):
        reached = {"in"}
        for _ in path:
            reached |= {b for a, b in links if a in reached and b not in down}
            reached |= {a for a, b in links if b in reached and a not in down and not directed}
        return "out" in reached

    return {"network": {"links": links, "directed": directed}}, up


def check(result, events, listed, coherent):
    assert result.probability[0] == approx(listed.top, abs=1e-13)
    assert result.minimal_cut_sets == len(listed.cut_sets)
    assert {frozenset(each.events) for each in result.cut_sets} == listed.cut_sets
    ranked = [each.probability for each in result.cut_sets]
    assert ranked == approx(sorted(ranked, reverse=True))
    assert {frozenset([id]) for id in result.single_points} == {
        each for each in listed.cut_sets if len(each) == 1
    }
    even = Enumeration(dict.fromkeys(events, 0.5), listed.fails)
    for id, found in result.importance.items() if listed.top else ():
        failed, sound = listed.top_if(id, True), listed.top_if(id, False)
        assert found.birnbaum == approx(failed - sound, abs=1e-12)
        assert found.structural == approx(even.top_if(id, True) - even.top_if(id, False), abs=1e-12)
        assert found.criticality == approx(1 - sound / listed.top, abs=1e-10)
        assert found.raw == approx(failed / listed.top)
        assert found.rrw == approx(listed.top / sound if sound else math.inf)
        assert result.diagnosis.components[id] == approx(events[id] * failed / listed.top)
        if coherent:
            own = [each for each in listed.cut_sets if id in each]
            union = listed.chance(lambda state, own=own: any(each <= state for each in own))
            assert found.fussell_vesely == approx(union / listed.top)


@pytest.mark.parametrize("connectives", [["and", "or", "atleast"], list(RULES)])
def test_random_fault_trees(connectives):
    for seed in range(120):
        text, top, events, fails = random_tree(random.Random(seed), connectives)
        result = solve_xml(text, top=top)
        check(result, events, Enumeration(events, fails), coherent=len(connectives) == 3)


def test_random_block_diagrams_and_networks():
    for seed in range(80):
        rng = random.Random(seed)
        events = {id: round(rng.uniform(0.02, 0.6), 3) for id in "abcdefg"[: rng.randint(3, 7)]}
        node, up = random_structure(rng, list(events))
        listed = Enumeration(events, lambda down, up=up: not up(down))
        result = analyze(components=chances(**events), system=node)
        check(result, events, listed, coherent=True)
        if result.formula:
            text = re.sub(r"R\((\w)\)", r"(1 - \1)", result.formula)
            value = eval(text.replace("×", "*").replace("−", "-"), dict(events))
            assert value == approx(1 - listed.top)
        weak = weak_points(study(components=chances(**events), system=node), events, most=100)
        assert (weak.cut_sets, weak.importance) == (result.cut_sets, result.importance)


def test_diagnosis_with_observations_and_a_shock():
    for seed in range(40):
        rng = random.Random(seed)
        events = {id: round(rng.uniform(0.05, 0.5), 3) for id in "abcde"}
        node, up = random_structure(rng, list(events))
        given = {id: rng.choice(["up", "down"]) for id in rng.sample(list(events), 2)}

        def down(state):
            return state | {"a", "b"} if "fire" in state else state

        def seen(state, given=given):
            return all((id in down(state)) == (word == "down") for id, word in given.items())

        listed = Enumeration(
            {**events, "fire": -math.expm1(-0.2)}, lambda s, up=up: not up(down(s)) or "z" in s
        )
        evidence = listed.chance(lambda state, listed=listed: listed.fails(state) and seen(state))
        sections = {
            "components": chances(**events, z=0),
            "system": {"series": [node, {"parallel": [*events, "z"]}]},
            "shocks": {
                "fire": {"every": {"type": "exponential", "mean": 5}, "components": ["a", "b"]}
            },
        }
        if evidence == 0:
            with pytest.raises(marram.MarramError, match="can't happen"):
                analyze(**sections, at=1, given=given)
            continue
        diagnosis = analyze(**sections, at=1, given=given).diagnosis
        assert diagnosis.probability == approx(evidence / listed.chance(seen))
        for id in events:
            joint = sum(listed.states[s] for s in listed.failing if seen(s) and id in down(s))
            assert diagnosis.components[id] == approx(joint / evidence, abs=1e-12)


def test_diagnosis_of_a_working_system():
    # Of the three states in which a pair is up, a is down in one: 0.1 × 0.8 / (1 - 0.1 × 0.2).
    result = analyze(
        components=chances(a=0.1, b=0.2), system={"parallel": ["a", "b"]}, given={"system": "up"}
    )
    assert result.diagnosis.components["a"] == approx(0.08 / 0.98)


def entangled(seed, size=60):
    rng = random.Random(seed)
    events = {f"e{i}": 0.1 for i in range(size)}
    gates = {f"g{i}": formula("and", *rng.sample(list(events), 3)) for i in range(size)}
    return read_open_psa({"x": xml({"top": formula("or", *gates), **gates}, events).encode()})


def test_a_tight_table_is_collected_and_gives_the_same_answer(monkeypatch):
    collect = Mock(wraps=bdd.collect)
    monkeypatch.setattr(bdd, "collect", collect)
    model = entangled(1, 48)
    down = model.chances(np.ones(1))
    roomy = solve(model.tree)
    for power in range(20, 10, -1):
        tight = solve(model.tree, Effort(nodes=1 << power))
        if collect.called:
            break
    assert tight.probability(down) == approx(roomy.probability(down), rel=1e-12)
    assert collect.called


@pytest.mark.parametrize("effort", [Effort(nodes=1 << 12), Effort(steps=20_000)])
def test_past_the_budget_it_refuses(effort):
    with pytest.raises(TooLarge, match="too entangled"):
        solve(entangled(1).tree, effort)
