"""The exact analysis of a study, or of a fault tree from Open-PSA files."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import PurePath

import numpy as np

from marram.errors import MarramError, Place
from marram.exact import budget, markov
from marram.exact.diagnosis import SYSTEM, Subjects, diagnose
from marram.exact.diagrams.build import Effort
from marram.exact.diagrams.forest import solve
from marram.exact.importance import findings
from marram.exact.reliability_formula import formula
from marram.exact.result_types import Background, Curves, Diagnosis, Findings
from marram.exact.results import AnalysisResult
from marram.exact.studies import assumptions, long_run
from marram.exact.studies.no_repair import NoRepair, conditional, hazard
from marram.exact.studies.standby_single_points import with_standby_single_points
from marram.exact.studies.structure import chosen_structure
from marram.exact.studies.system import System
from marram.model import Study
from marram.model.fault_tree import TreeModel
from marram.schema.settings import fitted
from marram.wording import listed

Given = Mapping[str, bool]  # true for down
MISSION = 8760.0
_CURVE = np.linspace(0, 1, 201)


def analyse_study(
    study: Study,
    times: Sequence[float] = (),
    given: Given | None = None,
    top: str | None = None,
    cut_sets: bool = True,
) -> AnalysisResult:
    """Solve the study's system, Markov models and budget: whichever of them it has."""
    source = study.source
    if study.system is None and (given or top or not (study.markov or study.budget)):
        remedy = "Add components." if given or top else "Add components, markov or budget."
        raise MarramError("The study has no system to analyse.", remedy, Place(source.file))
    labels = {id: each.name for id, each in study.components.items() if each.name}
    items = study.budget.items if study.budget else {}
    labels = {id: each.name for id, each in items.items() if each.name} | labels
    result = AnalysisResult(
        name=study.name or PurePath(source.file or "Study").stem,
        top=None,
        times=tuple(times) or (study.horizon or MISSION,),
        warnings=(*study.warnings, *_priors(study)),
        _background=Background(
            labels=labels,
            currency=study.costs.currency,
            files=(source.file,) if source.file else (),
            inputs=source.inputs,
            checksum=source.checksum,
        ),
    )
    if study.system is not None:
        system = System(chosen_structure(study, top))
        result = _with_system(replace(result, top=top or "system"), system, given or {}, cut_sets)
    solutions = {
        name: markov.solve(model, np.array(result.times), source.place("markov", name))
        for name, model in study.markov.items()
    }
    return replace(
        result,
        markov=solutions,
        budget=budget.solve(study.budget, source) if study.budget else None,
        assumptions=(
            *result.assumptions,
            *(markov.ASSUMPTIONS if solutions else ()),
            *(budget.ASSUMPTIONS if study.budget else ()),
        ),
        approximations=(*result.approximations, *markov.approximations(solutions)),
    )


def _with_system(
    result: AnalysisResult, system: System, given: Given, cut_sets: bool
) -> AnalysisResult:
    solution = NoRepair(system)
    solution.subjects.check(given)
    times, tree = np.array(result.times), solution.tree
    both = solution.at(np.concatenate([times, times.max() * _CURVE]))
    rows = np.array([both.down, both.up, both.rate, hazard(both)])
    down, up, density, hazards = map(tuple, rows[:, : len(times)].tolist())
    curve = rows[:, len(times) :].tolist()
    mttf, life = solution.life()
    last = solution.as_independent(times[-1:])
    merged, chances = solution.with_fatal_shocks_merged(last[:, 0])
    found = findings(
        merged,
        system.solved(merged),
        chances,
        effort=Effort() if cut_sets else None,
        common_causes=range(len(system.modes), len(tree.events)),
    )
    found = with_standby_single_points(found, system.structure)
    diagnosis = diagnose(solution.subjects, given, [(np.ones(1), last)], system.solved)
    notes = [f"Without repair, {note}." for note in solution.approximations]
    obstacle, repaired = long_run.obstacle(system), None
    if obstacle is None:
        repaired, more = long_run.long_run(system, given)
        notes += [f"With repair, {note}." for note in more]
    if solution.standby:
        notes.append(
            "Cut sets, importance and diagnosis take a standby group as k-of-n, and share its "
            "probability among its members as if they were independent. Figures for the system, "
            "and for its other parts, don't rest on that."
        )
    rough = {tree.events[number] for group, _ in solution.standby for number in group.components}
    return replace(
        _with_findings(replace(result, with_repair=repaired), found, diagnosis, given),
        probability=down,
        reliability=up,
        density=density,
        hazard=hazards,
        conditional_reliability=tuple(conditional(times, np.array(up)).tolist()),
        mttf=mttf,
        formula=solution.formula(),
        system_life=life,
        curves=Curves(*map(tuple, ((times.max() * _CURVE).tolist(), curve[0], *curve[2:]))),
        assumptions=tuple(assumptions.assumptions(system, repaired is not None)),
        approximations=tuple(notes),
        left_out=(
            *([f"Figures with repair, since {obstacle}."] if obstacle else []),
            *assumptions.left_out(system, repaired is not None),
        ),
        _background=replace(
            result._background,
            tree=tree,
            chances=tuple(last[0, 0].tolist()),
            rough=frozenset(rough),
        ),
    )


def _priors(study: Study) -> list[str]:
    """These figures take each life as exact, so one that rests on a prior must say so."""
    priors = {o.name: o.prior for each in fitted(study) if (o := each.value.origin).prior}
    names = list(priors)
    others = f" So do those from {listed(names[1:], most=3)}." if names[1:] else ""
    return [
        f"The life from {name} is taken as exact, but rests on a prior: {priors[name]}.{others}"
        for name in names[:1]
    ]


def analyse_tree(
    model: TreeModel, times: Sequence[float] = (), given: Given | None = None, cut_sets: bool = True
) -> AnalysisResult:
    """Solve a fault tree at each mission time."""
    tree, given, times = model.tree, given or {}, tuple(times) or (MISSION,)
    below = set(tree.below([tree.top]))
    named = {name: node for name, node in model.named.items() if node in below}
    causes = {name: (node,) for name, node in named.items() if node < len(tree.events)}
    subjects = Subjects(
        tree, causes | {n: e for n, e in model.members.items() if n in named}, named
    )
    subjects.check(given)
    down = np.nan_to_num(model.chances(np.array(times)))  # only unused events have no value
    forest = solve(tree)
    probability, reliability, _ = forest.evaluate(down, 1 - down, 0 * down)
    last = np.array([down[-1:], 1 - down[-1:]])
    others = cache(solve)
    diagnosis = diagnose(
        subjects,
        given,
        [(np.ones(1), last)],
        lambda each: forest if each is tree else others(each),
    )
    curves = None
    if model.timed and len(forest.rows) + len(tree.events) < 200_000:
        with suppress(MarramError):  # an expression may have no value at some earlier time
            along = forest.probability(np.nan_to_num(model.chances(max(times) * _CURVE)))
            curves = Curves(tuple((max(times) * _CURVE).tolist()), tuple(along.tolist()))
    said = list(model.assumptions)
    if not forest.coherent and cut_sets:
        said.append(
            "The tree has negation. Its probability is exact. A cut set is a least set of events "
            "that makes the top event true when no other happens, and its probability ignores "
            "the others. Fussell–Vesely importance isn't defined."
        )
    result = AnalysisResult(
        name=model.name,
        top=tree.nodes[tree.top].name,
        times=times,
        probability=tuple(probability.tolist()),
        reliability=tuple(reliability.tolist()),
        formula=formula(forest, tree.events) if forest.coherent else None,
        curves=curves,
        assumptions=tuple(said),
        warnings=model.warnings,
        _background=Background(
            is_study=False,
            timed=model.timed,
            tree=tree,
            chances=tuple(down[-1].tolist()),
            labels={n.name: n.label for n in tree.nodes if n.name and n.label},
            files=model.files,
            inputs=model.files,
            checksum=model.checksum,
        ),
    )
    found = findings(tree, forest, last[:, 0], effort=Effort() if cut_sets else None)
    return _with_findings(result, found, diagnosis, given)


def _with_findings(
    result: AnalysisResult, found: Findings, diagnosis: Diagnosis | None, given: Given
) -> AnalysisResult:
    warnings = [*result.warnings, *found.warnings]
    if given and diagnosis is None:
        if not (result.with_repair and result.with_repair.diagnosis):
            state = "down" if given.get(SYSTEM, True) else "up"
            hint = "" if SYSTEM in given else " If the system is working, add --given system=up."
            raise MarramError(
                f"What is given can't happen with the system {state} at the last time, "
                f"{result.times[-1]:,.10g} h, or is too unlikely to work out.",
                f"Check each state, and the time in --at.{hint}",
            )
        warnings.append(
            f"Without repair, what is given has no chance at {result.times[-1]:,.10g} h. "
            "The only diagnosis is the one with repair."
        )
    if diagnosis and None in diagnosis.components.values():
        warnings.append("Too many components have common causes for each to be diagnosed.")
    return replace(
        result,
        single_points=found.single_points,
        minimal_cut_sets=found.cut_set_count,
        cut_sets=found.cut_sets,
        importance=found.importance,
        diagnosis=diagnosis,
        warnings=tuple(warnings),
    )
