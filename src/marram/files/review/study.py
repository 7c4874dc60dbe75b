"""A review → a study of the vessel or fleet, which runs as it is and says what it has assumed."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from typing import Any

import yaml

from marram.errors import MarramError
from marram.files.review.standing import (
    LAST_COUNTER,
    hours_since,
    interval_of,
    meter_of,
    standing_of,
)
from marram.files.tables.dates import to_datetime
from marram.files.writing import csv_text, write_new
from marram.pms.costs import length
from marram.pms.lists import years_watched
from marram.pms.lives import JobGroup
from marram.pms.model import Job, Machine
from marram.pms.results import ReviewResult
from marram.pms.review import Evidence
from marram.schema.limits import MAX_COMPONENTS, MAX_VESSELS
from marram.units import YEAR, format_duration
from marram.wording import first_few, name_key, round_significant

Row = dict[str, Any]

_LIVES = "lives.csv"
_LIFE_OVER_INTERVAL = 2.5  # assumed, for a part with no record
_TAKES = 4.0  # hours assumed, for a job with no record
_HEADER = """\
# Written by marram review. Check what is ASSUMED, here and in the tables' notes.
#
# ASSUMED: every machine is needed, but for the standby sets under `groups`. Those are proposed from
#   sisters' running hours; delete any that is wrong, and name its machines under `system`.
# ASSUMED: planned jobs are done when the machine isn't needed, and spares are at hand.
# The plan is the job list's. A task has `at_most` if class or the law requires it, and `keep` if
# there is no evidence to ease it by.
"""
_OF_A_FLEET = """\
# The vessels share nothing until you add `parts` and `fleet.ashore`. Each also has a study of her
# own beside this one, which reads the same tables and names any jobs that were LEFT OUT.
"""
_HER_OWN = ("tables", "groups", "system")
_REVIEWED = "As reviewed"


def write_studies(result: ReviewResult, folder: Path) -> list[Path]:
    """Write study.yaml. For several vessels that is their fleet, and each has her own study too."""
    evidence: Evidence = result._evidence
    by_vessel: defaultdict[str, list[Machine]] = defaultdict(list)
    for machine in evidence.system.machines:
        if machine.jobs or machine.breakdowns:
            by_vessel[machine.vessel].append(machine)
    if not by_vessel:
        raise MarramError("There are no jobs or breakdowns to make a study of.", "Add a job list.")
    groups = list(dict.fromkeys(evidence.groups.values()))
    names = dict(zip(groups, _unique([group.name for group in groups]), strict=True))
    files = (
        {folder / _LIVES: _csv(list(_lives(names)))} if any(len(g.lives) for g in groups) else {}
    )
    is_fleet = len(by_vessel) > 1
    stems = _unique(["study", "lives", *map(_file_name, by_vessel)])[2:] if is_fleet else ["study"]
    studies, written = dict[Path, bytes](), list[Row]()
    for stem, machines in zip(stems, by_vessel.values(), strict=True):
        ship = _Ship(evidence, machines, names)
        inside = f"{stem}/" if is_fleet else ""
        tables = {f"{inside}{name}.csv": rows for name, rows in ship.tables().items() if rows}
        files |= {folder / name: _csv(rows) for name, rows in tables.items()}
        written.append(ship.study(list(tables), result.currency))
        studies[folder / f"{stem}.yaml"] = _yaml(ship.left_out(), written[-1])
    machines_in_all = sum(map(len, by_vessel.values()))
    if is_fleet and len(by_vessel) <= MAX_VESSELS and machines_in_all <= MAX_COMPONENTS:
        vessels = dict(zip(_unique([v or "Unnamed" for v in by_vessel]), written, strict=True))
        studies = {folder / "study.yaml": _yaml(_OF_A_FLEET, _fleet(vessels))} | studies
    write_new(files | studies, folder)
    return list(studies)


def _fleet(vessels: dict[str, Row]) -> Row:
    """Return one study of some vessels' studies, which differ only in their own keys."""
    first = next(iter(vessels.values()))
    fleet = {key: value for key, value in first.items() if key not in (*_HER_OWN, "alternatives")}
    fleet["name"] = f"{len(vessels)} vessels, from their maintenance system"
    own = {name: {k: ship[k] for k in _HER_OWN if k in ship} for name, ship in vessels.items()}
    fleet["fleet"] = {"vessels": own}
    changes = {n: s["alternatives"][_REVIEWED] for n, s in vessels.items() if "alternatives" in s}
    if changes:
        fleet["alternatives"] = {_REVIEWED: {"fleet": {"vessels": changes}}}
    return fleet


def _yaml(remarks: str, data: Row) -> bytes:
    text = yaml.safe_dump(
        data, allow_unicode=True, sort_keys=False, default_flow_style=None, width=100
    )
    return (_HEADER + remarks + text).encode()


def _file_name(vessel: str) -> str:
    name = re.sub(r"[^\w-]+", "-", vessel)[:60].strip("-")
    return f"vessel-{name}" if re.fullmatch(r"(?i)|con|prn|aux|nul|(com|lpt)\d", name) else name


def _unique(names: Sequence[str]) -> list[str]:
    """Return names as ids, which have no marks that a list or a copy uses."""
    taken: dict[str, str] = {}
    for name in names:
        stem = " ".join(re.sub(r"[^\w ./()&+-]", " ", name[:80]).split()).lstrip("+-") or "item"
        found, copy = stem, 1
        while name_key(found) in taken or found.casefold() in ("null", "none", "na", "n/a"):
            copy += 1
            found = f"{stem}-{copy}"
        taken[name_key(found)] = found
    return list(taken.values())


def _csv(rows: Sequence[Row]) -> bytes:
    headings = [
        h
        for h in dict.fromkeys(h for row in rows for h in row)
        if any(r.get(h) not in (None, "") for r in rows)
    ]
    headings.sort(key=lambda heading: heading == "notes")
    return (
        "\ufeff" + csv_text([headings, *([row.get(h) for h in headings] for row in rows)])
    ).encode()


def _to_running(group: JobGroup) -> float:
    """Return the running hours in each hour of a group's clock, since a study counts those."""
    duties = [member.counter.duty or 1.0 for member in group.members]
    return fmean(duties) if group.members[0].clock == "calendar" else 1.0


def _lives(names: dict[JobGroup, str]) -> Iterator[Row]:
    for group, name in names.items():
        lives, factor = group.lives, _to_running(group)
        for row in zip(lives.lower, lives.upper, lives.entry, strict=True):
            lower, upper, entry = (round(float(age) * factor, 2) for age in row)
            status = (
                "suspended" if upper == math.inf else "failed" if upper == lower else "interval"
            )
            if lower > entry:
                yield {
                    "group": name,
                    "time (h)": lower,
                    "status": status,
                    "time upper (h)": upper if status == "interval" else None,
                    "entry (h)": entry or None,
                }


def _hours(hours: float) -> str:
    return format_duration(round_significant(hours, 3))


class _Ship:
    """One vessel's machines as the entries of a study."""

    def __init__(self, evidence: Evidence, machines: Sequence[Machine], lives: dict[JobGroup, str]):
        self.evidence, self.machines, self.lives = evidence, machines, lives
        self.ids = dict(zip(machines, _unique([m.code or m.name for m in machines]), strict=True))
        self.sets = [s for s in evidence.standby.sets if all(m in self.ids for m in s.machines)]
        self._on_duty = {m: s.need / len(s.machines) for s in self.sets for m in s.machines}
        jobs = [j for m in machines for j in m.jobs if j.is_active and interval_of(evidence, j)]
        names = [job.number or f"{self.ids[job.machine]} {job.title}" for job in jobs]
        self.tasks = dict(zip(jobs, _unique(names), strict=True))
        today = evidence.system.today
        self._start = to_datetime(today).date() if math.isfinite(today) else None
        self._standing = {job: standing_of(evidence, job) for job in jobs}
        self._meters = {machine: self._meter(machine) for machine in machines}
        self.modes: dict[Job, str] = {}
        for machine in machines:
            own = [job for job in machine.jobs if job in self.tasks and job in evidence.groups]
            self.modes |= zip(
                own, _unique(["other", *(j.part or "wear" for j in own)])[1:], strict=True
            )

    def tables(self) -> dict[str, list[Row]]:
        return {
            "components": list(map(self._component, self.machines)),
            "modes": [row for machine in self.machines for row in self._modes(machine)],
            "tasks": list(map(self._task, self.tasks)),
        }

    def study(self, tables: list[str], currency: str) -> Row:
        names = _unique([*self.ids.values(), *(f"{s.machines[0].kind} set" for s in self.sets)])
        groups = {
            name: {
                "standby": {
                    "of": [self.ids[m] for m in s.machines],
                    "need": s.need,
                    "rotate_every": "1 month",
                }
            }
            for name, s in zip(names[len(self.ids) :], self.sets, strict=True)
        }
        alone = [name for machine, name in self.ids.items() if machine not in self._on_duty]
        off_hire = self.evidence.prices.off_hire
        costs = {"currency": currency, "off_hire": off_hire and f"{24 * off_hire:.10g} per day"}
        changes = {
            name: self._change(job, verdict.recommended)
            for job, name in self.tasks.items()
            if (verdict := self.evidence.verdicts[job]).changes and verdict.recommended
            if job in self.modes
        }
        study: Row = {
            "marram": 1,
            "name": f"{self.machines[0].vessel or 'The vessel'}, from her maintenance system",
            "start": self._start,
            "horizon": "5 years",
            "tables": tables,
            "groups": groups,
            "system": {"series": [*groups, *alone]},
            "costs": {key: value for key, value in costs.items() if value},
            "simulation": {"histories": 1000, "while_down": "run"},
            "alternatives": {_REVIEWED: {"tasks": changes}} if changes else None,
        }
        return {key: value for key, value in study.items() if value}

    def left_out(self) -> str:
        """Return a comment that names the listed jobs that have no task."""
        jobs = [j for m in self.machines for j in m.jobs if j.is_listed and j.is_active]
        names = _unique([f"{j.number} {j.title}" for j in jobs if j not in self.tasks])
        if not names:
            return ""
        return f"# LEFT OUT, for want of an interval or a due date: {first_few(names, 20)}.\n"

    def _change(self, job: Job, interval: float) -> Row:
        """Return the keys that give a job another interval, on the clock that leads."""
        now = self._standing[job]
        if self.evidence.members[job].clock == "running":
            new = replace(now, every_running=interval)
        else:
            new = replace(now, every_calendar=interval)
        change: Row = {k: v for k, v in new.intervals().items() if v != now.intervals()[k]}
        if "first" in self._last(job):
            gone = now.running if now.every_running else now.calendar
            left = (new.every_running or interval) - (gone or 0.0)
            change["first"] = format_duration(max(round(left), 0))
        return change

    def _duty(self, machine: Machine) -> float:
        """Return the share of calendar time for which the study runs a machine."""
        duty = self.evidence.counters[machine].duty
        return min(1.0 if duty is None else duty, self._on_duty.get(machine, 1.0))

    def _runs(self, machine: Machine) -> float:
        return round(self._duty(machine) / self._on_duty.get(machine, 1.0), 3)

    def _component(self, machine: Machine) -> Row:
        counter, notes = self.evidence.counters[machine], []
        if counter.duty is None or counter.assumed:
            notes.append(
                f"ASSUMED: its running hours ({counter.assumed or 'always, when on duty'})"
            )
        if self._meters[machine] != meter_of(self.evidence, machine):
            notes.append("ASSUMED: its hour meter, counted from its oldest job")
        return {
            "id": self.ids[machine],
            "name": machine.name,
            "runs": self._runs(machine),
            "counter (h)": None if (meter := self._meters[machine]) is None else round(meter),
            "critical": "true" if machine.critical else None,
            "notes": "; ".join(notes),
        }

    def _modes(self, machine: Machine) -> Iterator[Row]:
        for job in (job for job in machine.jobs if job in self.modes):
            group = self.evidence.groups[job]
            costs, interval = (
                self.evidence.costs[group],
                (group.interval or YEAR) * _to_running(group),
            )
            notes = [f"ASSUMED: {each}" for each in costs.assumed]
            life: Row = {
                "life.fit": _LIVES,
                "life.group": self.lives[group],
                "life.interval": _hours(interval),
            }
            if not (group.lives.lower - group.lives.entry > 1).any():
                life = {"life.design_life": _hours(_LIFE_OVER_INTERVAL * interval)}
                notes.append(f"ASSUMED: half last {_LIFE_OVER_INTERVAL:g} intervals")
            if not costs.repair_takes:
                notes.append("ASSUMED: the length of a repair")
            yield {
                "component": self.ids[machine],
                "id": self.modes[job],
                **life,
                "age (h)": self._age(job),
                "repair.takes": _hours(costs.repair_takes or _TAKES),
                "repair.cost": round(costs.breakdown) if costs.is_priced else None,
                "repair.restores": None if group.restarts else 0,
                "notes": "; ".join(notes),
            }
        if records := machine.uncovered:
            running = years_watched(machine) * YEAR * self._duty(machine)
            costs_seen = [cost for record in records if (cost := self.evidence.prices.of(record))]
            takes = [hours for record in records if (hours := length(record)) > 0]
            notes = ["ASSUMED: these come at random"]
            notes += [] if takes else ["ASSUMED: the length of a repair"]
            yield {
                "component": self.ids[machine],
                "id": "other",
                "mtbf": _hours(max(running, 1.0) / len(records)),
                "repair.takes": _hours(fmean(takes or [_TAKES])),
                "repair.cost": round(fmean(costs_seen)) if costs_seen else None,
                "notes": "; ".join(notes),
            }

    def _meter(self, machine: Machine) -> float | None:
        """Return a reading from which the hours since each of its jobs can be taken."""
        hours = [self._standing[job].running for job in machine.jobs if job in self.tasks]
        return max(
            (h for h in (meter_of(self.evidence, machine), *hours) if h is not None), default=None
        )

    def _age(self, job: Job) -> int | None:
        """Return the age of a job's part, unless the study rightly takes it from the task."""
        (calendar, age), standing = hours_since(self.evidence, job), self._standing[job]
        if age is None and calendar is not None:
            age = calendar * self._duty(job.machine)
        last, implied = self._last(job), 0.0
        if LAST_COUNTER in last:
            return None
        if "last_done" in last:
            implied = (standing.calendar or 0.0) * self._runs(job.machine)
        return None if age is None or math.isclose(age, implied, rel_tol=0.02) else round(age)

    def _last(self, job: Job) -> Row:
        standing = self._standing[job]
        hours_matter = standing.every_running or (job.gives_way_to or job) in self.modes
        meter = self._meters[job.machine] if hours_matter else None
        return standing.last(self.evidence.system.today, meter)

    def _task(self, job: Job) -> Row:
        member, verdict = self.evidence.members[job], self.evidence.verdicts[job]
        group, prices = self.evidence.groups.get(job), self.evidence.prices
        standing = self._standing[job]
        costs = [cost for r in job.done or [job.estimate] if (cost := prices.of(r))]
        man_hours = [r.man_hours for r in job.done if r.man_hours > 0] or [job.estimate.man_hours]
        notes = [verdict.reason]
        if not verdict.current:
            notes.append("ASSUMED: its interval, since the list gives only its due date.")
        if group and self.evidence.costs[group].is_priced:
            costs = [self.evidence.costs[group].planned]
            notes += [
                f"ASSUMED: {each}"
                for each in self.evidence.costs[group].assumed
                if "planned job's" in each
            ]
        if not (last := self._last(job)):
            notes.append("ASSUMED: just done, since the files don't say when it was.")
        elif "last_done" in last and standing.from_due_date:
            notes.append("ASSUMED: last done one interval before the list's due date.")
        mode = self.modes.get(job.gives_way_to or job)
        by_running = member.clock == "running"
        clock = "age" if by_running and group and group.restarts else "running"
        # The study can't see what an inspection finds, so its optimiser would drop it.
        is_kept = verdict.verdict == "no_evidence" or not mode
        intervals = standing.intervals()
        return {
            "id": self.tasks[job],
            "name": f"{job.machine.name}: {job.title}",
            "do": "overhaul" if mode else "test" if job.work == "test" else "inspect",
            "components": self.ids[job.machine],
            "modes": mode if job.part else None,
            **intervals,
            "clock": clock if standing.every_running else "elapsed",
            "at_most": intervals["every"] if job.required else None,
            "keep": "true" if is_kept else None,
            **last,
            "stops": "false" if mode else None,
            "takes": _hours(fmean(man_hours)) if man_hours[0] > 0 else None,
            "cost": round(fmean(costs)) if costs else None,
            "notes": " ".join(notes),
        }
