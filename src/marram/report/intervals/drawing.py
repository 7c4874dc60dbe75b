"""A task's curve as SVG, written directly: matplotlib would take minutes over a large register."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from html import escape

import numpy as np

from marram.intervals import BestInterval
from marram.intervals.cases import Numbers
from marram.intervals.rounding import counts_hours, natural_unit
from marram.model.interval import TARGET_GOALS
from marram.report.charts import (
    BLUE,
    FONTS,
    GREEN,
    GREY,
    INK,
    MUTED,
    ORANGE,
    PURPLE,
    RED,
    RULE,
    SKY,
)
from marram.report.intervals.wording import given_text, scale, swing_range, value_column
from marram.units import HOURS
from marram.wording import number

_WIDTH, _HEIGHT = 760, 272
_LEFT, _RIGHT, _TOP, _BOTTOM = 66, 560, 34, 232  # of the plot; the key stands to its right
_UNIT_NAMES = {"min": "minutes", "h": "hours", "day": "days", "month": "months", "year": "years"}
_PART_NAMES = {
    "downtime": ("Inspections", "Breakdowns"),
    "cost": ("Inspections and repairs", "Failures"),
    "replacement": ("Planned replacements", "Failures"),
}
_SHAPES = {
    "Best": (GREEN, "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0"),
    "Current": (ORANGE, "m-4.5-4.5h9v9h-9z"),
    "Selected": (PURPLE, "m0-6.5l6 6.5l-6 6.5l-6-6.5z"),
}


@dataclass(frozen=True)
class Points:
    """A curve's values, and their planned and unplanned parts if it has them."""

    intervals: Numbers
    total: Numbers
    parts: Sequence[Numbers]


@dataclass(frozen=True)
class _Axes:
    """From intervals and values to the page. The intervals are on a log scale."""

    shortest: float
    longest: float
    least: float
    most: float

    def x(self, hours: float) -> float:
        inside = min(max(hours, self.shortest), self.longest)
        share = math.log(inside / self.shortest) / math.log(self.longest / self.shortest)
        return round(_LEFT + share * (_RIGHT - _LEFT), 1)

    def y(self, value: float) -> float:
        share = min(max((value - self.least) / (self.most - self.least), -9), 9)
        return round(_BOTTOM - share * (_BOTTOM - _TOP), 1)


def curve_svg(item: BestInterval, points: Points, currency: str) -> str:
    """Return the picture of one task."""
    best = math.inf if item.interval is None else item.interval
    given = {
        "Best": (best, item.value),
        "Current": (item.current, item.current_value),
        "Selected": (item.selected, item.selected_value),
    }
    marks = {name: (t, v) for name, (t, v) in given.items() if t is not None and v is not None}
    axes = _axes(item, points, [value for _, value in marks.values()])
    names = _PART_NAMES.get(item.goal, ())
    lines = [(n, c, 1.3, v) for n, c, v in zip(names, (SKY, RED), points.parts, strict=False)]
    lines.append(("Total" if names else value_column(item, "").heading, BLUE, 2.2, points.total))
    box = _LEFT, _TOP, _RIGHT - _LEFT, _BOTTOM - _TOP
    elements = [
        *_ranges(item, axes),
        *_grid(item, axes, currency),
        # A picture inside the picture cuts the lines off at the edge of the plot.
        '<svg x="{0}" y="{1}" width="{2}" height="{3}" viewBox="{0} {1} {2} {3}">'.format(*box),
        *(
            _curve(axes, points.intervals, values, colour, width)
            for _, colour, width, values in lines
        ),
        "</svg>",
        *_limits(item, axes),
        *(_mark(name, axes.x(t), axes.y(v)) for name, (t, v) in reversed(marks.items())),
        *_key(item, lines[::-1], marks),
    ]
    return (
        f'<svg role="img" viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" font-size="11" '
        f"font-family='{FONTS}' fill=\"{INK}\">{''.join(elements)}</svg>"
    )


def _axes(item: BestInterval, points: Points, marked: list[float]) -> _Axes:
    shown = [*points.total[np.isfinite(points.total)].tolist(), *marked]
    if item.goal in TARGET_GOALS:
        least, most = min(*shown, item._task.target), 1.0
        least = max(least - 0.05 * (1 - least) - 1e-9, 0.0)
    else:
        least, most = 0.0, min(1.05 * max(shown), max(2.5 * item.value, 1.15 * max(marked))) or 1.0
    return _Axes(float(points.intervals[0]), float(points.intervals[-1]), least, most)


def _grid(item: BestInterval, axes: _Axes, currency: str) -> Iterator[str]:
    column = value_column(item, currency)
    factor, sign = (100.0, "%") if column.kind == "share" else (scale(item), "")
    rules = []
    for tick in _even_ticks(axes.least * factor, axes.most * factor):
        y = axes.y(tick / factor)
        rules.append(f"M{_LEFT} {y}H{_RIGHT}")
        yield _text(_LEFT - 6, y + 4, number(tick, digits=9) + sign, "end")
    unit = natural_unit(math.sqrt(axes.shortest * axes.longest), counts_hours(item._task))
    for tick in _log_ticks(axes.shortest / HOURS[unit], axes.longest / HOURS[unit]):
        x = axes.x(tick * HOURS[unit])
        rules.append(f"M{x} {_TOP}V{_BOTTOM}")
        yield _text(x, _BOTTOM + 16, number(tick), "middle")
    yield _path("".join(rules), RULE, 0.7)
    yield _path(f"M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}", GREY, 0.8)
    what = "Age at replacement" if item.goal == "replacement" else "Interval"
    yield _text((_LEFT + _RIGHT) / 2, _HEIGHT - 6, f"{what}, {_UNIT_NAMES[unit]}", "middle", MUTED)
    yield _text(0, 11, column.heading, colour=MUTED)


def _even_ticks(least: float, most: float) -> list[float]:
    power = 10.0 ** math.floor(math.log10((most - least) / 6))
    step = next(power * n for n in (1, 2, 5, 10, 20) if (most - least) / (power * n) <= 6)
    return [n * step for n in range(math.ceil(least / step), math.floor(most / step + 1e-6) + 1)]


def _log_ticks(least: float, most: float) -> list[float]:
    powers = range(math.floor(math.log10(least)), math.ceil(math.log10(most)) + 1)
    span = most / least
    leads = (1, 1.5, 2, 3, 5, 7) if span < 30 else (1, 2, 5) if span < 2000 else (1,)
    ticks = [n * 10.0**power for power in powers for n in leads if least <= n * 10.0**power <= most]
    return ticks[:: 1 + len(ticks) // 12]


def _ranges(item: BestInterval, axes: _Axes) -> Iterator[str]:
    left, right = map(axes.x, item.near_best)
    band = f"M{left} {_TOP}H{max(right, left + 1)}V{_BOTTOM}H{left}z"
    yield f'<path d="{band}" fill="{GREEN}" opacity="0.13"/>'
    left, right = map(axes.x, swing_range(item))
    yield _path(f"M{left} {_TOP - 11}v8m0-4H{right}m0-4v8", GREEN, 1.3)


def _limits(item: BestInterval, axes: _Axes) -> Iterator[str]:
    dashes = ' stroke-dasharray="4 3"'
    if item.goal in TARGET_GOALS:
        y = axes.y(item._task.target)
        yield _path(f"M{_LEFT} {y}H{_RIGHT}", INK, 0.9, dashes)
        yield _text(_LEFT + 5, y + 13, "target", colour=MUTED)
    if item.at_most and axes.shortest < item.at_most < axes.longest:
        x = axes.x(item.at_most)
        yield _path(f"M{x} {_TOP}V{_BOTTOM}", INK, 0.9, dashes)
        yield _text(x - 4, _TOP + 12, "at most", "end", MUTED)


def _curve(axes: _Axes, intervals: Numbers, values: Numbers, colour: str, width: float) -> str:
    pairs = zip(intervals.tolist(), values.tolist(), strict=True)
    points = " ".join(f"{axes.x(t):g} {axes.y(v):g}" for t, v in pairs if math.isfinite(v))
    return _path(f"M{points}", colour, width)


def _key(
    item: BestInterval,
    lines: Sequence[tuple[str, str, float, Numbers]],
    marks: dict[str, tuple[float, float]],
) -> Iterator[str]:
    x, y = _RIGHT + 22, _TOP + 8
    for name, colour, width, _ in lines:
        yield _path(f"M{x} {y}h16", colour, width) + _text(x + 22, y + 4, name)
        y += 19
    for name, (hours, _) in marks.items():
        y += 21
        yield _mark(name, x + 8, y) + _text(x + 22, y + 4, f"{name}: {given_text(item, hours)}")


def _mark(name: str, x: float, y: float) -> str:
    colour, outline = _SHAPES[name]
    return f'<path d="M{x} {y}{outline}" fill="{colour}" stroke="#fff"/>'


def _path(outline: str, colour: str, width: float, more: str = "") -> str:
    return f'<path d="{outline}" fill="none" stroke="{colour}" stroke-width="{width}"{more}/>'


def _text(x: float, y: float, text: str, anchor: str = "", colour: str = "") -> str:
    style = f' text-anchor="{anchor}"' * bool(anchor) + f' fill="{colour}"' * bool(colour)
    return f'<text x="{x:g}" y="{y:g}"{style}>{escape(text)}</text>'
