"""Man-hours and cash, month by month. A job counts in the month in which it starts."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from marram.model import Job, Study
from marram.planning.due.forecast import MEDIAN, Forecast
from marram.planning.due.period import Period
from marram.planning.due.results import BudgetMonth, CrewMonth, Order
from marram.simulation.prices import cash_cost, man_hours, visit_cost
from marram.simulation.program import Real
from marram.units import DAY

WORKING_DAY = 8.0  # hours, for a crew that gives none


def crew_months(study: Study, forecast: Forecast, period: Period) -> list[CrewMonth]:
    months = period.months
    planned: dict[str | None, Real] = defaultdict(lambda: np.zeros(len(months)))
    repairs: dict[str | None, Real] = defaultdict(lambda: np.zeros(len(months)))
    for each in forecast.occurrences:
        job = study.tasks[each.task].job
        planned[job.crew] += period.by_month(each.starts[:, MEDIAN]) * man_hours(job)
    for job, counts in forecast.repairs:
        repairs[job.crew] += counts * man_hours(job)
    found = []
    for id in (id for id in (*study.crews, None) if planned[id].any() or repairs[id].any()):
        crew = study.crews.get(id or "")
        for n, days in enumerate((np.diff(period.edges) / DAY).tolist()):
            available = None
            if crew and crew.size is not None:
                available = crew.size * days * (crew.hours.length if crew.hours else WORKING_DAY)
            found.append(
                CrewMonth(id, months[n], float(planned[id][n]), float(repairs[id][n]), available)
            )
    return found


def budget_months(
    study: Study, forecast: Forecast, period: Period, orders: Sequence[tuple[float, Order]]
) -> list[BudgetMonth]:
    times, costs = np.array([(time, order.cost) for time, order in orders]).reshape(-1, 2).T
    ordered = period.by_month(times, costs)
    work, repairs = np.zeros_like(ordered), np.zeros_like(ordered)
    visits: dict[str, set[float]] = defaultdict(set)  # the days on which a crew starts jobs
    for each in forecast.occurrences:
        job, starts = study.tasks[each.task].job, each.starts[:, MEDIAN]
        work += period.by_month(starts) * _cost_of_work(study, job)
        if job.crew and visit_cost(study, job):
            visits[job.crew].update((starts[period.holds(starts)] // DAY * DAY).tolist())
    for crew, days in visits.items():
        work += period.by_month(np.array(list(days))) * study.crews[crew].visit_cost
    for job, counts in forecast.repairs:
        repairs += counts * cash_cost(study, job)
    sums = zip(ordered.tolist(), work.tolist(), repairs.tolist(), strict=True)
    return [
        BudgetMonth(month, *row, sum(row)) for month, row in zip(period.months, sums, strict=True)
    ]


def _cost_of_work(study: Study, job: Job) -> float:
    parts = ((study.parts[id], quantity) for id, quantity in job.parts.items())
    stocked = sum(part.price * quantity for part, quantity in parts if part.stock is not None)
    return max(cash_cost(study, job) - stocked - visit_cost(study, job), 0.0)
