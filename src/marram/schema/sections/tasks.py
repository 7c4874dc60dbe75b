"""Planned work: overhauls, inspections and tests."""

import math
from dataclasses import replace
from typing import Any

from marram.model import Advance, Task
from marram.model.equipment import BREAKDOWN
from marram.schema.document import Map
from marram.schema.key import BOTH, NAME, NOTES, Key, Support
from marram.schema.kinds import (
    DATE,
    DURATION,
    FLAG,
    INTERVAL,
    SHARE,
    TEXT,
    Choice,
    ListOf,
    Reference,
    Scalar,
    Text,
    warn_of_lost_unit,
)
from marram.schema.maps import Fields, OneOrEach, Record, named_entries
from marram.schema.reading import Value
from marram.schema.sections.jobs import JOB, JOB_KEYS, check_harm, check_job, refuse_idle_phases
from marram.schema.sections.machines import Components, machines
from marram.units import format_duration, is_in_hours
from marram.wording import first_few, quoted

_WITH_EVERY = ("clock", "or_every", "first", "stagger", "window", "at_most", "advance")
_BY_COMPONENT = ("first", "last_done", "last_counter")


class _ByComponent(OneOrEach):
    """One value for all the task's components, or a value for each of some."""

    def __init__(self, kind: Scalar):
        super().__init__(kind, among=Text("components"))

    def read(self, value: Value) -> Any:
        if not isinstance(value.raw, Map):
            return self.kind.read(value)
        # A copy's own value wins over that of its plain id, wherever it stands.
        entries = sorted(named_entries(value), key=lambda pair: pair[0] not in value.reading.copies)
        values: dict[str, Any] = {}
        for name, entry in entries:
            ids = machines(Value(name, entry.mark, entry.reading))
            values |= dict.fromkeys(ids, self.kind(entry))
        return values


class _Occasion(Reference):
    """A phase, or a breakdown."""

    def read(self, value: Value) -> str:
        phases = value.reading.names["phases"]
        if value.raw != BREAKDOWN:
            if (name := TEXT(value)) is not None and name not in phases:
                value.unknown("phase", [*phases, BREAKDOWN])
            return str(name)
        if BREAKDOWN in phases:
            cause = f'"{BREAKDOWN}" is the id of a phase, and also means a system failure.'
            value.fail(cause, "Give the phase another id.")
        return BREAKDOWN


def _every(text: str) -> float:
    return math.inf if text.strip().lower() == "never" else INTERVAL.parse(text)


def _check(fields: Fields) -> None:
    check_job(fields)
    _check_timing(fields)
    _check_cover(fields)
    _check_ahead(fields)
    idle = ["renews"] + (
        ["finds"] if fields.get("do") == "overhaul" else ["restores", "restores_from"]
    )
    for key in fields.given(*idle) if "do" in fields else ():
        fields.at(key).warn(f'This has no effect on a task with "do: {fields["do"]}".', topic=key)
    if fields.get("keep_system_up") and not _stops(fields):
        fields.at("keep_system_up").warn("This has no effect, since the task stops nothing.")


def _check_timing(fields: Fields) -> None:
    timings = fields.given("every", "at")
    if len(timings) == 2:
        remedy = "Keep one. An alternative deletes the other with null."
        fields.at("at").fail('A task has "every" or "at", not both.', remedy)
    elif timings == ["at"]:
        _check_at(fields)
    elif timings:
        _check_every(fields)
        if fields.given("first") and (last := fields.given("last_done", "last_counter")):
            cause = f'"first" and "{last[0]}" both say when the task is first due.'
            fields.at("first").fail(cause, "Keep one. An alternative deletes the other with null.")
    elif all(key in TASK.keys for key in fields.value.raw):
        remedy = 'Add "every" with an interval or never, or "at" with a phase.'
        fields.value.fail("The task doesn't say when it is due.", remedy)


def _check_at(fields: Fields) -> None:
    if "at" in fields:
        refuse_idle_phases(fields.at("at"), (fields["at"],))
    for key in fields.given(*_WITH_EVERY):
        if fields.get(key) is not False and fields.get(key) != "calendar":
            cause = f'"{key}" needs "every", and this task is due "at" a phase.'
            fields.at(key).fail(cause, 'Delete it, or use "every" and "when" instead of "at".')


def _check_every(fields: Fields) -> None:
    clock = fields.get("clock") if fields.given("clock") else "calendar"
    if fields.given("or_every") and clock in ("calendar", "elapsed"):
        cause = f'"or_every" needs a clock of running hours, and this one is {clock}.'
        fields.at("or_every").fail(cause, 'Write "clock: running" or "clock: age", or delete it.')
    if fields.given("window") and clock not in ("calendar", None):
        cause = f'"window" needs the calendar clock, and this one is {clock}.'
        fields.at("window").fail(cause, 'Write "clock: calendar", or delete it.')
    if "every" not in fields:
        return
    every = fields.at("every")
    if fields["every"] > fields.get("at_most", math.inf) * (1 + 1e-12):
        limit = format_duration(fields["at_most"])
        cause = f'{quoted(every.raw)} is longer than the {limit} that "at_most" allows.'
        every.fail(cause, "Shorten the interval, unless class or the maker has eased the limit.")
    for key in fields.given("window", "order_ahead"):
        warn_of_lost_unit([fields.at(key), every])
    if fields.get("advance") and fields["advance"].by >= fields["every"]:
        fields.at("advance").warn(
            'With "by" as long as the interval, the task is done at every such occasion.'
        )
    in_hours = is_in_hours(every.raw)
    if fields.get("do") == "overhaul" and in_hours and not fields.given("clock"):
        fields.value.warn(
            'This overhaul is in hours but has no "clock", so it goes by the calendar. '
            'Write "clock: running" for running hours, or "clock: calendar" to confirm.'
        )


def _check_ahead(fields: Fields) -> None:
    if not fields.get("order_ahead"):
        return
    done = fields.value.reading.done
    phase = done["phases"].get(fields.get("at"))
    if phase and (phase.every is None or fields["at"] in done["voyage"]):
        fields.at("order_ahead").fail(
            f"The date of the next {quoted(fields['at'])} isn't known ahead.",
            'Keep the parts in "stock", or give the task "every" and "when" instead of "at".',
        )
    parts = [done["parts"].get(id) for id in fields.get("parts", ())]
    if all(part and part.stock is None for part in parts):
        text = 'This has no effect: the task has no "parts" that have a "stock".'
        fields.at("order_ahead").warn(text)


def _check_cover(fields: Fields) -> None:
    if "components" not in fields:
        return
    covered = set(fields["components"])
    copies = fields.value.reading.copies
    for key in (key for key in _BY_COMPONENT if isinstance(fields.get(key), dict)):
        for name, entry in named_entries(fields.at(key)):
            if covered.isdisjoint(copies.get(name, (name,))):
                remedy = 'Add it to "components", or take it out here.'
                entry.fail(f"The task doesn't cover {quoted(name)}.", remedy)
    components = fields.value.reading.done["components"]
    for name in fields["components"] if "harms" in fields else ():
        if components[name]:
            check_harm(fields["harms"], fields.value, components[name].modes)
    if "modes" not in fields or not all(components[name] for name in covered):
        return
    fields.value.reading.spend(sum(len(components[name].modes) for name in covered))
    modes = {mode: None for name in fields["components"] for mode in components[name].modes}
    wrong = [item for item in fields.at("modes").items() if item.raw not in modes]
    for item in wrong:
        item.unknown("mode", modes)
    named = set(fields["modes"])
    bare = [name for name in fields["components"] if named.isdisjoint(components[name].modes)]
    if bare and not wrong:
        text = f"None of these is a mode of {first_few(bare, 5)}, so the work there does no good."
        fields.at("modes").warn(text, topic="no mode")


def _stops(fields: Fields) -> bool:
    return bool(fields.get("stops", fields.get("do") == "overhaul"))


def _build(fields: Fields) -> Any:
    keys = dict(fields)
    if "at" in keys:
        keys.setdefault("when", (keys["at"],))
    if keys.get("every") == math.inf:
        del keys["every"]
    for key in fields.given(*_BY_COMPONENT):
        each = keys[key]
        if not isinstance(each, dict):
            each = dict.fromkeys(keys["components"], each)
        keys[key] = {name: each[name] for name in keys["components"] if name in each}
    for key in ("modes", "includes"):
        if key in keys:
            keys[key] = tuple(dict.fromkeys(keys[key]))
    return TASK.made(keys, job=JOB.made(keys, stops=True), stops=_stops(fields))


_CLOCK = Choice(
    calendar="Calendar dates",
    elapsed="Time since done",
    running="Running hours",
    age="Age since renewed",
)

OCCASIONS = ListOf(_Occasion("phases"))
ADVANCE = Record(
    {
        "by": Key(INTERVAL, "By", "How near to falling due it must be, on its own clock.", BOTH,
                  required=True, example="1000 h"),
        "at": Key(OCCASIONS, "At", f"The phases, and `{BREAKDOWN}`, at which it "
                  "is brought forward.", BOTH, required=True, example=f"[dock, {BREAKDOWN}]"),
    },
    Advance,
)  # fmt: skip

TASK = Record(
    {
        "name": NAME,
        "do": Key(Choice("overhaul", "inspect", "test"), "Do", "An overhaul restores. An "
                  "inspection looks for defects and hidden failures. A test first tries the modes "
                  "that fail at a start.", BOTH, required=True),
        "components": Key(Components(), "Components", "The components that it is done on, each "
                          "separately.", BOTH, required=True),
        "modes": Key(ListOf(Text("modes")), "Modes", "The failure modes that it covers.", BOTH,
                     default="all"),
        "every": Key(Scalar(_every, "duration"), "Every", "The interval, or `never`.", BOTH,
                     example="8000 h", scaled_as="interval"),
        "clock": Key(_CLOCK, "Clock", "What the interval is counted in.", BOTH),
        "at": Key(Reference("phases"), "At", "Instead of an interval: due whenever this phase "
                  "begins.", BOTH),
        "or_every": Key(INTERVAL, "Or every", "With running hours or age: a calendar limit, "
                        "whichever comes first.", BOTH, example="1 year",
                        reported_as="or {} if sooner"),
        "at_most": Key(INTERVAL, "At most", "The longest interval that class or the maker allows. "
                       "It binds alternatives and the optimiser too.", BOTH,
                       reported_as="limit {}"),
        "keep": Key(FLAG, "Keep", "The optimiser may tighten it but not ease it, since the study "
                    "doesn't show all that it prevents. It is no limit.", BOTH,
                    reported_as="never eased"),
        "first": Key(_ByComponent(DURATION), "First due", "When it is first "
                     "due, for all its components or for each.", BOTH, default="one interval",
                     example="2000 h", reported_as="first at {}"),
        "last_done": Key(_ByComponent(DATE), "Last done", "Instead of `first`: the date on which "
                         "it was last done, for all its components or for each.", BOTH,
                         example="2026-03-01", reported_as="last done {}"),
        "last_counter": Key(_ByComponent(DURATION), "Meter when last done", "Instead of `first`: "
                            "the reading of the hour meter then, likewise.", BOTH,
                            example="49000 h", reported_as="last done at {}"),
        "order_ahead": Key(DURATION, "Order ahead", "Its `parts` are ordered this long before it "
                           "falls due, on its own clock.", Support.EXACT, example="3 months",
                           reported_as="parts ordered {} ahead"),
        "advance": Key(ADVANCE, "Bring forward", "It falls due early if a docking or a breakdown "
                       "comes when it is nearly due.", example="{by: 1000 h, at: [dock]}",
                       reported_as="brought forward {}"),
        "window": Key(DURATION, "Window", "With calendar dates: it may start this much before its "
                      "date, and is overdue this much after it.", BOTH, example="2 weeks",
                      reported_as="window {}"),
        **{name: replace(key, field=("job", name)) for name, key in JOB_KEYS.items()},
        "finds": Key(SHARE, "Finds", "The chance that one look finds a defect or hidden failure.",
                     BOTH, scaled_as="chance of finding", reported_as="finds {}",
                     applies=lambda task: task.do != "overhaul"),
        "stops": Key(FLAG, "Stops the component", "Whether it is down meanwhile.", BOTH,
                     default="overhauls do"),
        "includes": Key(ListOf(Reference("tasks"), least=0), "Includes", "Smaller tasks that "
                        "needn't be done as well.", BOTH, reported_as="includes {}"),
        "stagger": Key(FLAG, "Stagger", "Spread its components' first dates evenly.", BOTH,
                       reported_as="staggered"),
        "only_running": Key(FLAG, "Only if running", "Skip a component that isn't running when the "
                            "task falls due.", BOTH),
        "keep_system_up": Key(FLAG, "Keep the system up", "Wait until the component can be stopped "
                              "without stopping the system.", Support.EXACT,
                              reported_as="keeps the system up", applies=lambda task: task.stops),
        "notes": NOTES,
    },
    Task,
    other_fields=["postponed"],
    check=_check,
    build=_build,
    name="task",
)  # fmt: skip
