"""What a job needs of its crew: people, and for some crews their hours, tasks and visits."""

from marram import model
from marram.simulation.kernel import state
from marram.simulation.kernel.arena import Scratch
from marram.simulation.kernel.state import Crew, Job, Labour, Resource, Shift
from marram.simulation.layout.resources import Resources
from marram.units import DAY


class Crews:
    """Makes each crew's structs once."""

    def __init__(self, study: model.Study, resources: Resources):
        self._study, self._resources = study, resources
        self._people = {id: Resource(free=c.size) for id, c in study.crews.items() if c.size}
        self._people |= resources.shared.crews
        self.shifts = {
            id: Shift(kind=state.SHIFT, opens=hours.opens, length=hours.length, open=Resource())
            for id, crew in study.crews.items()
            if (hours := crew.hours) and hours.length < DAY
        }
        self._crews: dict[str, Crew] = {}
        for id, crew in study.crews.items():
            interrupts = crew.interrupts and crew.size
            if id in self.shifts or interrupts or crew.visit_cost:
                self._crews[id] = Crew(visit_cost=crew.visit_cost)
            if interrupts:
                self._crews[id].for_repairs = Resource(free=crew.size)
                self._crews[id].uninterrupted = Resource(free=1)
                self._crews[id].tasks = Scratch(min(crew.size or 0, len(study.components)))

    def staff(self, job: Job, id: str) -> None:
        """Give a job to a crew."""
        request, crew = self._resources.request, self._crews.get(id)
        for_repairs = crew.for_repairs if crew else None
        job.man_hours = self._resources.man_hours[id]
        job.crew = self._people.get(id) if job.stops else None
        job.is_shared = job.stops and id in self._resources.shared.crews
        needs = []
        if job.crew:
            is_urgent = job.rank == state.REPAIR
            needs.append(
                request(for_repairs if for_repairs and is_urgent else job.crew, job.people)
            )
        if crew:
            job.labour = Labour(crew=crew, to_resume=needs)
            on_call = job.rank == state.REPAIR and self._study.crews[id].on_call
            if id in self.shifts and not on_call:
                job.labour.shift = self.shifts[id]
                needs.append(request(self.shifts[id].open, 1))
            if for_repairs and job.crew and job.rank == state.PLANNED:
                job.requests.append(request(crew.uninterrupted, 1))
        job.requests += needs
