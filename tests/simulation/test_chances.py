"""Features that are left to chance, against closed forms."""

from math import exp, log

import numpy as np
import pytest
from scipy import integrate, stats

from .support import assert_near, exponential, run

NEVER = 1e6


def rounds(**keys):
    return {"round": {"do": "inspect", "components": ["pump"], **keys}}


@pytest.mark.parametrize("clock", ["calendar", "elapsed", "running"])
@pytest.mark.parametrize("stops", [False, True])
def test_each_inspection_has_its_own_chance_of_finding_a_defect(clock, stops):
    # The defect is there from 65 h to 100 h, so the rounds at 70, 80 and 90 h can see it.
    pump = {"life": 100, "pf_interval": 35, "repair": 0}
    tasks = rounds(every=10, finds=0.3, clock=clock, stops=stops)
    mode = (
        run(horizon=120, components={"pump": pump}, tasks=tasks).components["pump"].modes["failure"]
    )
    assert_near(mode.failures, 0.7**3)
    assert_near(mode.defects_missed, 0.7**3)
    assert_near(mode.defects_found, 1 - 0.7**3)


def test_inspections_and_their_chances_are_independent_of_each_other():
    mode = {"life": 100, "pf_interval": 15, "repair": NEVER, "early_repair": 0}
    tasks = rounds(every=90, finds=0.5) | {"watch": rounds(every=90, finds=0.4)["round"]}
    result = run(horizon=120, components={"pump": {"modes": {"a": mode, "b": mode}}}, tasks=tasks)
    assert_near(result.system.reliability, (1 - 0.5 * 0.6) ** 2)


@pytest.mark.parametrize("finds", [1, 0.6])
def test_the_delay_time_model(finds):
    # Christer's model up to the first renewal: a defect at x fails after a delay h unless one of
    # the inspections in between finds it.
    every, horizon = 50, 300
    defect, delay = stats.weibull_min(1.5, scale=150), stats.weibull_min(2, scale=60)
    dates = np.arange(0, horizon + 1, every)

    def fails(x):
        edges = np.array([x, *dates[dates > x]]) - x
        chances = np.diff(delay.cdf(edges))
        return defect.pdf(x) * chances @ (1 - finds) ** np.arange(len(chances))

    expected = sum(integrate.quad(fails, date, date + every)[0] for date in dates[:-1])
    pump = {
        "defect": {"type": "weibull", "shape": 1.5, "scale": 150},
        "delay_time": {"type": "weibull", "shape": 2, "scale": 60},
        "repair": NEVER,
    }
    tasks = rounds(every=every, finds=finds)
    result = run(60_000, horizon=horizon, components={"pump": pump}, tasks=tasks)
    assert_near(result.system.failures, expected)


def test_a_random_warning_is_seen_if_an_inspection_falls_in_it():
    pump = {"life": 100, "pf_interval": exponential(25), "repair": NEVER}
    result = run(horizon=110, components={"pump": pump}, tasks=rounds(every=80))
    assert_near(result.components["pump"].defects_found, exp(-20 / 25))


@pytest.mark.parametrize("finds", [1, 0.5])
def test_a_hidden_failure_waits_for_an_inspection_that_finds_it(finds):
    life, every, periods = 300, 100, 8
    survives, up_at_start, uptime = exp(-every / life), 1.0, 0.0
    for _ in range(periods):
        uptime += up_at_start * life * (1 - survives)
        up_at_start = 1 - (1 - up_at_start * survives) * (1 - finds)
    result = run(
        horizon=every * periods,
        components={"pump": {"mtbf": life, "hidden": True, "repair": 0}},
        tasks=rounds(every=every, finds=finds),
    )
    assert_near(result.system.availability, uptime / (every * periods), sharp=0.003)
    assert_near(result.system.downtime_split.discovery, every * periods - uptime)


def test_each_test_is_a_fresh_try_of_a_start():
    result = run(
        horizon=205,
        components={"pump": {"per_start": 0.1, "repair": 1}},
        tasks=rounds(do="test", every=10),
    )
    assert_near(result.system.failures, 20 * 0.1)
    assert_near(result.system.reliability, 0.9**20, sharp=0.03)


def test_each_rotation_is_a_fresh_try_of_a_start():
    # It is b's turn ten times. When it fails to start, a simply stays on duty.
    result = run(
        horizon=205,
        components={"a": {"per_start": 0, "repair": 1}, "b": {"per_start": 0.25, "repair": 1}},
        system={"standby": {"of": ["a", "b"], "rotate_every": 10}},
    )
    assert_near(result.components["b"].failures, 10 * 0.25)
    assert result.system.failures.value == 0


def test_shocks_are_a_renewal_process_thinned_by_their_chance():
    every = {"type": "gamma", "shape": 3, "scale": 20}
    result = run(
        horizon=400,
        components={"pump": {"count": 2, "repair": 0}},
        system={"parallel": ["pump"]},
        shocks={"blackout": {"every": every, "components": ["pump"], "chance": 0.3}},
    )
    shocks = stats.gamma.cdf(400, 3 * np.arange(1, 50), scale=20).sum()
    assert_near(result.components["pump#2"].failures, 0.3 * shocks)
    assert_near(result.system.failures, 0.3**2 * shocks)


def test_causes_are_drawn_by_weight():
    # McNamara et al.'s valve: the first and last causes need a part that isn't aboard.
    weights = {"body": 5.53, "seat": 7.43, "stem": 1.86}
    causes = [{"weight": weight, "parts": {id: 1}} for id, weight in weights.items()]
    result = run(
        horizon=190,
        components={
            "valve": {"life": 100, "repair": {"parts": {"gasket": 2}, "parts_one_of": causes}}
        },
        parts={
            "body": {"stock": 0, "lead_time": 48},
            "stem": {"stock": 0, "lead_time": 48},
            "seat": {"price": 10},
            "gasket": {"price": 1},
        },
    )
    for id, weight in weights.items():
        assert_near(result.parts[id].used, weight / 14.82, sharp=0.03)
    assert result.parts["gasket"].used.value == 2
    assert_near(result.parts["body"].stock_out, 5.53 / 14.82)
    assert_near(result.system.downtime_split.parts, 48 * (5.53 + 1.86) / 14.82)


def test_random_waits_and_work_add_up_and_only_work_is_paid():
    repair = {"takes": exponential(7), "parts": {"seal": 1}, "crew": "riders", "people": 2}
    result = run(
        horizon=1999,
        components={"pump": {"life": 1000, "repair": repair}},
        parts={"seal": {"stock": 0, "lead_time": {"type": "uniform", "low": 10, "high": 50}}},
        crews={"riders": {"size": 2, "wage": "10 per hour", "callout": exponential(12)}},
    )
    split = result.system.downtime_split
    assert_near(split.parts, 30)
    assert_near(split.crew, 12)
    assert_near(split.work, 7)
    assert result.cost.maintenance.value == pytest.approx(split.work.value * 2 * 10)


def test_inspections_of_random_length_are_paid_at_their_mean():
    result = run(
        horizon=1000,
        components={"pump": {"life": NEVER, "pf_interval": 1, "repair": 0}},
        tasks=rounds(every=10, takes=exponential(0.5)),
        costs={"wage": "20 per hour"},
    )
    assert_near(result.cost.inspection, 100 * 0.5 * 20)
    # The sum of 100 exponentials of mean 10 has a standard deviation of 100.
    assert result.cost.inspection.se == pytest.approx(100 / result.histories**0.5, rel=0.05)


@pytest.mark.parametrize("counts", ["every_failure", "first_failure"])
def test_discounted_costs_of_poisson_failures(counts):
    rate, years, lost, decay = 0.8, 5, 0.2, log(1.08)

    def discounted_years(fading):
        return (1 - exp(-(decay + fading) * years)) / (decay + fading)

    result = run(
        horizon=f"{years} years",
        components={"pump": {"mtbf": 8760 / rate, "repair": 0}},
        costs={"per_failure": 1000, "discount": "8% per year"},
        risk={
            "vessel": "container",
            "hull": 2e6,
            "total_loss_given_failure": lost,
            "counts": counts,
        },
    )
    assert_near(result.cost.per_failure, 1000 * rate * discounted_years(0))
    # A failure can sink her only if none has yet; under first_failure, only if it is the first.
    fading = rate * lost if counts == "every_failure" else rate
    assert_near(result.cost.risk, 0.5 * 2e6 * lost * rate * discounted_years(fading))


def test_the_chance_of_a_clean_passage_and_of_sailing_late():
    # Ten passages of 100 h. Each port call is as long as a lot of the overhauls done in it.
    service = {"do": "overhaul", "components": ["engine"], "at": "port"}
    result = run(
        horizon=1230,
        components={"engine": {"mtbf": 400, "repair": 0}},
        tasks={"service": service | {"takes": {"type": "uniform", "low": 10, "high": 26}}},
        phases={"sea": {"lasts": 100}, "port": {"lasts": 22, "system": "none"}},
    )
    late_hours = 0.25 * 2  # a quarter overrun, by 2 h on average
    assert_near(result.voyage.late_departures, 10 * 0.25)
    assert_near(result.voyage.late_hours, 10 * late_hours)
    overrun = 0.75 + 0.25 * 100 * (exp(4 / 400) - 1)
    clean = exp(-100 / 400) * (1 + 9 * overrun) / 10
    assert_near(result.phases["sea"].passage_reliability, clean, sharp=0.002)


@pytest.mark.parametrize("stock", [0, 2, 12])
def test_with_no_prices_the_suggested_stock_covers_the_demand_in_a_lead_time(stock):
    # Palm's theorem: with Poisson demand, the number on order is Poisson, here with a mean of 3.
    result = run(
        500,
        horizon=20_000,
        components={"motor": {"count": 300, "mtbf": 10_000, "repair": {"parts": {"bearing": 1}}}},
        parts={"bearing": {"stock": stock, "lead_time": exponential(100)}},
        simulation={"while_down": "run"},
    )
    assert result.parts["bearing"].suggested_stock == max(stats.poisson.ppf(0.95, 3) + 1, stock)
