"""Times of day, alone or at the end of a date."""

import math
import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from marram.errors import MarramError
from marram.files.tables.bulk import by_shape, numbered, numbering
from marram.files.tables.grid import Cell
from marram.files.tables.quantities import is_missing
from marram.files.tables.sheet import Field

DAY = 86400.0
NUMERIC = re.compile(r"(\d{1,4}) ?([-./]) ?(\d\d?) ?\2 ?(\d{1,4})\.?", re.A)

_TIME = re.compile(
    r"(?:^|[\sT,:]+)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([ap])\.?m\.?)?"
    r"\s*(z|utc|gmt)?(?:([-+])(\d\d):?(\d\d)?)?$",
    re.I,
)
_DOTTED_TIME = re.compile(r"(?<=\d{4})[ -](\d\d?)\.(\d\d)(?:\.(\d\d))?$")


def split_time(text: str) -> tuple[str, float]:
    """Return a cell without its time, and that time in seconds: infinite if impossible."""
    text = _DOTTED_TIME.sub(lambda m: f" {m[1]}:{m[2]}:{m[3] or '00'}", text[:80])
    text = re.sub(r"(?<=^\d{8})T?(\d\d)(\d\d)(\d\d)", r" \1:\2:\3", text)
    match = _TIME.search(text)
    if not match:
        return text, 0.0
    hour, minute, second = int(match[1]), int(match[2]), int(match[3] or 0)
    if match[4] and hour <= 12:
        hour = hour % 12 + 12 * (match[4].lower() == "p")
    seconds = hour * 3600.0 + minute * 60 + second
    if minute > 59 or second > 60 or seconds > DAY:
        return text, math.inf
    if match[6]:
        seconds -= int(match[6] + "1") * (int(match[7]) * 3600 + int(match[8] or 0) * 60)
    return text[: match.start()], seconds


def days_and_seconds(field: Field) -> tuple[Field, NDArray[np.float64]]:
    """Take the times off a column, leaving days, of which few are different."""
    days, cells = numbering(), field.distinct
    codes, seconds = np.full(len(cells), -1, np.int32), np.zeros(len(cells))
    for shape, at in (by_shape(cells) or {}).items():
        match = (
            _TIME.search(shape) if len(at) > 1 and shape.isascii() and shape[:80] == shape else None
        )
        if not match or not NUMERIC.fullmatch(shape[: match.start()]):
            continue
        text = "".join(map(cells.__getitem__, at.tolist()))  # type: ignore[arg-type]
        block = np.frombuffer(text.encode(), np.uint8).reshape(len(at), -1)
        hour, minute, second, zone, zone_minute = (
            _digits(block[:, slice(*match.span(group))]) for group in (1, 2, 3, 7, 8)
        )
        if match[4]:
            hour = np.where(hour <= 12, hour % 12 + 12 * (match[4].lower() == "p"), hour)
        time = hour * 3600 + minute * 60 + second
        sound = (minute <= 59) & (second <= 60) & (time <= DAY)
        offset = int((match[6] or "+") + "1") * (zone * 3600 + zone_minute * 60)
        seconds[at[sound]] = (time - offset)[sound]
        fronts = block[sound, : match.start()].copy().view(f"S{match.start()}").ravel()
        codes[at[sound]] = numbered(days, fronts.tolist())
    whole = np.flatnonzero(codes < 0)
    codes[whole] = len(days) + np.arange(len(whole))
    distinct = [day.decode() for day in days] + [cells[at] for at in whole.tolist()]
    return replace(field, distinct=distinct, codes=codes[field.codes]), seconds[field.codes]


def _digits(block: NDArray[np.uint8]) -> NDArray[np.int64]:
    return (block - ord("0")) @ 10 ** np.arange(block.shape[1])[::-1]


def times_of_day(field: Field) -> NDArray[np.float64]:
    """Return each row's seconds after midnight, 0 where there is no time."""

    def convert(cell: Cell) -> float:
        if not isinstance(cell, str):
            return round(cell * DAY) if 0 <= cell <= 1 else math.inf
        rest, seconds = split_time(re.sub(r"^(\d\d)(\d\d)(\d\d)$", r"\1:\2:\3", cell))
        return seconds if is_missing(rest) or rest.startswith("1899-12-3") else math.inf

    parsed = field.each(convert, float)
    if faults := field.faults(
        np.isinf(parsed), '"{}" isn\'t a time of day.', "Write it like 14:30."
    ):
        raise MarramError(faults)
    return parsed
