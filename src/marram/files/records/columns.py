"""Which column of a table plays which role."""

import re
from collections.abc import Collection, Sequence

from marram.errors import MarramError
from marram.files.records.content import holds_dates, holds_flags
from marram.files.records.headings import HEADINGS, REVIEW_HEADINGS, UNPLANNED
from marram.files.records.mapping import ROLES, RecordMapping
from marram.files.records.prompts import ask
from marram.files.tables import Field, Sheet, heading_key
from marram.files.tables.headings import UNIT_WORDS, split_unit
from marram.files.tables.quantities import is_missing
from marram.hints import nearest
from marram.wording import first_few, name_key

_MEASURED = ("time", "entry", "lower", "upper", "installed", "removed", "counter", "new_reading")
_DATED = ("date", "last_done", "due")
_REVIEW_MEASURED = REVIEW_HEADINGS.keys() - _DATED


class Columns:
    """A table's columns, handed out by role: as the mapping says, or else by heading."""

    def __init__(self, sheet: Sheet, mapping: RecordMapping) -> None:
        self.sheet = sheet
        self.mapping = mapping
        self.used: dict[str, list[Field]] = {}
        self.set_apart = sheet.find(*mapping.columns.get("unused", ()))  # kept from every role
        self.given = {
            role: [self.named(heading, role) for heading in headings]
            for role, headings in mapping.columns.items()
            if role != "unused"
        }

    def named(self, heading: str, role: str | None = None) -> Field:
        """Return the column that the user named for `role`, or else to group by."""
        exact = [f for f in self.sheet.fields if name_key(f.heading) == name_key(heading)]
        found = exact or self.sheet.find(heading)
        if len(found) == 1:
            return found[0]
        cause = f'{"Several columns match" if found else "There is no column"} "{heading}".'
        among = {field.heading: field for field in found or self.sheet.fields}
        meant = found[0] if found else among.get(nearest(heading, among) or "")
        raise self.which(role, cause, list(among.values()), likeliest=meant)

    def free(self) -> list[Field]:
        """Return the columns that hold something and have no role yet."""
        taken = [f for fields in (*self.used.values(), *self.given.values()) for f in fields]
        taken += self.set_apart
        return [f for f in self.sheet.fields if f not in taken]

    def headed(self, keys: Collection[str], *, measured: bool = False) -> list[Field]:
        """Return the free columns whose heading is one of `keys`."""
        return [f for f in self.free() if has_heading(f, keys, measured=measured)]

    def candidates(self, role: str) -> list[Field]:
        """Return the columns that may play `role`."""
        if role in self.used or role in self.given:
            return self.used.get(role) or self.given.get(role, [])
        for keys in HEADINGS.get(role) or REVIEW_HEADINGS.get(role, ()):
            found = self.headed(keys, measured=role in _MEASURED or role in _REVIEW_MEASURED)
            if role in ("time", "counter", "kind"):
                found = [f for f in found if not holds_dates(f)]
            elif role in _DATED:  # "Done" may head a flag
                found = [f for f in found if not holds_flags(f)]
            elif role == "breakdown":  # "Fault" may head descriptions
                found = [f for f in found if holds_flags(f) or not has_heading(f, UNPLANNED)]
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
            raise self.which(role, cause, found, likeliest=found[0])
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
        self,
        role: str | None,
        cause: str,
        among: Sequence[Field],
        none: str = "",
        likeliest: Field | None = None,
    ) -> MarramError:
        """Return the question of which column plays `role`.

        `none` says what having none means, which is the likeliest unless a column is.
        """

        def sets(heading: str) -> dict[str, object]:
            return {"by": heading} if role is None else {"columns": {role: heading}}

        answers = {f"{f.heading}: {examples(f)}": sets(f.heading) for f in among}
        if none:
            # Another table may well have a column for the role, so the answer names these.
            unused: dict[str, object] = {"columns": {"unused": [f.heading for f in among]}}
            answers[none] = sets("none") if role == "item" else unused
        place = among.index(likeliest) if likeliest else len(among) if none else None
        remedy = "" if answers else "Add such a column."
        return ask(cause, self.sheet.place(), answers, remedy, place)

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


def headings_of(fields: Sequence[Field]) -> str:
    """Return headings for a message."""
    return first_few(f'"{field.heading}"' for field in fields)


def examples(field: Field) -> str:
    """Return a column's first few cells, for a message."""
    texts = (field.text(row) or "blank" for row in range(min(len(field.codes), 20)))
    return ", ".join([text[:25] for text in dict.fromkeys(texts)][:3])
