"""`like`, alternatives and `with_changes`. Expected values follow from the rules by hand."""

import pickle

import numpy as np
import pytest

from marram.distributions import Distribution, fixed
from marram.errors import MarramError
from marram.files.study import read_study
from marram.model import ComponentRef, Gate, Job, Network, Study
from marram.schema.plans.changes import with_changes

TEXT = """marram: 1
templates:
  pump:
    modes:
      leak: {life: {type: weibull, shape: 2, scale: 900}, repair: {takes: 3, cost: 7}}
      wear: {mtbf: 50, repair: 4}
components:
  a: {like: pump}
  b: {like: a, age: 5}
  c: {mtbf: 10, repair: 2, count: 2}
system: {series: [a, b, c]}
tasks: {t: {do: overhaul, components: [a, b], every: 1 year}}
alternatives: {x: {tasks: {t: null}}}
"""


@pytest.fixture(scope="module")
def study():
    return read_study(TEXT, file="s.yaml")


def change_mode(study, mode, keys):
    changed = with_changes(study, {"components": {"a": {"modes": {mode: keys}}}})
    assert changed.components["a"].modes == changed.components["b"].modes
    return changed.components["a"].modes.get(mode)


def test_a_bare_job_is_expanded_on_either_side(study):
    assert change_mode(study, "leak", {"repair": 9}).repair == Job(fixed(9), cost=7)
    assert change_mode(study, "wear", {"repair": {"cost": 1}}).repair == Job(fixed(4), cost=1)


def test_null_deletes_what_a_template_gives(study):
    assert change_mode(study, "leak", None) is None
    assert change_mode(study, "leak", {"repair": {"cost": None}}).repair == Job(fixed(3))
    with pytest.raises(MarramError, match='Did you mean "leak"'):
        change_mode(study, "leek", None)


def test_distributions_lists_and_structures_are_replaced_whole(study):
    with pytest.raises(MarramError, match='no "type"'):
        change_mode(study, "leak", {"life": {"shape": 3}})
    changes = {"system": {"parallel": ["a"]}, "tasks": {"t": {"components": ["c"]}}}
    changed = with_changes(study, changes)
    assert changed.system == Gate(1, (ComponentRef("a"),))
    assert changed.tasks["t"].components == ("c#1", "c#2")


def test_life_and_mtbf_replace_each_other(study):
    assert change_mode(study, "leak", {"mtbf": 8}).life == Distribution("exponential", (8,))
    gamma = Distribution("gamma", (2.0, 0.1 + 0.2))
    assert change_mode(study, "wear", {"life": gamma}).life == gamma


def test_a_sole_mode_can_be_changed_by_its_name(study):
    changes = {"components": {"c": {"modes": {"failure": {"mtbf": np.float64(20)}}}}}
    mode = with_changes(study, changes).components["c#2"].modes["failure"]
    assert (mode.life.parameters, mode.repair) == ((20,), Job(fixed(2)))


def test_changes_give_what_the_same_alternative_gives_and_leave_the_study_alone(study):
    changed = with_changes(study, {"tasks": {"t": None}})
    assert changed == study.alternatives["x"] and not changed.tasks
    assert changed.source.checksum != study.source.checksum
    assert study == read_study(TEXT)


def test_changes_can_be_made_to_a_changed_or_pickled_study(study):
    first = with_changes(study, {"components": {"a": {"modes": {"leak": None}}}})
    second = with_changes(pickle.loads(pickle.dumps(first)), {"horizon": "2 days"})
    assert (list(second.components["b"].modes), second.horizon) == (["wear"], 48)
    with pytest.raises(MarramError):
        with_changes(Study(), {})


def test_places_are_found_through_templates_and_copies(study):
    assert study.source.place("components", "b", "modes", "wear", "repair").line == 6
    place = study.source.place("components", "c#2", "modes", "failure", "repair")
    assert (place.file, place.line, place.path) == ("s.yaml", 10, ("components", "c", "repair"))
    assert study.source.place("tasks", "t", "window").line == 12


def test_a_plain_id_in_a_link_stands_for_all_its_copies(study):
    network = with_changes(study, {"system": {"network": {"links": [["in", "c"], ["c", "out"]]}}})
    into, out = Network.IN, Network.OUT
    assert network.system.links == ((into, 0), (into, 1), (0, out), (1, out))


def test_yaml_anchors_and_merge_keys():
    text = "marram: 1\ncomponents:\n  a: &a {mtbf: 5, age: 1}\n  b: *a\n  c: {age: 2, <<: *a}"
    a, b, c = read_study(text).components.values()
    assert a == b and (c.modes, c.age) == (a.modes, 2)
