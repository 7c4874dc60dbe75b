"""A fit's result as tables: of one group, or of all with a column that names the group."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import astuple
from typing import Any

from marram.lifedata.names import TITLES
from marram.lifedata.result_types import Candidate, GroupFit, GroupFits, Significance
from marram.lifedata.verdict import trend_of
from marram.lifedata.wording import parameter_list, percent
from marram.results import Cell, Column, Kind, Table

AGEING = {
    "wears_out": "wears out",
    "early_failures": "fails young",
    "not_shown": "not shown",
    "assumed": "assumed",
    None: "",
}
_ENDS = ("Wald low", "Wald high", "Likelihood low", "Likelihood high")


def with_unit(heading: str, result: GroupFits) -> str:
    """Return a heading with the result's unit of age."""
    return f"{heading} ({result.unit})" if result.unit else heading


def _table(
    title: str, headings: Sequence[str], rows: Iterable[Sequence[Any]], note: str = ""
) -> Table:
    """A heading may end in its kind, as in "Family|text". The others are numbers."""
    columns = []
    for heading in headings:
        name, _, ending = heading.rpartition("|")
        kind: Kind = next((k for k in _KINDS if k == ending), "number")
        columns.append(Column(heading if kind == "number" else name, kind))
    return Table(title, columns, list(rows), note)


_KINDS: tuple[Kind, ...] = ("text", "count", "probability")


def _bounds_note(result: GroupFits) -> str:
    return f"Bounds are two-sided, at {percent(result.confidence)}."


def overview(result: GroupFits) -> Table:
    """Return a row for each group, with what was found for it."""
    counts = ("Group|text", "Failures|count")
    rows: list[list[Cell]] = []
    for name, group in result.groups.items():
        rows.append([name, group.failures])
        if result.repairable:
            law = group.power_law
            rows[-1] += [group.machines, trend_of(group) or "not shown"]
            rows[-1] += [law.shape, law.scale, law.time_between_failures] if law else [None] * 3
        elif group.fits:
            best = group.fits[0]
            rows[-1] += [group.suspensions, TITLES[best.distribution]]
            rows[-1] += [best.b_lives["B10"].value, best.mean_life.value, AGEING[group.ageing]]
        else:
            rows[-1] += [group.suspensions, "not fitted", None, None, ""]
    if result.repairable:
        ages = (with_unit(heading, result) for heading in ("Scale", "Between failures now"))
        return _table("Groups", (*counts, "Machines|count", "Trend|text", "Shape", *ages), rows)
    ages = (with_unit(heading, result) for heading in ("B10", "Mean life"))
    headings = (*counts, "Suspended|count", "Distribution|text", *ages, "Wear-out|text")
    return _table("Groups", headings, rows)


def wear_out(result: GroupFits) -> Table:
    """Return each group's Weibull fit, by whose shape wear-out is judged."""
    rows = [
        (
            *(name, group.exposure, group.weibull_shape.value, *group.weibull_shape.span),
            *(fit.parameters["scale"], fit.log_likelihood),
        )
        for name, group in result.groups.items()
        for fit in group.fits
        if fit.distribution == "weibull" and group.weibull_shape
    ]
    headings = ("Group|text", with_unit("Watched", result), "Shape", "Low", "High")
    note = f"An item wears out if the shape's {percent(result.confidence)} bounds lie above 1."
    return _table(
        "Weibull fits", (*headings, with_unit("Scale", result), "Log-likelihood"), rows, note
    )


def fits(group: GroupFit, result: GroupFits) -> Table:
    """Return the families, the one to use first."""
    rows = (
        (
            *(TITLES[fit.distribution], parameter_list(fit.life, result.unit), fit.log_likelihood),
            *(fit.aicc, aicc_gap(group, fit), fit.anderson_darling, fit.anderson_darling_p),
        )
        for fit in group.fits
    )
    headings = ("Family|text", "Parameters|text", "Log-likelihood", "AICc", "AICc gap")
    note = (
        "An AICc gap under 2 is too small to choose by. A p below 0.05 speaks against the family."
    )
    return _table("Fits", (*headings, "Anderson–Darling", "p"), rows, note)


def aicc_gap(group: GroupFit, fit: Candidate) -> float | None:
    """Return by how much a fit's AICc exceeds the first one's."""
    gap = fit.aicc - group.fits[0].aicc
    return round(gap, 1) if math.isfinite(gap) else None


def tests(group: GroupFit, result: GroupFits) -> Table:
    """Return the further tests of each family, and what stands against it."""
    rows = (
        (
            *(TITLES[fit.distribution], fit.kolmogorov_smirnov, fit.kolmogorov_smirnov_p),
            *(fit.chi_square, fit.chi_square_p, fit.threshold_test and fit.threshold_test.p_value),
            fit.objection,
        )
        for fit in group.fits
    )
    headings = ("Family|text", "Kolmogorov–Smirnov", "K–S p", "χ²", "χ² p", "Threshold p")
    note = "The threshold's p is by the likelihood ratio against the family without one, and rough."
    return _table("Further tests", (*headings, "Passed over because|text"), rows, note)


def parameters(group: GroupFit, result: GroupFits) -> Table:
    """Return every family's parameters with their errors and bounds."""
    rows = (
        (TITLES[fit.distribution], name, bounded.value, fit.standard_errors[name], *ends)
        for fit in group.fits
        for name, bounded in fit.bounds.items()
        for ends in [astuple(bounded)[1:]]
    )
    headings = ("Family|text", "Parameter|text", "Estimate", "Standard error", *_ENDS)
    return _table("Parameters", headings, rows, _bounds_note(result))


def b_lives(group: GroupFit, result: GroupFits) -> Table:
    """Return the first fit's B-lives and mean life."""
    lives = [(*fit.b_lives.items(), ("Mean", fit.mean_life)) for fit in group.fits[:1]]
    rows = ((name, *astuple(age)) for pairs in lives for name, age in pairs)
    note = f"B10 is the age by which 10% have failed. {_bounds_note(result)}"
    return _table("B-lives", ("Life|text", with_unit("Age", result), *_ENDS), rows, note)


def survival(group: GroupFit, result: GroupFits) -> Table:
    """Return the first fit's survival at round ages."""
    rows = ((row.time, *astuple(row.survival)) for row in group.life_table)
    chances = [f"{heading}|probability" for heading in ("Survival", *_ENDS)]
    return _table("Survival", (with_unit("Age", result), *chances), rows, _bounds_note(result))


def outlook(group: GroupFit, result: GroupFits) -> Table:
    """Return the first fit's hazard, conditional reliability and mean residual life."""
    rows = (
        (
            *(row.time, row.hazard, group.further, row.conditional_reliability.value),
            *(*row.conditional_reliability.span, row.mean_residual_life),
        )
        for row in group.life_table
    )
    headings = (
        *(with_unit("Age", result), f"Hazard (per {result.unit or 'unit'})"),
        *(with_unit("Further", result), "Lasts that long|probability"),
        *("Low|probability", "High|probability", with_unit("Mean life left", result)),
    )
    note = f"For an item that has reached each age. {_bounds_note(result)}"
    return _table("Conditional reliability", headings, rows, note)


def summary(group: GroupFit, result: GroupFits) -> Table:
    """Return the statistics of the failure ages."""
    of = group.summary
    rows = []
    if of:
        quartiles = (of.minimum, of.q1, of.median, of.q3, of.maximum)
        rows.append(
            (of.count, of.mean, of.standard_error, of.sd, *quartiles, of.skewness, of.kurtosis)
        )
    headings = ("n|count", "Mean", "SE of mean", "SD", "Least", "Q1", "Median", "Q3", "Most")
    note = "Of the failures at a known age. Any suspensions are left out, so these aren't the life."
    complete = of and of.count == group.failures and not group.suspensions
    title = with_unit("Failure ages", result)
    return _table(title, (*headings, "Skewness", "Kurtosis"), rows, "" if complete else note)


def kaplan_meier(group: GroupFit, result: GroupFits) -> Table:
    """Return the estimates that assume no family."""
    rows: Iterable[Sequence[Cell]] = ()
    note = f"Greenwood's bounds, two-sided, at {percent(result.confidence)}."
    if curve := group.kaplan_meier:
        rows = zip(
            *(curve.time, curve.at_risk, curve.failed, curve.survival, curve.standard_error),
            *(curve.low, curve.high, curve.cumulative_hazard),
            curve.mean_residual_life or [None] * len(curve.time),
            strict=True,
        )
        note += " Only some of the ages are listed." * curve.thinned
    headings = (
        *(with_unit("Age", result), "At risk", "Failed", "Survival|probability", "Standard error"),
        *("Low|probability", "High|probability", "Cumulative hazard"),
    )
    return _table("Kaplan–Meier", (*headings, with_unit("Mean life left", result)), rows, note)


def turnbull(group: GroupFit, result: GroupFits) -> Table:
    """Return the survival curve of interval-censored lives."""
    curve = group.turnbull
    rows = zip(curve.start, curve.time, curve.survival, strict=True) if curve else ()
    headings = (with_unit("From", result), with_unit("To", result), "Survival after|probability")
    return _table("Turnbull", headings, rows, "Survival falls somewhere within each interval.")


def transforms(group: GroupFit, result: GroupFits) -> Table:
    """Return the transforms to normality."""
    rows = (
        (
            *(one.name, one.formula),
            ", ".join(f"{name} {value:.6g}" for name, value in one.parameters.items()),
            *(one.anderson_darling, one.anderson_darling_p),
        )
        for one in group.transforms
    )
    headings = ("Transform|text", "Of the age t|text", "Parameters|text", "Anderson–Darling", "p")
    note = (
        "The p allows for the choice of lambda. Johnson's is picked by its statistic, so has none."
    )
    return _table("Transforms", headings, rows, note)


def sources(group: GroupFit, result: GroupFits) -> Table:
    """Return each vessel's, file's or machine's failures beside its share."""
    named = group.fleet.sources.items() if group.fleet else ()
    rows = ((name, *astuple(source)) for name, source in named)
    headings = ("Source|text", "Failures|count", "Expected if alike", with_unit("Watched", result))
    return _table("Sources", headings, rows)


def significance(group: GroupFit, result: GroupFits) -> Table:
    """Return the tests of trend and of difference between sources."""
    made: dict[str, Significance | None] = {
        "Trend: Laplace": group.laplace,
        "Trend: MIL-HDBK-189": group.mil_hdbk_189,
        "Trend: ranks of the times between failures": group.gap_trend,
        f"Sources differ: {group.fleet and group.fleet.method}": group.fleet,
    }
    rows = (
        (name, test.statistic, test.degrees_of_freedom, test.p_value)
        for name, test in made.items()
        if test
    )
    headings = ("Test|text", "Statistic", "Degrees of freedom|count", "p")
    return _table("Tests", headings, rows, "A p below 0.05 shows a real trend or difference.")


def power_law(group: GroupFit, result: GroupFits) -> Table:
    """Return the power law's parameters."""
    law = group.power_law
    rows = [
        (name, bounded.value, law.standard_errors[name], *astuple(bounded)[1:])
        for name, bounded in (law.bounds.items() if law else ())
        if law
    ]
    note = f"Expected failures by age t are (t / scale) ^ shape. {_bounds_note(result)}"
    return _table("Power law", ("Parameter|text", "Estimate", "Standard error", *_ENDS), rows, note)


def mcf(group: GroupFit, result: GroupFits) -> Table:
    """Return the mean cumulative function."""
    rows: Iterable[Sequence[Cell]] = ()
    if curve := group.mcf:
        errors = (curve.standard_error, curve.low, curve.high)
        blank = [None] * len(curve.time)
        rows = zip(curve.time, curve.at_risk, curve.mcf, *(e or blank for e in errors), strict=True)
    headings = (with_unit("Age", result), "Machines", "Mean failures", "Standard error")
    return _table(
        "Mean cumulative failures", (*headings, "Low", "High"), rows, _bounds_note(result)
    )


_OF_LIVES = (
    *(fits, parameters, b_lives, survival, outlook, tests, summary),
    *(kaplan_meier, turnbull, transforms, significance, sources),
)
_OF_MACHINES = (power_law, significance, mcf, sources)


def result_tables(result: GroupFits) -> dict[str, Table]:
    """Return the tables of all groups by name."""
    makers = _OF_MACHINES if result.repairable else _OF_LIVES
    first, *rest = ((make.__name__, _stacked(make, result)) for make in makers)
    return dict([first, ("groups", overview(result)), *rest])


def _stacked(make: Callable[[GroupFit, GroupFits], Table], result: GroupFits) -> Table:
    parts = {name: make(group, result) for name, group in result.groups.items()}
    rows = [(name, *row) for name, part in parts.items() for row in part.rows]
    model = max(parts.values(), key=lambda part: len(part.note))
    return Table(model.title, (Column("Group"), *model.columns), rows, model.note)
