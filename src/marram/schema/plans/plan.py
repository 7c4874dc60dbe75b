"""One plan, the base or an alternative: its document → a Study."""

import math
from dataclasses import replace
from typing import Any

from marram.distributions import Distribution
from marram.model import Component, ComponentRef, Gate, Node, Study
from marram.model.fitted_lives import fitted_lives, renewal_ages
from marram.schema.document import Map
from marram.schema.maps import Named, named_entries, not_a_map
from marram.schema.plans.checks import (
    check_includes,
    check_stops,
    check_stresses,
    check_structures,
    refuse_loops,
)
from marram.schema.plans.last_done import check_last_done, with_ages
from marram.schema.plans.source import PlanSource
from marram.schema.plans.warnings import warn_of_plan
from marram.schema.reading import Reading, Value
from marram.schema.sections.components import COMPONENT
from marram.schema.sections.copies import name_copies, read_components, with_likes
from marram.schema.sections.plan import PLAN
from marram.schema.sections.structures import NODE
from marram.schema.sections.study import STUDY
from marram.wording import quoted

_STRUCTURES = ("groups", "system", "phases", "functions", "voyage")
# The sections that are read entry by entry, so that the sound entries can still be checked.
_BY_ID = tuple(
    name
    for name, key in STUDY.keys.items()
    if isinstance(key.kind, Named) and name in PLAN.defaults and name != "components"
)


def read_plan(document: Map, source: PlanSource, reading: Reading) -> Study:
    """Return the plan. If `reading` then has faults, it is incomplete and mustn't be used."""
    top = Value(document, None, reading)
    STUDY.refuse_unknown(top)
    _refuse_other_than_maps(top)
    _check_templates(top)
    components = Value(with_likes(top), top.at("components").mark, reading)
    _learn_names(top, components)
    _forget_changed_structures(top)

    done = reading.done
    done["voyage"] = _read_voyage(top)
    done["crews"] = _read_entries(top, "crews")
    done["components"] = read_components(components)
    before = reading.failures
    done["groups"] = top.cached(_read_groups, "groups")
    done |= _read_keys(top, "system")
    for section in ("phases", "functions"):
        done[section] = _read_entries(top, section)
    structures_sound = reading.failures == before and _names_complete(top)
    for section in ("parts", *_BY_ID):
        if section not in done:
            done[section] = _read_entries(top, section)
    elsewhere = {*done, "system", "marram", "tables", "templates", "alternatives", "fleet"}
    done |= _read_keys(top, *(name for name in STUDY.keys if name not in elsewhere))
    done.pop("notes", None)

    source = replace(source, document=document, machines=components.raw, cache=reading.cache)
    study = _assemble(done, source)
    check_last_done(study, reading)
    if not reading.failures:
        study = with_ages(study, source)
    if reading.files.has_fits() and not reading.failures:
        study = _with_anchored_lives(study, reading)
    _check_round(study, top)
    check_includes(study, top)
    if structures_sound:
        structures = top.cached(lambda _: check_structures(study, reading), "system", "checked")
        check_stops(study, structures, reading)
        check_stresses(study, structures, reading)
        if reading.warns and not reading.failures:
            warn_of_plan(study, structures, reading)
    return study


def _refuse_other_than_maps(top: Value) -> None:
    for section in ("templates", "components", "alternatives", *_BY_ID):
        value = top.at(section)
        if value.raw is not None and not isinstance(value.raw, Map):
            value.relay(not_a_map(value, "{id: ...}"))


def _names_complete(top: Value) -> bool:
    """Say whether every group that a structure may name was read."""
    return len(top.reading.done["groups"]) == len(top.reading.names["groups"])


def _check_templates(top: Value) -> None:
    """Read every template as far as it goes, so that a slip shows even where it is overridden."""
    reading = top.reading
    reading.partial = True
    for name, template in named_entries(top.at("templates")):
        template.cached(COMPONENT, "templates", name)
    reading.partial = False
    reading.memo.clear()


def _learn_names(top: Value, components: Value) -> None:
    names = top.reading.names
    for section in _BY_ID:
        value = top.at(section)
        deleted = getattr(value.raw, "deleted", ())
        names[section] = {
            name: None
            for name, entry in value.entries()
            if entry.raw is not None or name not in deleted
        }
    name_copies(components)
    names["nodes"] = dict.fromkeys([*names["machines"], *names["groups"]])
    for name in [name for name in names["groups"] if name in names["machines"]]:
        cause = f"{quoted(name)} is the id of both a group and a component."
        top.at("groups").at(name).fail(cause, "Give one of them another id.")


def _forget_changed_structures(top: Value) -> None:
    """The structures are checked together, so after any change to them all are read again."""
    cache = top.reading.cache
    basis = top.reading.names["nodes"], *map(top.raw.get, _STRUCTURES)
    if cache.get(("system", "basis"), basis) != basis:
        for path in [path for path in cache if path[0] in _STRUCTURES]:
            del cache[path]
    cache["system", "basis"] = basis


def _read_keys(top: Value, *keys: str) -> dict[str, Any]:
    given = (key for key in keys if top.at(key).raw is not None)
    found = {key: top.at(key).cached(STUDY.keys[key].kind, key) for key in given}
    return {key: result for key, result in found.items() if result is not None}


def _read_entries(top: Value, section: str) -> dict[str, Any]:
    """Return the entries that read well, so that the checks on them can go ahead."""
    kind = STUDY.at((section, ""))
    assert kind is not None
    found = {id: entry.cached(kind, section, id) for id, entry in named_entries(top.at(section))}
    return {name: result for name, result in found.items() if result is not None}


def _read_groups(top: Value) -> dict[str, Node]:
    reading = top.reading
    groups, holds = {}, {}
    for name, entry in named_entries(top.at("groups")):
        reading.groups_met = []
        reading.memo.clear()  # a node shared by an alias must name its groups each time
        if (node := NODE(entry)) is not None:
            groups[name] = node
        holds[name] = reading.groups_met
    reading.groups_met = []
    refuse_loops(holds, "The groups contain each other", "Take one of them out of the other.")
    return groups


def _read_voyage(top: Value) -> tuple[str, ...]:
    phases = {name: entry for name, entry in top.at("phases").entries() if entry.raw is not None}
    regular = tuple(name for name, entry in phases.items() if entry.at("every").raw is None)
    if top.at("voyage").raw is None:
        if phases and not regular:
            cause = 'Every phase has an "every", so there is no voyage to put them into.'
            top.at("phases").fail(cause, 'Add a phase without one, such as "sea".')
        return regular
    voyage: tuple[str, ...] = _read_keys(top, "voyage").get("voyage", ())
    sailed = set(voyage or phases)
    top.reading.idle_phases = set(regular) - sailed
    for name, entry in phases.items():
        if name in top.reading.idle_phases:
            entry.warn('This phase never comes: it isn\'t in "voyage" and has no "every".')
        elif voyage and name in sailed and entry.at("every").raw is not None:
            entry.warn('This phase comes on every voyage, as well as at its "every".')
    return voyage


def _check_round(study: Study, top: Value) -> None:
    lengths = [study.phases[name].lasts for name in study.voyage if name in study.phases]
    instant = [lasts for lasts in lengths if lasts.type == "fixed" and not lasts.parameters[0]]
    if study.voyage and len(instant) == len(study.voyage):
        top.at("phases").fail("The voyage takes no time.", 'Give a phase a "lasts" above zero.')


def _with_anchored_lives(study: Study, reading: Reading) -> Study:
    """A life is read before the overhauls, whose interval its prior should know."""
    fitted, ages = fitted_lives(study), renewal_ages(study)
    shortest: dict[Distribution, float] = {}
    for mode, life in fitted.items():
        shortest[life] = min(shortest.get(life, math.inf), ages.get(mode, math.inf))
    components = dict(study.components)
    for (id, name), life in fitted.items():
        known = reading.files.anchored(life, shortest[life] if shortest[life] < math.inf else None)
        if known is not life:
            modes = components[id].modes
            old = modes[name]
            new = replace(old, life=known) if old.life else replace(old, defect=known)
            components[id] = replace(components[id], modes={**modes, name: new})
    return replace(study, components=components)


def _assemble(done: dict[str, Any], source: PlanSource) -> Study:
    components = {name: found or Component({}) for name, found in done["components"].items()}
    keys = {**done, "components": components}
    if "system" not in keys and components:
        keys["system"] = Gate(len(components), tuple(map(ComponentRef, components)))
    return Study(source=source, **keys)
