"""YAML text → a document. Only the parser's events are used, so every scalar stays as typed."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import yaml

from marram.errors import Fault, MarramError, Place
from marram.schema.document import Items, Map, Mark, place_of
from marram.schema.limits import MAX_DEPTH, MAX_FAULTS, MAX_VALUES

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
NULLS = frozenset(["", "~", "null", "Null", "NULL"])
_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "null", "map", "seq")
}
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# JSON writes a rare character as two escapes, which libyaml refuses.
_ESCAPED_PAIR = re.compile(r"\\\\|\\u(d[89ab][0-9a-f]{2})\\u(d[c-f][0-9a-f]{2})", re.IGNORECASE)
_TAB_BEFORE_NOTHING = re.compile(r"^ *\t[ \t]*(?=#|$)", re.MULTILINE)
_TOO_DEEP = (
    f"The file is over the limit of {MAX_DEPTH} levels of nesting.",
    "Name the inner parts under groups.",
)
_COMMA_IN_NUMBER = re.compile(r"[0-9]{1,3},[0-9]{1,3}(?:\.[0-9]+)?( ?%| [a-z]+|h)?")
_ROUND = re.compile(r"[1-9][0-9]*,0[0-9][0-9]")
_ODD_INDENT = re.compile(r"^ *[\u00a0\u2000-\u200a\u202f\u3000]", re.MULTILINE)


def parse(
    text: str, file: str | None, top: Mark = None, *, literal: bool = False
) -> tuple[Any, list[Fault]]:
    """Return the text's one document, and the faults that didn't stop it being read.

    If `literal`, every scalar is just its text, even `null`, `<<` and one with a tag.
    """
    if found := _UNPRINTABLE.search(text):
        raise MarramError(
            f"There is a control character here (U+{ord(found[0]):04X}).",
            "Delete it, and save the file as UTF-8 text.",
            Place(file, text.count("\n", 0, found.start()) + 1),
        )
    text = tidied(text)
    faults: list[Fault] = []
    with events(text, file, faults) as next_event:
        return _Composer(next_event, file, faults, literal).document(top), faults


@contextmanager
def events(
    text: str, file: str | None = None, earlier: Sequence[Fault] = ()
) -> Iterator[Callable[[], Any]]:
    """Give a function that returns the parser's next event, and explain any error of syntax."""
    try:
        yield _Loader(text).get_event
    except (yaml.YAMLError, UnicodeError) as error:
        raise MarramError([*earlier, _syntax_fault(error, text, file)]) from None


def tidied(text: str) -> str:
    """Return the text without what the parser would refuse although its meaning is clear."""
    if text.lstrip().startswith("{"):
        text = _ESCAPED_PAIR.sub(_joined_pair, text)
    return _TAB_BEFORE_NOTHING.sub("", _ordinary_spaces(text))


def _joined_pair(match: re.Match[str]) -> str:
    return bytes.fromhex(match[1] + match[2]).decode("utf-16-be") if match[1] else match[0]


def _ordinary_spaces(text: str) -> str:
    """Text pasted from a web page or a mail often has no-break spaces where YAML needs spaces."""
    text = text.replace(":\u00a0", ": ")
    if not _ODD_INDENT.search(text):
        return text
    return re.sub(r"(?m)^[ \u00a0\u2000-\u200a\u202f\u3000]+", lambda m: " " * len(m[0]), text)


class _Composer:
    def __init__(
        self, next_event: Callable[[], Any], file: str | None, faults: list[Fault], literal: bool
    ):
        self._next, self._file, self.faults, self._literal = next_event, file, faults, literal
        self._anchors: dict[str, tuple[Any, int, int]] = {}  # with their sizes and heights
        self._size = 0
        self._deepest = 0

    def document(self, top: Mark) -> Any:
        documents = []
        while not isinstance(event := self._next(), yaml.StreamEndEvent):
            if isinstance(event, yaml.NodeEvent) and (raw := self._node(event, top, 0)) is not None:
                documents.append(raw)
                if len(documents) > 1:
                    cause = "A second YAML document begins here."
                    raise self._refusal(event, cause, 'Delete the "---" line above it.')
        return documents[0] if documents else None

    def _node(self, event: Any, mark: Mark, depth: int) -> Any:
        kind = type(event)
        if kind is yaml.AliasEvent:
            return self._alias(event, depth)
        if event.tag not in _TAGS and not self._literal:
            cause = f'A value can\'t begin with "!" ({event.tag[:60]}).'
            raise self._refusal(event, cause, "Put the text in quotes, or delete the tag.")
        raw: Any
        size, deepest = self._size, self._deepest
        self._deepest = depth
        self._grow(event, 1, depth)
        if kind is yaml.ScalarEvent:
            is_null = event.value in NULLS and not event.style and "str" not in (event.tag or "")
            raw = None if is_null and not self._literal else self._text(event)
        else:
            raw = (self._map if kind is yaml.MappingStartEvent else self._list)(mark, depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = raw, self._size - size, self._deepest - depth
        if deepest > self._deepest:
            self._deepest = deepest
        return raw

    def _text(self, event: Any) -> str:
        text: str = event.value
        if event.style == '"' and not self._literal and _UNPRINTABLE.search(text):
            cause = "A backslash in these quotes makes a control character."
            raise self._refusal(event, cause, "Use single quotes, or / in the name of a file.")
        return text

    def _alias(self, event: Any, depth: int) -> Any:
        if event.anchor not in self._anchors:
            cause = f"Nothing that ends before this is marked &{event.anchor}."
            raise self._refusal(event, cause, 'Mark it first, or put text with "*" in quotes.')
        raw, size, height = self._anchors[event.anchor]
        self._grow(event, size, depth + height)
        self._deepest = max(self._deepest, depth + height)
        return raw

    def _grow(self, event: Any, size: int, depth: int) -> None:
        self._size += size
        if self._size > MAX_VALUES:
            cause = f"The file is over the limit of {MAX_VALUES:,} values, with aliases expanded."
            raise self._refusal(event, cause, "Use templates, groups and count for what repeats.")
        if depth > MAX_DEPTH:
            raise self._refusal(event, *_TOO_DEEP)

    def _list(self, mark: Mark, depth: int) -> Items:
        items = Items()
        joined: list[int] = []  # the items with only a comma between them and the one before
        end = None
        while type(event := self._next()) is not yaml.SequenceEndEvent:
            at = (mark, len(items), event.start_mark.line + 1)
            plain = type(event) is yaml.ScalarEvent and not event.style
            if plain and event.start_mark.index - 1 == end:
                joined.append(len(items))
            end = event.end_mark.index if plain else None
            items.put(self._node(event, at, depth), at)
        if not self._literal:
            self._check_commas(items, joined)
        return items

    def _check_commas(self, items: Items, joined: list[int]) -> None:
        """Refuse [1,200, 2,400] and [2,5 years], whose commas may be inside numbers."""
        for at in joined:
            pair = _COMMA_IN_NUMBER.fullmatch(f"{items[at - 1]},{items[at]}")
            if pair and (pair[1] or len(joined) < len(items) - 1 or _ROUND.match(pair[0])):
                cause = f'"{pair[0]}" could be one value or two.'
                remedy = (
                    "Write numbers with a decimal point and no thousands separator, and put a "
                    "space after each comma of a list."
                )
                if len(self.faults) < MAX_FAULTS:
                    self.faults.append(Fault(cause, remedy, place_of(items.marks[at], self._file)))
                return

    def _map(self, mark: Mark, depth: int) -> Map:
        made = Map()
        inherited: list[Any] = []
        while type(event := self._next()) is not yaml.MappingEndEvent:
            plain = type(event) is yaml.ScalarEvent
            key = (
                self._text(event) if plain and not event.anchor else self._node(event, mark, depth)
            )
            if not isinstance(key, str):
                cause = "A key must be a name, not a list or a map."
                raise self._refusal(event, cause, "Check the brackets, or put the name in quotes.")
            at = (mark, key, event.start_mark.line + 1)
            raw = self._node(self._next(), at, depth)
            if key == "<<" and plain and not event.style and not self._literal:
                inherited += raw if isinstance(raw, Items) else [raw]
                if not all(isinstance(other, Map) for other in inherited):
                    raise self._refusal(event, '"<<" needs a map.', 'Use "like" instead.')
            elif key in made:
                self._twice(key, made.marks[key], at)
            else:
                made[key] = raw
                made.marks[key] = at
        return _over(inherited, made) if inherited else made

    def _twice(self, key: str, first: Mark, second: Mark) -> None:
        if len(self.faults) < MAX_FAULTS:
            line = place_of(first, self._file).line
            cause = f'"{key}" is written twice: here and on line {line}.'
            remedy = "Give each entry an id of its own, or join the two."
            self.faults.append(Fault(cause, remedy, place_of(second, self._file)))

    def _refusal(self, event: Any, cause: str, remedy: str) -> MarramError:
        return MarramError(cause, remedy, Place(self._file, event.start_mark.line + 1))


def _over(inherited: list[Map], own: Map) -> Map:
    """Apply YAML's `<<`: a map's own keys win, then those of the first map named."""
    made = Map()
    for other in inherited:
        for key, raw in other.items():
            if key not in made:
                made.put(key, raw, other.marks[key])
    made.update(own)
    made.marks.update(own.marks)
    return made


def _syntax_fault(error: Exception, text: str, file: str | None) -> Fault:
    lines = text.rstrip("\n").split("\n")
    mark, opened = getattr(error, "problem_mark", None), getattr(error, "context_mark", None)
    line = min(mark.line + 1, len(lines)) if mark else 1
    problem, context = getattr(error, "problem", None) or "", getattr(error, "context", None) or ""
    if "nesting depth" in problem:  # the parser looked far enough ahead to meet its own limit
        return Fault(*_TOO_DEEP, Place(file, line))
    remedy = "Check the indentation, colons and brackets on this line and the one before."
    if lines[line - 1].startswith("```") or text.startswith("```"):
        problem, remedy = "it has a line of backticks from a pasted block", "Delete those lines."
    elif re.match(r" *\t", lines[line - 1]):
        problem, remedy = "the line is indented with a tab", "Indent with spaces."
    elif opened and ("flow" in context or "quoted" in context):
        remedy = f"Check the commas, and close the bracket or quote of line {opened.line + 1}."
    elif opened and "simple key" in context:
        line, remedy = opened.line + 1, 'Write "key: value", with a space after the colon.'
    elif "mapping values" in problem:
        remedy = 'Check the indentation, and put text that contains ": " in quotes.'
    return Fault(f"This isn't valid YAML: {problem or error}.", remedy, Place(file, line))
