"""The defect rate and mean delay time that best explain a history of inspections."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from marram.distributions import Distribution, fixed
from marram.model.interval import InspectionHistory, IntervalTask
from marram.results import Estimate

_DROP = 1.920729410347062  # half the 95% point of χ² with one degree of freedom


@dataclass(frozen=True)
class Estimates:
    """What a `history` gives, with 95% confidence intervals."""

    defect_rate: Estimate  # per hour
    mean_delay: Estimate  # hours; infinite if nothing failed, and 0 if nothing was found


def estimate(history: InspectionHistory) -> Estimates:
    """Return the maximum-likelihood estimates, for an exponential delay and perfect inspection.

    The rate has the exact Poisson interval, and the delay the likelihood-ratio interval.
    """
    from scipy.special import gammaincinv

    count = history.defects_found + len(history.failures_after)
    counts = count, math.sqrt(count), gammaincinv(count, 0.025), gammaincinv(count + 1, 0.975)
    rate = Estimate(*(float(each) / history.observed for each in counts))
    return Estimates(rate, _mean_delay(history))


def with_estimates(task: IntervalTask, estimates: Estimates) -> IntervalTask:
    """Return the task with its rate and delay filled in.

    With no failure the delay has no estimate, so the shortest that the history supports is used.
    """
    delay = estimates.mean_delay
    mean = delay.value if math.isfinite(delay.value) else delay.ci_low
    delay_time = Distribution("exponential", (mean,)) if mean > 0 else fixed(0)
    return replace(task, defect_rate=estimates.defect_rate.value, delay_time=delay_time)


def _mean_delay(history: InspectionHistory) -> Estimate:
    found, every = history.defects_found, history.inspected_every
    shares = [after / every for after in history.failures_after]

    # Both are functions of ln(mean delay / inspected_every).
    def log_likelihood(log_delay: float) -> float:
        x = math.exp(-log_delay)
        failures = sum(math.log(-math.expm1(-x * share)) for share in shares)
        return failures + found * math.log(-math.expm1(-x) / x)

    def score(log_delay: float) -> float:
        x = math.exp(-log_delay)
        return found * (1 - _bernoulli(x)) - sum(_bernoulli(x * share) for share in shares)

    def delay_at(function: Callable[[float], float], low: float, high: float) -> float:
        from scipy.optimize import brentq

        return float(brentq(function, low, high, xtol=1e-13))

    least, most = math.log(min(shares, default=1.0)) - 60, 60.0
    peak = most if not shares else least if not found else delay_at(score, least, most)
    floor = log_likelihood(peak) - _DROP

    def limit(end: float) -> float:
        return every * math.exp(delay_at(lambda at: log_likelihood(at) - floor, end, peak))

    if not shares:
        return Estimate(math.inf, math.inf, limit(least), math.inf)
    if not found:
        return Estimate(0.0, math.inf, 0.0, limit(most))
    mean, information = every * math.exp(peak), (score(peak - 1e-4) - score(peak + 1e-4)) / 2e-4
    se = mean / math.sqrt(information) if information > 0 else math.inf
    return Estimate(mean, se, limit(least), limit(most))


def _bernoulli(x: float) -> float:
    """Return x / (eˣ − 1), without overflow."""
    return x * math.exp(-x) / -math.expm1(-x)
