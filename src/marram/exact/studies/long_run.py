"""The system in the long run, with every failure repaired as soon as it is known."""

from collections.abc import Mapping

import numpy as np

from marram.exact.curves import Chances, Curve, in_series, steady
from marram.exact.diagnosis import diagnose
from marram.exact.result_types import WithRepair
from marram.exact.studies import standby_solutions
from marram.exact.studies.modes import FailureMode, Modes, is_exponential
from marram.exact.studies.proof_tests import on_test, whole_cycle
from marram.exact.studies.shocks import MOST_SPLIT, Strike
from marram.exact.studies.standby import Duty
from marram.exact.studies.system import Solution, System
from marram.wording import listed

Array = np.ndarray
_MOST_WORK = 100_000_000  # times by diagram nodes


def obstacle(system: System) -> str | None:
    """Return why the system has no long run worth giving, if so."""
    struck = {
        (n, m)
        for shock in system.shocks
        for n, m in zip(shock.components, shock.modes, strict=True)
    }
    in_standby = {number for group in system.groups for number in group.components}
    # A start reveals hidden failures, but only a group's own chain follows its starts.
    started = {
        number
        for group in system.groups
        if not group.shared and standby_solutions.with_repair(group.duty)
        for number in group.components
    }
    unrepaired, unseen, repaired = {}, {}, False
    for number, (id, modes) in enumerate(zip(system.structure.ids, system.modes, strict=True)):
        for mode in modes:
            shocked = (number, mode) in struck
            if not (mode.wears or shocked or (mode.per_start and number in in_standby)):
                continue
            if mode.hidden and not mode.test and (shocked or number not in started):
                unseen[id] = True
            elif mode.repair or mode.test:
                repaired = True
            else:
                unrepaired[id] = True
    if unseen:
        return f"no task with an interval looks for the hidden failures of {listed(unseen, most=5)}"
    if not repaired:
        return "nothing in the system fails and is repaired"
    return f"no repair is given for {listed(unrepaired, most=5)}" if unrepaired else None


def long_run(system: System, given: Mapping[str, bool]) -> tuple[WithRepair, list[str]]:
    """Return the long-run figures, and the approximations in them."""
    solution = Solution(system, _component, Strike.in_the_long_run, _standby, with_repair=True)
    modes = {mode for component in system.modes for mode in component}
    size = len(solution.forest.rows) + len(solution.tree.events) + 10 * len(modes)
    times, weights, whole = whole_cycle(modes, int(np.clip(_MOST_WORK // size, 200, 100_000)))
    down, up, frequency = (float(each @ weights) for each in solution.at(times))
    notes = solution.approximations + _shock_notes(system)
    if not whole:
        notes.append(
            f"there are too many test dates to follow, so {len(times):,} times are sampled"
        )
    if any(_overlapping(component) for component in set(system.modes)):
        notes.append("a component with a hidden mode is taken to age on while it is repaired")
    diagnosis = None
    if len(times) * size <= _MOST_WORK // 4:
        cases = (
            (share, solution.as_independent(chunk))
            for chunk, share in zip(solution.chunks(times), solution.chunks(weights), strict=True)
        )
        diagnosis = diagnose(solution.subjects, given, cases, system.solved)
    result = WithRepair(
        availability=up,
        unavailability=down,
        failure_frequency=frequency,
        mean_up_time=up / frequency if frequency else np.inf,
        mean_down_time=down / frequency if frequency else None,
        probability_of_failure_on_demand=down if any(mode.test for mode in modes) else None,
        diagnosis=diagnosis,
    )
    return result, notes


def _component(modes: Modes, times: Array) -> Chances:
    """A component ages only while it is known up, so its known failures never overlap."""
    known = [mode for mode in modes if mode.wears and not mode.hidden]
    rates = [mode.pace / max(mode.mean_life, 1e-100) for mode in known]
    downtime = sum(rate * mode.mean_repair for rate, mode in zip(rates, known, strict=True) if rate)
    up = 1 / (1 + downtime)
    parts = [Chances(downtime * up if up else 1.0, up, sum(rates) * up)]
    parts += [steady(mode.probability) for mode in modes if mode.probability]
    parts += [_hidden(mode, times) for mode in modes if mode.wears and mode.hidden]
    return in_series(parts)


def _hidden(mode: FailureMode, times: Array) -> Chances:
    return on_test(mode, times) if mode.test else steady(1.0)


def _standby(duty: Duty) -> tuple[Curve, tuple[str, ...]] | None:
    solution = standby_solutions.with_repair(duty)
    return None if solution is None else (lambda times: solution[0], solution[1])


def _overlapping(modes: Modes) -> bool:
    wearing = [mode for mode in modes if mode.wears]
    slow = any(mode.mean_repair > 0 for mode in wearing)
    return len(wearing) > 1 and slow and any(mode.hidden for mode in wearing)


def _shock_notes(system: System) -> list[str]:
    notes = []
    for shock in system.shocks:
        at_once = all(
            mode.mean_repair == 0 and mode.memoryless and (not mode.test or mode.test.finds == 1)
            for mode in shock.modes
        )
        if not at_once:
            notes.append(
                f"the shock {shock.id} is taken to strike whether or not its components are "
                "already down, and to renew none, which matters little while it is rare"
            )
        if not is_exponential(shock.every):
            notes.append(f"the shock {shock.id} comes at random, as often on average")
        if len(shock.modes) > MOST_SPLIT and (shock.chance < 1 or len(set(shock.modes)) > 1):
            notes.append(f"the shock {shock.id} keeps one of its components down, or all of them")
    return notes
