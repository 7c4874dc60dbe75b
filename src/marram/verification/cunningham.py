"""The winch and the pump of the delay-time paper."""

from collections.abc import Iterator
from dataclasses import replace
from importlib.resources import as_file, files

from marram.distributions import Distribution
from marram.files.study import load_study
from marram.intervals import solve_register
from marram.intervals.solve import curve_of
from marram.model.interval import IntervalTask, Register
from marram.verification.figure import Figure

TITLE = "How often to inspect: the delay-time model"
CITATION = (
    "Cunningham, Wang, Zio, Allanson, Wall and Wang, *Application of delay-time analysis via Monte "
    "Carlo simulation*, Journal of Marine Engineering and Technology 10(3), 2011, 57–72."
)

_FORMULA = (
    "The published figure doesn't follow from the paper's own formula, by which a large share of "
    "the defects break down before so late an inspection."
)
_LOST = (
    "The paper's formula can't give this. For the winch, losing a tenth of the defects alone "
    "costs 0.1 × 0.0223 × 108 = 0.24 of the time; for the pump, 0.021 on top of the inspections."
)
_WORN = "Wear only adds defects, so the share can't be below that without it."

# Shape and scale of the Weibull delay, `finds` and `missed`. Then for the winch and the pump, the
# interval and downtime as published, and as found from the formula by quadrature.
_CASES = (
    ((10, 5), 1.0, "next", ("9", "0.034", 3.5271, 0.072377), ("11", "0.025", 4.3790, 0.050027)),
    ((8, 6), 1.0, "next", ("7", "0.04", 3.8494, 0.068143), ("", "", 5.0077, 0.045004)),
    ((3, 10), 1.0, "next", ("", "", 3.3681, 0.090281), ("", "", 6.1262, 0.044066)),
    ((2, 20), 1.0, "next", ("", "", 3.8720, 0.088600), ("", "", 8.5549, 0.035871)),
    ((10, 5), 0.9, "lost", ("", "0.041", 3.4719, 0.296590), ("", "0.027", 4.4175, 0.070029)),
    ((10, 5), 0.9, "next", ("", "", 2.0916, 0.128092), ("", "", 4.1854, 0.067768)),
)


def example_tasks(file: str = "study.yaml") -> dict[str, IntervalTask]:
    """Return the tasks of the example `task-register`."""
    with as_file(files("marram.examples") / "task-register" / file) as path:
        return dict(load_study(path).intervals)


def figures() -> list[Figure]:
    """Return the best intervals and their downtime."""
    return [*_by_formula(), *_with_wear()]


def _by_formula() -> Iterator[Figure]:
    example, tasks, expected = example_tasks(), {}, {}
    for (shape, scale), finds, missed, *known in _CASES:
        for name, figures in zip(("winch", "pump"), known, strict=True):
            what = f"{name.title()}, Weibull delay ({shape}, {scale} h)"
            what += f", finds {finds}, missed {missed}" * (finds < 1)
            tasks[what] = replace(
                example[name],
                delay_time=Distribution("weibull", (shape, scale)),
                finds=finds,
                missed="lost" if missed == "lost" else "next",
            )
            expected[what] = figures
    for what, item in solve_register(Register(tasks)).items.items():
        hours, share, true_hours, true_share = expected[what]
        reason = _LOST if tasks[what].finds < 1 else _FORMULA
        best = item.interval or 0.0
        yield Figure(f"{what}: best interval, h", hours, best, true_hours, reason if hours else "")
        yield Figure(f"{what}: downtime", share, item.value, true_share, reason if share else "")


def _with_wear() -> Iterator[Figure]:
    for (name, task), published in zip(
        example_tasks("mission.yaml").items(), ("0.042", "0.028"), strict=True
    ):
        curve = curve_of([task])
        least = float(curve.value(curve.best(curve.cases["at_most"]))[0])
        what = f"{name.title()}, finds 0.9, missed lost, wear 0.2, simulated: downtime"
        yield Figure(what, published, least, reason=_WORN)
