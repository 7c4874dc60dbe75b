"""What a due list calls its jobs, and which of them it shows together."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date

from marram.model import Study
from marram.model.fleet import named_ships
from marram.planning.due.results import DueJob, Order, Overdue
from marram.report.formats import day
from marram.report.run.naming import component_name, short_names, whole_sets
from marram.units import DAY
from marram.wording import counted, listed, number

STORE = "Shore store"


class Names:
    """Those of one ship. In a fleet, `of` gives a vessel's, whose ids may have their own names."""

    def __init__(self, study: Study, vessel: str | None = None):
        self.tasks, self.parts, self.crews = map(
            short_names, (study.tasks, study.parts, study.crews)
        )
        self.study, self._vessel, self._vessels = study, vessel, dict[str, Names]()
        self._copies = Counter(component.copy_of for component in study.components.values())
        names = {id: component_name(study, id) for id in study.components}
        uses = Counter(names.values())
        self.components = {id: n if uses[n] == 1 else f"{n} ({id})" for id, n in names.items()}

    def of(self, vessel: str | None) -> "Names":
        if vessel is None or not self.study.fleet:
            return self
        if vessel not in self._vessels:
            self._vessels[vessel] = Names(self.study.fleet.vessels[vessel], vessel)
        return self._vessels[vessel]

    def aboard(self, text: str) -> str:
        return f"{text} ({self._vessel})" if self._vessel else text

    def machines(self, ids: Iterable[str], most: int = 1) -> str:
        names = []
        for id, count in whole_sets(self.study, ids, self._copies).items():
            first = self.study.components[id]
            names.append(
                f"{first.name or first.copy_of} × {count:,}" if count > 1 else self.components[id]
            )
        return listed(names, most=most)

    def job(self, task: str, ids: Sequence[str]) -> str:
        return self.aboard(self.work(task, ids))

    def work(self, task: str, ids: Sequence[str]) -> str:
        """Return "Top overhaul on Generator 1", unless the task's name says which machine."""
        where = self.where(task, ids)
        return f"{self.tasks[task]} on {where}" if where else self.tasks[task]

    def where(self, task: str, ids: Iterable[str]) -> str:
        """Return the machines of a job, or nothing if its task's name says which."""
        machines = self.machines(ids)
        named = re.search(
            rf"(?<!\w){re.escape(machines)}(?![\w#])", self.tasks[task], re.IGNORECASE
        )
        return "" if named else machines

    def crew(self, id: str | None) -> str:
        return self.aboard("No crew named" if id is None else self.crews[id])

    def ordered(self, order: Order) -> str:
        """Return an order's part, and in a fleet who orders it."""
        part = self.of(order.vessel).parts[order.part]
        return f"{part} ({order.vessel or STORE.lower()})" if self.study.fleet else part


def by_vessel(study: Study, jobs: Iterable[DueJob]) -> dict[str | None, list[DueJob]]:
    """Return each vessel's jobs, in the study's order of vessels. Some may have none."""
    own: dict[str | None, list[DueJob]] = {name: [] for name in named_ships(study)}
    for job in jobs:
        own[job.vessel].append(job)
    return own


def together(jobs: Iterable[DueJob]) -> list[list[DueJob]]:
    """Gather the jobs of one task that have the same dates, keeping their order."""
    alike: dict[object, list[DueJob]] = {}
    for job in jobs:
        key: tuple[object, ...] = (
            job.task,
            job.date,
            job.earliest,
            job.latest,
            job.overdue,
            job.assumed,
            job.dock,
        )
        key += (job.waits_past_limit, job.window_closes, job.vessel)
        alike.setdefault(key, []).append(job)
    return list(alike.values())


def date_range(job: DueJob) -> str:
    """Write the range of a job's date, or nothing if it has none."""
    if job.latest is None:
        return f"from {day(job.earliest)}"
    if job.earliest == job.latest:
        return ""
    first = day(job.earliest)
    return f"{first[:-5] if job.earliest[:4] == job.latest[:4] else first} to {day(job.latest)}"


def month_name(month: str) -> str:
    return f"{date.fromisoformat(month + '-01'):%b %Y}"


def days(hours: float) -> str:
    return counted(max(round(hours / DAY), 1), "day")


def lateness(job: Overdue) -> str:
    late = days(job.overdue_by)
    if job.clock == "running":
        late = f"{number(max(round(job.overdue_by), 1))} running hours"
    return f"an estimated {late}" if job.estimated else late
