"""Slips of the pen that would still make a valid study. Expected values are by hand."""

import openpyxl
import pytest

from marram import MarramError
from marram.files.study import load_study, read_study
from marram.files.text import decode

HEAD = "marram: 1\ncomponents:\n  a: {mtbf: 100, repair: {parts: {seal: 1}}}\n"
SEAL = "\nparts: {seal: {}}"


@pytest.mark.parametrize(
    ("addition", "said"),
    [
        ("  b: {mtbf: 14.000 h}", "Write 14000 or 14"),
        ("  b: {mtbf: 9, repair: {cost: 1.500}}", "Write 1500 or 1.5"),
        ("costs: {off_hire: 30.500 per day}", "Write 30500 or 30.5"),
        ("simulation: {histories: 10.000}", "Write 10000 or 10"),
        ("  b: {life: {type: weibull, shape: 2.500, scale: 123.456 h}, runs: 1.000}", None),
        ("  b: {mtbf: 0.500 years, runs: 99.950%}", None),
        ("  601.010: {mtbf: 9}\n  c: {like: 601.010}", None),
        ("  b: {life: {type: normal, mean: 5 years, sd: 1}}", '"1" is read as hours'),
        ("  b: {life: {type: empirical, values: [2, 3, 4 years]}}", '"2" is read as hours'),
        ("  b: {life: {type: uniform, low: 0, high: 4 days}}", None),
        ("  b: {life: {type: uniform, low: 2, high: 4 h}}", None),
        ("  b: {life: {type: empirical, values: [100,200,300]}}", None),
        ("  b: {life: {type: weibull, shape: 9000, scale: 2.1}}", 'Is this the "scale"'),
        ("  b: {life: {type: lognormal, mu: 24, sigma: 1}}", "logarithm of hours"),
        ("  601.010: {like: a}\n  601.01: {like: a}", "two entries"),
        ("  SW pump: {like: a}\n  sw_pump: {like: a}", "two entries"),
        ("  601.1: {like: a}\n  601.10: {like: a}\n  1-2: {like: a}\n  12: {like: a}", None),
        ("alternatives: {X: {components: {A: {mtbf: 9}}}}", "two entries"),
        ("alternatives: {X: {parts: {seals: {stock: 2}}}}", 'Did you mean "seal"'),
        ("alternatives: {X: {crews: {fitters: {size: 2}}}}", "a new crew, which nothing uses"),
        ("alternatives: {X: {templates: {t: {mtbf: 9}}, components: {b: {like: t}}}}", None),
        ("alternatives: {X: {parts: {p: {}}, components: {a: {repair: {parts: {p: 1}}}}}}", None),
    ],
)
def test_a_likely_slip_is_warned_of(addition, said):
    warnings = read_study(HEAD + addition + SEAL).warnings
    assert [said in warning for warning in warnings] == [True] * bool(said)


@pytest.mark.parametrize(
    "values", ["1,200 h, 2,400 h", "1,200, 2,400", "2,5 years", "1,5 y,2,5 y", "8,000,9,000"]
)
def test_a_comma_that_may_be_inside_a_number_of_a_list_is_refused(values, tmp_path):
    with pytest.raises(MarramError, match="could be one value or two"):
        read_study(f"{HEAD}  b: {{life: {{type: empirical, values: [{values}]}}}}{SEAL}")
    (tmp_path / "components.csv").write_text(f"id;life.type;life.values\nb;empirical;{values}\n")
    with pytest.raises(MarramError, match="inside numbers or between them"):
        read_study("marram: 1\ntables: components.csv", folder=tmp_path)


@pytest.mark.parametrize(
    ("addition", "remedy"),
    [
        ("costs: {off_hire: USD 30500 per day}", "no currency"),
        ("tasks: {t: {do: overhaul, components: a, every: 8000 running hours}}", "clock: running"),
    ],
)
def test_the_remedy_suits_the_slip(addition, remedy):
    with pytest.raises(MarramError, match=remedy):
        read_study(HEAD + addition + SEAL)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("price (NOK)\nseal;1 300,5", "NOK in parts.csv"),
        ("price\nseal;€1300.5", "EUR in parts.csv"),
        ("price (USD)\nseal;1300.5", None),
        ("price\nseal;$1,300.50", None),
        ("price\nseal;USD 1300.5", None),
        ("price\nseal;1300,5 USD", None),
    ],
)
def test_a_table_in_another_currency_is_warned_of(table, said, tmp_path):
    (tmp_path / "parts.csv").write_text(f"id;{table}\n", "utf-8")
    study = read_study(HEAD + "tables: parts.csv\ncosts: {currency: USD}", folder=tmp_path)
    assert study.parts["seal"].price == 1300.5
    assert [said in warning for warning in study.warnings] == [True] * bool(said)


def test_thousands_in_a_comma_separated_table_are_warned_of(tmp_path):
    (tmp_path / "components.csv").write_text("id,mtbf (h)\nb,9.000\n")
    (warning,) = read_study("marram: 1\ntables: components.csv", folder=tmp_path).warnings
    assert "Write 9000 or 9" in warning


def test_an_id_that_a_workbook_shortened_is_warned_of(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "components"
    book.active.append(["id", "mtbf"])
    book.active.append([601.010, 9000])
    book.save(tmp_path / "plant.xlsx")
    text = "marram: 1\ntables: plant.xlsx\ncomponents: {601.010: {mtbf: 5000}}"
    (warning,) = read_study(text, folder=tmp_path).warnings
    assert "601.010" in warning and '"601.01"' in warning


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Δ/Γ Νο.2", "cp1253"),
        ("Δ/Γ 2", "cp1253"),
        ("Αντλία", "cp1253"),
        ("ГД 1", "cp1251"),
        ("Sprężarka", "cp1250"),
        ("Wał korbowy", "cp1250"),
        ("主机", "gb18030"),
        ("ポンプ", "cp932"),
        ("Kjølepumpe", "cp850"),
        ("Kjølepumpe", "mac_roman"),
    ],
)
def test_another_code_page_is_warned_of(name, encoding, tmp_path):
    (tmp_path / "s.yaml").write_bytes(f"marram: 1\nname: '{name}'".encode(encoding))
    assert "Save it as UTF-8" in load_study(tmp_path / "s.yaml").warnings[0]


def test_utf8_with_a_stray_byte_is_doubtful():
    assert decode("Kjøler ".encode() + b"\x96").doubtful


@pytest.mark.parametrize(
    "name",
    [
        "Pääkone, jäähdytys",
        "Kjølevann på sjø, Ø 50",
        "Ölkühler größer",
        "Inspeção à bomba nº 2",
        "Pompe d’eau – 80 °C, 30 m³/h, 5 m³h, ½” «été», 3×4 €",
        "Þjöppu dæla",
    ],
)
def test_western_text_is_not_doubted(name):
    decoded = decode(name.encode("cp1252"))
    assert (decoded.text, decoded.doubtful) == (name, "")
