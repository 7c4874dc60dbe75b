"""The machines of a review: what the tables call them, and which of their names are one."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import product
from typing import NamedTuple

from marram.files.records.job_words import MACHINES, plain
from marram.files.records.rows import BLANK
from marram.files.records.sisters import is_wordy, kind_of_machine, sister_group, split_code
from marram.files.records.source import Shared
from marram.files.review.protection import SAFETY_EQUIPMENT
from marram.pms.model import MARKED_CRITICAL, Machine
from marram.wording import name_key

_SHEET_NAME = 31  # characters, to which Excel cuts a sheet's name
_SYSTEM = re.compile(r"\d{3}(?=\.)")  # of an SFI code


class Piece(NamedTuple):
    """An item or a part. Either may be missing."""

    code: str
    name: str

    def spellings(self) -> list[str]:
        code = re.sub(r"^0+(?=\d+$)", "", name_key(self.code))
        name = re.sub(r"\b(?:no|nr) ?(?=\d)", "", plain(self.name)).replace(" ", "")
        return [key for key in (code and f"#{code}", name) if key]


class Identity(NamedTuple):
    """What a table calls a machine: an item, a part, or a part of an item."""

    pieces: tuple[Piece, ...]

    @property
    def code(self) -> str:
        return next((piece.code for piece in reversed(self.pieces) if piece.code), "")

    @property
    def name(self) -> str:
        return " / ".join(piece.name or piece.code for piece in self.pieces) or "The machine"

    def spellings(self) -> list[str]:
        """Return the ways of writing it, the surest first."""
        found = [""]
        for piece in self.pieces:
            found = [f"{before}/{key}" for before in found for key in piece.spellings()]
        return found


def identity(shared: Shared, item: int, part: int) -> Identity:
    pieces = []
    for role, label in (("item", item), ("part", part)):
        if label != BLANK:
            text = shared.names[role].texts[label]
            code, name = split_code(text) if is_wordy(text) else (text, "")
            pieces.append(Piece(code, name or shared.titles.get((role, label), "")))
    if len(pieces) == 2 and not pieces[0].code and not pieces[1].name:  # a name, then its code
        pieces = [Piece(pieces[1].code, pieces[0].name)]
    return Identity(tuple(pieces))


class Register:
    """The machines met so far, found by code or by name."""

    def __init__(self, groups: Mapping[str, str]) -> None:
        self.machines: dict[tuple[str, Identity], Machine] = {}
        self.used_groups: set[str] = set()
        self._groups = groups
        self._listed: defaultdict[tuple[str, str], list[Machine]] = defaultdict(list)
        self._below: defaultdict[tuple[str, str], list[Machine]] = defaultdict(list)

    def add(self, vessel: str, named: Identity, *, listed: bool) -> Machine:
        if (vessel, named) in self.machines:
            return self.machines[vessel, named]
        kinds = (sister_group(p.code, p.name or p.code, self._groups) for p in named.pieces)
        kind = self._groups.get(name_key(named.name)) or " / ".join(kinds) or named.name
        family = MACHINES.findall(plain(named.name))[-1:]
        machine = Machine(vessel, named.code, named.name, kind, "".join(family).rstrip("s"))
        if found := SAFETY_EQUIPMENT.search(plain(named.name)):
            machine.critical = f'its name shows safety equipment ("{found[0]}")'
        self.machines[vessel, named] = machine
        names = [each for p in named.pieces for each in (*p, kind_of_machine(p.name or p.code))]
        self.used_groups |= set(map(name_key, [named.name, *names])) & self._groups.keys()
        if listed:
            cut = (
                Piece("", named.name[:_SHEET_NAME]).spellings()
                if len(named.name) > _SHEET_NAME
                else []
            )
            for key in {*named.spellings(), *(f"/{key}" for key in cut)}:
                self._listed[vessel, key].append(machine)
            for key in set(_keys_above(named)):
                self._below[vessel, key].append(machine)
        return machine

    def find(self, vessel: str, named: Identity) -> tuple[Machine | None, str]:
        """Return the listed machine that a history means, and the name of any part of it."""
        for key in named.spellings():
            found = self._listed.get((vessel, key), [])
            if named.code and "#" not in key:  # one name under two codes is two machines
                found = [m for m in found if not m.code or len(m.code) != len(named.code)]
            if len(found) == 1:
                return found[0], ""
        for at in range(len(named.pieces)) if len(named.pieces) > 1 else ():
            for key in Identity(named.pieces[at : at + 1]).spellings():
                if len(found := self._listed.get((vessel, key), [])) == 1:
                    return found[0], "" if at else named.pieces[-1].name
        for key in _parent_codes(named.code):
            if len(found := self._listed.get((vessel, key), [])) == 1:
                return found[0], named.pieces[-1].name
        return None, ""

    def relatives(self, vessel: str, named: Identity) -> list[Machine]:
        """Return the listed machines that a name in the history may mean, such as "SW pump"."""
        found = [m for key in named.spellings() for m in self._below.get((vessel, key), ())]
        found += [
            m
            for key in named.spellings()
            for m in self._listed.get((vessel, key), ())
            if not named.code
        ]
        found += self._below.get((vessel, _initials(named.name)), ())
        return list(dict.fromkeys(found))

    def mark_critical(self, others: Iterable[Identity]) -> None:
        """Mark the machines that other tables call critical, and every part of a critical one."""
        vessels = {vessel for vessel, _ in self.machines}
        for vessel, named in product(vessels, others):
            below = [m for key in named.spellings() for m in self._below.get((vessel, key), ())]
            for machine in filter(None, [self.find(vessel, named)[0], *below]):
                machine.critical = MARKED_CRITICAL
        for (vessel, named), machine in self.machines.items():
            above = (
                m for key in _parent_codes(named.code) for m in self._listed.get((vessel, key), ())
            )
            if not machine.critical and any(parent.critical for parent in above):
                machine.critical = "it is part of a critical machine"

    def part_namesakes(self) -> None:
        """Keep apart machines with one general name, such as "Motor", in different systems."""
        systems = defaultdict(set)
        for machine in self.machines.values():
            if (system := _SYSTEM.match(machine.code)) and machine.kind == machine.name:
                systems[machine.vessel, machine.kind].add(system[0])
        general = {kind for (_, kind), found in systems.items() if len(found) > 1}
        general -= set(self._groups.values())
        for machine in self.machines.values():
            if machine.kind in general and (system := _SYSTEM.match(machine.code)):
                machine.kind += f" ({system[0]})"


def _parent_codes(code: str) -> Iterator[str]:
    for cut in reversed(list(re.finditer(r"[.-]", code))):
        yield f"/#{name_key(code[: cut.start()])}"


def _initials(name: str) -> str:
    """Return what "FO Purifier #1" and "Fuel oil purifier No.1" have in common."""
    *first, last = re.findall(r"[^\W\d_]+", kind_of_machine(name)) or [""]
    letters = "".join(word if word.isupper() and len(word) < 4 else word[0] for word in first)
    return "~" + plain(f"{letters} {last} {' '.join(re.findall('[0-9]+', name))}")


def _keys_above(named: Identity) -> Iterator[str]:
    """Yield the keys of what a machine is part of, and of its name without its number."""
    yield from _parent_codes(named.code)
    yield _initials(named.name)
    if len(named.pieces) > 1:
        yield from Identity(named.pieces[:1]).spellings()
    yield from Identity(tuple(Piece("", kind_of_machine(p.name)) for p in named.pieces)).spellings()
