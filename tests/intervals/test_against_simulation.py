"""The formulas against the system simulation of the same single item."""

import marram
from marram.files.study import read_study


def both(task, system):
    """Return the task's best interval, and the simulation of a study that uses it."""
    item = marram.best_intervals(read_study(f"marram: 1\nintervals: {{a: {task}}}")).items["a"]
    text = f"marram: 1\nhorizon: {1000 * item.interval}\n" + system.replace(
        "BEST", str(item.interval)
    )
    return item, marram.simulate(read_study(text), histories=1000)


def test_age_replacement():
    life = "{type: weibull, shape: 2.5, scale: 1000}"
    item, run = both(
        f"{{goal: replacement, life: {life}, planned_cost: 100, failure_cost: 500}}",
        f"components: {{a: {{life: {life}, repair: {{cost: 500}}}}}}\n"
        "tasks: {renew: {do: overhaul, components: [a], every: BEST, clock: age, cost: 100}}",
    )
    expected, total = item.value * 1000 * item.interval, run.cost.total
    assert total.se < 0.002 * expected
    # The horizon cuts the last life short, which spares at most one renewal's mean cost.
    assert -4 * total.se - 165 < total.value - expected < 4 * total.se


def test_working_on_demand():
    item, run = both(
        "{goal: on_demand, failure_rate: 1e-4, target: 0.9}",
        "components: {a: {mtbf: 10000, hidden: true, repair: 0}}\n"
        "tasks: {try: {do: inspect, components: [a], every: BEST}}",
    )
    working = run.system.availability
    assert working.se < 3e-4
    assert abs(working.value - item.value) < 4 * working.se
