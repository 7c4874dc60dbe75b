"""Which of a run's plans to take, and how sure that is."""

from collections.abc import Iterator

from marram.model.fleet import ships_of
from marram.report.formats import cell_text, money, share
from marram.report.run.changes import cash_apart, eased, saves, sum_of, worse
from marram.report.run.doubt import doubted_verdict, how_sure
from marram.report.run.naming import BASE, duration, is_priced, period, plan_name, plans_of
from marram.simulation.comparison import is_clear
from marram.simulation.estimates import linear
from marram.simulation.results import Cheapest, RunResult, long_run_of


def verdict(result: RunResult) -> list[list[str]]:
    """Return paragraphs, as lists of sentences."""
    chosen = result.recommended
    if chosen is None:
        return [[_most_available(result)]] if result.alternatives else []
    if result.doubt:
        paragraphs = doubted_verdict(result, result.doubt)
        if chosen.plan is not None and result.doubt.alternatives[chosen.plan].expected.ci_low > 0:
            plan = result.alternatives[chosen.plan]
            paragraphs.insert(1, [*eased(result, plan), worse(result, plan)])
        return paragraphs
    paragraphs = [list(_recommended(result, chosen)), list(_within_the_horizon(result, chosen))]
    if chosen.plan is not None and _beats_base(result, chosen):
        paragraphs.insert(1, list(_against_base(result, chosen.plan)))
    return paragraphs


def _called(result: RunResult, name: str | None) -> str:
    shown = plan_name(result, name)
    return "the base plan" if shown == BASE else f'"{shown}"'


def _beats_base(result: RunResult, chosen: Cheapest) -> bool:
    """Say whether the winner is an alternative, and clearly cheaper than the base plan."""
    if chosen.plan is None:
        return False
    gap = long_run_of(result.alternatives[chosen.plan].difference).total
    saving = chosen.lead if chosen.runner_up is None else linear(gap, -1)
    return chosen.beyond_noise or is_clear(saving, len(result.alternatives), result.histories)


def _recommended(result: RunResult, chosen: Cheapest) -> Iterator[str]:
    plans, currency, lead = plans_of(result), result._study.costs.currency, chosen.lead
    best, second = _called(result, chosen.plan), _called(result, chosen.runner_up)
    plan = plans[plan_name(result, chosen.plan)]
    total, span = long_run_of(plan).total, plan._study.horizon or result.horizon
    cost = money(total.value, currency, total.se)
    cost += f" for each {period(span)}" if result._followed else f" over {duration(span)}"
    if chosen.plan is None:
        yield "Keep the base plan."
    elif not _beats_base(result, chosen):
        yield "Keep the base plan: no alternative is clearly cheaper."
    if lead.value == 0 and lead.se == 0:
        yield f"No plan is cheapest alone: {best} and {second} both cost {cost}."
    else:
        rank = f"cheapest of the {len(plans)}" if len(plans) > 2 else "cheaper of the two"
        start = "In the long run the" if result._followed else "The"
        verb = "is" if chosen.beyond_noise else "seems to be"
        yield f"{start} {rank} plans {verb} {best}, at {cost}."
        yield f"Its lead of {sum_of(lead, currency)} over {second} " + (
            "is beyond the noise of simulation."
            if chosen.beyond_noise
            else "is within the noise of simulation, so either may be the cheaper. "
            "More histories would narrow it."
        )
    if len({plan._study.horizon for plan in plans.values()}) > 1:
        yield "But the plans differ in horizon, so their totals aren't like for like."
    if len({len(ships_of(plan._study)) for plan in plans.values()}) > 1:
        yield "But the plans differ in their number of vessels, so they aren't like for like."


def _against_base(result: RunResult, name: str) -> Iterator[str]:
    plan, currency = result.alternatives[name], result._study.costs.currency
    gap, later = plan.difference, long_run_of(plan.difference)
    yield from eased(result, plan)
    yield worse(result, plan)
    text = f"Against the base plan it {saves(later.total, currency)}"
    if is_priced(result) and (whole := long_run_of(result).total.value):
        text += f", or {share(-later.total.value / whole, digits=2)}"
    change = gap.availability
    before, after = (cell_text(p.system.availability, "share") for p in (result, plan))
    if change.ci_low <= 0 <= change.ci_high:
        yield f"{text}, with no clear change in availability."
    elif before == after:
        yield f"{text}, and availability {'rises' if change.value > 0 else 'falls'} slightly."
    else:
        verb = "and availability rises" if change.value > 0 else "but availability falls"
        yield f"{text}, {verb} from {before} to {after}."
    if (cash := cash_apart(result, plan, gap)) and result._followed:
        yield f"In the first {period(result.horizon)} it {saves(gap.total, currency)}."
    yield cash


def _within_the_horizon(result: RunResult, chosen: Cheapest) -> Iterator[str]:
    cheapest = result.cheapest
    if cheapest is None or cheapest.plan == chosen.plan:
        return
    lead, span = sum_of(cheapest.lead, result._study.costs.currency), period(result.horizon)
    yield (
        f"Within the first {span} alone, {_called(result, cheapest.plan)} "
        f"{'costs' if cheapest.beyond_noise else 'seems to cost'} the least, with a lead of {lead}."
    )
    yield "That leaves out the wear and the work due with which each plan hands the ship on."
    yield 'If her life ends there, give "after_horizon: ends" under "simulation".'


def _most_available(result: RunResult) -> str:
    gains = {n: long_run_of(p.difference).availability for n, p in result.alternatives.items()}
    name = max(gains, key=lambda name: gains[name].value)
    when = " in the long run" if result._followed else ""
    if gains[name].value <= 0:
        return f"No alternative came out more available than the base plan{when}."
    up = cell_text(long_run_of(result.alternatives[name]).availability, "share")
    holds = "leaves out" if gains[name].ci_low > 0 else "includes"
    sure = f" {how_sure(result.doubt.alternatives[name], '', False)}" if result.doubt else ""
    return (
        f"The most available plan{when} is {_called(result, name)}, at {up}. The 95% interval of "
        f"its gain over the base plan {holds} zero.{sure}"
    )
