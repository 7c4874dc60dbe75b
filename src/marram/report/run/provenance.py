"""What the reports of a run, a search and a due list record, so that each can be repeated."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import TYPE_CHECKING

from marram.report.document import Document
from marram.simulation.results import RunResult

if TYPE_CHECKING:
    from marram.planning.due.results import DueResult
    from marram.planning.results import OptimizeResult


def study_document(
    result: "RunResult | OptimizeResult | DueResult", kind: str, settings: Mapping[str, str]
) -> Document:
    """Return a report with its title, warnings and provenance, and no answer yet."""
    file = result._study.source.file
    return Document(
        result.name or (PurePath(file).stem if file else ""),
        kind,
        (),
        warnings=result.warnings,
        provenance={
            **({"Study": PurePath(file).name} if file else {}),
            **settings,
            "Histories": f"{result.histories:,}",
            "Seed": str(result.seed),
            "Input checksum (SHA-256)": result.checksum,
        },
        inputs=result._study.source.inputs,
    )
