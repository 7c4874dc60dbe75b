"""A maintenance system → its review."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from marram.lifedata.exposure import exposure
from marram.pms.clocks import Counter, counters
from marram.pms.costs import PEOPLE, Costs, Prices, group_costs
from marram.pms.inspections import LEAST_RECORDED, Findings, Inspection, findings_of
from marram.pms.lists import overdue_jobs, time_left, uncovered_machines
from marram.pms.lives import JobGroup, Member, grouped, members_of
from marram.pms.model import Job, Machine, MaintenanceSystem
from marram.pms.policies import Renewal, renewals
from marram.pms.results import JobVerdict, ReviewResult, SisterGroup
from marram.pms.standby import Standby, propose_standby
from marram.pms.verdicts import Case, judged, unjudged
from marram.wording import counted

# The other machines and the prior may tip a decision, but never make one alone.
_LEAST_LIVES = 3  # to judge a job at all; and that ran most of the interval, to lengthen it
_LEAST_BREAKDOWNS = 2  # to shorten it
_MOST_OF_IT = 0.75
_GAPS_MATTER = 0.1  # of the time on record
_LEAST_RATIO = 1.2  # below it, breakdowns would seem to cost nothing extra
_LEAST_INSPECTIONS = 12
_UNCLEAR_MATTER = 0.25  # of the breakdowns that are known to be a part's


@dataclass(frozen=True, eq=False)
class Evidence:
    """What lies behind a result."""

    system: MaintenanceSystem
    prices: Prices
    counters: Mapping[Machine, Counter]
    standby: Standby
    members: Mapping[Job, Member]
    groups: Mapping[Job, JobGroup]  # of the jobs that renew
    costs: Mapping[JobGroup, Costs]
    verdicts: Mapping[Job, JobVerdict]


def review_system(
    system: MaintenanceSystem, *, wage: float = 0, off_hire: float = 0
) -> ReviewResult:
    """Return the review. `wage` and `off_hire` are money an hour."""
    prices = _prices(system, wage, off_hire)
    currency = "man-hours" if prices.by_labour else system.currency
    clocks = counters(system.machines, system.today)
    standby, members = propose_standby(system.machines, clocks), members_of(system.jobs, clocks)
    groups = grouped(
        [m for job, m in members.items() if job.work == "renew" and not job.gives_way_to]
    )
    breakdowns = [[r for m in group.members for r in m.job.breakdowns] for group in groups]
    costs = dict(zip(groups, group_costs(groups, breakdowns, prices), strict=True))
    fitted = [group for group in groups if len(group.lives) >= _LEAST_LIVES]
    policies = dict(zip(fitted, renewals(fitted), strict=True))
    cases = [_renewal_case(g, policies[g], costs[g], prices) for g in fitted if g.interval]
    inspected, inspection_cases = _inspections(members, prices)
    case_of = {m.job: case for case in cases + inspection_cases for m in case.group.members}
    group_of = {member.job: group for group in groups for member in group.members}
    any_group = {m.job: group for group in inspected for m in group.members} | group_of
    verdicts = {
        job: judged(member, case_of[job], standby, prices, currency)
        if job in case_of and member.share_of_time and (member.interval or not job.is_listed)
        else unjudged(member, any_group.get(job), system.has_history)
        for job, member in members.items()
    }
    listed = [verdict for job, verdict in verdicts.items() if job.is_listed]
    unlisted = [v for job, v in verdicts.items() if not job.is_listed and v.current]
    savings = [verdict.yearly_saving for verdict in listed or unlisted]
    restarts = {job: group.restarts for job, group in group_of.items()}
    evidence = Evidence(system, prices, clocks, standby, members, group_of, costs, verdicts)
    overdue = overdue_jobs(((m, restarts.get(j, False)) for j, m in members.items()), system.today)
    described = (_described(g, policies.get(g), costs[g]) for g in groups if system.has_history)
    day = str(np.datetime64(int(system.today), "s"))[:10] if system.today > -math.inf else None
    return ReviewResult(
        today=day,
        currency=currency,
        yearly_saving=None if None in savings else sum(filter(None, savings), 0.0),
        jobs=tuple(listed),
        unlisted_jobs=tuple(unlisted),
        overdue=tuple(overdue),
        uncovered=tuple(uncovered_machines(system.machines, prices)),
        groups=tuple(described),
        assumptions=tuple(_assumptions(evidence, [*listed, *unlisted])),
        readings=tuple(system.readings),
        warnings=(*system.warnings, *_warnings(evidence, listed, off_hire)),
        _evidence=evidence,
    )


def _prices(system: MaintenanceSystem, wage: float, off_hire: float) -> Prices:
    records = [r for job in system.jobs for r in (job.estimate, *job.done)]
    records += [record for machine in system.machines for record in machine.breakdowns]
    has_labour = any(record.man_hours > 0 for record in records)
    if any(record.cost > 0 for record in records) or (wage and has_labour):
        return Prices(wage, off_hire)
    return Prices(by_labour=has_labour)  # off-hire can't be weighed against what has no price


def _renewal_case(group: JobGroup, policy: Renewal, costs: Costs, prices: Prices) -> Case:
    lives, machines = group.lives, len({member.job.machine for member in group.members})
    where = "this machine" if machines == 1 else f"{machines:,} sisters"
    if group.restarts:
        some = f"{lives.failures:,}" if lives.failures else "none"
        record = f"of {len(lives):,} lives on {where}, {some} ended in a breakdown"
    else:
        some = counted(lives.failures, "breakdown") if lives.failures else "no breakdown"
        record = f"{counted(lives.suspensions, 'interval')} on {where} had {some}"
    case = Case(group, policy, costs, record)
    unclear = len({id(record) for member in group.members for record in member.job.unclear})
    if unclear > _UNCLEAR_MATTER * lives.failures:
        case.no_longer = f"{counted(unclear, 'other breakdown')} may have been of this part too"
    elif group.share_unrecorded() > _GAPS_MATTER:
        case.no_longer = "its history has gaps, in which breakdowns may have gone unrecorded"
    elif costs.breakdown < _LEAST_RATIO * costs.planned and not prices.off_hire:
        case.no_longer = "the files price a breakdown like the job itself, and omit what it loses"
    elif (lives.lower >= _MOST_OF_IT * (group.interval or 0)).sum() < _LEAST_LIVES:
        case.no_longer = "too few have run even the present interval"
    if lives.failures < _LEAST_BREAKDOWNS:
        case.no_shorter = "too few have failed to show it"
    return case


def _inspections(
    members: Mapping[Job, Member], prices: Prices
) -> tuple[list[JobGroup], list[Case]]:
    """Return the inspections whose findings are recorded, and the cases of those with enough."""
    inspections = [m for job, m in members.items() if job.work == "inspect"]
    if not any(r.found_defect is not None for m in inspections for r in m.job.done):
        return [], []
    found = {group: findings_of(group) for group in grouped(inspections)}
    found = {g: f for g, f in found.items() if f.recorded >= max(LEAST_RECORDED * f.inspections, 1)}
    for group in found:
        group.name += " (inspection)"
    # An inspection costs what one that finds nothing does.
    routine = [
        replace(group, members=[_when_sound(member) for member in group.members]) for group in found
    ]
    costs = group_costs(routine, [f.breakdowns for f in found.values()], prices, shrinks=False)
    cases = [
        _inspection_case(group, findings, own, prices)
        for (group, findings), own in zip(found.items(), costs, strict=True)
        if len(findings.gaps) >= _LEAST_INSPECTIONS and own.is_priced and not own.assumed
    ]
    return list(found), cases


def _when_sound(member: Member) -> Member:
    done = [record for record in member.job.done if not record.found_defect]
    return replace(member, job=replace(member.job, done=done))


def _inspection_case(group: JobGroup, found: Findings, costs: Costs, prices: Prices) -> Case:
    extra = [max(prices.of(record) - costs.planned, 0.0) for record in found.defects]
    mending = (sum(extra) + sum(map(prices.of, found.repairs))) / max(len(extra), 1)
    record = (
        f"{counted(len(found.gaps), 'inspection')} found {counted(len(extra), 'defect')}, with "
        f"{counted(len(found.waits), 'breakdown')} between them"
    )
    case = Case(group, Inspection.learnt(found, mending / costs.planned), costs, record)
    if min(len(extra), len(found.waits)) < _LEAST_BREAKDOWNS or not mending:
        case.no_shorter = "too few defects and breakdowns are priced to show it"
    if any(sum(job.work == "inspect" for job in m.job.machine.jobs) > 1 for m in group.members):
        case.no_shorter = "the machine's other inspections may be the ones that miss its breakdowns"
    return case


def _described(group: JobGroup, policy: Renewal | None, costs: Costs) -> SisterGroup:
    machines = list(dict.fromkeys(member.job.machine for member in group.members))
    shape, scale = policy.life.parameters if policy else (None, None)
    return SisterGroup(
        group.name,
        tuple(" / ".join(filter(None, (machine.vessel, machine.name))) for machine in machines),
        len({machine.vessel for machine in machines}),
        group.members[0].clock,
        group.interval,
        group.lives.failures,
        group.lives.suspensions,
        exposure(group.lives),
        group.lives.oldest,
        shape,
        scale,
        group.restarts,
        costs.planned if costs.is_priced else None,
        costs.breakdown if costs.is_priced else None,
        costs.repair_takes,
        costs.assumed,
    )


def _assumptions(evidence: Evidence, verdicts: Sequence[JobVerdict]) -> Iterator[str]:
    prices, costs = evidence.prices, evidence.costs.values()
    if not any(verdict.group and verdict.verdict != "no_evidence" for verdict in verdicts):
        return
    if not prices.off_hire:
        yield "A breakdown costs only its repair: no off-hire, delay or damage is counted."
    elif any(each.hours_lost is not None for each in costs):
        yield "Off-hire is counted for the hours that the history gives as lost in a breakdown."
    else:
        yield (
            "Off-hire is counted for the length of a breakdown's repair, except where a sister "
            f"aboard seems to stand by. A repair with no length on record takes its man-hours "
            f"over {PEOPLE} people."
        )
    if prices.wage:
        yield "Man-hours at the wage are added to the costs in the files."
    if not any(each.is_priced for each in costs):
        yield "The files have no costs or man-hours, so no saving can be given as a sum."
    if borrowing := sum(verdict.changes and bool(verdict.assumed) for verdict in verdicts):
        changes = sum(verdict.changes for verdict in verdicts)
        yield f"Of {counted(changes, 'change')}, {borrowing:,} rest partly on assumed figures."


def _warnings(evidence: Evidence, listed: Sequence[JobVerdict], off_hire: float) -> Iterator[str]:
    if not evidence.system.marks_protected and any(v.verdict == "lengthen" for v in listed):
        yield (
            "No column of the job list marks class jobs or critical equipment, so they are known "
            "only by their words. Check each longer interval against class's and your own lists."
        )
    today, members = evidence.system.today, evidence.members.values()
    timed = [m for m in members if m.job.is_listed and m.job.is_active and m.interval]
    if unknown := sum(not time_left(member, False, today) for member in timed):
        yield f"The files don't show when {unknown:,} of the jobs fall due, so they may be overdue."
    has_hours = any(c.hours_lost is not None or c.repair_takes for c in evidence.costs.values())
    if off_hire and evidence.costs and not (evidence.prices.off_hire and has_hours):
        yield (
            "Off-hire isn't counted: it needs the hours or man-hours of breakdowns, and either "
            "costs or a wage."
        )
