"""Each job's verdict, and its one sentence of reason."""

from dataclasses import dataclass, field
from pathlib import PurePath

from marram.intervals.doubt import DRAWS
from marram.lifedata.wording import capital
from marram.pms.costs import Costs, Prices
from marram.pms.lives import JobGroup, Member
from marram.pms.policies import Choice, Policy, choose
from marram.pms.results import JobVerdict, Verdict, in_words
from marram.pms.standby import Standby
from marram.units import YEAR
from marram.wording import counted, likelihood, round_significant, significant

_OTHER_WORK = {
    "inspect": "The history doesn't record what this inspection finds, so it is left as it is.",
    "test": "A test finds hidden faults, which breakdowns don't show, so it is left as it is.",
    "other": "This job renews nothing, so the records can't price another interval.",
}


@dataclass(eq=False)
class Case:
    """A group that has enough on record to be judged."""

    group: JobGroup
    policy: Policy
    costs: Costs
    record: str  # the evidence, as a clause
    no_longer: str = ""  # why the evidence can't support a longer interval, as a clause
    no_shorter: str = ""
    _choices: dict[tuple[float, ...], tuple[Choice, Choice | None]] = field(default_factory=dict)

    def choice(
        self, member: Member, current: float, longest: float, off_hire: float
    ) -> tuple[Choice, Choice | None]:
        if (key := (current, longest, off_hire)) not in self._choices:
            limits = current if self.no_shorter else 0.0, longest
            breakdowns = self.costs.breakdown_draws(DRAWS) + off_hire
            found = choose(
                self.policy, member.clock, current, limits, self.costs.planned, breakdowns
            )
            self._choices[key] = found
        return self._choices[key]


def protection(member: Member) -> str:
    """Return why a job may never be lengthened, as a clause; or nothing."""
    job = member.job
    if not job.is_listed:
        return "only the job list can show that class doesn't require it"
    return job.required or job.machine.critical


def unjudged(member: Member, group: JobGroup | None, has_history: bool) -> JobVerdict:
    """Return the verdict on a job that has no case."""
    job = member.job
    if job.is_listed and (why := protection(member)):
        reason = f"{capital(why)}, so it is never lengthened."
        return _verdict(member, group, "keep", reason, member.interval)
    if not job.is_active:
        reason = "The list marks this job as inactive."
    elif member.interval is None and job.is_listed:
        reason = f'"{job.written}" is no fixed interval.' if job.written else "It has no interval."
    elif not has_history:
        reason = "No history was given."
    elif job.work == "other" and not job.title:
        reason = "No column says what this job is."
    elif job.work != "renew" and not group:
        reason = _OTHER_WORK[job.work]
    elif job.gives_way_to:
        other = job.gives_way_to.title
        reason = f'Its breakdowns can\'t be told from those that "{other}" is there to prevent.'
    elif not job.machine.watched:
        reason = "The history records no breakdowns for this vessel, so it can't show what fails."
    elif not member.share_of_time:
        reason = "The files show no running hours for this machine."
    elif job.work == "inspect":
        reason = "It needs a dozen inspections and a breakdown on record, with their costs."
    else:
        lives = len(group.lives) if group else 0
        shown = f"only {counted(lives, 'life', 'lives')}" if lives else "no life"
        reason = (
            f"The history shows {shown} of this or a sister from a renewal, too little to tell."
        )
    return _verdict(
        member,
        group,
        "no_evidence",
        reason,
        member.interval if job.is_listed or not group else group.interval,
    )


def judged(
    member: Member, case: Case, standby: Standby, prices: Prices, currency: str
) -> JobVerdict:
    current = member.interval or round_significant(case.group.interval or 0.0)
    held = protection(member) or case.no_longer
    off_hire = case.costs.off_hire(member.job.machine, standby, prices)
    longest = current if held else max(member.limit, current)
    choice, other = case.choice(member, current, longest, off_hire)
    assumed = case.costs.assumed
    if member.clock == "running" and member.counter.assumed:
        assumed = (*assumed, f"its running hours, {member.counter.assumed}")
    if choice.interval == current:
        reason = f"{capital(case.record)}{_why_it_stays(member, case, current, other, held)}."
        return _verdict(member, case.group, "keep", reason, current, assumed=assumed)
    hours = YEAR * member.share_of_time
    saving = choice.saving * hours if case.costs.is_priced else None
    worth = f"{100 * choice.share_saved:.0f}%"
    if saving is not None:
        sum_ = significant(saving, 2)
        worth = (
            f"{sum_} man-hours a year" if prices.by_labour else f"{currency} {sum_} a year".strip()
        )
    reason = (
        f"{capital(case.record)}, so {in_words(choice.interval, member.clock)} is "
        f"{likelihood(choice.chance)} likely to cost less than {in_words(current, member.clock)}, "
        f"by about {worth}{' on partly assumed figures' if assumed else ''}."
    )
    verdict: Verdict = "lengthen" if choice.interval > current else "shorten"
    return _verdict(member, case.group, verdict, reason, current, choice, saving, assumed)


def _why_it_stays(
    member: Member, case: Case, current: float, other: Choice | None, held: str
) -> str:
    if other is None:
        if why := protection(member) if member.job.is_listed else "":
            return f", and {why}, so it is never lengthened"
        return ", and no other interval seems over 5% cheaper"
    text = in_words(other.interval, member.clock)
    if other.interval > current and (held or other.interval > member.limit):
        return f"; {text} may be cheaper, but {held or 'its other limit would come first'}"
    if other.interval < current and case.no_shorter:
        return f"; {text} may be cheaper, but {case.no_shorter}"
    return f"; {text} may be cheaper, but that is only {likelihood(other.chance)} likely"


def _verdict(
    member: Member,
    group: JobGroup | None,
    verdict: Verdict,
    reason: str,
    current: float | None,
    choice: Choice | None = None,
    saving: float | None = 0.0,
    assumed: tuple[str, ...] = (),
) -> JobVerdict:
    job, machine, hours = member.job, member.job.machine, YEAR * member.share_of_time
    return JobVerdict(
        line=job.place.line,
        vessel=machine.vessel or None,
        component=machine.name,
        job=job.number or None,
        verdict=verdict,
        current=current,
        recommended=choice.interval if choice else current,
        yearly_saving=saving,
        chance_of_saving=choice.chance if choice else None,
        reason=reason,
        title=job.title,
        component_code=machine.code or None,
        clock=member.clock,
        group=group.name if group else None,
        assumed=assumed,
        breakdowns_a_year=choice.breakdowns[0] * hours if choice else None,
        breakdowns_a_year_after=choice.breakdowns[1] * hours if choice else None,
        file=PurePath(job.place.file).name if job.place.file else None,
        sheet=job.place.sheet,
    )
