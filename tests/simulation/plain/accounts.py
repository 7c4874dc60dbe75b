"""What passing time adds up to."""

from math import expm1, log1p

from . import crews
from .blame import down_components
from .ship import REPAIR, YEAR


def charge_rate(ship, kind, rate, span):
    decay = log1p(ship.study.costs.discount) / YEAR
    ship.charge(kind, rate * (-expm1(-decay * span) / decay if decay else span), span=span)


def awaited(ship, name):
    """Say what a component that is down is waiting for, and which part if any."""
    for work in ship.under_way:
        if work.component == name:
            return "work" if crews.is_worked_on(ship, work) else "crew", None
    for mode in ship.modes[name]:
        if mode.known:
            repair = next(
                work for work in ship.waiting if work.mode is mode and work.kind == REPAIR
            )
            for id, quantity in repair.parts.items():
                if ship.on_hand[id] is not None and ship.on_hand[id] < quantity:
                    return "parts", id
            return "crew" if ship.phase_allows(repair.job) else "port", None
    return "discovery", None


def count_downtime(ship, judge, span):
    ship.tally["system", "downtime"] += span
    ship.tally["phases", ship.phase, "downtime"] += span
    if judge.late:
        ship.tally["voyage", "late_hours"] += span
    judge.share("dtci", judge.blamed, span)
    behind = judge.blamed & down_components(ship, ship.system)
    for name in behind:
        cause, part = awaited(ship, name)
        ship.tally["system", "downtime_split", cause] += span / len(behind)
        ship.tally["parts", part, "downtime"] += span / len(behind)


def count_time(ship, judge, span):
    """Count a span in which nothing changes, not even the year."""
    study, tally, phase = ship.study, ship.tally, ship.phase_spec
    off_hire = phase.cost if phase else 0.0
    tally["phases", ship.phase, "time"] += span
    if ship.needed:
        tally["needed"] += span
    if judge.in_outage:
        count_downtime(ship, judge, span)
        off_hire += phase.off_hire if phase and phase.off_hire is not None else study.costs.off_hire
    for id, function in study.functions.items():
        shortfall = ship.shortfall(function)
        tally["functions", id, "demanded"] += ship.demand(function) * span
        tally["functions", id, "unmet"] += ship.demand(function) * shortfall * span
        if shortfall:
            tally["functions", id, "downtime"] += span
            if ship.needed and not judge.in_outage:
                off_hire += function.loss * shortfall
    for id in study.components:
        if not ship.up(id):
            tally["components", id, "downtime"] += span
        if any(mode.failed for mode in ship.modes[id]):
            tally["components", id, "failed_time"] += span
    for work in ship.waiting:
        if work.kind == REPAIR and not ship.phase_allows(work.job):
            tally["voyage", "waiting_for_port"] += span
    for id, on_hand in ship.on_hand.items():
        if on_hand is not None and sum(work.parts[id] for work in ship.waiting) > on_hand:
            tally["parts", id, "shortage"] += span
    stock_value = sum(part.price * (part.stock or 0) for part in study.parts.values())
    retainers = sum(
        crew.retainer * (crew.size or 0) for crew in study.crews.values() if not crew.shared
    )
    charge_rate(ship, "off_hire", off_hire, span)
    charge_rate(ship, "holding", study.costs.holding * stock_value, span)
    charge_rate(ship, "crew", retainers, span)
