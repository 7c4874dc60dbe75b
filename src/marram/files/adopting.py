"""Saves a study with a plan adopted, and all else as it was typed."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from marram.errors import MarramError
from marram.files.editing import delete_at, merge_changes, read_data, set_at
from marram.files.study import read_study
from marram.files.writing import check_output, write_whole
from marram.model import Study

_Keys = tuple[str | int, ...]


def check_destination(study: Study, path: Path) -> None:
    """Refuse a file that can't or mustn't be written. Call it before the search."""
    is_json = PurePath(study.source.file or "").suffix.lower() == ".json"
    check_output(path, inputs=study.source.inputs, endings=(".yaml", ".yml", *[".json"] * is_json))


def write_adopted(study: Study, plan: Mapping[str, Any], path: Path) -> list[str]:
    """Write a study that was loaded from a file with `plan` made its own. Return remarks."""
    original = Path(study.source.file or "")
    old, new = original.absolute().parent, path.absolute().parent
    text = merge_changes(study.source.text, plan) if plan else study.source.text
    if not old.samefile(new):
        for keys, name in _file_names(read_data(text), ()):
            text = set_at(text, keys, _seen_from(new, old, name))
    text, remarks = _with_sound_alternatives(text, path)
    with suppress(OSError):
        if b"\r\n" in original.read_bytes():
            text = text.replace("\n", "\r\n")
    write_whole(path, text, inputs=study.source.inputs)
    return remarks


def _file_names(data: Any, keys: _Keys) -> Iterator[tuple[_Keys, str]]:
    """Yield each name of a file that the study reads, and where it stands."""
    if isinstance(data, list):
        for place, item in enumerate(data):
            yield from _file_names(item, (*keys, place))
    elif isinstance(data, dict):
        # An entry whose id is "fit" holds a map, so it isn't taken for a file.
        named = ("tables",) if not keys else ("fit", "mapping") if "fit" in data else ()
        is_ids = keys[-1:] in (("parts",), ("first",), ("need",), ("states",), ("groups",))
        for key, item in data.items():
            if key in named and not is_ids and isinstance(item, str):
                yield (*keys, key), item
            elif key in named and isinstance(item, list):
                yield from (((*keys, key, n), x) for n, x in enumerate(item) if isinstance(x, str))
            else:
                yield from _file_names(item, (*keys, key))


def _seen_from(new: Path, old: Path, name: str) -> str:
    file = Path(name.replace("\\", "/"))
    if file.is_absolute():
        return name
    file = (old / file).resolve()
    try:
        return PurePath(os.path.relpath(file, new.resolve())).as_posix()
    except ValueError:  # on another drive
        return file.as_posix()


def _with_sound_alternatives(text: str, path: Path) -> tuple[str, list[str]]:
    """An alternative is now a change to the new plan, and may no longer make sense."""
    remarks: list[str] = []
    for name in [*((read_data(text) or {}).get("alternatives") or ()), None]:
        try:
            read_study(text, file=str(path), folder=path.parent)
        except MarramError as error:
            blamed = (f for f in error.faults if _is_about(f.place.path, f.cause, name))
            if name is None:
                raise
            if fault := next(blamed, None):
                text = delete_at(text, ("alternatives", name))
                remarks.append(f'The alternative "{name}" was left out of {path}. {fault.cause}')
        else:
            break
    return text, remarks


def _is_about(keys: _Keys, cause: str, name: str | None) -> bool:
    return keys[:2] == ("alternatives", name) or cause.startswith(f'In the alternative "{name}"')
