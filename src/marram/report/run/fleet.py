"""A fleet: its vessels side by side, and where to keep each spare."""

import math
from collections.abc import Iterator

from marram.model.fleet import distinct_ships, stock_value, value_ashore
from marram.model.links import components_by_part
from marram.report.document import Block, LongTable, Section
from marram.report.formats import cell_text, hours, money
from marram.report.run.naming import cost_column, is_priced, items_of, labelled, short_names
from marram.report.run.plans import downtime_chart
from marram.results import Cell, Table, columns
from marram.simulation.results import PlanFigures, RunResult
from marram.wording import listed, quoted

_MOST_DRAWN = 30
_CLEAR = 5.0  # standard errors, which even the ends of 200 twins seldom lie apart by
_AFTER = "After, h"
_KEEP = (
    "A change is suggested only where Sherbrooke's METRIC, a formula, makes it clearly cheaper "
    "than this run. Where a wait has no price or a machine is critical, stock is never taken "
    "away. marram optimize searches by simulation, and often finds more."
)


def fleet_answer(result: RunResult) -> list[str]:
    return [_worst_vessel(result), _shortages(result)] if result.vessels else []


def _by_downtime(result: RunResult) -> dict[str, PlanFigures]:
    return dict(sorted(result.vessels.items(), key=lambda each: -each[1].system.downtime.value))


def _worst_vessel(result: RunResult) -> str:
    ranked = {name: ship.system.downtime for name, ship in _by_downtime(result).items()}
    (first, most), (last, least) = next(iter(ranked.items())), next(reversed(ranked.items()))
    if len(ranked) < 2 or not most.value:
        return ""
    alike = len(distinct_ships(result._study)) == 1
    if alike or most.value - least.value <= _CLEAR * math.hypot(most.se, least.se):
        return "No vessel is clearly down more than another."
    return (
        f"Downtime runs from {hours(least.value, least.se)} on {quoted(last)} to "
        f"{hours(most.value, most.se)} on {quoted(first)}."
    )


def _shortages(result: RunResult) -> str:
    study, names = result._study, short_names(result._study.parts)
    said = ""
    if value := stock_value(study):
        ashore = money(value_ashore(study), study.costs.currency) if value_ashore(study) else "none"
        said = f"Spares tie up {money(value, study.costs.currency)}, {ashore} of it ashore. "
    short = sorted(result.parts.items(), key=lambda each: -each[1].downtime.value)[:3]
    if named := [
        f"{quoted(names[id])} ({hours(part.downtime.value, part.downtime.se)})"
        for id, part in short
        if part.downtime.value > 0.02 * result.system.downtime.value
    ]:
        said += f"Shortages stop the ships most for want of {listed(named)}."
    return said.strip()


def fleet_section(result: RunResult) -> Section:
    if not result.vessels:
        return Section("The fleet", [])
    blocks: list[Block] = [vessels_table(result), *_downtime_chart(result)]
    blocks += [spares_table(result), _store_table(result)]
    blocks.append("In the sections that follow, counts, hours and costs are the fleet's totals.")
    return Section("The fleet", blocks)


def vessels_table(result: RunResult, *, brief: bool = False) -> Table:
    cost = cost_column("Cost", result._study)
    heads = columns("Vessel", ("Availability", "share"), ("Downtime, h", "hours"))
    heads += columns(("Waiting for parts, h", "hours"), ("System failures", "number"), cost)
    rows: list[list[Cell]] = [
        [name, s.availability, s.downtime, s.downtime_split.parts, s.failures, ship.cost.total]
        for name, ship in _by_downtime(result).items()
        for s in [ship.system]
    ]
    note = "The stock ashore and a shared crew's retainer are the fleet's cost, and no vessel's."
    table = LongTable("Vessels", heads, rows, "" if brief or not is_priced(result) else note, 200)
    left_out = [cost.heading] * (not is_priced(result))
    return table.without(*left_out, *["Waiting for parts, h", "System failures"] * brief)


def _downtime_chart(result: RunResult) -> Iterator[Block]:
    drawn = dict(list(_by_downtime(result).items())[:_MOST_DRAWN])
    if len(drawn) > 1:
        some = f"The {len(drawn)} with most downtime." * (len(drawn) < len(result.vessels))
        yield from downtime_chart("Downtime of each vessel, and what it was spent on", drawn, some)


def spares_table(now: RunResult, best: RunResult | None = None, *, brief: bool = False) -> Table:
    """Return where each part is kept, beside a search's `best` plan or else a suggestion."""
    study, names = now._study, short_names(now._study.parts)
    label_of = {id: item.label for item in items_of(now).all for id in item.copies}
    serves: dict[str, dict[str, None]] = {id: {} for id in study.parts}
    for ship in distinct_ships(study):
        for id, users in components_by_part(ship).items():
            serves[id] |= dict.fromkeys(label_of[user] for user in users)
    rows: list[list[Cell]] = []
    for id in sorted(now._pools, key=lambda id: -now.parts[id].downtime.value):
        old, new = _kept(now, id), _kept(best, id) if best else _suggested(now, id)
        after = best.parts[id].downtime if best and id in best.parts else None
        row: list[Cell] = [names[id], old]
        row += ["as now" if new == old else new, now.parts[id].downtime, after]
        rows.append([*row, listed(serves[id], most=3) or "nothing"])
    heads = columns("Part", "Kept now", "Recommended" if best else "Suggested")
    heads += columns("Downtime from shortages, h", _AFTER, kind="hours") + columns("Serves")
    table = LongTable("Where to keep each spare", heads, rows, "" if best else _KEEP)
    return table.without(*["Serves"] * brief, *[_AFTER] * (best is None or best is now))


def _kept(plan: PlanFigures, id: str) -> str:
    if id not in plan._pools:
        return "at hand" if id in plan.parts else "none"
    stocks = (ship.parts[id].stock for ship in distinct_ships(plan._study) if id in ship.parts)
    return _places([n for n in stocks if n is not None], plan._pools[id].now.ashore)


def _suggested(plan: PlanFigures, id: str) -> str:
    aboard = plan.parts[id].suggested_stock or 0
    ashore = plan.ashore[id].suggested_stock if id in plan.ashore else 0
    return _kept(plan, id) if (aboard, ashore) == plan._pools[id].now else _places([aboard], ashore)


def _places(aboard: list[int], ashore: int) -> str:
    counts = " to ".join(f"{count:,}" for count in sorted({min(aboard), max(aboard)}))
    found = [f"{counts} on each"] * any(aboard) + [f"{ashore:,} ashore"] * bool(ashore)
    return ", ".join(found) or "none"


def _store_table(result: RunResult) -> Table:
    study = result._study
    rows: list[list[Cell]] = []
    for id, store in result.ashore.items():
        wait = store.waited.value / store.waits.value / 24 if store.waits.value else None
        days = wait and cell_text(round(wait, 1 if wait < 10 else 0))
        rows.append([labelled(id, study.parts), store.sent, store.waits, days])
    heads = columns("Part", ("Sent to vessels", "number"), ("Ordered when it had none", "number"))
    heads += columns(("Mean wait of those, days", "number"))
    return LongTable("The shore store", heads, rows)
