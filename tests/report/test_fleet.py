"""Every output of a fleet, from the example and from generated fleets."""

import random
from importlib.resources import files

import openpyxl
import pytest
from simulation.generator import Maker
from simulation.support import study_of

import marram
from marram.report import due, optimize, run
from marram.report.document import walk
from marram.results import Table

EXAMPLE = str(files("marram.examples") / "sister-ships" / "study.yaml")
ODD = '=1+1 <b>"Åsa"</b>'


def rows_of(document, title):
    return next(b.rows for b in walk(document.blocks) if isinstance(b, Table) and b.title == title)


def test_the_report_says_where_to_keep_each_part_and_what_it_serves():
    result = marram.simulate(EXAMPLE, histories=600)
    document = run.document(result)
    assert {row[0] for row in rows_of(document, "Vessels")} == set(result.vessels)
    rotor = next(r for r in rows_of(document, "Where to keep each spare") if "rotor" in r[0])
    assert rotor[1:] == ["1 on each", "2 ashore", result.parts["rotor"].downtime, "Turbocharger"]
    assert result.recommended.plan == "Rotors ashore"


def test_a_vessels_name_stays_text(tmp_path):
    task = {"do": "overhaul", "components": ["a"], "every": 500, "parts": {"kit": 1}}
    study = study_of(
        start="2027-01-01",
        horizon=3000,
        components={"a": {"mtbf": 400, "repair": {"takes": 5, "parts": {"kit": 1}}}},
        tasks={"t": task},
        parts={"kit": {"price": 900, "lead_time": 300}},
        costs={"off_hire": "9 per hour", "holding": "90% per year"},
        fleet={
            "vessels": {ODD: {"parts": {"kit": {"stock": 0}}}, "b": {}},
            "ashore": {"kit": {"stock": 0, "transfer": 50}},
        },
    )
    for result in (
        marram.simulate(study, histories=50),
        marram.due(study, histories=5),
        marram.optimize(study, effort=0.01),
    ):
        marram.write_report(result, tmp_path / "r.html")
        marram.write_workbook(result, tmp_path / "r.xlsx")
        page = (tmp_path / "r.html").read_text("utf-8")
        assert "Åsa" in page and '<b>"Åsa' not in page
        book = openpyxl.load_workbook(tmp_path / "r.xlsx")
        assert all(cell.data_type != "f" for sheet in book for row in sheet for cell in row)


@pytest.mark.parametrize("seed", range(12))
def test_any_fleet_gives_every_account(seed):
    for attempt in range(100 * seed, 100 * seed + 100):
        try:
            study = study_of(**Maker(random.Random(attempt), True, 3).fleet(3))
            result = marram.simulate(study, histories=20, sensitivity=seed < 3)
        except marram.MarramError:
            continue
        if study.tasks and len(result.vessels) > 1:
            break
    assert len(rows_of(run.document(result), "Vessels")) == len(result.vessels)
    listed = marram.due(study, max(study.horizon, 24), histories=5)
    assert {job.vessel for job in listed.jobs} <= set(result.vessels)
    assert due.document(listed).answer
    if seed < 4:
        assert optimize.document(marram.optimize(study, effort=0.01)).answer
