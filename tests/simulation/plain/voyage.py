"""The round of phases, and the way that the ship makes through them."""

from itertools import cycle
from math import inf

from .ship import INSTANT, hours


class Voyage:
    def __init__(self, ship):
        self.ship = ship
        self.round = cycle(ship.study.voyage)
        self.left = inf  # of the phase, at full pace
        self.failures_before = 0
        self.adrift_for = 0.0
        self.towed = False
        if ship.study.voyage:
            self.begin(next(self.round))

    def begin(self, phase):
        self.ship.phase = phase
        self.left = hours(self.ship.phase_spec.lasts)
        self.ship.note("phase", phase)

    def end_passage(self):
        tally, phase = self.ship.tally, self.ship.phase
        tally["phases", phase, "passages"] += 1
        tally["phases", phase, "good passages"] += (
            tally["system", "failures"] == self.failures_before
        )
        self.failures_before = tally["system", "failures"]

    def change_phase(self):
        ship = self.ship
        due = [id for id, date in ship.periodic.items() if ship.has_come(date)]
        self.begin(due[0] if due else next(self.round))
        while due and ship.has_come(ship.periodic[ship.phase]):
            ship.periodic[ship.phase] += ship.phase_spec.every

    @property
    def holds(self):
        return self.ship.phase is not None and self.ship.phase_spec.holds

    @property
    def is_stopped(self):
        return self.holds and self.ship.needed and not self.ship.node_known_up(self.ship.system)

    @property
    def pace(self):
        if not self.holds:
            return 1.0
        if self.is_stopped:
            return float(self.towed)
        functions = [f for f in self.ship.study.functions.values() if f.slows_to is not None]
        slowed = (f.slows_to for f in functions if self.ship.shortfall(f, as_known=True))
        return min(slowed, default=1.0)

    def until_tow(self):
        tow = self.ship.phase_spec.tow if self.is_stopped and not self.towed else None
        return tow.after - self.adrift_for if tow else inf

    def judge(self):
        ship = self.ship
        if not self.is_stopped:
            self.adrift_for, self.towed = 0.0, False
        elif self.until_tow() <= INSTANT:
            self.towed = True
            ship.note("tow")
            ship.tally["voyage", "tows"] += 1
            ship.charge("per_failure", ship.phase_spec.tow.cost)

    def pass_time(self, span):
        self.left -= span * self.pace
        self.adrift_for += span * self.is_stopped
        self.ship.tally["voyage", "delay"] += span * (1 - self.pace)
