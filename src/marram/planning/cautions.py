"""What the user should know before adopting a plan."""

from collections.abc import Iterator

from marram.model import Study
from marram.model.fleet import paired_ships, stores_of
from marram.planning.decisions import AS_IT_IS, Plan
from marram.planning.requirements import requirements_of
from marram.planning.trials import Trials
from marram.simulation.results import PlanFigures


def is_priced(study: Study, pilot: PlanFigures) -> bool:
    """Say whether any plan of this study could cost anything."""
    prices = [task.job.cost for task in study.tasks.values()]
    prices += [part.price for part in study.parts.values()]
    prices += [crew.wage or 0.0 for crew in study.crews.values()]
    return pilot.cost.total.ci_high > 0 or any(prices) or study.costs.wage > 0


def cautions(trials: Trials, plan: Plan, best: PlanFigures, current: PlanFigures) -> list[str]:
    study = trials.space.study
    return [*_requirements(study, best), *_unpriced(study, best, current), *_ranges(trials, plan)]


def _requirements(study: Study, best: PlanFigures) -> Iterator[str]:
    for each in requirements_of(study):
        figure = each.figure(best)
        is_close = bool(each.excess(figure.ci_low)) != bool(each.excess(figure.ci_high))
        close = " It is within simulation noise of it: more effort would settle that."
        if each.excess(figure.value):
            text = f"No plan found meets the requirement of {each}. The nearest plan is shown."
            yield text + close if is_close else text
        elif is_close:
            yield f"The plan meets the requirement of {each}, but only just.{close}"


def _unpriced(study: Study, best: PlanFigures, current: PlanFigures) -> Iterator[str]:
    """The search gives away whatever has no price."""
    costs, before, after = study.costs, current.system.availability, best.system.availability
    required = any(not each.id for each in requirements_of(study))
    priced = costs.off_hire or costs.per_failure or study.risk or required
    priced = priced or any(phase.off_hire for phase in study.phases.values())
    if not priced and after.ci_high < before.ci_low:
        yield (
            "Downtime costs nothing in this study, so the plan saves money by having more of it. "
            'Give "costs.off_hire", or require an availability.'
        )
    if not costs.holding and _stocks_more(study, best._study):
        yield 'Stock is free to hold in this study, so more never hurts. Give "costs.holding".'


def _stocks_more(now: Study, new: Study) -> bool:
    stores = stores_of(now)
    return any(stock > stores.get(id, 0) for id, stock in stores_of(new).items()) or any(
        (after.parts[id].stock or 0) > (part.stock or 0)
        for before, after in paired_ships(now, new)
        for id, part in before.parts.items()
        if id in after.parts
    )


def _ranges(trials: Trials, plan: Plan) -> Iterator[str]:
    for decision, place in zip(trials.space.decisions, plan, strict=True):
        key = ".".join(decision.path)
        if place == AS_IT_IS:
            yield f"{key}: The current value is kept, though it isn't among the choices."
        elif decision.is_open and place != decision.current:
            end = 0 if decision.is_interval else len(decision.choices) - 1
            if place == end:
                yield (
                    f"{key}: The best value is at the end of the range that was searched. "
                    'Give a wider one in "optimize.vary".'
                )
    faults = [fault for other, fault in trials.refused.items() if other not in trials.space.held]
    if faults and trials.space.study.optimize.vary:
        cause = faults[0].cause
        yield f"Some choices were left out, since a study can't have them. The first: {cause}"
