"""Outages, system failures, and who is blamed for them."""

from math import inf

from marram.model import ComponentRef

from . import structure


def down_components(ship, node):
    if ship.node_up(node):
        return set()
    if isinstance(node, ComponentRef):
        return {node.id}
    return set().union(*(down_components(ship, c) for c in structure.children(ship.study, node)))


class Judge:
    def __init__(self, ship):
        self.ship = ship
        self.were_up = set(ship.study.components)
        self.blamed = set()
        self.in_outage = False
        self.is_failure = False
        self.last_outage_ended = -inf
        self.first_failure = None
        self.late = False
        self.is_breakdown = False

    def judge(self, departing):
        ship = self.ship
        if ship.needed and not ship.node_up(ship.system):
            self.go_on_with_outage()
            if departing:
                self.late = True
                ship.tally["voyage", "late_departures"] += 1
        elif self.in_outage:
            self.in_outage, self.late, self.blamed = False, False, set()
            self.last_outage_ended = ship.now
            ship.note("outage_ends")
        self.were_up = {name for name in ship.study.components if ship.up(name)}
        ship.harmed = set()

    def breakdown_becomes_known(self):
        ship = self.ship
        if not (self.in_outage and self.is_failure) or self.is_breakdown:
            return False
        behind = down_components(ship, ship.system)
        failed = any(mode.known for name in behind for mode in ship.modes[name])
        self.is_breakdown = failed and not ship.node_known_up(ship.system)
        return self.is_breakdown

    def go_on_with_outage(self):
        ship = self.ship
        behind = down_components(ship, ship.system)
        if not self.blamed & behind:
            self.blamed = (behind & self.were_up) or behind
        elif not self.blamed & behind & ship.harmed:
            return
        if not self.in_outage:
            self.in_outage, self.is_failure, self.is_breakdown = True, False, False
            ship.note("outage_starts")
            ship.tally["system", "outages"] += 1
            self.share("deci", self.blamed, 1.0)
        failed = [mode for name in self.blamed for mode in ship.modes[name] if mode.failed]
        if not self.is_failure and any(m.failed_at >= self.last_outage_ended for m in failed):
            self.is_failure = True
            self.share("fci", {mode.component for mode in failed}, 1.0)
            count_system_failure(ship)
            if self.first_failure is None:
                self.first_failure = ship.now

    def share(self, index, names, amount):
        for name in names:
            self.ship.tally["components", name, index] += amount / len(names)


def count_system_failure(ship):
    ship.note("system_failure")
    earlier, risk = ship.tally["system", "failures"], ship.study.risk
    ship.tally["system", "failures"] += 1
    ship.tally["phases", ship.phase, "failures"] += 1
    ship.charge("per_failure", ship.study.costs.per_failure)
    if risk and (risk.counts == "every_failure" or not earlier):
        # The ship can be lost to this failure only if she survived the earlier ones.
        lost = risk.total_loss_given_failure
        ship.charge("risk", (1 - lost) ** earlier * lost * risk.expected_loss)
