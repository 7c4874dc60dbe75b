"""Duty in standby groups."""

from math import inf

from . import failures, structure
from .ship import Roster


def draw_up(ship):
    for spec in structure.standby_groups(ship.study):
        order = list(range(len(spec.of)))
        ship.rosters.append(
            Roster(spec, order, set(order[: ship.need(spec)]), spec.rotate_every or inf)
        )


def rotate(ship):
    for roster in ship.rosters:
        if ship.has_come(roster.rotates):
            roster.rotates += roster.spec.rotate_every
            roster.order.append(roster.order.pop(0))
            settle_group(ship, roster, afresh=True)


def start_member(ship, member):
    names = structure.components_under(ship.study, member)
    for name in ship.study.components:
        if name in names:
            for mode in ship.modes[name]:
                failures.reveal(ship, mode)
                failures.try_start(ship, [mode])


def settle_group(ship, roster, *, afresh=False):
    spec = roster.spec
    while True:
        able = [member for member in roster.order if ship.node_known_up(spec.of[member])]
        if not (spec.switch_back or afresh):
            able.sort(key=lambda member: member not in roster.on_duty)
        chosen = able[: ship.need(spec)]
        roster.on_duty &= set(able)
        newcomers = [member for member in chosen if member not in roster.on_duty]
        if not newcomers:
            # A sound member is relieved only once its relief has started.
            roster.on_duty = set(chosen)
            return
        roster.on_duty.add(newcomers[0])
        start_member(ship, spec.of[newcomers[0]])


def settle(ship):
    for roster in ship.rosters:
        settle_group(ship, roster)
