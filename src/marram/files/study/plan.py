"""One plan, the base or an alternative: its document → a Study."""

from dataclasses import replace
from typing import Any

from marram.files.study.advice import advise
from marram.files.study.checks import check_includes, check_structures, refuse_loops
from marram.files.study.components import COMPONENT
from marram.files.study.copies import name_copies, read_components, with_likes
from marram.files.study.document import Map
from marram.files.study.layout import ELSEWHERE, STUDY
from marram.files.study.maps import named_entries, not_a_map
from marram.files.study.places import Places
from marram.files.study.reading import Reading, Value
from marram.files.study.structures import NODE
from marram.model import Component, ComponentRef, Gate, Node, Source, Study
from marram.wording import quoted

_BY_ID = ("crews", "parts", "phases", "tasks", "shocks", "functions")


def read_plan(document: Map, source: Source, reading: Reading) -> Study:
    """Return the plan. If `reading` then has faults, it is incomplete and mustn't be used."""
    top = Value(document, None, reading)
    STUDY.refuse_unknown(top)
    _refuse_other_than_maps(top)
    _check_templates(top)
    components = Value(with_likes(top), top.at("components").mark, reading)
    _learn_names(top, components)
    places = Places(
        document.without().put("components", components.raw, components.mark), source.file
    )

    done = reading.done
    done["voyage"] = _read_voyage(top)
    done["crews"] = _read_entries(top, "crews")
    done["components"] = read_components(components)
    before = reading.failures
    done["groups"] = _read_groups(top)
    done |= _read_keys(top, "system")
    for section in ("phases", "functions"):
        done[section] = _read_entries(top, section)
    structures_sound = reading.failures == before and _names_complete(top)
    for section in ("parts", "tasks", "shocks"):
        done[section] = _read_entries(top, section)
    done |= _read_keys(top, "name", "horizon", "costs", "risk", "simulation", *ELSEWHERE)
    _read_keys(top, "notes")

    study = _assemble(done, replace(source, document=document, places=places))
    _check_round(study, top)
    check_includes(study, top)
    if structures_sound:
        layout = check_structures(study, reading)
        if not reading.failures:
            advise(study, layout, reading)
    return study


def _refuse_other_than_maps(top: Value) -> None:
    for section in ("templates", "components", "groups", "alternatives", *_BY_ID):
        value = top.at(section)
        if value.raw is not None and not isinstance(value.raw, Map):
            fault = not_a_map(value, "{id: ...}").faults[0]
            value.fail(fault.cause, fault.remedy)


def _names_complete(top: Value) -> bool:
    """Say whether every group that a structure may name was read."""
    return len(top.reading.done["groups"]) == len(top.reading.names["groups"])


def _check_templates(top: Value) -> None:
    """Read every template as far as it goes, so that a slip shows even where it is overridden."""
    reading = top.reading
    reading.partial = True
    for _, template in named_entries(top.at("templates")):
        COMPONENT(template)
    reading.partial = False
    reading.memo.clear()


def _learn_names(top: Value, components: Value) -> None:
    names = top.reading.names
    for section in ("groups", *_BY_ID):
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


def _read_keys(top: Value, *keys: str) -> dict[str, Any]:
    found = {key: STUDY.keys[key][0](top.at(key)) for key in keys if top.at(key).raw is not None}
    return {key: result for key, result in found.items() if result is not None}


def _read_entries(top: Value, section: str) -> dict[str, Any]:
    """Return the entries that read well, so that the checks on them can go ahead."""
    kind = STUDY.keys[section][0].inner("")
    assert kind is not None
    found = {name: kind(entry) for name, entry in named_entries(top.at(section))}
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


def _assemble(done: dict[str, Any], source: Source) -> Study:
    components = {name: found or Component({}) for name, found in done["components"].items()}
    keys = {**done, "components": components}
    if "system" not in keys and components:
        keys["system"] = Gate(len(components), tuple(map(ComponentRef, components)))
    return Study(source=source, **keys)
