"""The names that stand in a column beside machines' codes."""

from typing import Any

import numpy as np

from marram.files.records.content import share_of
from marram.files.records.headings import keys_of
from marram.files.records.rows import BLANK, Labels, constant, paired
from marram.files.records.sisters import is_wordy
from marram.files.records.source import Source
from marram.files.tables import Field

_RESPELT = 0.2  # the share of codes that may have a second name


def machine_labels(source: Source) -> dict[str, Any]:
    """Return `Source.labels` of machines and parts, and keep the name of each that has a code."""
    labels, shared = source.labels(items=True), source.shared
    for role in ("item", "part"):
        if not (source.used.get(role) and (column := _name_column(source, role, labels[role]))):
            continue
        source.used.setdefault("name", []).append(column)
        codes, rows = np.unique(labels[role], return_index=True)
        for code, row in zip(codes.tolist(), rows.tolist(), strict=True):
            if not is_wordy(shared.names[role].texts[code]):
                shared.titles.setdefault((role, code), column.text(row))
        if shared.reviewing:  # which can match a name to a code
            by_name = shared.names[role].ids([column], len(source.sheet))
            labels[role] = np.where(labels[role] == BLANK, by_name, labels[role])
            if role == "item" and column in source.used.get("part", ()):
                source.used["part"], labels["part"] = [], constant(BLANK, len(source.sheet))
    return labels


def _name_column(source: Source, role: str, labels: Labels) -> Field | None:
    """Return a column with one name for each code. It may be the one that seemed to hold parts."""
    keys = keys_of(role, "name")
    parts = [] if role == "part" or "part" in source.given else source.used.get("part", [])
    named = source.given.get("name", source.headed(keys) + parts)
    if not named:
        return None
    coded, texts = labels != BLANK, source.shared.names[role].texts
    codes = np.unique(labels[coded]).tolist()
    if all(is_wordy(texts[code]) for code in codes):
        return None
    for column in named:
        pairs = len(np.unique(paired(labels, column.codes.astype(np.int64))[coded]))
        respelt = 0 if column in parts else _RESPELT * len(codes) + source.shared.reviewing
        if pairs <= len(codes) + respelt and share_of(column, is_wordy) > 0.5:
            return column
    return None
