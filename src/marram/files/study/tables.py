"""`tables`: sections kept in a workbook or CSV file, a row for each entry."""

from dataclasses import replace
from pathlib import Path, PureWindowsPath

from marram.errors import Fault, MarramError, Place
from marram.files.study.columns import Column, read_columns
from marram.files.study.linked_files import LinkedFiles
from marram.files.tables import Field, Sheet, heading_key, read_tables
from marram.files.tables.column_units import currency_code, distinct_currencies
from marram.schema.document import Map
from marram.schema.kinds import TEXT
from marram.schema.limits import MAX_VALUES, MAX_VESSELS
from marram.schema.reading import Reading, TooMuch, Value
from marram.schema.sections.components import MODE
from marram.schema.sections.plan import VESSEL, entry_record
from marram.schema.sections.study import STUDY, TABLED
from marram.wording import first_few, quoted

_SECTIONS = {section: entry_record(section) for section in TABLED} | {"modes": MODE}
_NEAR_MISSES = {
    **{section.removesuffix("s"): section for section in _SECTIONS},
    "failuremodes": "modes",
    "spares": "parts",
    "spareparts": "parts",
}
_HEADINGS = ["id", "component", *(key for kind in _SECTIONS.values() for key in kind.keys)]


def with_tables(top: Value, files: LinkedFiles) -> Map:
    """Return the study's document merged over what its tables hold, and each vessel's too."""
    document: Map = top.raw if top.at("tables").raw is None else _over_tables(top, top, files)
    study = Value(document, None, top.reading)
    fleet, vessels = study.at("fleet"), study.at("fleet").at("vessels")
    if not isinstance(vessels.raw, Map) or len(vessels.raw) > MAX_VESSELS:
        return document
    merged = vessels.raw.without()
    for name, entry in vessels.entries():
        if entry.at("tables").raw is not None:
            merged[name] = _over_tables(entry, study, files).without("tables")
    section = fleet.raw.without().put("vessels", merged, vessels.mark)
    return document.without().put("fleet", section, fleet.mark)


def _over_tables(top: Value, study: Value, files: LinkedFiles) -> Map:
    """`top` is the study or one of its vessels."""
    sheets = [found for item in top.at("tables").items() for found in _sheets(item, files)]
    if sum(len(sheet) * len(sheet.fields) for _, sheet in sheets) > MAX_VALUES:
        cause = f"The tables are over the limit of {MAX_VALUES:,} cells."
        raise TooMuch(cause, "Delete the rows that aren't needed.", top.at("tables").place)
    tabled = Map()
    currencies: dict[str, str] = {}  # each one named, and where
    for section, sheet in sorted(sheets, key=lambda found: found[0] == "modes"):
        home = "components" if section == "modes" else section
        if home not in tabled:
            tabled.put(home, Map(), replace(sheet.place(), path=(home,)))
        for column in _read_rows(section, sheet, tabled, top, study):
            currencies |= dict.fromkeys(column.currencies, str(column.field.place()))
    _warn_of_currencies(currencies, top, study)
    merged: Map = (STUDY if top is study else VESSEL).merge(tabled, top.raw)
    return merged


def _warn_of_currencies(named: dict[str, str], top: Value, study: Value) -> None:
    if isinstance(own := study.at("costs").at("currency").raw, str):
        named = {currency_code(own): "costs.currency"} | named
    if len(codes := distinct_currencies(named)) > 1:
        found = "; ".join(f"{code} in {named[code]}" for code in codes[:5])
        top.at("tables").warn(
            f"Sums in different currencies are added as they stand: {found}. Convert them to one."
        )


def _sheets(item: Value, files: LinkedFiles) -> list[tuple[str, Sheet]]:
    """Return the sheets of one file that are named after a section."""
    name = TEXT(item)
    if name is None:
        return []
    try:
        found = _named_sheets(files.find(name), name)
    except MarramError as error:
        item.relay(error)
        return []
    for section, sheet in found:
        if section in _NEAR_MISSES:
            item.warn(f'The sheet "{sheet.name}" isn\'t read. Is it "{_NEAR_MISSES[section]}"?')
        for doubt in sheet.doubts:
            item.warn(f"{doubt.cause} {doubt.remedy}")
        for reason, lines in sheet.skipped.items():
            if lines[0] > (sheet.heading_line or 0):
                rows = first_few([str(line) for line in lines], 5)
                item.warn(f"In {sheet.place()}, these rows aren't read ({reason}): {rows}.")
    known = [(section, sheet) for section, sheet in found if section in _SECTIONS]
    if not known:
        remedy = f"Name the file, or its sheets, one of: {', '.join(_SECTIONS)}."
        item.fail(f"{quoted(name)} has no table that a study can use.", remedy)
    return known


def _named_sheets(path: Path, file: str) -> list[tuple[str, Sheet]]:
    """Return each table with the name of its sheet, or that of the file if it is the only one."""
    sheets = read_tables(path, known=_HEADINGS, sheets=[*_SECTIONS, *_NEAR_MISSES], file=file)
    if any(sheet.name for sheet in sheets):
        return [(heading_key(sheet.name or ""), sheet) for sheet in sheets]
    stem = heading_key(PureWindowsPath(file).stem)
    if stem not in _SECTIONS:
        return []
    sheets = sheets or read_tables(path, known=_HEADINGS, file=file)
    return [(stem, sheets[0])] if len(sheets) == 1 else []


def _read_rows(section: str, sheet: Sheet, tabled: Map, top: Value, study: Value) -> list[Column]:
    """Put a table's rows into `tabled`, and return the columns that were read."""
    reading = top.reading
    keys = [_key_column(sheet, "id", reading)]
    if section == "modes":
        keys.insert(0, _key_column(sheet, "component", reading))
    named = [key for key in keys if key is not None]
    if len(named) < len(keys):
        return []
    others = [field for field in sheet.fields if field not in named]
    columns = read_columns(sheet, others, _SECTIONS[section], reading)
    for row, ids in enumerate(zip(*(key.texts() for key in named), strict=True)):
        if "" in ids:
            place = named[ids.index("")].place(row)
            reading.add(Fault("This cell is blank.", "Fill it in, or delete the row.", place))
            continue
        path: tuple[str, ...]
        if section == "modes":
            entries = _modes_of(ids[0], named[0].place(row), tabled, top, study)
            path = ("components", ids[0], "modes", ids[1])
        else:
            entries, path = tabled[section], (section, ids[0])
        _put_entry(entries, replace(sheet.place(row), path=path), row, columns, reading)
    return columns


def _key_column(sheet: Sheet, heading: str, reading: Reading) -> Field | None:
    found = sheet.find(heading)
    if len(found) != 1:
        place = Place(sheet.file, sheet.heading_line or 1, sheet.name)
        cause = f'The table needs one column "{heading}".'
        reading.add(Fault(cause, "Add it, or correct the heading.", place))
        return None
    return found[0]


def _modes_of(component: str, place: Place, tabled: Map, top: Value, study: Value) -> Map:
    """Return the map that takes the modes of a component or template."""
    components, written = tabled["components"], top.at("components")
    if component not in components and written.at(component).raw is not None:
        # All of them, so that the rows of modes don't change the order of components.
        for name, entry in written.entries():
            if name not in components and entry.raw is not None:
                components.put(name, Map(), entry.mark)
    elif component not in components and study.at("components").at(component).raw is not None:
        components.put(component, Map(), place)  # a vessel's change to the study's own
    elif component not in components and any(
        owner.at("templates").at(component).raw is not None for owner in (top, study)
    ):
        if "templates" not in tabled:
            tabled.put("templates", Map(), place)
        components = tabled["templates"]
        if component not in components:
            components.put(component, Map(), place)
    elif component not in components:
        names = {**components, **written.raw} if isinstance(written.raw, Map) else components
        Value(component, place, top.reading).unknown("component", names)
        return Map()
    if not isinstance(components[component].get("modes"), Map):
        components[component].put("modes", Map(), replace(place, path=("components", component)))
    modes: Map = components[component]["modes"]
    return modes


def _put_entry(
    entries: Map, place: Place, row: int, columns: list[Column], reading: Reading
) -> None:
    name = str(place.path[-1])
    if name in entries:
        first = Value(None, entries.marks[name], reading).place
        cause = f"{quoted(name)} is listed twice: here and in {replace(first, path=())}."
        reading.add(Fault(cause, "Give each row an id of its own.", place))
        return
    entry = Map()
    for column in columns:
        column.fill(entry, row, place, reading)
    entries.put(name, entry, place)
