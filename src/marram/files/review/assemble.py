"""Rows of job lists and histories → machines with their jobs and records."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from marram.files.records.codes import FAILURE
from marram.files.records.job_words import plain
from marram.files.records.source import Shared
from marram.files.records.unused_data import warn_of_spellings
from marram.files.review.history import Entry, MachineRows
from marram.files.review.job_list import JobList
from marram.files.review.machines import Identity, Register, identity
from marram.files.review.matching import Matcher
from marram.files.review.protection import SAFETY_EQUIPMENT
from marram.pms.model import MARKED_CRITICAL, Job, Machine, Record
from marram.wording import counted, first_few, quoted


def assemble(
    lists: Sequence[JobList],
    recorded: Sequence[MachineRows],
    critical: set[tuple[int, int]],
    shared: Shared,
) -> tuple[list[Machine], list[Job]]:
    """Return the machines, and the jobs: those of the lists in order, and then any inferred."""
    mapping = shared.mapping
    register, matcher = Register(mapping.groups), Matcher(mapping.words, mapping.parts)
    kept = _shared_piece(lists, recorded, shared)
    jobs = [job for table in lists for job in _listed_jobs(table, kept, register, matcher)]
    _enter_history(recorded, {job.machine.vessel for job in jobs}, register, matcher, shared)
    register.mark_critical([identity(shared, *labels) for labels in critical])
    register.part_namesakes()
    _warn(register, matcher, shared)
    machines = list(register.machines.values())
    return machines, jobs + [job for m in machines for job in m.jobs if not job.is_listed]


def _shared_piece(
    lists: Sequence[JobList], recorded: Sequence[MachineRows], shared: Shared
) -> int | None:
    """If the list has items and their parts but the history only one, return which: 0 or 1."""
    named = [identity(shared, *rows.labels[1:]) for rows in recorded]
    if not named or any(len(each.pieces) > 1 for each in named):
        return None
    keys = {key for each in named for key in each.spellings()}
    pairs = {
        pair for t in lists for pair in zip(t.rows.item.tolist(), t.rows.part.tolist(), strict=True)
    }
    both = [each for pair in pairs if len((each := identity(shared, *pair)).pieces) > 1]
    hits = [
        sum(bool(keys & {*Identity(e.pieces[at : at + 1]).spellings()}) for e in both)
        for at in (0, 1)
    ]
    return hits.index(max(hits)) if any(hits) else None


def _listed_jobs(
    table: JobList, kept: int | None, register: Register, matcher: Matcher
) -> list[Job]:
    shared, rows, jobs = table.source.shared, table.rows, []
    found: dict[tuple[int, int, int], tuple[Machine, str]] = {}
    labels = zip(rows.vessel.tolist(), rows.item.tolist(), rows.part.tolist(), strict=True)
    for row, key in enumerate(labels):
        if key not in found:
            named, subject = identity(shared, *key[1:]), ""
            if kept is not None and len(named.pieces) > 1:
                subject = "" if kept else named.pieces[1].name
                named = Identity(named.pieces[kept : kept + 1])
            found[key] = (
                register.add(shared.names["vessel"].texts[key[0]], named, listed=True),
                subject,
            )
        machine, subject = found[key]
        job = matcher.new_job(machine, table.titles[row], table.actions[row], subject)
        job.number, job.place = table.numbers[row], table.source.sheet.place(row)
        (job.running, job.calendar), job.written = table.periods[row], table.written[row]
        job.last_done, job.due = float(table.last_done[row]), float(table.due[row])
        counters = (float(column[row]) for column in table.counters.values())
        job.last_counter, present, job.due_counter, job.since_counter = counters
        cost, man_hours, takes = (float(column[row]) for column in table.figures[:3])
        job.estimate = Record(math.nan, math.nan, cost, man_hours, takes)
        machine.present_counter = float(np.fmax(machine.present_counter, present))
        if table.required[row] or job.work == "survey":
            job.required = "class or the law requires it"
        elif job.part and SAFETY_EQUIPMENT.search(plain(f"{subject} {job.title}")):
            job.required = "it is a job on a safety device"
        if table.critical[row]:
            machine.critical = MARKED_CRITICAL
        if table.inactive[row]:
            job.is_active, job.work = False, "other"
        jobs.append(job)
    return jobs


def _enter_history(
    recorded: Sequence[MachineRows],
    listed: set[str],
    register: Register,
    matcher: Matcher,
    shared: Shared,
) -> None:
    for each in register.machines.values():
        matcher.settle_parts(each)
    entries: defaultdict[Machine, list[tuple[Entry, str]]] = defaultdict(list)
    unlisted: list[Machine] = []
    for rows in recorded:
        vessel, named = (
            shared.names["vessel"].texts[rows.labels[0]],
            identity(shared, *rows.labels[1:]),
        )
        machine, subject = register.find(vessel, named)
        if machine is None:
            machine = register.add(vessel, named, listed=False)
            for job in (job for other in register.relatives(vessel, named) for job in other.jobs):
                job.unclear += [entry.record for entry in rows.entries if entry.kind == FAILURE]
            unlisted += [machine] if vessel in listed else []
        own = rows.entries
        if len(rows.readings) > len(machine.readings):
            # Under two names it may have two counters, of which only the fuller is used.
            entries[machine] = [(_uncounted(entry), part) for entry, part in entries[machine]]
            machine.readings, machine.counter_offset = rows.readings, rows.counter_offset
        elif rows.readings:
            own = list(map(_uncounted, own))
        entries[machine] += [(entry, subject) for entry in own]
    strays = 0
    for machine, some in entries.items():
        some.sort(key=lambda each: each[0].record.moment)
        unmatched = matcher.enter(machine, some, infers=machine.vessel not in listed)
        strays += unmatched if machine.jobs else 0
    if unlisted:
        names = first_few(dict.fromkeys(quoted(machine.name) for machine in unlisted), 5)
        shared.account.warn(
            f"The job list doesn't have {counted(len(unlisted), 'machine')} of the history: "
            f'{names}. If it has one under another name, add --set "names.THIS=THAT".'
        )
    if strays:
        shared.account.note(
            f"{counted(strays, 'planned renewal')} in the history match no listed job."
        )


def _uncounted(entry: Entry) -> Entry:
    return entry._replace(record=entry.record._replace(hours=math.nan))


def _warn(register: Register, matcher: Matcher, shared: Shared) -> None:
    warn_of_spellings(shared)
    if unread := Counter(job.title for job in matcher.unread if job.is_listed and job.title):
        titles = first_few((quoted(title) for title, _ in unread.most_common()), 5)
        shared.account.warn(
            f"The titles of {counted(unread.total(), 'job')} don't say what is done, so they "
            f'are left as they are: {titles}. If one renews a part, add --set "words.WORD=renewal".'
        )
    if unused := shared.mapping.groups.keys() - register.used_groups:
        shared.account.warn(
            f"No machine has the name or code {first_few(map(quoted, sorted(unused)), 5)}, which "
            "was given a group."
        )
