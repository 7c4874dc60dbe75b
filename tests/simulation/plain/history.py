"""One history, instant by instant."""

from dataclasses import dataclass, field

from . import accounts, crews, failures, jobs, standby, stores, tasks
from .blame import Judge
from .figures import figures
from .ship import INSTANT, TASK, YEAR, EndlessError, Ship, hours
from .voyage import Voyage

MOST_STEPS_IN_AN_INSTANT = 200


@dataclass(frozen=True)
class History:
    figures: dict[str, float | None]  # by path in the JSON result, such as "system/downtime"
    log: list[tuple[float, str, str, str]]  # time, event, subject, detail, as in a trace
    states: list[tuple[float, bool, bool]]  # from this time on: is the system needed, and down?
    vessels: dict[str, "History"] = field(default_factory=dict)


class Run:
    def __init__(self, study):
        self.ship = ship = Ship(study)
        self.voyage = Voyage(ship)
        self.occasions = {ship.phase} - {None}
        self.shocks = {id: hours(shock.every) for id, shock in study.shocks.items()}
        self.judge = Judge(ship)
        self.states = []
        self.steps = 0
        for mode in ship.all_modes():
            mode.draw()
        tasks.draw_up(ship)
        standby.draw_up(ship)
        for id in study.parts:
            stores.reorder(ship, id)

    def one_pass(self):
        """In a fleet, it yields where it waits for the others; see `start_jobs`."""
        ship = self.ship
        jobs.end_those_due(ship)
        stores.deliver(ship)

        departing = False
        if self.voyage.left <= INSTANT:
            was_alongside = ship.alongside
            self.voyage.end_passage()
            self.voyage.change_phase()
            departing = was_alongside and not ship.alongside
            self.occasions.add(ship.phase)
            stores.deliver(ship)
        standby.rotate(ship)

        exposed = [name for name in ship.study.components if ship.known_up(name)]
        failures.wear_out(ship)
        for id, shock in ship.study.shocks.items():
            if ship.has_come(self.shocks[id]):
                self.shocks[id] += hours(shock.every)
                ship.note("shock", id)
                failures.strike(ship, shock, exposed)

        tasks.fall_due(ship, self.occasions)
        self.occasions = set()

        standby.settle(ship)
        yield from self.start_jobs()

        self.judge.judge(departing)
        self.voyage.judge()
        if self.judge.breakdown_becomes_known():
            self.occasions.add("breakdown")
        self.states.append((ship.now, ship.needed, self.judge.in_outage))
        self.count_step()

    def start_jobs(self):
        """Yield None to wait for all the vessels, then each shared job, to ask if it may start."""
        ship, has_waited, has_started = self.ship, False, False
        while True:
            if not has_waited and any(crews.is_shared(ship, work) for work in ship.waiting):
                yield None
                has_waited = True
            if work := jobs.best_job(ship):
                if not crews.is_shared(ship, work) or (yield work):
                    jobs.start(ship, work)
                    has_started = True
            elif has_started:
                has_started = False
                standby.settle(ship)
                self.count_step()
            else:
                return

    def count_step(self):
        self.steps += 1
        if self.steps > MOST_STEPS_IN_AN_INSTANT:
            raise EndlessError

    def next_event(self):
        ship = self.ship
        if self.occasions or any(jobs.is_finished(ship, work) for work in ship.under_way):
            return ship.now
        times = [ship.now + self.voyage.until_tow(), crews.next_bell(ship), *self.shocks.values()]
        times += tasks.times_to_order(ship)
        times += [work.arrives for work in ship.under_way if not ship.has_come(work.arrives)]
        times += [ship.now + w.left for w in ship.under_way if crews.is_worked_on(ship, w)]
        times += [order.due for order in ship.orders if not order.held]
        times += [roster.rotates for roster in ship.rosters]
        times += [schedule.date for schedule in ship.schedules]
        to_go = [
            (each.reading - ship.running_hours[each.component], ship.running_pace(each.component))
            for each in ship.schedules
        ]
        to_go.append((self.voyage.left, self.voyage.pace))
        for mode in ship.all_modes():
            if not mode.failed:
                age = mode.failure_age if mode.defective else min(mode.defect_age, mode.failure_age)
                to_go.append((age - mode.age, ship.ageing_pace(mode)))
        for left, pace in to_go:
            if left <= INSTANT:
                times.append(ship.now)
            elif pace:
                times.append(ship.now + left / pace)
        return min(times)

    def go_to(self, time):
        """Let time pass, stopping wherever the accounts change."""
        ship = self.ship
        for stop in (YEAR * n for n in range(ship.years)):
            if ship.now < stop < time:
                self.pass_time(stop)
        self.pass_time(time)

    def pass_time(self, time):
        ship, span = self.ship, time - self.ship.now
        accounts.count_time(ship, self.judge, span)
        self.voyage.pass_time(span)
        for work in ship.under_way:
            work.left -= span * crews.is_worked_on(ship, work)
        for mode in ship.all_modes():
            mode.age += span * ship.ageing_pace(mode)
        for name in ship.study.components:
            ship.running_hours[name] += span * ship.running_pace(name)
        ship.now, self.steps = time, 0

    def close(self):
        ship = self.ship
        self.go_to(ship.study.horizon)
        for work in ship.waiting:
            if work.kind == TASK:
                tasks.count_if_overdue(ship, work)
        return History(figures(ship, self.judge), ship.log, self.states)


def simulate_ship(study):
    run = Run(study)
    ship = run.ship
    list(run.one_pass())
    while (time := run.next_event()) <= study.horizon + INSTANT:
        if not ship.has_come(time):
            run.go_to(time if time < study.horizon - INSTANT else study.horizon)
        list(run.one_pass())
    return run.close()
