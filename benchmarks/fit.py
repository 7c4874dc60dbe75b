"""Time a censored Weibull fit in Marram, reliability, surpyval, lifelines and SciPy.

Run it with the `benchmark` dependency group installed. Each library is called in its own plain
way on the same arrays, with any plots, printing and optional bounds that can be turned off, off.
"""

import os
import time
import warnings

# Threads would add to processor time without shortening much.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
    os.environ[variable] = "1"

import numpy as np  # noqa: E402

import marram  # noqa: E402

SIZES = (30, 1_000_000)
AGREEMENT = 1e-3


def with_marram(times, failed):
    fit = marram.fit_life(times, failed, distribution="weibull")
    return fit.parameters["shape"], fit.parameters["scale"]


def with_marram_in_full(times, failed):
    fit = marram.fit(times, failed=failed, distribution="weibull").groups["all"].fits[0]
    return fit.parameters["shape"], fit.parameters["scale"]


def with_reliability(times, failed):
    from reliability.Fitters import Fit_Weibull_2P

    fit = Fit_Weibull_2P(
        failures=times[failed],
        right_censored=times[~failed],
        show_probability_plot=False,
        print_results=False,
    )
    return fit.beta, fit.alpha


def with_surpyval(times, failed):
    from surpyval import Weibull

    scale, shape = Weibull.fit(x=times, c=(~failed).astype(int)).params
    return shape, scale


def with_lifelines(times, failed):
    from lifelines import WeibullFitter

    # Without a short timeline it would tabulate its curves at every age.
    fit = WeibullFitter().fit(times, failed, timeline=[1000.0])
    return fit.rho_, fit.lambda_


def with_scipy(times, failed):
    from scipy.stats import CensoredData, weibull_min

    shape, _, scale = weibull_min.fit(CensoredData.right_censored(times, ~failed), floc=0)
    return shape, scale


OURS = {
    "Marram (`fit_life`)": with_marram,
    "Marram (`fit`, with all bounds, tests and tables)": with_marram_in_full,
}
PEERS = {
    "reliability": with_reliability,
    "surpyval": with_surpyval,
    "lifelines": with_lifelines,
    "SciPy": with_scipy,
}


def lives(size):
    """Return Weibull lives (shape 1.8, scale 4,000 h), about a third of them suspended."""
    rng = np.random.default_rng(size)
    ages, limits = 4000 * rng.weibull(1.8, size), rng.uniform(0, 10_000, size)
    return np.minimum(ages, limits), ages <= limits


def timed(fit, data):
    """Return the least processor time of the calls that fit in two seconds, and the estimate."""
    best, began = np.inf, time.process_time()
    while time.process_time() - began < 2:
        start = time.process_time()
        estimate = fit(*data)
        best = min(best, time.process_time() - start)
    return best, estimate


def main():
    warnings.simplefilter("ignore")
    fitters = OURS | PEERS
    for fit in fitters.values():
        fit(*lives(50))  # imports aren't timed
    seconds = {name: [] for name in fitters}
    for size in SIZES:
        data = lives(size)
        ours = with_marram(*data)
        for name, fit in fitters.items():
            taken, estimate = timed(fit, data)
            if not np.allclose(estimate, ours, rtol=AGREEMENT):
                raise SystemExit(f"{name} gives {estimate} for {size:,} rows, and Marram {ours}.")
            seconds[name].append(taken)
    print("| censored Weibull fit |", " | ".join(f"{size:,} rows" for size in SIZES), "|")
    print("|---|" + "---:|" * len(SIZES))
    for name, times in seconds.items():
        print(f"| {name} |", " | ".join(f"{1000 * taken:,.2f} ms" for taken in times), "|")
    leads = np.min([seconds[name] for name in PEERS], axis=0) / seconds[next(iter(OURS))]
    print("| fastest other ÷ `fit_life` |", " | ".join(f"{lead:.0f}" for lead in leads), "|")


if __name__ == "__main__":
    main()
