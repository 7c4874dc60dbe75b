"""What must hold for any study, on generated ones that leave much to chance."""

from collections import Counter
from math import inf

import pytest
from hypothesis import given, reject, settings

import marram
from marram.errors import MarramError
from marram.simulation.layout import schedules
from marram.simulation.trace import trace

from .generator import studies
from .support import study_of


def simulated(document, histories=50, **options):
    try:
        study = study_of(**document)
        return study, marram.simulate(study, histories=histories, **options)
    except MarramError:
        reject()


def figures(result, *left_out):
    return {key: value for key, value in result.to_dict().items() if key not in left_out}


def total(estimates):
    return sum(estimate.value for estimate in estimates)


def same(value):
    return pytest.approx(value, rel=1e-9, abs=1e-7)


def estimates_in(data):
    if isinstance(data, dict):
        if "ci_low" in data:
            yield data
        for item in data.values():
            yield from estimates_in(item)


@settings(max_examples=60)
@given(studies(chancy=True))
def test_the_parts_of_every_figure_add_up_to_it(document):
    study, result = simulated(document)
    system, components, costs = result.system, result.components.values(), vars(result.cost)
    for index, whole in (("fci", "failures"), ("deci", "outages"), ("dtci", "downtime")):
        shares = total(getattr(component, index) for component in components)
        assert shares == same(1 if getattr(system, whole).value else 0), index
    assert total(vars(system.downtime_split).values()) == same(system.downtime.value)
    assert total(costs.values()) == same(2 * result.cost.total.value)
    jobs = total(costs[kind] for kind in ("inspection", "maintenance", "parts"))
    assert total(component.cost for component in components) == same(jobs)
    for kind, years in result.cost_by_year.items():
        assert sum(years) == same(costs[kind].value), kind
    for component in components:
        assert total(mode.failures for mode in component.modes.values()) == same(
            component.failures.value
        )
    for task in result.tasks.values():
        assert sum(task.done_by_year) == same(task.done.value)
    if phases := result.phases.values():
        assert total(phase.time for phase in phases) == same(study.horizon)
        assert total(phase.downtime for phase in phases) == same(system.downtime.value)
        assert total(phase.failures for phase in phases) == same(system.failures.value)
    assert system.failures.value <= system.outages.value
    assert sorted(result.curves.reliability, reverse=True) == list(result.curves.reliability)
    assert result.curves.reliability[-1] == same(system.reliability.value)
    for estimate in estimates_in(result.to_dict()):
        assert 0 <= estimate["ci_low"] <= estimate["value"] <= estimate["ci_high"]


@settings(max_examples=60)
@given(studies(chancy=True))
def test_a_trace_runs_forward_conserves_parts_and_matches_the_figures(document):
    study, result = simulated(document, histories=2)
    counts = Counter()
    for history in (1, 2):
        events = trace(study, history, result.seed, quiet_inspections=True)
        times = [0, *(event.time for event in events), study.horizon + 1e-6]
        assert times == sorted(times)
        moved = Counter()
        for event in events:
            counts[event.event] += 1
            if event.event.startswith("part_"):
                id, part = event.subject, study.parts[event.subject]
                moved[event.event, id] += int(event.detail)
                assert moved["part_arrives", id] <= moved["part_ordered", id]
                aboard = inf if part.stock is None else part.opening_stock
                assert moved["part_used", id] <= aboard + moved["part_arrives", id]
        counts["used"] += sum(moved["part_used", id] for id in study.parts)
    assert counts["used"] == 2 * total(part.used for part in result.parts.values())
    assert counts["system_failure"] == 2 * result.system.failures.value
    assert counts["outage_starts"] == 2 * result.system.outages.value
    assert counts["task_starts"] == 2 * total(task.done for task in result.tasks.values())


@settings(max_examples=60)
@given(studies(chancy=True))
def test_the_fast_paths_change_no_figure(document):
    study, quick = simulated(document)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("marram.simulation.layout.plan.mark_fast_path", lambda *_: None)
        patch.setattr(schedules, "_SHORTEST_ROUTINE", inf)
        full = marram.simulate(study, histories=quick.histories)
    for one, other in zip(*(estimates_in(each.to_dict()) for each in (quick, full)), strict=True):
        assert one["value"] == pytest.approx(other["value"], rel=1e-6, abs=1e-6)
    assert quick.curves.availability == same(full.curves.availability)


@settings(max_examples=8)
@given(studies(chancy=True))
def test_the_number_of_threads_changes_no_digit(document):
    study, alone = simulated(document, histories=2500, threads=1)
    for threads in (2, 5):
        assert marram.simulate(study, histories=2500, threads=threads).to_json() == alone.to_json()


@settings(max_examples=15)
@given(studies(chancy=True))
def test_a_new_name_and_other_alternatives_change_nothing(document):
    dearer = {"Dearer": {"costs": {"per_failure": 12345}}}
    _, before = simulated(document | {"alternatives": dearer})
    more = {"Shorter": {"components": {"c0": {"age": 1}}}, **dearer}
    _, after = simulated(document | {"name": "Renamed", "alternatives": more})
    apart = ("name", "checksum", "alternatives", "cheapest", "warnings")
    apart += ("recommended", "long_run")  # how far plans are followed depends on them all
    assert figures(after, *apart) == figures(before, *apart)
    one, other = (figures(run)["alternatives"]["Dearer"] for run in (before, after))
    for plan in (one, other):
        del plan["long_run"], plan["difference"]["long_run"]
    assert one == other
    # A price changes no event, so the two plans have the very same histories.
    assert before.alternatives["Dearer"].system == before.system
    assert before.alternatives["Dearer"].difference.availability.value == 0


@settings(max_examples=15)
@given(studies(chancy=True))
def test_a_component_that_nothing_depends_on_leaves_the_draws_of_the_rest_alone(document):
    _, before = simulated(document)
    extra = {"spare": {"mtbf": document["horizon"] / 3, "repair": document["horizon"] / 50}}
    _, after = simulated(document | {"components": extra | document["components"]})
    assert after.system.downtime.value == same(before.system.downtime.value)
    for id, component in before.components.items():
        assert after.components[id].failures.value == same(component.failures.value)
