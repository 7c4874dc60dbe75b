"""Man-hours and cash, month by month. A job counts in the month in which it starts."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from marram.model import Crew, Job, Study
from marram.model.fleet import named_ships
from marram.planning.due.forecast import MEDIAN, Forecast
from marram.planning.due.period import Period
from marram.planning.due.results import BudgetMonth, CrewMonth, Order
from marram.simulation.prices import cash_cost, man_hours, unit_cost, visit_cost
from marram.simulation.program import Real
from marram.units import DAY

WORKING_DAY = 8.0  # hours, for a crew that gives none

Forecasts = Mapping[str | None, Forecast]  # by vessel
_Whose = tuple[str | None, str | None]  # a vessel and her crew; no vessel if it is shared


def crew_months(study: Study, forecasts: Forecasts, period: Period) -> list[CrewMonth]:
    months, ships = period.months, named_ships(study)
    planned: dict[_Whose, Real] = defaultdict(lambda: np.zeros(len(months)))
    repairs: dict[_Whose, Real] = defaultdict(lambda: np.zeros(len(months)))
    crews: dict[_Whose, Crew | None] = {}
    for name, ship in ships.items():
        whose: dict[str | None, _Whose] = {
            id: (None if crew.shared else name, id) for id, crew in ship.crews.items()
        }
        whose[None] = name, None
        crews |= {key: ship.crews.get(id or "") for id, key in whose.items()}
        for each in forecasts[name].occurrences:
            job = ship.tasks[each.task].job
            planned[whose[job.crew]] += period.by_month(each.starts[:, MEDIAN]) * man_hours(job)
        for job, counts in forecasts[name].repairs:
            repairs[whose[job.crew]] += counts * man_hours(job)
    found = []
    for key, crew in crews.items():
        is_used = planned[key].any() or repairs[key].any()
        for n, days in enumerate((np.diff(period.edges) / DAY).tolist() if is_used else ()):
            available = None
            if crew and crew.size is not None:
                available = crew.size * days * (crew.hours.length if crew.hours else WORKING_DAY)
            hours = float(planned[key][n]), float(repairs[key][n])
            found.append(CrewMonth(key[1], months[n], *hours, available, key[0]))
    return found


def budget_months(
    study: Study, forecasts: Forecasts, period: Period, orders: Sequence[tuple[float, Order]]
) -> list[BudgetMonth]:
    times, costs = np.array([(time, order.cost) for time, order in orders]).reshape(-1, 2).T
    ordered = period.by_month(times, costs)
    ships = [_of_ship(ship, forecasts[name], period) for name, ship in named_ships(study).items()]
    work, repairs = np.sum(ships, axis=0)
    sums = zip(ordered.tolist(), work.tolist(), repairs.tolist(), strict=True)
    return [
        BudgetMonth(month, *row, sum(row)) for month, row in zip(period.months, sums, strict=True)
    ]


def _of_ship(study: Study, forecast: Forecast, period: Period) -> tuple[Real, Real]:
    """Return the cash for planned work in each month, and that for repairs."""
    work, repairs = np.zeros((2, len(period.edges) - 1))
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
    return work, repairs


def _cost_of_work(study: Study, job: Job) -> float:
    parts = (pair for pair in job.parts.items() if study.parts[pair[0]].stock is not None)
    stocked = sum(unit_cost(study, id) * quantity for id, quantity in parts)
    return max(cash_cost(study, job) - stocked - visit_cost(study, job), 0.0)
