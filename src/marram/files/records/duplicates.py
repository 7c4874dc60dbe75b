"""Rows that tell of one event, and names that may be one machine."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from marram.errors import Fault, MarramError
from marram.files.records.codes import FAILURE, RENEWAL
from marram.files.records.prompts import ask, question
from marram.files.records.rows import BLANK, Jobs, ordered, paired, repeats
from marram.files.records.source import Shared
from marram.files.tables.clock import DAY
from marram.files.tables.sheet import FAULTS_SHOWN
from marram.lifedata.data import Mask
from marram.units import parse_duration
from marram.wording import counted, name_key


def check_names(jobs: Jobs, shared: Shared) -> None:
    """Ask about codes that a spreadsheet may have damaged, such as 601.01 beside 601.010."""
    faults: list[Fault] = []
    for role in ("item", "part"):
        texts = shared.names[role].texts
        alike: dict[str, list[int]] = defaultdict(list)
        for label, text in enumerate(texts):
            if match := re.fullmatch(r"0*(\d+)(?:[.,](\d+))?", text):
                whole, decimals = match[1], match[2] or ""
                forms = {f"{whole}.{decimals.rstrip('0')}"}
                for form in forms | ({f"{whole}{decimals}."} if len(decimals) == 3 else set()):
                    alike[form].append(label)
        for labels in alike.values():
            short, *_, long = sorted(labels * 2, key=lambda label: len(texts[label]))
            one, other = texts[short], texts[long]
            settled = {name_key(texts[label]) for label in labels} & set(shared.mapping.names)
            if len(labels) > 1 and not settled and len(faults) < FAULTS_SHOWN:
                others = [texts[label] for label in labels if label != long]
                cause = f'"{one}" could be "{other}" after a spreadsheet read it as a number.'
                answers = {
                    "they are the same": {"names": dict.fromkeys(others, other)},
                    "they differ": {"names": {one: one}},
                }
                origin = jobs.origin[np.argmax(getattr(jobs, role) == short)]
                faults.append(question(cause, shared.account.place(origin), answers))
    if faults:
        raise MarramError(faults)


def check_files(files: list[Jobs], shared: Shared) -> None:
    """Ask whether files that follow one another in time are one vessel's."""
    if shared.mapping.files or shared.vessels_named:
        return
    dated = sorted((f for f in files if np.isfinite(f.moment).any()), key=lambda f: f.moment.min())
    for earlier, later in pairwise(dated):
        if earlier.moment.max() <= later.moment.min() and np.isin(later.item, earlier.item).any():
            name, _ = shared.account.file_and_line(int(earlier.origin[0]))
            raise ask(
                f"The file has the same machines as {name}, and begins where that ends.",
                replace(shared.account.place(later.origin[0]), line=None),
                {
                    "it continues the same vessel's records": {"files": "joined"},
                    "each file is another vessel": {"files": "fleet"},
                },
            )


def without_duplicates(jobs: Jobs, shared: Shared) -> Jobs:
    """Return the jobs with one row for each failure or renewal. Of several, a failure counts."""
    is_event = np.isin(jobs.kind, (FAILURE, RENEWAL))
    events = jobs.take(is_event)
    events = events.take(ordered(events.positions, _when(events), events.reading))
    same = repeats(events.positions, _when(events))
    same &= ~(np.diff(events.reading, prepend=np.nan) > 0)
    events = _merged(events, same, "it repeats a job on that part at the same time", shared)
    for numbers in ("order", "notification"):
        events = _merge_linked(events, numbers, shared)
    if np.isfinite(events.moment).any():
        events = _merge_near(events, shared)
    return Jobs.joined([events, jobs.take(~is_event)])


def _when(jobs: Jobs) -> np.ndarray:
    return np.where(np.isnan(jobs.moment), jobs.reading, jobs.moment)


def _merge_linked(events: Jobs, numbers: str, shared: Shared) -> Jobs:
    if shared.mapping.linked == "several" or not getattr(events, numbers).any():
        return events
    family = paired(events.positions, getattr(events, numbers))
    order = ordered(family, _when(events))
    events = events.take(order)
    same = repeats(family[order]) & (getattr(events, numbers) != BLANK)
    if same.any() and shared.mapping.linked is None:
        row = int(np.argmax(same))
        _, line = shared.account.file_and_line(int(events.origin[row - 1]))
        raise ask(
            f"This job and the one at line {line} belong to one {numbers} but have different "
            f"times, so they could be one event or two ({counted(int(same.sum()), 'such row')}).",
            shared.account.place(events.origin[row]),
            {"one, at the earlier time": {"linked": "one"}, "several": {"linked": "several"}},
        )
    return _merged(events, same, f"it belongs to the same {numbers} as an earlier job", shared)


def _merge_near(events: Jobs, shared: Shared) -> Jobs:
    events = events.take(ordered(events.positions, events.moment))
    apart = np.where(repeats(events.positions), np.diff(events.moment, prepend=0), np.inf)
    if within := shared.mapping.merge_within:
        near = apart <= parse_duration(within) * 3600
        return _merged(events, near, f"it is within {within} of the job before", shared)
    failed = events.kind == FAILURE
    if (near := (apart <= DAY) & failed & np.roll(failed, 1)).any():
        file, line = shared.account.file_and_line(int(events.origin[np.argmax(near)]))
        shared.account.warn(
            f"{counted(int(near.sum()), 'failure')} came within a day of the one before (see "
            f"{file}, line {line}), and each counts. If they are one failure reported twice, add "
            '--set "merge_within=1 day"; if not, --set merge_within=0.'
        )
    return events


def _merged(events: Jobs, same: Mask, reason: str, shared: Shared) -> Jobs:
    """Return one row for each run of rows that are the `same` as the one before."""
    if not same.any():
        return events
    run, firsts = np.cumsum(~same), np.flatnonzero(~same)
    kept = np.lexsort((events.kind != FAILURE, run))[firsts]
    shared.account.set_aside(reason, np.delete(events.origin, kept))
    reading = events.reading[firsts]
    reading = np.where(np.isnan(reading), np.fmin.reduceat(events.reading, firsts), reading)
    return replace(events.take(kept), moment=events.moment[firsts], reading=reading)
