"""A drawing is checked as geometry: where its boxes are, and what they stand for."""

import re
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from report.reading import HOSTILE

from marram.model import Component, ComponentRef, Gate, GroupRef, Network, Standby, Study
from marram.report.diagram import block_diagram, block_diagrams

SVG = "{http://www.w3.org/2000/svg}"


def study_of(system, ids, **more):
    return Study(components={id: Component({}) for id in ids}, system=system, **more)


def gate(need, *members):
    nodes = tuple(ComponentRef(m) if isinstance(m, str) else m for m in members)
    return Gate(need or len(nodes), nodes)


def boxes(svg):
    """Return (id, left, top, right, bottom) for each component's block."""
    found = []
    for block in etree.fromstring(svg).xpath("//*[@data-component]"):
        moves = [re.findall(r"[-\d.e]+(?=[ )])", m) for m in block.xpath("ancestor::*/@transform")]
        x, y = (sum(float(move[axis]) for move in moves) for axis in (0, 1))
        box = block.findall(f"{SVG}rect")[-1]
        width, height = float(box.get("width")), float(box.get("height"))
        found.append((block.get("data-component"), x, y, x + width, y + height))
    return found


def words(svg):
    return " ".join(text.text for text in etree.fromstring(svg).iter(f"{SVG}text"))


def test_series_runs_across_and_parallel_down():
    a, b, c = boxes(block_diagram(study_of(gate(0, "a", gate(1, "b", "c")), "abc")))
    assert a[3] < b[1] == c[1]
    assert b[4] < c[2]


def test_rules_that_wires_cannot_show_are_written():
    standby = Standby(gate(0, *"de").of, 1, {"manoeuvring": 2})
    text = words(block_diagram(study_of(gate(0, gate(2, *"abc"), standby), "abcde")))
    assert "any 2 of 3" in text
    assert "standby: 1 of 2 on duty; 2 in manoeuvring" in text


@pytest.mark.parametrize(("need", "rule"), [(1, "any 1 of 200"), (190, "any 190 of 200")])
def test_copies_are_one_block(need, rule):
    copies = {f"motor#{n}": Component({}, copy_of="motor") for n in range(1, 201)}
    svg = block_diagram(Study(components=copies, system=gate(need, *copies)))
    assert [box[0] for box in boxes(svg)] == ["motor"]
    assert words(svg) == f"{rule} motor × 200"


def test_a_repeated_component_is_marked():
    study = study_of(gate(1, gate(0, "a", "b"), gate(0, "a", "c")), "abc")
    dashed = etree.fromstring(block_diagram(study)).xpath(
        "//*[*/@stroke-dasharray]/@data-component"
    )
    assert dashed == ["a", "a"]


@pytest.mark.parametrize("name", HOSTILE)
def test_a_name_is_itself(name):
    study = study_of(gate(0, GroupRef(name), "b"), [name, "b"], groups={name: gate(1, name, "b")})
    svg = block_diagram(study)
    assert name in [box[0] for box in boxes(svg)]
    assert words(svg).replace(" ", "").count(name.replace(" ", "")) == 2


IDS = [f"Machine {'long ' * (n % 5)}{n}" for n in range(40)]


@st.composite
def joined(draw, members):
    of = tuple(draw(st.lists(members, min_size=1, max_size=10)))
    need, ends = draw(st.integers(1, len(of))), st.integers(-2, len(of) - 1)
    links = tuple(draw(st.lists(st.tuples(ends, ends), min_size=1, max_size=14)))
    choices = [Gate(len(of), of), Gate(need, of), Standby(of, need), Network(of, links, need > 1)]
    return draw(st.sampled_from(choices))


def leaves(node):
    return {node.id} if isinstance(node, ComponentRef) else set().union(*map(leaves, node.of))


@settings(max_examples=150)
@given(st.recursive(st.sampled_from(IDS).map(ComponentRef), joined, max_leaves=60))
def test_every_component_is_drawn_on_a_page_and_none_over_another(system):
    drawn = set()
    for drawing in block_diagrams(study_of(system, IDS), most=100):
        svg = drawing.svg()
        _, _, width, height = map(float, etree.fromstring(svg).get("viewBox").split())
        assert width < 1000 and height < 1200
        found = boxes(svg)
        drawn |= {box[0] for box in found}
        assert all(b[1] >= 0 and b[2] >= 0 and b[3] <= width and b[4] <= height for b in found)
        for a, b in combinations(found, 2):
            assert a[3] <= b[1] or b[3] <= a[1] or a[4] <= b[2] or b[4] <= a[2]
    assert drawn == leaves(system)


def test_a_long_series_runs_on_over_pages():
    ids = [f"c{n}" for n in range(400)]
    system = gate(0, *(gate(1, *ids[n : n + 2]) for n in range(0, 400, 2)))
    drawings = block_diagrams(study_of(system, ids))
    assert 1 < len(drawings) < 8
    assert sorted(box[0] for d in drawings for box in boxes(d.svg())) == sorted(ids)


@pytest.mark.parametrize("need", [0, 3])
def test_of_20000_components_the_marked_one_is_shown(need):
    ids = [f"c{n}" for n in range(20_000)]
    svg = block_diagram(study_of(gate(need, *ids), ids), marks={"c17000": 0.4})
    shown = [box[0] for box in boxes(svg)]
    assert "c17000" in shown
    assert f"{20_000 - len(shown):,}" in words(svg)


def test_groups_3000_deep_and_shared_at_every_level_are_folded():
    ids = [f"c{n}" for n in range(3001)]
    groups = {"g0": gate(0, "c0")}
    for n in range(1, 3001):
        below = GroupRef(f"g{n - 1}")
        groups[f"g{n}"] = gate(1, gate(0, below, ids[n]), below)
    drawings = block_diagrams(study_of(GroupRef("g3000"), ids, groups=groups), most=3)
    assert len(drawings) == 3
    assert "not all of them are drawn" in drawings[-1].caption
