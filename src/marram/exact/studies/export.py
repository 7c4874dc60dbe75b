"""A study's system without repair, as an Open-PSA fault tree."""

import numpy as np

from marram.distributions import Distribution
from marram.exact.studies.modes import FailureMode, is_exponential
from marram.exact.studies.no_repair import NoRepair
from marram.exact.studies.structure import chosen_structure
from marram.exact.studies.system import System
from marram.model import Study
from marram.model.fault_tree import FaultTree, Term
from marram.wording import listed


def exported(
    study: Study, time: float, top: str | None = None
) -> tuple[FaultTree, list[list[Term]], list[str]]:
    """Return the tree, each event's causes, and what a reader of them must know.

    Events that Open-PSA has no function for get their probability at `time`.
    """
    system = System(chosen_structure(study, top))
    solution = NoRepair(system)
    down = solution.as_independent(np.array([time]))[0, 0]
    terms = [_terms(modes) for modes in system.modes]
    for number in (n for group in system.groups for n in group.components):
        terms[number] = None
    for shock in system.shocks:
        if shock.chance == 1:
            term = _term(shock.every, 1.0, 0.0)
            terms.append([term] if term else None)
        else:
            terms += [[("exponential", (rate,))] for rate in shock.rates(with_repair=False)]
    notes = [f"Without repair, {note}." for note in solution.approximations]
    if frozen := [
        name for name, each in zip(solution.tree.events, terms, strict=True) if each is None
    ]:
        notes.append(
            f"The file is right only for a mission time of {time:,.10g} h. Open-PSA can't describe "
            f"how {listed(frozen, most=5)} fail, so they have their probabilities by then."
        )
    if solution.standby:
        notes.append("A standby group is a vote, and its probability is shared among its members.")
    written: list[list[Term]] = [
        [("float", (p,))] if each is None else each for p, each in zip(down, terms, strict=True)
    ]
    return solution.tree, written, notes


def _terms(modes: tuple[FailureMode, ...]) -> list[Term] | None:
    terms: list[Term] = [("float", (mode.probability,)) for mode in modes if mode.probability]
    for mode in modes:
        if mode.wears and mode.life:
            if mode.delay or not (term := _term(mode.life, mode.pace, mode.age)):
                return None
            terms.append(term)
    return terms


def _term(life: Distribution, pace: float, age: float) -> Term | None:
    if is_exponential(life):
        return "exponential", (pace / life.mean(),)
    if life.type == "weibull" and age <= life.threshold:
        shape, scale = life.parameters
        return "Weibull", (scale / pace, shape, (life.threshold - age) / pace)
    return None
