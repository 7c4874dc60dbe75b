"""Defects, failures, and the repairs that they raise."""

from collections import Counter

from . import stores
from .ship import EARLY_REPAIR, INSTANT, REPAIR, Work, happens, hours


def raise_job(ship, kind, component, job, **subject):
    parts = Counter(job.parts)
    causes = [cause.parts for cause in job.parts_one_of if cause.weight > 0]
    if causes:
        assert all(each == causes[0] for each in causes), "the cause is left to chance"
        parts.update(causes[0])
    work = Work(kind, component, job, ship.now, +parts, **subject)
    ship.waiting.append(work)
    stores.ask_for(ship, work)


def cancel_repairs(ship, mode, is_spared):
    ship.waiting = [work for work in ship.waiting if work.mode is not mode or is_spared(work)]


def reveal(ship, mode, *, at_once=False):
    if mode.failed and not mode.known:
        mode.known = True
        if not at_once:
            ship.note("failure_found", mode.component, mode.id)
        raise_job(ship, REPAIR, mode.component, mode.spec.repair, mode=mode)


def fail(ship, mode, *, seen=False):
    if mode.failed:
        return
    mode.failed, mode.failed_at = True, ship.now
    ship.count_for_mode(mode, "failures")
    if mode.age >= mode.defect_age - INSTANT and not mode.found:
        ship.count_for_mode(mode, "defects_missed")
    cancel_repairs(ship, mode, lambda work: work.follows)
    if seen or mode.found or not mode.spec.hidden:
        ship.note("failure", mode.component, mode.id)
        reveal(ship, mode, at_once=True)
    else:
        ship.note("hidden_failure", mode.component, mode.id)


def try_start(ship, modes):
    for mode in modes:
        if mode.spec.per_start is not None and happens(mode.spec.per_start):
            fail(ship, mode, seen=True)


def inspect(ship, mode):
    if mode.failed:
        reveal(ship, mode)
    elif mode.defective and not mode.found:
        mode.found = True
        ship.count_for_mode(mode, "defects_found")
        ship.note("defect_found", mode.component, mode.id)
        job = mode.spec.early_repair or mode.spec.repair
        raise_job(ship, EARLY_REPAIR, mode.component, job, mode=mode)


def restore(ship, mode, job, sparing=None):
    """`sparing` is a temporary repair, whose permanent one waits on."""
    kept = mode.age_after_repair if job.restores_from == "last_repair" else 0.0
    mode.age -= job.restores * (mode.age - kept)
    mode.age_after_repair = mode.age
    mode.defective = mode.found = mode.failed = mode.known = False
    mode.draw()
    cancel_repairs(ship, mode, lambda work: work.follows and work.follows == sparing)


def harm(ship, mode):
    delay = mode.spec.delay_time
    if mode.failed or (delay and mode.defective):
        return
    ship.harmed.add(mode.component)
    if delay is None:
        fail(ship, mode)
    else:
        mode.defective, mode.defect_age, mode.failure_age = True, mode.age, mode.age + hours(delay)


def wear_out(ship):
    for mode in ship.all_modes():
        if mode.age >= mode.defect_age - INSTANT:
            mode.defective = True
    for mode in ship.all_modes():
        if mode.age >= mode.failure_age - INSTANT:
            fail(ship, mode)


def strike(ship, shock, exposed):
    for name in shock.components:
        if name in exposed and happens(shock.chance):
            modes = ship.modes[name]
            fail(ship, next(mode for mode in modes if shock.mode in (None, mode.id)))
