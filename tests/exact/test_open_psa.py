"""Reading and writing Open-PSA files."""

import math
import random
import re
import shutil
import subprocess

import numpy as np
import pytest
from exact.helpers import exponential, floats, formula, solve_xml, study, weibull, xml
from exact.test_reference_figures import BRIDGE
from pytest import approx
from scipy import linalg

import marram

TIME = "<system-mission-time/>"
PAIR = {"top": formula("and", "a", "b")}


def call(function, *arguments):
    inner = "".join(each if isinstance(each, str) else floats(each) for each in arguments)
    return f"<{function}>{inner}</{function}>"


def group(model, factors, first_level):
    levels = "".join(
        f'<factor level="{level}">{floats(value)}</factor>'
        for level, value in enumerate(factors, first_level)
    )
    members = "".join(f'<basic-event name="{name}"/>' for name in "xyz")
    return (
        f'<define-CCF-group name="pumps" model="{model}"><members>{members}</members>'
        f"<distribution>{floats(0.1)}</distribution><factors>{levels}</factors></define-CCF-group>"
    )


# Expected values are by hand, at a mission time of 250 h.
EXPRESSIONS = [
    (call("exponential", 1e-3, TIME), 1 - math.exp(-0.25)),
    (call("Weibull", 400, 2, 50, TIME), 1 - math.exp(-0.25)),
    (call("GLM", 0.1, 0.001, 0.003, TIME), 0.25 - 0.15 * math.exp(-1)),
    (call("periodic-test", 1e-3, 100, 30, TIME), 1 - math.exp(-0.02)),
    (call("periodic-test", 1e-3, 100, 50, TIME), 1 - math.exp(-0.1)),
    (call("periodic-test", 1e-3, 100, 300, TIME), 1 - math.exp(-0.25)),
    (call("div", call("sub", 9, 2, 1), 4, call("add", 1, 2)), 0.5),
    (
        call("mul", call("pow", 0.5, 2), call("mod", 7, 4), call("cos", call("mul", 2, "<pi/>"))),
        0.75,
    ),
    (call("ite", call("and", call("gt", TIME, 100), '<bool value="true"/>'), 0.2, 0.3), 0.2),
    (call("switch", call("case", call("lt", TIME, 9), 0.1), call("case", 1, 0.2), 0.3), 0.2),
    (call("mean", call("min", 0.1, 0.4), call("max", 0.2, 0.3)), 0.2),
    (call("lognormal-deviate", 0.01, 3, 0.95), 0.01),
    (call("lognormal-deviate", -3, 1), math.exp(-2.5)),
    (call("beta-deviate", 1, 3), 0.25),
    (call("gamma-deviate", 2, 0.1), 0.2),
    (call("histogram", 0, call("bin", 0.2, 3), call("bin", 0.6, 1)), 0.175),
]


@pytest.mark.parametrize(("expression", "expected"), EXPRESSIONS)
def test_expressions(expression, expected):
    result = solve_xml(xml({"top": '<event name="a"/>'}, {"a": expression}), at=[250])
    assert result.probability == approx([expected])


@pytest.mark.parametrize("mend", [0.02, 0.001, 0.0])
def test_periodic_test_with_repair_against_its_markov_chain(mend):
    rates = np.array([[-0.001, 0.001, 0], [0, 0, 0], [mend, 0, -mend]])  # up, failed, in repair
    test = np.array([[1, 0, 0], [0, 0, 1], [0, 0, 1]])
    state = np.array([1, 0, 0]) @ linalg.expm(30 * rates)
    for hours in (100, 100, 20):
        state = state @ test @ linalg.expm(hours * rates)
    events = {"a": call("periodic-test", 0.001, mend, 100, 30, TIME)}
    result = solve_xml(xml({"top": '<event name="a"/>'}, events), at=[250])
    assert result.probability == approx([1 - state[0]])


@pytest.mark.parametrize(
    ("model", "factors", "first_level", "one", "two", "three"),
    [
        ("beta-factor", [0.2], 3, 0.08, 0, 0.02),
        ("MGL", [0.2, 0.25], 2, 0.08, 0.0075, 0.005),
        ("alpha-factor", [0.8, 0.15, 0.05], 1, 0.064, 0.012, 0.012),
        ("phi-factor", [0.7, 0.2, 0.1], 1, 0.07, 0.02, 0.01),
    ],
)
def test_common_cause_models(model, factors, first_level, one, two, three):
    # Each event's probability is by hand, from NUREG/CR-5485.
    text = xml({"top": formula("or", "x", "y", "z")}, {}, group(model, factors, first_level))
    result = solve_xml(text)
    assert result.reliability == approx([(1 - one) ** 3 * (1 - two) ** 3 * (1 - three)])
    assert result.importance["pumps[x, y, z]"].probability == approx(three)
    member = 1 - (1 - one) * (1 - two) ** 2 * (1 - three)
    assert result.diagnosis.components["x"] == approx(member / result.probability[0])


def test_private_names_and_house_events():
    component = f"""<define-component name="part" role="private">
        <define-gate name="top">{formula("and", "a", "on", "b")}</define-gate>
        <define-basic-event name="a">{floats(0.5)}</define-basic-event>
        <define-house-event name="on"><constant value="true"/></define-house-event>
        </define-component>"""
    result = solve_xml(
        xml({"top": formula("or", "a", "part.top")}, {"a": 0.1, "b": 0.2}, component)
    )
    assert result.probability == approx([0.1 + 0.9 * 0.5 * 0.2])
    assert set(result.importance) == {"a", "b", "tree.part.a"}


def test_several_files_and_a_long_chain_of_parameters(tmp_path):
    parameters = "".join(
        f'<define-parameter name="p{i}"><parameter name="p{i + 1}"/></define-parameter>'
        for i in range(3000)
    )
    parameters += f'<define-parameter name="p3000">{floats(0.3)}</define-parameter>'
    (tmp_path / "tree.opsa").write_text(xml(PAIR, {"a": '<parameter name="p0"/>', "b": 0.5}))
    (tmp_path / "data.xml").write_text(
        f"<opsa-mef><model-data>{parameters}</model-data></opsa-mef>"
    )
    assert marram.analyze(sorted(tmp_path.iterdir())).probability == approx([0.15])


@pytest.mark.parametrize(
    ("declared", "encoding"),
    [
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16"),
        ("UTF-8", "cp1252"),
        ("ISO-8859-15", "iso8859-15"),
    ],
)
def test_encodings(declared, encoding):
    text = xml({"top": formula("and", "kjøler€", "b")}, {"kjøler€": 0.1, "b": 0.2})
    text = f'<?xml version="1.0" encoding="{declared}"?>\n{text}'.replace("\n", "\r\n")
    assert solve_xml(text.encode(encoding)).cut_sets[0].events == ("kjøler€", "b")


BOMB = (
    '<!DOCTYPE opsa-mef [\n<!ENTITY e0 "ha">'
    + "".join(f'<!ENTITY e{i + 1} "{f"&e{i};" * 10}">' for i in range(30))
    + "]><opsa-mef><label>&e30;</label></opsa-mef>"
)
EVENTS = {"a": 0.1, "b": 0.2}
CYCLE = {"top": formula("or", "a", "g"), "g": formula("or", "b", "top")}


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (BOMB, 2, "entities"),
        (BOMB.encode("utf-16"), 2, "entities"),
        (xml({"top": "<not>" * 20_000 + "</not>" * 20_000}, {}), 3, "nested"),
        ("<opsa-mef>\n<gate", 2, "well-formed"),
        (" ", None, "empty"),
        ("<html/>", 1, "isn't an Open-PSA"),
        (xml(PAIR, EVENTS, '<define-event-tree name="e"/>'), 6, "<define-event-tree>"),
        (xml(PAIR, EVENTS, "<define-substitution/>"), 6, "<define-substitution>"),
        (xml(PAIR, EVENTS, '<include file="more.xml"/>'), 6, "<include>"),
        (xml({"top": formula("inhibit", "a", "b")}, EVENTS), 3, "<inhibit>"),
        (xml(PAIR, {"a": 0.1, "b": '<extern-function name="f"/>'}), 5, "<extern-function>"),
        (xml(PAIR, {"a": 0.1, "b": call("periodic-test", *[1] * 11)}), 5, "11 arguments"),
        (xml(PAIR, {"a": 0.1}), 3, '"b" isn\'t defined'),
        (xml(PAIR, {"a": 0.1, "b": ""}), 5, "no probability"),
        (xml(PAIR, {"a": 0.1, "b": "0.2"}), 5, "loose text"),
        (xml(PAIR, {"a": 0.1, "b": 1.5}), 5, "1.5"),
        (xml(PAIR, {"a": 0.1, "b": floats("0,2")}), 5, "0,2"),
        (xml(PAIR, {"a": 0.1, "b": call("exponential", -1, -1)}), 5, "can't be worked out"),
        (xml(PAIR, {**EVENTS, "top": 0.1}), 6, "defined twice"),
        (xml({"top": formula("atleast", "a", "b", min=3)}, EVENTS), 3, "at least 3"),
        (xml(CYCLE, EVENTS), 3, "top -> g -> top"),
        (xml({**PAIR, "other": formula("or", "a")}, EVENTS), None, "2 top gates"),
        (xml({"top": formula("or", "x")}, {}, group("alpha-factor", [0.5, 0.1], 1)), 4, "add up"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)  # fmt: skip
def test_refusals_name_the_cause_and_line(text, line, cause):
    with pytest.raises(marram.MarramError) as refusal:
        solve_xml(text)
    (fault,) = refusal.value.faults
    assert cause in fault.cause
    assert (fault.place.file, fault.place.line) == ("tree.xml", line)


def test_all_faults_come_at_once():
    with pytest.raises(marram.MarramError) as refusal:
        solve_xml(xml({"top": formula("or", "p", "q", "a")}, {"a": "<flaot/>"}))
    assert len(refusal.value.faults) == 3


def test_an_unconverted_unit_draws_a_warning():
    rate = f'<define-parameter name="rate" unit="years-1">{floats(0.1)}</define-parameter>'
    events = {"a": call("exponential", '<parameter name="rate"/>', TIME), "b": 1}
    assert "years-1" in solve_xml(xml(PAIR, events, rate)).warnings[0]


def test_any_damage_gives_a_result_or_a_refusal():
    events = {f"e{i}": expression for i, (expression, _) in enumerate(EXPRESSIONS)}
    gates = {
        "top": formula("or", "g", formula("atleast", "x", "y", "z", min=2)),
        "g": formula("and", formula("xor", "e0", "e1"), formula("not", "e2"), *list(events)[3:]),
    }
    pieces = re.findall(r'"[^"]*"|[\w-]+|.', xml(gates, events, group("MGL", [0.2, 0.3], 2)), re.S)
    values = [
        '""',
        '"-1"',
        '"0"',
        '"1e100"',
        '"nan"',
        '"top"',
        '"g"',
        '"x"',
        '"4"',
        '"&e;"',
        '"\0"',
    ]
    rng, outcomes = random.Random(1), set()
    for _ in range(600):
        damaged = pieces[:]
        for _ in range(rng.randint(1, 2)):
            place = rng.choice([i for i, piece in enumerate(damaged) if len(piece) > 1])
            if damaged[place].startswith('"'):
                damaged[place] = rng.choice(values)
            else:
                old, new = damaged[place], rng.choice([p for p in pieces if p.isalpha()])
                damaged = [new if piece == old else piece for piece in damaged]
        text = "".join(damaged)
        if rng.random() < 0.3:
            text = text.replace(rng.choice(re.findall("<[^<]*/>", text)), "", 1)
        try:
            result = solve_xml(text)
        except marram.MarramError:
            outcomes.add("refused")
        else:
            assert 0 <= result.to_dict()["probability"][0] <= 1
            outcomes.add("solved")
    assert outcomes == {"refused", "solved"}


def plant(**more):
    wear = {"life": {**weibull(2, 900), "threshold": 40}}
    return study(
        name="Δ/Γ -- <ship>",
        components={
            "a": {
                "modes": {"x": {"mtbf": 3000}, "y": wear, "z": {"probability": 0.01}},
                "runs": 0.5,
            },
            **{id: {"mtbf": 2000} for id in ["b", "c", "d", "e", "601.010", "601_010", "Δ/Γ Νο.2"]},
            **more,
        },
        groups={"vote": {"k_of_n": {"need": 2, "of": ["601.010", "601_010", "Δ/Γ Νο.2", "b"]}}},
        system={"series": [BRIDGE, "vote", *([{"standby": {"of": list(more)}}] if more else [])]},
        shocks={"surge": {"every": exponential(9000), "components": ["a", "b"], "chance": 0.5}},
    )


def test_an_export_reads_back_the_same_at_any_time(tmp_path):
    assert marram.write_open_psa(plant(), tmp_path / "ship.xml") == ()
    before, after = (
        marram.analyze(each, at=[100, 900]) for each in (plant(), tmp_path / "ship.xml")
    )
    assert after.probability == approx(before.probability, rel=1e-12)
    assert after.minimal_cut_sets == before.minimal_cut_sets


def test_an_export_of_standby_is_right_at_its_time_and_says_so(tmp_path):
    ship = plant(p={"mtbf": 700}, q={"mtbf": 500})
    assert "400 h" in marram.write_open_psa(ship, tmp_path / "ship.xml", at=400)[0]
    before, after = (marram.analyze(each, at=400) for each in (ship, tmp_path / "ship.xml"))
    assert after.probability == approx(before.probability, rel=1e-10)


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM isn't installed")
def test_scram_agrees_on_an_export_and_on_each_expression(tmp_path):
    def scram(file):
        options = ["--probability", "true", "--ccf", "true", "--mission-time", "250"]
        report = subprocess.run(["scram", *options, file], capture_output=True, check=True).stdout
        return float(re.search(rb'<sum-of-products[^>]* probability="([^"]+)"', report)[1])

    file = tmp_path / "tree.xml"
    marram.write_open_psa(plant(), file)
    assert scram(file) == approx(marram.analyze(plant(), at=250).probability[0], rel=1e-5)
    vote = {"top": formula("atleast", "x", "y", "z", min=2)}
    models = [
        xml(vote, {}, group(*each))
        for each in [("MGL", [0.2, 0.3], 2), ("alpha-factor", [0.8, 0.15, 0.05], 1)]
    ]
    events = {
        f"e{i}": expression for i, (expression, _) in enumerate(EXPRESSIONS[:6] + EXPRESSIONS[-1:])
    }
    for text in [*models, xml({"top": formula("and", *events)}, events)]:
        file.write_text(text)
        assert scram(file) == approx(solve_xml(text, at=[250]).probability[0], rel=1e-5, abs=0)
