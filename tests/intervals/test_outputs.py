"""The command, the report, and the register that is handed back."""

import json
import re
import zipfile

import openpyxl
import pytest
from lxml import etree
from openpyxl.chart import BarChart, Reference

import marram
from marram.cli import main
from marram.examples import copy

ODD = ["<script>x</script>", "=SUM(A1)", "$x_1$", "[red]", "Δ/Γ Νο.2", "0123", "601.010", "_x000A_"]
HEADINGS = ["id", "goal", "life.shape", "life.scale", "planned_cost", "failure_cost", "current"]
NOZZLE = ["replacement", 2.5, 1000, 100, 500, 1000]  # its best age is 493.047 h
BEST = "Marram: best interval (h)"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run(*words):
    with pytest.raises(SystemExit) as stop:
        main(["intervals", *words])
    return stop.value.code


def write_csv(folder, rows):
    lines = [",".join(map(str, row)) for row in [HEADINGS, *rows]]
    (folder / "tasks.csv").write_text("\n".join(lines), "utf-8")


def records(sheet, heading_row=1):
    headings, *rows = sheet.iter_rows(min_row=heading_row, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_a_bad_row_gives_exit_code_2_and_every_output(folder, capsys):
    write_csv(folder, [["a", *NOZZLE], ["b", *NOZZLE[:-1], "soon"], ["c", *NOZZLE]])
    assert run("tasks.csv", "--json", "--excel", "out.xlsx", "--report", "out.html") == 2
    out, err = capsys.readouterr()
    result = json.loads(out)
    assert list(result["items"]) == ["a", "c"]
    assert {"interval", "value", "current_value", "advice"} < set(result["items"]["a"])
    assert 'tasks.csv, line 3, column "current"' in err
    assert len(result["errors"]) == 1
    first, bad, _ = records(openpyxl.load_workbook("out.xlsx").active)
    assert (first[BEST], first["life.shape"]) == (pytest.approx(493.047), 2.5)
    assert (bad[BEST], bad["current"]) == (None, "soon")
    assert "is not a duration" in bad["Marram: error"]
    assert "1 task has no answer" in (folder / "out.html").read_text("utf-8")


def test_a_register_of_only_bad_rows_still_comes_back(folder):
    write_csv(folder, [["b", *NOZZLE[:-1], "soon"]])
    assert run("tasks.csv", "--excel", "out.xlsx", "--report", "out.html") == 2
    assert "soon" in records(openpyxl.load_workbook("out.xlsx").active)[0]["Marram: error"]


def test_text_stays_text_everywhere(folder, capsys):
    write_csv(folder, [[name, *NOZZLE] for name in ODD])
    assert run("tasks.csv", "--excel", "out.xlsx", "--report", "out.html") == 0
    printed, page = capsys.readouterr().out, etree.HTML((folder / "out.html").read_text("utf-8"))
    assert all(name in printed for name in ODD)
    assert [heading.text for heading in page.iter("h3")] == ODD
    assert list(marram.best_intervals("out.xlsx").items) == ODD
    assert {cell.data_type for cell in openpyxl.load_workbook("out.xlsx").active["A"]} == {"s"}


@pytest.fixture
def book(folder):
    """A workbook with a title, a formula that has a stored value, a chart and a second sheet."""
    book = openpyxl.Workbook()
    book.active.title = "Notes"
    book.active["A1"] = "Ask the chief"
    sheet = book.create_sheet("Plan & costs")
    sheet["B1"] = "MV Example"
    for line, row in enumerate([[*HEADINGS, "Owner"], ["a", *NOZZLE, "me"], ["b", *NOZZLE]], 3):
        for column, cell in enumerate(row, 2):
            sheet.cell(line, column, cell)
    sheet["G5"] = "=F5*5"
    sheet["K4"].number_format = "0.0"  # formatted, but empty
    sheet.auto_filter.ref = "B3:I5"
    sheet.column_dimensions.group("I", "Z", hidden=True)
    chart = BarChart()
    chart.add_data(Reference(sheet, 6, 4, 6, 5))
    sheet.add_chart(chart, "B9")
    book.save("unvalued.xlsx")
    with zipfile.ZipFile("unvalued.xlsx") as old, zipfile.ZipFile("tasks.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v ?/?>(</v>)?", b"</f><v>500</v>", old.read(name)))
    return folder / "tasks.xlsx"


def test_a_workbook_comes_back_whole(book):
    assert run("tasks.xlsx", "--excel", "out.xlsx") == 0
    with zipfile.ZipFile(book) as old, zipfile.ZipFile("out.xlsx") as new:
        changed = [name for name in old.namelist() if old.read(name) != new.read(name)]
    assert changed == ["xl/worksheets/sheet2.xml"]
    before, after = (openpyxl.load_workbook(f)["Plan & costs"] for f in (book, "out.xlsx"))
    for cell in (cell for row in before.iter_rows() for cell in row if cell.value is not None):
        assert after[cell.coordinate].value == cell.value
    assert [row[BEST] for row in records(after, 3)] == pytest.approx([493.047] * 2)
    assert not after.column_dimensions["K"].hidden
    assert after.auto_filter.ref.endswith(f"{after.cell(3, after.max_column).column_letter}5")


def test_the_results_are_a_register_whose_old_results_are_replaced(book):
    run("tasks.xlsx", "--excel", "once.xlsx")
    edited = openpyxl.load_workbook("once.xlsx", data_only=True)
    edited["Plan & costs"]["E4"], edited["Plan & costs"]["E5"] = 2000, "unknown"
    edited.save("edited.xlsx")
    assert run("edited.xlsx", "--excel", "twice.xlsx") == 2
    sheet = openpyxl.load_workbook("twice.xlsx")["Plan & costs"]
    assert sheet.max_column == edited["Plan & costs"].max_column
    assert [row[BEST] for row in records(sheet, 3)] == [pytest.approx(2 * 493.047), None]


def test_the_input_is_never_overwritten(book, capsys):
    data = book.read_bytes()
    assert run("tasks.xlsx", "--excel", "./tasks.xlsx") == 2
    with pytest.raises(marram.MarramError, match="never writes over"):
        marram.write_workbook(marram.best_intervals(book), book)
    assert book.read_bytes() == data


def test_a_study_gives_a_report_and_a_workbook_of_its_own(folder, capsys):
    copy("task-register", folder)
    assert run("study.yaml", "--excel", "out.xlsx", "--report", "out.html") == 0
    rows = records(openpyxl.load_workbook("out.xlsx")["Intervals"])
    savings = [row["yearly saving"] for row in rows if row["saving is"] == "USD saved a year"]
    assert len(savings) == 5
    assert savings == sorted(savings, reverse=True)
    assert f"save USD {sum(savings):,.0f} and" in capsys.readouterr().out
    curves = etree.HTML((folder / "out.html").read_text("utf-8")).findall(".//figure")
    assert len(curves) == len(rows) == 12
    labels = [text.text for text in curves[0].iter("text")]
    assert {"Best: 2.862 months", "Current: 1 year", "Selected: 4 months", "Total"} < set(labels)


def test_every_kind_of_answer_can_be_drawn():
    import numpy as np
    from intervals.test_optimum import random_task

    from marram.api.output import document_of
    from marram.intervals import solve_register
    from marram.model.interval import Register
    from marram.report.html import document_html

    rng = np.random.default_rng(7)
    result = solve_register(Register({str(n): random_task(rng) for n in range(200)}))
    page = document_html(document_of(result))
    assert page.count("<figure") == 200
    assert not re.search(r"\b(nan|inf)\b", page)
    assert len(page) < 200 * 12_000
