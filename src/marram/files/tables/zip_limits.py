"""Measure a zipped workbook before it is read, so that a small file can't fill the memory."""

import copy
import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from lxml import etree

from marram.errors import MarramError, Place
from marram.files.tables.grid import MAX_FILE_BYTES, MAX_WORKBOOK_CELLS, check_size

_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,7})(\d{1,12})["'][^<>]*(?<!/)>""")
_UNPLACED_CELL = re.compile(rb"<(?:\w+:)?c(?=[\s>/])(?![^<>]*\sr\s*=)")
_UNPLACED_ROW = re.compile(rb"<(?:\w+:)?row(?=[\s>/])(?![^<>]*\sr\s*=)")
_ROW_START = re.compile(rb"<(?:\w+:)?row[\s>/]")
_ROW_NUMBER = re.compile(rb"""\sr\s*=\s*["'](\d{1,12})["']""")
_SHARED_USE = re.compile(rb"""\st=["']s["'][^<>]*>\s*<(?:\w+:)?v>(\d{1,9})<""")
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


def check_packed(data: bytes, place: Place) -> None:
    """Refuse a workbook that unpacks to too much, spans too many cells or declares entities."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if "xl/workbook.bin" in (member.filename.lower() for member in members):
            cause = "A binary workbook (.xlsb) can't be measured before it is read."
            raise MarramError(cause, "Save it as .xlsx or CSV.", place)
        _check_bytes(sum(member.file_size for member in members), place)
        _count_quickly(archive, place)
        shared = [m for m in members if m.filename.lower().endswith("sharedstrings.xml")]
        lengths = _string_lengths(archive, shared[0]) if shared else []
        size = 0
        for member in members:
            span = _Span()
            for block in _blocks(archive, member):
                # Each use of a shared string is a copy of it once read.
                uses = map(int, _SHARED_USE.findall(block))
                size += len(block) + sum(lengths[use] for use in uses if use < len(lengths))
                _check_bytes(size, place)
                if b"<!ENTITY" in block:
                    cause = "The workbook declares XML entities, which a table has no need of."
                    raise MarramError(cause, "Save it again from a spreadsheet program.", place)
                span.measure(block)
                span.check(place)
            if member.filename == "content.xml":
                with archive.open(member) as content:
                    _check_ods(content, place)


def _count_quickly(archive: zipfile.ZipFile, place: Place) -> None:
    """Refuse what is plainly too large, before the slower measuring."""
    size = cells = 0
    for member in archive.infolist():
        for block in _blocks(archive, member):
            size += len(block)
            cells += block.count(b"</c") + block.count(b":c>")
            _check_bytes(size, place)
            check_size(cells // 100, 100, place, MAX_WORKBOOK_CELLS)


class _Span:
    """How far the cells of an xlsx sheet reach. A cell or row need not say where it is."""

    def __init__(self) -> None:
        self.last_row = self.last_column = self.numbered_row = 0
        self.rows_unplaced = self.run = self.longest_run = 0  # a run: unplaced cells in one row

    def measure(self, block: bytes) -> None:
        if placed := _CELL.findall(block):
            letters, digits = map(set, zip(*placed, strict=True))
            self.last_column = max(self.last_column, *map(_column_number, letters))
            self.last_row = max(self.last_row, *map(int, digits))
        if _UNPLACED_CELL.search(block):
            runs = [len(_UNPLACED_CELL.findall(row)) for row in _ROW_START.split(block)]
            runs[0] += self.run
            self.run, self.longest_run = runs[-1], max(self.longest_run, *runs)
        self.rows_unplaced += len(_UNPLACED_ROW.findall(block))
        self.numbered_row = max([self.numbered_row, *map(int, _ROW_NUMBER.findall(block))])

    def check(self, place: Place) -> None:
        rows = self.last_row
        if self.longest_run:
            rows = max(rows, self.numbered_row + self.rows_unplaced)
        check_size(rows, self.last_column + self.longest_run, place, MAX_WORKBOOK_CELLS)


def _check_bytes(size: int, place: Place) -> None:
    if size > MAX_FILE_BYTES:
        cause = f"Unpacked, the workbook is over the limit of {MAX_FILE_BYTES / 1e6:,.0f} MB."
        raise MarramError(cause, "Save the sheet that is needed as CSV.", place)


def _blocks(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """Yield a member's content in blocks that end between tags, whatever size it claims."""
    unbounded = copy.copy(member)
    unbounded.file_size = 2 * MAX_FILE_BYTES
    rest = b""
    with archive.open(unbounded) as stream:
        while block := stream.read(1 << 20):
            cut = max(block.rfind(b"<"), 0) or len(block)
            yield rest + block[:cut]
            rest = block[cut:]
    yield rest


def _string_lengths(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> list[int]:
    lengths = [0]
    for block in _blocks(archive, member):
        first, *others = re.split(rb"<(?:\w+:)?si[\s>/]", block)
        lengths[-1] += len(first)
        lengths += map(len, others)
        if len(lengths) > MAX_FILE_BYTES // 50 or lengths[-1] > MAX_FILE_BYTES:
            raise ValueError("it holds too much text")
    return lengths[1:]


def _column_number(letters: bytes) -> int:
    return sum((code - 64) * 26**power for power, code in enumerate(reversed(letters.upper())))


def _check_ods(content: IO[bytes], place: Place) -> None:
    """Count the cells that repeated rows and columns stand for."""
    rows = width = size = 0
    tags = (f"{_ODS}table-row", f"{_ODS}table")
    for _, element in etree.iterparse(content, tag=tags, resolve_entities=False):
        if element.tag == f"{_ODS}table":
            rows = width = 0
            continue
        repeats, at = int(element.get(f"{_ODS}number-rows-repeated", 1)), 0
        rows += repeats
        for cell in element:
            across = int(cell.get(f"{_ODS}number-columns-repeated", 1))
            at += across
            if len(cell) or any("value" in name for name in cell.attrib):
                width = max(width, at)
                spaces = sum(int(n) for n in cell.xpath(".//@*[local-name()='c']"))
                size += (spaces + sum(map(len, cell.itertext()))) * across * repeats
                check_size(rows, width, place, MAX_WORKBOOK_CELLS)
        _check_bytes(size, place)
        element.clear()
