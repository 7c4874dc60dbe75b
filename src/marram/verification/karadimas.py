"""Karadimas's life distributions for a fleet of container ships."""

import csv
from collections.abc import Iterator
from importlib.resources import files

from marram.distributions.names import TITLES
from marram.lifedata.analysis import analyse
from marram.lifedata.data import Group, Lives, Records
from marram.lifedata.result_types import GroupFit
from marram.verification.figure import Figure

TITLE = "Life distributions from a fleet's records"
CITATION = (
    "Karadimas, *Reliability analysis/mapping for marine vessels*, thesis, National Technical "
    "University of Athens, 2010."
)

# The thesis's family for each group, then its mean, two parameters and Anderson–Darling statistic.
_PUBLISHED = {
    "ME 4000 h": ("weibull", "3548.62", "1.55328", "3955.87", "0.618"),
    "ME 8000 h": ("normal", "4474.56", "4474.56", "2118.35", "0.593"),
    "DG 4000 h": ("weibull", "3232.62", "1.40425", "3517.47", "0.380"),
    "AUX 4000 h": ("loglogistic", "1936.00", "7.4282", "0.3419", "0.207"),
    "AUX 6000 h": ("normal", "2668.55", "2668.55", "1387.12", "0.310"),
    "AUX 8000 h": ("logistic", "5157.57", "4773.35", "2171.0", "0.585"),
}
_OTHER_LIST = (
    "The thesis analysed a slightly different list from the one that it prints. The example's "
    "reconstruction of it gives the same mean and mu, but not this figure."
)
# What the formulas give for the example's lists, where the thesis prints something else.
_DIFFERENT = {("AUX 4000 h", "sigma"): "0.3442", ("AUX 4000 h", "Anderson–Darling"): "0.237"}


def figures() -> list[Figure]:
    """Return each group's published statistics and fit beside Marram's."""
    groups = {name: _analysed("records.csv", name) for name in _PUBLISHED}
    found = [figure for name, group in groups.items() for figure in _of_group(name, group)]
    lasting = "chance of lasting 1,000 h more at 4,000 h"
    engine, generator = (
        groups[name].life_table[0].conditional_reliability.value
        for name in ("ME 4000 h", "DG 4000 h")
    )
    printed = _analysed("printed.csv", "ME 8000 h").summary
    assert printed is not None
    return [
        *found,
        Figure(f"DG 4000 h: {lasting}", "0.643519", generator, 0.643519, tolerance=1e-5),
        _figure(
            f"ME 4000 h: {lasting}",
            *("", engine, "0.65609"),
            "The thesis's conditional tables for this and the other groups don't follow from its "
            "own fits; only that of the generators does.",
        ),
        _figure(
            "ME 8000 h: mean of the list as printed",
            *("4474.56", printed.mean, "7359.20"),
            "The printed list has a life of 131,399 h that the thesis's statistics leave out. "
            "Marram warns of it as an outlier.",
        ),
    ]


def _analysed(file: str, name: str) -> GroupFit:
    text = (files("marram") / "examples" / "container-fleet" / file).read_text(encoding="utf-8")
    ages = [float(age) for group, age, _ in csv.reader(text.splitlines()) if group == name]
    records = Records([Group(name, Lives.of(ages))])
    return analyse(records, distribution=_PUBLISHED[name][0], at=[4000], further=1000).groups[name]


def _of_group(name: str, group: GroupFit) -> Iterator[Figure]:
    family, *published = _PUBLISHED[name]
    (fit,) = group.fits
    assert group.summary is not None and fit.anderson_darling is not None
    computed = [
        ("mean life", group.summary.mean),
        *fit.parameters.items(),
        ("Anderson–Darling", fit.anderson_darling),
    ]
    for (what, value), printed in zip(computed, published, strict=True):
        label = what if what == "mean life" else f"{TITLES[family]}, {what}"
        reference = _DIFFERENT.get((name, what), printed)
        reason = "" if reference == printed else _OTHER_LIST
        yield _figure(f"{name}: {label}", printed, value, reference, reason)


def _figure(what: str, published: str, computed: float, reference: str, reason: str = "") -> Figure:
    """The computed figure must be within one unit of the reference's last digit."""
    unit = 10.0 ** -len(reference.partition(".")[2])
    return Figure(what, published, computed, float(reference), reason, unit / float(reference))
