"""Finds the best plan of a study, confirms it on fresh random numbers, and explains it."""

import logging
import math
from contextlib import suppress
from dataclasses import dataclass, replace

from marram.errors import MarramError
from marram.model import Study
from marram.planning import evidence
from marram.planning.cautions import cautions, is_priced, unmet
from marram.planning.decisions import Plan, Space, decisions_of
from marram.planning.effects import Effects
from marram.planning.goal import Goal
from marram.planning.horizon import horizon_warnings
from marram.planning.results import OptimizeResult, Rejected
from marram.planning.samples import COST, DOWN, FRESH, Sample, setting_up
from marram.planning.search import Search
from marram.planning.starts import starts
from marram.planning.trials import MOST_HISTORIES, Trials
from marram.simulation.blocks import block_size
from marram.simulation.comparison import difference
from marram.simulation.estimates import exactly
from marram.simulation.figures import plan_figures
from marram.simulation.layout import lay_out
from marram.simulation.results import Difference, RunResult
from marram.simulation.run import Progress, run_plans
from marram.simulation.workers import Workers

LOG = logging.getLogger("marram.optimize")

# The work of a decision at an effort of 1, in events. A few decisions get more each, and a study
# with long histories up to three times as much.
_WORK = 15e6
_HISTORIES_EACH = 4000  # for a decision, if that is more
_SHARES = {
    "search": 0.6, "confirm": 0.08, "worth": 0.07, "curves": 0.15, "frontier": 0.06, "horizon": 0.04
}  # fmt: skip
_FEWEST = 100  # histories of a confirmation
_SAME = Difference(exactly(0.0), exactly(0.0))


@dataclass(frozen=True)
class Confirmed:
    """A plan and the current one, run side by side."""

    plan: Plan
    best: RunResult
    current: RunResult
    difference: Difference


class Optimizer:
    """One study, made ready to be searched."""

    def __init__(
        self, study: Study, seed: int, workers: Workers, effort: float, progress: Progress | None
    ):
        self.study, self.seed, self.workers, self.effort = study, seed, workers, effort
        layout = lay_out(study)
        # The pilot has a seed of its own, since a confirmation uses the first histories of `seed`.
        (totals,), _ = run_plans([layout], min(4 * block_size(layout), 4096), seed + 1, workers)
        pilot = plan_figures(layout, totals)
        decisions, self.warnings = decisions_of(study, pilot)
        self.space = Space(study, decisions)
        per_history = totals.events / totals.count + setting_up(layout)
        usual = _WORK * max(len(decisions), 4 * math.sqrt(len(decisions)))
        total = effort * min(max(_HISTORIES_EACH * len(decisions) * per_history, usual), 3 * usual)
        self.work = {stage: share * total for stage, share in _SHARES.items()}

        def report(spent: float) -> None:
            if progress:
                progress(min(spent / total, 0.99), 1.0)

        self.trials = Trials(self.space, seed, workers, per_history, report)
        count = self.trials.affordable(self.work["confirm"], 2, _FEWEST)
        self.histories = int(float(f"{count:.1e}"))
        self.goal = Goal.of(pilot, is_priced(study, pilot), len(decisions), self.histories)
        self.starts = starts(self.space, pilot)
        self.search = Search(self.trials, self.goal, self._announce)

    def run(self) -> OptimizeResult:
        """Ctrl-C ends the search, and the best plan so far is confirmed briefly."""
        try:
            self.search.run(self.starts, self.work["search"])
            if not self.trials.tried:
                raise MarramError(list(dict.fromkeys(self.trials.refused.values()))[:5])
            confirmed = self._confirm_best()
        except KeyboardInterrupt:
            LOG.info("Stopping. Confirming the best plan so far; press Ctrl-C again to give up.")
            brief = self._confirm(self.search.best, max(self.histories // 5, _FEWEST))
            return self._stopped(self._decide(brief)[1])
        plan, result = self._decide(confirmed)
        with suppress(KeyboardInterrupt):
            return self._explain(plan, result)
        return self._stopped(result)

    def _announce(self, sample: Sample) -> None:
        cost, down, _ = sample.means
        money = f"{self.study.costs.currency} {float(f'{cost:.3g}'):,.10g}".strip()
        places = min(max(-math.floor(math.log10(down or 1)) - 1, 0), 8)
        text = f"cost about {money}, " * (self.goal.least == COST)
        text += f"availability {1 - down:.{places}%}"
        text += ", short of the requirements" * bool(self.goal.excess(sample.means))
        LOG.info("Best so far: %s", text)

    def _confirm_best(self) -> Confirmed:
        confirmed = self._confirm(self.search.best, self.histories)
        require = self.study.optimize.require
        if unmet(require, confirmed.best) and self.search.safe not in (None, confirmed.plan):
            safer = self._confirm(self.search.safe or (), self.histories)
            return confirmed if unmet(require, safer.best) else safer
        return confirmed

    def _confirm(self, plan: Plan, histories: int) -> Confirmed:
        """Run the histories that `marram run` would, which the search keeps clear of."""
        plans = dict.fromkeys([self.space.current, plan])
        layouts = [lay_out(self.space.study_of(each, warnings=True)) for each in plans]
        spent, work = self.trials.spent, self.work["confirm"]

        def advance(done: float, _: float | None) -> None:
            self.trials.charge(spent + work * done / histories - self.trials.spent)

        totals, paired = run_plans(layouts, histories, self.seed, self.workers, None, advance)
        runs = [
            RunResult(
                **vars(plan_figures(layout, total)),
                name=self.study.name,
                horizon=layout.history.horizon,
                histories=histories,
                seed=self.seed,
                events=total.events,
                checksum=layout.study.source.checksum,
                alternatives={},
                cheapest=None,
                warnings=layout.study.warnings,
            )
            for layout, total in zip(layouts, totals, strict=True)
        ]
        gap = difference(paired, runs, 1, 0) if len(runs) > 1 else _SAME
        return Confirmed(plan, runs[-1], runs[0], gap)

    def _is_better(self, found: Confirmed) -> bool:
        require, gap = self.study.optimize.require, found.difference
        before, after = (
            sum(short / max(1 - require[name], 1e-9) for name, short in unmet(require, p).items())
            for p in (found.current, found.best)
        )
        if not math.isclose(before, after, rel_tol=1e-9):
            return after < before
        return gap.availability.ci_low > 0 if self.goal.least == DOWN else gap.total.ci_high < 0

    def _decide(self, found: Confirmed) -> tuple[Plan, OptimizeResult]:
        rejected = None
        if found.plan != self.space.current and not self._is_better(found):
            rejected = Rejected(self.space.changes(found.plan), found.difference)
            found = Confirmed(self.space.current, found.current, found.current, _SAME)
        changed = self.space.changed(found.plan)
        only = dict.fromkeys(changed, found.difference) if len(changed) == 1 else {}
        own = cautions(self.trials, found.plan, found.best, found.current)
        if left := len(self.search.unexamined):
            own.append(
                f"The search ended before it had looked at {left} of the "
                f"{len(self.space.decisions)} decisions on their own. Give it more effort."
            )
        return found.plan, OptimizeResult(
            name=self.study.name,
            plan=self.space.changes(found.plan),
            goal="cost" if self.goal.least == COST else "availability",
            require=dict(self.study.optimize.require),
            feasible=not unmet(self.study.optimize.require, found.best),
            best=found.best,
            current=found.current,
            difference=found.difference,
            rejected=rejected,
            changes=evidence.changes_of(self.space, found.plan, only),
            frontier=(),
            decisions=(),
            seed=self.seed,
            effort=self.effort,
            plans_tried=len(self.trials.tried),
            histories=found.best.histories,
            interrupted=False,
            checksum=self.study.source.checksum,
            warnings=(*self.study.warnings, *self.warnings, *own),
            _study=self.study,
            _decisions=len(self.space.decisions),
        )

    def _explain(self, plan: Plan, result: OptimizeResult) -> OptimizeResult:
        trials, work, effects = self.trials, self.work, Effects()
        trials.renew(FRESH - MOST_HISTORIES)
        if len(changed := self.space.changed(plan)) == 1:
            worth = {changed[0]: result.difference}
        else:
            worth = evidence.worth_of_changes(trials, plan, work["worth"])
        curves = evidence.curves(trials, plan, effects, work["curves"])
        trials.renew(FRESH - 2 * MOST_HISTORIES)
        others = evidence.frontier_candidates(self.space, plan, effects, self.search.seen, worth)
        frontier = evidence.frontier(trials, plan, result, others, work["frontier"])
        ends = horizon_warnings(trials, plan, worth, result.best, self.goal.least, work["horizon"])
        return replace(
            result,
            changes=evidence.changes_of(self.space, plan, worth),
            decisions=curves,
            frontier=frontier,
            warnings=(*result.warnings, *ends),
        )

    def _stopped(self, result: OptimizeResult) -> OptimizeResult:
        warning = (
            "The search was stopped early, so a better plan may exist. The worth of each change, "
            "the curves, the frontier and the check on the horizon's end were left out."
        )
        return replace(result, interrupted=True, warnings=(*result.warnings, warning))
