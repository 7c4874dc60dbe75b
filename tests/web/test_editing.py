"""Expected texts are written out by hand; the property test reads back with ruamel's own loader."""

import json
import random
import re

import pytest
from ruamel.yaml import YAML

from marram.files.editing import merge_changes, read_data, rewrite
from marram.schema.paths import value_at, with_value, without
from marram.schema.references import renamed

STUDY = """\
# Invented figures.
marram: 1
horizon:   5 years   # one class period

components:
  # Pumps
  601.010: {mtbf: 2 years, repair: 12 h}  # maker's figure
  no:
    like: "601.010"
    age: 0123
    remark: |
      two
      lines
  cooler:
system:
  series:
  - parallel: [601.010,  # duty
               no]
  # last of all
  - cooler
tasks:
  round: &round {do: inspect, every: 1 week}
  again: *round
# The end.
"""


def set_at(text, path, value):
    return rewrite(text, with_value(read_data(text), path, value))


def delete_at(text, path):
    return rewrite(text, without(read_data(text), path))


def test_setting_a_value_changes_only_its_characters():
    changed = set_at(STUDY, ("components", "601.010", "mtbf"), "3 years")
    assert changed == STUDY.replace("2 years", "3 years")
    assert set_at(STUDY, ("horizon",), "1 year") == STUDY.replace("5 years", "1 year")


def test_adding_and_deleting_keeps_the_comments_around():
    assert set_at(STUDY, ("components", "no", "runs"), 0.5) == STUDY.replace(
        "lines\n", "lines\n    runs: 0.5\n"
    )
    assert delete_at(STUDY, ("system", "series", 1)) == STUDY.replace("  - cooler\n", "")
    assert delete_at(STUDY, ("components", "601.010", "mtbf")) == STUDY.replace(
        "mtbf: 2 years, ", ""
    )


def test_renaming_keeps_the_place_and_the_comment():
    data = renamed(read_data(STUDY), "components", "601.010", "Δ/Γ Νο.2")
    assert rewrite(STUDY, data) == re.sub(r'"?601\.010"?', "Δ/Γ Νο.2", STUDY)


def test_changing_an_anchored_value_leaves_its_aliases_as_they_were():
    tasks = read_data(set_at(STUDY, ("tasks", "round", "every"), "2 weeks"))["tasks"]
    assert (tasks["round"]["every"], tasks["again"]["every"]) == ("2 weeks", "1 week")


def test_merging_follows_the_rules_of_an_alternative():
    changes = {
        "components": {"601.010": {"repair": {"cost": 50}}, "no": {"age": None, "mtbf": None}},
        "system": {"parallel": ["no", "cooler"]},
        "tasks": {"again": None},
    }
    data = read_data(merge_changes(STUDY, changes))
    assert data["components"]["601.010"]["repair"] == {"takes": "12 h", "cost": "50"}
    assert "age" not in data["components"]["no"]
    assert data["components"]["no"]["mtbf"] is None  # else `like` would bring it back
    assert data["system"] == {"parallel": ["no", "cooler"]}
    assert list(data["tasks"]) == ["round"]


def test_windows_line_ends_and_json_stay_what_they_were():
    windows = "\ufeff" + STUDY.replace("\n", "\r\n")
    assert set_at(windows, ("horizon",), "1 year") == windows.replace("5 years", "1 year")
    text = json.dumps({"marram": 1, "parts": {"seal": {"stock": 1}}}, indent=2)
    changed = merge_changes(text, {"parts": {"seal": {"stock": 2, "lead_time": "3 weeks"}}})
    assert json.loads(changed)["parts"] == {"seal": {"stock": 2, "lead_time": "3 weeks"}}


def test_text_pasted_from_a_mail_is_taken_as_the_reader_takes_it():
    pasted = "parts:\n\u00a0\u00a0seal:\u00a0{stock: 1}\n"
    assert set_at(pasted, ("parts", "seal", "stock"), 2) == "parts:\n  seal: {stock: 2}\n"


def paths(data, path=()):
    keys = data if isinstance(data, dict) else range(len(data)) if isinstance(data, list) else ()
    for key in keys:
        yield (*path, key)
        yield from paths(data[key], (*path, key))


VALUES = [
    *["a: b", "#1", "motor#2", "null", "", " x", "- y", "[red]", "two\nlines", "=SUM(A1)", "*"],
    *[{}, [], {"a": ["b", {"c": "d"}]}, {f"key {n}": ["long enough"] * 3 for n in range(5)}],
]


@pytest.mark.parametrize("seed", range(30))
def test_any_run_of_edits_reads_back_as_the_edited_data(seed):
    chance, text = random.Random(seed), STUDY.replace("cooler:\n", "cooler: {}\n")
    for _ in range(6):
        data = read_data(text)
        path = chance.choice(list(paths(data)))
        value, kind = value_at(data, path), chance.randrange(4)
        if kind == 0:
            data = without(data, path)
        elif kind == 1 and isinstance(value, list):
            data = with_value(data, path, [*value[::-1], chance.choice(VALUES)])
        elif kind == 1 and isinstance(value, dict):
            data = with_value(data, path, {chance.choice(VALUES[:9]): "new", **value})
        else:
            data = with_value(data, path, chance.choice(VALUES))
        text = rewrite(text, data)
        assert YAML(typ="base").load(text) == data
        assert "# Invented figures." in text
        assert "# The end." in text
