"""Sections from tables must equal the same sections typed in YAML."""

import pytest
from openpyxl import Workbook

from marram.errors import MarramError
from marram.files.register.reading import read_register
from marram.files.study import load_study, read_study, tabled_document

TYPED = """marram: 1
components:
  601.010:
    name: "[red]"
    age: 2 days
    modes: {leak: {mtbf: 1.5 years, repair: {takes: 3, parts: {7.10: 1}}}}
  12: {life: {type: weibull, shape: 2.5, scale: 900}, repair: {type: exponential, mean: 4}}
parts: {7.10: {price: 1200.5}}
tasks:
  t: {do: overhaul, components: [601.010, 12], every: 6 months, first: {12: 1 month}, stops: false}
"""
SHEETS = {
    "Components": [
        ["Plant list"],
        [],
        [
            "ID",
            "Name",
            "Age (days)",
            "life.type",
            "life.shape",
            "life.scale",
            "repair.type",
            "repair.mean",
        ],
        ["601.010", "[red]", 2],
        [12, None, None, "Weibull", 2.5, 900, "exponential", 4],
    ],
    "modes": [
        ["component", "id", "mtbf", "repair", "repair.parts"],
        ["601.010", "leak", "1.5 years", 3, "7.10"],
    ],
    "parts": [["id", "price (EUR)", "Notes: maker"], ["7.10", 1200.5, "x"]],
    "tasks": [
        ["id", "do", "components", "every (months)", "first (months)", "stops"],
        ["t", "overhaul", "601.010, 12", 6, "12: 1", False],
    ],
    "Remarks": [["anything"], ["at all"]],
}


def study_with(folder, sheets, rest=""):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "plant.xlsx")
    (folder / "s.yaml").write_text(f"marram: 1\ntables: [plant.xlsx]\n{rest}")
    return folder / "s.yaml"


def test_a_workbook_gives_the_typed_study(tmp_path):
    study = load_study(study_with(tmp_path, SHEETS))
    assert study == read_study(TYPED)
    assert study.source.inputs == (str(tmp_path / "s.yaml"), str(tmp_path / "plant.xlsx"))


def test_the_study_is_merged_over_its_tables(tmp_path):
    rest = "components: {12: {repair: 9}}\ntasks: {t: null}"
    study = load_study(study_with(tmp_path, SHEETS, rest))
    mode = study.components["12"].modes["failure"]
    assert (mode.life.type, mode.repair.takes.parameters, study.tasks) == ("weibull", (9,), {})


def test_rows_of_modes_keep_the_order_of_typed_components(tmp_path):
    sheets = {"modes": [["component", "id", "mtbf"], ["b", "m", 5], ["t", "n", 6]]}
    rest = "templates: {t: {}}\ncomponents: {a: {like: t}, b: {}}"
    components = load_study(study_with(tmp_path, sheets, rest)).components
    assert [(name, *found.modes) for name, found in components.items()] == [("a", "n"), ("b", "m")]


def test_faults_name_the_sheet_row_and_column(tmp_path):
    sheets = {
        "components": [["id", "mtbf", "agee"], ["a", 5, 1], ["b", "6 m"], ["a", 7], [None, 8]],
        "modes": [["component", "id", "mtbf"], ["c", "m", 5]],
        "parts": [["id", "lead_time (MON)"], ["p", 3]],
    }
    path = study_with(tmp_path, sheets)
    with pytest.raises(MarramError) as refusal:
        load_study(path)
    places = [fault.place for fault in refusal.value.faults]
    assert [(place.sheet, place.line, place.column) for place in places] == [
        ("components", 1, "agee"),
        ("components", 3, "mtbf"),
        ("components", 4, None),
        ("components", 5, "id"),
        ("modes", 2, "component"),
        ("parts", 1, "lead_time (MON)"),
    ]
    assert list(tabled_document(path.read_text(), folder=tmp_path)["components"]) == ["a", "b"]


def test_a_sheet_that_is_nearly_named_right_is_not_passed_over_in_silence(tmp_path):
    sheets = {"components": [["id", "mtbf"], ["a", 5]], "Spares": [["id", "price"], ["p", 5]]}
    (warning,) = load_study(study_with(tmp_path, sheets)).warnings
    assert 'Is it "parts"?' in warning
    with pytest.raises(MarramError, match="no table that a study can use"):
        load_study(study_with(tmp_path, {"list": sheets["components"]}))


def test_the_checksum_covers_the_tables(tmp_path):
    checksums = set()
    for price in (1, 2):
        (tmp_path / "parts.csv").write_text(f"id,price\np,{price}\n")
        study = read_study("marram: 1\ntables: [parts.csv]", folder=tmp_path)
        checksums.add(study.source.checksum)
    assert len(checksums) == 2


@pytest.mark.parametrize("key", ["tables: ['%s']", "components: {a: {life: {fit: '%s'}}}"])
@pytest.mark.parametrize(
    "name", ["../parts.csv", "..\\parts.csv", "link/parts.csv", "absolute", "../absent.csv"]
)
def test_root_confines_every_file(tmp_path, key, name):
    root = tmp_path / "root"
    root.mkdir()
    (tmp_path / "parts.csv").write_text("id,price\np,1\n")
    if name.startswith("link"):
        try:
            (root / "link").symlink_to(tmp_path)
        except OSError:
            pytest.skip("this system allows no symbolic links")
    name = tmp_path / "parts.csv" if name == "absolute" else name
    with pytest.raises(MarramError, match="outside the working folder"):
        read_study("marram: 1\n" + key % name, folder=root, root=root)
    assert read_study("marram: 1\ntables: [../parts.csv]", folder=root, root=tmp_path).parts


@pytest.mark.parametrize(
    ("unit", "cell"),
    [
        (" (usd)", "100"),
        ("", "100 kr"),
        ("", "kr 100"),
        (" €", "100,0"),
        (" (NOK)", "100 kr"),
        ("（Eur）", "100"),
    ],
)
def test_a_table_and_a_register_read_a_sum_alike(unit, cell, tmp_path):
    (tmp_path / "parts.csv").write_text(f"id;price{unit}\nseal;{cell}\n", "utf-8")
    study = read_study("marram: 1\ntables: parts.csv", folder=tmp_path)
    assert (study.parts["seal"].price, study.warnings) == (100, ())
    register = f"goal;life;failure_cost;planned_cost{unit}\nreplacement;900;500;{cell}\n"
    (tmp_path / "register.csv").write_text(register, "utf-8")
    (task,) = read_register(tmp_path / "register.csv").tasks.values()
    assert task.planned_cost == 100


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("price (kUSD)\nseal;100", "isn't a unit for price"),
        ("price\nseal;100 k€", "not a number"),
        ("stock (%)\nseal;2", "isn't a unit for stock"),
        ("price\nseal;1.500", "no row settles which"),
    ],
)
def test_a_figure_whose_size_is_in_doubt_is_refused(table, cause, tmp_path):
    (tmp_path / "parts.csv").write_text(f"id;{table}\n", "utf-8")
    with pytest.raises(MarramError, match=cause):
        read_study("marram: 1\ntables: parts.csv", folder=tmp_path)


def test_a_column_of_percentages_is_read_unless_it_may_hold_shares(tmp_path):
    (tmp_path / "components.csv").write_text("id;mtbf;runs (%)\nfan;900;30\n")
    study = read_study("marram: 1\ntables: components.csv", folder=tmp_path)
    assert study.components["fan"].runs == 0.3
    (tmp_path / "components.csv").write_text("id;mtbf;runs (%)\nfan;900;0,3\n")
    with pytest.raises(MarramError, match=r"could be 0\.3% or 30%"):
        read_study("marram: 1\ntables: components.csv", folder=tmp_path)


def test_a_cells_own_unit_stays_as_typed_unless_a_study_would_not_know_it(tmp_path):
    (tmp_path / "components.csv").write_text("id;mtbf\nfan;1,5 months\npump;3 Monate\n")
    found = tabled_document("marram: 1\ntables: components.csv", folder=tmp_path)["components"]
    assert found == {"fan": {"mtbf": "1.5 months"}, "pump": {"mtbf": "3 mo"}}


def test_the_fence_of_a_pasted_table_is_not_a_row(tmp_path):
    (tmp_path / "parts.csv").write_text("```csv\nid,price\nseal,100\n```\n")
    assert list(read_study("marram: 1\ntables: parts.csv", folder=tmp_path).parts) == ["seal"]
