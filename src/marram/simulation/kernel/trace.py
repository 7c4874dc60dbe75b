"""The trace of one history."""

from marram.compiled import inline, noinline
from marram.simulation.kernel.state import TRACE_FULL, Ship

LINE = 4  # numbers: time, kind, subject, detail

# A job's kinds are those of a repair plus its rank.
NAMES = (
    *("component_down", "component_up", "on_duty", "off_duty"),
    *("defect", "defect_found", "failure", "hidden_failure", "failure_found"),
    *("repair_starts", "early_repair_starts", "task_starts"),
    *("repair_ends", "early_repair_ends", "task_ends", "task_due"),
    *("part_ordered", "part_arrives", "part_used"),
    *("shock", "phase", "outage_starts", "system_failure", "outage_ends"),
)
COMPONENT_DOWN, COMPONENT_UP, ON_DUTY, OFF_DUTY = range(4)
DEFECT, DEFECT_FOUND, FAILURE, HIDDEN_FAILURE, FAILURE_FOUND = range(4, 9)
REPAIR_STARTS, REPAIR_ENDS, TASK_DUE = 9, 12, 15
PART_ORDERED, PART_ARRIVES, PART_USED = range(16, 19)
SHOCK, PHASE, OUTAGE_STARTS, SYSTEM_FAILURE, OUTAGE_ENDS = range(19, 24)


@inline
def emit(ship: Ship, kind: int, subject: int, detail: int) -> None:
    if ship.tracing:
        _write(ship, kind, subject, detail)


@noinline
def _write(ship: Ship, kind: int, subject: int, detail: int) -> None:
    end = ship.trace_length
    if end == len(ship.trace):
        ship.error = TRACE_FULL
        return
    ship.trace[end] = ship.now
    ship.trace[end + 1] = kind
    ship.trace[end + 2] = subject
    ship.trace[end + 3] = detail
    ship.trace_length = end + LINE
