"""Rules from the words of a description: what kind of job it was, and on which part."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from marram.files.records.codes import PLANNED, Meanings
from marram.files.records.content import holds_job_words, share_of
from marram.files.records.job_words import (
    RENEWING,
    Action,
    PhraseRules,
    action_of,
    event_of,
    noun,
    plain,
    subject_of,
)
from marram.files.records.mapping import KINDS
from marram.files.records.prompts import ask
from marram.files.records.source import Source
from marram.files.tables import Field, heading_key
from marram.files.tables.bulk import numbered, numbering
from marram.files.tables.grid import cell_text
from marram.wording import counted, first_few, quoted, shorten

_SAID = {"failure": "a failure", "renewal": "a renewal", "ignore": "renews nothing"}
_NO_DIGITS = str.maketrans("", "", "0123456789")
_RULES_SHOWN = 12
_MOST_PARTS = 40
_LEAST_SHARE = 0.004  # of the rows, for a part to be proposed
# Rules are tried in this order, which gives what `event_of` does.
_PRECEDENCE = ("reading", "if_needed", "failure", "overhaul", "oil_change", "renew")


def text_column(source: Source) -> Field | None:
    """Return the column that best tells in words what was done."""
    if "text" in source.given or source.used.get("text"):
        return next(iter(source.take_all("text")), None)
    found = source.candidates("text") or [f for f in source.free() if _is_prose(f)]
    if best := max(found, key=lambda field: share_of(field, event_of), default=None):
        source.use("text", best)
    return best


def _is_prose(field: Field) -> bool:
    return holds_job_words(field) and share_of(field, lambda text: " " in text) > 0.3


class WordRules:
    """The rules that a column's texts call for: the mapping's first, and then Marram's own."""

    def __init__(
        self, field: Field, given: Mapping[str, str], read: Callable[[str], Action | None]
    ) -> None:
        self.field, self.others = field, given.get("others")
        own = PhraseRules(given, without="others")
        read = cache(read)  # texts that differ only in their figures are many
        self._meanings: list[str | None] = []
        self._rows: Counter[tuple[str, str]] = Counter()
        self._examples: dict[tuple[str, str], str] = {}
        self._ranks: dict[tuple[str, str], int] = {}
        self.unknown: Counter[str] = Counter()
        for cell, rows in zip(field.distinct, np.bincount(field.codes).tolist(), strict=True):
            text = cell_text(cell)
            rule = own.find(text)
            if rule is None and (action := read(text.translate(_NO_DIGITS))):
                is_failure, renews = action.name == "failure", action.name in RENEWING
                rule = action.words, "failure" if is_failure else "renewal" if renews else "ignore"
                self._ranks[rule] = (*_PRECEDENCE, action.name).index(action.name)
            self._meanings.append(rule[1] if rule else self.others if text else None)
            if rule:
                self._rows[rule] += rows
                self._examples.setdefault(rule, text)
            elif text and not self.others:
                self.unknown[text] += rows

    def proposed(self) -> dict[str, str]:
        """Return Marram's own rules, as a mapping would have them."""
        return dict(sorted(self._ranks, key=lambda rule: (self._ranks[rule], -self._rows[rule])))

    def share(self, meaning: str) -> float:
        """Return the share of the rows with a known word that have this meaning."""
        rows = sum(count for (_, said), count in self._rows.items() if said == meaning)
        return rows / max(self._rows.total(), 1)

    def has_planned_work(self) -> bool:
        """Say whether any row plainly tells of an overhaul or of routine work."""
        return any(
            rank != _PRECEDENCE.index("renew") and said != "failure"
            for (_, said), rank in self._ranks.items()
        )

    def described(self) -> str:
        """Return the rules, each with its count and an example."""
        lines = [
            f'"{rule[0]}": {_SAID[rule[1]]} ({counted(rows, "row")}, as in '
            f"{quoted(shorten(self._examples[rule], 50))})"
            for rule, rows in self._rows.most_common(_RULES_SHOWN)
        ]
        rest = len(self._rows) - len(lines)
        return "; ".join([*lines, f"and {rest:,} rarer words"] if rest else lines)

    def kinds(self, otherwise: str) -> Meanings:
        """Return what each row was."""
        meanings = [KINDS.index(meaning or otherwise) for meaning in self._meanings]
        return np.array(meanings, np.int8)[self.field.codes]


def kinds_by_words(source: Source, field: Field, *, planned: bool) -> Meanings:
    """Return what each job was. `planned` jobs are known not to be failures."""
    rules = WordRules(field, source.mapping.words, action_of if planned else event_of)
    if rules.unknown and not (planned and source.shared.reviewing):
        examples = first_few((quoted(text) for text, _ in rules.unknown.most_common(4)), 4)
        meanings = ("ignore", "renewal") if planned else ("ignore", "renewal", "failure")
        jobs = counted(rules.unknown.total(), "planned job" if planned else "job")
        source.doubt(
            ask(
                f"The words of {jobs} don't say whether the part was renewed: {examples}.",
                field.place(),
                {_SAID[meaning]: {"words": {"others": meaning}} for meaning in meanings},
                "Or give a word of each its own meaning, under words in the mapping.",
                2 if rules.share("failure") > 0.5 and not planned else 0,
            )
        )
    if said := rules.described():
        jobs = "Planned jobs" if planned else "Jobs"
        source.note(f'{jobs} go by the words under "{field.heading}". {said}.')
    source.shared.propose("words", rules.proposed())
    return rules.kinds(KINDS[PLANNED] if planned else "ignore")


def add_parts(source: Source) -> None:
    """Make a column of parts from the descriptions, if they are wanted and no column has them."""
    mapping = source.mapping
    by_part = heading_key(mapping.by or "") == "part" and not source.sheet.find("part")
    if not (mapping.parts or by_part) or source.candidates("part"):
        return
    if (text := text_column(source)) is None:
        return
    phrases = [subject_of(cell_text(cell)) for cell in text.distinct]
    rows = np.bincount(text.codes).tolist()
    rules = mapping.parts or _proposed_parts(phrases, rows)
    keys = {" ".join(map(noun, plain(word).split())): p for word, p in rules.items()}
    parts = [_part(run, keys) for run in phrases]
    seen = numbering()
    field = replace(text, heading="part", codes=numbered(seen, parts)[text.codes], distinct=[*seen])
    source.sheet = replace(source.sheet, fields=(*source.sheet.fields, field))
    source.given["part"] = [field]
    counts: Counter[str] = Counter()
    examples: dict[str, str] = {}
    for part, cell, count in zip(parts, text.distinct, rows, strict=True):
        counts[part] += count
        examples.setdefault(part, shorten(cell_text(cell), 50))
    found = (f"{p} ({n:,}, as in {quoted(examples[p])})" for p, n in counts.most_common() if p)
    source.note(f'The parts are taken from the words under "{text.heading}": {"; ".join(found)}.')
    if not mapping.parts:
        source.shared.propose("parts", rules)
        source.warn(
            f'Marram proposed the parts from the words under "{text.heading}". Where a machine has '
            "several of one, a life is the time between jobs on any of them. To correct them, "
            "edit parts in the file that --save-mapping writes."
        )


def _proposed_parts(phrases: list[list[str]], rows: list[int]) -> dict[str, str]:
    """Return the commonest ends of the texts' subjects: two words, or else one."""
    pairs: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for run, count in zip(phrases, rows, strict=True):
        if run:
            pairs[run[-1]][" ".join(run[-2:])] += count
    least, found = max(3, _LEAST_SHARE * sum(rows)), Counter[str]()
    for head, endings in pairs.items():
        kinds = [ending for ending, count in endings.items() if count >= least and ending != head]
        for ending, count in endings.items():  # with one kind, "nozzle" is the fuel nozzle too
            found[ending if ending in kinds and len(kinds) > 1 else head] += count
    return {part: part for part, count in found.most_common(_MOST_PARTS) if count >= least}


def _part(run: list[str], rules: Mapping[str, str]) -> str:
    endings = (" ".join(run[start:]) for start in range(len(run)))
    return next((rules[ending] for ending in endings if ending in rules), "")
