"""What the user should know before adopting a plan."""

from collections.abc import Iterator, Mapping

from marram.model import Study
from marram.planning.decisions import AS_IT_IS, Plan
from marram.planning.trials import Trials
from marram.simulation.results import PlanFigures


def is_priced(study: Study, pilot: PlanFigures) -> bool:
    """Say whether any plan of this study could cost anything."""
    prices = [task.job.cost for task in study.tasks.values()]
    prices += [part.price for part in study.parts.values()]
    prices += [crew.wage or 0.0 for crew in study.crews.values()]
    return pilot.cost.total.ci_high > 0 or any(prices) or study.costs.wage > 0


def unmet(require: Mapping[str, float], plan: PlanFigures) -> dict[str, float]:
    """Return how far a plan falls short of each requirement that it misses."""
    short = {name: least - getattr(plan.system, name).value for name, least in require.items()}
    return {name: gap for name, gap in short.items() if gap > 1e-12}


def cautions(trials: Trials, plan: Plan, best: PlanFigures, current: PlanFigures) -> list[str]:
    study = trials.space.study
    return [
        *_requirements(study.optimize.require, best),
        *_unpriced(study, best, current),
        *_ranges(trials, plan),
    ]


def _requirements(require: Mapping[str, float], best: PlanFigures) -> Iterator[str]:
    for name, least in require.items():
        figure, wanted = getattr(best.system, name), f"{name} of {100 * least:.10g}%"
        close = " It is within simulation noise of it: more effort would settle that."
        if name in unmet(require, best):
            text = f"No plan found meets the required {wanted}. The nearest plan is shown."
            yield text + close * (figure.ci_high > least)
        elif figure.ci_low < least:
            yield f"The plan meets the required {wanted}, but only just.{close}"


def _unpriced(study: Study, best: PlanFigures, current: PlanFigures) -> Iterator[str]:
    """The search gives away whatever has no price."""
    costs, before, after = study.costs, current.system.availability, best.system.availability
    priced = costs.off_hire or costs.per_failure or study.risk or study.optimize.require
    priced = priced or any(phase.off_hire for phase in study.phases.values())
    if not priced and after.ci_high < before.ci_low:
        yield (
            "Downtime costs nothing in this study, so the plan saves money by having more of it. "
            'Give "costs.off_hire", or require an availability.'
        )
    for id, function in study.functions.items():
        if function.loss or id not in best.functions:
            continue
        before, after = current.functions[id].downtime, best.functions[id].downtime
        if after.ci_low > 1.25 * before.ci_high:
            yield (
                f'Function "{id}" is down {after.value:,.0f} h under this plan, against '
                f'{before.value:,.0f} h now. It has no "loss", so the search ignored that. '
                'Give it one, or give the tasks that protect it an "at_most".'
            )
    stocks = {id: part.stock or 0 for id, part in best._study.parts.items()}
    if not costs.holding and any(
        stocks.get(id, 0) > (p.stock or 0) for id, p in study.parts.items()
    ):
        yield 'Stock is free to hold in this study, so more never hurts. Give "costs.holding".'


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
    if trials.refused and trials.space.study.optimize.vary:
        cause = next(iter(trials.refused.values())).cause
        yield f"Some choices were left out, since a study can't have them. The first: {cause}"
