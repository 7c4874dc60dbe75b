"""The optimiser's answer in plain words."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from marram.model import Study
from marram.model.fleet import ASHORE, entry_at, ship_at, stock_value, vessel_of, within_ship
from marram.planning.requirements import Requirement, requirements_of, unmet
from marram.planning.results import REASONS, OptimizeResult
from marram.report.document import Headline
from marram.report.formats import cell_text, interval, money, one_line, share
from marram.report.run.answer import joined, rare_events
from marram.report.run.changes import cash_apart, eased, saves, sum_of, worse
from marram.report.run.doubt import (
    how_sure,
    is_thin,
    priors,
    rough_money,
    rounded_for_records,
    what_would_settle,
)
from marram.report.run.naming import cost_column, duration, period, short_names
from marram.results import Column, Estimate
from marram.simulation.estimates import linear
from marram.simulation.results import RunResult, long_run_of
from marram.wording import counted, likelihood, listed, quoted

_KEYS = {"every": "interval", "reorder_at": "reorder level"}


def subject(study: Study, path: Sequence[str]) -> str:
    """Return "Pump overhaul: interval" for tasks.pump_overhaul.every."""
    inner, where = within_ship(path), f" on {vessel_of(path)}" if vessel_of(path) else ""
    if inner[:2] == ASHORE:
        inner, where = ("parts", *inner[2:]), " ashore"
    elif study.fleet and not where and (inner[0], *inner[2:]) == ("parts", "stock"):
        where = " on each vessel"
    if inner[0] not in ("tasks", "parts", "crews") or len(inner) < 2:
        return ".".join(inner) + where
    name = short_names(getattr(ship_at(study, path), inner[0])).get(inner[1], inner[1])
    keys = " ".join(_KEYS.get(key, key) for key in inner[2:])
    return f"{name}: {keys}{where}" if keys else name + where


def written(path: Sequence[str], data: Any) -> str:
    """Return a choice as a study has it, with the unit that a bare interval leaves out."""
    if data is None:
        return "none" if len(path) == 2 else "not given"
    if isinstance(data, dict | list):
        return one_line(json.dumps(data, ensure_ascii=False).replace('"', ""), 80)
    return f"{data} h" if path[-1] == "every" and not isinstance(data, str) else str(data)


def plan_text(result: OptimizeResult, plan: Mapping[str, Any], base: Mapping[str, Any]) -> str:
    """Say how one plan differs from another."""
    said = []
    for decision in result.decisions:
        one, other = (_at(each, decision.path, decision.current) for each in (plan, base))
        if one != other:
            said.append(f"{subject(result._study, decision.path)} {written(decision.path, one)}")
    return "; ".join(said)


def _at(plan: Any, path: Sequence[str], otherwise: Any) -> Any:
    for key in path:
        if key not in plan:
            return otherwise
        plan = plan[key]
    return plan


def judged_cost(result: OptimizeResult) -> Column:
    return cost_column("Long run" if result._sails_on else "Total cost", result._study)


def points(change: Estimate) -> Estimate:
    """Return a difference of shares in percentage points."""
    return linear(change, 100)


def answer(result: OptimizeResult) -> list[str]:
    paragraphs = [
        [*_verdict(result), *_given_up(result)],
        list(_saving(result)),
        *([sentence] for sentence in _evidence(result)),
        list(_held(result)),
        rare_events(result.current, result.best),
        list(priors(result.current.fitted_lives)),
    ]
    return joined(paragraphs)


def _reached(missed: Iterable[Requirement], plan: RunResult) -> str:
    return listed(
        cell_text(each.figure(plan), "hours" if each.is_cap else "share") for each in missed
    )


def _verdict(result: OptimizeResult) -> Iterator[str]:
    count, study = counted(len(result.changes), "change"), result._study
    if missed := unmet(study, result.best):
        yield f"No plan was found with {listed(map(str, missed))}."
        nearest = f"makes {count} and" if result.plan else "is the current plan, which"
        yield f"The nearest {nearest} reaches {_reached(missed, result.best)}."
    elif not result.plan:
        yield "Keep the current plan."
        better = "cheaper" if result.goal == "cost" else "more available"
        if any(held.saving for held in result.held):
            yield "There are too few failures to justify a change."
        else:
            yield f"No plan tried is {better} beyond simulation noise."
        if result.rejected and result.goal == "cost":
            saving = linear(long_run_of(result.rejected.difference).total, -1)
            yield f"The saving of the best rival came to {sum_of(saving, study.costs.currency)}."
    elif missed := unmet(study, result.current):
        yield f"Make {count} to reach {listed(map(str, requirements_of(study)))}."
        yield f"The current plan reaches {_reached(missed, result.current)}."
    else:
        yield f"Make {count}."


def _given_up(result: OptimizeResult) -> Iterator[str]:
    if result.plan:
        yield from eased(result.current, result.best)
        yield worse(result.current, result.best)


def _saving(result: OptimizeResult) -> Iterator[str]:
    if not result.plan:
        return
    gap, current, currency = result.difference, result.current, result._study.costs.currency
    if result.goal == "cost":
        later, before = long_run_of(gap).total, long_run_of(current).total.value
        part = f", or {share(abs(later.value) / before, digits=2)} of the cost" if before else ""
        over = period(current.horizon)
        if result.saving:
            verb, size = (
                "save" if later.value < 0 else "add",
                rough_money(abs(later.value), currency),
            )
            yield f"The plan is expected to {verb} about {size} in each {over}{part}."
        elif later == gap.total:
            yield f"Over {duration(current.horizon)} the plan {saves(later, currency)}{part}."
        else:
            yield f"In the long run the plan {saves(later, currency)} in each {over}{part}."
            yield f"In the first {over} it {saves(gap.total, currency)}."
        yield cash_apart(current, result.best, gap)
    if result.saving:
        yield how_sure(result.saving, currency, result.goal == "cost")
    old, new = (cell_text(run.system.availability, "share") for run in (current, result.best))
    yield f"Availability {'stays at' if old == new else f'goes from {old} to'} {new}."
    was, value = (stock_value(run._study) for run in (current, result.best))
    if result._study.fleet and was != value:
        yield f"The money in spares goes from {money(was, currency)} to {money(value, currency)}."


def _evidence(result: OptimizeResult) -> Iterator[str]:
    if result.goal == "availability":
        yield "The study has no costs, so the search was for the highest availability."
    elif len(result.changes) > 1:
        costs = [long_run_of(c.difference).total for c in result.changes if c.difference]
        if dear := sum(cost.value > 0 for cost in costs):
            yield f"The requirements call for {counted(dear, 'change')} that would not pay alone."
        if slight := sum(cost.value <= 0 < cost.ci_high for cost in costs):
            yield (
                f"The saving of {counted(slight, 'change')} is within noise. "
                "Little is known to be lost by leaving such a change out."
            )
    if any(change.best == "never" for change in result.changes):
        yield (
            "A task is dropped only on the failures and costs that the study gives. "
            'If class or the maker requires it, give it an "at_most".'
        )


def _held(result: OptimizeResult) -> Iterator[str]:
    for cause, reason in REASONS.items():
        if some := [held for held in result.held if held.cause == cause]:
            names = dict.fromkeys(subject(result._study, entry_at(held.path)) for held in some)
            subjects = dict.fromkeys(held._subject for held in some)
            why = reason.format(listed(map(quoted, subjects), most=3))
            if set(names) == set(subjects):
                yield f"Held back, since {why}."
            else:
                yield f"Held back: {listed(map(quoted, names), most=4)}, since {why}."
    for held in [held for held in result.held if held.saving][:2]:
        assert held.saving
        name, chance = (
            subject(result._study, entry_at(held.path)),
            likelihood(held.saving.chance_of_saving),
        )
        yield f"The best change to {quoted(name)} is only {chance} likely to save."
        yield what_would_settle(held.saving)


def method(result: OptimizeResult) -> str:
    return (
        f"{counted(result._decisions, 'decision')}; {counted(result.plans_tried, 'plan')} tried. "
        f"The figures are from {counted(result.histories, 'history', 'histories')} that the search "
        f"never met, seed {result.seed}."
    )


def headlines(result: OptimizeResult) -> list[Headline]:
    best, currency = result.best, result._study.costs.currency
    if is_thin(best):
        best, now = rounded_for_records(best), rounded_for_records(result.current)
        result = replace(result, best=best, current=now)

    def figure(label: str, name: str) -> Headline:
        now = cell_text(getattr(result.current.system, name), "share")
        detail = f"now {now}" if result.plan else interval(getattr(best.system, name), "share")
        return Headline(label, cell_text(getattr(best.system, name), "share"), detail)

    found = [figure("Availability", "availability"), figure("No system failure", "reliability")]
    if result.goal != "cost":
        return found
    total, before, gap = (long_run_of(f).total for f in (best, result.current, result.difference))
    when = ", long run" if result._sails_on else ""
    detail = f"now {cell_text(before, 'money')}" if result.plan else interval(total, "money")
    found.insert(0, Headline(f"Total cost{when}", money(total.value, currency, total.se), detail))
    if result.plan:
        label, size = ("Saving", linear(gap, -1)) if gap.value <= 0 else ("Extra cost", gap)
        value, detail = money(size.value, currency, size.se), interval(size, "money")
        if result.saving:
            value = rough_money(size.value, currency)
            detail = f"{likelihood(result.saving.chance_of_saving)} likely to save"
        found.insert(0, Headline(label + when, value, detail))
    return found
