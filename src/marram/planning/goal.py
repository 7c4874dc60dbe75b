"""What makes one plan better than another: its requirements first, then its cost."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count

import numpy as np

from marram.planning.requirements import requirements_of
from marram.planning.samples import COST, DOWN, DOWN_WITHIN, FAILED, WATCHED, Measure, Sample
from marram.simulation.program import Real
from marram.simulation.results import PlanFigures

_ROWS = {"availability": (DOWN, DOWN_WITHIN), "reliability": (FAILED, FAILED)}
SURE = 2.5  # standard errors


@dataclass(frozen=True)
class Goal:
    """Make one figure least, and keep others within their limits."""

    least: int  # COST, or DOWN in a study with no costs
    limits: Mapping[int, float]
    indifference: float  # a share of the figure that isn't worth a change
    confirming: float  # the histories by which the winner will be judged, counted as a sample's
    steps: Real  # what one outage adds to each figure of a sample's history

    @classmethod
    def of(
        cls, pilot: PlanFigures, measure: Measure, priced: bool, decisions: int, confirming: int
    ) -> "Goal":
        """A requirement must hold after the horizon too, or wear could be left to build up."""
        system, repeats = pilot.system, max(measure.repeats, 1)
        limits, steps = dict[int, float](), np.zeros(WATCHED + 2 * len(measure.watched))
        watched = count(WATCHED, 2)
        for each in requirements_of(pilot._study):
            later, within = (row := next(watched), row + 1) if each.id else _ROWS[each.key]
            limits |= dict.fromkeys([later, within] if measure.stretch > 1 else [later], each.limit)
        outage = (1 - system.availability.value) / (system.outages.value or 1)
        steps[[DOWN, DOWN_WITHIN, FAILED]] = outage / measure.stretch, outage / repeats, 1 / repeats
        indifference = 0.002 / (decisions + 3)
        return cls(COST if priced else DOWN, limits, indifference, confirming / repeats, steps)

    def margins(self, sample: Sample) -> Real:
        """Return the room to leave, so that a plan at its limit will pass when it is confirmed."""
        return sample.spreads / math.sqrt(self.confirming)

    def shortfall(self, sample: Sample, errors: float = 0.0) -> float:
        """Return how far a plan is past its limits, with its figures moved by standard errors."""
        if not self.limits:
            return 0.0
        doubt = errors * sample.spreads / math.sqrt(len(sample))
        if errors > 0:  # histories with no outage at all don't show that there are none
            doubt = doubt + errors * self.steps / len(sample)
        return self.excess(sample.means + self.margins(sample) + doubt)

    def excess(self, figures: Real) -> float:
        """Return the sum of what is over each limit, as a share of that limit."""
        over = ((figures[row] - limit, limit) for row, limit in self.limits.items())
        return float(sum(gap / max(limit, 1e-9) for gap, limit in over if gap > 1e-12))

    def standing(self, sample: Sample) -> tuple[float, float]:
        """Return what plans are ranked by, the least first."""
        return float(f"{self.shortfall(sample):.9g}"), float(sample.means[self.least])

    def lead(self, one: Sample, other: Sample) -> tuple[float, float, float]:
        """Return how much better `one` is, that figure's error, and the least that matters."""
        gaps, errors = one.less(other)
        # A rare event that no history has met yet may still tell the plans apart.
        errors = errors + other.spreads / len(other)
        missed = [row for row in self.limits if other.means[row] > self.limits[row]]
        if any(abs(gaps[row]) > 1e-12 for row in missed) and self.shortfall(one):
            error = sum(errors[row] / max(self.limits[row], 1e-9) for row in missed)
            size = self.shortfall(other)
            return size - self.shortfall(one), float(error), self.indifference * size
        size = abs(other.means[self.least])
        return float(-gaps[self.least]), float(errors[self.least]), self.indifference * float(size)

    def may_beat(self, one: Sample, other: Sample) -> bool:
        """Say whether more histories could show `one` to be better by enough to matter."""
        if self.shortfall(one, -SURE) and not self.shortfall(other):
            return False
        if self.shortfall(other) and not self.shortfall(one, -SURE):
            return True
        lead, error, enough = self.lead(one, other)
        return lead + SURE * error > enough

    def beats(self, one: Sample, other: Sample, errors: float) -> bool:
        """Say whether `one` is better by some standard errors, and by enough to bother."""
        if bool(self.shortfall(one)) != bool(self.shortfall(other)):
            return not self.shortfall(one)
        lead, error, enough = self.lead(one, other)
        return lead > max(errors * error, enough / 2)

    def is_needed(self, one: Sample, other: Sample) -> bool:
        """Say whether going from `one` to `other` would put a requirement at risk."""
        harms = any(other.means[row] > one.means[row] for row in self.limits)
        return harms and self.shortfall(other, 1) > self.shortfall(one, 1)
