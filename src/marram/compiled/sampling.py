"""Draws from a `Distribution`, given survival to an age."""

import math
from typing import Any

import numpy as np

from marram.compiled.decorators import inline, kernel_helper, noinline
from marram.compiled.powers import exp2, log2
from marram.compiled.rng import RandomKey, branch, exponential, normal, normal_tail, uniform
from marram.distributions import Distribution

FIXED, EXPONENTIAL, WEIBULL, LOGNORMAL, NORMAL, GAMMA, LOGLOGISTIC, LOGISTIC = range(8)
SMALLEST_EXTREME, LARGEST_EXTREME, UNIFORM, TRIANGULAR, EMPIRICAL, MIXTURE = range(8, 14)
_FAMILIES = {
    "fixed": FIXED,
    "exponential": EXPONENTIAL,
    "weibull": WEIBULL,
    "lognormal": LOGNORMAL,
    "normal": NORMAL,
    "gamma": GAMMA,
    "loglogistic": LOGLOGISTIC,
    "logistic": LOGISTIC,
    "smallest_extreme": SMALLEST_EXTREME,
    "largest_extreme": LARGEST_EXTREME,
    "uniform": UNIFORM,
    "triangular": TRIANGULAR,
    "empirical": EMPIRICAL,
    "weibull_mixture": MIXTURE,
}
_LOG2_E = math.log2(math.e)

# a to e are the family's parameters in order. A Weibull's c is 1/shape; an empirical one's
# a and b are where its sorted values begin and end in the list that `pack` fills.
SAMPLER = np.dtype([("family", "i8"), *((name, "f8") for name in ("shift", *"abcde"))], align=True)
Sampler = Any  # one SAMPLER record


def pack(distribution: Distribution, values: list[float]) -> tuple[float, ...]:
    """Return a SAMPLER record's fields. Empirical values are appended to `values`."""
    family, shift = _FAMILIES[distribution.type], distribution.threshold
    if family == EMPIRICAL:
        values += sorted(distribution.parameters)
        return family, shift, len(values) - len(distribution.parameters), len(values), 0, 0, 0
    a, b, c, d, e = (*distribution.parameters, 0.0, 0.0, 0.0, 0.0)[:5]
    return family, shift, a, b, 1 / a if family == WEIBULL else c, d, e


@inline
def draw(sampler: Sampler, values: Any, key: RandomKey, age: float) -> float:
    """Return a draw given that it exceeds `age`, or `age` itself if none can.

    With `age` 0 this is the distribution conditioned on being positive.
    """
    return finish_draw(sampler, start_draw(sampler, values, key, age), age)


@inline
def start_draw(sampler: Sampler, values: Any, key: RandomKey, age: float) -> float:
    """Do the half of a draw that uses chance."""
    least = age - sampler.shift
    family = sampler.family
    if family == EXPONENTIAL:
        return max(least, 0.0) + sampler.a * exponential(key)
    if family == FIXED:
        return sampler.a
    if family == WEIBULL and least <= 0:
        return exponential(key)
    if family == LOGNORMAL and least <= 0:
        return normal(key)
    return _draw_above(sampler, values, key, least)


@inline
def finish_draw(sampler: Sampler, x: float, age: float) -> float:
    """Do the other half, which has no branch on `x`, so that many can be done side by side."""
    if sampler.family == WEIBULL and age <= sampler.shift:
        x = sampler.b * exp2(sampler.c * log2(x))
    elif sampler.family == LOGNORMAL and age <= sampler.shift:
        x = exp2((sampler.a + sampler.b * x) * _LOG2_E)
    return max(x + sampler.shift, age)


@noinline
def _draw_above(sampler: Sampler, values: Any, key: RandomKey, least: float) -> float:
    family, a, b = sampler.family, sampler.a, sampler.b
    if family == WEIBULL:
        hazard = (least / b) ** a
        return b * (hazard + exponential(key)) ** sampler.c if hazard < 1e300 else least
    if family == LOGNORMAL:
        return math.exp(a + b * _normal_above(key, (math.log(least) - a) / b))
    if family == NORMAL:
        return a + b * _normal_above(key, (least - a) / b)
    if family == GAMMA:
        return b * _gamma_above(key, a, least / b)
    if family == LOGLOGISTIC:
        z = (math.log(least) - a) / b if least > 0 else -math.inf
        return math.exp(a + b * _logistic_above(key, z))
    if family == LOGISTIC:
        return a + b * _logistic_above(key, (least - a) / b)
    if family == SMALLEST_EXTREME:
        z = (least - a) / b
        return a + b * math.log(math.exp(z) + exponential(key)) if z < 700 else least
    if family == LARGEST_EXTREME:
        z = (least - a) / b
        if z > 30:  # the tail is exponential to the last digit
            return least + b * exponential(key)
        survival = -math.expm1(-math.exp(-z)) * uniform(key)
        return a - b * math.log(-math.log1p(-survival))
    if family == UNIFORM:
        low = min(max(a, least), b)
        return low + (b - low) * uniform(key)
    if family == TRIANGULAR:
        return _triangular_above(key, a, b, sampler.c, least)
    if family == MIXTURE:
        return _mixture_above(key, sampler, max(least, 0.0))
    return _empirical_above(key, values, int(a), int(b), least)


@kernel_helper
def mixture_at(sampler: Sampler, age: float) -> tuple[float, float, float]:
    """Return both populations' cumulative hazards, and the first one's share of the survivors."""
    first = min((age / sampler.c) ** sampler.b, 1e300)
    second = min((age / sampler.e) ** sampler.d, 1e300)
    odds = (1 - sampler.a) / sampler.a * math.exp(min(first - second, 600.0))
    return first, second, 1 / (1 + odds)


@kernel_helper
def _mixture_above(key: RandomKey, sampler: Sampler, least: float) -> float:
    first, second, share = mixture_at(sampler, least)
    if uniform(branch(key, 64)) < share:
        return sampler.c * (first + exponential(key)) ** (1 / sampler.b)
    return sampler.e * (second + exponential(key)) ** (1 / sampler.d)


@kernel_helper
def _normal_above(key: RandomKey, least: float) -> float:
    if least > 0.25:
        return normal_tail(key, least) if least < 1e7 else least
    z = normal(key)
    while z <= least:
        key = branch(key, 64)
        z = normal(key)
    return z


@kernel_helper
def _logistic_above(key: RandomKey, least: float) -> float:
    hazard = max(least, 0.0) + math.log1p(math.exp(-abs(least))) + exponential(key)
    return hazard + math.log(-math.expm1(-hazard))


@kernel_helper
def _gamma_above(key: RandomKey, shape: float, least: float) -> float:
    bend = max(shape - 1, 0.0)
    in_tail = least > bend + min(math.sqrt(shape), shape)
    while True:
        key = branch(key, 64)
        if in_tail:  # under an exponential envelope that touches the density at `least`
            excess = exponential(key) / (1 - bend / least)
            log_ratio = (shape - 1) * math.log1p(excess / least) - bend * excess / least
            if not math.log(uniform(branch(key, 0))) > log_ratio:
                return least + excess
        else:
            x = _gamma_trial(key, shape)
            if x >= max(least, 0.0):
                return x


@kernel_helper
def _gamma_trial(key: RandomKey, shape: float) -> float:
    """Return a gamma draw of scale 1, or -1 for a rejection (Marsaglia and Tsang 2000)."""
    d = (shape if shape >= 1 else shape + 1) - 1 / 3
    z = normal(key)
    root = 1 + z / math.sqrt(9 * d)
    v = root * root * root
    if v <= 0 or math.log(uniform(branch(key, 0))) >= z * z / 2 + d * (1 - v + math.log(v)):
        return -1.0
    return d * v if shape >= 1 else d * v * uniform(branch(key, 1)) ** (1 / shape)


@kernel_helper
def _triangular_above(key: RandomKey, low: float, mode: float, high: float, least: float) -> float:
    if least >= high or low == high:
        return high
    rising, falling = (high - low) * (mode - low), (high - low) * (high - mode)
    if least <= low:
        survival = 1.0
    elif least < mode:
        survival = 1 - (least - low) * (least - low) / rising
    else:
        survival = (high - least) * (high - least) / falling
    survival *= uniform(key)
    if survival > (high - mode) / (high - low):
        return low + math.sqrt((1 - survival) * rising)
    return high - math.sqrt(survival * falling)


@kernel_helper
def _empirical_above(key: RandomKey, values: Any, start: int, end: int, least: float) -> float:
    beyond = end
    while start < beyond:
        middle = (start + beyond) // 2
        if values[middle] > least:
            beyond = middle
        else:
            start = middle + 1
    return values[start + int(uniform(key) * (end - start))] if start < end else least
