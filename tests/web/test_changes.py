"""Edits against the study's reader: an edited text must load as the study that was meant."""

import random
from dataclasses import replace

import pytest

from marram.errors import MarramError
from marram.files.editing import Bare, merge_changes, read_data, rewrite
from marram.files.study import read_study
from marram.schema.plans.changes import with_changes
from marram.schema.references import renamed
from marram.web.editor import nodes
from marram.web.editor.layers import Layers
from marram.web.editor.modes import add_mode
from marram.web.editor.wording import range_from

STUDY = """\
marram: 1
horizon: 5 years
templates:
  pump:
    age: 100 h
    modes:
      seal:  # Σ: the usual fault
        life: {type: weibull, shape: 2, scale: 9000 h}
        repair: {takes: 12 h, parts: {seal: 1}, crew: deck, when: [port]}
components:
  sea: {like: pump, count: 2}  # the name of a phase too
  spare: {like: sea, count: null, age: 50 h}
  cooler: {mtbf: 2 years, repair: 3 h, idle_aging: 0.1}
groups:
  pumps: {standby: {of: [sea, spare], need: {sea: 2}}}
system:
  series: [pumps, {network: {links: [[in, cooler], [cooler, out]]}}]
functions:
  full: {needs: {fails_if: {any: [sea#1, cooler]}}}
tasks:
  small: &usual {do: overhaul, components: [sea], modes: [seal], every: 1 year, first: {sea#2: 9 h}}
  large: {<<: *usual, every: 2 years, includes: [small]}
parts:
  seal: {price: 300, stock: 1, delivered_in: [port]}
crews:
  deck: {size: 2}
phases:
  port: {lasts: 1 day}
  sea: {lasts: 9 days}
voyage: [port, sea]
alternatives:
  More: {parts: {seal: {stock: 2}}, components: {sea: {count: 3}}}
"""
CHANGES = [
    (("components", "cooler", "life"), {"type": "gamma", "shape": 2, "scale": 5000}),
    (("components", "cooler", "repair", "cost"), 70),
    (("components", "cooler", "idle_ageing"), 0.5),
    (("components", "spare", "age"), None),
    (("components", "sea", "modes", "seal", "repair", "takes"), "5 h"),
    (("components", "spare", "modes", "seal", "repair", "crew"), None),
    (("templates", "pump", "modes", "seal", "mtbf"), "1 year"),
    (("tasks", "small", "every"), "6 months"),
    (("tasks", "large", "every"), "never"),
    (("tasks", "large", "modes"), None),
    (("parts", "seal", "stock"), 0),
    (("parts", "seal", "delivered_in"), None),
    (("costs", "off_hire"), "100 per day"),
    (("system",), {"parallel": ["pumps", "cooler"]}),
]


def plan(study):
    return replace(study, alternatives={}, warnings=())


def nested(path, value):
    return {path[0]: nested(path[1:], value)} if path else value


@pytest.mark.parametrize("seed", range(20))
def test_writing_changes_gives_the_study_that_the_reader_makes_of_them(seed):
    text, study = STUDY, read_study(STUDY)
    for path, value in random.Random(seed).sample(CHANGES, 4):
        text = merge_changes(text, nested(path, value))
        study = with_changes(study, nested(path, value))
        assert plan(read_study(text)) == plan(study)
    assert all(comment in text for comment in ("# Σ: the usual fault", "# the name of a phase too"))


@pytest.mark.parametrize(("path", "value"), [change for change in CHANGES if change[1] is not None])
def test_a_field_changes_the_study_or_just_the_alternative_being_edited(path, value):
    study, data = read_study(STUDY), read_data(STUDY)
    edited = read_study(rewrite(STUDY, Layers(data, {}).put(path, value)))
    assert plan(edited) != plan(study)
    assert plan(edited) == plan(with_changes(study, nested(path, value)))
    edited = read_study(rewrite(STUDY, Layers(data, {}, "More").put(path, value)))
    assert plan(edited) == plan(study)
    wanted = with_changes(study.alternatives["More"], nested(path, value))
    assert plan(edited.alternatives["More"]) == plan(wanted)


def test_clearing_a_field_brings_back_the_inherited_value_and_then_deletes_that():
    age, layers = ("components", "spare", "age"), Layers(read_data(STUDY), {})
    layers = layers.after(layers.put(age, None))
    assert (layers.value(age), layers.is_own(age)) == ("100 h", False)
    layers = layers.after(layers.put(age, None))
    assert read_study(rewrite(STUDY, layers.data)).components["spare"].age == 0
    assert "age" not in layers.put(age, "100 h")["components"]["spare"]


def test_clearing_the_last_choice_leaves_nothing_for_the_optimiser_to_read():
    path, layers = ("optimize", "vary", "tasks", "small", "every"), Layers(read_data(STUDY), {})
    assert layers.after(layers.put(path, ["1 year", "never"])).put(path, None) == layers.data


def test_a_job_keeps_its_short_form_for_as_long_as_it_can():
    repair, layers = ("components", "cooler", "repair"), Layers(read_data(STUDY), {})
    shorter = layers.put((*repair, "takes"), "2 h")
    assert rewrite(STUDY, shorter) == STUDY.replace("repair: 3 h", "repair: 2 h")
    assert layers.after(layers.put((*repair, "cost"), "9")).value(repair) == {
        "takes": "3 h",
        "cost": "9",
    }


@pytest.mark.parametrize(
    ("section", "old", "places"),  # counted by hand
    [
        ("components", "sea", 7),
        ("components", "cooler", 4),
        ("templates", "pump", 2),
        ("groups", "pumps", 2),
        ("tasks", "small", 2),
        ("parts", "seal", 3),
        ("modes", "seal", 2),
        ("crews", "deck", 2),
        ("phases", "sea", 3),
        ("phases", "port", 4),
    ],
)
def test_renaming_reaches_every_use_of_a_name_and_nothing_else(section, old, places):
    text = rewrite(STUDY, renamed(read_data(STUDY), section, old, "Νο.2"))
    assert text.count("Νο.2") == places
    assert text.replace("Νο.2", old) == STUDY
    assert len(read_study(text).alternatives["More"].components) == 5


def test_removing_an_entry_takes_it_out_of_lists():
    data = renamed(read_data(STUDY), "components", "spare", None)
    assert data["groups"]["pumps"]["standby"]["of"] == ["sea"]
    assert "spare" not in read_study(rewrite(STUDY, data)).components


def test_a_gate_changes_kind_and_gathers_members():
    pair = {"k_of_n": {"need": Bare("2"), "of": ["a", "b", "c"]}}
    assert nodes.as_kind(pair, "standby") == {"standby": {"need": "2", "of": ["a", "b", "c"]}}
    assert nodes.gathered({"series": ["a", "b", "c"]}, "parallel", ["c", "b", "d"]) == {
        "series": ["a", {"parallel": ["c", "b", "d"]}]
    }
    links = nodes.as_kind({"series": ["a", "b"]}, "network")["network"]["links"]
    assert links == [["in", "a"], ["a", "b"], ["b", "out"]]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("3, 6, 12 months, never", ["3 months", "6 months", "12 months", "never"]),
        ("3,6,12 months", ["3 months", "6 months", "12 months"]),
        ("1 to 6 months", {"from": "1 months", "to": "6 months"}),
        ("8000, 4000 h,never", ["8000", "4000 h", "never"]),
        ("0 to 4", {"from": "0", "to": "4"}),
        ("1,5 years", ["1,5 years"]),
        ("0,5; 2 years", ["0,5", "2 years"]),
    ],
)
def test_a_list_of_times_means_what_it_says(typed, meant):
    assert range_from(typed) == meant


@pytest.mark.parametrize("typed", ["4000, 1 year", "1 week, 2, 3 months", "1 year, 2"])
def test_a_bare_number_among_longer_units_is_not_taken_for_hours(typed):
    with pytest.raises(MarramError, match="own unit"):
        range_from(typed)


def test_a_thousands_comma_never_makes_two_choices():
    assert range_from("4,000 h, never") == ["4,000 h", "never"]
    assert range_from("0,1,2") == ["0", "1", "2"]
    assert range_from("1000 h to 2 years") == {"from": "1000 h", "to": "2 years"}


LONE = """\
marram: 1
horizon: 1 year
components:
  a: {life: {type: weibull, shape: 2, scale: 900 h}, repair: 2 h}
  b: {like: a, mtbf: 500 h}
alternatives:
  x: {components: {a: {mtbf: 700 h}}}
"""


@pytest.mark.parametrize("alternative", [None, "x"])
def test_a_second_mode_leaves_the_first_as_it_was_in_every_plan(alternative):
    text = LONE if alternative is None else LONE.replace("like: a,", "repair: 2 h,")
    layers = Layers(read_data(text), {}, alternative)
    layers = layers.after(add_mode(layers, ("components", "a"), "leak"))
    leak = {"mtbf": "1 year", "repair": "1 h"}
    study = read_study(rewrite(text, layers.put(("components", "a", "modes", "leak"), leak)))
    other = study.alternatives["x"]
    lives = [
        plan.components[name].modes["failure"].life.parameters
        for plan in (study, other)
        for name in "ab"
    ]
    assert lives == [(2, 900), (500,), (700,), (500,)]
    assert "leak" in other.components["a"].modes


def test_what_an_alternative_takes_away_is_marked_as_a_difference():
    layers = Layers(read_data(LONE), {}, "x")
    path = ("components", "a", "repair", "takes")
    assert not layers.differs(path)
    assert layers.after(layers.put(path, None)).differs(path)
