"""The stretch of the calendar that a due list covers."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from math import inf

import numpy as np
from numpy.typing import NDArray

from marram.simulation.kernel.state import INSTANT
from marram.simulation.program import Real
from marram.units import DAY, hours_between, moment_at


@dataclass(frozen=True)
class Period:
    start: date
    hours: float

    def date_at(self, hours: float) -> str:
        return moment_at(self.start, (max(hours, 0.0) + INSTANT) // DAY * DAY).date().isoformat()

    def date_if_known(self, hours: float) -> str | None:
        return self.date_at(hours) if hours < inf else None

    def holds(self, times: Real) -> NDArray[np.bool_]:
        return times <= self.hours + INSTANT

    @cached_property
    def edges(self) -> Real:
        """Where its months begin, and its own end."""
        edges, month = [0.0], self.start.replace(day=1)
        while True:
            month = month.replace(year=month.year + month.month // 12, month=month.month % 12 + 1)
            if (edge := hours_between(self.start, month)) >= self.hours:
                return np.array([*edges, self.hours])
            edges.append(edge)

    @property
    def months(self) -> list[str]:
        return [self.date_at(edge)[:7] for edge in self.edges[:-1].tolist()]

    def by_month(self, times: Real, weights: Real | None = None) -> Real:
        """Count the times in each month. One at the period's very end is in the last."""
        inside = self.holds(times)
        months = np.searchsorted(self.edges[1:-1], times[inside] + INSTANT, "right")
        kept = None if weights is None else weights[inside]
        return np.bincount(months, kept, len(self.edges) - 1).astype(float)
