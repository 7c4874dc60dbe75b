"""The Box–Cox and Johnson transforms, which make a complete sample as normal as can be."""

import math
from collections.abc import Iterator
from statistics import NormalDist

import numpy as np

from marram.distributions.location_scale import Normal
from marram.lifedata.data import Array
from marram.lifedata.goodness_of_fit.bootstrap import SEED, p_value, sample_count
from marram.lifedata.goodness_of_fit.statistics import Steps, anderson_darling
from marram.lifedata.mle.terms import Ages, Terms
from marram.lifedata.nonparametric.descriptive import quantiles
from marram.lifedata.result_types import Transform

FEWEST_AGES = 8
WIDEST_POWER = 5.0


@np.errstate(all="ignore")
def transforms(sample: Ages, *, testable: bool) -> tuple[Transform, ...]:
    """Return the transforms of a tally of failure ages."""
    if sample.age.size < FEWEST_AGES:
        return ()
    rough = Terms(sample).sketch().failed
    found = (_box_cox(sample, rough, testable), _johnson(sample, rough))
    return tuple(one for one in found if one and math.isfinite(one.anderson_darling))


def _normality(values: Array, weight: Array) -> Array:
    """Return the Anderson–Darling statistic of ascending values against a normal."""
    n = weight.sum()
    centred = values - (values @ weight / n)[..., None]
    z = centred / np.sqrt(centred**2 @ weight / (n - 1))[..., None]
    return anderson_darling(Steps.complete(weight), Normal().z_log_sf(z))


def _powered(logs: Array, power: Array) -> Array:
    power = np.where(np.abs(power) < 1e-9, 1e-9, power)[..., None]
    return np.expm1(power * logs) / power


def _best_power(logs: Array, weight: Array, rounds: int) -> Array:
    """Return each sample's most likely power, by golden section. `logs` have a mean of 0."""

    def variance(power: Array) -> Array:
        values = _powered(logs, power)
        return (values - (values @ weight / weight.sum())[..., None]) ** 2 @ weight

    golden = (math.sqrt(5) - 1) / 2
    near, far = np.full(logs.shape[:-1], -WIDEST_POWER), np.full(logs.shape[:-1], WIDEST_POWER)
    best = near + golden * (far - near)
    least = variance(best)
    for _ in range(rounds):
        trial = far + golden * (near - far)
        value = variance(trial)
        better = value < least
        near, far = np.where(better, near, far), np.where(better, best, trial)
        best, least = np.where(better, trial, best), np.where(better, value, least)
    return best


def _box_cox(sample: Ages, rough: Ages, testable: bool) -> Transform:
    n = float(sample.weight.sum())
    centre = np.log(rough.age) @ rough.weight / n
    power = _best_power(np.log(rough.age) - centre, rough.weight, 40)
    values = _powered(np.log(sample.age) - centre, power)
    statistic = float(_normality(values, sample.weight))
    chance = None
    if testable and math.isfinite(statistic):
        mean = float(values @ sample.weight / n)
        sd = math.sqrt((values - mean) ** 2 @ sample.weight / n)
        chance = p_value(statistic, _box_cox_drawn(float(power), mean, sd, min(round(n), 300)))
    formula = "(t^lambda - 1) / lambda"
    return Transform("Box–Cox", formula, {"lambda": float(power)}, statistic, chance)


def _box_cox_drawn(power: float, mean: float, sd: float, size: int) -> Array:
    """Return the statistics of samples from the fitted transform, each with its own best power."""
    power = power or 1e-9
    edge = NormalDist(mean, sd).cdf(-1 / power)  # no age lies beyond it
    low, high = (edge, 1.0) if power > 0 else (0.0, edge)
    chances = np.random.default_rng(SEED).uniform(low, high, (sample_count(size), size))
    logs = np.log1p(power * (mean + sd * Normal().z_quantile(np.sort(chances)))) / power
    logs -= logs.mean(axis=1, keepdims=True)
    weight = np.ones(size)
    drawn = _normality(_powered(logs, _best_power(logs, weight, 18)), weight)
    return drawn[np.isfinite(drawn)]


_FORMULAS = {
    "SB": "gamma + eta ln((t - epsilon) / (epsilon + lambda - t))",
    "SL": "gamma + eta ln(t - epsilon)",
    "SU": "gamma + eta asinh((t - epsilon) / lambda)",
}


def _johnson(sample: Ages, rough: Ages) -> Transform | None:
    """Return the most normal of Slifker and Shapiro's percentile fits, for z from 0.25 to 1.25.

    It is picked for its small statistic, so a table's p-value would flatter it, and none is given.
    """
    z = np.linspace(0.25, 1.25, 101)
    points = quantiles(sample, np.exp(Normal().z_log_cdf(z[:, None] * [-3, -1, 1, 3])))
    best, least = None, math.inf
    for step, four in zip(z, points, strict=True):
        for system, parameters in percentile_fits(step, four):
            ends = _johnson_values(system, parameters, sample.age[[0, -1]])
            if np.isfinite(ends).all() and ends[1] > ends[0]:
                values = _johnson_values(system, parameters, rough.age)
                if (statistic := float(_normality(values, rough.weight))) < least:
                    best, least = (system, parameters), statistic
    if best is None:
        return None
    statistic = float(_normality(_johnson_values(*best, sample.age), sample.weight))
    named = {name: float(value) for name, value in best[1].items()}
    return Transform(f"Johnson {best[0]}", _FORMULAS[best[0]], named, statistic, None)


def _johnson_values(system: str, parameters: dict[str, float], ages: Array) -> Array:
    shifted = ages - parameters["epsilon"]
    if system == "SU":
        inner = np.arcsinh(shifted / parameters["lambda"])
    else:
        inner = np.log(shifted if system == "SL" else shifted / (parameters["lambda"] - shifted))
    return parameters["gamma"] + parameters["eta"] * inner


def percentile_fits(z: float, four: Array) -> Iterator[tuple[str, dict[str, float]]]:
    """Yield the curves that take the four ages to -3z, -z, z and 3z (for SL, the last three)."""
    width, middle = four[2] - four[1], (four[1] + four[2]) / 2
    low, high = (four[1] - four[0]) / width, (four[3] - four[2]) / width
    if high > 1:
        eta = 2 * z / np.log(high)
        gamma = eta * np.log((high - 1) / (width * np.sqrt(high)))
        epsilon = middle - width / 2 * (high + 1) / (high - 1)
        yield "SL", {"gamma": gamma, "eta": eta, "epsilon": epsilon}
    if low * high > 1:
        eta = 2 * z / np.arccosh((low + high) / 2)
        gamma = eta * np.arcsinh((low - high) / (2 * np.sqrt(low * high - 1)))
        span = 2 * width * np.sqrt(low * high - 1) / ((low + high - 2) * np.sqrt(low + high + 2))
        epsilon = middle + width * (low - high) / (2 * (low + high - 2))
        yield "SU", {"gamma": gamma, "eta": eta, "epsilon": epsilon, "lambda": span}
    elif low * high > 0:
        product, excess = (1 + 1 / low) * (1 + 1 / high), 1 / (low * high) - 1
        eta = z / np.arccosh(np.sqrt(product) / 2)
        gamma = eta * np.arcsinh((1 / low - 1 / high) * np.sqrt(product - 4) / (2 * excess))
        span = width * np.sqrt((product - 2) ** 2 - 4) / excess
        epsilon = middle - span / 2 + width * (1 / low - 1 / high) / (2 * excess)
        yield "SB", {"gamma": gamma, "eta": eta, "epsilon": epsilon, "lambda": span}
