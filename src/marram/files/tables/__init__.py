"""The one reader of tables: CSV, tab text, ruled lists, workbooks, HTML and XML."""

from marram.files.tables.dates import parse_dates
from marram.files.tables.headings import heading_key
from marram.files.tables.quantities import decimal_mark, durations, numbers
from marram.files.tables.reader import read_table, read_tables
from marram.files.tables.sheet import Field, Sheet

__all__ = [
    "Field",
    "Sheet",
    "decimal_mark",
    "durations",
    "heading_key",
    "numbers",
    "parse_dates",
    "read_table",
    "read_tables",
]
