"""The compiled simulator against the plain one, on generated studies that mix every feature."""

import random
from collections import Counter

import pytest
from hypothesis import given, reject, settings

import marram
from marram.errors import MarramError

from .comparison import TooCloseError, disagreements
from .generator import Maker, fleets, studies
from .plain import EndlessError, simulate_plainly
from .support import study_of


@settings(max_examples=200)
@given(studies())
def test_every_figure_agrees(document):
    check_agreement(document)


@settings(max_examples=60)
@given(fleets())
def test_every_figure_of_a_fleet_and_its_vessels_agrees(document):
    check_agreement(document)


def check_agreement(document):
    try:
        study = study_of(**document)
    except MarramError:
        reject()
    try:
        assert disagreements(study) == {}
    except TooCloseError:
        reject()
    except EndlessError:
        with pytest.raises(MarramError):
            marram.simulate(study, histories=1)


@pytest.mark.parametrize(("gap", "share"), [(5e-7, 0.5), (5e-6, 1.0)])
def test_events_within_a_millionth_of_an_hour_are_one_instant(gap, share):
    # By the rules: failures at one instant share the blame, and else the first takes it all.
    components = {"a": {"life": 100, "repair": 10}, "b": {"life": 100 + gap, "repair": 10}}
    study = study_of(horizon=105, components=components)
    assert simulate_plainly(study).figures["components/a/fci"] == share
    assert marram.simulate(study, histories=2).components["a"].fci.value == share


def test_the_generated_studies_make_every_figure_matter():
    # Agreement on a figure that is always 0 would show nothing.
    seen, nonzero = set(), Counter()
    for seed in range(200):
        try:
            figures = simulate_plainly(study_of(**Maker(random.Random(seed)).study())).figures
        except (MarramError, EndlessError):
            continue
        for path, value in figures.items():
            keys = path.split("/")
            if "by_" not in path:
                seen.add((keys[0], keys[-1]))
                nonzero[keys[0], keys[-1]] += bool(value)
    assert len(seen) >= 50
    assert [kind for kind in seen if nonzero[kind] < 3] == []
