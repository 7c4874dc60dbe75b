"""What the user can say about how a file of records is to be read."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any

from marram.files.records.mapping import FIT_ROLES, checked, mapping_text
from marram.files.records.read import open_sheets
from marram.lifedata.wording import capital
from marram.report.document import Code
from marram.report.formats import one_line
from marram.report.html import blocks_html
from marram.results import Column, Table
from marram.schema.paths import value_at, with_value, without
from marram.web.bench import Said
from marram.web.controls import Field, box, button, text
from marram.web.editor.wording import in_words
from marram.web.outcome import download_button, fragment

_FIRST_ROWS = 4
_TYPED = {
    "unit": ("Unit", "Of the times, if the file doesn't say: h, days, cycles."),
    "since": ("Watched since", "For work orders: a date, such as 2019-01-01."),
    "until": ("Watched until", "The date up to which the records are complete."),
    "sheet": ("Sheet", "For a workbook with several; all pools them as a fleet."),
}


def first_rows(path: Path, mapping: Mapping[str, Any]) -> Table:
    """Return the top of the table that was found in a file."""
    sheet = open_sheets(path, checked(mapping))[0]
    count = min(len(sheet), _FIRST_ROWS)
    rows = [[one_line(field.text(row), 40) for field in sheet.fields] for row in range(count)]
    return Table("", [Column(field.heading) for field in sheet.fields], rows)


class Settings:
    """A file's first rows, and the fields that fill in `said`. They call `changed` afterwards."""

    def __init__(self, file: str, said: Said, changed: Callable[[], Any]):
        self.file, self.said, self.changed = file, said, changed
        self._drawn: tuple[Any, ...] = ()
        with box("card"):
            self._top = box("stack")
            with box("", "details"):
                text("Columns, dates and other settings", tag="summary")
                with box("stack"):
                    self._rest, self._answers = box("stack"), box("stack")
        self.refresh()

    def refresh(self) -> None:
        """Show what the file's latest reading, or an answer to a question, has changed."""
        if self._drawn != (self.said.top, self.said.mapping):  # else it would disturb the typing
            self._drawn = self.said.top, self.said.mapping
            self._draw_fields()
        with self._answers.clear():
            if mapping := self.said.mapping:
                text("What you have said of this file", tag="h3")
                fragment(blocks_html([Code(mapping_text(mapping))]))
                with box("actions"):
                    button("Forget it and start again", lambda: self._set("mapping", {}))
                    name = f"{PurePosixPath(self.file).stem}.mapping.yaml"
                    download_button("Mapping file", name, lambda: mapping_text(mapping))

    def _set(self, key: str, value: Any) -> None:
        setattr(self.said, key, value)
        self.changed()

    def _map(self, path: tuple[str, ...], value: Any) -> None:
        old = self.said.mapping
        new = with_value(old, path, value) if value else without(old, path)
        new = {key: entry for key, entry in new.items() if entry}
        self._drawn = self.said.top, new
        self._set("mapping", new)

    def _column(self, label: str, path: tuple[str, ...], help: str, others: dict[str, str]) -> None:
        value, top = in_words(value_at(self.said.mapping, path)), self.said.top
        options = others | {column.heading: column.heading for column in top.columns}
        options.setdefault(value, value)
        Field(label, value, partial(self._map, path), options=options, help=help)

    def _typed(self, key: str) -> None:
        label, help = _TYPED[key]
        Field(label, in_words(self.said.mapping.get(key)), partial(self._map, (key,)), help=help)

    def _draw_fields(self) -> None:
        said = self.said
        with self._top.clear():
            fragment(blocks_html([said.top]))
            with box("fields"):
                self._column("Group by", ("by",), "Fit each kind of item apart.", {"": "Nothing"})
                self._typed("unit")
                help = "A known Weibull shape, for few or no failures."
                Field("Shape", said.shape, partial(self._set, "shape"), help=help)
                help = "Look for a trend in each machine's failures instead."
                Field("Repairable", said.repairable, partial(self._set, "repairable"), help=help)
        with self._rest.clear():
            with box("fields"):
                for key in ("since", "until", "sheet"):
                    self._typed(key)
            text("Which column holds", tag="h3")
            with box("fields"):
                others = {"": "By its heading", "none": "There is none"}
                for role, about in FIT_ROLES.items():
                    self._column(capital(about), ("columns", role), "", others)
