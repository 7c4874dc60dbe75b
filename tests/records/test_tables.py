"""The table reader: one table in many forms, the limits, and any bytes at all."""

import contextlib
import datetime as dt
import io
import random
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from marram import MarramError
from marram.files.records import read_records
from marram.files.tables import bulk, durations, grid, numbers, parse_dates, read_table, zip_limits
from marram.files.tables.frames import frame_sheet

ROWS = [["Pump", "Life (h)", "Status"], ["Kjøl Δ", 1234.5, "failed"], ["601.010", 20.0, "running"]]


def text(separator=",", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in ROWS)


def tagged(row_tag, cell):
    return "".join(f"<{row_tag}>{''.join(map(cell, row))}</{row_tag}>" for row in ROWS)


def xlsx(*, cover=False, far=None):
    book = openpyxl.Workbook()
    if cover:
        book.active.append(["Prepared for the surveyor"])
    sheet = book.create_sheet("Data") if cover else book.active
    for row in [["Pump lives"], [], *ROWS]:
        sheet.append(row)
    if far:
        sheet[far] = 1
    book.save(data := io.BytesIO())
    return data.getvalue()


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def with_rows(rows):
    members, name = unzipped(xlsx()), "xl/worksheets/sheet1.xml"
    return zipped(members | {name: members[name].replace(b"</sheetData>", rows + b"</sheetData>")})


def ods(row_attributes=""):
    def cell(value):
        kind = f'"float" office:value="{value}"' if isinstance(value, float) else '"string"'
        shown = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{shown}</table:table-cell>"

    urn = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{urn}:{name}:1.0"' for name in ("office", "table", "text"))
    rows = tagged("table:table-row", cell).replace(
        "<table:table-row", f"<table:table-row{row_attributes}"
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{urn}:manifest:1.0"/>',
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="Data">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


HTML = f"<html><table>{tagged('tr', '<td>{}</td>'.format)}</table></html>"
EXCEL_XML = (
    '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">'
    f"<Worksheet><Table>{tagged('Row', '<Cell><Data>{}</Data></Cell>'.format)}</Table>"
    "</Worksheet></Workbook>"
)
FORMS = {
    "commas": text().encode(),
    "old Mac lines": text(end="\r").encode("utf-8-sig"),
    "UTF-16 tabs": text("\t", "\r\n").encode("utf-16"),
    "UTF-16 unmarked": text("\t").encode("utf-16-be"),
    "decimal commas": text(";").replace("1234.5", "1.234,5").replace("20.0", "20").encode(),
    "separator hint": ("sep=;\n" + text(";")).encode(),
    "titles and totals": ("Lives,,\n,,\n" + text() + "\nTotal,1254.5,\n").encode(),
    "aligned": text("   ").encode(),
    "ruled": "".join(f"-----\n|{line}|\n" for line in text(" |").splitlines()).encode(),
    "HTML": HTML.encode(),
    "web archive": (
        'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
        f"Content-Type: text/html\n\n{HTML}\n--b--\n"
    ).encode(),
    "Excel XML": EXCEL_XML.encode(),
    "xlsx": xlsx(),
    "xlsx with a cover": xlsx(cover=True),
    "ods": ods(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_table_whatever_the_file_is_called(saved, form):
    pump, life, status = read_table(saved(FORMS[form], "export.xls"), known=ROWS[0][::2]).fields
    assert pump.texts() == ["Kjøl Δ", "601.010"]
    assert (life.unit, durations(life).tolist()) == ("h", [1234.5, 20])
    assert status.texts() == ["failed", "running"]


def column(*cells):
    return frame_sheet({"column": cells}).fields[0]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,56", "12,50-", "1.000"], [1234.56, -12.5, 1000]),
        (["1,234", "1,234.5"], [1234, 1234.5]),
        (["1,234", "0,125"], [1.234, 0.125]),
        (["1\u202f234", "1'000", "2e3", "１２"], [1234, 1000, 2000, 12]),
    ],
)
def test_one_row_settles_the_decimal_mark_for_all(cells, expected):
    assert numbers(column(*cells)).tolist() == expected


def test_hours_and_minutes_past_a_day_are_durations():
    assert durations(column("3:00", "40:00:00")).tolist() == [3, 40]


SPELLINGS = (
    "%Y-%m-%d %H:%M",
    "%Y-%m-%dT%H:%M:%S.000Z",
    "%d.%m.%Y %H:%M:%S",
    "%d/%m/%y %H:%M",
    "%m/%d/%Y %I:%M %p",
    "%d-%b-%Y %H:%M",
    "%A, %B %d, %Y %H:%M",
    "%Y%m%dT%H%M%S",
)


@given(
    st.lists(st.datetimes(dt.datetime(1970, 1, 1), dt.datetime(2060, 1, 1)), max_size=6),
    st.sampled_from(SPELLINGS),
)
def test_dates_read_back_as_strftime_wrote_them(moments, spelling):
    moments = [m.replace(second=0, microsecond=0) for m in [*moments, dt.datetime(2021, 3, 17)]]
    found = parse_dates(column(*(moment.strftime(spelling) for moment in moments)))
    assert found.tolist() == [m.replace(tzinfo=dt.UTC).timestamp() for m in moments]


def test_a_spreadsheets_number_is_a_date():
    assert parse_dates(column(25570.5)).tolist() == [1.5 * 86400]  # 25569 is 1 January 1970


@pytest.mark.parametrize("wrong", ["2021-02-30 10:00", "2021-02-03 10:75", "2021-02-03 25:00"])
def test_an_impossible_moment_is_refused(wrong):
    with pytest.raises(MarramError, match=f"line 2.*{wrong}"):
        parse_dates(column("2021-02-03 10:00", wrong))


def test_a_column_with_few_repeats_keeps_every_row(saved, monkeypatch):
    monkeypatch.setattr(bulk, "_MANY", 100)
    times = [*range(1, 900), 5, 5]
    (field,) = read_table(saved("time\n" + "\n".join(map(str, times)))).fields
    assert numbers(field).tolist() == times
    assert field.recurs


def test_too_many_rows_are_refused(saved, monkeypatch):
    monkeypatch.setattr(grid, "MAX_ROWS", 1000)
    assert len(read_table(saved("time\n" + "1\n" * 1000))) == 1000
    with pytest.raises(MarramError, match="limit of 1,000 rows"):
        read_table(saved("time\n" + "1\n" * 1001))


@pytest.mark.parametrize("honest", [True, False])
def test_a_zip_bomb_is_refused_whatever_size_it_claims(saved, monkeypatch, honest):
    monkeypatch.setattr(zip_limits, "MAX_FILE_BYTES", 3_000_000)
    members = unzipped(xlsx())
    members["xl/worksheets/sheet1.xml"] += b" " * 5_000_000
    data, size = zipped(members), len(members["xl/worksheets/sheet1.xml"])
    if not honest:
        data = data.replace(size.to_bytes(4, "little"), (900).to_bytes(4, "little"))
    with pytest.raises(MarramError, match="Unpacked"):
        read_table(saved(data))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (xlsx(far="XFD1048576"), "over the limit"),
        (with_rows(b'<row r="1000000">' + b"<c><v>1</v></c>" * 1000 + b"</row>"), "over the limit"),
        (with_rows(b"<row/>" * 99999 + b"<row>" + b"<c><v>1</v></c>" * 999 + b"</row>"), "limit"),
        (ods(' table:number-rows-repeated="999999999"'), "over the limit"),
        (EXCEL_XML.replace("<Workbook", '<!DOCTYPE x [<!ENTITY a "b">]><Workbook'), "entities"),
        ("a,b\n" + "1," * 1_500_000, "over the limit"),
        ('time,status\n1,"failed\n2,failed\n', "quotation mark"),
        ("time,status\n1,failed\n2,5,failed\n3,failed\n", "3 cells"),
        (xlsx()[:500], "damaged"),
        (b"%PDF-1.7", "PDF"),
        (b"", "no rows"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_what_cannot_be_a_table_is_refused(saved, content, cause):
    with pytest.raises(MarramError, match=cause):
        read_table(saved(content), known=["time", "status"])


PIECES = [
    *b'" , ; | \t - * 0 1 . : < > = </td> inf nan 1e999 failed end 2021-01-01 \xff \x00'.split(
        b" "
    ),
    *(b"\n", b" ", b"9" * 400),
]


def damaged(data, chance):
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data) + 1)
        data = data[:at] + chance.choice([b"", *PIECES]) + data[at + chance.choice([0, 1, 6]) :]
    return data


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_any_damage_gives_lives_or_a_refusal(saved, cases, seed):
    chance, read = random.Random(seed), 0
    samples = [*FORMS.values(), *(path.read_bytes() for path in sorted(cases.glob("files/*.csv")))]
    for _ in range(200):
        data = chance.choice(samples)
        if data.startswith(b"PK") and chance.random() < 0.8:
            members = unzipped(data)
            name = chance.choice([n for n in members if "sheet" in n or "content" in n])
            data = zipped(members | {name: damaged(members[name], chance)})
        else:
            data = damaged(data, chance)
        with contextlib.suppress(MarramError):
            read += bool(read_records([saved(data)], {}, chance.random() < 0.2).records.groups)
    assert 10 < read < 190


CELLS = {
    "Date": ["2021-01-01", "2021-01-05", "2021-03-01 10:00", "2022-01-01", ""],
    "Equipment": ["A", "A", "B", ""],
    "Component": ["x", "x", "y", ""],
    "Job type": ["Failure", "Failure", "Overhaul", "Reading", "Meter replaced", "Scrapped"],
    "Counter": ["0", "10", "50", "900", ""],
    "Order": ["1", "2", ""],
    "Failure mode": ["m", "n", ""],
    "time": ["0", "5", "7", "30", "", "inf"],
    "status": ["failed", "failed", "suspended", "end", "left", "interval"],
    "count": ["0", "1", "1", "2"],
    "entry": ["0", "6", ""],
    "upper": ["7", "40", ""],
}
ANSWERS = {
    "until": ["last", "2021-02-01", "1999-01-01", "6"],
    "since": ["2021-01-03", "2030-01-01"],
    "by": ["Component", "Failure mode", "Equipment", "file"],
    "falls": ["overhaul", "job", "reset", "rollover", "skip"],
    "layout": ["lives", "ages", "orders"],
    "merge_within": ["9 days"],
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_any_records_and_answers_give_sound_lives_or_a_refusal(saved, seed):
    chance, read = random.Random(seed), 0
    for _ in range(200):
        wanted = chance.choice([("Date", "Equipment", "Job type"), ("time", "status")])
        headings = [h for h in CELLS if chance.random() < (0.95 if h in wanted else 0.2)]
        rows = [[chance.choice(CELLS[h]) for h in headings] for _ in range(chance.randint(1, 9))]
        path = saved("\n".join(map(",".join, [headings, *rows])))
        mapping = {key: chance.choice(v) for key, v in ANSWERS.items() if chance.random() < 0.2}
        mapping |= {"jumps": "skip", "linked": "one"}
        try:
            found = read_records([path], mapping, chance.random() < 0.3)
        except MarramError as refusal:
            assert "In life " not in str(refusal)  # the last defence, which can name no line
            continue
        read += 1
        assert sum(len(g.lives) for g in found.records.groups) == len(list(found.lives_rows())) - 1
        for history in (h for group in found.records.groups for h in group.histories):
            ages = [history.start, *history.failures, history.end]
            assert ages == sorted(ages)
    assert read > 10
