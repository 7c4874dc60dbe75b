"""Make YAML text say something else by replacing as few of its characters as will do."""

import re
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from marram.errors import MarramError
from marram.files.editing.emitting import WIDTH, as_data, entry, indented, inline, key_text
from marram.files.editing.spans import COMMENT, Span, comments_in, parse, plain_text

_TO_DASH = re.compile(r"(?:\s|#.*|[&!]\S*)*")


def rewrite(text: str, data: Any) -> str:
    """Return `text` changed to hold `data`. Only a deleted entry's own comments are lost."""
    mark = "\ufeff" if text.startswith("\ufeff") else ""
    newline = "\r\n" if "\r\n" in text else "\n"
    old = plain_text(text)
    data = as_data(data)
    new = _Splicer(old).document(data)
    try:
        written = parse(new)
    except MarramError:
        written = None
    if written is None or not _same(written.data, data):
        raise MarramError(
            "The change can't be made to the study as it is laid out.",
            "Make it in the study's text.",
        )
    return mark + new.replace("\n", newline)


def _same(one: Any, other: Any) -> bool:
    return repr(one) == repr(other)  # unlike ==, this minds the order of keys


@dataclass(frozen=True)
class _Item:
    """An entry of the new list or map, and the position of the old entry that it comes from."""

    key: str | None
    value: Any
    old: int | None


def _pairs(data: Any) -> list[tuple[str | None, Any]]:
    return list(data.items()) if isinstance(data, dict) else [(None, item) for item in data]


def _align(old: Any, new: Any) -> list[_Item]:
    """Match each new entry with the old one that was kept, moved, renamed or edited to make it."""
    before, after = _pairs(old), _pairs(new)
    was, now = ([repr(v) if k is None else k for k, v in side] for side in (before, after))
    source: dict[int, int] = {}
    steps = SequenceMatcher(None, was, now, autojunk=False).get_opcodes()
    for kind, i, i_end, j, j_end in steps:
        if kind == "equal":
            source.update(zip(range(j, j_end), range(i, i_end), strict=True))
    unused = sorted(set(range(len(was))) - set(source.values()))
    for j in sorted(set(range(len(now))) - set(source)):
        if (moved := next((i for i in unused if was[i] == now[j]), None)) is not None:
            source[j] = moved
            unused.remove(moved)
    for _, i, i_end, j, j_end in steps:
        gone = [index for index in unused if i <= index < i_end]
        fresh = [index for index in range(j, j_end) if index not in source]
        for a, b in zip(gone, fresh, strict=False):
            (key, first), (_, second) = before[a], after[b]
            two_maps = isinstance(first, dict) and isinstance(second, dict)
            if key is None or not two_maps or len(was) == len(now) or first == second:
                source[b] = a
    return [_Item(key, value, source.get(j)) for j, (key, value) in enumerate(after)]


class _Splicer:
    def __init__(self, text: str):
        self.text = text
        self.strict = text.lstrip().startswith("{")  # JSON stays JSON
        self.anchors: dict[str, Any] = {}  # what each stands for in the new text so far

    def document(self, data: Any) -> str:
        root, text = parse(self.text), self.text
        if root is None or root.data is None:
            return text + ("\n" if text.rpartition("\n")[2] else "") + indented(data, 0) + "\n"
        end = root.end if root.flow else self._line_end(root.end)
        return text[: root.start] + self._value(root, data) + text[end:]

    def _line_end(self, position: int) -> int:
        end = self.text.find("\n", position)
        return len(self.text) if end < 0 else end

    def _column(self, position: int) -> int:
        return position - self.text.rfind("\n", 0, position) - 1

    def _in_place(self, span: Span, new: Any) -> bool:
        """Whether a list or map can become `new` entry by entry."""
        return bool(span.values and new) and type(span.data) is type(new)

    def _value(self, span: Span, new: Any) -> str:
        """Return the new text of a span. An indented one reaches to the end of its last line."""
        if span.alias:
            intact = span.alias in self.anchors and _same(self.anchors[span.alias], new)
            return self.text[span.start : span.end] if intact else inline(new, self.strict)
        if not span.has_alias and _same(span.data, new):
            self.anchors.update({s.anchor: s.data for s in span.walk() if s.anchor})
            return self.text[span.start : span.end if span.flow else self._line_end(span.end)]
        if not self._in_place(span, new):
            return inline(new, self.strict)
        text = self._flow(span, new) if span.flow else self._block(span, new)
        if span.anchor:
            self.anchors[span.anchor] = new
        return text

    def _lead(self, span: Span, item: _Item, index: int, start: int) -> str:
        """Return what stands before an old entry's value: its dash, or its key, maybe renamed."""
        value = span.values[index]
        if item.key is None or item.key == span.keys[index].data:
            return self.text[start : value.start]
        return key_text(item.key, self.strict) + self.text[span.keys[index].end : value.start]

    def _flow(self, span: Span, new: Any) -> str:
        text = self.text
        starts = [first.start for first in span.keys or span.values]
        ends = [value.end for value in span.values]
        gaps = [text[end:start] for end, start in zip(ends, starts[1:], strict=False)]
        head, tail = text[span.start : starts[0]], text[ends[-1] : span.end]
        usual = next((gap for gap in gaps if "#" not in gap), ", ")
        if not gaps and "\n" in head:
            usual = ",\n" + " " * self._column(starts[0])
        items, parts = _align(span.data, new), [head]
        for position, item in enumerate(items):
            last = position == len(items) - 1
            gap = gaps[item.old] if item.old is not None and item.old < len(gaps) else usual
            parts += [self._flow_entry(span, item, starts), "" if last else gap]
            if last and "#" in gap:
                tail = gap.replace(",", "", 1) + tail.lstrip(" ,")
        kept = {item.old for item in items}
        for index, gap in enumerate(gaps):
            if index not in kept and "#" in gap:  # it may speak of the whole line
                parts[0] += gap.replace(",", "", 1)
        return "".join(parts) + tail

    def _flow_entry(self, span: Span, item: _Item, starts: list[int]) -> str:
        if item.old is None or span.values[item.old].start == span.values[item.old].end:
            lead = "" if item.key is None else f"{key_text(item.key, self.strict)}: "
            return lead + inline(item.value, self.strict)
        lead = self._lead(span, item, item.old, starts[item.old])
        return lead + self._value(span.values[item.old], item.value)

    def _block(self, span: Span, new: Any) -> str:
        text = self.text
        ends = [self._line_end(value.end) for value in span.values]
        starts = [key.start for key in span.keys] or [
            found.end() for end in [span.start, *ends[:-1]] if (found := _TO_DASH.match(text, end))
        ]
        column = self._column(starts[0])
        usual = "\n" + " " * column
        gaps = [usual] + [text[end:start] for end, start in zip(ends, starts[1:], strict=False)]
        items = _align(span.data, new)
        kept = {item.old for item in items}
        # Comments on lines of their own may head a whole run of entries, so they outlive one.
        orphans = [i for i, gap in enumerate(gaps) if i not in kept and "#" in gap]
        parts = []
        for item in items:
            while item.old is not None and orphans and orphans[0] < item.old:
                parts.append(gaps[orphans.pop(0)].rstrip())
            if item.old is None:
                apart = "\n" if column == 0 and isinstance(item.value, dict) else ""
                parts += [apart + usual, entry(item.key, item.value, column)]
            else:
                parts += [gaps[item.old], self._block_entry(span, item, item.old, starts[item.old])]
        parts += [gaps[index].rstrip() for index in orphans]
        return text[span.start : starts[0]] + "".join(parts).lstrip()

    def _block_entry(self, span: Span, item: _Item, index: int, start: int) -> str:
        old, column = span.values[index], self._column(start)
        lead = self._lead(span, item, index, start)
        rest = self.text[old.end : self._line_end(old.end)]
        if _same(old.data, item.value) or self._in_place(old, item.value):
            anchors = dict(self.anchors)
            text = lead + self._value(old, item.value)
            was = len(lead) + old.end - old.start
            outgrown = "\n" not in text and column + was <= WIDTH < column + len(text)
            if not outgrown or not old.values or old.anchor or _same(old.data, item.value):
                return text + rest if old.flow else text
            self.anchors = anchors
        elif old.start < old.end and old.flow:
            is_scalar = not isinstance(item.value, dict | list)
            if is_scalar and not comments_in(self.text, old):
                return lead + self._value(old, item.value) + rest
        after_key = span.keys[index].end if span.keys else start
        comments = COMMENT.findall(self.text[after_key : old.start]) + comments_in(self.text, old)
        first, newline, others = entry(item.key, item.value, column).partition("\n")
        below = "".join(f"\n{' ' * (column + 2)}{comment}" for comment in comments)
        return first + rest + below + newline + others
