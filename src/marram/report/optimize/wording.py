"""The optimiser's answer in plain words."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from marram.model import Study
from marram.planning.cautions import unmet
from marram.planning.results import OptimizeResult
from marram.report.document import Headline
from marram.report.formats import cell_text, interval, money, one_line, share
from marram.report.run.naming import duration, short_names
from marram.results import Estimate
from marram.simulation.estimates import linear
from marram.wording import counted, listed

_KEYS = {"every": "interval", "reorder_at": "reorder level"}
_REQUIRED = {"availability": "an availability", "reliability": "a chance of no system failure"}


def subject(study: Study, path: Sequence[str]) -> str:
    """Return "Pump overhaul: interval" for tasks.pump_overhaul.every."""
    if path[0] not in ("tasks", "parts", "crews") or len(path) < 3:
        return ".".join(path)
    name = short_names(getattr(study, path[0])).get(path[1], path[1])
    return f"{name}: {' '.join(_KEYS.get(key, key) for key in path[2:])}"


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


def points(change: Estimate) -> Estimate:
    """Return a difference of shares in percentage points."""
    return linear(change, 100)


def _sum(result: OptimizeResult, figure: Estimate) -> str:
    text = money(figure.value, result._study.costs.currency, figure.se)
    return f"{text} (95% interval {span})" if (span := interval(figure, "money")) else text


def _wanted(result: OptimizeResult, names: Sequence[str]) -> str:
    return listed(f"{_REQUIRED[name]} of {100 * result.require[name]:.10g}%" for name in names)


def _reached(result: OptimizeResult, names: Sequence[str], plan: str) -> str:
    system = getattr(result, plan).system
    return listed(cell_text(getattr(system, name), "share") for name in names)


def answer(result: OptimizeResult) -> list[str]:
    return [" ".join(_verdict(result)), *_evidence(result)]


def _verdict(result: OptimizeResult) -> Iterator[str]:
    count, cost = counted(len(result.changes), "change"), result.difference.total
    missed_now = list(unmet(result.require, result.current))
    if missed := list(unmet(result.require, result.best)):
        yield f"No plan was found with {_wanted(result, missed)}."
        nearest = f"makes {count} and" if result.plan else "is the current plan, which"
        yield f"The nearest {nearest} reaches {_reached(result, missed, 'best')}."
    elif not result.plan:
        yield "Keep the current plan."
        better = "cheaper" if result.goal == "cost" else "more available"
        yield f"No plan tried is {better} beyond simulation noise."
    elif missed_now:
        yield f"Make {count} to reach {_wanted(result, list(result.require))}."
        yield f"The current plan has only {_reached(result, missed_now, 'current')}."
    else:
        yield f"Make {count}."
    if not result.plan:
        if result.rejected and result.goal == "cost" and not missed:
            saving = linear(result.rejected.difference.total, -1)
            yield f"The saving of the best rival came to {_sum(result, saving)}."
        return
    if result.goal == "cost":
        over, before = duration(result.current.horizon), result.current.cost.total.value
        verb, size = ("saves", linear(cost, -1)) if cost.value <= 0 else ("adds", cost)
        part = f", or {share(size.value / before, digits=2)} of the total cost" if before else ""
        yield f"Over {over} that {verb} {_sum(result, size)}{part}."
    runs = (result.current, result.best)
    old, new = (cell_text(run.system.availability, "share") for run in runs)
    yield f"Availability {'stays at' if old == new else f'goes from {old} to'} {new}."


def _evidence(result: OptimizeResult) -> Iterator[str]:
    if result.goal == "availability":
        yield "The study has no costs, so the search was for the highest availability."
    if any(change.best == "never" for change in result.changes):
        yield (
            "A task is dropped only on the failures and costs that the study gives. "
            'If class or the maker requires it, give it an "at_most".'
        )


def method(result: OptimizeResult) -> str:
    return (
        f"{counted(result._decisions, 'decision')}; {counted(result.plans_tried, 'plan')} tried. "
        f"The figures are from {counted(result.histories, 'history', 'histories')} that the search "
        f"never met, seed {result.seed}."
    )


def headlines(result: OptimizeResult) -> list[Headline]:
    best, currency = result.best, result._study.costs.currency

    def figure(label: str, name: str) -> Headline:
        now = cell_text(getattr(result.current.system, name), "share")
        detail = f"now {now}" if result.plan else interval(getattr(best.system, name), "share")
        return Headline(label, cell_text(getattr(best.system, name), "share"), detail)

    found = [figure("Availability", "availability"), figure("No system failure", "reliability")]
    if result.goal != "cost":
        return found
    total, before, gap = best.cost.total, result.current.cost.total, result.difference.total
    detail = f"now {cell_text(before, 'money')}" if result.plan else interval(total, "money")
    found.insert(0, Headline("Total cost", money(total.value, currency, total.se), detail))
    if result.plan:
        label, size = ("Saving", linear(gap, -1)) if gap.value <= 0 else ("Extra cost", gap)
        found.insert(
            0, Headline(label, money(size.value, currency, size.se), interval(size, "money"))
        )
    return found
