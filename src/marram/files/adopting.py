"""Saves a study with a plan adopted, and all else as it was typed."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path, PurePath
from typing import Any

from marram.errors import MarramError
from marram.files.editing import merge_changes, read_data, rewrite
from marram.files.study import read_study
from marram.files.writing import check_output, write_whole
from marram.model import Study
from marram.schema.kinds import FILES
from marram.schema.paths import without
from marram.schema.references import with_names
from marram.schema.sections.study import STUDY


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

        def moved(sections: tuple[str, ...], name: str) -> str:
            return _seen_from(new, old, name) if FILES in sections else name

        text = rewrite(text, with_names(STUDY, read_data(text), moved))
    text, remarks = _with_sound_alternatives(text, path)
    with suppress(OSError):
        if b"\r\n" in original.read_bytes():
            text = text.replace("\n", "\r\n")
    write_whole(path, text, inputs=study.source.inputs)
    return remarks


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
                text = rewrite(text, without(read_data(text), ("alternatives", name)))
                remarks.append(f'The alternative "{name}" was left out of {path}. {fault.cause}')
        else:
            break
    return text, remarks


def _is_about(keys: tuple[str | int, ...], cause: str, name: str | None) -> bool:
    return keys[:2] == ("alternatives", name) or cause.startswith(f'In the alternative "{name}"')
