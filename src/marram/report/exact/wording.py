"""An exact analysis in plain words."""

import math
from collections.abc import Sequence

from marram.exact.result_types import Diagnosis, WithRepair
from marram.exact.results import AnalysisResult
from marram.report.document import Headline
from marram.report.formats import hours, money, probability, share
from marram.units import HOURS, format_duration
from marram.wording import counted, listed, number, round_significant


def answer(result: AnalysisResult) -> list[str]:
    """Return the findings as paragraphs, the main one first."""
    said = []
    background = result._background
    if result.probability:
        said.append(_first(result))
        if result.with_repair:
            said.append(with_repair(result.with_repair))
        if views := [
            view.lower()
            for view in ("Without repair", "With repair")
            if any(note.startswith(f"{view},") for note in result.approximations)
        ]:
            said.append(
                f"The figures {listed(views)} rest on approximations, which are listed below."
            )
        said.append(weak_points(result.single_points, result.minimal_cut_sets))
        if too_late(result) and result.mttf:
            earlier = round_significant(min(result.mttf, result.times[-1]) / 4, 1)
            said.append(
                f"By {format_duration(result.times[-1])} so much has failed that cut sets and "
                f"importance say little. Try an earlier time: --at {earlier:.10g}."
            )
        if is_observed(result):
            said.append(_diagnosis(result))
    for name, model in result.markov.items():
        life = (
            "may never fail"
            if model.mttf == math.inf
            else f"first fails after {hours(model.mttf)} on average"
        )
        said.append(
            f"In the long run {name} is up {share(model.steady_availability)} of the time. "
            f"It {life}."
        )
    if budget := result.budget:
        total, low, high = (
            money(v, background.currency) for v in (budget.total, budget.low, budget.high)
        )
        said.append(f"The budget is {total} a year. Nine years in ten cost from {low} to {high}.")
    return said


def headlines(result: AnalysisResult) -> list[Headline]:
    """Return the leading figures."""
    figures = []
    if result.probability and result._background.is_study:
        detail = f"at {format_duration(result.times[-1])}, without repair"
        figures.append(Headline("Reliability", probability(result.reliability[-1]), detail))
        figures.append(Headline("Mean time to failure", hours(result.mttf or 0), "without repair"))
    elif result.probability:
        figures.append(
            Headline("Top event", number(result.probability[-1], digits=6), when(result))
        )
    if repaired := result.with_repair:
        figures.append(Headline("Availability", share(repaired.availability), "with repair"))
    if result.minimal_cut_sets is not None and not result.budget:
        single = counted(len(result.single_points), "single point")
        figures.append(Headline("Minimal cut sets", many(result.minimal_cut_sets), single))
    if result.budget:
        figures.append(
            Headline("Yearly budget", money(result.budget.total, result._background.currency))
        )
    return figures


def too_late(result: AnalysisResult) -> bool:
    """Whether so much has failed by the last time that nothing stands out."""
    return result._background.is_study and result.probability[-1] > 0.99 and bool(result.mttf)


def in_service(result: AnalysisResult) -> Diagnosis | None:
    """Return the diagnosis with repair if there is one, or else the other."""
    return (result.with_repair.diagnosis if result.with_repair else None) or result.diagnosis


def is_observed(result: AnalysisResult) -> bool:
    """Whether the diagnosis is given more than that the system is down."""
    diagnosis = in_service(result)
    return diagnosis is not None and diagnosis.given != {"system": "down"}


def when(result: AnalysisResult) -> str:
    """Return " at 2 years", or nothing where time plays no part."""
    return f" at {format_duration(result.times[-1])}" if result._background.timed else ""


def many(count: int) -> str:
    """Write a count that may have thousands of digits."""
    digits = str(count)
    return f"{count:,}" if count < 10**15 else f"{digits[0]}.{digits[1:4]}e{len(digits) - 1}"


def weak_points(single: Sequence[str], cut_sets: int | None) -> str:
    """Say which single points of failure there are, and how many cut sets."""
    names = listed(single, most=8)
    text = {
        0: "There is no single point of failure.",
        1: f"{names} is a single point of failure.",
    }.get(len(single), f"There are {len(single):,} single points of failure: {names}.")
    if cut_sets is None:
        return text
    ways = "is 1 minimal cut set" if cut_sets == 1 else f"are {many(cut_sets)} minimal cut sets"
    return f"{text} There {ways}."


def with_repair(repaired: WithRepair) -> str:
    if repaired.availability == 0:
        return "Even with repair, it is down for good in the long run."
    yearly = repaired.failure_frequency * HOURS["year"]
    often = "never fails" if not yearly else f"fails {number(yearly, digits=3)} times a year"
    if 0 < yearly < 0.5:
        often = f"fails once in {number(1 / yearly, digits=3)} years"
    state = f"up {share(repaired.availability)}"
    if 0 < repaired.unavailability < 1e-9:  # which would read as up 100%
        state = f"down {number(repaired.unavailability)}"
    text = f"With repair, it is {state} of the time in the long run, and {often}."
    if (on_demand := repaired.probability_of_failure_on_demand) is not None:
        text += f" Its mean probability of failure on demand is {number(on_demand)}."
    return text


def observations(diagnosis: Diagnosis) -> str:
    """Write "the system is down and a is up"."""
    states = diagnosis.given.items()
    return listed(f"{'the system' if id == 'system' else id} is {state}" for id, state in states)


def _first(result: AnalysisResult) -> str:
    chance = result.probability[-1]
    if not result._background.is_study:
        text = probability(chance, digits=6)
        return f"The top event, {result.top}, has a probability of {text}{when(result)}."
    subject = "the system" if result.top == "system" else result.top
    lasts, time = result.reliability[-1], format_duration(result.times[-1])
    odds = f"lasts {time} with a probability of {probability(lasts)}"
    if lasts < 1e-9:
        odds = f"is all but certain to fail within {time}"
    if lasts > 0.99:
        odds = f"fails within {time} with a probability of {number(chance)}"
    if result.mttf == math.inf:
        return f"Without repair, {subject} {odds}. It has no finite mean time to failure."
    return (
        f"Without repair, {subject} {odds}. Its mean time to failure is {hours(result.mttf or 0)}."
    )


def _diagnosis(result: AnalysisResult) -> str:
    diagnosis = in_service(result)
    assert diagnosis is not None
    chances = {id: c for id, c in diagnosis.components.items() if c and id not in diagnosis.given}
    if not chances:
        return f"Given that {observations(diagnosis)}, nothing else can be down."
    likeliest = max(chances, key=lambda id: round(chances[id], 12))
    view = when(result) if diagnosis is result.diagnosis else " with repair"
    return (
        f"Given that {observations(diagnosis)}, the likeliest to be down is {likeliest} "
        f"({share(chances[likeliest])}{view})."
    )
