"""Divide lives and histories into the groups that are fitted."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from marram.errors import NOWHERE, MarramError
from marram.files.records.rows import BLANK, LifeRows, Rows, paired, runs
from marram.files.records.sisters import are_unlike, is_wordy, sister_group
from marram.files.records.source import Shared
from marram.files.records.timeline import Watched
from marram.lifedata.data import Group, History, Lives, Members

R = TypeVar("R", bound=Rows)

MAX_GROUPS = 2_000
MAX_MODE_ROWS = 20_000_000  # each mode has a row for every life


def divided(rows: LifeRows, shared: Shared) -> Iterator[tuple[int, LifeRows]]:
    """Yield each group's label and lives."""
    labels = np.unique(rows.group[np.isfinite(rows.upper)] if shared.by_mode else rows.group)
    if len(labels) > MAX_GROUPS or (shared.by_mode and len(labels) * len(rows) > MAX_MODE_ROWS):
        cause = f"There are {len(labels):,} groups, which is over the limit."
        raise MarramError(cause, "Group by a column with fewer values.")
    if shared.by_mode:
        for mode in labels.tolist():
            yield mode, replace(rows, upper=np.where(rows.group == mode, rows.upper, np.inf))
    elif len(labels) == 1:
        yield int(labels[0]), rows
    else:
        yield from ((label, rows.take(own)) for label, own in runs(rows.group).items())


def group_name(label: int, shared: Shared) -> str:
    """Return a group's name."""
    if label == BLANK:
        return "(blank)" if shared.mapping.by else "all"
    return shared.names["group"].texts[label]


def by_sisters(jobs: R, shared: Shared) -> R:
    """Return the rows with each kind of machine, and each of its parts, as a group."""
    _, firsts, pairs = np.unique(
        paired(jobs.item, jobs.part), return_index=True, return_inverse=True
    )
    items, labels = jobs.item[firsts].tolist(), []
    parts_of = Counter(items)

    def is_its_code(item: int, part: int) -> bool:
        return item != BLANK and parts_of[item] == 1 and not is_wordy(shared.title("part", part))

    for item, part in zip(items, jobs.part[firsts].tolist(), strict=True):
        kinds = [
            sister_group(
                shared.names[role].texts[label], shared.title(role, label), shared.mapping.groups
            )
            for role, label in (("item", item), ("part", part))
            if label != BLANK and not (role == "part" and is_its_code(item, part))
        ]
        labels.append(shared.names["group"].label(" / ".join(kinds)))
    return replace(jobs, group=np.array(labels, np.int64)[pairs])


def holds_unlike(jobs: Rows, shared: Shared) -> bool:
    """Say whether the machines' names show that they are of different kinds."""
    role, labels = ("item", jobs.item) if jobs.item.any() else ("part", jobs.part)
    return are_unlike(shared.title(role, label) for label in np.unique(labels).tolist())


def grouped(rows: LifeRows, watched: Sequence[Watched], shared: Shared) -> list[Group]:
    """Return the groups: in the file's order for life tables, and by name for jobs."""
    lives = dict(divided(rows, shared))
    histories: dict[int, list[History]] = defaultdict(list)
    modes = {*lives, *(m for w in watched for m in w.modes.tolist())} if shared.by_mode else ()
    for one in watched:
        if not shared.by_mode:
            histories[one.group].append(one.history)
        for mode in modes:
            failures = one.history.failures[one.modes == mode]
            histories[mode].append(replace(one.history, failures=failures))
    sheets = shared.account.sheets
    groups = []
    for label in lives | histories:
        own = lives.get(label, rows.take(slice(0)))
        vessels = runs(own.vessel) if own.vessel.any() else {}
        names = shared.names["vessel"].texts
        sources = {names[v] or "(blank)": _lives(own.take(at)) for v, at in vessels.items()}
        groups.append(
            Group(
                group_name(label, shared),
                _lives(own),
                histories.get(label, ()),
                sources if len(sources) > 1 else {},
                sheets[0].place() if len(sheets) == 1 else NOWHERE,
                list(_members(own, shared)),
            )
        )
    return sorted(groups, key=_natural) if watched else groups


def _members(rows: LifeRows, shared: Shared) -> Iterator[Members]:
    if not (rows.vessel.any() or rows.item.any()):
        return
    rows = rows.take(rows.count > 0)
    for roles in (("vessel",), ("vessel", "item")):
        if not getattr(rows, roles[-1]).any():
            continue
        keys = rows.machines() if "item" in roles else rows.vessel
        _, firsts, labels = np.unique(keys, return_index=True, return_inverse=True)
        parts = [[shared.names[r].texts[n] for n in getattr(rows, r)[firsts]] for r in roles]
        names = [" / ".join(filter(None, name)) or "(blank)" for name in zip(*parts, strict=True)]
        if len(names) > 1:
            yield Members(names, labels, "item" not in roles)


def _lives(rows: LifeRows) -> Lives:
    return Lives.between(rows.lower, rows.upper, rows.count, rows.entry)


def _natural(group: Group) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), group.name.casefold())
