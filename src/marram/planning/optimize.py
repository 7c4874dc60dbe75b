"""Finds the best plan of a study, confirms it on fresh random numbers, and explains it."""

import logging
import math
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace

from marram.errors import MarramError
from marram.model import Study
from marram.model.fitted_lives import doubted_lives
from marram.planning import evidence
from marram.planning.cautions import cautions, is_priced
from marram.planning.choices import decisions_of
from marram.planning.decisions import Plan, Space
from marram.planning.effects import Effects
from marram.planning.goal import Goal
from marram.planning.holds import Holds
from marram.planning.likely import likely, weighed
from marram.planning.measure import measure_of
from marram.planning.requirements import unmet
from marram.planning.results import Held, OptimizeResult, Rejected
from marram.planning.samples import COST, DOWN, FRESH, Sample, setting_up
from marram.planning.search import Search
from marram.planning.starts import starts
from marram.planning.stocking import Stocking
from marram.planning.trials import MOST_HISTORIES, Trials
from marram.simulation.blocks import block_size
from marram.simulation.estimates import exactly
from marram.simulation.figures import plan_figures
from marram.simulation.layout import lay_out
from marram.simulation.results import Difference, LongRun, PlanFigures, RunResult, long_run_of
from marram.simulation.run import Progress, run_study
from marram.simulation.runs import Runs
from marram.simulation.uncertainty_results import Saving
from marram.simulation.warnings import plan_warnings
from marram.simulation.workers import Workers

LOG = logging.getLogger("marram.optimize")

# The work of a decision at an effort of 1, in events. A few decisions get more each, and a study
# with long histories up to three times as much.
_WORK = 15e6
_HISTORIES_EACH = 4000  # for a decision, if that is more
_SHARES = {"search": 0.6, "worth": 0.16, "confirm": 0.1, "curves": 0.1, "frontier": 0.04}
_FEWEST = 100  # histories of a confirmation
_NOTHING = exactly(0.0)
_SAME = Difference(_NOTHING, _NOTHING, _NOTHING, LongRun(_NOTHING, _NOTHING))
_RECOMMENDED = "Recommended plan"


@dataclass(frozen=True)
class Confirmed:
    """A plan and the current one, run side by side."""

    plan: Plan
    best: RunResult
    current: RunResult
    difference: Difference
    worth: dict[int, Difference]  # of each change
    warnings: tuple[str, ...]  # that the run drew
    together: dict[int, Difference] = field(default_factory=dict)  # of all those to one part


class Optimizer:
    """One study, made ready to be searched."""

    def __init__(
        self, study: Study, seed: int, workers: Workers, effort: float, progress: Progress | None
    ):
        self.study, self.seed, self.workers, self.effort = study, seed, workers, effort
        layout = lay_out(study)
        # The pilot has a seed of its own, since a confirmation uses the first histories of `seed`.
        runs = Runs([layout])
        runs.extend(min(4 * block_size(layout), 4096), seed + 1, workers)
        pilot = plan_figures(runs, 0)
        priced = is_priced(study, pilot)
        self.holds = Holds(study, priced)
        decisions, self.warnings = decisions_of(study, pilot, self.holds)
        self._faults_now = tuple(plan_warnings({None: pilot}, [layout]))
        self._harmful: dict[int, Held] = {}  # decisions whose change a run showed to do harm
        self._savings: dict[int, Saving] = {}  # of the changes that rest on a fitted life
        self._unsure: dict[int, Held] = {}
        self.space = Space(study, decisions, self.holds)
        self.stocking = Stocking(self.space, pilot._pools)
        self.starts = starts(self.space, pilot, self.stocking)
        measure = measure_of(self.space, layout, self.starts[1], seed, workers)
        per_history = runs.totals[0].events / runs.count + setting_up(layout)
        usual = _WORK * max(len(decisions), 4 * math.sqrt(len(decisions)))
        total = effort * min(max(_HISTORIES_EACH * len(decisions) * per_history, usual), 3 * usual)
        self.work = {stage: share * total for stage, share in _SHARES.items()}

        def report(spent: float) -> None:
            if progress:
                progress(min(spent / total, 0.99), 1.0)

        self.trials = Trials(self.space, seed, workers, measure, per_history, report)
        count = self.work["confirm"] / per_history / (4 if measure.stretch > 1 else 2)
        self.histories = int(float(f"{min(max(count, _FEWEST), MOST_HISTORIES):.1e}"))
        self.goal = Goal.of(pilot, measure, priced, len(decisions), self.histories)
        self.search = Search(self.trials, self.goal, self.stocking, self._announce)

    def run(self) -> OptimizeResult:
        """Ctrl-C ends the search, and the best plan so far is confirmed briefly."""
        try:
            self.search.run(self.starts, self.work["search"])
            if not self.trials.tried and len(self.trials.refused) > len(self.space.held):
                raise MarramError(list(dict.fromkeys(self.trials.refused.values()))[:5])
            confirmed = self._confirm_best()
        except KeyboardInterrupt:
            LOG.info("Stopping. Confirming the best plan so far; press Ctrl-C again to give up.")
            brief = self._confirm(self.search.best, max(self.histories // 5, _FEWEST), False)
            return self._stopped(self._decide(brief)[1])
        confirmed, result = self._decide(confirmed)
        with suppress(KeyboardInterrupt):
            return self._explain(confirmed, result)
        return self._stopped(result)

    def _announce(self, sample: Sample) -> None:
        cost, down = sample.means[COST], sample.means[DOWN]
        money = f"{self.study.costs.currency} {float(f'{cost:.3g}'):,.10g}".strip()
        places = min(max(-math.floor(math.log10(down if down > 0 else 1)) - 1, 0), 8)
        text = f"cost about {money}, " * (self.goal.least == COST)
        text += f"availability {1 - down:.{places}%}"
        text += ", short of the requirements" * bool(self.goal.excess(sample.means))
        LOG.info("Best so far: %s", text)

    def _confirm_best(self) -> Confirmed:
        self.trials.turn_to_evidence()
        confirmed = self._confirm(self.search.best, self.histories)
        if unmet(self.study, confirmed.best) and self.search.safe not in (None, confirmed.plan):
            safer = self._confirm(self.search.safe or (), self.histories)
            return confirmed if unmet(self.study, safer.best) else safer
        return confirmed

    def _confirm(self, plan: Plan, histories: int, prune: bool = True) -> Confirmed:
        """Take back what shows no gain or does harm, and run the rest beside the current plan."""
        space, worth = self.space, dict[int, Difference]()
        if self.trials.measure.drawn:
            self.trials.renew(FRESH - 4 * MOST_HISTORIES)
            plan, self._savings, unsure = likely(self.trials, self.goal, plan, self.work["worth"])
            self._unsure |= unsure
        if prune and len(space.changed(plan)) > 1:
            self.trials.renew(FRESH - MOST_HISTORIES)
            plan, worth = evidence.pruned(self.trials, self.goal, plan, self.work["worth"])
        found, changed = self._side_by_side(plan, histories), space.changed(plan)
        for modes, held in self.holds.harms(found.current, found.best):
            # With no change on those modes, the harm came through a crew or a store.
            blamed = [n for n in changed if space.reach([n]) & modes] or changed
            self._harmful |= {n: replace(held, path=space.decisions[n].path) for n in blamed}
        if harmful := [n for n in changed if n in self._harmful]:
            rest = space.without(plan, harmful)
            return self._confirm(rest if space.allows(rest) else space.current, histories, prune)
        if (groups := self.stocking.linked(changed)) and sorted(groups[0]) == changed:
            found = replace(found, together=dict.fromkeys(changed, found.difference))
        elif groups and prune:
            together = evidence.joint_worth(self.trials, plan, groups, self.work["worth"] / 2)
            found = replace(found, together=together)
        return replace(found, worth={changed[0]: found.difference} if len(changed) == 1 else worth)

    def _side_by_side(self, plan: Plan, histories: int) -> Confirmed:
        """Run the histories that `marram run` would, which the search keeps clear of."""
        study = self.space.study_of(self.space.current)
        others = {}
        if plan != self.space.current:
            others[_RECOMMENDED] = self.space.study_of(plan, warnings=True)
        spent, work = self.trials.spent, self.work["confirm"]

        def advance(done: float, _: float | None) -> None:
            self.trials.charge(max(spent + work * done / histories - self.trials.spent, 0.0))

        both = replace(study, alternatives=others, warnings=())
        run = run_study(
            both, histories, self.seed, self.workers, None, advance, self.trials.measure.drawn
        )
        new = run.alternatives.get(_RECOMMENDED)
        current = _alone(run, replace(run, _study=study))
        best = _alone(run, new) if new else current
        return Confirmed(plan, best, current, new.difference if new else _SAME, {}, run.warnings)

    def _is_better(self, found: Confirmed) -> bool:
        before, after = (sum(unmet(self.study, p).values()) for p in (found.current, found.best))
        if not math.isclose(before, after, rel_tol=1e-9):
            return after < before
        gap = long_run_of(found.difference)
        return gap.availability.ci_low > 0 if self.goal.least == DOWN else gap.total.ci_high < 0

    def _decide(self, found: Confirmed) -> tuple[Confirmed, OptimizeResult]:
        rejected, space = None, self.space
        if found.plan != space.current and not self._is_better(found):
            rejected = Rejected(space.changes(found.plan), found.difference)
            current = found.current
            found = Confirmed(space.current, current, current, _SAME, {}, self._faults_now)
        own = cautions(self.trials, found.plan, found.best, found.current)
        if left := len(self.search.unexamined):
            own.append(
                f"The search ended before it had looked at {left} of the "
                f"{len(space.decisions)} decisions on their own. Give it more effort."
            )
        unsure = {n: held for n, held in self._unsure.items() if found.plan[n] == space.current[n]}
        return found, OptimizeResult(
            name=self.study.name,
            plan=space.changes(found.plan),
            goal="cost" if self.goal.least == COST else "availability",
            require=dict(self.study.optimize.require),
            feasible=not unmet(self.study, found.best),
            best=found.best,
            current=found.current,
            difference=found.difference,
            rejected=rejected,
            changes=evidence.changes_of(
                space, found.plan, found.worth, self._savings, found.together
            ),
            held=tuple((space.held_in(found.plan) | unsure | self._harmful).values()),
            frontier=(),
            decisions=(),
            seed=self.seed,
            effort=self.effort,
            plans_tried=len(self.trials.tried),
            histories=found.best.histories,
            interrupted=False,
            checksum=self.study.source.checksum,
            warnings=(*self.study.warnings, *found.warnings, *self.warnings, *own),
            saving=self._whole_saving(found.plan),
            _study=self.study,
            _decisions=len(space.decisions),
            _sails_on=self.trials.measure.outlook is not None,
        )

    def _whole_saving(self, plan: Plan) -> Saving | None:
        space, changed = self.space, self.space.changed(plan)
        if not space.reach(changed) & doubted_lives(self.study).keys():
            return None
        if len(changed) == 1 and changed[0] in self._savings:
            return self._savings[changed[0]]
        self.trials.renew(FRESH - 5 * MOST_HISTORIES)
        found = weighed(self.trials, self.goal, [space.current, plan], changed, 0)
        return found[0] if found else None

    def _explain(self, found: Confirmed, result: OptimizeResult) -> OptimizeResult:
        trials, work, effects, plan = self.trials, self.work, Effects(), found.plan
        trials.renew(FRESH - 2 * MOST_HISTORIES)
        result = replace(result, decisions=evidence.curves(trials, plan, effects, work["curves"]))
        trials.renew(FRESH - 3 * MOST_HISTORIES)
        seen = self.search.seen
        others = evidence.frontier_candidates(self.space, plan, effects, seen, found.worth)
        result = evidence.frontier(trials, plan, result, others, work["frontier"])
        if stocks := self.stocking.curve(plan):  # the formula may misjudge a step that runs showed
            stocks += (each for each in others if self.stocking.differ_only_in_stocks(plan, each))
        return evidence.stock_curve(trials, plan, result, stocks, work["curves"])

    def _stopped(self, result: OptimizeResult) -> OptimizeResult:
        warning = (
            "The search was stopped early, so a better plan may exist. The curves and the frontier "
            "were left out, and a change with no figure of its own may not pay."
        )
        return replace(result, interrupted=True, warnings=(*result.warnings, warning))


def _alone(run: RunResult, plan: PlanFigures) -> RunResult:
    """Return one of a run's plans as if it were a run of its own."""
    return replace(
        run,
        **{field.name: getattr(plan, field.name) for field in fields(PlanFigures)},
        events=plan._events,
        checksum=plan._study.source.checksum,
        alternatives={},
        cheapest=None,
        recommended=None,
        warnings=plan._study.warnings,
    )
