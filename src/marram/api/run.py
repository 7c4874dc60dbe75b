"""Simulate a study."""

from contextlib import AbstractContextManager, nullcontext
from numbers import Integral, Real
from os import PathLike

from marram.errors import MarramError
from marram.files.study import load_study
from marram.model import Study
from marram.simulation.limits import MOST_HISTORIES
from marram.simulation.results import RunResult, TraceEvent
from marram.simulation.run import Progress, run_study
from marram.simulation.trace import trace as trace_history
from marram.simulation.workers import MOST_THREADS, Threads, Workers

StudyOrPath = Study | str | PathLike[str]

_MOST_FOR_PRECISION = 100_000_000  # histories, unless told otherwise
_LARGEST_SEED = 2**63 - 1


def simulate(
    study: StudyOrPath,
    *,
    histories: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    precision: float | None = None,
    sensitivity: bool = False,
    uncertainty: bool = False,
    progress: Progress | None = None,
) -> RunResult:
    """Simulate a study's plan and its alternatives.

    `histories` and `seed` replace the study's own. `threads` defaults to all cores, and changes no
    digit. With `precision`, histories are run until the 95% interval of the headline figure is no
    wider than that: total cost, as a share of itself, or availability where there are no costs.
    `histories` is then the most to run. `progress(done, total)` is called as the run goes, and may
    raise an exception to stop it; `total` is None while it is unknown.

    `scheduler` is the address of a dask cluster to run on. `sensitivity` moves each input by 25%,
    and `uncertainty` draws the fitted parameters afresh; `progress` starts again for each.
    """
    study = as_study(study)
    if precision is not None and not (isinstance(precision, Real) and 0 < precision < 1):
        raise MarramError(
            f"The precision must be above 0 and below 1, not {precision}.",
            "Give the interval's width as a share, such as 0.01 or 1%.",
        )
    if histories is None:
        histories = _MOST_FOR_PRECISION if precision else study.simulation.histories
    histories = whole("number of histories", histories, 1, MOST_HISTORIES)
    seed = seed_of(study, seed)
    with workers_of(threads, scheduler) as workers:
        result = run_study(study, histories, seed, workers, precision, progress)
        if result.fitted_lives:
            from marram.planning.doubt import with_doubt

            result = with_doubt(result, workers, progress)
        if sensitivity:
            from marram.planning.sensitivity import with_sensitivity

            result = with_sensitivity(result, workers, progress)
        if uncertainty:
            from marram.planning.uncertainty import with_uncertainty

            result = with_uncertainty(result, workers, progress)
    return result


def trace(study: StudyOrPath, history: int, *, seed: int | None = None) -> tuple[TraceEvent, ...]:
    """Return the events of one history of the base plan. The first history is 1."""
    study = as_study(study)
    history = whole("history to trace", history, 1, MOST_HISTORIES)
    return trace_history(study, history, seed_of(study, seed), quiet_inspections=True)


def as_study(study: StudyOrPath) -> Study:
    return study if isinstance(study, Study) else load_study(study)


def workers_of(threads: int | None, scheduler: str | None) -> AbstractContextManager[Workers]:
    count = None if threads is None else whole("number of threads", threads, 1, MOST_THREADS)
    if scheduler is None:
        return nullcontext(Threads(count))
    from marram.simulation.cluster import connected

    return connected(scheduler)


def seed_of(study: Study, seed: int | None) -> int:
    return study.simulation.seed if seed is None else whole("seed", seed, 0, _LARGEST_SEED)


def whole(what: str, value: object, least: int, most: int) -> int:
    """Return an argument that must be a whole number."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if (
        isinstance(value, bool)
        or not isinstance(value, Integral)
        or not least <= int(value) <= most
    ):
        raise MarramError(
            f"The {what} can't be {value!r}.", f"Give a whole number from {least} to {most:,}."
        )
    return int(value)
