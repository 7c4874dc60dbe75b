"""Life data for the tests, read without the product's own file reader."""

import csv
from importlib.resources import files

import numpy as np

from marram.lifedata.analysis import analyse
from marram.lifedata.analysis.study_life import Asked, study_life
from marram.lifedata.bayes.learning import Learner
from marram.lifedata.bayes.prior import Knowledge
from marram.lifedata.data import Group, History, Lives, Records

FLEET = files("marram") / "examples" / "container-fleet"


def rows_of(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def lives_in(path):
    lower, upper, count, entry = [], [], [], []
    for row in rows_of(path):
        time, status = float(row["time"]), row["status"]
        lower.append(0.0 if status == "left" else time)
        upper.append({"suspended": np.inf, "interval": row.get("time_upper")}.get(status, time))
        count.append(float(row.get("count", 1)))
        entry.append(float(row.get("entry", 0)))
    return Lives.between(lower, [float(end) for end in upper], count, entry)


def histories_in(path):
    machines = {}
    for row in rows_of(path):
        machines.setdefault(row["unit"], {"failed": [], "end": []})
        machines[row["unit"]][row["status"]].append(float(row["time"]))
    return [History(name, np.sort(at["failed"]), at["end"][0]) for name, at in machines.items()]


def fleet_ages(group, file="records.csv"):
    return np.array([float(r["time (h)"]) for r in rows_of(FLEET / file) if r["group"] == group])


def result_of(lives, **options):
    return analyse(Records([Group("all", lives)]), **options)


def group_of(lives, **options):
    return result_of(lives, **options).groups["all"]


def machines_of(histories):
    return analyse(Records([Group("all", histories=histories)]), repairable=True).groups["all"]


def censored_weibull(rng, size, shape=2.0, scale=1000.0, watch=2500.0):
    """Lives that are suspended at ages spread evenly up to `watch`."""
    ages, limits = scale * rng.weibull(shape, size), rng.uniform(0, watch, size)
    return Lives.of(np.minimum(ages, limits), ages <= limits)


def step_at(times, values, time):
    return values[np.searchsorted(times, time, side="right") - 1]


def fit_distribution(lives, family=None):
    """The maximum-likelihood distribution, as a study takes a repair time."""
    asked = Asked(family, None, False, None, Knowledge())
    return study_life(Learner(Records([])), Group("all", lives), asked)[0]
