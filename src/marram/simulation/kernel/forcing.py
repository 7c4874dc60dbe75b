"""Rare events, estimated by forcing the failures that lead to them.

A history is run as usual, and then replayed. Each replay forces one more *cause*: the onset of a
mode, a failure to start, or a shock. The cause is picked among the chances for one that the replay
before it met, and the replay's weight is its true chance over the chance of picking it. The causes
forced so far are the *chain*. A replay is abandoned when one of them has been put right.

A replay counts if it reaches the target with the whole chain behind it, and with no cause behind
it that came by itself and could have been forced. So each way to the target is counted by exactly
one chain, and the weighted sum is unbiased (the Campbell-Mecke formula). What can't be forced
still happens at its own rate. The importance of causes guides the picks, and affects only variance.
"""

import numpy as np
from numpy.typing import NDArray

from marram.compiled import kernel_helper, noinline
from marram.compiled.rng import RandomKey, branch, path_key
from marram.simulation.kernel.forcing_replay import begin_replay
from marram.simulation.kernel.forcing_state import MOST_CAUSES, Forcing
from marram.simulation.kernel.history import reset, run_history
from marram.simulation.kernel.state import ABANDONED, History

Whole = NDArray[np.int64]
Real = NDArray[np.float64]

# The rows of `work`, whose columns go with `summed`: the tallies, and then the persistent totals.
_USUAL, _ESTIMATE, _EARLIER = range(3)
WORK_ROWS = 3
_USUAL_KEY = np.uint64(path_key("usual history"))


@noinline
def run_with_replays(
    history: History,
    forcing: Forcing,
    memory: Whole,
    figures: Real,
    start: Whole,
    key: RandomKey,
    summed: Whole,
    work: Real,
    is_first: bool,
) -> None:
    """Leave in each tally: a history without a rare event, plus the weighted excess of those with.

    The excess is over one fixed, usual history, which also stands in for this one if it meets a
    rare event by itself. Those two cancel on average, and keep the ordinary figures steady.
    """
    for place in range(len(summed)):
        work[_EARLIER, place] = figures[summed[place]] if summed[place] >= len(start) else 0.0
    for attempt in range(8 * is_first):
        _replay(history, forcing, memory, figures, start, branch(_USUAL_KEY, attempt), summed, 0)
        for place in range(len(summed)):
            work[_USUAL, place] = figures[summed[place]]
        if not forcing.reached or history.error != 0:
            break
    events, cost, downtime = 0, 0.0, 0.0
    for wanted in range(MOST_CAUSES + 1):
        _replay(history, forcing, memory, figures, start, key, summed, wanted)
        if history.error > 0:
            return
        events += history.events
        for place in range(len(summed)):
            value, usual = figures[summed[place]], work[_USUAL, place]
            if wanted == 0:
                work[_ESTIMATE, place] = usual if forcing.reached else value
            if forcing.counts:
                work[_ESTIMATE, place] += forcing.weight * (value - usual)
        if wanted == 0:
            cost, downtime = history.vessel.sample_cost, history.vessel.sample_downtime
        if forcing.forced < wanted or not forcing.score > 0:
            break
        forcing.scores[wanted] = forcing.score
    for place in range(len(summed)):
        figures[summed[place]] = work[_EARLIER, place] + work[_ESTIMATE, place]
    history.vessel.sample_cost, history.vessel.sample_downtime = cost, downtime
    history.events = events
    if history.error == ABANDONED:
        history.error = 0


@kernel_helper
def _replay(
    history: History,
    forcing: Forcing,
    memory: Whole,
    figures: Real,
    start: Whole,
    key: RandomKey,
    summed: Whole,
    wanted: int,
) -> None:
    for place in range(len(summed)):
        figures[summed[place]] = 0.0
    reset(history, memory, start, key)
    begin_replay(history, forcing, wanted)
    run_history(history)
