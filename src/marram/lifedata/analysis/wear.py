"""The analysis of wear readings, group by group."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

import numpy as np

from marram.errors import MarramError
from marram.lifedata.advice.triage import triage
from marram.lifedata.advice.wear import wear_cautions, wear_verdict
from marram.lifedata.analysis.bayesian import ranges
from marram.lifedata.data import Array, WearPath, WearRecords
from marram.lifedata.parametric.curve_fitting import fit_curve
from marram.lifedata.result_types import GroupFit, Range, Wear, WearUnit
from marram.lifedata.results import FitResult
from marram.lifedata.wear.posterior import Draws, WearPosterior
from marram.lifedata.wording import study_line

ALERT = 0.75  # of the way from new to the limit
_FEWEST_STEPS = 2
_OUTLOOK_POINTS = 9


def analyse_wear(
    records: WearRecords, confidence: float, inputs: Sequence[str | PathLike[str]]
) -> FitResult:
    """A group that can't be fitted is marked, unless all are so."""
    groups = {}
    for name, paths in records.groups.items():
        watched = float(sum(np.ptp(path.ages) for path in paths if path.ages.size))
        found = GroupFit(0, len(paths), watched, _confidence=confidence)
        if sum(max(len(set(path.ages.tolist())) - 1, 0) for path in paths) < _FEWEST_STEPS:
            cause = "There are too few readings to show a rate of wear."
            groups[name] = replace(found, refused=cause, verdict=(cause,), warnings=(cause,))
            continue
        wear = _WearFit(paths, records, confidence).result()
        verdict, warnings = wear_verdict(wear, records.unit, confidence), wear_cautions(wear)
        groups[name] = replace(found, wear=wear, verdict=verdict, warnings=tuple(warnings))
    if all(group.refused for group in groups.values()):
        remedy = "It takes three readings of one life, or two each of two."
        raise MarramError("There are too few readings to show a rate of wear.", remedy)
    warnings_, notes = triage(records.warnings, groups)
    read = tuple(records.readings)
    return FitResult(
        groups, records.unit, confidence, False, read, warnings_, notes, _inputs=tuple(inputs)
    )


def _new_reading(paths: Sequence[WearPath], limit: float) -> tuple[float, float | None]:
    """Return the reading of a new unit, and its variance if several units show that."""
    firsts = np.array([path.values[0] for path in paths if path.values.size])
    starts = [
        path.values[0] if path.ages[0] == 0 else np.polyfit(path.ages[:4], path.values[:4], 1)[1]
        for path in paths
        if path.from_new and path.ages.size and (path.ages[0] == 0 or np.ptp(path.ages[:4]) > 0)
    ]
    is_rising = np.median(firsts) < limit
    if starts and (np.median(starts) < limit) == is_rising and np.median(starts) != limit:
        return float(np.median(starts)), float(np.var(starts, ddof=1)) if starts[1:] else None
    return float(np.quantile(firsts, 0.25 if is_rising else 0.75)), None


def _resolution(values: Array) -> float:
    """Return the place of the last digit that is written."""
    steps = (10.0**-places for places in range(9))
    return next((s for s in steps if np.allclose(values / s, np.round(values / s), 0, 1e-4)), 0.0)


class _WearFit:
    """One group's paths, scaled so that wear runs from 0 to 1 and the oldest age is 1."""

    def __init__(self, paths: Sequence[WearPath], records: WearRecords, confidence: float):
        self.paths, self.records, self.confidence = paths, records, confidence
        self.new, variance = _new_reading(paths, records.limit)
        self.span = records.limit - self.new
        self.oldest = max(float(path.ages.max(initial=0)) for path in paths)
        ages = [path.ages / self.oldest for path in paths]
        wear = [(path.values - self.new) / self.span for path in paths]
        doubts = np.zeros(len(paths))
        for n, path in enumerate(paths):
            # How far a unit has come since new says much, where its own readings are too few.
            if variance is not None and path.from_new and 0 < len(ages[n]) < 3 and ages[n][0] > 0:
                ages[n], wear[n] = np.append(0.0, ages[n]), np.append(0.0, wear[n])
                doubts[n] = variance / self.span**2
        rounding = _resolution(np.concatenate([path.values for path in paths])) / math.sqrt(12)
        least_error = min(rounding / abs(self.span), 0.1)
        self.posterior = WearPosterior(ages, wear, doubts, least_error)

    def result(self) -> Wear:
        rng, paths = np.random.default_rng(1), self.paths
        fresh = self.posterior.of_new_unit(rng)
        lives = Counter(path.unit for path in paths)
        units = {
            p.unit: self._unit(n, lives[p.unit] - 1) for n, p in enumerate(paths) if p.is_present
        }
        alerted = fresh.passage(ALERT, rng)
        ended = self.oldest * fresh.age(alerted + fresh.passage(1 - ALERT, rng))
        times = np.array([ended, ended - self.oldest * fresh.age(alerted)])
        life = warning = None
        lines = []
        if self.posterior.shows_wear:
            life, warning = ranges(times, self.confidence)
            lines = [self._line(*each) for each in zip(("life", "pf_interval"), times, strict=True)]
        return Wear(
            limit=self.records.limit,
            rising=self.span > 0,
            new=self.new,
            lives=len(paths),
            exponent=float(np.median(fresh.exponent)),
            measurement_error=self.posterior.error * abs(self.span),
            units=units,
            life=life,
            alert=self.new + ALERT * self.span,
            warning_time=warning,
            study_line="\n".join(lines),
            _measure=self.records.measure,
            _paths=tuple((tuple(p.ages.tolist()), tuple(p.values.tolist())) for p in paths),
        )

    def _line(self, key: str, times: Array) -> str:
        shares = np.linspace(0.01, 0.99, 50)
        ages = np.quantile(times, shares) * (1 + 1e-6 * shares)  # no two the same
        return study_line(fit_curve(ages, shares)[0], self.records.unit, 4, key)

    def _unit(self, place: int, renewals: int) -> WearUnit:
        path = self.paths[place]
        is_new = not path.ages.size
        rng = np.random.default_rng(1)  # its own, so that the order of the units changes nothing
        draws = self.posterior.of_new_unit(rng) if is_new else self.posterior.of_path(place, rng)
        age, reading = (0.0, self.new) if is_new else (float(path.ages[-1]), float(path.values[-1]))
        now = age / self.oldest
        left = draws.age(draws.clock(now) + draws.passage(1 - draws.wear, rng)) - now
        pace = (draws.clock(now + 0.01) - draws.clock(now)) / 0.01 / self.oldest
        figures = [self.oldest * np.maximum(left, 0), draws.rate * pace * self.span]
        remaining, rate = ranges(np.array(figures), self.confidence)
        if (reading - self.records.limit) * self.span >= 0:
            remaining = Range(0.0, 0.0, 0.0)
        # Half the least time left allows one more reading before the limit, even at the worst.
        measure_in = min(remaining.low / 2, self.oldest)
        outlook = self._outlook(draws, now, min(remaining.high / self.oldest, 2.0), rng)
        series = tuple(path.ages.tolist()), tuple(path.values.tolist())
        return WearUnit(
            len(path.ages), renewals, age, reading, rate, remaining, measure_in, *series, outlook
        )

    def _outlook(
        self, draws: Draws, now: float, ahead: float, rng: np.random.Generator
    ) -> tuple[tuple[float, ...], ...]:
        ages = now + ahead * np.linspace(0, 1, _OUTLOOK_POINTS)
        passed = np.maximum(draws.clock(ages[:, None]) - draws.clock(now), 0)
        wander = draws.wander * np.sqrt(passed) * rng.standard_normal(len(draws.rate))
        readings = self.new + self.span * (draws.wear + draws.rate * passed + wander)
        ends = [(each.low, each.value, each.high) for each in ranges(readings, self.confidence)]
        return tuple((self.oldest * ages).tolist()), *zip(*ends, strict=True)
