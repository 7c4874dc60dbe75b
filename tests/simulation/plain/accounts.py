"""What passing time adds up to."""

from math import expm1, log1p

from . import crews, stores
from .blame import down_components
from .ship import REPAIR, YEAR


def charge_rate(ship, kind, rate, span):
    decay = log1p(ship.study.costs.discount) / YEAR
    ship.charge(kind, rate * (-expm1(-decay * span) / decay if decay else span), span=span)


def awaited(ship, name):
    """Say what a component that is down is waiting for."""
    for work in ship.under_way:
        if work.component == name:
            return "work" if crews.is_worked_on(ship, work) else "crew"
    for mode in ship.modes[name]:
        if mode.known:
            repair = next(
                work for work in ship.waiting if work.mode is mode and work.kind == REPAIR
            )
            if not stores.at_hand(ship, repair):
                return "parts"
            return "crew" if ship.phase_allows(repair.job) else "port"
    return "discovery"


def count_downtime(ship, judge, span):
    ship.tally["system", "downtime"] += span
    ship.tally["phases", ship.phase, "downtime"] += span
    if judge.late:
        ship.tally["voyage", "late_hours"] += span
    judge.share("dtci", judge.blamed, span)
    behind = judge.blamed & down_components(ship, ship.system)
    for name in behind:
        ship.tally["system", "downtime_split", awaited(ship, name)] += span / len(behind)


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
    stock_value = sum(part.price * (part.stock or 0) for part in study.parts.values())
    retainers = sum(crew.retainer * (crew.size or 0) for crew in study.crews.values())
    charge_rate(ship, "off_hire", off_hire, span)
    charge_rate(ship, "holding", study.costs.holding * stock_value, span)
    charge_rate(ship, "crew", retainers, span)
