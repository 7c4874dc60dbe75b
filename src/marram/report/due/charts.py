"""The calendar of a due list, and its man-hours by month."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import TYPE_CHECKING, Any

from marram.planning.due.results import CrewMonth, DueJob, DueResult
from marram.report import charts
from marram.report.charts import BLUE, GREY, INK, ORANGE, RED, SKY
from marram.report.document import Block, Chart
from marram.report.due.naming import Names, by_vessel, month_name
from marram.report.formats import one_line
from marram.units import DAY, hours_between
from marram.wording import counted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 40
_MOST_CREWS = 8
_MOST_CALENDARS = 12


def _rows(jobs: Sequence[DueJob]) -> dict[tuple[str, ...], list[DueJob]]:
    """Return the jobs by task and components. Those with the same dates share a row."""
    own: dict[tuple[str, str], list[DueJob]] = {}
    for job in jobs:
        own.setdefault((job.task, job.component), []).append(job)
    alike: dict[object, list[list[DueJob]]] = {}
    for (task, _), row in own.items():
        alike.setdefault((task, *((j.date, j.overdue) for j in row)), []).append(row)
    return {
        (rows[0][0].task, *(row[0].component for row in rows)): rows[0] for rows in alike.values()
    }


def calendar_charts(result: DueResult, names: Names, jobs: Sequence[DueJob]) -> Iterator[Block]:
    """Yield one for each vessel."""
    own = by_vessel(result._study, jobs)
    busy = [name for name in own if own[name]]
    for name in busy[:_MOST_CALENDARS]:
        yield _calendar(result, names.of(name), own[name])
    if more := busy[_MOST_CALENDARS:]:
        yield f"The jobs of {counted(len(more), 'more vessel')} are in the list, but aren't drawn."


def _calendar(result: DueResult, names: Names, jobs: Sequence[DueJob]) -> Chart:
    rows, start = _rows(jobs), date.fromisoformat(result.start)

    def weight(key: tuple[str, ...]) -> tuple[float, ...]:
        first = rows[key][0]
        return first.overdue, first.cost, first.man_hours, -len(rows[key])

    largest = set(sorted(rows, key=weight, reverse=True)[:_MOST_ROWS])
    shown = {key: row for key, row in rows.items() if key in largest}

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        size = charts.time_axis(axes, (0.0, result.within), start)

        def at(text: str | None) -> float:
            hours = hours_between(start, date.fromisoformat(text)) if text else result.within
            return min(hours, result.within) / size

        key: dict[str, Any] = {}
        for docking in (
            each for each in result.dockings if each.in_period and each.vessel == jobs[0].vessel
        ):
            lasts = max(names.study.phases[docking.phase].lasts.mean(), DAY) / size
            span = axes.axvspan(at(docking.date), at(docking.date) + lasts, color="#eadfc8", lw=0)
            key[docking.phase.replace("_", " ").capitalize()] = span
        placed = [(job, y) for y, row in enumerate(shown.values()) for job in row]
        if ranges := [
            (y, at(j.earliest), at(j.latest)) for j, y in placed if j.earliest != j.latest
        ]:
            key["Likely range"] = axes.hlines(*zip(*ranges, strict=True), color=SKY, linewidth=3)
        for label, colour, points in (
            ("Due", BLUE, [(j, y) for j, y in placed if not (j.overdue or j.assumed)]),
            ("Due, if just done", GREY, [(j, y) for j, y in placed if j.assumed]),
            ("Overdue", RED, [(j, y) for j, y in placed if j.overdue]),
        ):
            if points:
                x, y = zip(*((at(job.date), y) for job, y in points), strict=True)
                key[label] = axes.plot(x, y, "D", color=colour, ms=3.4, clip_on=False, zorder=3)[0]
        labels = [names.work(task, ids) for task, *ids in shown]
        charts.label_rows(axes, labels, length=56)
        axes.tick_params(axis="y", pad=6)
        axes.tick_params(axis="x", labeltop=len(shown) > 15)
        axes.grid(axis="y", visible=True)
        charts.legend_below(figure, list(key.values()), list(key))

    caption = "A range holds the date 8 times in 10."
    if len(shown) < len(rows):
        caption += f" The {len(shown)} overdue or largest of {len(rows):,}."
    height = 1.0 + 0.3 * (len(shown) > 15) + 0.18 * len(shown)
    return Chart(names.aboard("Calendar"), draw, caption, height)


def hours_charts(result: DueResult, names: Names) -> Iterator[Chart]:
    crews: dict[tuple[str | None, str | None], list[CrewMonth]] = {}
    for month in result.man_hours:
        crews.setdefault((month.vessel, month.crew), []).append(month)
    busiest = sorted(crews, key=lambda id: -sum(m.planned + m.repairs for m in crews[id]))
    busiest.sort(key=lambda id: not any(month.is_short for month in crews[id]))
    shown = [id for id in busiest if any(m.planned or m.is_short for m in crews[id])][:_MOST_CREWS]
    for vessel, id in shown:
        title = f"Man-hours: {one_line(names.of(vessel).crew(id), 48)}"
        if all(other is None for _, other in crews):
            title = names.of(vessel).aboard("Man-hours")
        yield _hours_chart(title, crews[vessel, id], half=len(shown) > 1)


def _hours_chart(title: str, months: Sequence[CrewMonth], *, half: bool) -> Chart:
    def draw(figure: "Figure") -> None:
        axes, places = figure.subplots(), range(len(months))
        planned = [month.planned for month in months]
        key: dict[str, Any] = {"Planned": axes.bar(places, planned, 0.7, color=BLUE)}
        if any(repairs := [month.repairs for month in months]):
            key["Repairs"] = axes.bar(places, repairs, 0.7, planned, color=ORANGE)
        if months[0].available is not None:
            edges = [place - 0.5 for place in range(len(months) + 1)]
            available = [month.available or 0.0 for month in months]
            key["Available"] = axes.stairs(available, edges, baseline=None, color=INK, linewidth=1)
        step = 1 + (len(months) - 1) // (6 if half else 13)
        labels = [month_name(month.month).replace(" ", "\n") for month in months]
        axes.set_xticks(places[::step], labels[::step])
        axes.set_ylim(bottom=0)
        axes.grid(axis="x", visible=False)
        charts.format_axis(axes, "y")
        charts.legend_below(figure, list(key.values()), list(key))

    return Chart(title, draw, "", 2.3, half_width=half)
