"""Tables of what isn't a plain maximum-likelihood fit: the Bayesian Weibull, wear and the rest."""

import math
from dataclasses import astuple
from functools import partial

from marram.lifedata.advice.wear import soonest
from marram.lifedata.result_types import GroupFit, GroupFits, Range
from marram.lifedata.wording import parameter_list, percent, with_unit
from marram.results import Cell, Table, columns
from marram.wording import round_significant, significant

_Rows = list[tuple[Cell, ...]]
_columns = partial(columns, kind="number")


def rounded(figure: Range, value: float | None = None) -> float:
    """Return a range's value, or another of its figures, to the digits that its width justifies."""
    digits = 2 if figure.high - figure.low > abs(figure.value) / 5 else 4
    return round_significant(figure.value if value is None else value, digits)


def _ends(figure: Range) -> list[float]:
    return [rounded(figure, each) for each in astuple(figure)]


def _chances(figure: Range) -> list[float]:
    """Round to two digits of the range's width, but never up to certainty."""
    places = 1 - math.floor(math.log10(min(max(figure.high - figure.low, 1e-6), 0.5)))
    return [
        min(round(each, places), 1 - 10.0**-places) if each < 1 else 1 for each in astuple(figure)
    ]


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
    note = " The line for a study has the scale that gives the expected share of failures."
    return Table("Bayesian Weibull", heads, rows, _note(result) + note)


def bayes_survival(group: GroupFit, result: GroupFits) -> Table:
    rows = [
        (row.time, *_chances(row.survival), group.further, *_chances(row.conditional_reliability))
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
        (
            *(name, each.age, significant(each.reading, 7)),
            round((each.reading - of.new) / (of.limit - of.new), 2),
            *(*_ends(each.remaining), round_significant(each.measure_in)),
        )
        for of in filter(None, [group.wear])
        for name, each in soonest(of)
    ]
    age, left, measure = (with_unit(name, result.unit) for name in ("Age", "Left", "Measure in"))
    heads = _columns(("Unit", "text"), age, ("Reading", "text"), ("Worn", "share"))
    heads += _columns(left, "Low", "High", measure)
    return Table("Time left", heads, rows, f"Counted from each last reading. {_note(result)}")
