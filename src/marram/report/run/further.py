"""What a run reports beyond its plans, when the result holds further analyses."""

from marram.report.document import Section
from marram.simulation.results import RunResult


def further_answer(result: RunResult) -> list[str]:
    """Return paragraphs to follow the answer, in the terminal and in the report."""
    return []


def further_sections(result: RunResult) -> list[Section]:
    """Return sections to stand after the comparison of plans."""
    return []
