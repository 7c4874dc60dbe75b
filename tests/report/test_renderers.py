import io
import zipfile

import pytest
from report.reading import HOSTILE, page_of, records, sheets_of, texts

from marram.report.charts import ranked_bars, stacked_bars
from marram.report.document import Bullets, Code, Document, Headline, LongTable, Section
from marram.report.html import document_html
from marram.report.terminal import terminal_text
from marram.report.workbook import workbook_bytes
from marram.results import Column, Estimate, Table

COLUMNS = [Column("Name"), Column("Hours", "hours")]


def document(*blocks):
    return Document("Title", "Kind", ["The answer."], blocks=blocks)


def everywhere(name):
    table = Table(name, [Column(name)], [[name]], name)
    blocks = [
        name,
        Bullets([name]),
        Code(name),
        table,
        ranked_bars(name, {name: 1.0}, axis_label=name),
        stacked_bars("Layers", [name], {name: [1.0]}),
    ]
    headlines = [Headline(name, name, name)]
    return Document(name, "Kind", [name], headlines, [Section(name, blocks)], [name], {name: name})


@pytest.mark.parametrize("name", HOSTILE)
def test_a_name_is_itself_in_the_page(name):
    page = page_of(document_html(everywhere(name)))
    for tag in ("h1", "h2", "p", "li", "pre", "th", "td", "dt", "dd", "b", "small"):
        assert name in texts(page, tag), tag
    assert [texts(chart, "text").count(name) for chart in page.iter("svg")] == [2, 2]


@pytest.mark.parametrize("name", HOSTILE)
def test_a_name_is_itself_in_the_workbook(name):
    data = workbook_bytes(everywhere(name))
    answer, table = sheets_of(data).values()
    assert table == [[name], [name]]
    assert answer[0][0] == name
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        assert not any(b"<f>" in archive.read(part) for part in archive.namelist())


@pytest.mark.parametrize("name", HOSTILE)
def test_a_name_is_itself_in_the_terminal(name):
    # Title, answer, 3 in the headline, section, paragraph, bullet, code and 4 in the table.
    assert terminal_text(everywhere(name)).count(name) == 13


def test_control_characters_are_shown_and_not_obeyed():
    report = everywhere("a\x1b[2J\x00\u202eb")
    shown = r"a\x1b[2J\x00\u202eb"
    assert shown in terminal_text(report)
    assert shown in texts(page_of(document_html(report)), "td")
    assert [shown] in list(sheets_of(workbook_bytes(report)).values())[1]


def test_the_workbook_keeps_every_digit_and_the_interval():
    estimate = Estimate(1234.56789, 10.0, 1214.96789, 1254.16789)
    table = Table("Times", COLUMNS, [["0123", estimate], ["b", 2.5], ["c", float("nan")]])
    rows = records(sheets_of(workbook_bytes(document(table)))["Times"])
    assert list(rows["0123"].values()) == ["0123", 1234.56789, 10.0, 1214.96789, 1254.16789]
    assert list(rows["b"].values()) == ["b", 2.5, "", "", ""]
    assert rows["c"]["Hours"] == ""


def test_sheets_get_names_that_excel_accepts():
    titles = ["a/b:c[d]*?", "x" * 40, "X" * 40, "History", "answer", "'", ""]
    tables = [Table(title, COLUMNS, [["a", 1]]) for title in titles]
    names = list(sheets_of(workbook_bytes(document(*tables))))
    assert len({name.lower() for name in names} - {"history"}) == len(titles) + 1
    assert all(0 < len(name) <= 31 and not set(name) & set("[]:*?/\\'") for name in names)


def test_a_long_table_is_cut_in_the_page_and_says_so():
    report = document(LongTable("Long", COLUMNS, [[f"n{n}", n] for n in range(30)], shown=4))
    page = page_of(document_html(report))
    assert len(page.findall(".//tbody/tr")) == 4
    assert "The first 4 of 30 rows" in page.text_content()
    assert len(sheets_of(workbook_bytes(report))["Long"]) == 31


def test_empty_and_workbook_only_sections_are_left_out_of_the_page():
    report = document(
        Section("Empty", [Table("None", COLUMNS, []), Bullets([])]),
        Section("Behind", [Table("Data", COLUMNS, [["a", 1]])], workbook_only=True),
        Section("Shown", ["Words."]),
    )
    assert texts(page_of(document_html(report)), "h2") == ["Shown"]
    assert list(sheets_of(workbook_bytes(report))) == ["Answer", "Data"]


def test_the_same_document_gives_the_same_bytes():
    assert document_html(everywhere("a")) == document_html(everywhere("a"))
    with zipfile.ZipFile(io.BytesIO(workbook_bytes(everywhere("a")))) as archive:
        assert {part.date_time[0] for part in archive.infolist()} == {1980}
        assert b"dcterms:modified" not in archive.read("docProps/core.xml")


def test_identical_charts_share_no_ids():
    chart = ranked_bars("Bars", {"a": 1.0})
    ids = page_of(document_html(document(chart, chart))).xpath("//@id")
    assert len(ids) == len(set(ids)) > 0


def test_the_terminal_never_cuts_a_number():
    columns = [Column(f"Figure {n}", "money") for n in range(12)]
    text = terminal_text(document(Table("Wide", columns, [[123_456_789.0] * 12])))
    assert text.count("123,456,789") == 12
