"""A fit's result as tables: of one group, or of all with a column that names the group."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import astuple
from functools import partial

from marram.distributions.names import MIXTURE, TITLES
from marram.distributions.origin import FEW_FAILURES
from marram.lifedata import learnt_tables
from marram.lifedata.advice.trends import trend_of
from marram.lifedata.advice.verdict import has_too_few
from marram.lifedata.learnt_tables import rounded
from marram.lifedata.result_types import Candidate, GroupFit, GroupFits, PowerLaw, Significance
from marram.lifedata.wording import parameter_list, percent, with_unit
from marram.results import Cell, Table, columns

AGEING = {
    "wears_out": "wears out",
    "early_failures": "fails young",
    "not_shown": "not shown",
    "assumed": "assumed",
    None: "",
}
_ENDS = ("Wald low", "Wald high", "Likelihood low", "Likelihood high")
_columns = partial(columns, kind="number")
_PARAMETER = _columns(("Parameter", "text"), "Estimate", "Standard error", *_ENDS)


def _bounds_note(result: GroupFits) -> str:
    return f"Bounds are two-sided, at {percent(result.confidence)}."


def _ageing(group: GroupFit) -> str:
    return "can't tell" if has_too_few(group) else AGEING[group.ageing]


def overview(result: GroupFits) -> Table:
    """Return a row for each group, with what was found for it."""
    rows: list[list[Cell]] = []
    for name, group in result.groups.items():
        rows.append([name, group.failures])
        if result.repairable:
            law = group.power_law
            rows[-1] += [group.machines, trend_of(group) or "not shown"]
            rows[-1] += [law.shape, law.scale, law.time_between_failures] if law else [None] * 3
        elif bayes := group._leading_bayes:
            rows[-1] += [group.suspensions, "Bayesian Weibull"]
            rows[-1] += [*(rounded(each) for each in (bayes.b10, bayes.mean_life)), _ageing(group)]
        elif group.fits:
            best = group.fits[0]
            rows[-1] += [group.suspensions, TITLES[best.distribution]]
            rows[-1] += [best.b_lives["B10"].value, best.mean_life.value, _ageing(group)]
        else:
            rows[-1] += [group.suspensions, "not fitted", None, None, ""]
    heads = columns("Group", ("Failures", "count"))
    if result.repairable:
        ages = (with_unit(heading, result.unit) for heading in ("Scale", "Between failures now"))
        heads += _columns(("Machines", "count"), ("Trend", "text"), "Shape", *ages)
    else:
        ages = (with_unit(heading, result.unit) for heading in ("B10", "Mean life"))
        heads += columns(("Suspended", "count"), "Distribution", *_columns(*ages), "Wear-out")
    return Table("Groups", heads, rows)


def wear_out(result: GroupFits) -> Table:
    """Return each group's Weibull fit, by whose shape wear-out is judged."""
    rows = [
        (
            name,
            group.exposure,
            shape.value,
            *shape.span,
            fit.parameters["scale"],
            fit.log_likelihood,
        )
        for name, group in result.groups.items()
        for fit in group.fits
        if fit.distribution == "weibull" and (shape := group.weibull_shape)
        if group.failures >= FEW_FAILURES or not group._leading_bayes
        if group.fits[0].distribution != MIXTURE
    ]
    watched, scale = with_unit("Watched", result.unit), with_unit("Scale", result.unit)
    heads = _columns(("Group", "text"), watched, "Shape", "Low", "High", scale, "Log-likelihood")
    note = (
        f"An item wears out if the shape's {percent(result.confidence)} bounds lie clearly above 1."
    )
    return Table("Weibull fits", heads, rows, note)


def fits(group: GroupFit, result: GroupFits) -> Table:
    """Return the families, the one to use first."""
    rows = [
        (
            *(TITLES[fit.distribution], parameter_list(fit.life, result.unit), fit.log_likelihood),
            *(fit.aicc, _aicc_gap(group, fit), fit.anderson_darling, fit.anderson_darling_p),
        )
        for fit in group.fits
    ]
    figures = _columns("Log-likelihood", "AICc", "AICc gap", "Anderson–Darling", "p")
    note = (
        "An AICc gap under 2 is too small to choose by. A p below 0.05 speaks against the family."
    )
    return Table("Fits", columns("Family", "Parameters", *figures), rows, note)


def _aicc_gap(group: GroupFit, fit: Candidate) -> float | None:
    """Return by how much a fit's AICc exceeds the first one's."""
    gap = fit.aicc - group.fits[0].aicc
    return round(gap, 1) if math.isfinite(gap) else None


def tests(group: GroupFit, result: GroupFits) -> Table:
    """Return the further tests of each family, and what stands against it."""
    rows = [
        (
            *(TITLES[fit.distribution], fit.kolmogorov_smirnov, fit.kolmogorov_smirnov_p),
            *(fit.chi_square, fit.chi_square_p, test.p_value if test else None, fit.objection),
        )
        for fit in group.fits
        for test in [fit.threshold_test]
    ]
    figures = _columns("Kolmogorov–Smirnov", "K–S p", "χ²", "χ² p", "Threshold p")
    note = "The threshold's p is by the likelihood ratio against the family without one, and rough."
    return Table("Further tests", columns("Family", *figures, "Passed over because"), rows, note)


def _parameter_rows(fit: Candidate | PowerLaw) -> Iterator[tuple[Cell, ...]]:
    for name, bounded in fit.bounds.items():
        yield name, bounded.value, fit.standard_errors[name], *astuple(bounded)[1:]


def parameters(group: GroupFit, result: GroupFits) -> Table:
    """Return every family's parameters with their errors and bounds."""
    rows = [(TITLES[fit.distribution], *row) for fit in group.fits for row in _parameter_rows(fit)]
    return Table("Parameters", columns("Family", *_PARAMETER), rows, _bounds_note(result))


def b_lives(group: GroupFit, result: GroupFits) -> Table:
    """Return the first fit's B-lives and mean life."""
    lives = [(*fit.b_lives.items(), ("Mean", fit.mean_life)) for fit in group.fits[:1]]
    rows = [(name, *astuple(age)) for pairs in lives for name, age in pairs]
    heads = _columns(("Life", "text"), with_unit("Age", result.unit), *_ENDS)
    note = f"B10 is the age by which 10% have failed. {_bounds_note(result)}"
    return Table("B-lives", heads, rows, note)


def survival(group: GroupFit, result: GroupFits) -> Table:
    """Return the first fit's survival at round ages."""
    rows = [(row.time, *astuple(row.survival)) for row in group.life_table]
    heads = columns(
        (with_unit("Age", result.unit), "number"), "Survival", *_ENDS, kind="probability"
    )
    return Table("Survival", heads, rows, _bounds_note(result))


def outlook(group: GroupFit, result: GroupFits) -> Table:
    """Return the first fit's hazard, conditional reliability and mean residual life."""
    rows = [
        (row.time, row.hazard, group.further, lasts.value, *lasts.span, row.mean_residual_life)
        for row in group.life_table
        for lasts in [row.conditional_reliability]
    ]
    age, further, left = (with_unit(h, result.unit) for h in ("Age", "Further", "Mean life left"))
    chances = columns("Lasts that long", "Low", "High", kind="probability")
    heads = _columns(age, f"Hazard (per {result.unit or 'unit'})", further, *chances, left)
    note = f"For an item that has reached each age. {_bounds_note(result)}"
    return Table("Conditional reliability", heads, rows, note)


def summary(group: GroupFit, result: GroupFits) -> Table:
    """Return the statistics of the failure ages."""
    of = group.summary
    rows = []
    if of:
        quartiles = (of.minimum, of.q1, of.median, of.q3, of.maximum)
        rows.append(
            (of.count, of.mean, of.standard_error, of.sd, *quartiles, of.skewness, of.kurtosis)
        )
    heads = _columns(("n", "count"), "Mean", "SE of mean", "SD")
    heads += _columns("Least", "Q1", "Median", "Q3", "Most", "Skewness", "Kurtosis")
    note = "Of the failures at a known age. Any suspensions are left out, so these aren't the life."
    complete = of and of.count == group.failures and not group.suspensions
    return Table(with_unit("Failure ages", result.unit), heads, rows, "" if complete else note)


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
        if curve.thinned:
            note += " Only some of the ages are listed."
    age, left = with_unit("Age", result.unit), with_unit("Mean life left", result.unit)
    heads = _columns(age, "At risk", "Failed", ("Survival", "probability"), "Standard error")
    heads += _columns(("Low", "probability"), ("High", "probability"), "Cumulative hazard", left)
    return Table("Kaplan–Meier", heads, list(rows), note)


def turnbull(group: GroupFit, result: GroupFits) -> Table:
    """Return the survival curve of interval-censored lives."""
    curve = group.turnbull
    rows = list(zip(curve.start, curve.time, curve.survival, strict=True)) if curve else []
    ages = with_unit("From", result.unit), with_unit("To", result.unit)
    heads = _columns(*ages, ("Survival after", "probability"))
    return Table("Turnbull", heads, rows, "Survival falls somewhere within each interval.")


def transforms(group: GroupFit, result: GroupFits) -> Table:
    """Return the transforms to normality."""
    rows = []
    for one in group.transforms:
        values = ", ".join(f"{name} {value:.6g}" for name, value in one.parameters.items())
        rows.append((one.name, one.formula, values, one.anderson_darling, one.anderson_darling_p))
    heads = columns("Transform", "Of the age t", "Parameters", *_columns("Anderson–Darling", "p"))
    note = (
        "The p allows for the choice of lambda. Johnson's is picked by its statistic, so has none."
    )
    return Table("Transforms", heads, rows, note)


def sources(group: GroupFit, result: GroupFits) -> Table:
    """Return each vessel's, file's or machine's failures beside its share."""
    named = group.fleet.sources.items() if group.fleet else ()
    watched = with_unit("Watched", result.unit)
    heads = _columns(("Source", "text"), ("Failures", "count"), "Expected if alike", watched)
    return Table("Sources", heads, [(name, *astuple(source)) for name, source in named])


def significance(group: GroupFit, result: GroupFits) -> Table:
    """Return the tests of trend and of difference between sources."""
    made: dict[str, Significance | None] = {
        "Trend: Laplace": group.laplace,
        "Trend: MIL-HDBK-189": group.mil_hdbk_189,
        "Trend: ranks of the times between failures": group.gap_trend,
        f"Sources differ: {group.fleet and group.fleet.method}": group.fleet,
    }
    rows = [
        (name, test.statistic, test.degrees_of_freedom, test.p_value)
        for name, test in made.items()
        if test
    ]
    heads = _columns(("Test", "text"), "Statistic", ("Degrees of freedom", "count"), "p")
    return Table("Tests", heads, rows, "A p below 0.05 shows a real trend or difference.")


def power_law(group: GroupFit, result: GroupFits) -> Table:
    """Return the power law's parameters."""
    rows = list(_parameter_rows(group.power_law)) if group.power_law else []
    note = f"Expected failures by age t are (t / scale) ^ shape. {_bounds_note(result)}"
    return Table("Power law", _PARAMETER, rows, note)


def mcf(group: GroupFit, result: GroupFits) -> Table:
    """Return the mean cumulative function."""
    rows: Iterable[Sequence[Cell]] = ()
    if curve := group.mcf:
        errors = (curve.standard_error, curve.low, curve.high)
        blank = [None] * len(curve.time)
        rows = zip(curve.time, curve.at_risk, curve.mcf, *(e or blank for e in errors), strict=True)
    age = with_unit("Age", result.unit)
    heads = _columns(age, "Machines", "Mean failures", "Standard error", "Low", "High")
    return Table("Mean cumulative failures", heads, list(rows), _bounds_note(result))


_OF_LIVES = (
    *(fits, parameters, b_lives, survival, outlook, tests, summary),
    *(kaplan_meier, turnbull, transforms, significance, sources),
    *(learnt_tables.bayes, learnt_tables.bayes_survival, learnt_tables.members),
    learnt_tables.rank_regression,
)
_OF_MACHINES = (power_law, significance, mcf, sources, learnt_tables.members, learnt_tables.kijima)


def result_tables(result: GroupFits) -> dict[str, Table]:
    """Return the tables of all groups by name."""
    if result._is_wear:
        return {"wear": stacked(learnt_tables.wear, result)}
    makers = _OF_MACHINES if result.repairable else _OF_LIVES
    first, *rest = ((make.__name__, stacked(make, result)) for make in makers)
    return dict([first, ("groups", overview(result)), *rest])


def stacked(make: Callable[[GroupFit, GroupFits], Table], result: GroupFits) -> Table:
    """Return one kind of table for all groups, with a first column that names the group."""
    parts = {name: make(group, result) for name, group in result.groups.items()}
    rows = [(name, *row) for name, part in parts.items() for row in part.rows]
    model = max(parts.values(), key=lambda part: len(part.note))
    return Table(model.title, columns("Group", *model.columns), rows, model.note)
