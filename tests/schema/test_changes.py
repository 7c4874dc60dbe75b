"""`with_changes` reads only what changes reach. The reference is a reading of the whole study."""

import json
import random
from dataclasses import replace

import pytest
from simulation.generator import Maker

from marram.errors import MarramError
from marram.files.study import read_study
from marram.schema.maps import Record
from marram.schema.plans.changes import with_changes

SHIP = """marram: 1
templates:
  pump: {modes: {seal: {mtbf: 900 h, repair: {takes: 3 h, crew: deck, people: 2, when: port}}}}
components:
  a: {like: pump}
  b: {like: a}
  c: {mtbf: 1 year, count: 2, repair: {takes: 2 h, parts: {kit: 1}}}
groups: {pumps: {standby: {of: [a, b]}}}
system: {series: [pumps, {parallel: [c]}]}
tasks:
  look: {do: overhaul, components: [b], modes: [seal], every: 1 year, keep_system_up: true}
  turn: {do: overhaul, components: [c], every: 1 year, first: {c#2: 9 h}, includes: [look]}
parts: {kit: {stock: 2, reorder_at: 1}}
crews: {deck: {size: 2}}
phases: {port: {lasts: 1 day}, sea: {lasts: 9 days}}
voyage: [port, sea]
"""


def outcome(study, changes, *, whole):
    try:
        plan = with_changes(study, changes, warnings=whole)
    except MarramError as error:
        return error.faults
    # The text shows the order of entries too, which decides the order of events.
    sections = {name: repr(value) for name, value in vars(plan).items() if name != "source"}
    return {**sections, "warnings": None}, plan.source.checksum


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"crews": {"deck": {"size": 1}}}, "can never start"),
        ({"crews": None}, 'no crew "deck"'),
        ({"parts": {"kit": None}}, 'no part "kit"'),
        ({"parts": {"kit": {"stock": 1}}}, "must be below"),
        ({"templates": {"pump": {"modes": {"seal": None}}}}, 'no mode "seal"'),
        ({"templates": {"a": {"mtbf": "1 year"}}}, 'no mode "seal"'),
        ({"components": {"c": {"count": 1}}}, 'no component "c#2"'),
        ({"components": {"a": {"like": "b"}}}, "in a loop"),
        ({"tasks": {"look": {"includes": ["turn"]}}}, "in a loop"),
        ({"tasks": {"look": None}}, 'no task "look"'),
        ({"groups": {"pumps": {"series": ["a", "b"]}}}, "can't do without it"),
        ({"voyage": ["sea"]}, "never comes"),
    ],
)
def test_a_change_is_refused_for_what_it_breaks_elsewhere(changes, cause):
    study = read_study(SHIP)
    faults = outcome(study, changes, whole=False)
    assert cause in faults[0].cause
    assert faults == outcome(study, changes, whole=True)


def borrowed(dice, own, other, depth=0):
    """Return changes that delete some of a study's keys, and take others from another study."""
    changes = {}
    for key in dice.sample(sorted({*own, *other} - {"marram"}), 1):
        both = isinstance(own.get(key), dict) and isinstance(other.get(key), dict)
        if both and depth < 2 and (own[key] or other[key]):
            changes[key] = borrowed(dice, own[key], other[key], depth + 1)
        else:
            changes[key] = other.get(key) if dice.random() < 0.9 else None
    return changes


def test_random_changes_give_what_a_whole_reading_gives():
    dice, accepted, refused = random.Random(1), 0, 0
    while accepted < 600:
        data = {"marram": 1, **Maker(dice, chancy=True).study()}
        try:
            study = read_study(json.dumps(data))
        except MarramError:
            continue
        for _ in range(20):
            other = Maker(dice, chancy=True).study()
            changes = borrowed(dice, data, other) | borrowed(dice, data, other)
            found = outcome(study, changes, whole=False)
            assert found == outcome(study, changes, whole=True), (data, changes)
            if isinstance(found[0], dict):
                accepted += 1
                if dice.random() < 0.2:  # a variant is changed in its turn
                    study = with_changes(study, changes)
            else:
                refused += 1
    assert refused > 200


def test_the_entries_read_do_not_grow_with_the_study(monkeypatch):
    ids = [f"c{n}" for n in range(300)]
    task = {"do": "overhaul", "every": "1 year"}
    sections = {
        "components": {id: {"mtbf": 900, "repair": 1} for id in ids},
        "tasks": {id: {**task, "components": [id]} for id in ids},
    }
    study = read_study(json.dumps({"marram": 1, **sections}))
    read, fields = [], Record.fields
    monkeypatch.setattr(Record, "fields", lambda *args: read.append(args[0].name) or fields(*args))
    changed = with_changes(study, {"tasks": {"c7": {"every": "2 years"}}})
    assert read == ["task"]
    assert changed.tasks == {**study.tasks, "c7": replace(study.tasks["c7"], every=17520)}


def test_warnings_come_only_when_asked_for():
    changes = {"parts": {"kit": {"stock": None, "reorder_at": None, "lead_time": "1 week"}}}
    study = read_study(SHIP)
    assert with_changes(study, changes).warnings == ()
    assert "always at hand" in with_changes(study, changes, warnings=True).warnings[0]
