"""A program that uses every public name of the first release. Never edit it to make it pass.

It runs in an empty folder. Its expected figures are worked out by hand, as the comments say.
"""

import json
import math
from pathlib import Path

import marram

Path("pump.yaml").write_text(
    """
marram: 1
name: Pump
horizon: 2500 h
components:
  pump: {life: 900 h, repair: {takes: 100 h, cost: 500}}
costs: {off_hire: 10 per hour}
tasks:
  overhaul: {do: overhaul, components: [pump], every: never, clock: age, takes: 1 h, cost: 40}
alternatives:
  Quicker: {components: {pump: {repair: {takes: 50 h}}}}
optimize:
  vary: {tasks: {overhaul: {every: [never, 800 h]}}}
intervals:
  valve: {goal: on_demand, failure_rate: 0.001, target: 0.6321205588}
""",
    encoding="utf-8",
)
study = marram.load(path="pump.yaml")
assert isinstance(study, marram.Study)
assert (study.name, study.horizon) == ("Pump", 2500) and study.warnings
assert marram.__version__

# It fails at 900 h and 1,900 h, so 200 h down and 2 × 500 + 200 × 10 in all.
calls = []
run = marram.simulate(
    study=study,
    histories=3,
    seed=2,
    threads=1,
    precision=None,
    scheduler=None,
    sensitivity=True,
    uncertainty=False,
    progress=lambda done, total: calls.append(done),
)
assert isinstance(run, marram.RunResult) and calls
assert run.cost.total == marram.Estimate(value=3000, se=0, ci_low=3000, ci_high=3000)
assert run.alternatives["Quicker"].difference.total.value == -1000
assert json.loads(run.to_json()) == run.to_dict()
assert run.to_dict()["system"]["downtime"]["value"] == 200
assert list(run.to_pandas(table="components")["failures"]) == [2]

first = marram.trace(study="pump.yaml", history=1, seed=2)[0]
assert first == marram.TraceEvent(time=900, event="failure", subject="pump", detail="failure")

# Overhauls at 800 h, 1,601 h and 2,402 h prevent both failures: 3 × (40 + 10).
best = marram.optimize(study=study, effort=0.05, seed=1, threads=1, scheduler=None, progress=None)
assert isinstance(best, marram.OptimizeResult)
assert list(best.plan) == ["tasks"] and best.best.cost.total.value == 150

# Two failures in 600 h.
lives, failed = [100, 200, 300], [True, True, False]
fitted = marram.fit(
    records=lives,
    failed=failed,
    distribution="exponential",
    shape=None,
    by=None,
    repairable=False,
    since=None,
    until=None,
    mapping=None,
    confidence=0.9,
    at=[100],
    further=50,
)
assert isinstance(fitted, marram.FitResult)
assert math.isclose(fitted.groups["all"].fits[0].parameters["rate"], 2 / 600, rel_tol=1e-6)
quick = marram.fit_life(
    times=lives, failed=failed, distribution="exponential", shape=None, counts=None, entry=None
)
assert isinstance(quick, marram.LifeFit)
assert math.isclose(quick.parameters["rate"], 2 / 600, rel_tol=1e-6)

# (1 − exp(−λT)) / λT is 1 − 1/e at λT = 1.
tasks = marram.best_intervals(source=study, sheet=None, histories=None, seed=None, progress=None)
assert isinstance(tasks, marram.IntervalsResult)
assert math.isclose(tasks.items["valve"].interval, 1000, rel_tol=1e-6)

# Without repair it has failed by 1,000 h.
exact = marram.analyze(source=study, at=[800, "1000 h"], top=None, given=None, cut_sets=True)
assert isinstance(exact, marram.AnalysisResult)
assert list(exact.probability) == [0, 1]
marram.write_open_psa(study=study, path="pump.xml", at=1000, top=None)
assert list(marram.analyze("pump.xml").probability) == [1]

for number, result in enumerate((run, best, fitted, tasks, exact)):
    marram.write_report(result=result, path=f"{number}.html")
    marram.write_workbook(result=result, path=f"{number}.xlsx")
    assert result.to_dict()["marram"] == 1 and "warnings" in result.to_dict()
    assert len(result.to_pandas()) > 0
assert len(list(Path().glob("[0-4].*"))) == 10

Path("bad.yaml").write_text("marram: 1\nhorizn: 1 year\n", encoding="utf-8")
try:
    marram.load("bad.yaml")
    faults = ()
except marram.MarramError as error:
    faults = error.faults
assert (faults[0].place.file, faults[0].place.line) == ("bad.yaml", 2)
assert faults[0].cause and "horizon" in faults[0].remedy
