"""How the system does in each phase of the voyage, and what it costs in delays."""

from marram.report.document import Section
from marram.results import Cell, Table, columns
from marram.simulation.results import RunResult


def phases_table(result: RunResult, *, brief: bool = False) -> Table:
    heads = columns(
        "Phase",
        ("Availability", "share"),
        ("System failures", "number"),
        ("Completed with no failure", "share"),
        ("Downtime, h", "hours"),
        ("Time, h", "hours"),
        ("Times completed", "number"),
    )[: 4 if brief else None]
    rows: list[list[Cell]] = []
    for id, p in result.phases.items():
        needed = result._study.phases[id].needed
        figures: list[Cell] = [p.availability, p.failures, p.passage_reliability, p.downtime]
        unneeded: list[Cell] = ["not needed", None, None, None]
        rows.append([id, *(figures if needed else unneeded), p.time, p.passages][: len(heads)])
    note = (
        '"Completed with no failure" is the chance that one passage or stay has no system failure.'
    )
    return Table("Phases", heads, rows, "" if brief else note)


def voyage_section(result: RunResult) -> Section:
    if (voyage := result.voyage) is None:
        return Section("The voyage", [])
    late = "The system was down when she was due to sail"
    rows: list[list[Cell]] = [
        ["Late departures", voyage.late_departures, late],
        ["Hours late", voyage.late_hours, "From then until it was up, summed over departures"],
        [
            "Hours waiting for a port",
            voyage.waiting_for_port,
            "Summed over repairs held for their phase, whether or not the system was down",
        ],
    ]
    phases = result._study.phases.values()
    if any(phase.holds for phase in phases):
        rows.append(["Hours lost on passage", voyage.delay, "Adrift, or at reduced speed"])
    if any(phase.tow for phase in phases):
        rows.append(["Tows", voyage.tows, "Their cost is counted with that per failure"])
    delays = Table("Delays", columns("Figure", ("Value", "number"), "Meaning"), rows)
    return Section("The voyage", [phases_table(result), delays])
