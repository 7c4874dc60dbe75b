"""Find the row of headings, and the name and unit in each."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import zip_longest

from marram.files.tables.grid import Cell, Row, cell_text
from marram.units import HOURS
from marram.wording import folded

ROWS_SEARCHED = 200
RESULT_PREFIX = "Marram: "  # of the headings that are added to a user's table
LONGEST_WITH_UNIT = 200  # characters; the time to look for a unit grows as their square

_UNITS = {
    "s": "s sec secs second seconds",
    "min": "min mins minute minutes",
    "h": "h hr hrs hour hours rh std stunden timer timmar heures horas uren ώρεσ ωρεσ",
    "d": "d day days tage dager dagar jours dias días dage dagen ημέρεσ ημερεσ",
    "w": "w wk wks week weeks wochen uker veckor uger weken semanas εβδομάδεσ εβδομαδεσ",
    "mo": "mo mth mths month months monate måneder månader maanden meses μήνεσ μηνεσ",
    "y": "y yr yrs year years jahre år jaren años έτη ετη",
}
UNIT_WORDS = {word: unit for unit, words in _UNITS.items() for word in words.split()}
UNIT_HOURS = {unit: HOURS.get(unit, 1 / 3600) for unit in _UNITS}
_BRACKETED = re.compile(r"(.*?\S)\s*[(\[]([^()\[\]]*)[)\]]\W*")
_SUFFIXED = re.compile(r"(.*?\w)(?:\s+in\s+|\s*[,/]\s*|[_ ])([^\W\d_]+)\.?")
_FIGURE = re.compile(r"[-+]?[.,]?\d[\d\s.,:/'+-]*(?:[eET][\d:.+-]+Z?)?")


def heading_key(heading: str) -> str:
    """Return a heading without case, spaces or punctuation: `Notif. Date` → `notifdate`."""
    return re.sub(r"[\W_]+", "", folded(heading))


def split_unit(heading: str) -> tuple[str, str | None]:
    """Split `Life (days)` or `life_days` into name and unit. Units of time get standard names."""
    if len(heading) > LONGEST_WITH_UNIT:
        return heading, None
    if match := _BRACKETED.fullmatch(heading):
        inside = re.sub(r"^(in|running|operating|calendar)\s+", "", match[2].strip(), flags=re.I)
        return match[1], UNIT_WORDS.get(inside.casefold().rstrip("."), inside or None)
    # "State F or S" isn't in seconds, and "R/H" is one word.
    if (match := _SUFFIXED.fullmatch(heading)) and not re.search(r"(?i)\bf\W*(or)?$|^r$", match[1]):
        unit = UNIT_WORDS.get(match[2].casefold())
        if unit:
            return match[1], unit
    word = heading_key(heading)
    return heading, UNIT_WORDS.get(word) if len(word) > 1 else None


def is_figure(cell: Cell) -> bool:
    """Say whether a cell looks like a number, a date or a time."""
    return not isinstance(cell, str) or bool(_FIGURE.fullmatch(cell.strip()))


def filled(cells: Sequence[Cell]) -> list[Cell]:
    """Return the cells that aren't blank."""
    return [cell for cell in cells if not isinstance(cell, str) or cell.strip()]


def count_known(cells: Sequence[Cell], known: Collection[str]) -> int:
    """Count the different headings among `cells` whose keys are in `known`."""
    texts = {cell.strip() for cell in cells if isinstance(cell, str)}
    return sum(
        any(heading_key(name) in known for name in (text, split_unit(text)[0], text.split(".")[0]))
        for text in texts
        if text
    )


def find_headings(rows: Sequence[Row], known: Collection[str]) -> int | None:
    """Return the index of the row of headings, or None if the table has none.

    It is the first row of words, about as wide as the table, with the most known headings.
    """
    contents = [filled(cells) for _, cells in rows]
    widths = Counter(len(cells) for cells in contents if cells)
    if not widths:
        return None
    usual = max(widths, key=lambda width: (widths[width], width))
    best, best_score, data_rows = None, (0, False), 0
    for index, cells in enumerate(contents):
        figures = sum(map(is_figure, cells))
        hits = count_known(cells, known)
        if figures and not (hits >= 2 and figures * 3 <= len(cells) and not best_score[0]):
            data_rows += len(cells) >= usual
            if data_rows >= (2 if best_score[0] else 12):
                break
        elif any(re.search(r"\w", str(cell)) for cell in cells):
            wide = len(cells) >= usual
            if not (wide or len(cells) > max(1, usual / 2) or (hits and len(cells) > 1)):
                continue
            # Only a better-known row displaces one that data already follow.
            better = hits > best_score[0] or (not data_rows and (hits, wide) > best_score)
            if better or (best is None and not _starts_with_data(contents[:index], usual)):
                best, best_score, data_rows = index, (hits, wide), 0
    return best


def _starts_with_data(rows: Sequence[Sequence[Cell]], width: int) -> bool:
    return any(len(cells) >= width and is_figure(cells[0]) for cells in rows)


def joined_headings(
    rows: Sequence[Row], index: int, known: Collection[str]
) -> tuple[int, list[str]] | None:
    """If the headings at `index` take two rows, return the lower's index and the two joined."""
    for top in (index - 1, index):
        if top < 0 or top + 2 >= len(rows):
            continue
        pairs = zip_longest(rows[top][1], rows[top + 1][1], fillvalue="")
        columns = [(cell_text(above).strip(), cell_text(below).strip()) for above, below in pairs]
        upper, lower = zip(*columns, strict=True)
        spans = any(
            upper[at] and lower[at] and lower[at + 1] and not upper[at + 1]
            for at in range(len(columns) - 1)
        )
        if not spans or any(map(is_figure, filled(upper + lower))):
            continue
        joined = _joined(columns)
        # A title has gaps too, and so may a first row of data that is all words.
        stacked = any(above and below in ("", above) for above, below in columns)
        clearer = len(filled(lower)) > len(set(filled(lower))) and not upper[0]
        clearer |= not upper[0] and count_known(joined, known) > count_known(lower, known)
        over_figures = any(
            below and is_figure(cell)
            for _, cells in rows[top + 2 : top + 6]
            for below, cell in zip(lower, cells, strict=False)
        )
        if over_figures and len(filled(upper)) > 1 - clearer and (stacked or clearer):
            return top + 1, joined
    return None


def _joined(columns: Sequence[tuple[str, str]]) -> list[str]:
    headings, span = [], ""
    for above, below in columns:
        span = above or span
        if not below or below == above or below.startswith(RESULT_PREFIX):
            headings.append(below or above)
            span = ""
        elif below.strip("()[]").casefold() in UNIT_WORDS and len(below) < 4:
            headings.append(f"{span} ({below.strip('()[]')})".strip())
        elif match := _BRACKETED.fullmatch(span[:LONGEST_WITH_UNIT]):
            headings.append(f"{match[1]} {below} ({match[2]})")
        else:
            headings.append(f"{span} {below}".strip())
    return headings
