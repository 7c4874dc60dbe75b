"""The mapping: what a user says about records that can't speak for themselves."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

from marram.errors import NOWHERE, Fault, MarramError, Place
from marram.files.text import decode, read_bytes
from marram.files.yaml_reader import parse
from marram.hints import did_you_mean
from marram.schema.document import Map, place_of, to_python
from marram.wording import name_key

MAX_MAPPING_BYTES = 1_000_000

FIT_ROLES = {
    "time": "the length of each life",
    "status": "whether each life ended in failure",
    "count": "how many lives a row stands for",
    "entry": "the age at which watching began",
    "lower": "the age when last seen working",
    "upper": "the age when found failed",
    "installed": "the date or counter reading at which a part went in",
    "removed": "the date or counter reading at which it came out",
    "date": "the date of each job",
    "time_of_day": "the time that goes with the date",
    "item": "the machine",
    "part": "the part of the machine",
    "kind": "the kind of job",
    "breakdown": "the breakdown flag",
    "counter": "the running-hour counter",
    "new_reading": "a new meter's first reading",
    "state": "whether the job was done",
    "order": "the order number",
    "notification": "the notification number",
    "parent": "the parent order's number",
    "vessel": "the vessel",
    "mode": "the failure mode",
    "reading": "the measurement of wear",
    "name": "the machine's name",
    "text": "what was done, in words",
}
ROLES = FIT_ROLES | {
    "unused": "of no use",
    "job": "the job's number in the job list",
    "interval": "the job's interval",
    "last_done": "the date on which it was last done",
    "last_counter": "the counter when it was last done",
    "present_counter": "the counter now",
    "since_counter": "the hours run since it was last done",
    "due": "the date on which it is due",
    "due_counter": "the counter at which it is due",
    "required": "whether class or the law requires it",
    "critical": "whether the machine is critical",
    "cost": "the cost",
    "currency": "the currency",
    "man_hours": "the man-hours",
    "takes": "how long it took",
    "downtime": "the hours lost",
    "finding": "what an inspection found",
}
KINDS = (
    "failure", "suspension", "renewal", "left", "interval", "end", "meter", "ignore", "planned",
)  # fmt: skip
SISTERS, POOLED = "sisters", "none"  # values of `by` that name no column
MARKS = ("protected", "ordinary")  # in a column for class or criticality
FINDINGS = ("defect", "sound")
WORD_MEANINGS = ("failure", "renewal", "ignore")
STATES = ("done", "open", "cancelled")
_MEANINGS = KINDS + STATES + MARKS + FINDINGS
CHOICES = {
    "layout": ("lives", "ages", "orders"),
    "dates": ("day-first", "month-first", "year-first"),
    "decimal": ("point", "comma"),
    "all_failed": ("true", "false"),
    "blank_end": ("suspension", "ignore"),
    "falls": ("overhaul", "job", "reset", "rollover", "skip"),
    "jumps": ("keep", "skip"),
    "linked": ("one", "several"),
    "open_orders": ("skip", "keep"),
    "files": ("fleet", "joined"),
    "zero_lives": ("skip",),
    "breakdown_words": ("failure", "ignore"),
    "interval_unit": ("hours", "days", "weeks", "months", "years", "by-size"),
}
_TEXTS = ("by", "until", "since", "unit", "sheet", "encoding", "merge_within")
MAPS = ("columns", "codes", "names", "words", "parts", "groups")
MAX_RULES = 1_000  # in `words` or `parts`: each is tried on every text
_SPELLINGS = {
    "failed": "failure",
    "suspended": "suspension",
    "ignored": "ignore",
    "canceled": "cancelled",
    "yes": "true",
    "no": "false",
}


@dataclass(frozen=True)
class RecordMapping:
    """A checked mapping. What the user hasn't said is None."""

    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # (): there is none
    codes: Mapping[str, str] = field(default_factory=dict)  # by `code_key`
    names: Mapping[str, str] = field(default_factory=dict)  # by `name_key`
    words: Mapping[str, str] = field(default_factory=dict)  # phrase: meaning; the first found wins
    parts: Mapping[str, str] = field(default_factory=dict)  # phrase: the part's name
    groups: Mapping[str, str] = field(default_factory=dict)  # a machine, by `name_key`: its kind
    by: str | None = None
    until: str | None = None
    since: str | None = None
    unit: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    merge_within: str | None = None
    layout: str | None = None
    dates: str | None = None
    decimal: str | None = None
    all_failed: str | None = None
    blank_end: str | None = None
    falls: str | None = None
    jumps: str | None = None
    linked: str | None = None
    open_orders: str | None = None
    files: str | None = None
    zero_lives: str | None = None
    breakdown_words: str | None = None
    interval_unit: str | None = None


def code_key(text: str) -> str:
    """Return a code as it is compared: `1.0` is `1`, and an empty cell is `blank`."""
    return re.sub(r"^(-?\d)[.,]0+$", r"\1", name_key(text)) or "blank"


def as_list(headings: Any) -> list[Any]:
    return list(headings) if isinstance(headings, list | tuple) else [headings]


def merged(mapping: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """Return `mapping` with `changes` laid over it. A change of None is no change."""
    result = dict(mapping)
    for key, value in changes.items():
        if isinstance(value, Mapping) and isinstance(result.get(key), Mapping):
            earlier, result[key] = result[key], {**result[key], **value}
            if key == "columns" and "unused" in value and "unused" in earlier:
                both = as_list(earlier["unused"]) + as_list(value["unused"])
                result[key]["unused"] = list(dict.fromkeys(both))
        elif value is not None:
            result[key] = value
    return result


def checked(
    data: Mapping[str, Any], place: Place = NOWHERE, lines: Mapping[str, int | None] | None = None
) -> RecordMapping:
    """Return plain data as a mapping, or refuse it with all its faults.

    `lines` tells where each key or value was first written.
    """
    faults: list[Fault] = []

    def one_of(value: Any, allowed: Iterable[str], what: str) -> str:
        spelt = {word.replace("-", "_"): word for word in allowed}
        text = re.sub("[- ]", "_", name_key(text_of(value, what)))
        text = _SPELLINGS.get(text, text)
        if text not in spelt:
            hint = did_you_mean(text, spelt.values())
            remedy = f"{hint}Use one of: {', '.join(spelt.values())}."
            at = (
                replace(place, line=lines.get(value)) if lines and isinstance(value, str) else place
            )
            faults.append(Fault(f'"{text[:60]}" isn\'t {what}.', remedy, at))
        return spelt.get(text, "")

    def text_of(value: Any, what: str) -> str:
        if isinstance(value, Mapping | list | tuple):
            faults.append(Fault(f"A list or map isn't {what}.", "Give one value.", place))
            return ""
        return "" if value is None else str(value).strip()

    def headings(value: Any) -> tuple[str, ...]:
        several = as_list(value)
        texts = [text_of(heading, "a heading") for heading in several]
        if "" in several:
            faults.append(Fault("A column has no heading.", 'Give one, or "none".', place))
        return tuple(text for text in texts if text.casefold() not in ("", "none", "null"))

    found: dict[str, Any] = {}
    for written, value in data.items():
        key = one_of(written, (*MAPS, *_TEXTS, *CHOICES), "a key of a mapping")
        if not key or value is None or value == "":
            continue
        if key in CHOICES:
            found[key] = one_of(value, CHOICES[key], f'a value for "{key}"')
        elif key in _TEXTS:
            found[key] = text_of(value, f'a value for "{key}"')
        elif not isinstance(value, Mapping):
            faults.append(Fault(f'"{key}" must be a map.', "Write it as {NAME: VALUE}.", place))
        elif key == "columns":
            found[key] = {
                one_of(k, ROLES, "a column's role"): headings(v) for k, v in value.items()
            }
        elif key == "codes":
            found[key] = {
                code_key(text_of(k, "a code")): one_of(v, _MEANINGS, f'a meaning for "{k}"')
                for k, v in value.items()
            }
        elif key in ("words", "parts") and len(value) > MAX_RULES:
            cause = f'"{key}" is over the limit of {MAX_RULES:,} rules.'
            faults.append(Fault(cause, "Keep the commonest.", place))
        elif key == "words":
            found[key] = {
                str(k): one_of(v, WORD_MEANINGS, f'a meaning for "{k}"') for k, v in value.items()
            }
        else:
            found[key] = {name_key(str(k)): text_of(v, "a name") for k, v in value.items()}
    if faults:
        raise MarramError(faults)
    return RecordMapping(**found)


def load_mapping(path: Path, file: str | None = None) -> dict[str, Any]:
    """Return a mapping file as plain data. Every value is text, so `601.010` stays as it is."""
    file = file or str(path)
    text = decode(read_bytes(path, limit=MAX_MAPPING_BYTES, file=file), file=file).text
    document, faults = parse(text.replace("\xa0", " "), file, literal=True)
    if not isinstance(document, Map):
        remedy = 'Write lines such as "codes: {PM02: failure}".'
        raise MarramError("The file is empty, or isn't a mapping.", remedy, Place(file))
    lines: dict[str, int | None] = {}
    for entries in (document, *(inner for inner in document.values() if isinstance(inner, Map))):
        seen: dict[str, Place] = {}
        for key, value in entries.items():
            place = place_of(entries.marks[key], file)
            if (first := seen.setdefault(name_key(key), place)) is not place:
                cause = f'"{key}" is written twice: here and on line {first.line}.'
                faults.append(Fault(cause, "Join the two, or delete one.", place))
            for word in (key, str(value)):
                lines.setdefault(word, place.line)
    if faults:
        raise MarramError(faults)
    checked(document, Place(file), lines)
    return dict(to_python(document))


def mapping_text(mapping: Mapping[str, Any], proposed: Mapping[str, Any] | None = None) -> str:
    """Return a mapping as YAML, with the `proposed` entries after its own."""
    whole = merged(merged(mapping, proposed or {}), mapping)
    return yaml.safe_dump(whole, allow_unicode=True, sort_keys=False)
