"""A plan with a fleet: each vessel is read as the study's own ship, with her changes laid over."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from marram.errors import Place
from marram.model import Fleet, ShoreStock, Study
from marram.model.fleet import with_every_entry
from marram.schema.document import Map
from marram.schema.limits import MAX_COMPONENTS, MAX_FAULTS, MAX_VESSELS
from marram.schema.maps import named_entries, not_a_map
from marram.schema.paths import value_at
from marram.schema.plans.plan import read_plan
from marram.schema.plans.source import PlanSource
from marram.schema.plans.typos import warn_of_unused_additions
from marram.schema.reading import Notice, Reading, TooMuch, Value
from marram.schema.sections.plan import FLEET, VESSEL
from marram.schema.sections.study import STUDY
from marram.wording import quoted

_ONE_FOR_ALL = (
    *(("start",), ("horizon",), ("costs", "currency"), ("costs", "discount")),
    *(("simulation", key) for key in ("histories", "seed", "curve_step", "after_horizon")),
)
_OF_A_SHARED_CREW = ("shared", "size", "retainer")


def read_with_fleet(document: Map, source: PlanSource, reading: Reading) -> Study:
    """As `read_plan`, for a plan that may have a fleet."""
    section = Value(document, None, reading).at("fleet")
    if section.raw is None:
        return _unshared(read_plan(document, source, reading), reading)
    vessels = section.at("vessels")
    reading.vessels = vessels.raw if isinstance(vessels.raw, Map) else {}
    if len(reading.vessels) > MAX_VESSELS:
        cause = f"The fleet is over the limit of {MAX_VESSELS} vessels."
        raise TooMuch(cause, "Split it into fleets that share nothing.", vessels.place)
    earlier, allowed = set(reading.notices), reading.allowance.values
    design = read_plan(_stocked(document, document, reading), source, reading)
    of_design = [notice for notice in reading.notices if notice not in earlier]
    ashore, changes = _read_section(section)
    if reading.failures:
        return design
    _check_size(len(design.components) * len(changes), vessels)
    # Each that differs costs what the design did, so a hopeless number is refused at once.
    differing = sum(bool(entry.raw) for entry in changes.values())
    reading.afford(differing * (allowed - reading.allowance.values) * 9 // 10, vessels.mark)
    design = _supplied(design, ashore)
    ships, notices = _read_vessels(design, changes, ashore, source, reading, of_design)
    _check_size(sum(len(ship.components) for ship in ships.values()), vessels)
    _pass_on(notices, of_design, reading)
    whole = with_every_entry(design, list(ships.values()))
    if not reading.failures:
        _check_shared_crews(whole, ships, reading)
    assert isinstance(design.source, PlanSource)
    sources = {n: ship.source for n, ship in ships.items() if isinstance(ship.source, PlanSource)}
    fleet = Fleet(ships, ashore)
    return replace(whole, fleet=fleet, source=replace(design.source, vessels=sources))


def _unshared(study: Study, reading: Reading) -> Study:
    shared = {id: replace(crew, shared=False) for id, crew in study.crews.items() if crew.shared}
    for id in shared:
        text = 'This has no effect, since the study has no "fleet".'
        reading.warn(Place(path=("crews", id, "shared")), text)
    return replace(study, crews={**study.crews, **shared}) if shared else study


def _check_size(components: int, vessels: Value) -> None:
    if components > MAX_COMPONENTS:
        cause = f"The fleet is over the limit of {MAX_COMPONENTS:,} components in all."
        raise TooMuch(cause, "Keep only the machines that share parts or people.", vessels.place)


def _stocked(document: Map, whole: Map, reading: Reading) -> Map:
    """Return a ship's document with `stock: 0` for each part ashore that gives none."""
    parts, ashore = document.get("parts"), value_at(whole, ("fleet", "ashore"))
    if not (isinstance(parts, Map) and isinstance(ashore, Map)):
        return document
    parts = parts.without()
    for id in (id for id, entry in ashore.items() if entry is not None):
        if isinstance(part := parts.get(id), Map) and part.get("stock") is None:
            parts[id] = part.without().put("stock", "0", parts.marks[id])
            reading.cache.pop(("parts", id), None)
    return document.without().put("parts", parts, document.marks["parts"])


def _read_section(section: Value) -> tuple[dict[str, ShoreStock], dict[str, Value]]:
    """Return the stocks ashore, and each vessel's changes."""
    if not isinstance(section.raw, Map):
        section.relay(not_a_map(section, "{vessels: ...}"))
        return {}, {}
    meant, vessels, ashore = FLEET.refuse_unknown(section), section.at("vessels"), None
    if section.at("ashore").raw is not None:
        ashore = FLEET.keys["ashore"].kind(section.at("ashore"))
    if vessels.raw and not isinstance(vessels.raw, Map):
        vessels.relay(not_a_map(vessels, "{Aster: {}, Bryony: {}}"))
    elif not vessels.raw and "vessels" not in meant:
        remedy = 'Name them under "vessels", as in {Aster: {}, Bryony: {}}.'
        vessels.fail("The fleet has no vessels.", remedy)
    changes = dict(named_entries(vessels))
    for entry in changes.values():
        _check_changes(entry)
    return ashore or {}, changes


def _check_changes(entry: Value) -> None:
    if not isinstance(entry.raw, Map):
        entry.relay(not_a_map(entry, "{components: ...}"))
        return
    VESSEL.refuse_unknown(Value(entry.raw.without("start", "horizon"), entry.mark, entry.reading))
    for *above, key in _ONE_FOR_ALL:
        parent = entry.at(above[0]) if above else entry
        if isinstance(parent.raw, Map) and key in parent.raw:
            parent.at(key).fail(f'All the vessels share one "{key}".', "Give it for the study.")
    if entry.at("tables").raw is not None:  # those of the base plan have been merged in
        remedy = "Write these changes out, or name the tables in the study's own fleet."
        entry.at("tables").fail("Another plan can't give a vessel tables.", remedy)


def _supplied(ship: Study, ashore: Mapping[str, ShoreStock]) -> Study:
    parts = {
        id: replace(part, ashore=ashore[id]) for id, part in ship.parts.items() if id in ashore
    }
    return replace(ship, parts={**ship.parts, **parts})


def _read_vessels(
    design: Study,
    changes: Mapping[str, Value],
    ashore: Mapping[str, ShoreStock],
    source: PlanSource,
    base: Reading,
    of_design: list[Notice],
) -> tuple[dict[str, Study], dict[str, list[Notice]]]:
    """Return each vessel and her warnings. Her faults go to `base`."""
    whole = design.source.document
    assert isinstance(whole, Map)
    plain = whole.without("fleet", "alternatives", "optimize", "intervals", "markov", "budget")
    ships, notices, known = {}, {}, set(base.faults)
    for name, entry in changes.items():
        if not entry.raw:
            ships[name], notices[name] = design, of_design
            continue
        reading = Reading(base.file, base.files, base.allowance)
        reading.warns, reading.cache = base.warns, base.vessel_caches.get(name, {})
        document = _stocked(STUDY.merge(plain, _still_planned(entry.raw, plain)), whole, reading)
        past = source.vessels[name].past_overhauls if name in source.vessels else {}
        try:
            ship = read_plan(document, replace(source, past_overhauls=past, vessels={}), reading)
        finally:
            for fault in [fault for fault in reading.faults if fault not in known][:MAX_FAULTS]:
                known.add(fault)
                is_hers = fault.place.path[:3] == ("fleet", "vessels", name)
                cause = fault.cause if is_hers else f"On {quoted(name)}: {fault.cause}"
                base.add(replace(fault, cause=cause))
        ships[name], notices[name] = _supplied(ship, ashore), list(reading.notices)
        if base.warns and not reading.failures:
            warn_of_unused_additions(entry, plain, ship)
    return ships, notices


def _still_planned(changes: Map, plain: Map) -> Map:
    """A task that an alternative drops is dropped on every vessel, whatever she adds to it."""
    tasks, dropped = changes.get("tasks"), getattr(plain.get("tasks"), "deleted", ())
    if not (isinstance(tasks, Map) and dropped):
        return changes
    gone = [id for id in dropped if value_at(tasks, (id, "do")) is None]
    return changes.without().put("tasks", tasks.without(*gone), changes.marks["tasks"])


def _pass_on(notices: Mapping[str, list[Notice]], of_design: list[Notice], base: Reading) -> None:
    """Keep the warnings that hold on some vessel, and name her unless they hold on all."""
    counts = Counter(notice for some in notices.values() for notice in some)
    for notice in of_design:
        is_of_a_ship = notice.where.partition(".")[0] in VESSEL.keys
        if is_of_a_ship and counts[notice] < len(notices):
            del base.notices[notice]
        elif not is_of_a_ship:
            counts[notice] = len(notices)
    for name, some in notices.items():
        for notice in some:
            is_named = counts[notice] == len(notices) or notice.where.startswith("fleet.")
            where = notice.where if is_named else f"{notice.where} on {quoted(name)}"
            base.notices[replace(notice, where=where)] = None


def _check_shared_crews(whole: Study, ships: Mapping[str, Study], reading: Reading) -> None:
    for name, ship in ships.items():
        for id, crew in ship.crews.items():
            usual = whole.crews[id]
            keys = [k for k in _OF_A_SHARED_CREW if getattr(crew, k) != getattr(usual, k)]
            if keys and (crew.shared or usual.shared):
                Value(None, ship.source.place("crews", id, keys[0]), reading).fail(
                    f'A shared crew is one for all, and its "{keys[0]}" differs on {quoted(name)}.',
                    "Give it for the study alone, or give her a crew with another id.",
                )
