"""The account of how each file was read."""

from collections.abc import Sequence

from marram.lifedata.data import Reading
from marram.report.document import Block, Bullets, Section
from marram.wording import counted


def reading_blocks(readings: Sequence[Reading]) -> list[Block]:
    return [
        Section(f"How {reading.file} was read", [Bullets(reading_notes(reading))])
        for reading in readings
    ]


def reading_notes(reading: Reading) -> list[str]:
    notes = list(reading.notes)
    for aside in reading.set_aside:
        lines = ", ".join(map(str, aside.lines)) + ", ..." * (aside.count > len(aside.lines))
        where = f" (line{'s' * (aside.count > 1)} {lines})" if aside.lines else ""
        notes.append(f"Set aside, {aside.count:,}: {aside.reason.rstrip('.')}{where}.")
    if not reading.set_aside:
        notes.append(f"{counted(reading.rows, 'row')}, none set aside.")
    return notes
