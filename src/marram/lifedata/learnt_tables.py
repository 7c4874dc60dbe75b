"""Tables of what isn't a plain maximum-likelihood fit: the Bayesian Weibull, wear and the rest."""

from dataclasses import astuple
from functools import partial

from marram.lifedata.advice.wear import soonest
from marram.lifedata.result_types import GroupFit, GroupFits, Range
from marram.lifedata.wording import parameter_list, percent, with_unit
from marram.results import Cell, Table, columns

_Rows = list[tuple[Cell, ...]]
_columns = partial(columns, kind="number")


def rounded(figure: Range, value: float | None = None) -> float:
    """Return a range's value, or another of its figures, to the digits that its width justifies."""
    digits = 2 if figure.high - figure.low > abs(figure.value) / 5 else 4
    return float(f"{figure.value if value is None else value:.{digits}g}")


def _ends(figure: Range) -> list[float]:
    return [rounded(figure, each) for each in astuple(figure)]


def _note(result: GroupFits) -> str:
    return f"The truth lies between low and high with a chance of {percent(result.confidence)}."


def bayes(group: GroupFit, result: GroupFits) -> Table:
    """Return the posterior's figures."""
    rows: _Rows = []
    if fit := group.bayes:
        ages = {"Scale": fit.scale, "B10": fit.b10, "Median life": fit.median_life}
        ages["Mean life"] = fit.mean_life
        figures = {"Shape": fit.shape} | {with_unit(k, result.unit): v for k, v in ages.items()}
        rows = [(name, *_ends(figure)) for name, figure in figures.items()]
    heads = _columns(("Figure", "text"), "Median", "Low", "High")
    return Table("Bayesian Weibull", heads, rows, _note(result))


def bayes_survival(group: GroupFit, result: GroupFits) -> Table:
    rows = [
        (row.time, *astuple(row.survival), group.further, *astuple(row.conditional_reliability))
        for row in (group.bayes.life_table if group.bayes else ())
    ]
    age, further = (_columns(with_unit(name, result.unit)) for name in ("Age", "Further"))
    heads = age + columns("Survival", "Low", "High", kind="probability") + further
    heads += columns("Lasts that long", "From", "To", kind="probability")
    return Table("Bayesian survival", heads, rows, _note(result))


def members(group: GroupFit, result: GroupFits) -> Table:
    """Return the vessels and machines, that which fails most first."""
    ranked = sorted(group.members.items(), key=lambda each: -each[1].relative_rate.value)
    rows: _Rows = [
        (name, m.failures, round(m.expected, 2), *_ends(m.relative_rate)) for name, m in ranked
    ]
    heads = _columns(("Member", "text"), ("Failures", "count"), "If alike", "Rate", "Low", "High")
    note = "A rate of 1 is the group's. Each is drawn towards 1, as far as luck could explain it."
    return Table("Vessels and machines", heads, rows, note)


def rank_regression(group: GroupFit, result: GroupFits) -> Table:
    line = group.rank_regression
    rows = (
        [(line.method, parameter_list(line._life, result.unit), line.correlation)] if line else []
    )
    return Table(
        "Rank regression", columns("Method", "Parameters", ("Correlation", "number")), rows
    )


def kijima(group: GroupFit, result: GroupFits) -> Table:
    rows: _Rows = [
        (m.model, m.shape, m.scale, *(round(x, 3) for x in astuple(m.restores)), m.log_likelihood)
        for m in group.kijima
    ]
    heads = _columns(("Model", "text"), "Shape", with_unit("Scale", result.unit), "Restores")
    heads += _columns("Low", "High", "Log-likelihood")
    note = "In model II a repair takes back a share of all the age; in I, of that since the last."
    return Table("What a repair restores", heads, rows, note)


def wear(group: GroupFit, result: GroupFits) -> Table:
    """Return the units, that which may reach the limit first at the top."""
    rows: _Rows = [
        (name, each.age, each.reading, *_ends(each.remaining), float(f"{each.measure_in:.2g}"))
        for name, each in (soonest(group.wear) if group.wear else ())
    ]
    age, left, measure = (with_unit(name, result.unit) for name in ("Age", "Left", "Measure in"))
    heads = _columns(("Unit", "text"), age, "Reading", left, "Low", "High", measure)
    return Table("Time left", heads, rows, f"Counted from each last reading. {_note(result)}")
