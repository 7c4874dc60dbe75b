"""Find all of a file's questions at once, by reading on with the likeliest answer to each."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

from marram.errors import MarramError
from marram.files.questions import Choice, Question
from marram.files.records.mapping import RecordMapping, as_list, checked, merged

T = TypeVar("T")

_MOST_ROUNDS = 12


class Settled(NamedTuple, Generic[T]):
    """What was read, the mapping's entries for it, and a warning of each answer assumed."""

    value: T
    entries: dict[str, Any]
    assumed: tuple[str, ...]


def read_asking(
    read: Callable[[RecordMapping], T], entries: Mapping[str, Any], *, accept: bool = False
) -> Settled[T]:
    """Return what `read` gives, or raise every question. `accept` takes the likeliest answers."""
    asked: list[tuple[Question, Choice]] = []
    entries = dict(entries)
    for _ in range(_MOST_ROUNDS):
        try:
            value = read(checked(entries))
        except MarramError as error:
            before, others = entries, []
            for fault in error.faults:
                if not isinstance(fault, Question) or fault.likeliest is None:
                    others.append(fault)
                elif all(fault.choices != earlier.choices for earlier, _ in asked):
                    asked.append((fault, fault.choices[fault.likeliest]))
                    entries = _with_answer(entries, asked[-1][1].sets)
            if others or entries == before:
                # A fault that comes only after an assumed answer may be that answer's own.
                if accept or not asked or all(q in error.faults for q, _ in asked):
                    raise
                break
        else:
            if asked and not accept:
                break
            assumed = (f"{q.place}: {q.cause} Assumed: {choice.label}." for q, choice in asked)
            return Settled(value, entries, tuple(assumed))
    raise MarramError([question for question, _ in asked])


def _with_answer(entries: dict[str, Any], sets: Mapping[str, Any]) -> dict[str, Any]:
    """Lay an answer over a mapping. Two tables may each name their own column for one role."""
    earlier, result = entries.get("columns") or {}, merged(entries, sets)
    for role, headings in sets.get("columns", {}).items():
        if earlier.get(role):
            both = dict.fromkeys(as_list(earlier[role]) + as_list(headings))
            result["columns"][role] = [heading for heading in both if heading != "none"] or "none"
    return result
