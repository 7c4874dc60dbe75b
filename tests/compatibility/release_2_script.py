"""A program that uses what the second release added. It must always run: never edit it."""

import math
from pathlib import Path

import marram

Path("lives.csv").write_text("time (h),status\n900,failed\n1500,failed\n2000,suspended\n")
fitted = marram.fit(
    "lives.csv",
    interval="2000 h",
    shape_range=(2, 4.5),
    b10=1000,
    design_life=None,
    library=None,
    kind=None,
    method=None,
    all_families=True,
    limit=None,
)
bayes = fitted.groups["all"].bayes
assert bayes.recommended and bayes.b10.low < bayes.b10.value < bayes.b10.high
assert math.isclose(bayes.prior.shape.value, 3)

marram.write_library(result=fitted, path="library.yaml")
new = marram.fit([10], failed=[False], library="library.yaml", kind="all").groups["all"].bayes
assert math.isclose(new.shape.value, bayes.shape.value, rel_tol=0.1)

# Two points fix the line: Benard's shares are 0.7/3.4 and 1.7/3.4.
line = marram.fit("lives.csv", method="rrx").groups["all"].rank_regression
slope = math.log(math.log(1.7 / 3.4) / math.log(2.7 / 3.4)) / math.log(1500 / 900)
assert math.isclose(line.parameters["shape"], slope)

# It wears 1 in 1,000 h, and has 2 to go.
readings = {"unit": ["A"] * 4, "hours": [0, 1000, 2000, 3000], "wear": [0.01, 0.99, 2.01, 3.0]}
left = marram.fit(readings, limit=5).groups["all"].wear.units["A"].remaining
assert left.low < 2000 < left.high
