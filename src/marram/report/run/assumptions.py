"""What the figures take for granted: only the rules that this study calls on."""

from marram.model import Standby
from marram.model.fleet import distinct_ships
from marram.model.graph import Graph
from marram.report.document import Bullets, Section
from marram.report.run.naming import duration, is_priced
from marram.simulation.results import RunResult
from marram.units import YEAR
from marram.wording import counted, listed, significant


def assumptions_section(result: RunResult) -> Section:
    study = result._study
    components = [each for ship in distinct_ships(study) for each in ship.components.values()]
    modes = [mode for component in components for mode in component.modes.values()]
    jobs = [job for mode in modes for job in mode.jobs]
    jobs += [task.job for task in study.tasks.values() if task.do == "overhaul"]
    graph = Graph(study)
    for node in filter(None, (study.system, *(phase.system for phase in study.phases.values()))):
        graph.add(node)
    histories = counted(result.histories, "history", "histories")
    pauses = study.simulation.while_down == "pause"
    aged = any(c.age for c in components) or any(mode.age for mode in modes)
    crews, holds = study.crews.values(), any(phase.holds for phase in study.phases.values())
    interrupts = any(crew.interrupts for crew in crews)
    shared = listed(
        name
        for name, has in (
            ("the shocks", study.shocks),
            ("stress", any(mode.stress for mode in modes)),
        )
        if has
    )
    rules = {
        f"Each figure is a mean over {histories} of {duration(result.horizon)}, simulated event by "
        "event. A year is 8,760 h.": True,
        "A 95% interval covers the noise of simulation only. It says nothing of how well the "
        "lives, repair times and prices are known, and the figures are no better than those.": True,
        "For the long run, each plan is followed for "
        f"{significant((result._followed or 0) / YEAR, 2)} years, with the same machines, voyage "
        "and prices, and with a weight that fades evenly to nothing.": bool(result._followed),
        f"Every component starts in order, {'at its stated age' if aged else 'as new'}.": True,
        "Components fail independently of each other"
        f"{f', apart from {shared}' if shared else ''}. Each is either up or down.": True,
        "While the system is known to be down, nothing runs, and nothing ages except at its idle "
        "pace.": pauses,
        "Components that are up go on running and ageing while the system is down.": not pauses,
        "A repair or overhaul makes the modes that it covers as good as new"
        f"{', unless the inputs say otherwise' * any(job.restores != 1 for job in jobs)}.": True,
        "A job never waits for people.": not any(crew.size or crew.hours for crew in crews),
        "Working hours are the same every day of the week.": any(crew.hours for crew in crews),
        "A job never waits for parts.": all(part.stock is None for part in study.parts.values()),
        "Each vessel has her own luck. One never lends a spare to another.": bool(study.fleet),
        "The shore store fills orders oldest first, even when a later one is from a ship that is "
        "down, and reorders each unit at once.": bool(result.ashore),
        "A shared crew works on one job after another, wherever the vessels are, with no time to "
        "travel but its call-out.": any(crew.shared and crew.size for crew in crews),
        "Repairs go before early repairs, and those before planned tasks. "
        + (
            "A repair may take the people from a task." if interrupts else "No job is interrupted."
        ): (bool(study.tasks or study.crews)),
        "The crew acts on what it knows, but the figures report what is true: a hidden failure "
        "counts as down before it is found.": any(mode.hidden for mode in modes),
        "A standby machine takes over at once, unless it fails to start or has failed unseen.": any(
            isinstance(vertex.node, Standby) for vertex in graph.vertices
        ),
        "The voyage keeps its schedule"
        f"{', except in the phases that a stop or slow steaming holds up' if holds else ''}. Work "
        "that overruns a phase goes on into the next, and counts as downtime there if the system "
        "needs it.": bool(study.phases),
        "Labour is paid for work, never for waiting. A job is charged in full when it starts, and "
        "a part when it is used.": is_priced(result),
        "Risk is the chance of a total loss times the claims expected from one. Unless the study "
        "gives its own, the chances of claims are those of Knapp et al. (2011), and a pollution "
        "figure from tonnage is that of McNamara et al. (2014), not today's legal limit.": bool(
            study.risk
        ),
    }
    return Section("Assumptions", [Bullets([rule for rule, applies in rules.items() if applies])])
