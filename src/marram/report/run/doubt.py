"""What the doubt in the fitted lives means for a choice of plan, in plain words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from marram.distributions.origin import FEW_FAILURES
from marram.report.formats import share
from marram.report.run.naming import cost_column, period, plan_name
from marram.results import Cell, Column, Estimate, Table, columns
from marram.simulation.results import RunResult
from marram.simulation.uncertainty_results import Doubt, FittedInput, Saving
from marram.wording import counted, likelihood, prior_sentence, round_significant, significant

_PRIORS_SHOWN = 3


def rough_money(figure: float, currency: str) -> str:
    return f"{currency} {significant(figure, 2)}".strip()


def how_sure(saving: Saving, currency: str, priced: bool) -> str:
    """Return the chance that a change gains, with the range of the gain."""
    chance = likelihood(saving.chance_of_saving)
    if not priced:
        return f"Allowing for the doubt in the fitted lives, it is {chance} likely to be a gain."
    ends = rough_money(abs(saving.low), currency), significant(abs(saving.high), 2)
    if saving.low < 0 < saving.high:
        span = f"it lies between a loss of {ends[0]} and a saving of {ends[1]}"
    else:
        span = f"the saving is {ends[0]} to {ends[1]}" if saving.low >= 0 else "it is a loss"
    return f"It is {chance} likely to save: nine times in ten, {span}."


def what_would_settle(saving: Saving) -> str:
    if saving.beyond_records:
        return (
            "It goes past twice the present interval and past the ages on record, so the records "
            "can't speak for it. Try a smaller step first."
        )
    if saving.noisy:
        return "Much of that range is the noise of simulation, which more histories would narrow."
    if saving.further_service:
        hours = significant(saving.further_service, 1)
        return f"Roughly {hours} h more of service, over all the units, might settle it."
    return "More service like that on record wouldn't make the case for it."


def doubted_verdict(result: RunResult, doubt: Doubt) -> list[list[str]]:
    """Return the paragraphs that choose among plans with costs."""
    assert result.recommended
    currency, best = result._study.costs.currency, result.recommended.plan
    savings, each = doubt.alternatives, f"in each {period(result.horizon)}"
    failures = counted(sum(fit.failures for fit in result.fitted_lives), "recorded failure")

    def effect(name: str, called: str = "") -> str:
        expected, called = savings[name].expected.value, called or f'"{plan_name(result, name)}"'
        verb, size = "save" if expected > 0 else "add", rough_money(abs(expected), currency)
        sure = how_sure(savings[name], currency, True)
        return f"{called} is expected to {verb} about {size} {each}. {sure}"

    ranked = sorted(savings, key=lambda name: -savings[name].expected.value)
    gain = savings[best].expected.value if best else 0.0
    tempting = [n for n in ranked if n in doubt.unproven and savings[n].expected.value > gain]
    if best is None or savings[best].expected.ci_low <= 0:
        why = "no alternative is clearly cheaper"
        if tempting and not savings[tempting[0]].noisy:
            why = "the records can't justify a change"
        is_clear = best is None and result.recommended.beyond_noise
        first = ["Keep the base plan." if is_clear else f"Keep the base plan: {why}."]
        first += [] if tempting else [effect(ranked[0])]
    else:
        first = [f'Change to "{plan_name(result, best)}".', effect(best, "That")]
    others = [[effect(name), what_would_settle(savings[name])] for name in tempting[:2]]
    basis = f"That allows for the doubt in lives fitted to {failures}."
    return [first, *others, [basis, "The other figures take them as exact."]]


def doubt_table(result: RunResult) -> Table:
    priced = result.recommended is not None
    gain = (
        cost_column("Expected saving", result._study)
        if priced
        else Column("Expected gain", "number")
    )
    heads = columns("Plan", "Chance of saving" if priced else "Chance of a gain", gain)
    heads += columns("Low", "High", kind=heads[-1].kind) + columns("Note")
    rows: list[list[Cell]] = []
    for name, saving in result.doubt.alternatives.items() if result.doubt else ():
        figures = [round_significant(x) for x in (saving.expected.value, saving.low, saving.high)]
        note = "past the records" if saving.beyond_records else ""
        rows.append([plan_name(result, name), likelihood(saving.chance_of_saving), *figures, note])
    note = f"Against the base plan, in the long run. Low to high holds {share(0.9)}."
    return Table("Allowing for the doubt in the fitted lives", heads, rows, note)


def is_thin(result: RunResult) -> bool:
    """Say whether some life rests on so few failures that only two digits mean anything."""
    return any(each.prior or each.failures < FEW_FAILURES for each in result.fitted_lives)


def rounded_for_records(result: RunResult) -> RunResult:
    """Return a run whose leading figures are written roughly, and with no interval of noise."""

    def rough(figure: Estimate, size: float) -> Estimate:
        if not size > 0:
            return figure
        return Estimate(figure.value, max(figure.se, size / 3), figure.value, figure.value)

    system = result.system
    shares = {"availability": system.availability, "reliability": system.reliability}
    amounts = {"downtime": system.downtime, "failures": system.failures}
    figures: dict[str, Any] = {
        name: rough(e, min(e.value, 1 - e.value) / 3) for name, e in shares.items()
    }
    figures |= {name: rough(e, e.value) for name, e in amounts.items()}
    cost = replace(result.cost, total=rough(result.cost.total, 3 * result.cost.total.value))
    later = result.long_run
    later = later and replace(later, total=rough(later.total, 3 * later.total.value))
    return replace(result, system=replace(system, **figures), cost=cost, long_run=later)


def priors(lives: Sequence[FittedInput]) -> Iterator[str]:
    """State the priors: all of a few, or else the first."""
    bayesian = [each for each in lives if each.prior]
    for each in bayesian[: _PRIORS_SHOWN if len(bayesian) <= _PRIORS_SHOWN else 1]:
        name = f'"{each.group}"' if each.group else each.file or "a life with no records"
        yield prior_sentence(each.prior or "", name)
    if len(bayesian) > _PRIORS_SHOWN:
        yield f"The report's inputs give the other {len(bayesian) - 1:,}."
