"""What a run reports beyond its plans, when the result holds further analyses."""

from marram.report.document import Section
from marram.report.run.sensitivity import sensitivity_answer, sensitivity_section
from marram.report.run.uncertainty import uncertainty_answer, uncertainty_section
from marram.results import Table
from marram.simulation.results import RunResult


def further_answer(result: RunResult) -> list[str]:
    """Return paragraphs to follow the answer, in the terminal and in the report."""
    return [*uncertainty_answer(result), *sensitivity_answer(result)]


def further_sections(result: RunResult, *, brief: bool = False) -> list[Section]:
    """Return sections to stand after the comparison of plans."""
    sections = (uncertainty_section(result, brief), sensitivity_section(result, brief))
    return [section for section in sections if section]


def further_tables(result: RunResult) -> list[Table]:
    """Return the tables for the terminal."""
    blocks = (block for section in further_sections(result, brief=True) for block in section.blocks)
    return [block for block in blocks if isinstance(block, Table)]
