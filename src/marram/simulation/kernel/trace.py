"""The trace of one history."""

from marram.compiled import inline, noinline
from marram.simulation.kernel.state import TRACE_FULL, History

LINE = 4  # numbers: time, kind, subject, detail

# A job's kinds are those of a repair plus its own kind.
NAMES = (
    *("component_down", "component_up", "on_duty", "off_duty"),
    *("defect", "defect_found", "failure", "hidden_failure", "failure_found"),
    *("repair_starts", "early_repair_starts", "task_starts", "permanent_repair_starts"),
    *("repair_ends", "early_repair_ends", "task_ends", "permanent_repair_ends"),
    *("task_due", "task_cancelled", "task_interrupted", "task_resumes"),
    *("part_ordered", "part_arrives", "part_used", "part_sent"),
    *("shock", "phase", "outage_starts", "system_failure", "outage_ends", "tow"),
)
COMPONENT_DOWN, COMPONENT_UP, ON_DUTY, OFF_DUTY = range(4)
DEFECT, DEFECT_FOUND, FAILURE, HIDDEN_FAILURE, FAILURE_FOUND = range(4, 9)
REPAIR_STARTS, REPAIR_ENDS = 9, 13
TASK_DUE, TASK_CANCELLED, TASK_INTERRUPTED, TASK_RESUMES = range(17, 21)
PART_ORDERED, PART_ARRIVES, PART_USED, PART_SENT = range(21, 25)
SHOCK, PHASE, OUTAGE_STARTS, SYSTEM_FAILURE, OUTAGE_ENDS, TOW = range(25, 31)


@inline
def emit(history: History, kind: int, subject: int, detail: int) -> None:
    if history.tracing:
        _write(history, kind, subject, detail)


@noinline
def _write(history: History, kind: int, subject: int, detail: int) -> None:
    end = history.trace_length
    if end == len(history.trace):
        history.error = TRACE_FULL
        return
    history.trace[end] = history.now
    history.trace[end + 1] = kind
    history.trace[end + 2] = subject
    history.trace[end + 3] = detail
    history.trace_length = end + LINE
