"""What the simulation tests share."""

import json

import marram
from marram.files.study import read_study


def study_of(**sections):
    """Return the study whose file would hold these sections."""
    return read_study(json.dumps({"marram": 1, **sections}))


def run(histories=20_000, **sections):
    return marram.simulate(study_of(**sections), histories=histories)


def exponential(mean):
    return {"type": "exponential", "mean": mean}


def at_path(data, path):
    """Return what a path such as "system/downtime" leads to in a JSON result."""
    for key in path.split("/"):
        data = data[int(key) if isinstance(data, list) else key]
    return data


def assert_near(estimate, expected, *, sharp=0.02):
    """Check an estimate to four standard errors, which one seed in 16,000 fails by chance.

    The error must itself be under `sharp` times the expected value, or the check would say little.
    """
    assert estimate.se <= sharp * abs(expected), f"{estimate} is too vague to test {expected}"
    assert abs(estimate.value - expected) <= 4 * estimate.se + 1e-9 * abs(expected), (
        f"{estimate} is not {expected}"
    )
