"""The container ship as one fault tree, and her yearly budget."""

import csv
from dataclasses import replace
from importlib.resources import as_file, files

from marram.api.analyze import analyze
from marram.api.load import load
from marram.distributions import Distribution
from marram.exact.budget import solve
from marram.verification.figure import Figure

TITLE = "From failure records to a ship's fault tree and budget"
CITATION = "The same thesis, by Karadimas."

_BLOCKS = "The thesis gives its blocks parameters other than its own fits."
_RANGE = "Marram gives the 5th and 95th percentiles of a year's spend, from the fitted lives."
_REPRICED = (
    "Marram reprices by the fitted lives, with everything after the inspection caught by it. The "
    "thesis reprices its recorded failures."
)


def figures() -> list[Figure]:
    """Solve the container-fleet example. The references are by quadrature from the same fits."""
    with as_file(files("marram.examples") / "container-fleet") as folder:
        study = load(folder / "study.yaml")
        with (folder / "records.csv").open(encoding="utf-8", newline="") as file:
            records = list(csv.reader(file))[1:]
    series = analyze(study, at=[1000, 2000], top="every machine")
    ship = analyze(study, at=[1000, 2000])
    power = analyze(study, at=1000, top="power")
    assert study.budget and ship.budget and series.mttf and ship.mttf
    recorded = {
        id: replace(
            item, life=Distribution("empirical", tuple(float(r[1]) for r in records if r[0] == id))
        )
        for id, item in study.budget.items.items()
    }
    sampled = solve(replace(study.budget, items=recorded), study.source)
    engine, inspecting = sampled.items["ME 4000 h"], ship.budget.inspection_cost
    timing = zip(
        ("before", "around", "after"),
        ("42%", "46%", "12%"),
        (engine.before, engine.around, engine.after),
        (10, 11, 3),
        strict=True,
    )
    published = zip(("78,800", "61,500", "35,000"), ("1,150", "2,100", "3,800"), strict=True)
    return [
        Figure("All in series, R(1000 h)", "0.5183", series.reliability[0], 0.362243, _BLOCKS),
        Figure("All in series, R(2000 h)", "0.148", series.reliability[1], 0.037527, _BLOCKS),
        Figure("All in series, MTTF (h)", "1178", series.mttf, 873.08, _BLOCKS),
        Figure("Generators in parallel, R(1000 h)", "", ship.reliability[0], 0.602676),
        Figure("Generators in parallel, R(2000 h)", "", ship.reliability[1], 0.138838),
        Figure("Generators in parallel, MTTF (h)", "", ship.mttf, 1250.14),
        Figure(
            "Three generators, F(1000 h)", "0.0091", power.probability[0], 0.003882, _BLOCKS, 2e-4
        ),
        Figure(
            "Yearly replacements, from the sample means",
            "78,920",
            sampled.replacement_cost,
            78_910,
            "The 7,100 running hours a year are inferred.",
        ),
        Figure("Yearly replacements, from the fits", "", ship.budget.replacement_cost, 76_769),
        Figure("Yearly replacements, low", "22,398", ship.budget.low - inspecting, reason=_RANGE),
        Figure(
            "Yearly replacements, high", "143,806", ship.budget.high - inspecting, reason=_RANGE
        ),
        *(
            Figure(
                f"ME 4000 h failures {when} the interval (%)",
                text,
                100 * (share or 0),
                100 * n / 24,
            )
            for when, text, share, n in timing
        ),
        *(
            Figure(
                f"{what} at {each.share_of_interval:.0%} of the interval",
                text,
                cost,
                None,
                _REPRICED,
            )
            for each, texts in zip(ship.budget.what_if, published, strict=True)
            for what, text, cost in zip(
                ("Replacements", "Inspections"),
                texts,
                (each.replacement_cost, each.inspection_cost),
                strict=True,
            )
        ),
    ]
