"""What one plan gives up against another, in plain words."""

from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

from marram.model.fleet import paired_ships, stores_of
from marram.report.formats import cell_text, interval, money, one_line
from marram.report.run.naming import short_names
from marram.results import Estimate
from marram.simulation.estimates import is_worse, linear
from marram.simulation.results import Difference, PlanFigures
from marram.wording import listed, quoted, significant

_MOST_NAMED = 6


def sum_of(figure: Estimate, currency: str) -> str:
    """Write a sum of money with its interval."""
    text = money(figure.value, currency, figure.se or (figure.ci_high - figure.ci_low) / 4)
    return f"{text} (95% interval {span})" if (span := interval(figure, "money")) else text


def saves(extra: Estimate, currency: str) -> str:
    verb, size = ("saves", linear(extra, -1)) if extra.value <= 0 else ("adds", extra)
    return f"{verb} {sum_of(size, currency)}"


def as_written(changes: Any) -> str:
    """Write the keys that an alternative or a vessel lays over the study."""
    said = [
        f"{where}{': ' * bool(where)}{', '.join(change for _, change in some)}"
        for where, some in groupby(_leaves(changes, ()), key=lambda leaf: leaf[0])
    ]
    if len(said) > 12:
        said[12:] = [f"and {len(said) - 12:,} more"]
    return "; ".join(said) or "nothing"


def _leaves(data: Any, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    if isinstance(data, Mapping) and data:
        for key, item in data.items():
            yield from _leaves(item, (*path, str(key)))
    elif path:
        text = f"({listed(map(str, data))})" if isinstance(data, list | tuple) else str(data)
        text = text.lower() if isinstance(data, bool) else one_line(text, 120)
        yield " / ".join(path[:-1]), f"{path[-1]} {'removed' if data is None else text}"


def eased(before: PlanFigures, after: PlanFigures) -> Iterator[str]:
    """Yield a sentence each for the tasks dropped, the intervals lengthened and the stocks cut."""
    study = before._study
    tasks, parts = short_names(study.tasks), short_names(study.parts)
    fewer = "Fewer spares aboard" if study.fleet else "Fewer spares"
    found: dict[str, list[str]] = {"Dropped": [], "Lengthened": [], fewer: []}
    for now, new in paired_ships(study, after._study):
        for id, task in now.tasks.items():
            other = new.tasks.get(id)
            if task.is_planned and not (other and other.is_planned):
                found["Dropped"].append(tasks[id])
            elif other and task.every and (other.every or 0) > task.every:
                found["Lengthened"].append(tasks[id])
        for id, part in now.parts.items():
            stock = new.parts[id].stock if id in new.parts else None
            if stock is not None and stock < (part.stock or 0):
                found[fewer].append(parts[id])
    was, left = (stores_of(plan._study) for plan in (before, after))
    found["Fewer ashore"] = [parts[id] for id, n in was.items() if left.get(id, 0) < n]
    # Said here, since landing a spare is sound only with the store that replaces it.
    found["More ashore"] = [parts.get(id, id) for id, n in left.items() if n > was.get(id, 0)]
    for label, names in found.items():
        if names:
            yield f"{label}: {listed(map(quoted, dict.fromkeys(names)), most=_MOST_NAMED)}."


def worse(before: PlanFigures, after: PlanFigures) -> str:
    """Return a sentence on what gets worse within the horizon, or nothing."""
    study, said = before._study, []

    def note(subject: str, old: Estimate, new: Estimate, unit: str = "", more: str = "") -> None:
        if is_worse(old, new):
            rough = (significant(each.value, 2 if each.value < 100 else 3) for each in (old, new))
            one, other = rough
            if one == other:
                one, other = cell_text(old), cell_text(new)
            said.append(f"{subject} from {one}{unit} to {other}{unit}{more}")

    note("breakdowns go", before.breakdowns, after.breakdowns)
    if after.system.failures.value != after.breakdowns.value:
        note("system failures go", before.system.failures, after.system.failures)
    note("downtime goes", before.system.downtime, after.system.downtime, " h")
    for id, name in short_names(study.functions).items():
        if id in after.functions:
            old, new = (plan.functions[id].downtime for plan in (before, after))
            unpriced = "" if study.functions[id].loss else " (which has no price)"
            note(f'the time without "{one_line(name, 60)}" goes', old, new, " h", unpriced)
    for id, name in short_names(study.crews).items():
        if id in after.crews and study.crews[id].is_own:
            old, new = (plan.crews[id].man_hours for plan in (before, after))
            note(f'the work of "{one_line(name, 60)}" goes', old, new, " h")
    return f"What gets worse: {listed(said, most=_MOST_NAMED)}." if said else ""


def cash_apart(before: PlanFigures, after: PlanFigures, gap: Difference) -> str:
    """Return a sentence that parts cash from the wages of people who are aboard anyway."""
    study = before._study
    if gap.cash is None or abs(gap.cash.value - gap.total.value) <= 0.005 * abs(gap.total.value):
        return ""
    own = {id: n for id, n in short_names(study.crews).items() if study.crews[id].is_own}
    hours = sum(
        after.crews[id].man_hours.value - before.crews[id].man_hours.value
        for id in own
        if id in after.crews
    )
    text = (
        f"In cash{' and risk' if study.risk else ''} alone it "
        f"{saves(gap.cash, study.costs.currency)}; the rest is the time of the ship's own people"
    )
    if abs(hours) < 1:  # their jobs name no crew
        return f"{text}."
    change = f"{significant(abs(hours), 2)} h {'more' if hours > 0 else 'less'}"
    return f"{text}. That is {change} for {listed(map(quoted, own.values()), most=3)}."
