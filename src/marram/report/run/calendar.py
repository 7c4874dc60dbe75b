"""The plan as a calendar: which jobs fall where, and the hours and parts that each year needs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from marram.report.charts import BLUE, GREEN, ORANGE, label_rows
from marram.report.document import Block, Chart, LongTable, Section
from marram.report.formats import Rough
from marram.report.run.history import History
from marram.report.run.naming import labelled, short_names, year_names
from marram.report.run.timeline import task_chart
from marram.results import Cell, Table, columns
from marram.simulation.results import RunResult
from marram.wording import number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_ROWS = 36
_MOST_NUMBERED = 20  # years


def calendar_section(result: RunResult, history: History | None) -> Section:
    blocks: list[Block] = [_tasks(result)]
    if history and (chart := task_chart(result._study, history)):
        blocks.append(chart)
    if len(result.year_ends) > 1:
        blocks += _by_year(result)
    return Section("Plan calendar", blocks)


def label_years(axes: "Axes", years: Sequence[str]) -> None:
    """Name the columns 0, 1, 2... of a chart by their years."""
    names = [name.replace(" ", "\n") for name in years]
    step = 1 + (len(names) - 1) // (25 if len(names[-1].split()[0]) < 4 else 8)
    axes.set_xticks(range(0, len(names), step), names[::step])
    axes.grid(axis="x", visible=False)


def _tasks(result: RunResult) -> Table:
    study = result._study
    can_be_late = {
        id
        for id, task in study.tasks.items()
        if task.window is not None or result.tasks[id].overdue.value
    }
    windows = bool(can_be_late)
    phases = [p for p in study.phases if any(t.done_by_phase.get(p) for t in result.tasks.values())]
    heads = columns(("Task", "text"), "Times done", *["Overdue"] * windows, *phases, kind="number")
    rows: list[list[Cell]] = []
    for id, task in result.tasks.items():
        overdue = task.overdue if id in can_be_late else None
        counts = [task.done_by_phase.get(phase, 0.0) for phase in phases]
        where = [Rough(n, max(n / 110, 0.02) if n % 1 else 0) if n else None for n in counts]
        rows.append([labelled(id, study.tasks), task.done, *[overdue] * windows, *where])
    note = "Summed over the task's components."
    note += " The columns on the right say in which phase the jobs start." * bool(phases)
    return LongTable("Tasks done", heads, rows, note)


def _by_year(result: RunResult) -> Iterator[Block]:
    study = result._study
    jobs = {id: task.done_by_year for id, task in result.tasks.items()}
    work = {id: crew.man_hours_by_year for id, crew in result.crews.items()}
    parts = {id: part.used_by_year for id, part in result.parts.items()}
    labels = year_names(result.year_ends, study.start)
    years = columns(*(f"Year {name}" for name in labels), kind="number")
    for title, heading, entries, rows, colour in (
        ("Tasks by year", "Task", study.tasks, jobs, BLUE),
        ("Man-hours by year", "Crew", study.crews, work, GREEN),
        ("Parts by year", "Part", study.parts, parts, ORANGE),
    ):
        names = short_names(entries)
        if needed := {names[id]: row for id, row in rows.items() if any(row)}:
            yield _grid(title, needed, labels, colour)
            cells: list[list[Cell]] = [[labelled(id, entries), *row] for id, row in rows.items()]
            yield Section(
                title, [Table(title, columns(heading, *years), cells)], workbook_only=True
            )


def _grid(
    title: str, rows: Mapping[str, Sequence[float]], years: Sequence[str], colour: str
) -> Chart:
    largest = set(sorted(rows, key=lambda name: -sum(rows[name]))[:_MOST_ROWS])
    shown = {name: row for name, row in rows.items() if name in largest}

    def draw(figure: "Figure") -> None:
        from matplotlib.colors import LinearSegmentedColormap, to_rgb

        axes = figure.subplots()
        half = "#" + "".join(f"{round(127.5 * (1 + part)):02x}" for part in to_rgb(colour))
        axes.pcolormesh(
            [n - 0.5 for n in range(len(years) + 1)],
            [n - 0.5 for n in range(len(shown) + 1)],
            [[cell / max(row) for cell in row] for row in shown.values()],
            cmap=LinearSegmentedColormap.from_list("", ["#f7f9fb", half]),
            vmin=0,
            vmax=1,
            edgecolors="white",
            linewidth=1.0 if len(years) <= 30 else 0.2,
        )
        size = 7.5 if len(years) <= 10 else 6
        for y, row in enumerate(shown.values() if len(years) <= _MOST_NUMBERED else ()):
            for x, cell in enumerate(row):
                text = "" if not cell else "<0.01" if cell < 0.01 else number(cell, digits=2)
                axes.text(x, y, text, ha="center", va="center", size=size, in_layout=False)
        label_rows(axes, list(shown), length=48 if len(years) <= 10 else 28)
        label_years(axes, years)
        axes.tick_params(axis="x", length=0, labeltop=True, labelbottom=False)
        axes.spines[:].set_visible(False)

    caption = "Means over all histories. In each row, the darker a year the busier."
    if len(shown) < len(rows):
        caption += f" The largest {len(shown)} of {len(rows):,}; the workbook has them all."
    return Chart(title, draw, caption, 0.4 + 0.19 * len(shown))
