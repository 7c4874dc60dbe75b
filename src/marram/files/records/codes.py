"""A column of codes → what each row means. A code with no plain meaning is asked about."""

import re
from collections import Counter
from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import NDArray

from marram.errors import Fault, MarramError
from marram.files.records import headings, words
from marram.files.records.columns import has_heading
from marram.files.records.content import holds_flags
from marram.files.records.job_words import RENEWING, event_of
from marram.files.records.mapping import KINDS, STATES, RecordMapping, code_key
from marram.files.records.prompts import Answers, ask, question
from marram.files.tables import Field, heading_key
from marram.files.tables.grid import cell_text
from marram.wording import counted, first_few, shorten

FAILURE, SUSPENSION, RENEWAL, LEFT, INTERVAL, END, METER, IGNORE, PLANNED = range(len(KINDS))
DONE, OPEN, CANCELLED = range(len(STATES))
Meanings = NDArray[np.int8]

_CODES_ASKED = 25
_SAID = {
    "failure": "a failure",
    "suspension": "a suspension",
    "renewal": "a planned renewal, which is a suspension",
    "left": "a failure before that age",
    "interval": "a failure between two ages",
    "end": "the end of observation",
    "meter": "a change of meter",
    "ignore": "neither a failure nor a renewal",
    "planned": "a planned job",
    "protected": "never lengthened",
}
_FOR_LIVES = {"failure": "it failed", "suspension": "it had not failed", "ignore": "leave it out"}
_FOR_JOBS = {
    "failure": "a failure",
    "renewal": "a planned job that renews the part",
    "ignore": "neither",
}
_FOR_DESCRIBED_JOBS = {**_FOR_JOBS, "planned": "a planned job, whose words say whether it renews"}
# Where nothing else tells: SAP's order and notification types as it is delivered.
_USUALLY = {"pm01": "failure", "m2": "failure", "pm02": "renewal", "pm03": "renewal"}
_FOR_STATES = {"done": "the work was done", "open": "not yet done", "cancelled": "cancelled"}


class Codes:
    """The different codes of a column, and what each has been found to mean."""

    def __init__(self, field: Field, mapping: RecordMapping, allowed: tuple[str, ...]) -> None:
        self.field, self.allowed = field, allowed
        self.keys = [code_key(cell_text(cell)) for cell in field.distinct]
        self.rows: Counter[str] = Counter()
        self.first: dict[str, int] = {}  # where each code stands in `field.distinct`
        for index, rows in enumerate(np.bincount(field.codes, minlength=len(self.keys)).tolist()):
            self.rows[self.keys[index]] += rows
            self.first.setdefault(self.keys[index], index)
        self.given = {code: said for code, said in mapping.codes.items() if said in allowed}
        self.meanings = {code: self.given[code] for code in self.rows if code in self.given}

    def open(self) -> list[str]:
        """Return the codes that have no meaning yet, the commonest first."""
        return [code for code, _ in self.rows.most_common() if code not in self.meanings]

    def learn(self, meanings: Mapping[str, str | None]) -> None:
        """Take up meanings for the codes that have none yet."""
        self.meanings |= {code: said for code in self.open() if (said := meanings.get(code))}

    def spelt(self, code: str) -> str:
        """Return a code as the file has it."""
        return cell_text(self.field.distinct[self.first[code]]) or "blank"

    def settled(
        self,
        answers: Mapping[str, str],
        remark: str = "",
        guess: Callable[[str], str] | None = None,
    ) -> Meanings:
        """Return each row's meaning, or ask about the codes that have none."""
        self.learn(dict.fromkeys(self.rows, self.given.get("others")))
        unknown = self.open()
        faults: list[Fault] = [
            question(
                f'What does "{shorten(self.spelt(code))}" mean{remark}? '
                f"It is in {counted(self.rows[code], 'row')}.",
                self.field.place(self.field.first_row(self.first[code])),
                {label: {"codes": {self.spelt(code): said}} for said, label in answers.items()},
                likeliest=list(answers).index(guess(code)) if guess else 0,
            )
            for code in unknown[:_CODES_ASKED]
        ]
        if rest := unknown[_CODES_ASKED:]:
            cause = (
                f"{len(rest):,} rarer codes have no meaning: {first_few(map(self.spelt, rest))}."
            )
            every = {label: {"codes": {"others": said}} for said, label in answers.items()}
            usual = Counter(map(guess, rest[:_CODES_ASKED])).most_common(1)[0][0] if guess else None
            likeliest = list(answers).index(usual) if usual else 0
            faults.append(question(cause, self.field.place(), every, likeliest=likeliest))
        if faults:
            raise MarramError(faults)
        meanings = [self.allowed.index(self.meanings[key]) for key in self.keys]
        return np.array(meanings, np.int8)[self.field.codes]

    def described(self) -> str:
        """Return a sentence on what each code was taken to mean."""
        parts = []
        for meaning in self.allowed:
            codes = [code for code in self.rows if self.meanings[code] == meaning]
            names = first_few(f'"{self.spelt(code)}"' for code in codes)
            rows = counted(sum(self.rows[code] for code in codes), "row")
            parts += [f"{names} is {_SAID.get(meaning, meaning)} ({rows})"] * bool(codes)
        return f'Under "{self.field.heading}", {"; ".join(parts)}.'


def life_ends(field: Field, mapping: RecordMapping) -> tuple[Meanings, str]:
    """Return how each life ended, and a sentence on the codes."""
    codes = Codes(field, mapping, KINDS)
    plain = {code: words.kind_of(code) for code in codes.rows}
    # A life marked "inspected" may well be a survivor.
    codes.learn({c: said for c, said in plain.items() if said not in ("ignore", "meter")})
    present = set(codes.rows) - {"blank"}
    says_letters = heading_key(field.name).endswith(("fors", "fs"))
    if "t" not in present and (present != {"f"} or says_letters):
        codes.learn(words.LETTERS)
    _learn_flags(codes, "suspension")
    if codes.open() and "others" not in codes.given and not codes.meanings:
        _refuse_conventions(codes, present)
    ends = codes.settled(_FOR_LIVES, guess=_likeliest_end)
    return np.where(ends == PLANNED, np.int8(RENEWAL), ends), codes.described()


def _likeliest_end(code: str) -> str:
    event = event_of(code)
    return "failure" if event and event.name == "failure" else "suspension"


def job_kinds(
    field: Field,
    mapping: RecordMapping,
    remark: str = "",
    text: Callable[[], Field | None] | None = None,
) -> tuple[Meanings, str]:
    """Return what each job was, and a sentence on the codes. `text` gives their descriptions."""
    codes = Codes(field, mapping, KINDS)
    planned = [code for code in codes.open() if words.is_planned(code)]
    if has_heading(field, headings.MEANS_PLANNED):
        planned += [code for code in codes.open() if code in words.YES]
    elif remark and holds_flags(field):
        planned += codes.open()
    if planned and text and text():
        codes.learn(dict.fromkeys(planned, "planned"))
    plain = {code: words.kind_of(code) for code in codes.rows}
    # "Running" or "OK" in a list of jobs renews nothing.
    codes.learn({c: said for c, said in plain.items() if said != "suspension"})
    if has_heading(field, headings.MEANS_PLANNED):
        codes.learn(dict.fromkeys(words.YES, "renewal"))
    _learn_flags(codes, None)
    for code, said in list(codes.meanings.items()):
        if said in ("left", "interval"):
            del codes.meanings[code]
    described = text() if text and codes.open() else None
    answers = _FOR_DESCRIBED_JOBS if described else _FOR_JOBS
    kinds = codes.settled(answers, remark, lambda code: _likeliest_kind(codes, code, described))
    return np.where(kinds == SUSPENSION, np.int8(RENEWAL), kinds), codes.described()


def _likeliest_kind(codes: Codes, code: str, text: Field | None) -> str:
    """Return what a code seems to mean, by its own words or those of its jobs."""
    if code in words.NO and has_heading(codes.field, headings.MEANS_PLANNED):
        return "failure"
    texts = [codes.spelt(code)]
    if text and not event_of(texts[0]):
        rows = np.flatnonzero(np.array([key == code for key in codes.keys])[codes.field.codes])
        texts = [text.text(row) for row in rows[:: len(rows) // 200 + 1].tolist()]
    events = [event.name for each in texts if (event := event_of(each))]
    if not events:
        return _USUALLY.get(code, "ignore")
    if events.count("failure") > len(events) / 4:
        return "failure"
    return "planned" if text else "renewal" if events[0] in RENEWING else "ignore"


def order_states(field: Field, mapping: RecordMapping) -> tuple[Meanings, str]:
    """Return whether each job was done, and a sentence on the codes."""
    codes = Codes(field, mapping, STATES)
    codes.learn({code: words.state_of(code) for code in codes.rows})
    return codes.settled(
        _FOR_STATES, guess=lambda code: "open" if "not" in code else "done"
    ), codes.described()


def flagged(field: Field) -> NDArray[np.bool_]:
    """Return which rows have a flag set."""
    known = words.YES | words.NO | {"blank"}
    odd = field.each(lambda cell: code_key(cell_text(cell)) not in known)
    if faults := field.faults(odd, '"{}" isn\'t a flag.', "Write X or leave the cell empty."):
        raise MarramError(faults)
    return field.each(lambda cell: code_key(cell_text(cell)) in words.YES)


def _learn_flags(codes: Codes, unfailed: str | None) -> None:
    """Read yes and no, where the heading leaves no doubt about which is a failure."""
    field, present = codes.field, set(codes.rows)
    if not present <= words.YES | words.NO | {"blank"} or re.search(r"[\d=]", field.unit or ""):
        return
    # With one code explained, the heading can no longer be trusted for the other.
    if codes.meanings:
        return
    no = words.NO | ({"blank"} if present <= {"x", "blank"} else set())
    if has_heading(field, headings.MEANS_FAILED):
        codes.learn(dict.fromkeys(words.YES, "failure") | dict.fromkeys(no, unfailed))
    elif unfailed and has_heading(field, headings.MEANS_SUSPENDED) and not present & {"0", "1"}:
        codes.learn(dict.fromkeys(words.YES, unfailed) | dict.fromkeys(no, "failure"))


def _refuse_conventions(codes: Codes, present: set[str]) -> None:
    def reading(**meanings: str) -> dict[str, dict[str, str]]:
        return {"codes": {c: said for said, c in meanings.items() if c.lower() in present}}

    answers: Answers
    if present <= {"0", "1"}:
        cause = "1 could mean failed, as in Minitab and R, or censored, as in plain English."
        answers = {
            "1 is failed": reading(failure="1", suspension="0"),
            "1 is censored: it had not failed": reading(failure="0", suspension="1"),
        }
    elif present <= {"0", "1", "2", "3"}:
        cause = "2 means failed in one of R's conventions, and left-censored in another."
        answers = {
            "2 is left-censored": reading(suspension="0", failure="1", left="2", interval="3")
        }
        if present <= {"1", "2"}:
            answers = {
                "2 is failed, 1 is censored": reading(suspension="1", failure="2"),
                "1 is failed, 2 is censored": reading(suspension="2", failure="1"),
                **answers,
            }
    elif present <= {"t", "f"}:
        cause = "F could mean failed, as in Minitab, or false, so not failed, as in R."
        answers = {
            "F is failed": reading(failure="F", suspension="T"),
            "F is not failed": reading(failure="T", suspension="F"),
        }
    else:
        return
    if present:
        raise ask(cause, codes.field.place(), answers, 'Or write "failed" and "suspended".')
