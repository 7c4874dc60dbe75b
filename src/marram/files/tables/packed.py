"""Measure a zipped workbook before it is read, so that a small file can't fill the memory."""

import copy
import io
import re
import zipfile
from collections.abc import Iterator
from typing import IO

from lxml import etree

from marram.errors import MarramError, Place
from marram.files.tables.grid import MAX_FILE_BYTES, check_size

_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,7})(\d{1,12})["'][^<>]*(?<!/)>""")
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
        shared = [m for m in members if m.filename.lower().endswith("sharedstrings.xml")]
        lengths = _string_lengths(archive, shared[0]) if shared else []
        size = 0
        for member in members:
            columns, rows = {b"A"}, 0
            for block in _blocks(archive, member):
                # Each use of a shared string is a copy of it once read.
                uses = map(int, _SHARED_USE.findall(block))
                size += len(block) + sum(lengths[use] for use in uses if use < len(lengths))
                _check_bytes(size, place)
                if b"<!ENTITY" in block:
                    cause = "The workbook declares XML entities, which a table has no need of."
                    raise MarramError(cause, "Save it again from a spreadsheet program.", place)
                if cells := _CELL.findall(block):
                    columns.update(letters for letters, _ in cells)
                    rows = max(rows, *(int(digits) for _, digits in cells))
            check_size(rows, max(map(_column_number, columns)), place)
            if member.filename == "content.xml":
                with archive.open(member) as content:
                    _check_ods(content, place)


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
                check_size(rows, width, place)
        _check_bytes(size, place)
        element.clear()
