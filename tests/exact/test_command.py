"""`marram analyze`, and what it prints and writes."""

import json
import random

import pytest
from exact.helpers import analyze, chances, formula, solve_xml, study, xml
from lxml import etree, html
from pytest import approx

import marram
from marram import examples
from marram.cli import main
from marram.exact.weak_points import weak_points
from marram.report.document import Drawing, walk
from marram.report.exact import document
from marram.report.exact.tree_sheets import COLUMNS, sheets

NAMES = ["<script>alert(1)</script>", "=SUM(A1)", "$x_1$", "[red]", "Δ/Γ Νο.2"]


@pytest.fixture
def run(capsys):
    def run(*words):
        with pytest.raises(SystemExit) as stop:
            main(["analyze", *map(str, words)])
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def pair(tmp_path):
    file = tmp_path / "pair.yaml"
    file.write_text(
        "marram: 1\ncomponents: {a: {mtbf: 100}, b: {mtbf: 100}}\nsystem: {parallel: [a, b]}"
    )
    return file


def test_json_has_the_promised_fields(run, pair):
    code, out, _ = run(pair, "--at", "1 day", "--at", "100", "--json")
    result = json.loads(out)
    assert code == 0
    assert (result["times"], result["mttf"], result["minimal_cut_sets"]) == (
        [24, 100],
        approx(150),
        1,
    )
    assert result["probability"][1] == approx(0.6321206**2)
    assert {"birnbaum", "criticality", "fussell_vesely", "raw", "rrw"} < set(
        result["importance"]["a"]
    )
    assert {"marram", "warnings", "cut_sets", "markov", "budget"} < set(result)
    assert json.loads(run(pair, "--no-cut-sets", "--json")[1])["minimal_cut_sets"] is None


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--at", "5 m"], "minutes or months"),
        (["--given", "a"], "no state"),
        (["--given", "a=broken"], "up or down"),
        (["--given", "c=up"], '"c"'),
        (["--given", "a=up"], "can't happen"),
        (["--top", "c"], '"c"'),
        (["--export", "tree.txt"], ".xml"),
    ],
)
def test_bad_options(run, pair, words, cause):
    code, out, err = run(pair, *words)
    assert (code, out) == (2, "")
    assert cause in err


def test_the_example_gives_a_report_a_workbook_and_a_tree(run, tmp_path):
    examples.copy("container-fleet", tmp_path)
    files = {"--report": "ship.html", "--excel": "ship.xlsx", "--export": "ship.xml"}
    options = [word for flag, name in files.items() for word in (flag, tmp_path / name)]
    code, out, _ = run(tmp_path / "study.yaml", "--at", "1000", *options)
    assert code == 0
    assert "0.6027" in out
    assert "Yearly budget" in (tmp_path / "ship.html").read_text(encoding="utf-8")
    assert marram.analyze(tmp_path / "ship.xml", at=1000).reliability == approx(
        [0.602676], rel=1e-5
    )


def test_names_stay_text(tmp_path):
    moves = [{"from": NAMES[0], "to": NAMES[1], "after": {"type": "exponential", "mean": 5}}]
    result = analyze(
        components={name: {"mtbf": 1e5, "repair": 3, "name": name[::-1]} for name in NAMES},
        groups={"</svg>&": {"parallel": NAMES[:2]}},
        system={"series": ["</svg>&", *NAMES[2:]]},
        markov={NAMES[0]: {"states": {NAMES[0]: "up", NAMES[1]: "down"}, "transitions": moves}},
    )
    marram.write_report(result, tmp_path / "names.html")
    marram.write_workbook(result, tmp_path / "names.xlsx")
    page = html.fromstring((tmp_path / "names.html").read_text(encoding="utf-8"))
    assert not [script for script in page.iter("script") if "alert" in (script.text or "")]
    (drawing,) = (block for block in walk(document(result).blocks) if isinstance(block, Drawing))
    drawn = "".join(etree.fromstring(drawing.svg()).itertext())
    assert all(name in drawn and name in page.text_content() for name in NAMES)


@pytest.mark.parametrize("chance", [0, 1])
def test_a_certain_outcome_has_a_report(chance, tmp_path):
    result = analyze(components=chances(a=chance), at=0)
    marram.write_report(result, tmp_path / "sure.html")
    assert json.loads(result.to_json())["probability"] == [chance]


def test_sheets_fit_the_page_and_open_each_gate_once():
    rng = random.Random(1)
    events = {f"e{i}": 0.01 for i in range(30)}
    gates = {}
    for i in range(40):
        inputs = [*rng.sample(list(events), rng.randint(1, 3)), *list(gates)[-3:]]
        gates[f"g{i}"] = formula(rng.choice(["and", "or"]), *inputs)
    tree = solve_xml(xml(gates, events))._background.tree
    tops, sheet_of = sheets(tree, {})
    boxes = list(tops)
    for box in boxes:
        boxes += box.beside
        shown = [*box.hanging, *(each.node for each in box.beside)]
        assert sorted(shown) == sorted(tree.nodes[box.node].inputs)
    assert max(top.width for top in tops) <= COLUMNS
    assert sorted(box.node for box in boxes) == sorted(sheet_of) == list(range(30, 70))


def test_the_search_for_weak_points_gives_up_on_an_entangled_structure():
    rng = random.Random(1)
    down = {f"c{i}": 0.01 for i in range(150)}
    tangle = {"series": [{"parallel": rng.sample(list(down), 3)} for _ in range(200)]}
    with pytest.raises(marram.MarramError, match="too entangled"):
        weak_points(study(components=chances(**down), system=tangle), down)
