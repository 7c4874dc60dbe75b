"""The run report, on studies with fixed times whose figures are worked out by hand."""

import json
import random
import re
from contextlib import suppress
from dataclasses import replace

import pytest
from report.reading import HOSTILE, page_of, records, sheets_of, texts
from simulation.generator import Maker
from simulation.support import study_of

import marram
from marram.distributions import Distribution
from marram.distributions.distribution import FitOrigin
from marram.files.study import read_study
from marram.model import Component, Mode
from marram.report.document import walk
from marram.report.formats import value_of
from marram.report.html import document_html
from marram.report.run import document, summary
from marram.report.run.history import sample_history
from marram.report.run.inputs import inputs_section
from marram.report.run.naming import Items, items_of
from marram.report.terminal import terminal_text
from marram.report.workbook import workbook_bytes
from marram.results import Estimate, Table
from marram.simulation.results import Cheapest

# The pump fails at 900 h and 1,900 h and is down for 100 h each time: 200 h of 2,500 h.
# Off-hire is 200 h × 10, and the repairs 2 × 500. With the quick repair it is 2 × 50 h.
PUMP = """
marram: 1
horizon: 2500 h
components:
  pump: {name: Bilge pump, life: 900 h, repair: {takes: 100 h, cost: 500}}
  valve: {life: 9000 h, repair: 1 h}
"""
PRICED = PUMP + "costs: {currency: EUR, off_hire: 10 per hour}\n"
ENDING = PRICED + "simulation: {after_horizon: ends}\n"
COMPARED = ENDING + "alternatives:\n  Quick: {components: {pump: {repair: {takes: 50 h}}}}\n"


def run(text, histories=20):
    return marram.simulate(read_study(text), histories=histories)


def answer(result):
    return " ".join(summary(result).answer)


def sheets(result):
    return sheets_of(workbook_bytes(document(result)))


def test_the_answer_is_in_plain_words():
    text = answer(run(PRICED))
    assert text.startswith("The system is available 92% of the time: in 2,500 h it is down for 200")
    assert "Expect 2 system failures" in text
    assert "Bilge pump (100%)" in text
    assert "costs EUR 3,000; the largest part is off-hire (67%)" in text


def test_the_cheapest_plan_comes_first():
    first = answer(run(COMPARED))
    assert first.startswith('The cheaper of the two plans is "Quick", at EUR 2,000 over 2,500 h.')
    assert "lead of EUR 1,000 over the base plan is beyond the noise" in first
    assert "33%" in first
    assert "availability rises from 92% to 96%" in first


def test_a_lead_within_noise_is_not_called_a_win():
    doubtful = Cheapest("Quick", None, Estimate(1000.0, 900.0, -764.0, 2764.0), False)
    text = answer(replace(run(COMPARED), cheapest=doubtful, recommended=doubtful))
    assert text.startswith("Keep the base plan: no alternative is clearly cheaper.")
    assert 'seems to be "Quick"' in text
    assert "within the noise" in text
    assert "beyond" not in text


def test_plans_that_cost_the_same_are_a_tie():
    text = answer(run(ENDING + "alternatives: {Same: {components: {valve: {life: 8000 h}}}}"))
    assert text.startswith("Keep the base plan. No plan is cheapest alone")


def test_no_failure_seen_is_not_called_no_chance_of_one():
    rare = "marram: 1\nhorizon: 1 h\ncomponents: {a: {mtbf: 1e12 h, repair: 1 h}}"
    text = answer(run(rare, 1000))
    bound = re.search(r"No system failure was seen, .* below ([\d.]+)%", text)
    assert 0.29 <= float(bound[1]) <= 0.39  # the rule of three, up to its two-sided form


def test_only_sections_with_meaning_are_shown():
    bare = PUMP.replace(", cost: 500", "")
    shown = set(texts(page_of(document_html(document(run(bare)))), "h2"))
    assert {"The system", "Which components matter", "One history", "Assumptions"} <= shown
    assert not shown & {"Cost", "The alternatives", "The voyage", "Plan calendar", "Spares"}


def test_the_workbook_holds_the_figures_and_the_record():
    result = run(COMPARED)
    book = sheets(result)
    assert records(book["Plans compared"])["Quick"]["Against base, EUR"] == pytest.approx(-1000)
    assert records(book["Cost by kind"])["Off-hire"]["Cost, EUR"] == pytest.approx(2000)
    assert records(book["Cost by component"])["pump"]["Cost, EUR"] == pytest.approx(1000)
    assert records(book["Components"])["pump"]["Down, h"] == pytest.approx(200)
    assert book["What each alternative changes"][1] == [
        "Quick",
        "components / pump / repair: takes 50 h",
    ]
    record = {row[0]: row[1] for row in book["Answer"]}
    assert record["Marram version"] == marram.__version__
    assert record["Seed"] == "1"
    assert record["Input checksum (SHA-256)"] == result.checksum != ""


def test_copies_are_summed_and_also_listed():
    # Five fans fail together at 900 h and 1,900 h, and share the blame equally.
    result = run(PUMP.replace("name: Bilge pump", "count: 5").replace("pump:", "fan:"))
    book = sheets(result)
    fans = records(book["Components"])["fan"]
    assert (fans["Copies"], fans["Failures"]) == (5, pytest.approx(10))
    assert fans["Availability"] == pytest.approx(0.92)
    blame = records(book["Criticality indices"])["fan × 5"]
    assert blame["Share of downtime (DTCI)"] == pytest.approx(1)
    assert records(book["Each copy"])["fan#3"]["DTCI"] == pytest.approx(0.2)
    assert book["Single points of failure"][1:] == [["fan", 5], ["valve", 1]]
    assert "fan × 5 (100%)" in answer(result)


def test_components_of_one_name_stay_apart():
    result = run(PUMP.replace("valve: {", "valve: {name: Bilge pump, "))
    labels = [item.label for item in items_of(result).all]
    assert labels == ["Bilge pump (pump)", "Bilge pump (valve)"]


def test_an_alternative_called_base_plan_hides_nothing():
    table = summary(run(COMPARED.replace("Quick", "Base plan"))).blocks[0]
    assert [row[0] for row in table.rows] == ["Base plan (alternative)", "Base plan"]


def test_the_timeline_follows_the_voyage():
    # It fails at sea at 50 h, waits for port at 100 h, and is repaired by 110 h.
    history = sample_history(
        run("""
marram: 1
horizon: 130 h
components: {pump: {life: 50 h, repair: {takes: 10 h, when: [port]}}}
phases: {sea: {lasts: 100 h}, port: {lasts: 20 h, system: none}}
""")
    )
    assert history.phases == [("sea", (0, 100)), ("port", (100, 120)), ("sea", (120, 130))]
    assert history.outages == [(True, (50, 100))]
    assert history.spans["pump"] == {"waiting": [(50, 110)], "repair": [(100, 110)]}


def test_planned_stops_do_not_make_a_weak_point():
    # The valve never fails, though its overhaul keeps it down longer than the pump's repairs.
    task = "tasks: {t: {do: overhaul, components: [valve], every: 1 month, takes: 200 h}}"
    result = run(PUMP + task)
    assert result.components["valve"].downtime.value > result.components["pump"].downtime.value
    cuts = records(sheets(result)["Leading cut sets"])
    assert cuts["Bilge pump"]["Share of total"] == pytest.approx(1)


def test_a_fitted_family_is_named_with_its_records():
    result = run(PUMP)
    life = Distribution("gamma", (2.0, 500.0), 0.0, FitOrigin("log.csv", "Pump", 17, 4, True, None))
    pump = Component({"failure": Mode(life=life)})
    study = replace(result._study, components={**result._study.components, "pump": pump})
    blocks = walk([inputs_section(study, items_of(result))])
    fits = next(b for b in blocks if isinstance(b, Table) and "fitted" in b.title)
    assert fits.rows[0][:4] == ["log.csv, group Pump", 17, 4, "gamma, shape 2, scale 500 h"]
    assert fits.rows[0][4].startswith("Marram")


def every_feature(name):
    text = """
marram: 1
name: @
horizon: 3 years
components:
  @:
    modes:
      @: {mtbf: 2000 h, pf_interval: 300 h, repair: {takes: 9 h, parts: {@: 1}, crew: @}}
      unseen: {mtbf: 9000 h, hidden: true, repair: 2 h}
  spare: {like: @}
  motor: {count: 5, mtbf: 5 years, repair: {takes: 5 h, parts: {brush: 1}, when: [port]}}
groups: {pair: {standby: {of: [@, spare]}}}
system: {series: [pair, motor]}
tasks:
  @: {do: inspect, components: [@, spare], every: 2 weeks, takes: 1 h, crew: @}
  survey: {do: overhaul, components: [motor], every: 1 year, window: 1 day, when: [port]}
parts: {@: {price: 90, stock: 0, lead_time: 2 weeks}, brush: {stock: 1, lead_time: 5 weeks}}
crews: {@: {size: 1, wage: 30 per hour}}
shocks: {@: {every: {type: exponential, mean: 1 year}, components: [@, spare]}}
functions: {@: {needs: @, loss: 10 per day}}
phases: {@: {lasts: 9 days}, port: {lasts: 1 day, system: none}}
costs: {currency: @, off_hire: 900 per day, per_failure: 100, discount: 5% per year}
alternatives: {@: {parts: {@: {stock: 2}}}}
"""
    return text.replace("@", json.dumps(name, ensure_ascii=False))


def test_a_study_with_every_feature_gets_every_view():
    report = document(run(every_feature("x"), 200))
    titles = texts(page_of(document_html(report)), "div")
    for view in (
        "What each plan costs",
        "Each kind of cost, across the plans",
        "Cost against availability",
        "Spread of total cost",
        "Block diagram",
        "Availability over time",
        "Reliability over time",
        "What downtime was spent on",
        "Share of downtime (DTCI)",
        "Failures by mode",
        "Defects caught and missed",
        "Cost by component",
        "Cost by year",
        "Phases",
        "Delays",
        "Chance of a stock-out",
        "Crews",
        "When the jobs fall",
        "Man-hours by year",
        "Parts by year",
        "Timeline",
        "Inputs: tasks",
    ):
        assert view in titles
    tables = [b for b in walk(report.blocks) if isinstance(b, Table) and b.rows]
    assert all(len(row) == len(table.columns) for table in tables for row in table.rows)
    names = [table.title.replace(":", ",") for table in tables]
    assert list(sheets_of(workbook_bytes(report)))[1:] == names


def test_hostile_names_come_out_as_themselves():
    name = "=<b>$x_1$[red]Δ/Γ"
    result = run(every_feature(name), 50)
    report = document(result)
    page = page_of(document_html(report))
    assert texts(page, "h1") == [name]
    assert name in texts(page, "td") and name in texts(page, "text")
    # Wherever the name's start appears, so does the rest: nothing was read as markup or maths.
    for text in (page.body.text_content(), terminal_text(summary(result))):
        assert text.count("=<") == text.count("=<b>$x_1$") > 3
    book = sheets_of(workbook_bytes(report))
    for sheet in ("Components", "Parts", "Crews", "Tasks done", "Phases", "Plans compared"):
        assert name in records(book[sheet])


@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_names_are_themselves_in_the_summary(name):
    assert f'"{name}"' in terminal_text(summary(run(every_feature(name))))


def test_a_large_study_gives_a_report_of_bounded_size():
    def size(count):
        lines = "".join(f"  c{n}: {{mtbf: {2000 + n} years, repair: 9 h}}\n" for n in range(count))
        return len(
            document_html(document(run(f"marram: 1\nhorizon: 9 years\ncomponents:\n{lines}")))
        )

    assert size(1500) < 1.2 * size(500)


@pytest.mark.parametrize("seed", range(6))
def test_any_study_gets_a_report_whose_shares_add_up(seed):
    dice, result = random.Random(seed), None
    while result is None:
        with suppress(marram.MarramError):  # some generated studies are rightly refused
            result = marram.simulate(
                study_of(**Maker(dice, chancy=True).study()), histories=seed + 1
            )
    tables = {b.title: b for b in walk(document(result).blocks) if isinstance(b, Table)}
    assert not re.search(r"\b(nan|inf|None)\b", terminal_text(summary(result)))
    assert all(len(row) == len(t.columns) for t in tables.values() for row in t.rows)
    for title, column in (("Cost by kind", 2), ("Criticality indices", -1)):
        rows = [row for row in tables[title].rows if row[0] != "Total"] if title in tables else []
        assert not rows or sum(value_of(row[column]) for row in rows) == pytest.approx(1)


def test_the_inputs_give_each_crew_the_wage_that_it_is_paid():
    text = "marram: 1\ncrews: {own: {wage: 0 per hour}, yard: {}}\ncosts: {wage: 40 per hour}"
    blocks = inputs_section(read_study(text), Items([], False, False)).blocks
    (crews,) = (block for block in blocks if block.title == "Inputs: crews")
    assert [row[2] for row in crews.rows] == ["0 per hour", "40 per hour"]
