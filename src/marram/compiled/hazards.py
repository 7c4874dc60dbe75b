"""The hazard of a packed distribution, for the kernel."""

import math

from marram.compiled import sampling
from marram.compiled.decorators import kernel_helper, noinline
from marram.compiled.sampling import Sampler, mixture_at

_ROOT_2, _ROOT_2_PI = math.sqrt(2), math.sqrt(2 * math.pi)


@noinline
def hazards(sampler: Sampler, age: float) -> tuple[float, float]:
    """Return the hazard at an age, and the cumulative hazard. With no density, both are 0."""
    family, a, b, x = sampler.family, sampler.a, sampler.b, age - sampler.shift
    on_logarithm = family in (sampling.LOGNORMAL, sampling.LOGLOGISTIC)
    if family in (sampling.FIXED, sampling.EMPIRICAL):
        return 0.0, 0.0
    positive = family in (sampling.EXPONENTIAL, sampling.WEIBULL, sampling.GAMMA, sampling.MIXTURE)
    if x <= 0 and (positive or on_logarithm):
        return 0.0, 0.0
    if family == sampling.EXPONENTIAL:
        return 1 / a, x / a
    if family == sampling.WEIBULL:
        return a * (x / b) ** a / x, (x / b) ** a
    if family == sampling.MIXTURE:
        return _mixture(sampler, x)
    if family == sampling.GAMMA:
        density, below, above = _gamma(a, x / b)
        density /= b
    elif family == sampling.UNIFORM:
        density, below, above = (a <= x < b) / (b - a), (x - a) / (b - a), (b - x) / (b - a)
    elif family == sampling.TRIANGULAR:
        density, below, above = _triangular(a, b, sampler.c, x)
    else:
        density, below, above = _standard(family, ((math.log(x) if on_logarithm else x) - a) / b)
        density /= b * x if on_logarithm else b
    if not above > 0:
        return math.inf, math.inf
    cumulative = -math.log1p(-max(below, 0.0)) if below < 0.5 else -math.log(above)
    return density / min(above, 1.0), cumulative


@kernel_helper
def _mixture(sampler: Sampler, x: float) -> tuple[float, float]:
    first, second, share = mixture_at(sampler, x)
    hazard = (share * sampler.b * first + (1 - share) * sampler.d * second) / x
    least = min(first, second)
    more = sampler.a * math.expm1(least - first) + (1 - sampler.a) * math.expm1(least - second)
    return hazard, least - math.log1p(more)


@kernel_helper
def _standard(family: int, z: float) -> tuple[float, float, float]:
    """Return the density and both tails, each to its full precision. So do those below."""
    if family in (sampling.NORMAL, sampling.LOGNORMAL):
        density = math.exp(-z * z / 2) / _ROOT_2_PI
        return density, math.erfc(-z / _ROOT_2) / 2, math.erfc(z / _ROOT_2) / 2
    if family == sampling.SMALLEST_EXTREME:
        return math.exp(z - math.exp(z)), -math.expm1(-math.exp(z)), math.exp(-math.exp(z))
    if family == sampling.LARGEST_EXTREME:
        return math.exp(-z - math.exp(-z)), math.exp(-math.exp(-z)), -math.expm1(-math.exp(-z))
    below, above = 1 / (1 + math.exp(-z)), 1 / (1 + math.exp(z))
    return below * above, below, above


@kernel_helper
def _triangular(low: float, mode: float, high: float, x: float) -> tuple[float, float, float]:
    if x <= low or x >= high:
        return (0.0, 1.0, 0.0) if x >= high else (0.0, 0.0, 1.0)
    if x < mode:
        density = 2 * (x - low) / ((high - low) * (mode - low))
        return density, density * (x - low) / 2, 1 - density * (x - low) / 2
    density = 2 * (high - x) / ((high - low) * (high - mode))
    return density, 1 - density * (high - x) / 2, density * (high - x) / 2


@kernel_helper
def _gamma(shape: float, x: float) -> tuple[float, float, float]:
    """The lower tail's power series, or else Legendre's continued fraction for the upper."""
    density = math.exp((shape - 1) * math.log(x) - x - math.lgamma(shape))
    terms = 60 + int(10 * math.sqrt(min(shape, 1e8)))
    rest = 0.0
    if x < shape + 1:
        for n in range(terms, 0, -1):
            rest = (1 + rest) * x / (shape + n)
        below = density * x * (1 + rest) / shape
        return density, below, 1 - below
    for n in range(terms, 0, -1):
        rest = n * (shape - n) / (x + 2 * n + 1 - shape + rest)
    above = density * x / (x + 1 - shape + rest)
    return density, 1 - above, above
