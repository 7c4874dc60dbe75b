"""The cases of the RTAMO report: tests to a target, and the cost of inspection."""

from dataclasses import replace

from marram.intervals import solve_register
from marram.model.interval import Register
from marram.units import HOURS
from marram.verification.cunningham import example_tasks
from marram.verification.figure import Figure

TITLE = "How often to test: targets and costs"
CITATION = "Lloyd's Register, *RTAMO verification*, an internal report on that software, 2018."

_MONTH = HOURS["month"]
_NEAR = "RTAMO's figure is within 2% of the root of the report's formula; Marram gives the root."
_CHECK = "The report's spreadsheet check doesn't follow from its own formula."

# The example's task, RTAMO's interval in months, and the formula's, found by bisection.
_TARGETS = (
    ("relief_valve", "33.62", 34.0565),
    ("level_switch", "20.23", 20.6304),
    ("fire_damper", "144.24", 143.037),
    ("standby_fan", "38.47", 38.138),
    ("standby_heater", "20.42", 20.454),
)
# The task, the months at which the report checks it, its availability there, and the formula's.
_CHECKS = (("standby_fan", 37.5, "90.0354%", 90.15), ("standby_heater", 19.955, "90.0001%", 90.22))


def figures() -> list[Figure]:
    """Return the longest intervals for a target of 0.9, and the cost model's figures."""
    tasks = {key: replace(task, at_most=None) for key, task in example_tasks().items()}
    for key, months, _, _ in _CHECKS:
        tasks[key] = replace(tasks[key], selected=months * _MONTH)
    items = solve_register(Register(tasks)).items

    def best(key: str) -> float:
        return (items[key].interval or 0.0) / _MONTH

    def case(key: str) -> str:
        goal = tasks[key].goal.replace("_", " ").capitalize()
        return f"{goal}, {tasks[key].failure_rate * _MONTH:.4f} failures a month"

    found = [
        Figure(f"{case(key)}: interval, months", published, best(key), reference, _NEAR)
        for key, published, reference in _TARGETS
    ]
    for key, months, published, reference in _CHECKS:
        percent = 100 * (items[key].selected_value or 0.0)
        found.append(
            Figure(f"{case(key)}: % at {months} months", published, percent, reference, _CHECK)
        )
    estimates = items["coupling"].estimates
    assert estimates is not None
    # The inputs of the report's own cost examples aren't available, so these are invented.
    cost = "Cost: a defect in 60 months, mean delay 6 months, costs 500 and 60,000"
    history = "Mean delay from 9 finds at 3 months and failures after 2.1, 2.8 and 1.6, months"
    return [
        *found,
        Figure(f"{cost}: interval, months", "", best("bearing"), 2.86245),
        Figure(f"{cost}: cost a month", "", items["bearing"].value * _MONTH, 379.404),
        Figure(history, "", estimates.mean_delay.value / _MONTH, 5.06029),
    ]
