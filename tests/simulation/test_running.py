"""Running: merging blocks, precision, progress, warnings and the command's options."""

import csv
import json
import tracemalloc

import numpy as np
import pytest
from scipy import stats

import marram
from marram.cli import main
from marram.simulation.estimates import critical_value
from marram.simulation.layout import lay_out
from marram.simulation.program import run_block
from simulation.support import study_of

PUMP = {"horizon": 5000, "components": {"pump": {"mtbf": 900, "repair": 100}}}
PRICED = {
    **PUMP,
    "costs": {"off_hire": "10 per hour"},
    "alternatives": {"Quick": {"components": {"pump": {"repair": 60}}}},
}


@pytest.mark.parametrize("count", [2, 3, 4, 6, 30, 10_000])
def test_the_critical_value_is_students_t(count):
    assert critical_value(count) == pytest.approx(stats.t.ppf(0.975, count - 1), rel=0.01)


def test_merged_blocks_give_what_numpy_gives_for_all_the_histories_at_once():
    study, count = study_of(**PRICED), 10_001
    base, quick = (
        run_block(lay_out(plan).program, 1, 0, count).rows
        for plan in (study, study.alternatives["Quick"])
    )
    result = marram.simulate(study, histories=count)
    pairs = [
        (result.cost.total, base[:, 0]),
        (result.system.availability, 1 - base[:, 1] / 5000),
        (result.alternatives["Quick"].difference.total, quick[:, 0] - base[:, 0]),
        (result.alternatives["Quick"].difference.availability, (base - quick)[:, 1] / 5000),
    ]
    for estimate, values in pairs:
        assert (estimate.value, estimate.se) == pytest.approx((values.mean(), stats.sem(values)))
    assert result.system.downtime_percentiles["p90"] == pytest.approx(np.percentile(base[:, 1], 90))


def test_precision_is_the_width_of_availabilitys_interval():
    result = marram.simulate(study_of(**PUMP), precision=5e-4)
    up = result.system.availability
    assert 4.5e-4 < up.ci_high - up.ci_low <= 5e-4
    assert result == marram.simulate(study_of(**PUMP), histories=result.histories, threads=1)


def test_with_costs_precision_is_relative_to_the_total():
    total = marram.simulate(study_of(**PRICED), precision=0.005).cost.total
    assert 0.0045 < (total.ci_high - total.ci_low) / total.value <= 0.005


def test_a_precision_that_is_not_reached_is_warned_of():
    result = marram.simulate(study_of(**PUMP), precision=1e-5, histories=2000)
    assert result.histories == 2000 and "not 1e-05" in result.warnings[-1]


def test_progress_rises_to_the_total_and_can_stop_the_run():
    seen = []
    marram.simulate(study_of(**PUMP), histories=9000, progress=lambda *call: seen.append(call))
    assert seen == sorted(seen) and len(seen) > 2 and seen[-1] == (9000, 9000)

    def stop(done, total):
        if done:
            raise TimeoutError

    with pytest.raises(TimeoutError):
        marram.simulate(study_of(**PUMP), histories=10**10, progress=stop)


def test_memory_does_not_grow_with_the_histories():
    def peak(histories):
        tracemalloc.start()
        marram.simulate(study_of(**PUMP), histories=histories, threads=1)
        found = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return found

    marram.simulate(study_of(**PUMP), histories=1)
    assert peak(1_500_000) < peak(150_000) + 1_000_000  # under a byte for each further history


def test_a_task_that_was_never_done_is_warned_of_once():
    task = {"do": "overhaul", "components": ["pump"], "clock": "calendar"}
    tasks = {"late": {**task, "every": 6000}, "off": {**task, "every": "never"}}
    tasks["fine"] = {**task, "every": 1000}
    changes = {"Rare": {"tasks": {"fine": {"every": 7000}}}}
    warnings = marram.simulate(study_of(**PUMP, tasks=tasks, alternatives=changes)).warnings
    assert [text for text in warnings if "never done" in text] == [
        '2 tasks were never done: "late" and "fine" in "Rare". '
        "Each first falls due after the horizon."
    ]


def test_two_plans_that_cost_the_same_have_no_clear_winner():
    same = {"Same": {"components": {"pump": {"name": "Renamed"}}}}
    assert not marram.simulate(study_of(**PRICED | {"alternatives": same})).cheapest.beyond_noise
    cheapest = marram.simulate(study_of(**PRICED)).cheapest
    assert (cheapest.plan, cheapest.runner_up, cheapest.beyond_noise) == ("Quick", None, True)


@pytest.fixture
def command(tmp_path, capsys):
    file = tmp_path / "study.yaml"
    file.write_text(json.dumps({"marram": 1, **PUMP}).replace("pump", "=SUM(A1)"))

    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(["run", str(file), *words])
        return stop.value.code, capsys.readouterr().out

    return run


def test_the_traced_history_is_the_one_that_a_run_has(command):
    def downtime(history):
        rows = list(csv.DictReader(command("--trace", history, "--seed", "7")[1].splitlines()))
        assert {row["subject"] for row in rows} == {"'=SUM(A1)", ""}
        starts = [float(row["time"]) for row in rows if row["event"] == "outage_starts"]
        return sum(min(100, 5000 - start) for start in starts)

    result = json.loads(command("--histories", "3", "--seed", "7", "--json")[1])
    assert result["system"]["downtime"]["value"] == pytest.approx(sum(map(downtime, "123")) / 3)


@pytest.mark.parametrize(
    "words", ["--trace 0", "--trace 1 --json", "--histories 0", "--precision wide", "--seed -1"]
)
def test_bad_options_exit_2(command, words):
    assert command(*words.split()) == (2, "")
