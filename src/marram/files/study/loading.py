"""From a file or a text to a checked study with its alternatives."""

import re
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from marram.errors import MarramError, Place
from marram.files.study.linked_files import LinkedFiles, confined
from marram.files.text import decode, read_bytes
from marram.files.yaml_reader import parse
from marram.model import Study
from marram.model.fleet import VESSELS
from marram.schema.document import Map, from_python, place_of
from marram.schema.kinds import Kind
from marram.schema.limits import MAX_BYTES
from marram.schema.paths import value_at
from marram.schema.plans.source import PlanSource
from marram.schema.plans.study import HOW_TO_BEGIN, read_document, stopping_at_limits
from marram.schema.reading import Reading, Value, warnings_from
from marram.schema.sections.study import FORMAT, STUDY

_Path = str | PathLike[str]
_VERSION = re.compile(r"[0-9]{1,9}(\.[0-9]{1,9})?")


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
    return read_document(document, source, reading, source.text)


def read_study(
    text: str, *, file: str | None = None, folder: _Path | None = None, root: _Path | None = None
) -> Study:
    """Read and check a study's text. `file` names it in errors; its files are in `folder`."""
    document, source, reading = _opened(text, file, folder, root)
    return read_document(document, source, reading, source.text)


def tabled_document(
    text: str, *, file: str | None = None, folder: _Path | None = None, root: _Path | None = None
) -> dict[str, Any]:
    """Return a study's text as plain data with its tables merged in, whatever its faults."""
    return _opened(text, file, folder, root)[0]


def read_value(
    kind: Kind, data: Any, *, place: Place, linked_files: LinkedFiles
) -> tuple[Any, list[str]]:
    """Read plain data from elsewhere as a study would. Return its meaning and the warnings."""
    reading = Reading(place.file, linked_files)
    result = kind(Value(from_python(data, place), place, reading))
    if reading.faults:
        raise MarramError(reading.faults)
    return result, warnings_from(reading.notices)


def _opened(
    text: str, file: str | None, folder: _Path | None, root: _Path | None
) -> tuple[Map, PlanSource, Reading]:
    if len(text) > MAX_BYTES:
        cause = f"The study is over the limit of {MAX_BYTES / 1e6:,.0f} MB."
        raise MarramError(cause, "Use templates, count and tables.", Place(file))
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    document, faults = parse(text, file)
    _check_format(document, file)
    beside = Path(folder or root or ".").absolute()
    linked_files = LinkedFiles(beside, None if root is None else Path(root).absolute())
    reading = Reading(file, linked_files)
    reading.faults = dict.fromkeys(faults)
    document = STUDY.spelt(document)
    vessels = value_at(document, VESSELS)
    owners = [document, *(vessels.values() if isinstance(vessels, Map) else ())]
    if any(value_at(owner, ("tables",)) is not None for owner in owners):
        from marram.files.study.tables import with_tables

        with stopping_at_limits(reading):
            document = with_tables(Value(document, None, reading), linked_files)
    return document, PlanSource(file, text=text, files=linked_files), reading


def _check_format(document: Any, file: str | None) -> None:
    if document is None:
        raise MarramError("The study is empty.", HOW_TO_BEGIN, Place(file, 1))
    if not isinstance(document, Map):
        raise MarramError("This isn't a study.", HOW_TO_BEGIN, Place(file, 1))
    number = document.get("marram")
    if isinstance(number, str) and _VERSION.fullmatch(number) and float(number) > FORMAT:
        raise MarramError(
            f"The study is in format {number}, and this Marram reads format {FORMAT}.",
            "Upgrade Marram to a newer version.",
            place_of(document.marks["marram"], file),
        )
