"""The best interval of one item, as a starting point for a wider search."""

import math
from typing import Literal

import numpy as np

from marram.distributions import Distribution
from marram.intervals.solve import curve_of
from marram.model.interval import IntervalTask


def best_replacement_age(
    life: Distribution, planned_cost: float, failure_cost: float
) -> float | None:
    """Return the replacement age that costs least an hour, or None for running to failure."""
    if not 0 < planned_cost < failure_cost:
        return None
    return _best(
        IntervalTask("replacement", life=life, planned_cost=planned_cost, failure_cost=failure_cost)
    )


def best_inspection_interval(
    defect_rate: float,
    delay_time: Distribution,
    inspection_cost: float,
    failure_cost: float,
    defect_cost: float = 0.0,
    finds: float = 1.0,
    missed: Literal["next", "lost"] = "next",
) -> float | None:
    """Return the inspection interval that costs least an hour, or None if there is no best.

    There is none when inspecting doesn't pay, and none when it is free.
    """
    if min(defect_rate, inspection_cost, failure_cost - defect_cost) <= 0 or finds < 0.01:
        return None
    return _best(
        IntervalTask(
            "cost",
            defect_rate=defect_rate,
            delay_time=delay_time,
            inspection_cost=inspection_cost,
            failure_cost=failure_cost,
            defect_cost=defect_cost,
            finds=finds,
            missed=missed,
        )
    )


@np.errstate(all="ignore")
def _best(task: IntervalTask) -> float | None:
    hours = float(curve_of([task]).best(np.array([math.inf]))[0])
    return hours if 0 < hours < math.inf else None
