"""How much a repair restores: Kijima's two models of virtual age, with a Weibull life."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Literal

import numpy as np

from marram.lifedata.data import History, Lives
from marram.lifedata.mle.estimation import FittedModel, estimate
from marram.lifedata.mle.newton import NoMaximum
from marram.lifedata.mle.terms import Terms
from marram.lifedata.parametric.confidence_bounds import critical_z
from marram.lifedata.result_types import Kijima, Range
from marram.lifedata.wording import study_line

FEWEST, MOST = 8, 20_000  # failures
_TRIED = (0.0, 0.02, 0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 0.95, 0.99, 0.999, 1.0)
_NO_FIT = -1e100

From = Literal["new", "last_repair"]


def virtual_lives(histories: Sequence[History], restores: float, restores_from: From) -> Lives:
    """Return each stretch between jobs as a life that came under watch at its virtual age."""
    rows, kept = [], 1 - restores
    for history in histories:
        jobs = dict.fromkeys([history.end, *history.renewals], False)
        jobs |= dict.fromkeys(history.failures.tolist(), True)
        # What was done before the watch isn't known, so it starts as if just repaired.
        clock, age = history.start, kept * history.start
        for time, failed in sorted(jobs.items()):
            if time > clock:
                run, clock = time - clock, time
                rows.append((age + run, failed, age))
                repaired = kept * (age + run) if restores_from == "new" else age + kept * run
                age = repaired if failed else 0.0
    ends, failures, entries = zip(*rows, strict=True)
    return Lives.of(ends, failures, entry=entries)


def kijima(histories: Sequence[History], confidence: float, unit: str) -> tuple[Kijima, ...]:
    """Return the models that have an estimate, the likelier first."""
    found = []
    if FEWEST <= sum(history.failures.size for history in histories) <= MOST:
        models: tuple[From, ...] = ("new", "last_repair")
        for restores_from in models:
            with suppress(NoMaximum):
                found.append(_fitted(histories, restores_from, confidence, unit))
    return tuple(sorted(found, key=lambda model: -round(model.log_likelihood, 6)))


def _fitted(
    histories: Sequence[History], restores_from: From, confidence: float, unit: str
) -> Kijima:
    from scipy.optimize import brentq, minimize_scalar

    @cache
    def fit(restores: float) -> FittedModel | None:
        with suppress(NoMaximum):
            return estimate("weibull", Terms.of(virtual_lives(histories, restores, restores_from)))
        return None

    def profile(restores: float) -> float:
        return found.log_likelihood if (found := fit(float(restores))) else _NO_FIT

    top = int(np.argmax([profile(each) for each in _TRIED]))
    around = _TRIED[max(top - 1, 0)], _TRIED[min(top + 1, len(_TRIED) - 1)]
    peak = minimize_scalar(lambda each: -profile(each), bounds=around, method="bounded")
    best = max(_TRIED[top], float(peak.x), key=profile)
    if (model := fit(best)) is None:
        raise NoMaximum
    floor = model.log_likelihood - critical_z(confidence) ** 2 / 2
    tried = sorted({*_TRIED, best})
    inside = [place for place, each in enumerate(tried) if profile(each) >= floor]

    def limit(place: int, step: int) -> float:
        if not 0 <= place + step < len(tried):
            return tried[place]
        ends = tried[place], tried[place + step]
        return float(brentq(lambda each: max(profile(each) - floor, -50), *ends, xtol=1e-4))

    shape, scale = model.values.tolist()
    repair = f"repair: {{restores: {best:.3g}, restores_from: {restores_from}}}"
    return Kijima(
        "II" if restores_from == "new" else "I",
        restores_from,
        shape,
        scale,
        Range(best, limit(inside[0], -1), limit(inside[-1], 1)),
        model.log_likelihood,
        f"{study_line(model.distribution, unit)}\n{repair}",
    )
