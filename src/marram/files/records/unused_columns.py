"""If a column that has no role could change the lives, ask what it is."""

import numpy as np

from marram.files.records import headings, words
from marram.files.records.columns import examples, has_heading, headings_of
from marram.files.records.content import (
    Steps,
    holds_dates,
    holds_flags,
    holds_job_words,
    holds_numbers,
    sample,
    share_of,
)
from marram.files.records.job_words import MACHINES, pattern, plain
from marram.files.records.mapping import ROLES, code_key
from marram.files.records.prompts import Answers, ask
from marram.files.records.rows import Labels, paired
from marram.files.records.sisters import has_sisters
from marram.files.records.source import Source
from marram.files.tables import Field
from marram.files.tables.grid import cell_text
from marram.lifedata.data import Array
from marram.wording import name_key

# What in a heading suggests a role.
_HINTS = {
    "vessel": pattern("vessel*, ship, ships, hull, imo"),
    "part": pattern("(?:sub ?)?components?, sub ?assembl*, maintainable item"),
    "item": pattern("machin*, equip*, assets?, units?, serial*, location, position, side, cyl*"),
}
_COUNTER = pattern("r ?h, rhrs, counter, meter, (?:run|running|operating) ?(?:h*|time)")
# Headings of what varies from job to job on one machine, and cells that name people.
_HARMLESS = pattern(
    "desc*, text, title, remarks?, comments?, notes?, by, rank, respons*, engineer, technician,"
    "person*, crew, sign*, user, dept, department, discipline, prio*, status, state, type, class,"
    "kind, categor*, codes?, cause, reason, mode, fault, alarm, costs?, currency, supplier, vendor,"
    "maker, port, results?, findings?, condition, action, activity, job, work, order, wo, interval,"
    "*plan, line, freq*, critical*,"
    "shift, year, month, day, week, von, av, af, door, por, από, ansvarlig"
)
_RANKS = pattern(r"(?:\d|c|ch) ?[eo], \d(?:st|nd|rd|th) *, chief, eto, *engineer*, master, bosun")
_NUMBERED = pattern("no, nr, num, number, id, ref")
_MOST_VESSELS = 100


def find_counter(source: Source, positions: Labels, moments: Array) -> None:
    """Take, or ask about, a column that may be the counter that no heading plainly names."""
    if source.used.get("counter") or "counter" in source.given:
        return
    numeric = [f for f in source.free() if holds_numbers(f)]
    if not numeric:
        return
    steps = Steps(positions, moments)
    hinted = [f for f in numeric if _COUNTER.search(plain(f.heading)) and len(f.distinct) > 1]
    unnumbered = [f for f in numeric if not _NUMBERED.search(plain(f.heading))]
    orders = source.candidates("order") + source.candidates("notification")
    rising = [f for f in unnumbered if f not in orders and steps.is_counter(f)]
    perhaps = [f for f in numeric if has_heading(f, headings.PERHAPS_COUNTERS)]
    if len(rising) == 1 and rising[0] in hinted:
        source.use("counter", rising[0])
    elif found := list(dict.fromkeys(rising + hinted + perhaps)):
        cause = f'"{found[0].heading}" could be a counter, or something else, such as labour.'
        none, likeliest = "measure lives by the calendar", next(iter(rising), None)
        error = source.which("counter", cause, found, none, likeliest)
        if perhaps:
            raise error
        source.doubt(error)


def check_states(source: Source) -> None:
    """Ask about a column that says of some jobs that they weren't done."""
    if source.used.get("state") or "state" in source.given:
        return
    for field in source.free():
        codes = [code_key(cell_text(cell)) for cell in sample(field)]
        if len(codes) > 1 and all(len(code.split()) <= 3 for code in codes):
            states = set(map(words.state_of, codes))
            if "done" in states and ("cancelled" in states or states == {"done", "open"}):
                cause = f'"{field.heading}" isn\'t used, but may tell {ROLES["state"]}.'
                error = source.which("state", cause, [field], "they all were", field)
                source.doubt(error)


def check_machines(source: Source, positions: Labels, moments: Array) -> None:
    """Ask about a column that would divide what has been taken for one machine."""
    by, count = name_key(source.mapping.by or ""), len(np.unique(positions))
    counter = next(iter(source.used.get("counter", ())), None)
    counting = Steps(positions, moments).counting(counter) if counter else 0.0
    for field in source.free():
        if len(field.distinct) < 2 or name_key(field.heading) == by or not field.recurs:
            continue
        role = _hinted_role(field)
        if role is None and (counting > 0.98 or is_harmless(field)):
            continue  # merged machines would spoil the counter
        divided = paired(positions, field.codes.astype(np.int64))
        if len(np.unique(divided)) == count:
            continue
        mends = counter and Steps(divided, moments).counting(counter) > max(counting + 0.1, 0.9)
        role = role or _role_by_content(field, bool(mends))
        if role and role not in source.given and not (role == "vessel" and source.used.get(role)):
            ask_what_it_names(source, field, role)


def ask_what_it_names(source: Source, field: Field, likeliest: str) -> None:
    """Ask whether a column names vessels, machines or parts."""

    def used(role: str) -> list[str]:
        return [each.heading for each in source.used.get(role, ())]

    roles = list(_HINTS)
    answers: Answers = {
        **{f"it tells {ROLES[r]}": {"columns": {r: [*used(r), field.heading]}} for r in roles},
        "none of these": {"columns": {"unused": [field.heading]}},
    }
    naming = [each for role in roles for each in source.used.get(role, ())]
    where = f" under {headings_of(naming)}" if naming else ""
    cause = (
        f'"{field.heading}" ({examples(field)}) isn\'t used, but differs among the jobs of what '
        f"is one machine{where}. If it tells machines apart, they have been merged."
    )
    source.doubt(ask(cause, field.place(), answers, likeliest=roles.index(likeliest)))


def _hinted_role(field: Field) -> str | None:
    heading = plain(field.heading)
    role = next((role for role, hint in _HINTS.items() if hint.search(heading)), None)
    if role is None and MACHINES.search(heading) and not _HARMLESS.search(heading):
        role = "item"
    is_measure = _COUNTER.search(heading) or {"cost", "price", "hours"} & set(heading.split())
    return None if role is None or is_measure or holds_dates(field) else role


def is_harmless(field: Field) -> bool:
    """Say whether a column plainly tells of the job or who did it, and not of the machine."""
    return (
        bool(_HARMLESS.search(plain(field.heading)))
        or len(field.distinct) > len(field.codes) / 2
        or holds_dates(field)
        or holds_job_words(field)
        or share_of(field, lambda text: _RANKS.search(plain(text))) > 0.3
    )


def _role_by_content(field: Field, mends_counter: bool) -> str | None:
    names = [cell_text(cell) for cell in sample(field)]
    if holds_numbers(field) or holds_flags(field):
        return "item" if mends_counter else None
    if has_sisters(names) or share_of(field, lambda text: MACHINES.search(plain(text))) > 0.5:
        return "item"
    # The vessels of a fleet have much the same number of jobs.
    rows = np.bincount(field.codes)
    is_even = len(names) == len(rows) <= _MOST_VESSELS and rows.min() >= max(rows.max() / 8, 2)
    return "vessel" if is_even or mends_counter else None
