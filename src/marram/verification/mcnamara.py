"""What the maintenance plan of a tanker's cooling system costs."""

import math
from importlib.resources import files
from typing import Any

from marram.api.run import simulate
from marram.files.study import load_study, read_study
from marram.model import Study
from marram.schema.plans.changes import with_changes
from marram.verification.figure import Figure

TITLE = "The cost of a cooling system's maintenance plan"
CITATION = (
    "McNamara, Cunningham, Jenkinson and Wang, *A model assessing cost of operating marine systems "
    "using data obtained from Monte Carlo analysis*, Proc. IMechE Part M, 2014."
)

_INVENTED = "The paper's failure rates aren't printed, so the example's are invented."
_INSPECTION_COSTS = {
    24: "15,208.33",
    48: "7,583.33",
    168: "2,166.67",
    672: "541.67",
    4032: "83.33",
    10_000: "0",
}
_INSURED_LOSS = 0.61 * 28e6 + 0.07 * 55.9e6 + 0.33 * 10e6 + 0.12 * 60.2e6
# The paper doesn't print its chance of a failure in the year. This is what its first risk implies.
_FAILURE_CHANCE = 30_505 / (12 / 2570 * _INSURED_LOSS)
_ONE_REPAIR = """
marram: 1
horizon: 2 h
components:
  valve:
    life: 1 h
    repair:
      takes: 2 h
      parts_one_of:
        - {weight: 5.53, parts: {ashore: 1}}
        - {weight: 7.43, parts: {aboard: 1}}
        - {weight: 1.86, parts: {ashore: 1}}
parts:
  aboard: {stock: 1}
  ashore: {stock: 0, lead_time: 48 h}
"""


def figures() -> list[Figure]:
    """Repeat what doesn't depend on the unpublished failure rates, then run the example."""
    study = load_study(str(files("marram.examples") / "cooling-system" / "study.yaml"))
    return [*_inspections(study), *_risks(study), _waits(), *_first_policy(study)]


def _inspections(study: Study) -> list[Figure]:
    sound = {"life": {"type": "exponential", "mean": 1e9, "threshold": "2 years"}}
    components = {
        id: {"modes": dict.fromkeys(component.modes, sound)}
        for id, component in study.components.items()
    }
    found = []
    for every, published in _INSPECTION_COSTS.items():
        tasks: dict[str, Any] = {**dict.fromkeys(study.tasks), "round": {"every": every}}
        plan = with_changes(study, {"components": components, "tasks": tasks})
        what = f"Inspecting five running items every {every:,} h (USD a year)"
        by_hand = 8760 // every * 5 * 0.25 * 8000 / 240
        found.append(
            Figure(what, published, simulate(plan, histories=2).cost.inspection.value, by_hand)
        )
    return found


def _risks(study: Study) -> list[Figure]:
    assert study.risk is not None
    found = [Figure("Expected insured loss (USD)", "", study.risk.expected_loss, _INSURED_LOSS)]
    whole = {"mtbf": -8760 / math.log1p(-_FAILURE_CHANCE), "repair": 0}
    one_block = {"components": {**dict.fromkeys(study.components), "whole": whole}}
    for lost, published in ((12 / 2570, "30,505"), (0.14, "914,642")):
        risk = {"total_loss_given_failure": lost}
        plan = with_changes(study, {**one_block, "system": None, "tasks": None, "risk": risk})
        found.append(
            Figure(
                f"Risk if {lost:.3g} of failures lose the ship, at the {_FAILURE_CHANCE:.3f} "
                "chance of a failure that the paper implies (USD)",
                published,
                simulate(plan, histories=400_000).cost.risk.value,
                _FAILURE_CHANCE * lost * _INSURED_LOSS,
                tolerance=0.015,  # five standard errors
            )
        )
    return found


def _waits() -> Figure:
    waits = simulate(read_study(_ONE_REPAIR), histories=400_000).parts["ashore"].waits
    return Figure(
        "Repairs that wait, for causes weighted 5.53, 7.43 and 1.86 (%)",
        "49%",
        100 * waits.value,
        100 * (5.53 + 1.86) / (5.53 + 7.43 + 1.86),
        "The paper rounds it down.",
        tolerance=0.008,  # five standard errors
    )


def _first_policy(study: Study) -> list[Figure]:
    cost = simulate(with_changes(study, {}), histories=20_000).cost
    rows = [
        ("inspection", "15,208", cost.inspection.value),
        ("work and parts", "121,093", cost.maintenance.value + cost.parts.value),
        ("off-hire", "12,730", cost.off_hire.value),
        ("risk", "30,505", cost.risk.value),
        ("total without holding costs", "179,536", cost.total.value - cost.holding.value),
    ]
    return [
        Figure(f"First policy: {what} (USD)", published, computed, reason=_INVENTED)
        for what, published, computed in rows
    ]
