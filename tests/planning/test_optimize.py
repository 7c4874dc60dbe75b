"""What the optimiser promises besides a low cost. Expected values are worked out by hand."""

import json
import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

import marram
from marram.api.output import document_of, summary_of
from marram.cli import main
from marram.planning import rounding
from marram.planning.search import Search
from marram.report.html import document_html
from marram.schema.plans.changes import with_changes
from marram.units import parse_duration
from planning import problems

QUICK = 0.01
WEAR = {"type": "weibull", "shape": 3, "scale": 3000}


def pump(life=WEAR, task=(), horizon=20_000, **more):
    overhaul = {"do": "overhaul", "components": ["pump"], "clock": "age", "every": 1000}
    return problems.study(
        horizon=horizon,
        components={"pump": {"life": life, "repair": {"takes": 10, "cost": 1000}}},
        tasks={"overhaul": {**overhaul, "cost": 400, **dict(task)}},
        **more,
    )


def every(choices, **more):
    return {"vary": {"tasks": {"overhaul": {"every": choices}}}, **more}


def answer(result):
    document_html(document_of(result))
    return " ".join(summary_of(result).answer)


def test_the_result_is_the_same_for_any_number_of_threads():
    study = problems.replacements(problems.ITEMS[:3], horizon=10_000)
    one, three = (marram.optimize(study, effort=0.03, threads=n).to_json() for n in (1, 3))
    assert one == three
    assert {"marram", "plan", "best", "current", "difference", "frontier"} <= set(json.loads(one))


def test_the_figures_are_those_of_a_run_of_the_two_plans():
    study = problems.spares()
    result = marram.optimize(study, effort=QUICK)
    both = with_changes(study, {"alternatives": {"new": result.plan}})
    run = marram.simulate(both, histories=result.histories)
    assert result.current.cost == run.cost
    assert result.best.cost == run.alternatives["new"].cost
    assert result.difference == run.alternatives["new"].difference


def test_curves_and_frontier_follow_erlangs_formula():
    study = problems.spares(optimize={"vary": {"parts": {"seal": {"stock": {"from": 2, "to": 7}}}}})
    result = marram.optimize(study, effort=0.1)
    hours = study.horizon
    for point in result.decisions[0].points:
        expected = hours * (problems.spares_cost(point.choice) - problems.spares_cost(5))
        gap = point.difference.total
        # The ship starts with a full store, which the long-run formula doesn't allow for.
        assert abs(gap.value - expected) <= 4 * gap.se + 0.02 * abs(expected) + 500
    assert [point.plan["parts"]["seal"]["stock"] for point in result.frontier] == [5, 6, 7]
    for stock, point in enumerate(result.frontier, 5):
        up = point.availability
        assert abs(1 - up.value - problems.erlang_loss(stock + 1)) < 4 * up.se + 2e-4


def test_each_change_is_worth_the_jobs_that_it_saves():
    task = {"do": "overhaul", "components": ["pump"], "clock": "calendar", "every": 1000}
    study = problems.study(
        horizon=10_500,
        components={"pump": {"life": 1e6, "repair": 1}},
        tasks={"a": {**task, "cost": 10, "at_most": 2000}, "b": {**task, "cost": 7}},
    )
    result = marram.optimize(study, effort=QUICK)
    assert result.plan["tasks"]["b"] == {"every": "never"}
    assert parse_duration(result.plan["tasks"]["a"]["every"]) <= 2000
    assert [change.difference.total.value for change in result.changes] == [-70, -50]


def test_with_no_real_saving_the_current_plan_is_kept():
    # With a constant failure rate and a free overhaul, every interval costs the same.
    life = {"type": "exponential", "mean": 3000}
    study = pump(life, {"cost": 0}, optimize=every([500, 1000, 1500, 2000, 3000, 4000]))
    results = [marram.optimize(study, effort=QUICK, seed=seed) for seed in range(12)]
    assert sum(bool(result.plan) for result in results) <= 2  # each has a chance of 2.5%
    kept = next(result for result in results if not result.plan)
    assert kept.best == kept.current and kept.difference.total.value == 0
    assert answer(kept).startswith("Keep the current plan.")
    # Picked on the numbers that measure it, a winner would lead by over a standard error.
    gaps = [(r.rejected or r).difference.total for r in results if r.rejected or r.plan]
    assert abs(sum(gap.value / gap.se for gap in gaps)) < 3 * math.sqrt(len(gaps))


def test_at_most_is_obeyed():
    life = {"type": "exponential", "mean": 3000}
    limited = {"at_most": 2345}
    result = marram.optimize(pump(life, limited), effort=QUICK)
    assert 2000 < parse_duration(result.plan["tasks"]["overhaul"]["every"]) <= 2345
    listed = pump(life, limited, optimize=every([1000, 2000, 4000, "never"]))
    result = marram.optimize(listed, effort=QUICK)
    assert result.plan == {"tasks": {"overhaul": {"every": 2000}}}
    assert any("longer choices were left out" in warning for warning in result.warnings)
    deleting = pump(life, limited, optimize={"vary": {"tasks": {"overhaul": [None, {}]}}})
    assert marram.optimize(deleting, effort=QUICK).plan == {}
    with pytest.raises(marram.MarramError, match="Every choice is longer"):
        marram.optimize(pump(life, limited, optimize=every([4000])))


def test_a_required_reliability():
    # With 20, 10 or 5 intervals, R = exp(-n (T / 8000)^3) is 0.962, 0.855 or 0.535.
    life = {**WEAR, "scale": 8000}
    section = every([500, 1000, 2000, 4000], require={"reliability": 0.8})
    result = marram.optimize(pump(life, {"every": 4000}, optimize=section), effort=QUICK)
    assert result.plan == {"tasks": {"overhaul": {"every": 2000}}}
    assert result.difference.total.value > 0
    assert "to reach a chance of no system failure of 80%" in answer(result)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_short_race_with_no_failure_doesnt_pass_for_reliability(seed):
    # With n intervals, 1 - R = n (T / 30,000)^3: 0.07% at 1000 h, and 0.46% at 2500 h.
    section = every([1000, 2500, 4000, 5000, 10_000], require={"reliability": 0.998})
    study = pump({**WEAR, "scale": 30_000}, {"every": 10_000}, optimize=section)
    result = marram.optimize(study, effort=0.06, seed=seed)
    assert result.plan == {"tasks": {"overhaul": {"every": 1000}}}


def test_when_nothing_meets_the_requirements_the_nearest_plan_is_shown():
    section = every([500, 1000, 2000], require={"reliability": 0.999})
    result = marram.optimize(pump(optimize=section), effort=QUICK)
    assert not result.feasible
    assert result.plan == {"tasks": {"overhaul": {"every": 500}}}
    assert answer(result).startswith("No plan was found")
    assert any("No plan found meets" in warning for warning in result.warnings)


def test_a_study_with_no_costs_gets_the_highest_availability():
    study = problems.study(
        horizon=10_000,
        components={"pump": {"mtbf": 3000, "repair": 10}},
        tasks={"job": {"do": "overhaul", "components": ["pump"], "every": "1 month", "takes": 9}},
    )
    result = marram.optimize(study, effort=QUICK)
    assert (result.goal, result.plan) == ("availability", {"tasks": {"job": {"every": "never"}}})
    assert "highest availability" in answer(result)


def test_any_key_can_be_varied_and_impossible_choices_are_left_out():
    vary = {
        "components": {"pump": {"repair": {"cost": [1000, 200], "crew": ["deck", "nobody"]}}},
        "tasks": {"overhaul": {"people": [1, 3]}},
    }
    with pytest.raises(marram.MarramError, match='no crew "nobody"'):
        pump(crews={"deck": {"size": 2}}, optimize={"vary": vary})
    del vary["components"]["pump"]["repair"]["crew"]
    study = pump(task={"crew": "deck"}, crews={"deck": {"size": 2}}, optimize={"vary": vary})
    result = marram.optimize(study, effort=QUICK)
    assert result.plan == {"components": {"pump": {"repair": {"cost": 200}}}}
    assert result.changes[0].current == 1000
    assert any("can never start" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"task": {}}, 'Did you mean "tasks"'),
        ({"horizon": [1, 2]}, "no section to vary"),
        ({"tasks": {"overhal": {"every": [1]}}}, 'Did you mean "overhaul"'),
        ({"tasks": {"overhaul": {"evry": [1]}}}, 'Did you mean "every"'),
        ({"tasks": {"overhaul": {"every": []}}}, "nothing to choose"),
        ({"tasks": {"overhaul": {"every": ["3 m"]}}}, "minutes or months"),
        ({"tasks": {"overhaul": {"every": ["4", "000"]}}}, "The comma before"),
        ({"tasks": {"overhaul": {"every": ["12", "500 h"]}}}, "The comma before"),
        ({"tasks": {"overhaul": {"every": {"from": 9, "to": 2}}}}, "Swap them"),
        ({"tasks": {"overhaul": {"every": {"from": 9}}}}, "needs both"),
        ({"tasks": {"overhaul": {"every": {"from": 1, "to": 9, "by": 1}}}}, 'no key "by"'),
        ({"tasks": {"overhaul": {"from": 1, "to": 9}}}, "Name the key"),
        ({"tasks": {"overhaul": {"clock": {"from": 1, "to": 9}}}}, "can't take a range"),
        ({"components": {"pump": {"life": {"scale": [1, 2]}}}}, "varied whole"),
    ],
)
def test_a_faulty_section_is_refused_at_its_place(vary, message):
    with pytest.raises(marram.MarramError, match=message) as refusal:
        pump(optimize={"vary": vary})
    assert refusal.value.faults[0].place.path[:2] == ("optimize", "vary")


@pytest.mark.parametrize("effort", [0, -1, math.nan, math.inf, "high", True])
def test_a_senseless_effort_is_refused(effort):
    with pytest.raises(marram.MarramError, match="effort"):
        marram.optimize(pump(), effort=effort)


def test_a_study_with_nothing_to_decide_is_refused():
    with pytest.raises(marram.MarramError, match="nothing to optimise"):
        marram.optimize(problems.study(horizon=10, components={"a": {"mtbf": 9, "repair": 1}}))


def test_progress_rises_to_its_end_and_can_cancel():
    seen = []
    marram.optimize(pump(), effort=QUICK, progress=lambda done, total: seen.append(done / total))
    assert seen[-1] == 1 and all(b > a - 1e-9 for a, b in pairwise(seen))

    def cancel(done, total):
        raise LookupError

    with pytest.raises(LookupError):
        marram.optimize(pump(), progress=cancel)


@given(st.floats(0.01, 1e6), st.floats(1.01, 1e4), st.booleans())
def test_round_durations_lie_in_their_range_and_read_back(low, ratio, in_hours):
    choices = rounding.durations(low, low * ratio, in_hours)
    assert len(choices) >= 4
    for choice in choices:
        assert low <= choice.number <= low * ratio
        assert parse_duration(choice.data) == pytest.approx(choice.number, rel=1e-12)


TYPED = """\
# Η αντλία
marram: 1
horizon: 30 years  # her life
tables: [parts.csv]
components:
  pump: {mtbf: 1000 h, repair: {parts: {seal: 1}}}
parts:
  seal: {stock: 1}  # in the steering flat
costs: {off_hire: 5 per hour, holding: 50% per year}
"""


def command(*words):
    with pytest.raises(SystemExit) as stop:
        main(["optimize", "--effort", "0.03", *map(str, words)])
    return stop.value.code


@pytest.fixture
def typed(tmp_path):
    (tmp_path / "parts.csv").write_text("id,price,lead_time\nseal,1000,2000 h\n")
    (tmp_path / "study.yaml").write_bytes(TYPED.replace("\n", "\r\n").encode())
    return tmp_path / "study.yaml"


def test_write_changes_only_the_plan(typed, capsys):
    new, excel = typed.with_name("new.yaml"), typed.with_name("new.xlsx")
    assert command(typed, "--json", "--write", new, "--excel", excel) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["plan"] == {"parts": {"seal": {"stock": 5}}}
    assert "Best so far" in printed.err and excel.exists()
    assert new.read_bytes() == typed.read_bytes().replace(b"stock: 1", b"stock: 5")


def test_a_study_written_elsewhere_still_finds_its_files(typed):
    (typed.parent / "plans").mkdir()
    assert command(typed, "--write", typed.parent / "plans" / "new.yaml") == 0
    seal = marram.load(typed.parent / "plans" / "new.yaml").parts["seal"]
    assert (seal.stock, seal.price) == (5, 1000)


def test_write_never_overwrites_an_input(typed, capsys):
    before = typed.read_bytes()
    assert command(typed, "--write", typed) == 2
    assert "Best so far" not in capsys.readouterr().err and typed.read_bytes() == before


def test_an_alternative_that_the_plan_makes_impossible_is_left_out(typed, capsys):
    text = TYPED.replace("stock: 1", "stock: 20")
    text += (
        "alternatives:\n  Late: {parts: {seal: {reorder_at: 15}}}\n  Dear: {costs: {wage: 1/h}}\n"
    )
    typed.write_text(text, "utf-8")
    assert command(typed, "--write", typed.with_name("new.yaml")) == 0
    assert list(marram.load(typed.with_name("new.yaml")).alternatives) == ["Dear"]
    assert '"Late" was left out' in capsys.readouterr().err


def test_ctrl_c_keeps_the_best_plan_so_far(typed, capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Search, "_tidy", interrupt)
    new = typed.with_name("new.yaml")
    assert command(typed, "--json", "--write", new, "--report", typed.with_suffix(".html")) == 130
    result = json.loads(capsys.readouterr().out)
    assert result["interrupted"] and result["difference"]["total"]["ci_high"] < 0
    assert marram.load(new).parts["seal"].stock == 5
