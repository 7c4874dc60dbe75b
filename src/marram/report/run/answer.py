"""What a simulation found, in plain words."""

from collections.abc import Iterable

from marram.report.document import Headline
from marram.report.formats import cell_text, hours, interval, money, one_line, share
from marram.report.run.blame import culprits
from marram.report.run.doubt import is_thin, rounded_for_records
from marram.report.run.fleet import fleet_answer
from marram.report.run.naming import (
    COST_KINDS,
    WAITS,
    Items,
    dated_horizon,
    is_priced,
    short_names,
)
from marram.report.run.verdict import verdict
from marram.results import Estimate, Kind
from marram.simulation.results import PlanFigures, RareEvent, RunResult
from marram.wording import counted, listed


def answer(result: RunResult, items: Items) -> list[str]:
    """Return short paragraphs, the one that a decision hangs on first."""
    chosen = result.recommended.plan if result.recommended else None
    shown = rounded_for_records(result) if is_thin(result) else result
    paragraphs = (
        *verdict(result),
        [_availability(shown), _failures(shown)],
        fleet_answer(shown),
        [culprits(result, items), _waiting(result)],
        [_cost(shown), _rests_on(result)],
        rare_events(result, *([result.alternatives[chosen]] if chosen is not None else [])),
        [_late(result), _delayed(result), _overdue(result)],
    )
    return joined(paragraphs)


def joined(paragraphs: Iterable[Iterable[str]]) -> list[str]:
    """Make paragraphs of sentences, leaving out what is empty."""
    return [text for sentences in paragraphs if (text := " ".join(filter(None, sentences)))]


def headlines(result: RunResult) -> list[Headline]:
    """Return the base plan's leading figures, each with its 95% interval."""
    result = rounded_for_records(result) if is_thin(result) else result
    system = result.system
    lines = [
        _headline("Availability", system.availability, "share"),
        _headline("Downtime", system.downtime, "hours", "{} h"),
        _headline("System failures", system.failures, "number"),
        _headline(
            "No failure on a vessel" if result.vessels else "Chance of no failure",
            system.reliability,
            "share",
        ),
    ]
    if is_priced(result):
        currency = result._study.costs.currency
        label = f"Total cost, {currency}" if currency else "Total cost"
        lines.append(_headline(label, result.cost.total, "money"))
    return lines


def _headline(label: str, estimate: Estimate, kind: Kind, form: str = "{}") -> Headline:
    span = interval(estimate, kind)
    return Headline(label, form.format(cell_text(estimate, kind)), span and f"95% interval {span}")


def _money(result: RunResult, estimate: Estimate) -> str:
    return money(abs(estimate.value), result._study.costs.currency, estimate.se)


def rare_events(*plans: PlanFigures) -> list[str]:
    """Say which costly events were estimated by forcing, and name those that never occurred."""
    events = sorted((each for plan in plans for each in plan.rare_events), key=lambda e: -e.price)
    unseen = [each for each in events if not each.count.value]

    def names(some: Iterable[RareEvent]) -> str:
        return listed(dict.fromkeys(one_line(each.event, 90) for each in some), most=3)

    sentences = []
    if forced := names(each for each in events if each.count.value):
        sentences.append(f"Too rare to leave to chance, and so estimated by forcing: {forced}.")
    if unseen:
        price = money(unseen[0].price, plans[0]._study.costs.currency, unseen[0].price / 3)
        sentences.append(
            f"Costly, and never met: {names(unseen)}. One such event could cost about {price}. "
            "The means leave them out, and the intervals allow for them."
        )
    return sentences


def _availability(result: RunResult) -> str:
    system, study = result.system, result._study
    who = f"the fleet of {len(result.vessels):,}" if result.vessels else "the system"
    start = f"Under the base plan {who}" if result.alternatives else who.capitalize()
    span = dated_horizon(result)
    if system.outages.value == 0:
        histories = counted(result.histories, "history", "histories")
        return f"{start} was never down in {histories} of {span}."
    needed = " that it is needed" if any(not p.needed for p in study.phases.values()) else ""
    down = hours(system.downtime.value, system.downtime.se)
    down = (
        f"its vessels are down for {down} in all," if result.vessels else f"it is down for {down}"
    )
    return (
        f"{start} is available {cell_text(system.availability, 'share')} of the time{needed}: "
        f"in {span} {down} on average."
    )


def _failures(result: RunResult) -> str:
    failures, reliability = result.system.failures, result.system.reliability
    if failures.value == 0:
        most = share(1 - reliability.ci_low, digits=2)
        one = "one on a vessel" if result.vessels else "one"
        bound = f", which puts the chance of {one} below {most}" if reliability.ci_low < 1 else ""
        return f"No system failure was seen{bound}."
    if reliability.value == 0:
        chance = f"no {'vessel' if result.vessels else 'history'} got through without one"
    else:
        whose = "a vessel's" if result.vessels else "the"
        chance = f"{whose} chance of getting through with none is {cell_text(reliability, 'share')}"
    count = cell_text(failures)
    return f"Expect {count} system failure{'s' * (count != '1')}; {chance}."


def _waiting(result: RunResult) -> str:
    total, split = result.system.downtime.value, result.system.downtime_split
    waits = {WAITS[kind]: getattr(split, kind) for kind in WAITS if kind != "work"}
    parts = [
        f"{cell_text(time, 'hours')} h is spent {name.lower()}"
        + (f" (95% interval {span})" if (span := interval(time, "hours")) else "")
        for name, time in sorted(waits.items(), key=lambda wait: -wait[1].value)
        if time.value > 0.1 * total > 0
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


def _rests_on(result: RunResult) -> str:
    if result.uncertainty or not is_thin(result):
        return ""
    return (
        "Some lives rest on few failures, so these figures are rough: --uncertainty gives ranges."
    )


def _late(result: RunResult) -> str:
    if result.voyage is None or result.voyage.late_departures.value == 0:
        return ""
    late, time = result.voyage.late_departures, result.voyage.late_hours
    count = cell_text(late)
    return (
        f"Expect {count} late departure{'s' * (count != '1')}, "
        f"{hours(time.value, time.se)} late in all."
    )


def _delayed(result: RunResult) -> str:
    if result.voyage is None or result.voyage.delay.value + result.voyage.tows.value == 0:
        return ""
    delay, tows = result.voyage.delay, cell_text(result.voyage.tows)
    towed = f", with {tows} tow{'s' * (tows != '1')}" if result.voyage.tows.value else ""
    whom = "them" if result.vessels else "her"
    return f"Stops and slow steaming delay {whom} by {hours(delay.value, delay.se)} in all{towed}."


def _overdue(result: RunResult) -> str:
    late = sorted(result.tasks.items(), key=lambda task: -task[1].overdue.value)
    called = short_names(result._study.tasks)
    names = [called[id] for id, task in late if task.overdue.value >= 0.05]
    return f"Work goes overdue on {listed(names, most=3)}." if names else ""
