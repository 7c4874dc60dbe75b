"""Advice priced in invented fleets, by formulas in worlds.py and known_fleet.py."""

import json
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import marram
from review import known_fleet, layouts, worlds

SMALL = worlds.World(vessels=2, kinds=10, seals=0.5)


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    fleet = worlds.invent(1, SMALL)
    return fleet, layouts.advice(marram.review(layouts.plain(fleet, tmp_path_factory.mktemp("f"))))


@pytest.mark.parametrize("layout", layouts.LAYOUTS)
def test_every_layout_gives_the_same_advice(small, layout, tmp_path):
    fleet, expected = small
    write = layouts.LAYOUTS[layout]
    result = marram.review(write(fleet, tmp_path), accept=write is layouts.only_free_text)
    assert layouts.advice(result) == expected
    assert {"lengthen", "keep", "no_evidence"} <= {row[2] for row in expected}


def test_the_order_of_the_rows_changes_nothing(small, tmp_path):
    fleet, expected = small
    shuffled = worlds.Fleet(fleet.jobs, list(np.random.default_rng(1).permutation(fleet.history)))
    assert layouts.advice(marram.review(layouts.plain(shuffled, tmp_path))) == expected


@pytest.mark.parametrize(
    "changes",
    [{"family": "lognormal"}, {"policy": "block"}, {"policy": "minimal"}, {"inspected": 1}],
)
def test_advice_saves_about_what_it_claims(changes, tmp_path):
    sums = Counter()
    for seed in (1, 2):
        fleet = worlds.invent(seed, replace(worlds.World(kinds=20), **changes))
        sums.update(worlds.price(fleet, marram.review(layouts.plain(fleet, tmp_path)).jobs))
    assert sums["saved"] > 0.25 * sums["possible"] and sums["lost"] < 0.02 * sums["spent"]
    assert 0.5 < sums["claimed"] / sums["saved"] < 1.6 and not sums["others"]


def test_the_known_fleet_from_the_command_line(command, tmp_path):
    jobs, history, truth = known_fleet.invent(2, known_fleet.World())
    known_fleet.write(tmp_path / "jobs.csv", jobs)
    known_fleet.write(tmp_path / "history.csv", history)
    advice = json.loads(command("review", "history.csv", "jobs.csv", "--json")[1])["jobs"]
    assert [(job["line"], job["vessel"], job["component"], job["job"]) for job in advice] == [
        (line, job["Vessel"], job["Component"], job["Job No."]) for line, job in enumerate(jobs, 2)
    ]
    _, share, lost, _, claimed, others = known_fleet.score(truth, advice).values()
    assert share > 0.45 and lost < 0.015 and 0.75 < claimed < 1.25 and others == 0
