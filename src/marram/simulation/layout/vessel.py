"""Joins a study's equipment, structure, voyage and costs into one vessel."""

import math

from marram import model
from marram.compiled.rng import path_key
from marram.model.equipment import BREAKDOWN
from marram.model.first_due import first_visit
from marram.simulation.kernel import state
from marram.simulation.kernel.arena import Scratch
from marram.simulation.kernel.queues import new_agenda, new_timers
from marram.simulation.kernel.state import (
    Event,
    Headway,
    History,
    Node,
    Phase,
    Shock,
    Stress,
    Vessel,
)
from marram.simulation.layout.equipment import Equipment, TraceOptions
from marram.simulation.layout.resources import Resources, Shared
from marram.simulation.layout.samplers import Samplers
from marram.simulation.layout.structure import Structure


class VesselBuilder:
    """Makes all that is one vessel's own. Her events are numbered later, by the history."""

    def __init__(
        self,
        study: model.Study,
        history: History,
        samplers: Samplers,
        tracing: TraceOptions | None,
        shared: Shared,
    ):
        self._study, self._samplers = study, samplers
        vessel = self.vessel = Vessel(history=history)
        self.resources = Resources(study, samplers, len(history.year_ends), shared)
        self.equipment = Equipment(study, samplers, self.resources, tracing)
        vessel.components = list(self.equipment.components.values())
        vessel.schedules = [each for each in self.equipment.schedules.all if not each.routine]
        vessel.parts = list(self.resources.parts.values())
        vessel.shocks = [self._shock(id, number) for number, id in enumerate(study.shocks)]
        structure = self.structure = Structure(study, vessel.components, self.equipment.any_hidden)
        self._add_voyage()
        vessel.functions = [structure.function(each) for each in study.functions.values()]
        self._add_stresses()
        vessel.at_breakdown = self.equipment.schedules.advances.get(BREAKDOWN, [])
        structure.close()
        vessel.groups, vessel.unsettled = structure.groups, new_agenda(len(structure.groups))
        vessel.wear = new_timers(len(vessel.components), history.horizon)
        self._add_costs()
        self.resources.close()
        self._add_lists()

    def _shock(self, id: str, number: int) -> Shock:
        shock = self._study.shocks[id]
        made = Shock(
            kind=state.SHOCK,
            number=number,
            every=self._samplers(shock.every),
            chance=self._samplers.chance(shock.chance),
            stream=path_key("shocks", id),
        )
        for target in shock.components:
            component = self.equipment.components[target]
            component.shock_key = path_key("components", target)
            names = list(self._study.components[target].modes)
            made.modes.append(component.modes[0 if shock.mode is None else names.index(shock.mode)])
        return made

    def _add_stresses(self) -> None:
        structure = self.structure
        for id, component in self._study.components.items():
            made = self.equipment.components[id]
            for mode, struct in zip(component.modes.values(), made.modes, strict=True):
                for stress in mode.stress:
                    known = structure.known[structure.add(stress.while_down)]
                    struct.stresses.append(Stress(known=known, ageing=stress.ageing))
            if any(mode.stress for mode in component.modes.values()):
                self.vessel.stressed.append(made)

    def _add_voyage(self) -> None:
        study, vessel, structure = self._study, self.vessel, self.structure
        vessel.phase_change = Event(kind=state.PHASE_CHANGE)
        assert study.system is not None
        system = structure.add(study.system)
        always, never = Node(), Node(slack=-1)

        def phase_of(top: int | None) -> Phase:
            if top is None:
                return Phase(top=always, known_top=always, running_top=never, alongside=True)
            known = structure.known[top]
            runs = known if study.simulation.while_down == "pause" else always
            return Phase(top=structure.truth[top], known_top=known, running_top=runs, needed=True)

        if not study.phases:
            vessel.phase = phase_of(system)
            vessel.phase.off_hire = study.costs.off_hire
            vessel.phases = [vessel.phase]
            return
        phases: dict[str, Phase] = {}
        used: dict[str, set[int]] = {}
        size = len(structure.graph.components_below(system))
        for id, phase in study.phases.items():
            top = structure.add(phase.system) if phase.system else system
            made = phases[id] = phase_of(top if phase.needed else None)
            if phase.system and phase.needed:
                used[id] = set(structure.graph.components_below(top))
                made.alongside = len(used[id]) < size
            made.number = len(phases) - 1
            made.lasts, made.stream = self._samplers(phase.lasts), path_key("phases", id)
            made.every, made.holds = phase.every or math.inf, phase.holds
            made.first_due = made.next_due = max(first_visit(study, phase), 0.0)
            if phase.tow:
                made.tow_after, made.tow_cost = phase.tow.after, phase.tow.cost
            made.off_hire = study.costs.off_hire if phase.off_hire is None else phase.off_hire
            made.cost, made.schedules = phase.cost, self.equipment.schedules.at_phase[id]
            made.advances = self.equipment.schedules.advances.get(id, [])
            for schedule in made.schedules:
                if schedule.ordering:
                    schedule.ordering.phase = made
            made.allows = [id in allowed for allowed in self.resources.phase_sets]
        dependent = [c for c in vessel.components if not all(c.number in u for u in used.values())]
        for id, made in phases.items():
            made.uses = [id not in used or component.number in used[id] for component in dependent]
        vessel.phases, vessel.phase_dependent = list(phases.values()), dependent
        vessel.phase_sets = list(self.resources.phase_sets.values())
        vessel.periodic = [phase for phase in vessel.phases if phase.every < math.inf]
        vessel.voyage = [phases[id] for id in study.voyage]
        vessel.phase = vessel.voyage[0]
        if any(phase.holds for phase in vessel.phases):
            vessel.headway = Headway(kind=state.TOW)

    def _add_costs(self) -> None:
        vessel, ledger = self.vessel, self.resources.ledger
        vessel.inspection = self.equipment.inspection
        vessel.maintenance = self.equipment.maintenance
        vessel.part_cost, vessel.off_hire = ledger(), ledger()
        vessel.per_failure, vessel.risk = ledger(), ledger()
        vessel.ledgers = self.resources.ledgers
        vessel.cost_per_failure = self._study.costs.per_failure
        if risk := self._study.risk:
            chance = risk.total_loss_given_failure
            vessel.first_risk = vessel.next_risk = chance * risk.expected_loss
            vessel.risk_ratio = 1 - chance if risk.counts == "every_failure" else 0

    def _add_lists(self) -> None:
        """Make the lists that the kernel walks, and note which features this vessel can skip."""
        vessel, components, jobs = self.vessel, self.vessel.components, self.equipment.jobs
        for component in components:
            if any(mode.idle_ageing < 1 for mode in component.idle_modes):
                vessel.with_idle_modes.append(component)
            if any(routine.only_running for routine in component.routines):
                vessel.with_running_routines.append(component)
        vessel.with_routines = [c for c in components if c.routines]
        held = sum(job.keeps_system_up for job in jobs)
        vessel.down, vessel.blamed, vessel.woken = (Scratch(len(components)) for _ in "123")
        vessel.held = Scratch(held)
        features = vessel.functions or vessel.voyage or vessel.with_routines
        vessel.needs_follow_up = bool(
            features or held or vessel.phase.off_hire or vessel.stressed or vessel.at_breakdown
        )
        pauses = any(job.labour for job in jobs)
        vessel.can_wait = (
            self.equipment.any_hidden
            or pauses
            or any(
                job.requests or job.callout or job.kits or job.kit.requests
                for job in jobs
                if job.rank == state.REPAIR
            )
        )
