"""Open-PSA's functions, over arrays with one entry for each mission time.

Arguments outside a function's range give NaN, which the reader reports.
"""

import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

Array = Any


def _where_sound(value: Array, *not_negative: Array) -> Array:
    return np.where(reduce(np.minimum, not_negative) >= 0, value, np.nan)


def _exponential(rate: Array, time: Array) -> Array:
    return _where_sound(-np.expm1(-rate * time), rate, time)


def _glm(on_demand: Array, rate: Array, repair_rate: Array, time: Array) -> Array:
    both = rate + repair_rate
    settled = np.where(both > 0, rate / both, 0.0)
    value = on_demand * np.exp(-both * time) - settled * np.expm1(-both * time)
    return _where_sound(value, on_demand, 1 - on_demand, rate, repair_rate, time)


def _weibull(scale: Array, shape: Array, shift: Array, time: Array) -> Array:
    value = -np.expm1(-((np.maximum(time - shift, 0) / scale) ** shape))
    return np.where((scale > 0) & (shape > 0) & (time >= 0), value, np.nan)


def _periodic_test(*arguments: Array) -> Array:
    """Failed at `time`, with tests at `first` and `every` after. One at `time` is yet to come."""
    rate, *repair, every, first, time = np.broadcast_arrays(*arguments)
    tests = np.maximum(np.ceil((time - first) / every), 0)
    since = np.where(tests > 0, time - first - (tests - 1) * every, time)
    value = -np.expm1(-rate * since)
    if repair:
        # A test sends a failed item to repair, so only the chance of being up carries over.
        kept, gained = np.exp(-rate * every), _repaired_and_up(rate, repair[0], every)
        settled = np.where(gained > 0, gained / (gained - np.expm1(-rate * every)), 0.0)
        up = settled + (np.exp(-rate * first) - settled) * (kept - gained) ** (tests - 1)
        later = up * value + (1 - up) * (1 - _repaired_and_up(rate, repair[0], since))
        value = np.where((tests > 0) & (rate > 0), later, value)
    return _where_sound(np.where(every > 0, value, np.nan), rate, first, time, *repair)


def _repaired_and_up(rate: Array, repair_rate: Array, time: Array) -> Array:
    gap = np.abs(repair_rate - rate) * time
    spread = np.where(gap > 0, -np.expm1(-gap) / gap, 1.0)
    return repair_rate * time * np.exp(-np.minimum(rate, repair_rate) * time) * spread


def _lognormal_mean(*arguments: Array) -> Array:
    """Three arguments are the mean, an error factor and its level; two are mu and sigma."""
    return arguments[0] if len(arguments) == 3 else np.exp(arguments[0] + arguments[1] ** 2 / 2)


def histogram_mean(start: Array, *bins: Array) -> Array:
    """`bins` is an upper bound and a weight, in turn."""
    bounds, weights = (start, *bins[::2]), bins[1::2]
    moment = sum((bounds[i] + bounds[i + 1]) / 2 * weight for i, weight in enumerate(weights))
    widths = (bounds[i + 1] - bounds[i] for i in range(len(weights)))
    return _where_sound(moment / sum(weights), *weights, *widths)


def switch(*arguments: Array) -> Array:
    """A condition and a value, in turn, and last the value when no condition holds."""
    value = arguments[-1]
    for condition, chosen in reversed(list(zip(arguments[:-1:2], arguments[1::2], strict=True))):
        value = np.where(np.isnan(condition), np.nan, np.where(condition != 0, chosen, value))
    return value


def _folded(operation: Callable[[Array, Array], Array]) -> Callable[..., Array]:
    return lambda *arguments: reduce(operation, arguments)


def _logical(operation: Callable[..., Array]) -> Callable[..., Array]:
    return lambda *values: np.where(np.isnan(sum(values)), np.nan, 1.0 * operation(*values))


_ONE_ARGUMENT = {
    "neg": np.negative, "abs": np.abs, "acos": np.arccos, "asin": np.arcsin, "atan": np.arctan,
    "cos": np.cos, "cosh": np.cosh, "exp": np.exp, "log": np.log, "log10": np.log10,
    "sin": np.sin, "sinh": np.sinh, "tan": np.tan, "tanh": np.tanh, "sqrt": np.sqrt,
    "ceil": np.ceil, "floor": np.floor,
}  # fmt: skip
_ANY_NUMBER = {
    "add": np.add, "sub": np.subtract, "mul": np.multiply, "div": np.divide,
    "min": np.minimum, "max": np.maximum,
}  # fmt: skip
_COMPARISONS = {
    "eq": np.equal, "df": np.not_equal, "lt": np.less, "gt": np.greater,
    "leq": np.less_equal, "geq": np.greater_equal,
}  # fmt: skip

# Each function, with the least and most arguments that it takes.
FUNCTIONS: dict[str, tuple[Callable[..., Array], int, int | None]] = {
    **{name: (function, 1, 1) for name, function in _ONE_ARGUMENT.items()},
    **{name: (_folded(function), 1, None) for name, function in _ANY_NUMBER.items()},
    **{name: (_logical(function), 2, 2) for name, function in _COMPARISONS.items()},
    "pi": (lambda: np.float64(math.pi), 0, 0),
    "mod": (np.fmod, 2, 2),
    "pow": (np.power, 2, 2),
    "mean": (lambda *values: sum(values) / len(values), 1, None),
    "not": (_logical(np.logical_not), 1, 1),
    "and": (_logical(lambda *values: reduce(np.logical_and, values, True)), 1, None),
    "or": (_logical(lambda *values: reduce(np.logical_or, values, False)), 1, None),
    "ite": (switch, 3, 3),
    "exponential": (_exponential, 2, 2),
    "GLM": (_glm, 4, 4),
    "Weibull": (_weibull, 4, 4),
    "periodic-test": (_periodic_test, 4, 5),
    "uniform-deviate": (lambda low, high: _where_sound((low + high) / 2, high - low), 2, 2),
    "normal-deviate": (lambda mean, sd: _where_sound(mean, sd), 2, 2),
    "lognormal-deviate": (_lognormal_mean, 2, 3),
    "gamma-deviate": (lambda shape, scale: _where_sound(shape * scale, shape, scale), 2, 2),
    "beta-deviate": (lambda a, b: _where_sound(a / (a + b), a, b), 2, 2),
}
