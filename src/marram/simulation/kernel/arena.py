"""Packs linked structs into one block of memory, which one copy resets for the next history."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from struct import Struct as Packer
from struct import pack
from typing import Any

import numpy as np
from numpy.typing import NDArray

from marram.simulation.kernel.structs import Bits, Struct, Tally, fields

WORD = 8
_CODES = {int: "q", bool: "q", float: "d", Tally: "d", Bits: "Q"}


class Persistent(list[Any]):
    """A list of `size` zeros that isn't reset, for totals over histories."""

    def __init__(self, size: int):
        self.size = size
        self.start = 0  # among the persistent words, once packed

    def of(self, persistent: NDArray[np.float64]) -> NDArray[np.float64]:
        """Return this list's part of the persistent words."""
        return persistent[self.start : self.start + self.size]


class Scratch(Persistent):
    """Working space that isn't reset either, and isn't summed."""


class Combined(Persistent):
    """The sum of some vessels' lists, which takes no room itself."""

    def __init__(self, length: int, divisor: int = 1):
        super().__init__(0)
        self._length, self._divisor = length, divisor
        self._lists: list[tuple[Persistent, Sequence[int]]] = []

    def include(self, items: list[float], places: Sequence[int] | None = None) -> None:
        """`places` says where each of the first items goes, if not to its own place."""
        assert isinstance(items, Persistent)
        self._lists.append((items, range(self._length) if places is None else places))

    def of(self, persistent: NDArray[np.float64]) -> NDArray[np.float64]:
        total = np.zeros(self._length)
        for items, places in self._lists:
            total[places] += items.of(persistent)[: len(places)]
        return total / self._divisor


@dataclass(frozen=True)
class Arena:
    """Packed structs. Links count bytes from the start, so that it can be sent anywhere."""

    words: NDArray[np.int64]  # the root struct is at word 1; 0 is the link to nothing
    links: NDArray[np.int64]  # the words that hold one
    tallies: NDArray[np.int64]  # the words that hold one, in the order of `column`
    persistent: NDArray[np.int64]  # the start and size of each Persistent list
    persistent_size: int
    totals_size: int  # the persistent words before the first Scratch list

    def place(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return working memory, and what to copy over its start before each history."""
        memory = np.zeros(len(self.words) + self.persistent_size, np.int64)
        memory[len(self.words) + self.persistent[:, 0] - 1] = self.persistent[:, 1]
        start = self.words.copy()
        start[self.links] += memory.ctypes.data
        memory[: len(start)] = start  # a Constant link may be read before the first reset
        return memory, start

    def summed_words(self) -> NDArray[np.int64]:
        """Return where in working memory the tallies are, and then the totals over histories."""
        is_total = np.ones(self.totals_size, bool)
        lengths = self.persistent[:, 0] - 1
        is_total[lengths[lengths < self.totals_size]] = False
        return np.concatenate([self.tallies, len(self.words) + np.flatnonzero(is_total)])


@dataclass(frozen=True)
class _Shape:
    packer: Packer
    defaults: list[Any]
    places: dict[str, int]
    links: tuple[str, ...]
    lists: dict[str, str]  # each one's struct code, or "" for structs
    tallies: dict[str, int]


def _shape(struct: Struct) -> _Shape:
    kind: type = type(struct)
    return _shape_of(kind)


@cache
def _shape_of(kind: type) -> _Shape:
    own = fields(kind)
    plain = {name: not f.is_list and f.holds in _CODES for name, f in own.items()}
    tallies = [name for name, field in own.items() if field.hint == Tally]
    return _Shape(
        Packer("=" + "".join(_CODES[f.holds] if plain[name] else "q" for name, f in own.items())),
        [getattr(kind, name, 0) for name in own],
        {name: field.place for name, field in own.items()},
        tuple(name for name, field in own.items() if not plain[name] and not field.is_list),
        {name: _CODES.get(field.holds, "") for name, field in own.items() if field.is_list},
        {name: number for number, name in enumerate(tallies)},
    )


def column(struct: Struct, tally: str) -> int:
    """Return the number of a packed struct's tally, among all the tallies."""
    return vars(struct)["_column"] + _shape(struct).tallies[tally]


def tallies_of(struct: Struct) -> dict[str, int]:
    """Return the names of a struct's tallies, each with its place among them."""
    return _shape(struct).tallies


def words_of(struct: Struct) -> range:
    """Return where a packed struct's fields are."""
    first = vars(struct)["_word"]
    return range(first, first + len(_shape(struct).defaults))


def pack_structs(root: Struct) -> Arena:
    """Pack all that `root` links to, in the order made, so that related structs lie together."""
    structs = _reachable(root)
    size, tallies, persistent = 1, list[int](), list[Persistent]()
    for struct in structs:
        shape, values = _shape(struct), vars(struct)
        values["_word"], values["_column"] = size, len(tallies)
        tallies += [size + shape.places[name] for name in shape.tallies]
        size += len(shape.defaults)
        for name in shape.lists:
            if isinstance(items := values.get(name), Persistent):
                persistent.append(items)
            elif items:
                size += len(items) + 1
    persistent_size = 0
    for items in sorted(persistent, key=lambda items: isinstance(items, Scratch)):
        items.start = persistent_size + 1
        persistent_size += items.size + 1
    links: list[int] = []
    # The last word is the length of every empty list.
    data = [bytes(WORD), *(_pack(struct, size, links) for struct in structs), bytes(WORD)]
    return Arena(
        np.frombuffer(b"".join(data), np.int64),
        np.array(links, np.int64),
        np.array(tallies, np.int64),
        np.array([(items.start, items.size) for items in persistent], np.int64).reshape(-1, 2),
        persistent_size,
        sum(items.size + 1 for items in persistent if not isinstance(items, Scratch)),
    )


def _reachable(root: Struct) -> list[Struct]:
    found = {root}
    pending = [root]
    while pending:
        struct = pending.pop()
        shape, values = _shape(struct), vars(struct)
        linked = [values[name] for name in shape.links if values.get(name)]
        for name, code in shape.lists.items():
            if not code and name in values:
                linked += values[name]
        for other in linked:
            if other not in found:
                found.add(other)
                pending.append(other)
    return [root, *sorted(found - {root}, key=lambda struct: vars(struct)["_serial"])]


def _pack(struct: Struct, last: int, links: list[int]) -> bytes:
    shape, values = _shape(struct), vars(struct)
    word, places = values["_word"], shape.places
    row = shape.defaults.copy()
    for name, value in values.items():
        if name[0] != "_":
            row[places[name]] = value or 0
    for name in shape.links:
        if other := values.get(name):
            row[places[name]] = other._word * WORD
            links.append(word + places[name])
    lists, free = [], word + len(row)
    for name, code in shape.lists.items():
        items, start = values.get(name), last
        if isinstance(items, Persistent):
            start = last + items.start
        elif items:
            start, free = free, free + len(items) + 1
            if not code:
                links += range(start + 1, free)
                items = [other._word * WORD for other in items]
            lists.append(pack(f"=q{len(items)}{code or 'q'}", len(items), *items))
        row[places[name]] = start * WORD
        links.append(word + places[name])
    return shape.packer.pack(*row) + b"".join(lists)
