"""The verification page, as Markdown."""

from importlib import import_module
from types import ModuleType

from marram.verification.figure import Figure

_SOURCES = ("chybowski", "mcnamara", "karadimas", "karadimas_system", "cunningham", "rtamo")
MEASURED = "\n## Advice"  # the rest of the page is from a benchmark, and is kept as it is
_INTRODUCTION = """\
# Verification

Marram repeats five published studies, each with one of its [examples](examples.md). This page sets
their printed figures beside Marram's, and gives the reason wherever they differ. The *independent*
figure comes from the source's formulas by closed form or quadrature, without Marram; a test fails
unless Marram agrees with it. Simulated figures have sampling error, which the test allows for.

This command computes them afresh: `python -m marram.verification docs/verification.md`. The
[last section](#advice) prices Marram's advice in worlds whose truth is known.
"""


def compute() -> dict[ModuleType, list[Figure]]:
    """Return each source's figures."""
    sources = [import_module(f"{__package__}.{name}") for name in _SOURCES]
    return {source: source.figures() for source in sources}


def page(computed: dict[ModuleType, list[Figure]]) -> str:
    """Return the whole page."""
    return "\n".join([_INTRODUCTION, *(_section(*entry) for entry in computed.items())])


def _section(source: ModuleType, figures: list[Figure]) -> str:
    reasons = list(dict.fromkeys(figure.reason for figure in figures if figure.reason))
    lines = [f"## {source.TITLE}", "", source.CITATION, ""]
    lines += ["| figure | published | Marram | independent | note |", "|---|--:|--:|--:|---|"]
    for figure in figures:
        note = str(reasons.index(figure.reason) + 1) if figure.reason else ""
        computed, reference = _number(figure.computed), _number(figure.reference)
        verdict = "" if figure.agrees else " **disagrees**"
        cells = (figure.what, figure.published, computed + verdict, reference, note)
        lines.append("| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |")
    if reasons:
        lines += ["", *(f"{number}. {reason}" for number, reason in enumerate(reasons, 1))]
    return "\n".join(lines) + "\n"


def _number(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if abs(value) >= 1e5 else f"{value:,.6g}"
