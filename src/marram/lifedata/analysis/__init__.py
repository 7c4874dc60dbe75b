"""The whole analysis of a set of records, group by group."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike

from marram.errors import Fault, MarramError
from marram.lifedata.advice.triage import triage
from marram.lifedata.analysis.lives import Options, analyse_lives, without_fit
from marram.lifedata.analysis.repairable import analyse_machines
from marram.lifedata.bayes.learning import Learner
from marram.lifedata.bayes.prior import Knowledge
from marram.lifedata.data import Group, Records
from marram.lifedata.exposure import exposure
from marram.lifedata.parametric.rank_regression import wanted_method
from marram.lifedata.parametric.validation import wanted_family
from marram.lifedata.result_types import GroupFit
from marram.lifedata.results import FitResult

MOST_AGES = 1000
MOST_COMPARED = 200  # groups for which every family is fitted and tested, unless all are asked for


def analyse(
    records: Records,
    *,
    distribution: str | None = None,
    shape: float | None = None,
    repairable: bool = False,
    confidence: float = 0.95,
    at: Sequence[float] = (),
    further: float | None = None,
    knowledge: Knowledge | None = None,
    method: str | None = None,
    all_families: bool = False,
    inputs: Sequence[str | PathLike[str]] = (),
) -> FitResult:
    """Return every group's analysis. A group that can't be fitted is marked, unless all are so."""
    family = wanted_family(distribution, shape)
    method = wanted_method(method, family, shape)
    family = family or ("weibull" if method else None)
    is_brief = len(records.groups) > MOST_COMPARED and not (all_families or family)
    options = Options(
        *(family, shape, confidence, tuple(at), further, records.unit),
        *(knowledge or Knowledge(), method, is_brief),
    )
    if faults := list(_option_faults(options, repairable)):
        raise MarramError(faults)
    if options.knowledge.kind and len(records.groups) > 1:
        remedy = "Leave it out: each group is found in the library by its own name."
        raise MarramError("One kind is named, but the records have several groups.", remedy)
    if not records.groups:
        raise MarramError("There are no lives to fit.", "Check that the records have rows of data.")
    groups, learner = {}, Learner(records)
    for group in records.groups:
        try:
            groups[group.name] = (
                analyse_machines(group, options)
                if repairable
                else analyse_lives(group, options, learner)
            )
        except MarramError as error:
            (fault,) = error.faults
            named = f'Group "{group.name}": ' if len(records.groups) > 1 else ""
            faults.append(Fault(named + fault.cause, fault.remedy, group.place))
            groups[group.name] = _refused(group, fault, options, repairable)
    if len(faults) == len(groups):
        raise MarramError(faults)
    learnt = {name: group.bayes._learnt for name, group in groups.items() if group.bayes}
    warnings, notes = triage(records.warnings, groups)
    return FitResult(
        *(groups, records.unit, confidence, repairable, tuple(records.readings), warnings),
        notes=notes,
        _library=partial(learner.library, learnt, options.knowledge.library) if learnt else None,
        _is_brief=is_brief and not repairable,
        _inputs=tuple(inputs),
        _table_asked=bool(options.at or further),
    )


def confidence_faults(confidence: float) -> Iterator[Fault]:
    if not 0.5 <= confidence <= 0.9999:
        yield Fault(
            f"A confidence of {100 * confidence:g}% can't be used.",
            "Give one from 50% to 99.99%, such as 90% or 0.9.",
        )


def _option_faults(options: Options, repairable: bool) -> Iterator[Fault]:
    yield from confidence_faults(options.confidence)
    if not all(0 <= age < math.inf for age in options.at):
        yield Fault(
            "An age for the table is negative or isn't a number.", "Give ages of 0 or more."
        )
    if len(options.at) > MOST_AGES:
        yield Fault("The table has too many ages.", f"Give at most {MOST_AGES:,}.")
    if options.further is not None and not 0 < options.further < math.inf:
        yield Fault("The further time to survive must be above 0.", "Give one such as 1000 h.")
    if options.knowledge != Knowledge() and (repairable or options.family):
        yield Fault(
            "A prior, a library or an interval is for the Bayesian Weibull, which isn't fitted "
            "with --distribution, --shape, --method or --repairable.",
            "Leave out one or the other.",
        )
    if repairable and (options.family or options.at or options.further):
        yield Fault(
            "--distribution, --shape, --method, --at and --further concern life distributions, but "
            "--repairable fits a power law to each machine's run of failures.",
            "Leave out either --repairable or those options.",
        )


def _refused(group: Group, fault: Fault, options: Options, repairable: bool) -> GroupFit:
    if group.lives is not None and not repairable:
        found = without_fit(group.lives, options)
    elif repairable and group.histories:
        watched = sum(history.end - history.start for history in group.histories)
        failures = sum(history.failures.size for history in group.histories)
        found = GroupFit(failures, 0, watched, machines=len(group.histories))
    else:
        found = GroupFit(0, 0, 0.0 if group.lives is None else exposure(group.lives))
    warning = f"Not fitted. {fault.cause} {fault.remedy}".strip()
    return replace(
        found,
        refused=fault.cause,
        verdict=(fault.cause,),
        warnings=(warning,),
        _topics=("refused",),
    )
