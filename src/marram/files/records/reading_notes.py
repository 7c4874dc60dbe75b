"""Say how jobs became lives or histories, and what that leaves out."""

import numpy as np

from marram.files.records.codes import END, FAILURE, RENEWAL
from marram.files.records.rows import Jobs, last_of_each, repeats
from marram.files.records.source import Shared
from marram.files.tables.dates import format_date
from marram.wording import counted, first_few

_GIVE_UNTIL = 'Give the end of the records with --until DATE, or "last" for the latest job.'


def tell_of_lives(
    jobs: Jobs, ends: Jobs, shared: Shared, since: float | None, until: float | None
) -> None:
    """Enter in the account how lives are measured. `ends` are the ends of the parts' watches."""
    account, by_meter = shared.account, bool(np.isfinite(jobs.reading).any())
    clock = "differences of the counter" if by_meter else "calendar hours"
    account.note(f"Lives are {clock}, from one failure or renewal of a part to the next.")
    account.note("A part's first failure or renewal only starts a life.")
    if since is not None:
        account.note(f"Lives under way on {format_date(since)} are watched only from then.")
    _tell_of_survivors(jobs, ends, shared, until, by_meter)
    _tell_of_strays(jobs, shared)


def tell_of_histories(
    jobs: Jobs, ends: Jobs, shared: Shared, since: float | None, until: float | None
) -> None:
    """Enter in the account how the ages in histories are measured."""
    start = "its first job" if since is None else format_date(since)
    if np.isfinite(jobs.reading).any():
        clock, end = "by the counter", "its last reading"
    else:
        clock, end = "calendar hours", "its last job" if until is None else format_date(until)
    shared.account.note(f"Each machine is watched from {start} to {end}.")
    shared.account.note(f"Ages are {clock}, and run on through repairs and overhauls.")
    if not len(ends):
        shared.account.warn(
            f"The time run since each machine's last job is left out. {_GIVE_UNTIL}"
        )


def _tell_of_survivors(
    jobs: Jobs, ends: Jobs, shared: Shared, until: float | None, by_meter: bool
) -> None:
    account = shared.account
    if not by_meter and until is not None:
        account.note(f"Each part's last life is suspended at {format_date(until)}.")
        return
    rows = Jobs.joined([jobs.take(np.isin(jobs.kind, (FAILURE, RENEWAL, END))), ends])
    order = np.argsort(rows.positions, kind="stable")
    closed = (rows.kind[order] == END) & (order < len(rows) - len(ends))
    rows = rows.take(order)
    ran_on = (rows.kind == END) & repeats(rows.positions) & (np.diff(rows.age, prepend=0) > 0)
    open_ended = last_of_each(rows.positions) & ~ran_on & ~closed
    if by_meter:
        account.note("Each part's last life is suspended at its counter's last reading.")
        open_ended &= repeats(rows.positions) & ~np.roll(closed, 1)
    if open_ended.any():
        remedy = (
            'Add a job "reading" with each counter\'s latest reading.' if by_meter else _GIVE_UNTIL
        )
        account.warn(
            f"For {counted(int(open_ended.sum()), 'item')}, the time run since the last failure or "
            f"renewal isn't known and is left out, which makes the fitted life too short. {remedy}"
        )


def _tell_of_strays(jobs: Jobs, shared: Shared) -> None:
    machines = jobs.machines()
    found, firsts, sizes = np.unique(machines, return_index=True, return_counts=True)
    unrenewed = ~np.isin(found, machines[np.isin(jobs.kind, (FAILURE, RENEWAL))])
    if unrenewed.any():
        names = first_few(f'"{shared.name_of(jobs, row)}"' for row in firsts[unrenewed].tolist())
        shared.account.warn(
            f"No failure or renewal starts a life of {names}. Leaving out what never failed makes "
            'the fitted life too short: add a job "installed" for each.'
        )
    if len(sizes) and np.median(sizes) >= 4 and (sizes == 1).any():
        names = first_few(f'"{shared.name_of(jobs, row)}"' for row in firsts[sizes == 1].tolist())
        shared.account.warn(
            f"Most machines have many jobs, but there is only one for {names}. If a name is "
            "misspelt, correct it: otherwise two lives are counted as one."
        )
