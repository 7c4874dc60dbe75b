"""Charts of one history: the voyage, the system and its components against time."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from marram.model import Study
from marram.report import charts
from marram.report.charts import BLUE, GREEN, INK, ORANGE, PURPLE, RED, label_rows, time_axis
from marram.report.document import Block, Chart, Section
from marram.report.run.history import History, Span
from marram.report.run.naming import component_name, duration, short_names
from marram.simulation.results import RunResult
from marram.wording import counted, number, quoted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_COMPONENTS = 18
_MOST_TASKS = 36
_MOST_MARKS = 200  # of one kind: more would hide the bars
_MOST_PHASES = 120  # that can be told apart across a page
# In the order drawn, each over the last.
_STRETCHES = {
    "idle": ("On standby", "#e3e8ec"),
    "waiting": ("Down, waiting", ORANGE),
    "hidden": ("Failed unseen", PURPLE),
    "task": ("Planned work", BLUE),
    "early_repair": ("Early or permanent repair", GREEN),
    "repair": ("Repair", RED),
}
_MOMENTS = {
    "defect": ("Defect appears", "v", charts.GREY),
    "defect_found": ("Defect found", "v", GREEN),
    "failure": ("Failure", "v", RED),
}
_PHASE_COLOURS = ("#9fd0ee", "#8c6d46", "#d9c9a3", "#5b4b8a", "#7a9e7e", "#c9a0b4", "#4f5d68")

Key = dict[str, Any]  # the artists of a legend, by label


def timeline_section(result: RunResult, history: History | None) -> Section:
    if history is None or not (history.spans or history.phases):
        return Section("One history", [])
    whole = (0.0, history.until)
    down = sum(end - start for _, (start, end) in history.outages)
    chosen = ", the first with an outage," if history.number > 1 else ""
    part = f"the first {duration(round(history.until))} of " * (history.until < result.horizon)
    blocks: list[Block] = [
        f"This is {part}history {history.number}{chosen} of the {result.histories:,}"
        f"{_aboard(history)}. It shows how "
        f"the model behaves, and is no forecast. It has {counted(len(history.outages), 'outage')} "
        f"and {number(down, digits=3)} h of downtime.",
        _timeline("Timeline", result, history, whole),
    ]
    if window := _close_up(history):
        about = "the longest outage" if history.outages else "the start"
        blocks.append(_timeline(f"Close-up of {about}", result, history, window))
    return Section("One history", blocks)


def _aboard(history: History) -> str:
    return f", on {quoted(history.vessel)}" if history.vessel else ""


def _close_up(history: History) -> Span | None:
    """Return a stretch that shows the voyage and the order of events, if the whole doesn't."""
    start, end = max((s for _, s in history.outages), key=lambda s: s[1] - s[0], default=(0, 0))
    if len(history.phases) > _MOST_PHASES:
        length = max(history.until * 16 / len(history.phases), 2 * (end - start))
    else:
        length = 6 * (end - start)
    if not 0 < length < history.until / 4:
        return None
    first = min(max((start + end - length) / 2, 0.0), history.until - length)
    return first, first + length


def _within(spans: Iterable[Span], window: Span) -> list[Span]:
    return [(start, end) for start, end in spans if end >= window[0] and start <= window[1]]


def _busiest(result: RunResult, history: History, window: Span) -> tuple[list[str], int]:
    """Choose the components that have most to do with the outages, and count all candidates."""
    starts = {start for _, (start, _) in history.outages if window[0] <= start <= window[1]}
    weights = {}
    for id, kinds in history.spans.items():
        if down := _within(kinds.get("waiting", ()), window):
            caused = sum(start in starts for start, _ in down)
            failed = bool(_within([*kinds.get("repair", ()), *kinds.get("hidden", ())], window))
            weights[id] = (caused, failed, result.components[id].dtci.value, len(down))
    if len(result.components) <= _MOST_COMPONENTS // 2:
        return list(result.components), len(weights)
    chosen = set(sorted(weights, key=weights.__getitem__, reverse=True)[:_MOST_COMPONENTS])
    return [id for id in result.components if id in chosen], len(weights)


def _timeline(title: str, result: RunResult, history: History, window: Span) -> Chart:
    study = result._study
    ids, candidates = _busiest(result, history, window)
    phases = _phases_shown(study, history, window)
    top = ["Voyage"] * bool(phases) + ["System"]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        size = time_axis(axes, window, study.start)
        key: Key = {}
        _draw_phases(axes, key, study, phases, size)
        for failed, label, colour in (
            (False, "Other outage", charts.GREY),
            (True, "System failure", INK),
        ):
            spans = _within((span for was, span in history.outages if was == failed), window)
            _bars(axes, key, label, spans, len(top) - 1, size, colour)
        for kind, (label, colour) in _STRETCHES.items():
            for row, id in enumerate(ids, len(top)):
                spans = _within(history.spans.get(id, {}).get(kind, ()), window)
                if kind == "waiting":
                    spans = _not_worked(spans, history.spans.get(id, {}))
                _bars(axes, key, label, spans, row, size, colour)
        for kind, (label, marker, colour) in _MOMENTS.items():
            points = [
                (time / size, row - 0.36)
                for row, id in enumerate(ids, len(top))
                for time in history.moments.get(id, {}).get(kind, ())
                if window[0] <= time <= window[1]
            ]
            if 0 < len(points) <= _MOST_MARKS:
                key[label] = axes.plot(*zip(*points, strict=True), marker, color=colour, ms=2.6)[0]
        label_rows(axes, top + [component_name(study, id) for id in ids], length=34)
        axes.axhline(len(top) - 0.5, color=charts.GREY, linewidth=0.6)
        charts.legend_below(figure, list(key.values()), list(key))

    caption = "A stretch too short to see is drawn as a thin line."
    if candidates > len(ids):
        caption += f" Of the {candidates:,} components that were down, {len(ids)} are shown."
    if study.phases and len(phases) < len(_within((s for _, s in history.phases), window)):
        caption += " The round of the voyage is too fine for this scale."
    return Chart(title, draw, caption, 1.15 + 0.2 * (len(top) + len(ids)))


def task_chart(study: Study, history: History) -> Chart | None:
    """Return the dates of the overhauls and other stopping tasks, coloured by phase."""
    ids = [id for id, task in study.tasks.items() if task.stops or task.do == "overhaul"]
    ids = [id for id in ids if id in history.task_starts]
    if not ids:
        return None
    shown = sorted(ids, key=lambda id: len(set(history.task_starts[id])))[:_MOST_TASKS]
    names = short_names(study.tasks)
    changes = [start for _, (start, _) in history.phases]

    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        size = time_axis(axes, (0.0, history.until), study.start)
        points: dict[str, list[tuple[float, int]]] = {}
        for row, id in enumerate(shown):
            for time in _thinned(history.task_starts[id], history.until):
                phase = history.phases[bisect_right(changes, time) - 1][0] if changes else ""
                points.setdefault(phase, []).append((time / size, row))
        colours, key = _phase_colours(study), {}
        for phase, found in points.items():
            style: dict[str, Any] = {"color": colours.get(phase, BLUE), "ms": 3.8, "clip_on": False}
            key[f"Phase: {phase}"] = axes.plot(*zip(*found, strict=True), "D", **style)[0]
        label_rows(axes, [names[id] for id in shown], length=48)
        axes.grid(axis="y", visible=True)
        if changes:
            charts.legend_below(figure, list(key.values()), list(key))

    caption = f"Overhauls, and other tasks that stop a component, in history {history.number}"
    caption += f"{_aboard(history)}."
    caption += f" The {len(shown)} rarest of {len(ids):,}." * (len(ids) > len(shown))
    return Chart("When the jobs fall", draw, caption, 0.6 + 0.3 * bool(changes) + 0.19 * len(shown))


def _not_worked(spans: list[Span], kinds: dict[str, list[Span]]) -> list[Span]:
    """Drop the stretches that one job fills, whose edges would show from under it."""
    worked = {span for kind in ("task", "early_repair", "repair") for span in kinds.get(kind, ())}
    return [span for span in spans if span not in worked]


def _phase_colours(study: Study) -> dict[str, str]:
    """Give the first colour, the sea's, to the longest phase of the round."""
    order = sorted(
        study.phases, key=lambda id: (id not in study.voyage, -study.phases[id].lasts.mean())
    )
    return dict(zip(order, cycle(_PHASE_COLOURS), strict=False))


def _phases_shown(study: Study, history: History, window: Span) -> list[tuple[str, Span]]:
    phases = [(id, span) for id, span in history.phases if _within([span], window)]
    if len(phases) > 4 * _MOST_PHASES:
        return [(id, span) for id, span in phases if id not in study.voyage]
    return phases


def _draw_phases(
    axes: "Axes", key: Key, study: Study, phases: Sequence[tuple[str, Span]], size: float
) -> None:
    for id, colour in _phase_colours(study).items():
        spans = [span for phase, span in phases if phase == id]
        _bars(
            axes, key, f"Phase: {id}", spans, 0, size, colour, edge=0.5 * (id not in study.voyage)
        )


def _bars(
    axes: "Axes",
    key: Key,
    label: str,
    spans: Sequence[Span],
    row: int,
    size: float,
    colour: str,
    *,
    edge: float = 0.6,
) -> None:
    if not spans:
        return
    left, right = axes.get_xlim()
    merged: list[list[float]] = []
    for start, end in sorted(spans):  # a gap too fine to print isn't worth its bytes
        if merged and edge and (start - merged[-1][1]) / size < (right - left) / 600:
            merged[-1][1] = max(merged[-1][1], end)
        else:
            merged.append([start, end])
    bars = [(start / size, (end - start) / size) for start, end in merged]
    style: dict[str, Any] = {"color": colour, "linewidth": edge, "joinstyle": "miter"}
    key[label] = axes.broken_barh(bars, (row - 0.25, 0.56), **style)


def _thinned(times: Iterable[float], length: float) -> list[float]:
    return list({round(400 * time / length): time for time in times}.values())
