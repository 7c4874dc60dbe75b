"""Whose each table is, where no column names the vessel."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from marram.files.records.codes import FAILURE
from marram.files.records.job_words import pattern, plain
from marram.files.records.prompts import ask
from marram.files.records.rows import Jobs, Labels, Rows
from marram.files.records.source import Shared, Source
from marram.files.review.machines import identity
from marram.files.review.tables import table_name
from marram.files.tables.clock import DAY
from marram.lifedata.data import Array, Mask
from marram.wording import first_few, name_key

# Words in a table's name that say what it is rather than whose.
_GENERIC = pattern(
    r"jobs?, list*, joblist, histor*, export*, pms, maint*, log, (?:un)?planned, breakdowns?,"
    r"failures?, work, orders?, report, sheet\d*, data, m ?[vts], (?:19|20)\d\d(?: \d\d)?(?: \d\d)?"
)


@dataclass(eq=False)
class Owned:
    """A table's rows, with the dates on which they say that jobs were done."""

    source: Source
    rows: Rows
    moments: Array
    vessel: Labels

    @property
    def is_named(self) -> bool:
        return bool(self.source.used.get("vessel"))

    def occasions(self, shared: Shared, rows: Mask) -> set[tuple[str, float]]:
        """Return each machine's code and name, with each day on which a job was done on it."""
        columns = self.rows.item[rows], self.rows.part[rows], self.moments[rows] // DAY
        found = set(zip(*(column.tolist() for column in columns), strict=True))
        keys = {pair: identity(shared, *pair).spellings() for pair in {row[:2] for row in found}}
        return {(key, day) for item, part, day in found for key in keys[item, part]}


def assign_vessels(lists: Sequence[Owned], histories: Sequence[Owned], shared: Shared) -> None:
    """Fill in each table's `vessel`, so that a list and its history have the same."""
    names = shared.names["vessel"]
    own = set()  # labels that come from tables' names
    for tables in (lists, histories):
        unnamed = [table for table in tables if not table.is_named]
        is_fleet = _is_fleet(unnamed, shared) or 0 < len(unnamed) < len(tables)
        for table in unnamed:
            label = names.label(_own_name(table, tables) if is_fleet else "")
            table.vessel = np.full(len(table.rows), label)
            own.add(label)
    listed, recorded = (
        {label for table in tables for label in np.unique(table.vessel).tolist()}
        for tables in (lists, histories)
    )
    by_key = {_key(names.texts[label]): label for label in recorded}
    same = {label: by_key[key] for label in listed if (key := _key(names.texts[label])) in by_key}
    spare, lone = recorded - set(same.values()), sorted(listed - set(same))
    for label in lone:
        open_to = spare if label in own else spare & own
        if len(open_to) == 1 and len(lone) == 1:
            same[label] = min(open_to)
        elif (other := _by_dates(label, open_to, lists, histories, shared)) is not None:
            same[label] = other
            spare.remove(other)
    _ask_whose([t for t in lists if t.vessel[0] in own - set(same)], spare, lists, shared)
    if listed - set(same):
        unpaired = [
            t
            for t in histories
            if len(t.vessel) and t.vessel[0] in own & spare - set(same.values())
        ]
        _ask_whose(unpaired, listed - set(same), histories, shared)
    renamed: dict[int, int] = {}
    for label, other in same.items():  # a name from a column is better than one from a file
        renamed |= (
            {label: other} if label in own and (other not in own or not label) else {other: label}
        )
    mapped = np.arange(len(names.texts))
    mapped[list(renamed)] = list(renamed.values())
    for table in (*lists, *histories):
        table.vessel = mapped[table.vessel]


def _key(name: str) -> str:
    return re.sub(r"^m ?[vts] ", "", plain(name))


def _own_name(table: Owned, tables: Sequence[Owned]) -> str:
    name = table_name(table.source.sheet, [each.source.sheet for each in tables])
    if name_key(name) in table.source.mapping.names:
        return name
    words = re.findall(r"[^\W_]+", name)
    kept = _GENERIC.sub("", plain(name)).split()
    return " ".join(word for word in words if plain(word) in kept) or name


def _is_fleet(tables: Sequence[Owned], shared: Shared) -> bool:
    """Say whether tables are different vessels', or ask."""
    if shared.mapping.files or len(tables) < 2:
        given = shared.mapping.names
        renamed = any(name_key(_own_name(table, tables)) in given for table in tables)
        return shared.mapping.files == "fleet" or renamed
    machines = [set(zip(t.rows.item.tolist(), t.rows.part.tolist(), strict=True)) for t in tables]
    counts = Counter(machine for some in machines for machine in some)
    sharing = [
        t
        for t, some in zip(tables, machines, strict=True)
        if sum(counts[m] > 1 for m in some) > 0.3 * len(some)
    ]
    if len(sharing) < 2:
        return False
    names = Counter(_own_name(table, tables) for table in tables)
    if len(names) > 1 and min(names.values()) > 1:  # each vessel's planned and unplanned jobs
        return True
    for one, other in combinations(sharing[:20], 2):
        if not _are_apart(one, other):
            name = table_name(one.source.sheet, [each.source.sheet for each in tables])
            raise ask(
                f'The table has the same machines as "{name}", and may be more of that vessel\'s.',
                other.source.sheet.place(),
                {
                    "they are all one vessel's": {"files": "joined"},
                    f"they are those of {first_few(names, 4)}": {"files": "fleet"},
                },
                "Or add a column that names the vessel.",
                int(1 < len(names) < len(tables)),
            )
    return True


def _are_apart(one: Owned, other: Owned) -> bool:
    """Say whether two tables plainly tell of different machines that have the same names."""
    if not (isinstance(one.rows, Jobs) and isinstance(other.rows, Jobs)):
        titles = [
            {f.text(r) for f in t.source.used.get("text", ()) for r in range(len(t.rows))}
            for t in (one, other)
        ]
        return len(titles[0] & titles[1]) * 2 >= min(map(len, titles))
    shares = [float(np.mean(rows.kind == FAILURE)) for rows in (one.rows, other.rows)]
    overlap = min(one.moments.max(), other.moments.max()) - max(
        one.moments.min(), other.moments.min()
    )
    span = min(np.ptp(one.moments), np.ptp(other.moments))
    readings = [
        set(
            zip(
                r.item.tolist(),
                r.part.tolist(),
                r.moment.tolist(),
                np.nan_to_num(r.reading).tolist(),
                strict=True,
            )
        )
        for r in (one.rows, other.rows)
    ]
    repeats = len(readings[0] & readings[1]) > 0.3 * min(map(len, readings))
    return overlap > span / 2 and not repeats and abs(shares[0] - shares[1]) < 0.8


def _by_dates(
    label: int, among: set[int], lists: Sequence[Owned], histories: Sequence[Owned], shared: Shared
) -> int | None:
    """Return the vessel whose history plainly has the dates that a list gives as last done."""
    done = {each for table in lists for each in table.occasions(shared, table.vessel == label)}
    votes: defaultdict[int, int] = defaultdict(int)
    for table in histories:
        for other in among & set(np.unique(table.vessel).tolist()):
            votes[other] += len(done & table.occasions(shared, table.vessel == other))
    first, second, *_ = [*sorted(votes.values(), reverse=True), 0, 0]
    return max(votes, key=votes.__getitem__) if first > 1.5 * second else None


def _ask_whose(
    unpaired: Sequence[Owned], among: set[int], tables: Sequence[Owned], shared: Shared
) -> None:
    names = [shared.names["vessel"].texts[label] for label in sorted(among)]
    if unpaired and any(names):
        name = table_name(unpaired[0].source.sheet, [each.source.sheet for each in tables])
        if name_key(name) not in shared.mapping.names:
            raise ask(
                f"No column names the vessel, and the other files are of {first_few(names)}.",
                unpaired[0].source.sheet.place(),
                {f"it is {other}'s": {"names": {name: other}} for other in names}
                | {"it is another vessel's": {"names": {name: name}}},
            )
