"""Rows of cells → a table: find the headings, and leave out titles, rules and totals."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice, zip_longest
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from marram.errors import Fault, MarramError, Place
from marram.files.tables.bulk import GrowingColumn, as_lines
from marram.files.tables.grid import Cell, Grid, Row, cell_text, check_size
from marram.files.tables.headings import (
    ROWS_SEARCHED,
    UNIT_WORDS,
    filled,
    find_headings,
    is_figure,
    joined_headings,
)
from marram.files.tables.sheet import FAULTS_SHOWN, Field, Sheet

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\u00ad"))
_GUARDED = re.compile(r"""="(.*)"|'([=+@-].*)""", re.S)  # ways of keeping a cell as text
_RULE = re.compile(r"[-=_+: ]*[-=_]{3}[-=_+: ]*|```")  # or the end of a pasted block
_TOTAL = re.compile(r"(grand |sub-?)?(totals?|sum|summe|totalt|gesamt|average|mean)\W*", re.I)
_SPLIT = re.compile(r"(?:^|,)(\d{1,3},\d{3})(?:\.\d+)?(?:,|$)")
_MONEY = ("$", "€", "£", "usd", "eur", "gbp", "nok", "dkk")
_MARK = r"[-=_+:*]|grand|sub|total|sum|gesamt|average|mean"
_FOOTER = re.compile(
    r"#\s|\W*((page|printed|generated|exported|created|source|notes?|end of|total)\b.*[ :]."
    r"|\d+ (rows?|records?|items?)\b)",
    re.I,
)


def assemble(grid: Grid, file: str, how: str, known: Collection[str]) -> Sheet | None:
    """Return the table in `grid`, or None if it is empty."""
    rows = filter(itemgetter(1), grid.rows)
    head = list(islice((row for row in rows if filled(row[1])), ROWS_SEARCHED))
    if not head:
        return None
    origin = Place(file, sheet=grid.name)
    check_size(1, max(len(cells) for _, cells in head), origin)
    index = find_headings(head, known)
    upper: list[str] = []  # the first of two rows of headings
    if index is None:
        headings = titles = [""] * max(len(cells) for _, cells in head)
        above, body = [], head
    else:
        index, joined = joined_headings(head, index, known) or (index, [])
        titles, upper = _titles(head[index][1]), _titles(head[index - 1][1] if joined else ())
        headings = _titles(joined) or titles
        above, body = head[: index - bool(joined)], head[index + 1 :]
    if index is not None and body and _is_row_of_units(body[0][1]):
        units = [str(cell).strip(" ()[]-") for cell in body.pop(0)[1]]
        pairs = zip_longest(headings, units, fillvalue="")
        headings = [f"{title} ({unit})" if unit else title for title, unit in pairs]
    fields = _fields(chain(body, rows), _unique(headings), origin, grid.separator)
    skipped = {"title above the table": [line for line, _ in above]} if above else {}
    keep = np.ones(len(fields[0].lines), bool)
    for reason, mask in _not_data(fields, titles, upper, [cells for _, cells in above]):
        if reason and (mask & keep).any():
            skipped[reason] = fields[0].lines[mask & keep].tolist()
        keep &= ~mask
    pairs_kept = zip_longest((field.only(keep) for field in fields), (upper and headings) or titles)
    kept = tuple(field for field, title in pairs_kept if title or filled(field.distinct))
    heading_line = None if index is None else head[index][0]
    return Sheet(file, grid.name, kept, fields[0].lines[keep], heading_line, how, skipped)


def _titles(cells: Sequence[Cell]) -> list[str]:
    return [" ".join(cell_text(_clean(cell)).split()) for cell in cells]


def _cleaned(cells: list[Cell]) -> list[Cell]:
    text = as_lines(cells)
    if text is None or not text.isascii() or "=" in text or "'" in text:
        return list(map(_clean, cells))
    return list(map(str.strip, cells))  # type: ignore[arg-type]


def _clean(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).translate(_INVISIBLE).replace("\xa0", " ")
    cell = cell.strip()
    if cell[:1] in "='" and (match := _GUARDED.fullmatch(cell)):
        return match[2] or match[1]
    return cell


def _is_row_of_units(cells: Sequence[Cell]) -> bool:
    words = {str(cell).strip(" ()[]").casefold() for cell in filled(cells)} - {"-"}
    return bool(words) and all(word in UNIT_WORDS or word in _MONEY for word in words)


def _unique(headings: Sequence[str]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for number, heading in enumerate(headings, 1):
        seen[heading.casefold()] += 1
        count = seen[heading.casefold()]
        names.append(
            f"{heading} #{count}" if heading and count > 1 else heading or f"column {number}"
        )
    return names


def _fields(
    rows: Iterator[Row], headings: list[str], origin: Place, separator: str | None
) -> list[Field]:
    growing = [GrowingColumn() for _ in headings]
    lines: list[int] = []
    # Small batches die young, which spares the garbage collector.
    while batch := list(islice(rows, 250)):
        numbers, cells = zip(*batch, strict=True)
        columns = list(zip_longest(*cells, fillvalue=""))
        if any(filled(column) for column in columns[len(headings) :]):
            if separator:
                raise MarramError(_overflows(batch, len(headings), origin))
            check_size(len(lines), len(columns), origin)
            for number in range(len(headings), len(columns)):
                headings.append(f"column {number + 1}")
                growing.append(GrowingColumn(blanks=len(lines)))
        elif separator == "," and len(columns) > len(headings):
            _refuse_split_numbers(batch, len(headings), origin)
        lines += numbers
        check_size(len(lines), len(headings), origin)
        columns += [("",) * len(batch)] * (len(headings) - len(columns))
        for grown, column in zip(growing, columns, strict=False):
            grown.extend(column)
    line_numbers = np.array(lines, np.int64)
    finished = map(GrowingColumn.cells_and_codes, growing)
    return [
        Field(name, _cleaned(kept), codes, line_numbers, origin, separator == ",")
        for name, (kept, codes) in zip(headings, finished, strict=True)
    ]


def _overflows(batch: list[Row], width: int, origin: Place) -> list[Fault]:
    return [
        Fault(
            f"The line has {len(cells)} cells, but there are {width} headings.",
            "Put quotation marks round a cell that holds the separator, or add the heading.",
            Place(origin.file, line),
        )
        for line, cells in batch
        if filled(cells[width:])
    ][:FAULTS_SHOWN]


def _refuse_split_numbers(batch: list[Row], width: int, origin: Place) -> None:
    """Refuse a line that 12,500 has made longer than the others, by pushing out a blank cell."""
    shortest = max(width, min(len(cells) for _, cells in batch))
    faults = [
        Fault(
            f'The line has more cells than the others, so "{found[1]}" may be one number.',
            "Write numbers with a decimal point and no thousands separator, or end every line "
            "alike.",
            Place(origin.file, line),
        )
        for line, cells in batch
        if len(cells) > shortest and (found := _SPLIT.search(",".join(map(cell_text, cells))))
    ]
    if faults:
        raise MarramError(faults[:FAULTS_SHOWN])


def _not_data(
    fields: list[Field], titles: list[str], upper: list[str], above: list[Sequence[Cell]]
) -> Iterator[tuple[str, NDArray[np.bool_]]]:
    """Yield each kind of row that isn't data, with the reason if it is worth telling."""
    count = np.zeros(len(fields[0].lines), np.int32)
    suspects = np.zeros(len(count), bool)  # whose first cell could begin a rule or a total
    repeats, repeats_upper = np.full(len(count), any(titles)), np.full(len(count), any(upper))
    for field, title, above_title in zip_longest(fields, titles, upper, fillvalue=""):
        assert isinstance(field, Field)
        cells = np.array(field.distinct, object)
        if not count.all():
            suspects |= (count == 0) & _marked(field)
        count += (cells != "")[field.codes]
        repeats &= (cells == title)[field.codes]
        if upper:
            repeats_upper &= (cells == above_title)[field.codes]
    yield "", count == 0
    yield "repeated headings", repeats | repeats_upper
    page_titles = {_without_digits(filled(cells)[0]) for cells in above} - {""}
    reasons: dict[int, str | None] = {}
    if len(fields) > 1:
        suspects |= count == 1
    for row in np.flatnonzero(suspects & (count > 0)).tolist():
        cells_in_row = [field.distinct[field.codes[row]] for field in fields]
        reasons[row] = _reason(cells_in_row, titles, page_titles)
    for reason in ("", "only dashes", "total", "note or page title"):
        mask = np.zeros(len(count), bool)
        mask[[row for row, found in reasons.items() if found == reason]] = True
        yield reason, mask


def _marked(field: Field) -> NDArray[np.bool_]:
    text = as_lines(field.distinct)
    if text is not None and not re.search(rf"\n(?:{_MARK})", "\n" + text, re.I):
        return np.zeros(len(field.codes), bool)
    mark = re.compile(_MARK, re.I)
    return field.each(lambda cell: isinstance(cell, str) and bool(mark.match(cell)))


def _reason(cells: list[Cell], titles: list[str], page_titles: set[str]) -> str | None:
    lead, *others = texts = [cell_text(cell) for cell in filled(cells)]
    if all(_RULE.fullmatch(text[:200]) for text in texts):
        return ""
    if set(texts) == {"-"}:
        return "only dashes"
    if _TOTAL.fullmatch(lead) and all(map(is_figure, others)):
        return "total"
    # SAP stars its totals; under Minitab's "Start", a star is a missing value.
    starred = not lead.strip("* ") and all(map(is_figure, others))
    if starred and (not titles[0] or len(texts) * 2 <= len(cells) > 4):
        return "total"
    if not others and (_FOOTER.match(lead) or _without_digits(lead) in page_titles):
        return "note or page title"
    return None


def _without_digits(cell: Cell) -> str:
    return re.sub(r"[\d\W]+", "", cell_text(cell))
