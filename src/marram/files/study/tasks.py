"""Planned work: overhauls, inspections and tests."""

import math
import re
from dataclasses import replace
from typing import Any

from marram.files.study.components import NAME, NOTES
from marram.files.study.copies import Components, machines
from marram.files.study.document import Map
from marram.files.study.jobs import JOB_KEYS, build_job, check_job, refuse_idle_phases
from marram.files.study.maps import Fields, Named, Record, named_entries
from marram.files.study.reading import Value
from marram.files.study.values import (
    DURATION,
    FLAG,
    INTERVAL,
    SHARE,
    TEXT,
    ListOf,
    Reference,
    Scalar,
    Schema,
    choice,
)
from marram.model import Task
from marram.units import format_duration
from marram.wording import first_few, quoted

_IN_HOURS = re.compile(r".*[\d.] ?(h|hrs?|hours?)?\.?", re.IGNORECASE)


class _First(Named):
    """One time for all the task's components, or a time for each of some."""

    def read(self, value: Value) -> Any:
        if not isinstance(value.raw, Map):
            return DURATION.read(value)
        # A copy's own time wins over that of its plain id, wherever it stands.
        entries = sorted(named_entries(value), key=lambda pair: pair[0] not in value.reading.copies)
        first: dict[str, float] = {}
        for name, entry in entries:
            ids = machines(Value(name, entry.mark, entry.reading))
            first |= dict.fromkeys(ids, DURATION(entry))
        return first

    def describe(self, definitions: Schema) -> Schema:
        return {"anyOf": [DURATION.schema(definitions), super().describe(definitions)]}


def _every(text: str) -> float:
    return math.inf if text.strip().lower() == "never" else INTERVAL.parse(text)


def _check(fields: Fields) -> None:
    check_job(fields)
    _check_timing(fields)
    _check_cover(fields)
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
    elif all(key in TASK.keys for key in fields.value.raw):
        remedy = 'Add "every" with an interval or never, or "at" with a phase.'
        fields.value.fail("The task doesn't say when it is due.", remedy)


def _check_at(fields: Fields) -> None:
    if "at" in fields:
        refuse_idle_phases(fields.at("at"), (fields["at"],))
    for key in fields.given("clock", "or_every", "first", "stagger", "window", "at_most"):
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
    in_hours = _IN_HOURS.fullmatch(every.raw.strip())
    if fields.get("do") == "overhaul" and in_hours and not fields.given("clock"):
        fields.value.warn(
            'This overhaul is in hours but has no "clock", so it goes by the calendar. '
            'Write "clock: running" for running hours, or "clock: calendar" to confirm.'
        )


def _check_cover(fields: Fields) -> None:
    if "components" not in fields:
        return
    covered = set(fields["components"])
    first = fields.get("first")
    if isinstance(first, dict):
        copies = fields.value.reading.copies
        for name, entry in named_entries(fields.at("first")):
            if covered.isdisjoint(copies.get(name, (name,))):
                remedy = 'Add it to "components", or take it out here.'
                entry.fail(f"The task doesn't cover {quoted(name)}.", remedy)
    components = fields.value.reading.done["components"]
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


def _build(fields: Fields) -> Task:
    keys = {key: value for key, value in fields.items() if key not in JOB_KEYS and key != "notes"}
    job = build_job(fields)
    if "at" in fields and job.when is None:
        job = replace(job, when=(fields["at"],))
    if keys.get("every") == math.inf:
        del keys["every"]
    first = keys.get("first", {})
    if not isinstance(first, dict):
        first = dict.fromkeys(keys["components"], first)
    keys["first"] = {name: first[name] for name in keys["components"] if name in first}
    keys["stops"] = _stops(fields)
    for key in ("modes", "includes"):
        if key in keys:
            keys[key] = tuple(dict.fromkeys(keys[key]))
    return Task(job=job, **keys)


TASK = Record(
    {
        "name": NAME,
        "do": (choice("overhaul", "inspect", "test"), "Overhaul, inspect or test."),
        "components": (Components(), "The components that it is done on, each separately."),
        "modes": (ListOf(TEXT), "The modes that it covers; otherwise all."),
        "every": (Scalar(_every), "The interval, or never."),
        "at": (Reference("phases"), "Instead of every: due whenever this phase begins."),
        "clock": (choice("calendar", "elapsed", "running", "age"), "What the interval counts."),
        "or_every": (INTERVAL, "Running and age clocks: also due after this calendar time."),
        "first": (_First(DURATION), "When it is first due, for all or by component."),
        "stagger": (FLAG, "Whether the components' first dates are spread evenly."),
        "stops": (FLAG, "Whether the component is down for it."),
        "finds": (SHARE, "The chance of finding each defect or hidden failure."),
        "only_running": (FLAG, "Whether it is skipped when the component isn't running."),
        "includes": (ListOf(Reference("tasks"), least=0), "The tasks that it makes unnecessary."),
        "keep_system_up": (FLAG, "Whether it waits rather than stop the system."),
        "window": (DURATION, "Calendar clock: how early it falls due, and how late it may start."),
        "at_most": (INTERVAL, "The longest interval that class or the maker allows."),
        **JOB_KEYS,
        "notes": NOTES,
    },
    required=["do", "components"],
    check=_check,
    build=_build,
    name="task",
)
