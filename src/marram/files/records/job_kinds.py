"""Which jobs were failures, which renewed the part, and which did neither."""

import numpy as np

from marram.errors import MarramError
from marram.files.records import headings, words
from marram.files.records.codes import (
    FAILURE,
    IGNORE,
    PLANNED,
    RENEWAL,
    Meanings,
    flagged,
    job_kinds,
)
from marram.files.records.columns import examples, has_heading
from marram.files.records.content import holds_dates, holds_numbers, mentions, share_of
from marram.files.records.free_text import WordRules, kinds_by_words, text_column
from marram.files.records.job_words import BREAKDOWNS, event_of
from marram.files.records.layout import in_plain_words, plain_meanings
from marram.files.records.mapping import code_key
from marram.files.records.prompts import ask
from marram.files.records.source import Source
from marram.files.tables import Field
from marram.lifedata.data import Mask
from marram.wording import counted, quoted

_MOST_CODES = 30


def find_kind(source: Source) -> None:
    """Find the columns that tell the kind of job, or ask."""
    flag = source.take("breakdown")
    if "kind" not in source.given and not source.headed(headings.JOB_KINDS):
        found = source.given.get("status") or in_plain_words(source)
        if not found and not source.candidates("kind"):
            found = [f for f in source.candidates("status") if "failure" in plain_meanings(f)]
        if len(found) == 1:
            source.use("kind", found[0])
        elif not source.mapping.codes and any(map(_holds_titles, source.candidates("kind"))):
            source.used["kind"] = []
    if source.take("kind") or flag or source.mapping.all_failed == "true":
        return
    if "kind" not in source.given and not (source.mapping.words and text_column(source)):
        raise _which_kind(source)


def _holds_titles(field: Field) -> bool:
    """Say whether a column headed "Job" or "Action" holds the jobs' titles rather than codes."""
    is_title = share_of(field, lambda text: " " in text and not words.kind_of(code_key(text))) > 0.5
    return is_title and has_heading(field, headings.HEADINGS["text"][0])


def _which_kind(source: Source) -> MarramError:
    text = text_column(source)
    coded = [f for f in source.free() if len(f.distinct) <= _MOST_CODES and not holds_dates(f)]
    answers: dict[str, dict[str, object]] = {
        f"{f.heading}: {examples(f)}": {"columns": {"kind": f.heading}} for f in coded
    }
    plausible = [
        n for n, f in enumerate(coded) if 1 < len(f.distinct) <= 8 and not holds_numbers(f)
    ]
    telling = [n for n in plausible if "failure" in plain_meanings(coded[n])]
    likeliest = next(iter(telling + plausible), len(answers))
    cause = "No heading says which jobs were failures and which were planned."
    every = len(answers)
    answers["every row is a failure"] = {"all_failed": "true"}
    if text and (rules := WordRules(text, {}, event_of)).proposed():
        cause += f' The words under "{text.heading}" suggest these rules. {rules.described()}.'
        is_fault_log = rules.share("failure") > 0.5 and not rules.has_planned_work()
        likeliest = telling[0] if telling else every if is_fault_log else len(answers)
        answers["go by these words"] = {"words": {"others": "ignore"}}
    return ask(cause, source.sheet.place(), answers, likeliest=likeliest)


def kinds_of(source: Source, live: Mask) -> Meanings:
    """Return what each job was. Those that aren't `live` are ignored."""
    kinds = np.where(live, FAILURE, IGNORE).astype(np.int8)
    flag, column = source.take("breakdown"), source.take("kind")
    coded, remark = live, ""

    def text(rows: Mask) -> Field | None:
        return found.only(rows) if (found := text_column(source)) else None

    if flag:
        coded, remark = live & ~flagged(flag), f' where "{flag.heading}" isn\'t set'
        source.note(f'A row with "{flag.heading}" set is a failure.')
    if column := column or flag:
        if coded.any():
            codes = column.only(coded)
            kinds[coded], sentence = job_kinds(codes, source.mapping, remark, lambda: text(coded))
            source.note(sentence)
    elif source.mapping.words and source.mapping.all_failed != "true" and (told := text(live)):
        kinds[live] = kinds_by_words(source, told, planned=False)
    else:
        source.note("Every row is a failure.")
    planned = kinds == PLANNED
    if planned.any() and (told := text(planned)):
        kinds[planned] = kinds_by_words(source, told, planned=True)
    _heed_breakdown_words(source, kinds)
    if not source.shared.reviewing:
        kinds[kinds == PLANNED] = RENEWAL
    return kinds


def worded_columns(source: Source) -> list[Field]:
    """Return the columns that may say more of a job than its kind does."""
    used = [field for role in ("text", "finding") for field in source.used.get(role, ())]
    naming = [f for role in ("item", "part", "name", "vessel") for f in source.candidates(role)]
    return used + [field for field in source.free() if field not in naming]


def _heed_breakdown_words(source: Source, kinds: Meanings) -> None:
    """Ask about renewals that are coded as planned, but whose words tell of a breakdown."""
    renewed, answer = np.isin(kinds, (RENEWAL, PLANNED)), source.mapping.breakdown_words
    if answer == "ignore" or not renewed.any():
        return
    for field in worded_columns(source):
        rows = renewed & mentions(field, BREAKDOWNS)
        if rows.any() and answer:
            kinds[rows] = FAILURE
            source.note(
                f'A renewal with words of a breakdown under "{field.heading}" is a failure.'
            )
        elif rows.any():
            row = int(np.argmax(rows))
            cause = (
                f"{quoted(field.text(row))} tells of a breakdown, but the job is marked as a "
                f"planned renewal ({counted(int(rows.sum()), 'such row')})."
            )
            answers = {
                "those were breakdowns": {"breakdown_words": "failure"},
                "they were planned": {"breakdown_words": "ignore"},
            }
            source.doubt(ask(cause, field.place(row), answers))
