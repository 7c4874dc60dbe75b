"""YAML text as a tree whose nodes know which characters they were written with."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from yaml import events

from marram.errors import MarramError, Place
from marram.files import yaml_reader
from marram.files.yaml_reader import NULLS, tidied
from marram.schema.limits import MAX_DEPTH, MAX_VALUES

COMMENT = re.compile(r"#.*")
_ENDS: Any = events.CollectionEndEvent


class Bare(str):
    """Text that is written without quotes where YAML allows, even if it looks like a number."""


@dataclass
class Span:
    """A scalar, alias, list or map, and where it starts and ends."""

    start: int
    end: int
    data: Any = None
    flow: bool = True  # False for an indented list or map
    anchor: str | None = None
    alias: str | None = None
    keys: list["Span"] = field(default_factory=list)
    values: list["Span"] = field(default_factory=list)
    size: int = 1
    has_alias: bool = False

    def walk(self) -> Iterator["Span"]:
        """Yield this span and all inside it, in the order of the text."""
        yield self
        for index, value in enumerate(self.values):
            yield from self.keys[index : index + 1]
            yield from value.walk()


def plain_text(text: str) -> str:
    """Return a study's text as its reader takes it."""
    return tidied(text.removeprefix("\ufeff").replace("\r\n", "\n"))


def read_data(text: str) -> Any:
    """Return YAML text as dicts, lists, None and each scalar's text. Don't change the result."""
    root = parse(plain_text(text))
    return root.data if root else None


@lru_cache(maxsize=8)
def parse(text: str) -> Span | None:
    """Return the tree of the text's first document, or None if it has none."""
    with yaml_reader.events(text) as next_event:
        stream = iter(next_event, None)
        for event in stream:
            if isinstance(event, events.NodeEvent):
                root = _span(event, stream, text, {}, 0)
                list(stream)  # a fault may follow
                return root
    return None


def comments_in(text: str, span: Span) -> list[str]:
    """Return the comments that stand between a span's start and its end."""
    found, position = [], span.start
    for inner in span.walk():
        if inner.alias or not isinstance(inner.data, dict | list):
            found += COMMENT.findall(text[position : inner.start])
            position = max(position, inner.end)
    return found + COMMENT.findall(text[position : span.end])


def _span(event: Any, stream: Any, text: str, anchors: dict[str, Span], depth: int) -> Span:
    place = Place(line=event.start_mark.line + 1)
    span = Span(event.start_mark.index, event.end_mark.index)
    if isinstance(event, events.AliasEvent):
        if event.anchor not in anchors:
            raise MarramError(f"Nothing before this is marked &{event.anchor}.", "", place)
        span.data, span.size = anchors[event.anchor].data, anchors[event.anchor].size
        span.alias, span.has_alias = event.anchor, True
        return span
    if isinstance(event, events.ScalarEvent):
        bare = None if event.value in NULLS else Bare(event.value)
        span.data = str(event.value) if event.style else bare
        span.end = span.start + len(text[span.start : span.end].rstrip())
    else:
        if depth > MAX_DEPTH:
            raise MarramError("The study is nested too deeply.", "Use named groups.", place)
        children = []
        inner: Any
        while not isinstance(inner := next(stream), _ENDS):
            children.append(_span(inner, stream, text, anchors, depth + 1))
        span.flow = bool(event.flow_style)
        span.end = inner.end_mark.index
        _fill(span, children, text, isinstance(event, events.MappingStartEvent))
        if span.size > MAX_VALUES:
            raise MarramError("The study is too large once its aliases expand.", "", place)
    if event.anchor:
        span.anchor = event.anchor
        anchors[event.anchor] = span
    return span


def _fill(span: Span, children: list[Span], text: str, is_map: bool) -> None:
    span.size += sum(child.size for child in children)
    span.has_alias = any(child.has_alias for child in children)
    if is_map:
        span.keys, span.values = children[::2], children[1::2]
        span.data = {}
        for key, value in zip(span.keys, span.values, strict=True):
            name = text[key.start : key.end] if key.data is None else key.data
            if not isinstance(name, str) or name in span.data:
                raise MarramError(
                    "This key is written twice, or isn't a name.",
                    "Give each entry a name of its own.",
                    Place(line=text.count("\n", 0, key.start) + 1),
                )
            span.data[name] = value.data
            if value.start == value.end:  # the parser puts an empty value at the next token
                colon = re.compile(r"(?:[ \t]*:)?").match(text, key.end)
                value.start = value.end = colon.end() if colon else key.end
    else:
        span.values = children
        span.data = [child.data for child in children]
    if not span.flow:
        span.end = span.values[-1].end
