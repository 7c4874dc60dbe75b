"""The nodes of a structure as plain data: their kinds, members, and changes of kind."""

from collections.abc import Iterator
from typing import Any

from marram.errors import MarramError
from marram.files.editing import Bare
from marram.schema.paths import Path, value_at, with_value
from marram.schema.sections.structures import GATE, NODE
from marram.web.editor.layers import as_list, as_map

BLOCKS = {name: key.label for name, key in NODE.forms.keys.items()}
GATES = {name: key.label for name, key in GATE.forms.keys.items()}
_COUNTED = {"k_of_n": "need", "standby": "need", "at_least": "count"}
TERMINALS = ("in", "out")


def kind_of(node: Any) -> str | None:
    """Return a gate's kind, or None for a name or anything that isn't a gate."""
    kinds = list(as_map(node))
    return kinds[0] if len(kinds) == 1 and kinds[0] in BLOCKS | GATES else None


def members_at(kind: str) -> Path:
    """Return where in a node of this kind its list of members is."""
    return (kind, "of") if kind in _COUNTED else (kind,)


def members(node: Any) -> list[Any]:
    kind = kind_of(node)
    if kind == "network":
        ends = (end for link in links(node) for end in as_list(link) if isinstance(end, str))
        return [end for end in dict.fromkeys(ends) if end not in TERMINALS]
    return as_list(value_at(node, members_at(kind))) if kind else []


def links(node: Any) -> list[Any]:
    return as_list(value_at(node, ("network", "links")))


def names_in(node: Any) -> Iterator[str]:
    """Yield the components and groups that a node names, at any depth."""
    if isinstance(node, str):
        yield node
    for member in members(node):
        yield from names_in(member)


def gate(kind: str, of: list[Any]) -> dict[str, Any]:
    """Return a new node of this kind over these members."""
    if kind == "network":
        chain = ["in", *of, "out"]
        return {kind: {"links": [chain[n : n + 2] for n in range(len(chain) - 1)]}}
    if kind == "fails_if":
        return {kind: {"any": of}}
    if kind in _COUNTED:
        return {kind: {_COUNTED[kind]: Bare("1"), "of": of}}
    return {kind: of}


def as_kind(node: Any, kind: str) -> dict[str, Any]:
    """Return a node of another kind over the same members."""
    of, old = members(node), kind_of(node) or ""
    if old == "fails_if":
        of = members(node[old]) or of
    if {old, kind} & {"fails_if", "network"} and not all(isinstance(name, str) for name in of):
        raise MarramError(
            "The groups inside this one can't go over to that kind.", "Remove them first."
        )
    need = value_at(node, (old, "need"))
    if kind in _COUNTED and isinstance(need, str):
        return with_value(gate(kind, of), (kind, "need"), need)
    return gate(kind, of)


def with_members(node: Any, of: list[Any]) -> Any:
    return with_value(node, members_at(kind_of(node) or "series"), of)


def gathered(node: Any, kind: str, names: list[str]) -> Any:
    """Return a gate with a new one inside it, which takes over those of `names` that it had."""
    of = members(node)
    first = next((index for index, member in enumerate(of) if member in names), len(of))
    rest = [member for member in of if member not in names]
    return with_members(node, [*rest[:first], gate(kind, list(names)), *rest[first:]])
