"""A deferral's answer, in words and as a table."""

from dataclasses import replace

from marram.planning.due.results import Deferral, DueResult
from marram.report.due.naming import Names, days
from marram.report.formats import day, money, share
from marram.report.run.naming import duration
from marram.results import Estimate, Table, columns
from marram.units import DAY
from marram.wording import likelihood, listed, number, round_significant

_RARE = 0.005


def question(deferral: Deferral, names: Names) -> str:
    by = duration(deferral.duration)
    if deferral.clock == "running":
        by = f"{number(deferral.duration)} running hours"
    elif by.endswith(" h") and deferral.duration % DAY == 0:
        by = days(deferral.duration)
    return f"Deferring {names.of(deferral.vessel).job(deferral.task, deferral.components)} by {by}"


def _chance(chance: Estimate) -> str:
    if chance.value == 0 and chance.ci_high > 0:
        return f"under {share(chance.ci_high, digits=1)}"
    return share(chance.value, digits=2) if chance.value < 0.9 else share(chance.value, 0.01)


def _sum(value: float, currency: str) -> str:
    return money(round_significant(abs(value)), currency)


def _verdict(deferral: Deferral, currency: str) -> str:
    extra, chance = deferral.extra_cost, deferral.chance_of_saving
    if deferral.limit:
        return f"is forbidden by a limit in the study. {deferral.limit}"
    reasons, amount = listed(deferral.cautions), _sum(extra.value, currency)
    if deferral.verdict == "costs":
        said = f"but costs about {amount} more."
        said += f" It may be worse than that: {reasons}." if reasons else ""
    elif deferral.verdict == "saves":
        said = f"and saves about {amount}."
        if chance is not None:
            said += f" On these records a saving is {likelihood(chance)} likely."
    elif deferral.verdict == "cant_tell":
        if not reasons and chance is not None:
            reasons = f"on these records the chance that it saves is {likelihood(chance)}"
        said = f"but the figures can't show that it is wise: {reasons}."
    else:
        most = max(-extra.ci_low, extra.ci_high)
        said = "and makes no clear difference to the cost"
        said += f": at most {_sum(most, currency)} either way." if most else "."
    return f"breaks no limit in the study, {said}"


def deferral_answer(result: DueResult, deferral: Deferral, names: Names) -> str:
    before, after = deferral.without_deferral, deferral.with_deferral
    said = f"{question(deferral, names)} {_verdict(deferral, result.currency)}"
    if deferral.overdue:
        said += f" The job is overdue already, so this counts from {day(result.start)}."
    if not after.chance_of_failure.ci_high and deferral.cautions:
        return said
    old, new = _chance(before.chance_of_failure), _chance(after.chance_of_failure)
    top = max(before.chance_of_failure.ci_high, after.chance_of_failure.ci_high)
    if "under" in old + new and top < _RARE:  # too few were seen to compare them
        old = new = f"under {share(top, digits=1)}"
    what = "a failure" if len(deferral.components) == 1 else "a failure of any of them"
    said += f" The chance of {what} by {day(deferral.until)} is "
    said += f"{new} either way." if old == new else f"{new} with the deferral, and {old} without."
    study = names.of(deferral.vessel).study
    modes = (m for id in deferral.components for m in study.components[id].modes.items())
    if any(mode.hidden and study.tasks[deferral.task].covers(name) for name, mode in modes):
        hours = [number(round_significant(each.failed_time)) for each in (after, before)]
        said += " On average it lies failed for {} h of that time, against {} h.".format(*hours)
    return said


def deferral_table(result: DueResult, deferral: Deferral, names: Names) -> Table:
    plans = {"Done when due": deferral.without_deferral, "Deferred": deferral.with_deferral}
    currency = f", {result.currency}" if result.currency else ""
    heads = columns(
        "Plan",
        (f"Chance of failure by {day(deferral.until)}", "share"),
        (f"Cost over {duration(deferral.cost_period)}{currency}", "money"),
        ("Extra cost", "money"),
    )
    table = Table(
        question(deferral, names),
        heads,
        [
            [name, plan.chance_of_failure, plan.cost, deferral.extra_cost if n else None]
            for n, (name, plan) in enumerate(plans.items())
        ],
        f"It is due on {day(deferral.due)}. The chance is of the failures that the job covers, but "
        "for failures to start. The "
        "cost is that of the machine and any that back it up, with their off-hire; the rest of the "
        "ship is taken to be sound.",
    )
    before, after = plans.values()
    shown = [0, 1] if after.chance_of_failure.ci_high else [0]
    shown += [2, 3] if before.cost.value else []
    return table.select(shown) if shown[1:] else replace(table, rows=[])
