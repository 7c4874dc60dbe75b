"""Studies that mix every feature: each gets an answer, and the simulator confirms it."""

import json
import random
from dataclasses import replace

import pytest
from exact.helpers import solve_xml
from pytest import approx
from simulation.generator import Maker

import marram
from marram.distributions import fixed
from marram.exact.studies.export import exported
from marram.files.open_psa.writer import open_psa_text
from marram.files.study import read_study
from marram.model import Job
from marram.report.exact import document


def never_repaired(study, horizon):
    for_ever = {"repair": Job(fixed(1e9)), "early_repair": None}
    components = {
        id: replace(
            each, modes={key: replace(mode, **for_ever) for key, mode in each.modes.items()}
        )
        for id, each in study.components.items()
    }
    bare = {"tasks": {}, "phases": {}, "voyage": (), "functions": {}, "alternatives": {}}
    return replace(study, components=components, horizon=horizon, **bare)


@pytest.mark.parametrize("seed", range(1, 21))
def test_any_study(seed):
    try:
        study = read_study(json.dumps(Maker(random.Random(seed), chancy=True).study()))
    except marram.MarramError:
        pytest.skip("the study isn't valid")
    time = 0.13 * study.horizon
    result = marram.analyze(study, at=time)
    assert document(result).answer
    assert result.probability[0] + json.loads(result.to_json())["reliability"][0] == approx(1)
    xml = open_psa_text("any", *exported(study, time))
    assert solve_xml(xml, at=[time]).probability == approx(result.probability)
    if not any(note.startswith("Without repair") for note in result.approximations):
        simulated = marram.simulate(never_repaired(study, time), histories=5000).system.reliability
        assert abs(simulated.value - result.reliability[0]) < 4 * simulated.se + 0.0015
