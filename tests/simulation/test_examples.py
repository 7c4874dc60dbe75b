"""The simulated examples still show what docs/examples.md says of them."""

from importlib.resources import files

import pytest

import marram
from marram.verification import chybowski, mcnamara


def example(name):
    return marram.load(str(files("marram.examples") / name / "study.yaml"))


@pytest.mark.parametrize("source", [chybowski, mcnamara])
def test_the_published_studies_match_their_independent_references(source):
    checked = [figure for figure in source.figures() if figure.reference is not None]
    assert len(checked) >= 4
    assert [figure for figure in checked if not figure.agrees] == []


def test_the_cooling_system_favours_rare_overhauls_and_spares_aboard():
    study = example("cooling-system")
    result = marram.simulate(study, histories=4000)
    overhauls = [plan for name, plan in result.alternatives.items() if name.startswith("Overhaul")]
    totals = [plan.cost.total.value for plan in (result, *overhauls)]
    assert totals == sorted(totals, reverse=True)
    assert result.alternatives["No spares"].difference.total.ci_low > 0
    ashore = {
        id for id, part in study.alternatives["Rare parts ashore"].parts.items() if not part.stock
    }
    assert ashore == {id for id, part in result.parts.items() if part.used.value < 0.2}


def test_the_engine_room_does_all_its_work_and_docks_twice():
    study = example("engine-room")
    result = marram.simulate(study, histories=400)
    assert len(study.components) >= 60
    assert result.warnings == ()
    assert result.phases["dry_dock"].passages.value == 2
    assert result.alternatives["Pumps on condition"].difference.total.ci_high < 0
    assert result.alternatives["Pistons at 24000 h"].difference.total.ci_high < 0
