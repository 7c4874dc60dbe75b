"""Read reports back with parsers that had no part in writing them."""

import io

import lxml.html
from python_calamine import CalamineWorkbook

HOSTILE = [
    "<script>alert(1)</script>",
    "=SUM(A1)",
    "$x_1$",
    "[red]",
    "Δ/Γ Νο.2",
    "_a & \"b\" 'c'",
    "{{7*7}} %s {0}",
    ":smile: \\n",
]


def page_of(html):
    """Parse a report, and check that it runs only its own script and fetches nothing."""
    page = lxml.html.fromstring(html.encode(), parser=lxml.html.HTMLParser(encoding="utf-8"))
    assert len(page.findall(".//script")) == 1
    for element in page.iter("*"):
        for name, value in element.attrib.items():
            assert not name.startswith("on")
            assert not name.endswith(("href", "src")) or value.startswith(("#", "data:"))
    return page


def texts(element, tag):
    return [found.text_content().strip() for found in element.iter(tag)]


def sheets_of(data):
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def records(rows):
    """Turn a sheet into {first cell: {heading: cell}}."""
    return {row[0]: dict(zip(rows[0], row, strict=True)) for row in rows[1:]}
