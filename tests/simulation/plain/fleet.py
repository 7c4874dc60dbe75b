"""A fleet: every vessel goes through every instant, and they meet ashore and in shared crews."""

from collections import Counter
from dataclasses import dataclass, replace
from statistics import fmean
from types import SimpleNamespace

from . import accounts, crews, jobs
from .figures import figures
from .history import History, Run
from .ship import INSTANT, YEAR, Ship, hours
from .stores import Order

DONE = object()


@dataclass
class Delivery:
    part: str
    quantity: int
    due: float


class Shore:
    """The store. Its accounts are kept as those of a ship that has nothing."""

    def __init__(self, study):
        self.study, self.ashore = study, study.fleet.ashore
        self.books = Ship(replace(study, components={}))
        self.on_hand = {id: each.stock for id, each in self.ashore.items()}
        self.coming, self.owed = [], []

    def serve(self, ships):
        """Return whether anything came, or was ordered."""
        come = [each for each in self.coming if self.books.has_come(each.due)]
        for each in come:
            self.coming.remove(each)
            self.on_hand[each.part] += each.quantity
        self.send()
        orders = [(ship, order) for ship in ships for order in ship.orders if order.is_new]
        for ship, order in orders:
            id, order.is_new = order.part, False
            self.books.tally["ashore", id, "waits"] += max(order.quantity - self.on_hand[id], 0)
            due = self.books.now + hours(ship.study.parts[id].lead_time)
            self.coming.append(Delivery(id, order.quantity, due))
            self.owed.append((ship, order))
            self.send()
        return bool(come or orders)

    def send(self):
        for ship, order in list(self.owed):
            id = order.part
            while order.quantity and self.on_hand[id]:
                order.quantity -= 1
                self.on_hand[id] -= 1
                ship.orders.append(Order(id, 1, ship.now + hours(self.ashore[id].transfer)))
                ship.charge("parts", self.ashore[id].transfer_cost)
                ship.note("part_sent", id, 1)
                self.books.tally["ashore", id, "sent"] += 1
            if not order.quantity:
                self.owed.remove((ship, order))
                ship.orders.remove(order)

    def go_to(self, time):
        study, books = self.study, self.books
        value = sum(study.parts[id].price * each.stock for id, each in self.ashore.items())
        retainers = sum(c.retainer * (c.size or 0) for c in study.crews.values() if c.shared)
        for stop in [*(YEAR * n for n in range(books.years) if books.now < YEAR * n < time), time]:
            span = stop - books.now
            accounts.charge_rate(books, "holding", study.costs.holding * value, span)
            accounts.charge_rate(books, "crew", retainers, span)
            for _, order in self.owed:
                books.tally["ashore", order.part, "waited"] += order.quantity * span
            books.now = stop


def go_alone(run, is_due):
    """Make passes while something is due. Return the pass that is held, if one is."""
    while is_due or run.ship.has_come(run.next_event()):
        steps, is_due = run.one_pass(), False
        if next(steps, DONE) is not DONE:
            return steps
    return None


def start_jointly(held):
    """Each offers her next job that needs a shared crew, and the best of those starts."""
    offers = {steps: next(steps, DONE) for steps in held}
    while offers := {steps: work for steps, work in offers.items() if work is not DONE}:
        best = next(iter(offers))
        for steps, work in offers.items():
            if (work.kind, work.raised + INSTANT) < (offers[best].kind, offers[best].raised):
                best = steps
        for steps in [best, *(steps for steps in offers if steps is not best)]:
            try:
                offers[steps] = steps.send(steps is best)
            except StopIteration:
                offers[steps] = DONE


def has_job_to_start(ship):
    return any(crews.is_shared(ship, w) and jobs.can_start(ship, w) for w in ship.waiting)


def run_instant(runs, shore):
    is_first = True
    while True:
        held = [go_alone(run, is_first) for run in runs]
        is_first = False
        for number, run in enumerate(runs):  # another may have let the crew go
            held[number] = held[number] or go_alone(run, has_job_to_start(run.ship))
        if any(held):
            start_jointly([steps for steps in held if steps])
        elif not shore.serve([run.ship for run in runs]):
            return


def simulate_fleet(study):
    runs = {name: Run(vessel) for name, vessel in study.fleet.vessels.items()}
    shore, ships = Shore(study), [run.ship for run in runs.values()]
    for ship in ships:
        ship.sisters = ships
    while True:
        run_instant(list(runs.values()), shore)
        time = min([run.next_event() for run in runs.values()] + [c.due for c in shore.coming])
        if time > study.horizon + INSTANT:
            break
        for each in (*runs.values(), shore):
            each.go_to(time if time < study.horizon - INSTANT else study.horizon)
    shore.go_to(study.horizon)
    vessels = {name: run.close() for name, run in runs.items()}
    found = totals(study, ships, shore, vessels.values())
    for name, history in vessels.items():
        found |= {f"vessels/{name}/{path}": value for path, value in history.figures.items()}
    return History(found, [], [], vessels)


def totals(study, ships, shore, histories):
    whole, hours_run = shore.books, Counter()
    for ship in ships:
        whole.tally.update(ship.tally)
        hours_run.update(ship.running_hours)
    whole.study, whole.running_hours = study, hours_run
    firsts = [each.figures["system/mean_time_to_first_failure"] for each in histories]
    found = figures(whole, SimpleNamespace(first_failure=None if None in firsts else fmean(firsts)))
    means = ["system/reliability", *(f"parts/{id}/stock_out" for id in study.parts)]
    means += [
        f"{s}/{id}/availability" for s in ("components", "functions") for id in getattr(study, s)
    ]
    for path in means:
        own = [each.figures[path] for each in histories if path in each.figures]
        found[path] = fmean(own) if own else found[path]
    for id in study.fleet.ashore:
        for name in ("sent", "waits", "waited"):
            found[f"ashore/{id}/{name}"] = whole.tally["ashore", id, name]
    return found
