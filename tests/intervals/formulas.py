"""The goals' formulas as printed, by quadrature over scipy.stats, apart from the product."""

import math

import numpy as np
from scipy import integrate, optimize, stats

from marram.distributions import Distribution
from marram.intervals import solve_register
from marram.model.interval import IntervalTask, Register

# Each family as Marram has it, and as scipy does.
FAMILIES = {
    "exponential": (Distribution("exponential", (40.0,)), stats.expon(scale=40)),
    "weibull": (Distribution("weibull", (2.5, 40.0)), stats.weibull_min(2.5, scale=40)),
    "shifted": (Distribution("weibull", (0.7, 40.0), 15.0), stats.weibull_min(0.7, 15, 40)),
    "gamma": (Distribution("gamma", (3.2, 15.0)), stats.gamma(3.2, scale=15)),
    "lognormal": (Distribution("lognormal", (3.5, 0.7)), stats.lognorm(0.7, 0, math.exp(3.5))),
    "loglogistic": (Distribution("loglogistic", (3.5, 0.25)), stats.fisk(4, 0, math.exp(3.5))),
    "normal": (Distribution("normal", (40.0, 22.0)), stats.norm(40, 22)),
    "logistic": (Distribution("logistic", (40.0, 9.0)), stats.logistic(40, 9)),
    "smallest": (Distribution("smallest_extreme", (40.0, 11.0)), stats.gumbel_l(40, 11)),
    "largest": (Distribution("largest_extreme", (40.0, 20.0)), stats.gumbel_r(40, 20)),
    "uniform": (Distribution("uniform", (5.0, 90.0)), stats.uniform(5, 85)),
    "triangular": (Distribution("triangular", (5.0, 22.0, 90.0)), stats.triang(0.2, 5, 85)),
}


def solved(goal, histories=None, seed=1, **inputs):
    register = Register({"task": IntervalTask(goal, **inputs)})
    result = solve_register(register, histories=histories, seed=seed)
    assert not result.errors
    return result.items["task"]


class Tabulated:
    """A scipy distribution given a value above 0, with its CDF integrated on a fine grid."""

    def __init__(self, peer):
        self.peer, self.hours = peer, np.linspace(0, 3000, 600_001)
        self.area = integrate.cumulative_trapezoid(self.cdf(self.hours), self.hours, initial=0)

    def cdf(self, hours):
        return 1 - self.peer.sf(hours) / self.peer.sf(0)

    def integral(self, hours):
        return np.interp(hours, self.hours, self.area) + np.maximum(hours - self.hours[-1], 0)


def breakdowns(delay, rate, interval, finds=1.0, missed="next"):
    if missed == "lost":
        return rate * (finds * delay.integral(interval) + (1 - finds) * interval)
    n = np.arange(200)
    areas = delay.integral((n + 1) * interval) - delay.integral(n * interval)
    return rate * np.sum(finds * (1 - finds) ** n * areas)


def least(function, low=0.2, high=400):
    """Return the interval at which `function` is least, by a fine search and then a local one."""
    grid = np.geomspace(low, high, 300)
    at = int(np.argmin([function(hours) for hours in grid]))
    bounds = grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)]
    return optimize.minimize_scalar(function, bounds=bounds, options={"xatol": 1e-8}).x
