"""Search for a study's best plan."""

from numbers import Real

from marram.api.run import StudyOrPath, as_study, seed_of, workers_of
from marram.errors import MarramError
from marram.planning.optimize import Optimizer
from marram.planning.results import OptimizeResult
from marram.simulation.run import Progress

_LEAST_EFFORT, _MOST_EFFORT = 0.01, 1000


def optimize(
    study: StudyOrPath,
    *,
    effort: float = 1.0,
    seed: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> OptimizeResult:
    """Find the cheapest plan that meets the study's requirements.

    `effort` scales the work: 0.1 gives a first look, and 10 tells closer plans apart. `seed`,
    `threads`, `scheduler` and `progress` are as for `simulate`. Ctrl-C ends the search, and the
    best plan so far is returned with `interrupted` set.
    """
    study = as_study(study)
    is_number = isinstance(effort, Real) and not isinstance(effort, bool)
    if not (is_number and _LEAST_EFFORT <= effort <= _MOST_EFFORT):
        raise MarramError(
            f"The effort can't be {effort!r}.",
            f"Give a number from {_LEAST_EFFORT} to {_MOST_EFFORT:,}. The usual effort is 1.",
        )
    seed = seed_of(study, seed)
    with workers_of(threads, scheduler) as workers:
        result = Optimizer(study, seed, workers, float(effort), progress).run()
    if progress:
        progress(1.0, 1.0)
    return result
