"""However a study was saved it reads the same, and no text gives anything but a MarramError."""

import hashlib
import json
import random
import re
from contextlib import suppress
from pathlib import Path

import pytest

from marram.errors import MarramError
from marram.files.study import load_study, read_study
from marram.model.graph import Graph

FROZEN = Path(__file__).parents[1] / "compatibility" / "studies"
TEXT = "marram: 1\nname: Kjølevann\ncomponents:\n  pumpe æ:\n    mtbf: 2 years\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    path = tmp_path / "study.yaml"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    study = load_study(path)
    assert study == read_study(TEXT) and study.name == "Kjølevann"
    assert study.source.checksum == hashlib.sha256(TEXT.encode()).hexdigest()


@pytest.mark.parametrize(
    "text",
    [
        "%YAML 1.2\n---\n" + TEXT + "...\n",
        TEXT.replace("  ", "\u00a0\u00a0"),
        TEXT.replace("\n", " \t\n\t\n"),
        TEXT.replace(": ", ":\t"),
        TEXT.replace(": ", ":\u00a0"),
    ],
)
def test_other_ways_to_type_it(text):
    assert read_study(text) == read_study(TEXT)


def test_another_code_page_is_not_misread_in_silence(tmp_path):
    (tmp_path / "s.yaml").write_bytes("marram: 1\nname: Δ/Γ Νο.2".encode("cp1253"))
    assert "Save it as UTF-8" in load_study(tmp_path / "s.yaml").warnings[0]


IDS = [
    "601.010",
    "0123",
    "no",
    "1e3",
    "12:30",
    "2024-01-01",
    "Δ/Γ Νο.2",
    "a?b",
    "$x_1$",
    "=SUM(A1)",
]


def test_ids_stay_as_typed():
    entries = "".join(f"  {name}: {{mtbf: 5}}\n" for name in IDS)
    study = read_study(f"marram: 1\ncomponents:\n{entries}system: {{series: [{', '.join(IDS)}]}}")
    assert list(study.components) == [node.id for node in study.system.of] == IDS


@pytest.mark.parametrize("layout", [{"separators": (",", ":")}, {"indent": "\t"}])
def test_json(layout):
    ids = [*IDS, "null", "<<", "𠮷/\\ud83d", "[red]"]
    data = {
        "marram": 1,
        "components": {name: {"mtbf": 1e-3} for name in ids},
        "system": {"series": ids},
    }
    assert list(read_study(json.dumps(data, **layout)).components) == ids


def bomb():
    lines = [f"l{n}: &l{n} [{', '.join([f'*l{n - 1}'] * 9)}]" for n in range(1, 30)]
    return "\n".join(["l0: &l0 [x]", *lines])


def tower():
    lines = [f"  g{n}: &g{n} {{series: [*g{n - 1}]}}" for n in range(1, 500)]
    return "\n".join(["groups:", "  g0: &g0 a", *lines])


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (bomb(), "2,000,000 values"),
        ("system: " + "[" * 20_000 + "]" * 20_000, "100 levels"),
        ("system: " + "{series: [" * 20_000 + "a" + "]}" * 20_000, "100 levels"),
        ("system:\n" + "- " * 20_000 + "a", "100 levels"),
        (tower(), "100 levels"),
        ("name: &a [*a]", "marked &a"),
        ("#" * 20_000_001, "20 MB"),
        ("components: {a: {count: 1000000000}}", "1 to 100,000"),
        ("components: {a: {count: 60000}, b: {like: a}}", "100,000 components"),
        (
            "components: {a: {count: 3000}}\nsystem: {network: {links: [[a, a]]}}",
            "5,000,000 values",
        ),
        (
            "components: {a: {count: 20000}}\nalternatives:\n"
            + "".join(f"  a{n}: {{}}\n" for n in range(999)),
            "5,000,000 values",
        ),
        ("alternatives:\n" + "".join(f"  a{n}: {{}}\n" for n in range(1001)), "1,000 alternatives"),
        ("".join(f"k{n}: 1\n" for n in range(1100)), "after 1,000 errors"),
    ],
    ids=range(13),
)
def test_limits(text, limit):
    with pytest.raises(MarramError, match=limit):
        read_study("marram: 1\n" + text)


def test_3000_groups_deep_and_3000_likes_long_are_inside_the_limits():
    size = 3000
    lines = ["marram: 1", "components:"]
    lines += [f"  c{n}: {{like: c{n + 1}}}" for n in range(size)] + [f"  c{size}: {{mtbf: 5}}"]
    lines += ["system: g0", "groups:", f"  g{size}: c{size}"]
    lines += [f"  g{n}: {{fails_if: {{any: [c{n}, g{n + 1}]}}}}" for n in range(size)]
    study = read_study("\n".join(lines))
    graph = Graph(study)
    assert len(graph.components_below(graph.add(study.system))) == size + 1
    assert study.components["c0"] == study.components[f"c{size}"] and not study.warnings


ODD = [
    "null",
    "[]",
    "{}",
    "[[]]",
    "[null]",
    "{a: null}",
    "0",
    "-1",
    "1e100",
    "1e-100",
    "''",
    "none",
    "x",
]


def mutated(text, chance):
    """Swap a few words or bracketed stretches for others, for odd values, or for stray signs."""
    for _ in range(chance.choice([1, 1, 2, 4])):
        pattern = chance.choice(
            [r"[\w.#%]+", r"(?<=: )[^,\n{}\[\]]+", r"\{[^{}]*\}|\[[^\[\]]*\]", r".*\n"]
        )
        found = list(re.finditer(pattern, text))
        if not found:
            continue
        one, other = chance.choice(found), chance.choice(found)
        new = chance.choice(
            [other[0], other[0], chance.choice(ODD), chance.choice([*ODD, *"&*:,\t"])]
        )
        text = text[: one.start()] + new + text[one.end() :]
    return text


@pytest.mark.parametrize("path", sorted(FROZEN.glob("*.yaml")), ids=lambda path: path.name)
def test_fuzzed_studies(path):
    chance, text = random.Random(1), path.read_text("utf-8")
    for _ in range(10 if "fit:" in text else 150):
        try:
            read_study(mutated(text, chance), file="s.yaml", folder=FROZEN)
        except MarramError as error:
            assert all(fault.place.line and fault.remedy for fault in error.faults), error


def test_fuzzed_tables(tmp_path):
    chance = random.Random(1)
    names = ["components.csv", "modes.csv", "tasks.csv", "parts.csv", "crews.csv", "tabled.json"]
    texts = {name: (FROZEN / name).read_text("utf-8") for name in names}
    loaded = 0
    for _ in range(100):
        spoilt = chance.choice(names)
        for name, text in texts.items():
            (tmp_path / name).write_text(mutated(text, chance) if name == spoilt else text, "utf-8")
        with suppress(MarramError):
            loaded += bool(load_study(tmp_path / "tabled.json").components)
    assert 0 < loaded < 100
