"""The compiled simulator against the plain one, on generated studies that mix every feature."""

import random
from collections import Counter

import pytest
from hypothesis import given, reject, settings

import marram
from marram.errors import MarramError

from .comparison import disagreements
from .generator import Maker, studies
from .plain import EndlessError, simulate_plainly
from .support import study_of


@settings(max_examples=200)
@given(studies())
def test_every_figure_agrees(document):
    try:
        study = study_of(**document)
    except MarramError:
        reject()
    try:
        assert disagreements(study) == {}
    except EndlessError:
        with pytest.raises(MarramError):
            marram.simulate(study, histories=1)


def test_the_generated_studies_make_every_figure_matter():
    # Agreement on a figure that is always 0 would show nothing.
    seen, nonzero = set(), Counter()
    for seed in range(120):
        try:
            figures = simulate_plainly(study_of(**Maker(random.Random(seed)).study())).figures
        except (MarramError, EndlessError):
            continue
        for path, value in figures.items():
            keys = path.split("/")
            if "by_" not in path:
                seen.add((keys[0], keys[-1]))
                nonzero[keys[0], keys[-1]] += bool(value)
    assert len(seen) > 50
    assert [kind for kind in seen if nonzero[kind] < 3] == []
