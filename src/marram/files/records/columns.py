"""Which column of a table plays which role."""

import re
from collections.abc import Collection, Sequence

from marram.errors import MarramError
from marram.files.records.headings import HEADINGS
from marram.files.records.mapping import ROLES, RecordMapping
from marram.files.records.prompts import ask
from marram.files.tables import Field, Sheet, heading_key
from marram.files.tables.dates import ORDERS, parse_date
from marram.files.tables.headings import UNIT_WORDS, split_unit
from marram.files.tables.quantities import is_missing
from marram.wording import first_few, name_key

_MEASURED = ("time", "entry", "lower", "upper", "installed", "removed", "counter", "new_reading")
_SAMPLE = 200  # different cells looked at to tell what a column holds


class Columns:
    """A table's columns, handed out by role: as the mapping says, or else by heading."""

    def __init__(self, sheet: Sheet, mapping: RecordMapping) -> None:
        self.sheet = sheet
        self.mapping = mapping
        self.used: dict[str, list[Field]] = {}
        self.given = {
            role: [self.named(heading, role) for heading in headings]
            for role, headings in mapping.columns.items()
        }

    def named(self, heading: str, role: str | None = None) -> Field:
        """Return the column that the user named for `role`, or else to group by."""
        exact = [f for f in self.sheet.fields if name_key(f.heading) == name_key(heading)]
        found = exact or self.sheet.find(heading)
        if len(found) == 1:
            return found[0]
        cause = f'{"Several columns match" if found else "There is no column"} "{heading}".'
        raise self.which(role, cause, found or self.sheet.fields)

    def free(self) -> list[Field]:
        """Return the columns that hold something and have no role yet."""
        taken = [f for fields in (*self.used.values(), *self.given.values()) for f in fields]
        return [f for f in self.sheet.fields if f not in taken]

    def headed(self, keys: Collection[str], *, measured: bool = False) -> list[Field]:
        """Return the free columns whose heading is one of `keys`."""
        return [f for f in self.free() if has_heading(f, keys, measured=measured)]

    def candidates(self, role: str) -> list[Field]:
        """Return the columns that may play `role`."""
        if role in self.used or role in self.given:
            return self.used.get(role) or self.given.get(role, [])
        for keys in HEADINGS.get(role, ()):
            found = self.headed(keys, measured=role in _MEASURED)
            # A blank column says something only as a flag, or as the end of lives that go on.
            if role not in ("breakdown", "removed", "status"):
                found = [f for f in found if not all(map(is_missing, f.distinct))]
            if found:
                return found
        return []

    def take(self, role: str) -> Field | None:
        """Return the one column that plays `role`, if there is one."""
        found = self.candidates(role)
        if len(found) > 1:
            why = " They give different lives." if role in ("date", "time", "counter") else ""
            cause = f"Several columns could be {ROLES[role]}: {headings_of(found)}.{why}"
            raise self.which(role, cause, found)
        return self.use(role, found[0]) if found else None

    def take_all(self, role: str) -> list[Field]:
        """Return the columns that together play `role`. Only the user can name several."""
        if role in self.given:
            self.used[role] = self.given[role]
            return self.given[role]
        return [field] if (field := self.take(role)) else []

    def use(self, role: str, field: Field) -> Field:
        """Give a column its role."""
        self.used[role] = [field]
        return field

    def which(
        self, role: str | None, cause: str, among: Sequence[Field], none: str = ""
    ) -> MarramError:
        """Return the question of which column plays `role`. `none` says what having none means."""

        def sets(heading: str) -> dict[str, object]:
            return {"by": heading} if role is None else {"columns": {role: heading}}

        answers = {f"{f.heading}: {first_few(_examples(f), 3)}": sets(f.heading) for f in among}
        if none:
            answers[none] = sets("none")
        return ask(cause, self.sheet.place(), answers, "" if answers else "Add such a column.")

    def described(self) -> list[str]:
        """Return sentences on which columns were used, and for what."""
        roles = [
            f"{headings_of(fields)} is {ROLES[r]}" for r, fields in self.used.items() if fields
        ]
        by = name_key(self.mapping.by or "")
        unused = [f for f in self.free() if name_key(f.heading) != by]
        sentences = [f"Columns: {'; '.join(roles)}."]
        if unused:
            sentences.append(f"Not used: {headings_of(unused)}.")
        return sentences


def has_heading(field: Field, keys: Collection[str], *, measured: bool = False) -> bool:
    """Say whether a column has one of these headings. Only a `measured` one may add a unit."""
    heading = re.sub(r" #\d+$", "", field.heading)
    name, unit = split_unit(heading)
    may_shorten = measured or unit not in UNIT_WORDS.values()
    return heading_key(heading) in keys or (may_shorten and heading_key(name) in keys)


def holds_dates(field: Field) -> bool:
    """Say whether a column mostly holds dates that are written as such."""
    cells = [cell for cell in field.distinct[:_SAMPLE] if not is_missing(cell)]
    written = [c for c in cells if isinstance(c, str) and not re.fullmatch(r"\d+[.,]?\d*", c)]
    dates = sum(any(parse_date(cell, order) < float("inf") for order in ORDERS) for cell in written)
    return dates * 2 > len(cells)


def holds_numbers(field: Field) -> bool:
    """Say whether a column mostly holds numbers."""
    cells = [cell for cell in field.distinct[:_SAMPLE] if not is_missing(cell)]
    numbers = sum(not isinstance(c, str) or bool(re.match(r"[-+]?[.,]?\d", c)) for c in cells)
    return numbers * 2 > len(cells) and not holds_dates(field)


def headings_of(fields: Sequence[Field]) -> str:
    """Return headings for a message."""
    return first_few(f'"{field.heading}"' for field in fields)


def _examples(field: Field) -> list[str]:
    texts = (field.text(row) or "blank" for row in range(min(len(field.codes), 20)))
    return [text[:25] for text in dict.fromkeys(texts)][:3]
