"""Which jobs class or the law requires, and which machines are critical."""

from collections.abc import Sequence

import numpy as np

from marram.files.records import words
from marram.files.records.codes import Codes
from marram.files.records.content import holds_dates, holds_flags
from marram.files.records.job_words import action_of, pattern, plain
from marram.files.records.mapping import MARKS, ROLES, code_key
from marram.files.records.prompts import ask
from marram.files.records.rows import Rows
from marram.files.records.source import Source
from marram.files.tables import Field
from marram.files.tables.grid import cell_text
from marram.lifedata.data import Mask

_NOT = r"(?<!non )(?<!not )(?<!no )(?<!nicht )(?<!ikke )(?<!niet )"
REQUIRED = pattern(
    f"{_NOT}(?:class|statutory|mandatory|survey*|solas|marpol|cms|csm|flag|uscg|nox|klasse*"
    "|lovpålagt|gesetzlich*|wettelijk*|reglamentari*|κλάσης?|νηογνώμ*|dnv|abs|lr|bv|rina|nk|classnk)"
)
CRITICAL = pattern(f"{_NOT}(?:critical|kritisch*|kritisk*|kritiek*|crític*|κρίσιμ*|ism)")
# Equipment that is there for safety or the environment, whatever the list leaves unsaid.
SAFETY_EQUIPMENT = pattern(
    "emergency, emcy, emerg, fire, life ?boats?, life ?rafts?, rescue, davits?, steering gear, co2,"
    "sprinkler*, epirb, sart, gmdss, oily water, ows, 15 ?ppm, watertight, quick closing,"
    "(?:safety|relief) valves?, alarms?, not(?:diesel|strom|generator)*, feuerlösch*, rettungs*,"
    "rudermaschine*, nød*, brann*, brand*, livbåt*, redning*, styremaskin*, nood*, redding*,"
    "stuurmachine*, emergencia, *incendios?, salvavidas, servotimón, ανάγκης, πυρ*, σωσίβ*,"
    "πηδάλι*, em cy, emg, (?:e g|l b) engine, s g (?:hyd*|pump), rudder*, ruderanlage, timón,"
    "bomba c i, steering (?:hyd*|pump*|motor|actuator|unit|system), mob boat, frc, free ?fall,"
    "water ?mist, hi ?fog, foam, fi ?fi, scba, eebd, breathing, detectors?, p v valves?, inert gas"
)
_GRADED = pattern("crit*, abc, risk, safety, sce, vital, essential, importance")
_INVERTED = pattern("non, not, nicht, ikke, niet, postpon*, defer*, optional, extend*")
_HIGH = pattern("high, very high, hoch, høy, høj, hoog, alt[ao], υψηλή, safety, vital, essential")
_LOW = pattern(
    "low, medium, normal, non *, not *, none, standard, niedrig, mittel, lav, middels, laag, "
    "baj[ao], medi[ao], χαμηλή, μέτρια"
)
_HARMLESS = pattern(
    "active, enabled, overdue, due, done, complete*, print*, attach*, permit, ptw, risk assess*,"
    "spares?, parts, fixed, counter, planned, dock*, shore, report*, form, aktiv*"
)
_MOST_GRADES = 10
_ANSWERS = {"protected": "never lengthen it", "ordinary": "it may be changed"}


def find_marks(source: Source) -> None:
    """Give the columns that protect jobs their roles, and ask about any other flag."""
    for role in ("required", "critical"):
        source.used[role] = source.candidates(role)
    for field in [f for f in source.free() if f not in source.candidates("kind")]:
        heading = plain(field.heading)
        if (
            len(field.distinct) <= _MOST_GRADES
            and _GRADED.search(heading)
            and not _HARMLESS.search(heading)
        ):
            source.used["critical"] = [*source.used["critical"], field]
        elif REQUIRED.search(heading) and not holds_dates(field):
            source.used["required"] = [*source.used["required"], field]
    own = [field.heading for field in source.used["required"]]
    flags = [
        field.heading
        for field in source.free()
        if _holds_marks(field) and not _HARMLESS.search(plain(field.heading))
    ]
    if flags:
        names = ", ".join(f'"{heading}"' for heading in flags)
        raise ask(
            f"Some jobs are marked under {names}, which may tell {ROLES['required']}.",
            source.sheet.place(),
            {
                "never lengthen the jobs that it protects": {"columns": {"required": own + flags}},
                "the marks mean something else": {"columns": {"unused": flags}},
            },
        )


def _holds_marks(field: Field) -> bool:
    """Say whether a column has yes for some jobs, or one sign for some and nothing for the rest."""
    codes = {code_key(cell_text(cell)) for cell in field.distinct}
    is_sign = len(codes) == 2 and "blank" in codes and all(len(c) == 1 for c in codes - {"blank"})
    return is_sign or (holds_flags(field) and bool(words.YES & codes))


def marked(source: Source, role: str, others: Sequence[Field]) -> Mask:
    """Return which rows a role's columns mark, or some `others` do in so many words."""
    said = REQUIRED if role == "required" else CRITICAL
    found = np.zeros(len(source.sheet), bool)
    for field in source.used[role]:
        codes = Codes(field, source.mapping, MARKS)
        if _INVERTED.search(plain(field.heading)) and holds_flags(field):
            codes.learn({c: "ordinary" if c in words.YES else "protected" for c in codes.rows})
        codes.learn({code: _mark(code, role) for code in codes.rows})
        grades = sorted(codes.open())

        def guess(code: str, grades: list[str] = grades) -> str:
            return "protected" if code == grades[0] else "ordinary"

        found |= codes.settled(_ANSWERS, guess=guess) == 0
        source.note(codes.described())
    for field in others:
        found |= field.each(lambda cell: bool(said.search(plain(cell_text(cell)))))
    return found


def _mark(code: str, role: str) -> str | None:
    text = plain(code)
    if code in {*words.YES, "*", "!", "✓", "√"} or any(
        each.search(text) for each in (REQUIRED, CRITICAL, _HIGH)
    ):
        return "protected"
    if code in words.NO or code == "blank" or not text or text == "n a" or _LOW.search(text):
        return "ordinary"
    if role == "critical":
        return None  # a grade, such as A or 3
    # Under "Class", anything else is class's own code for the item, unless it is a kind of job.
    return (
        "ordinary"
        if words.kind_of(code) or words.is_planned(code) or action_of(code)
        else "protected"
    )


def critical_machines(source: Source, rows: Rows) -> set[tuple[int, int]]:
    """Return the items and parts that a history, or a list of machines, marks as critical."""
    is_marked = marked(source, "critical", ())[np.searchsorted(source.origins, rows.origin)]
    return set(zip(rows.item[is_marked].tolist(), rows.part[is_marked].tolist(), strict=True))
