"""What a report says, apart from how it is shown: in a terminal, as HTML or as a workbook.

All text here is plain. Whatever shows it does the escaping.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import TYPE_CHECKING

from marram.results import Table
from marram.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Bullets:
    """A list of sentences."""

    items: Sequence[str]


@dataclass(frozen=True)
class Code:
    """Text to copy, such as a line for a study."""

    text: str


@dataclass(frozen=True)
class LongTable(Table):
    """A table of which a report shows only the first rows. The workbook has them all."""

    shown: int = 100


@dataclass(frozen=True)
class Headline:
    """A leading figure, already formatted."""

    label: str
    value: str
    detail: str = ""


@dataclass(frozen=True)
class Chart:
    """A chart, drawn only when it is shown."""

    title: str
    draw: Callable[["Figure"], None]
    caption: str = ""
    height: float = 2.8  # inches
    half_width: bool = False  # two stand side by side


@dataclass(frozen=True)
class Drawing:
    """An SVG picture, made only when it is shown. `svg` escapes the text that it holds."""

    title: str
    svg: Callable[[], str]
    caption: str = ""


@dataclass(frozen=True)
class Section:
    """A heading and what stands under it. A string is a paragraph."""

    title: str
    blocks: Sequence["Block"]
    folded: bool = False  # closed on screen until clicked
    workbook_only: bool = False  # for the figures behind a chart


Block = str | Bullets | Code | Table | Chart | Drawing | Section


@dataclass(frozen=True)
class Document:
    """A whole report, or the short summary for a terminal."""

    title: str
    kind: str  # such as "Simulation report"
    answer: Sequence[str]  # in plain words; always shown first
    headlines: Sequence[Headline] = ()
    blocks: Sequence[Block] = ()
    warnings: Sequence[str] = ()
    provenance: Mapping[str, str] = field(default_factory=dict)  # seed, input checksum and so on
    inputs: Sequence[str | PathLike[str]] = ()  # files that were read: never shown or overwritten

    @property
    def record(self) -> dict[str, str]:
        """What is needed to repeat the analysis, the version first."""
        return {"Marram version": __version__, **self.provenance}


def first_rows(table: Table, most: int) -> Table:
    """Cut a table down for a summary. Its note gives way to the count of rows left out."""
    more = len(table.rows) - most
    return replace(table, rows=table.rows[:most], note=f"And {more:,} more." if more > 0 else "")


def walk(blocks: Sequence[Block]) -> Iterator[Block]:
    """Yield every block in reading order, a section before what it holds."""
    for block in blocks:
        yield block
        if isinstance(block, Section):
            yield from walk(block.blocks)
