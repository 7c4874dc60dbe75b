"""From a file or a text to a checked study with its alternatives."""

import json
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

from marram.errors import Fault, MarramError, Place
from marram.files.study.document import Map, from_python, place_of
from marram.files.study.layout import FORMAT, NOT_IN_ALTERNATIVES, STUDY
from marram.files.study.limits import MAX_ALTERNATIVES, MAX_BYTES, MAX_EXPANDED, MAX_FAULTS
from marram.files.study.maps import named_entries, not_a_map
from marram.files.study.neighbours import Neighbours, confined
from marram.files.study.parsing import parse
from marram.files.study.places import FileSource
from marram.files.study.plan import read_plan
from marram.files.study.reading import Allowance, Notice, Reading, TooMuch, Value, warnings_from
from marram.files.study.slips import warn_of_unused_additions
from marram.files.study.values import Kind
from marram.files.text import decode, read_bytes
from marram.model import Study
from marram.wording import quoted

_Path = str | PathLike[str]
_VERSION = re.compile(r"[0-9]{1,9}(\.[0-9]{1,9})?")
_BEGIN = f'Begin the study with the line "marram: {FORMAT}". "marram example" lists some to copy.'


def load_study(path: _Path, *, root: _Path | None = None) -> Study:
    """Read and check a study file. With `root`, it may refer to no file outside that folder."""
    file, path = str(path), Path(path)
    if root is not None:
        confined(path, file, Path(root))
    data = read_bytes(path, limit=MAX_BYTES, file=file)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        remedy = 'Write a YAML study that names the workbook under "tables".'
        raise MarramError("This is a workbook or an archive, not a study.", remedy, Place(file))
    decoded = decode(data, file=file)
    document, source, reading = _opened(decoded.text, file, path.parent, root)
    if decoded.doubtful:
        reading.warn(Place(), f"{decoded.doubt} Save it as UTF-8.")
    source = replace(source, inputs=(str(path.resolve()),))
    return _checked(document, source, reading, source.text)


def read_study(
    text: str, *, file: str | None = None, folder: _Path | None = None, root: _Path | None = None
) -> Study:
    """Read and check a study's text. `file` names it in errors; its files are in `folder`."""
    document, source, reading = _opened(text, file, folder, root)
    return _checked(document, source, reading, source.text)


def tabled_document(
    text: str, *, file: str | None = None, folder: _Path | None = None, root: _Path | None = None
) -> dict[str, Any]:
    """Return a study's text as plain data with its tables merged in, whatever its faults."""
    return _opened(text, file, folder, root)[0]


def read_value(
    kind: Kind, data: Any, *, place: Place, neighbours: Neighbours
) -> tuple[Any, list[str]]:
    """Read plain data from elsewhere as a study would. Return its meaning and the warnings."""
    reading = Reading(place.file, neighbours, Allowance())
    result = kind(Value(from_python(data, place), place, reading))
    if reading.faults:
        raise MarramError(reading.faults)
    return result, warnings_from(reading.notices)


def _opened(
    text: str, file: str | None, folder: _Path | None, root: _Path | None
) -> tuple[Map, FileSource, Reading]:
    if len(text) > MAX_BYTES:
        cause = f"The study is over the limit of {MAX_BYTES / 1e6:,.0f} MB."
        raise MarramError(cause, "Use templates, count and tables.", Place(file))
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    document, faults = parse(text, file)
    _check_format(document, file)
    beside = Path(folder or root or ".").absolute()
    neighbours = Neighbours(beside, None if root is None else Path(root).absolute())
    reading = Reading(file, neighbours, Allowance())
    reading.faults = dict.fromkeys(faults)
    document = STUDY.spelt(document)
    if document.get("tables") is not None:
        from marram.files.study.tables import with_tables

        with _stopping_at_limits(reading):
            document = with_tables(Value(document, None, reading))
    return document, FileSource(file, text=text, neighbours=neighbours), reading


@contextmanager
def _stopping_at_limits(reading: Reading) -> Iterator[None]:
    try:
        yield
    except TooMuch as stop:
        raise MarramError([*_in_order(reading), *stop.faults]) from None


def with_changes(study: Study, changes: Mapping[str, Any]) -> Study:
    """Return `study` with `changes`, shaped like an alternative, merged over it.

    The result has no `alternatives` or `optimize`, unless the changes give it some.
    """
    source = study.source
    if not isinstance(source, FileSource) or not isinstance(source.document, Map):
        raise MarramError("This study wasn't read from a file or a text.", "Load it first.")
    over = from_python(changes, Place())
    if not isinstance(over, Map) or "tables" in over:
        remedy = 'Shape them like an alternative: {"tasks": {"overhaul": {"every": "1 year"}}}.'
        raise MarramError('The changes must be a map of sections other than "tables".', remedy)
    neighbours = replace(source.neighbours, digests=dict(source.neighbours.digests))
    reading = Reading(source.file, neighbours, Allowance())
    document = STUDY.merge(source.document.without("alternatives", "optimize"), over)
    source = replace(source, neighbours=neighbours)
    return _checked(document, source, reading, source.checksum + json.dumps(over))


def _check_format(document: Any, file: str | None) -> None:
    if document is None:
        raise MarramError("The study is empty.", _BEGIN, Place(file, 1))
    if not isinstance(document, Map):
        raise MarramError("This isn't a study.", _BEGIN, Place(file, 1))
    number = document.get("marram")
    if isinstance(number, str) and _VERSION.fullmatch(number) and float(number) > FORMAT:
        raise MarramError(
            f"The study is in format {number}, and this Marram reads format {FORMAT}.",
            "Upgrade Marram to a newer version.",
            place_of(document.marks["marram"], file),
        )


def _checked(document: Map, source: FileSource, reading: Reading, content: str) -> Study:
    if any(fault.place.path[:1] == ("tables",) for fault in reading.faults):
        # Without its tables, every id in the study would seem wrong too.
        raise MarramError(_in_order(reading))
    with _stopping_at_limits(reading):
        top = Value(document, None, reading)
        if document.get("marram") not in (str(FORMAT), f"{FORMAT}.0"):
            top.at("marram").fail("The format number is missing or wrong.", _BEGIN)
        study = read_plan(document, source, reading)
        alternatives = _alternatives(study, document, reading)
    if reading.faults:
        raise MarramError(_in_order(reading))
    checksum = source.neighbours.checksum(content)
    inputs = tuple(dict.fromkeys([*source.inputs, *map(str, source.neighbours.digests)]))

    def signed(plan: Study) -> Study:
        return replace(plan, source=replace(plan.source, checksum=checksum, inputs=inputs))

    return replace(
        signed(study),
        alternatives={name: signed(plan) for name, plan in alternatives.items()},
        warnings=tuple(warnings_from(reading.notices)),
    )


def _alternatives(study: Study, document: Map, base: Reading) -> dict[str, Study]:
    """Read each alternative, and pass on to `base` what is wrong only in that one."""
    section = Value(document, None, base).at("alternatives")
    if isinstance(section.raw, Map) and len(section.raw) > MAX_ALTERNATIVES:
        cause = f"The study is over the limit of {MAX_ALTERNATIVES:,} alternatives."
        raise TooMuch(cause, 'Let "optimize" search them instead.', section.place)
    # Each will cost about what the base plan did, so a hopeless number is refused at once.
    base.afford(
        len(list(section.entries())) * (MAX_EXPANDED - base.allowance.values) // 2, section.mark
    )
    plain = document.without("alternatives", "optimize")
    faults, notices = set(base.faults), set(base.notices)
    plans = {}
    for name, entry in named_entries(section):
        if (changes := _changes(entry)) is None:
            continue
        reading = Reading(base.file, base.neighbours, base.allowance)
        try:
            plan = read_plan(STUDY.merge(plain, changes), study.source, reading)
        finally:
            for fault in [fault for fault in reading.faults if fault not in faults][:MAX_FAULTS]:
                base.add(_blamed(fault, name))
        plans[name] = replace(plan, warnings=tuple(warnings_from(reading.notices)))
        if changes and not base.faults and _same_plan(plan, study):
            entry.warn("This changes nothing: the plan is the same as the study's own.")
        elif not base.faults:
            warn_of_unused_additions(entry, plain, plan)
        for notice in reading.notices:
            if notice not in notices:
                own = notice.text.startswith(f"alternatives.{name}.")
                text = notice.text if own else f"In {quoted(name)}, {notice.text}"
                base.notices[Notice(notice.topic, text)] = None
    return plans


def _same_plan(one: Study, other: Study) -> bool:
    compared = (field.name for field in fields(Study) if field.compare and field.name != "optimize")
    return all(getattr(one, name) == getattr(other, name) for name in compared)


def _changes(entry: Value) -> Map | None:
    if not isinstance(entry.raw, Map):
        fault = not_a_map(entry, "{tasks: ...}").faults[0]
        entry.fail(fault.cause, fault.remedy)
        return None
    changes = STUDY.spelt(entry.raw)
    entry = Value(changes, entry.mark, entry.reading)
    for key in [key for key in NOT_IN_ALTERNATIVES if key in changes]:
        entry.at(key).fail(f'An alternative can\'t change "{key}".', "Move it to the top level.")
    for key, value in entry.at("simulation").entries():
        if key in ("histories", "seed", "curve_step"):
            value.fail(f'All plans share one "{key}".', "Move it to the study's own settings.")
    if "horizon" in changes:
        entry.at("horizon").warn("Costs over different horizons can't fairly be compared.")
    return changes.without(*NOT_IN_ALTERNATIVES)


def _blamed(fault: Fault, name: str) -> Fault:
    if fault.place.path[:2] == ("alternatives", name):
        return fault
    return replace(fault, cause=f"In the alternative {quoted(name)}: {fault.cause}")


def _in_order(reading: Reading) -> list[Fault]:
    def position(fault: Fault) -> tuple[bool, str, str, int]:
        place = fault.place
        return place.file != reading.file, place.file or "", place.sheet or "", place.line or 0

    return sorted(reading.faults, key=position)
