"""Text tables: separated by commas, semicolons, tabs or spaces, or ruled with bars."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from itertools import chain, islice, pairwise

from marram.errors import MarramError, Place
from marram.files.tables.grid import Grid, Row
from marram.files.tables.headings import ROWS_SEARCHED, count_known, find_headings, is_figure

# In order of preference: a comma is the likeliest to be part of a cell.
_SEPARATORS = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma"}
_HINT = re.compile(r'"?sep=([^\n"])"?[,;\t]*\n', re.I)
_LONGEST_LINE = 1_000_000


def text_grid(text: str, file: str, known: Collection[str]) -> Grid:
    """Return the rows of a text table, working out how its cells are separated."""
    head = list(islice(_lines(text, file), ROWS_SEARCHED))
    barred = sum(line.lstrip().startswith("|") and line.count("|") > 1 for line in head)
    if barred > 1 and barred * 3 > sum(bool(line.strip(" \t\n-+=")) for line in head):
        return Grid(_ruled_rows(text, file), "a list ruled with bars")
    hint = _HINT.match(text)
    separator = hint[1] if hint else _find_separator(head, known)
    if separator is None:
        return _unseparated(text, head, file, known)
    if hint:
        text = text[hint.end() - 1 :]
    form = f"{_SEPARATORS.get(separator, separator)}-separated text"
    return Grid(_separated_rows(text, separator, file), form, separator=separator)


def _lines(text: str, file: str) -> Iterator[str]:
    return chain.from_iterable(_blocks(text, file))


def _blocks(text: str, file: str) -> Iterator[io.StringIO]:
    # In blocks: neither a second copy of the text nor a Python step per line.
    start = 0
    while start < len(text):
        end = text.find("\n", start + _LONGEST_LINE // 10) + 1 or len(text)
        if end - start > 2 * _LONGEST_LINE:
            cause = f"A line is over the limit of {_LONGEST_LINE:,} characters."
            raise MarramError(cause, "Save the table with one row to a line.", Place(file))
        yield io.StringIO(text[start:end])
        start = end


def _find_separator(head: list[str], known: Collection[str]) -> str | None:
    best, best_score = None, (0, 0)
    for separator in _SEPARATORS:
        if not any(separator in line for line in head):
            continue
        try:
            reader = csv.reader(head, delimiter=separator, skipinitialspace=True)
            rows: list[Row] = [(0, cells) for cells in reader if cells]
        except csv.Error:
            continue
        widths = Counter(len(cells) for _, cells in rows if len(cells) > 1)
        index = find_headings(rows, known)
        if not widths or _one_column_of_numbers(rows, index, separator):
            continue
        headings = rows[index][1] if index is not None else ()
        hits = count_known(headings, known) if len(headings) > 1 else 0
        if not hits and widths.total() * 2 < len(rows) - (index or 0):
            continue
        score = (hits, widths.total() + max(widths.values()))
        if score > best_score:
            best, best_score = separator, score
    return best


def _one_column_of_numbers(rows: list[Row], headings: int | None, separator: str) -> bool:
    """Say whether the commas are only marks inside the numbers under a single heading."""
    if separator != "," or (headings is not None and len(rows[headings][1]) > 1):
        return False
    words = [cells for _, cells in rows if not all(map(is_figure, cells))]
    return bool(words) and len(words) * 2 <= len(rows) and len(words[-1]) == 1


def _unseparated(text: str, head: list[str], file: str, known: Collection[str]) -> Grid:
    sample = [line.strip() for line in head if line.strip()]
    for gap in (re.compile(" {2,}"), re.compile(" +")):
        rows: list[Row] = [(0, gap.split(line)) for line in sample]
        index = find_headings(rows, known)
        if index is None or len(rows[index][1]) < 2:
            continue
        # "Running hours" over "2 165" is one column.
        if gap.pattern == " +" and count_known([sample[index]], known):
            continue
        if len({len(cells) for _, cells in rows[index:]}) == 1:
            return Grid(_aligned_rows(text, gap, file, index, len(rows[index][1])), "aligned text")
    return Grid(_separated_rows(text, "\x1f", file), "one column of text")


def _aligned_rows(
    text: str, gap: re.Pattern[str], file: str, titles: int, width: int
) -> Iterator[Row]:
    lines = ((n, line.strip()) for n, line in enumerate(_lines(text, file), 1) if line.strip())
    for index, (number, line) in enumerate(lines):
        cells = gap.split(line)
        if index > titles and len(cells) != width:
            cause = f"The line has {len(cells)} cells, but there are {width} headings."
            raise MarramError(cause, "Separate the cells with tabs or commas.", Place(file, number))
        yield number, cells


def _separated_rows(text: str, separator: str, file: str) -> Iterator[Row]:
    tidy = '"' not in text or _quotes_are_tidy(text, separator, file)
    # Programs that write tab text seldom quote, so there a stray quote is an inch mark.
    literal = not tidy and separator == "\t"
    reader = csv.reader(
        _lines(text, file),
        delimiter=separator,
        skipinitialspace=True,
        quoting=csv.QUOTE_NONE if literal else csv.QUOTE_MINIMAL,
    )
    line = 1
    try:
        for cells in reader:
            if not tidy and reader.line_num > line:
                raise csv.Error
            yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise MarramError(
            "A quotation mark opens a cell here and isn't closed, or the cell is far too long.",
            'Close it or remove it. Inside a quoted cell, write a quotation mark as "".',
            Place(file, line),
        ) from None


def _quotes_are_tidy(text: str, separator: str, file: str) -> bool:
    lines = _lines(text, file)
    try:
        for _ in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            pass
    except csv.Error:
        return False
    return True


def _ruled_rows(text: str, file: str) -> Iterator[Row]:
    bars: list[int] = []
    for number, line in enumerate(_lines(text, file), 1):
        line = line.strip()
        if not line.startswith("|"):
            yield number, [line] if line.strip("-+=") else []
            continue
        cells = line[1:].removesuffix("|").split("|")
        # A bar inside a description: the columns are where the rows above had them.
        if 2 < len(bars) <= len(cells) and all(line[at : at + 1] == "|" for at in bars):
            cells = [line[left + 1 : right] for left, right in pairwise(bars)]
        else:
            bars = [match.start() for match in re.finditer(r"\|", line)]
        yield number, cells
