"""A key is declared once, and all else follows. Expected values are read off the declarations."""

from dataclasses import dataclass

import key_tables
import pytest

import marram
from marram.errors import MarramError
from marram.files.study import json_schema, read_study, tables
from marram.model import Crew, Part
from marram.planning.inputs import inputs_of
from marram.report.run.inputs import inputs_section
from marram.report.run.naming import Items
from marram.schema.key import BOTH, Key, Support
from marram.schema.kinds import MONEY, Reference, Scalar
from marram.schema.maps import Record
from marram.schema.references import renamed
from marram.schema.sections.resources import CREW, PART
from marram.schema.sections.study import STUDY
from marram.simulation.layout import lay_out
from marram.web.editor.inputs import inputs

TEXT = """marram: 1
horizon: 1 year
components:
  pump: {mtbf: 900 h, repair: 3 h}
  fan: {mtbf: 700 h, repair: {takes: 2 h, crew: deck}}
crews: {deck: {}, shore: {}}
"""


@pytest.mark.parametrize("page", key_tables.PAGES, ids=lambda page: page.name)
def test_the_manuals_tables_are_up_to_date(page):
    text = page.read_text("utf-8")
    assert text == key_tables.up_to_date(text), "Run python tests/key_tables.py."


def test_every_table_of_keys_is_in_the_manual():
    manual = "".join(page.read_text("utf-8") for page in key_tables.PAGES)
    assert {name for _, name in key_tables.TABLE.findall(manual)} == set(key_tables.TABLES)


def test_every_example_of_a_single_value_can_be_read():
    keys = [key for record, _ in key_tables.TABLES.values() for key in record.keys.values()]
    typed = [key for key in keys if key.example and hasattr(key.kind, "parse")]
    assert len(typed) > 20
    assert all(key.kind.parse(key.example) for key in typed)


def test_every_key_of_one_value_has_a_field_in_the_workbench():
    for record, names in key_tables.TABLES.values():
        single = {name for name in names if isinstance(record.keys[name].kind, Scalar)}
        assert single <= {each.name for each in inputs(record)}


def test_a_field_of_the_model_that_no_key_declares_is_refused():
    with pytest.raises(TypeError, match="lead_time"):
        Record({"price": Key(MONEY, "Price", "")}, Part)
    assert Record.of_model[Part] is PART


@dataclass(frozen=True)
class VisitingCrew(Crew):
    travel_cost: float = 0.0
    led_by: str | None = None


@pytest.fixture
def declare(monkeypatch):
    """Add two keys to crews, as a developer would: in the model and in the schema alone."""

    def declare(support=Support.NONE):
        added = {
            "travel_cost": Key(
                MONEY, "Travel cost", "Each visit.", support, scaled_as="travel cost"
            ),
            "led_by": Key(Reference("crews"), "Led by", "Who leads them.", support),
        }
        monkeypatch.setattr(Record, "of_model", dict(Record.of_model))
        record = Record({**CREW.keys, **added}, VisitingCrew, name="crew")
        monkeypatch.setattr(STUDY.inner("crews"), "kind", record)
        monkeypatch.setitem(tables._SECTIONS, "crews", record)
        return record

    return declare


VISITS = TEXT.replace("deck: {}", "deck: {travel_cost: 250, led_by: shore}")


def test_a_new_key_reaches_the_reader_editor_sensitivity_and_report(declare):
    record = declare()
    study = read_study(VISITS)
    assert study.crews["deck"] == VisitingCrew(travel_cost=250, led_by="shore")
    with pytest.raises(MarramError, match='no crew "shroe"'):
        read_study(VISITS.replace("led_by: shore", "led_by: shroe"))
    assert (
        json_schema()["$defs"]["crew"]["properties"]["led_by"]["description"] == "Who leads them."
    )
    data = renamed({"crews": {"deck": {"led_by": "shore"}}}, "crews", "shore", "yard")
    assert data == {"crews": {"deck": {"led_by": "yard"}}}
    fields = [(each.label, each.widget, each.among) for each in inputs(record)]
    assert fields[-2:] == [("Travel cost", "value", ()), ("Led by", "name", ("crews",))]
    (scaled,) = (each for each in inputs_of(study) if each.name == "deck: travel cost")
    assert scaled.scaled(study, 2).crews["deck"].travel_cost == 500
    blocks = inputs_section(study, Items([], False, False)).blocks
    (crews,) = (block for block in blocks if block.title == "Inputs: crews")
    assert [column.heading for column in crews.columns[-2:]] == ["Travel cost", "Led by"]
    assert crews.rows[0][-2:] == [250, "shore"]


def test_a_new_key_may_be_a_column_with_a_currency(declare, tmp_path):
    declare()
    (tmp_path / "crews.csv").write_text("id;travel cost (kr)\ndeck;1 250,5\n")
    study = read_study("marram: 1\ntables: crews.csv", folder=tmp_path)
    assert study.crews["deck"].travel_cost == 1250.5


@pytest.mark.parametrize("support", [Support.NONE, Support.FAST_PATH, Support.EXACT, BOTH])
def test_a_key_that_is_not_listed_as_supported_is_never_passed_over(declare, support):
    declare(support)
    plain, visits = read_study(TEXT), read_study(VISITS)
    assert lay_out(plain).vessel.any_fast_path
    assert lay_out(visits).vessel.any_fast_path == (Support.FAST_PATH in support)
    named = set(marram.analyze(visits).left_out) - set(marram.analyze(plain).left_out)
    unlisted = {'The key "travel_cost": deck.', 'The key "led_by": deck.'}
    assert named == (set() if Support.EXACT in support else unlisted)
