"""Turns one plan's totals into its figures."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from marram.model.fleet import ships_with
from marram.results import Estimate
from marram.simulation import results
from marram.simulation.costs import cost_by_year, cost_figures, mean_of, standing_cost
from marram.simulation.estimates import UNSEEN, Estimator, linear
from marram.simulation.kernel.state import Component, Function, Part, Phase
from marram.simulation.kernel.structs import Struct
from marram.simulation.layout import Layout
from marram.simulation.pools import pools_of
from marram.simulation.prices import delivery_hours, mean_hours
from marram.simulation.program import Real
from marram.simulation.rare_events import MATERIAL, Doubt, allowance, doubts
from marram.simulation.runs import Runs
from marram.simulation.stocks import Stocks
from marram.simulation.totals import Totals

_PERCENTILES = (5, 10, 25, 50, 75, 90, 95, 99)


def plan_figures(runs: Runs, plan: int) -> results.PlanFigures:
    """Return all that was found about one plan."""
    layout, totals, estimator = runs.layouts[plan], runs.totals[plan], runs.estimator(plan)
    if not layout.vessels:
        return _Plan(layout, totals, estimator).figures()
    return _fleet_figures(layout, totals, estimator)


def _fleet_figures(layout: Layout, totals: Totals, estimator: Estimator) -> results.PlanFigures:
    pools, sample = pools_of(layout, estimator), totals.sample
    advised = {id: pool.advised() for id, pool in pools.items()}
    changed = {
        id: levels.aboard
        for id, levels in advised.items()
        if id in layout.stores and levels != pools[id].now
    }
    fixed, vessels = Estimator(totals, False), {}
    for name, ship in layout.vessels.items():
        aboard = {id: part.stock for id, part in ship.study.parts.items() if part.ashore} | changed
        own = estimator if ship.is_random else fixed
        vessels[name] = _Plan(ship, totals, own, aboard, sample).figures()
    # From all the vessels' demand, since one's own may be a matter of luck.
    on_each = dict.fromkeys(layout.study.parts) | {id: s.aboard for id, s in advised.items()}
    ashore = {
        id: results.ShoreFigures(
            estimator.mean(store, "sent"),
            estimator.mean(store, "waits", 1),
            estimator.mean(store, "shortage", mean_hours(layout.study.parts[id].lead_time)),
            advised[id].ashore if id in advised else store.stock,
        )
        for id, store in layout.stores.items()
    }
    whole = _Plan(layout, totals, estimator.of_means(), on_each, sample).figures()
    return replace(whole, vessels=vessels, ashore=ashore, _pools=pools)


def availability(layout: Layout, estimator: Estimator) -> Estimate:
    """Return the system's share of its needed time up, over all histories."""
    vessel = layout.vessel
    return linear(estimator.share((vessel, "downtime"), (vessel, "needed"), estimator.count), -1, 1)


def _at_percents(values: Real, percents: Sequence[float]) -> results.Numbers:
    # As np.percentile, whose first call imports more than a small study takes to run.
    places = np.multiply(percents, (len(values) - 1) / 100)
    return tuple(np.interp(places, np.arange(len(values)), np.sort(values)).tolist())


def _percentiles(values: Real) -> dict[str, float]:
    found = _at_percents(values, _PERCENTILES)
    return {f"p{percent}": value for percent, value in zip(_PERCENTILES, found, strict=True)}


class _Plan:
    def __init__(
        self,
        layout: Layout,
        totals: Totals,
        estimator: Estimator,
        suggested: Mapping[str, int | None] | None = None,
        sample: Real | None = None,
    ):
        """`suggested` are the stocks that a fleet has decided."""
        self.layout, self.totals, self.suggested = layout, totals, suggested or {}
        sample = totals.sample if sample is None else sample
        self.costs, self.downtimes = sample[:, layout.sample_column : layout.sample_column + 2].T
        self.study, self.vessel, self.horizon = layout.study, layout.vessel, layout.history.horizon
        self.estimator, self.mean = estimator, estimator.mean

    def figures(self) -> results.PlanFigures:
        study, vessel, totals = self.study, self.vessel, self.totals
        costs = self.costs + standing_cost(study)
        rare = doubts(self.layout, self.estimator)
        cost = cost_figures(self.layout, self.estimator, allowance(rare).cost)
        return results.PlanFigures(
            system=self.system(),
            components={
                id: self.component(id, component)
                for id, component in zip(study.components, vessel.components, strict=True)
            },
            tasks={id: self.task(id) for id in study.tasks},
            parts={
                id: self.part(id, each) for id, each in zip(study.parts, vessel.parts, strict=True)
            },
            crews={
                id: results.CrewFigures(self.mean(hours, "total"), mean_of(hours.by_year, totals))
                for id, hours in self.layout.man_hours.items()
            },
            functions={
                id: self.function(id, function)
                for id, function in zip(study.functions, vessel.functions, strict=True)
            },
            phases={id: self.phase(vessel.phases[n]) for n, id in enumerate(study.phases)},
            voyage=self.voyage() if study.phases else None,
            cost=cost,
            cost_percentiles=_percentiles(costs),
            year_ends=tuple(self.layout.history.year_ends),
            cost_by_year=cost_by_year(self.layout, totals),
            curves=self.curves(),
            breakdowns=self.mean(vessel, "breakdowns", 1),
            own_labour=self.mean(vessel, "own_labour"),
            rare_events=tuple(self.rare_events(rare, cost.total.value)),
            long_run=None,
            vessels={},
            ashore={},
            _pools={},
            _copies={ids: self.blame(copies) for ids, copies in self.layout.copies.items()},
            _events=totals.events,
            _forced=self.layout.forced,
            _study=study,
            _cost_quantiles=_at_percents(costs, [percent + 0.5 for percent in range(100)]),
        )

    def rare_events(self, found: list[Doubt], total: float) -> Iterator[results.RareEvent]:
        has_failed = self.estimator.value(self.vessel, "failures") > 0
        for doubt in found:
            event, forced = doubt.event, doubt.event.key in self.layout.forced
            matters = not doubt.count.value and doubt.missed * event.price > MATERIAL * total
            if forced or (matters and (event.kind != "blame" or has_failed)):
                yield results.RareEvent(
                    event.in_words(self.study), doubt.count, event.price, forced
                )

    def up_and_down(self, struct: Struct, section: str, id: str) -> tuple[Estimate, Estimate]:
        down = self.mean(struct, "downtime", self.horizon)
        up = linear(down, -1 / (self.horizon * max(ships_with(self.study, section, id), 1)), 1)
        return Estimate(max(up.value, 0.0), up.se, max(up.ci_low, 0.0), max(up.ci_high, 0.0)), down

    def function(self, id: str, function: Function) -> results.FunctionFigures:
        delivered = None
        if output := function.output:
            unmet = self.estimator.share((output, "unmet"), (output, "demanded"), self.totals.count)
            delivered = linear(unmet, -1, 1)
        return results.FunctionFigures(*self.up_and_down(function, "functions", id), delivered)

    def system(self) -> results.SystemFigures:
        vessel, estimator = self.vessel, self.estimator
        failed, first = estimator.chance(vessel, "failed"), self.mean(vessel, "first_failure")
        between, least_between = self.time_between_failures()
        needed = estimator.value(vessel, "needed")
        waits = [
            self.mean(vessel, f"for_{what}", needed * vessel.can_wait)
            for what in ("parts", "crew", "discovery", "port")
        ]
        return results.SystemFigures(
            availability=availability(self.layout, estimator),
            reliability=linear(failed, -1, 1),
            downtime=self.mean(vessel, "downtime", needed),
            failures=self.mean(vessel, "failures", 1),
            outages=self.mean(vessel, "outages", 1),
            mean_time_to_first_failure=first if failed.value == 1 else None,
            mean_time_to_first_failure_at_least=first.ci_low,
            mean_time_between_failures=between,
            mean_time_between_failures_at_least=least_between,
            downtime_percentiles=_percentiles(self.downtimes),
            downtime_split=results.DowntimeSplit(self.mean(vessel, "for_work", needed), *waits),
        )

    def time_between_failures(self) -> tuple[Estimate | None, float]:
        vessel, estimator = self.vessel, self.estimator
        uptime = max(estimator.value(vessel, "uptime"), 0.0)
        if estimator.value(vessel, "failures") == 0:
            return None, uptime * (estimator.count / UNSEEN if self.layout.is_random else 1)
        if uptime == 0:
            return Estimate(0.0, 0.0, 0.0, 0.0), 0.0
        rate = estimator.ratio((vessel, "failures"), (vessel, "uptime"))
        mean = 1 / rate.value
        between = Estimate(mean, rate.se * mean * mean, 1 / rate.ci_high, 1 / rate.ci_low)
        return between, between.ci_low

    def blame(self, blamed: Struct) -> results.Blame:
        def index(name: str, total: str, trials: str) -> Estimate:
            count = self.estimator.value(self.vessel, trials) * self.estimator.count
            return self.estimator.share((blamed, name), (self.vessel, total), count)

        return results.Blame(
            index("fci", "failures", "failures"),
            index("deci", "outages", "outages"),
            index("dtci", "downtime", "outages"),
        )

    def component(self, id: str, component: Component) -> results.ComponentFigures:
        up, down = self.up_and_down(component, "components", id)
        return results.ComponentFigures(
            availability=up,
            downtime=down,
            failed_time=self.mean(component, "failed_time", self.horizon),
            running=self.mean(component, "running"),
            failures=self.mean(component, "failures", 1),
            defects_found=self.mean(
                component, "defects_found", any(mode.tracks_defect for mode in component.modes)
            ),
            **vars(self.blame(component)),
            cost=self.mean(component, "cost"),
            modes={
                name: results.ModeFigures(
                    self.mean(mode, "failures", 1),
                    self.mean(mode, "defects_found", mode.tracks_defect),
                    self.mean(mode, "defects_missed", bool(mode.warning)),
                )
                for name, mode in zip(self.study.components[id].modes, component.modes, strict=True)
            },
        )

    def task(self, id: str) -> results.TaskFigures:
        task = self.layout.tasks[id]
        by_phase = mean_of(task.done_by_phase, self.totals)
        return results.TaskFigures(
            done=self.mean(task.done, "total"),
            overdue=self.mean(task, "overdue", self.study.tasks[id].window is not None),
            done_by_year=mean_of(task.done.by_year, self.totals),
            done_by_phase=dict(zip(self.study.phases, by_phase, strict=False)),
            _delayed=self.estimator.value(task, "delayed"),
            _delay=self.estimator.value(task, "delay"),
        )

    def part(self, id: str, part: Part) -> results.PartFigures:
        suggested, wait = self.suggested.get(id), min(delivery_hours(self.study, id), self.horizon)
        if part.stocked and id not in self.suggested:
            suggested = self.stocks.suggest(id, part)
        return results.PartFigures(
            used=self.mean(part.used, "total", bool(part.on_hand.queues)),
            waits=self.mean(part, "waits", part.stocked),
            stock_out=self.estimator.chance(part, "stock_out", bool(part.stocked)),
            suggested_stock=suggested,
            used_by_year=mean_of(part.used.by_year, self.totals),
            shortage=self.mean(part, "shortage", part.stocked * wait),
            downtime=self.mean(part, "downtime", part.stocked * wait),
        )

    @cached_property
    def stocks(self) -> Stocks:
        return Stocks(self.layout, self.totals, self.estimator)

    def phase(self, phase: Phase) -> results.PhaseFigures:
        estimator = self.estimator
        time, passages = self.mean(phase, "time"), self.mean(phase, "passages")
        trials = passages.value * estimator.count
        down = estimator.share((phase, "downtime"), (phase, "time"), estimator.count)
        safe = estimator.share((phase, "safe_passages"), (phase, "passages"), trials)
        return results.PhaseFigures(
            time=time,
            availability=linear(down, -1, 1) if phase.needed and time.value > 0 else None,
            downtime=self.mean(phase, "downtime", time.value * phase.needed),
            failures=self.mean(phase, "failures", phase.needed),
            passages=passages,
            passage_reliability=safe if passages.value > 0 else None,
        )

    def voyage(self) -> results.VoyageFigures:
        vessel, sails = self.vessel, any(phase.alongside for phase in self.vessel.phases)
        return results.VoyageFigures(
            self.mean(vessel, "late_departures", sails),
            self.mean(vessel, "late_hours", self.horizon * sails),
            self.mean(vessel, "waiting_for_port", self.horizon * bool(vessel.phase_sets)),
            self.mean(vessel, "delay", self.horizon * bool(vessel.headway)),
            self.mean(vessel, "tows", any(phase.tow for phase in self.study.phases.values())),
        )

    def curves(self) -> results.Curves:
        times = self.layout.curve_times

        def state_and_hours(curve: list[float]) -> tuple[Real, Real]:
            state, moments = np.cumsum(np.reshape(mean_of(curve, self.totals), (-1, 2)), axis=0).T
            return state, state * times - moments

        def share_up(down: Real, needed: Real, least: float, otherwise: Real) -> Real:
            found = 1 - down / np.maximum(needed, least)
            return np.where(needed > least, np.clip(found, 0, 1), otherwise)

        down, downtime = state_and_hours(self.vessel.down_curve)
        unneeded, unneeded_hours = state_and_hours(self.vessel.unneeded_curve)
        point = share_up(
            down,
            1 - unneeded,
            0.5 / self.totals.count / len(self.layout.ships),
            np.ones_like(times),
        )
        mean = share_up(downtime, times - unneeded_hours, self.horizon * 1e-12, point)
        reliability = np.clip(1 - state_and_hours(self.vessel.failure_curve)[0], 0, 1)
        return results.Curves(*(tuple(row.tolist()) for row in (times, point, mean, reliability)))
