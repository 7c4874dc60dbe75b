"""What a simulation found, in plain words."""

from marram.report.document import Headline
from marram.report.formats import cell_text, hours, interval, money, one_line, share, value_of
from marram.report.run.naming import (
    BASE,
    COST_KINDS,
    WAITS,
    Items,
    duration,
    is_priced,
    plan_name,
    plans_of,
    short_names,
)
from marram.results import Estimate, Kind
from marram.simulation.results import RunResult
from marram.wording import counted, listed


def answer(result: RunResult, items: Items) -> list[str]:
    """Return short paragraphs, the one that a decision hangs on first."""
    paragraphs = (
        _cheapest(result),
        [_availability(result), _failures(result)],
        [_culprits(items), _waiting(result)],
        [_cost(result)],
        [_late(result), _overdue(result)],
    )
    return [text for sentences in paragraphs if (text := " ".join(filter(None, sentences)))]


def headlines(result: RunResult) -> list[Headline]:
    """Return the base plan's leading figures, each with its 95% interval."""
    system = result.system
    lines = [
        _headline("Availability", system.availability, "share"),
        _headline("Downtime", system.downtime, "hours", "{} h"),
        _headline("System failures", system.failures, "number"),
        _headline("Chance of no failure", system.reliability, "share"),
    ]
    if is_priced(result):
        currency = result._study.costs.currency
        label = f"Total cost, {currency}" if currency else "Total cost"
        lines.append(_headline(label, result.cost.total, "money"))
    return lines


def _headline(label: str, estimate: Estimate, kind: Kind, form: str = "{}") -> Headline:
    span = interval(estimate, kind)
    return Headline(label, form.format(cell_text(estimate, kind)), span and f"95% interval {span}")


def _called(name: str) -> str:
    return "the base plan" if name == BASE else f'"{name}"'


def _money(result: RunResult, estimate: Estimate) -> str:
    return money(abs(estimate.value), result._study.costs.currency, estimate.se)


def _cheapest(result: RunResult) -> list[str]:
    cheapest, plans = result.cheapest, plans_of(result)
    if cheapest is None:
        return [_most_available(result)] if result.alternatives else []
    best, second = (plan_name(result, name) for name in (cheapest.plan, cheapest.runner_up))
    lead, total = cheapest.lead, _money(result, plans[best].cost.total)
    among = f"of the {len(plans)} plans" if len(plans) > 2 else "of the two plans"
    rank = "cheapest" if len(plans) > 2 else "cheaper"
    over = f"{total} over {duration(plans[best]._study.horizon or result.horizon)}"
    if lead.value == 0 and lead.se == 0:
        both = f"{_called(best)} and {_called(second)}"
        sentences = [f"No plan is cheapest alone: {both} both cost {over}."]
    else:
        span = interval(lead, "money")
        gap = _money(result, lead) + (f" (95% interval {span})" if span else "")
        verdict = (
            "is beyond the noise of simulation."
            if cheapest.beyond_noise
            else "is within the noise of simulation, so either may be the cheaper. "
            "More histories would narrow it."
        )
        verb = "is" if cheapest.beyond_noise else "seems to be"
        sentences = [
            f"The {rank} {among} {verb} {_called(best)}, at {over}.",
            f"Its lead of {gap} over {_called(second)} {verdict}",
        ]
    if cheapest.plan is not None and (lead.value or second != BASE):
        sentences.append(_against_base(result, cheapest.plan))
    if len({plan._study.horizon for plan in plans.values()}) > 1:
        sentences.append("But the plans differ in horizon, so their totals aren't like for like.")
    return sentences


def _against_base(result: RunResult, name: str) -> str:
    plan = result.alternatives[name]
    saving, change = plan.difference.total, plan.difference.availability
    part = (
        f"{share(-saving.value / result.cost.total.value, digits=2)} " if is_priced(result) else ""
    )
    saves = f"Against the base plan it saves {part}({_money(result, saving)}"
    saves += ", within noise)" if saving.ci_high >= 0 and saving.se else ")"
    if change.ci_low <= 0 <= change.ci_high:
        return f"{saves}, with no clear change in availability."
    before, after = (cell_text(p.system.availability, "share") for p in (result, plan))
    if before == after:
        return f"{saves}, and availability {'rises' if change.value > 0 else 'falls'} slightly."
    verb = "and availability rises" if change.value > 0 else "but availability falls"
    return f"{saves}, {verb} from {before} to {after}."


def _most_available(result: RunResult) -> str:
    name, plan = max(result.alternatives.items(), key=lambda p: p[1].difference.availability.value)
    gain = plan.difference.availability
    if gain.value <= 0:
        return "No alternative came out more available than the base plan."
    verdict = "leaves out" if gain.ci_low > 0 else "includes"
    return (
        f"The most available plan is {_called(plan_name(result, name))}, at "
        f"{cell_text(plan.system.availability, 'share')}. The 95% interval of its gain over the "
        f"base plan {verdict} zero."
    )


def _availability(result: RunResult) -> str:
    system, study = result.system, result._study
    start = "Under the base plan the system" if result.alternatives else "The system"
    span = duration(result.horizon)
    if system.outages.value == 0:
        histories = counted(result.histories, "history", "histories")
        return f"{start} was never down in {histories} of {span}."
    needed = " that it is needed" if any(not p.needed for p in study.phases.values()) else ""
    return (
        f"{start} is available {cell_text(system.availability, 'share')} of the time{needed}: "
        f"in {span} it is down for {hours(system.downtime.value, system.downtime.se)} on average."
    )


def _failures(result: RunResult) -> str:
    failures, reliability = result.system.failures, result.system.reliability
    if failures.value == 0:
        most = share(1 - reliability.ci_low, digits=2)
        bound = f", which puts the chance of one below {most}" if reliability.ci_low < 1 else ""
        return f"No system failure was seen{bound}."
    if reliability.value == 0:
        chance = "no history got through without one"
    else:
        chance = f"the chance of getting through with none is {cell_text(reliability, 'share')}"
    count = cell_text(failures)
    return f"Expect {count} system failure{'s' * (count != '1')}; {chance}."


def _culprits(items: Items) -> str:
    def leading(shares: dict[str, Estimate | float]) -> str:
        top = list(shares.items())[:3]
        return listed(
            f"{one_line(label, 60)} ({share(value_of(part), digits=2)})"
            for label, part in top
            if value_of(part) >= value_of(top[0][1]) / 4
        )

    downtime, failures = items.ranked(lambda c: c.dtci), items.ranked(lambda c: c.fci)
    if len(items.all) < 2 or not downtime:
        return ""
    text = f"The largest share of downtime falls to {leading(downtime)}"
    if failures and next(iter(failures)) != next(iter(downtime)):
        text += f"; of system failures, to {leading(failures)}"
    return text + "."


def _waiting(result: RunResult) -> str:
    total, split = result.system.downtime.value, result.system.downtime_split
    waits = {WAITS[kind]: getattr(split, kind).value for kind in WAITS if kind != "work"}
    parts = [
        f"{share(time / total, digits=2)} is spent {name.lower()}"
        for name, time in sorted(waits.items(), key=lambda wait: -wait[1])
        if time > 0.1 * total > 0
    ]
    return f"Of the downtime, {listed(parts)}." if parts else ""


def _cost(result: RunResult) -> str:
    if not is_priced(result):
        return ""
    total, costs = result.cost.total, result._study.costs
    kind = max(COST_KINDS, key=lambda kind: getattr(result.cost, kind).value)
    part = getattr(result.cost, kind).value / total.value
    text = f"The {'base ' * bool(result.alternatives)}plan costs {_money(result, total)}"
    text += f" (discounted at {share(costs.discount)} a year)" if costs.discount else ""
    name = COST_KINDS[kind].lower().replace("per failure", "the cost per failure")
    text += f"; the largest part is {name} ({share(part, digits=2)})." if part < 1 else "."
    worst = result.cost_percentiles["p95"]
    if worst > 1.05 * total.value:
        text += f" One history in twenty costs {money(worst, costs.currency, worst / 100)} or more."
    return text


def _late(result: RunResult) -> str:
    if result.voyage is None or result.voyage.late_departures.value == 0:
        return ""
    late, time = result.voyage.late_departures, result.voyage.late_hours
    count = cell_text(late)
    return (
        f"Expect {count} late departure{'s' * (count != '1')}, "
        f"{hours(time.value, time.se)} late in all."
    )


def _overdue(result: RunResult) -> str:
    late = sorted(result.tasks.items(), key=lambda task: -task[1].overdue.value)
    called = short_names(result._study.tasks)
    names = [called[id] for id, task in late if task.overdue.value >= 0.05]
    return f"Work goes overdue on {listed(names, most=3)}." if names else ""
