"""The keys at the top of a study: those of its plan, and those that all its plans share."""

from marram.schema.key import Key
from marram.schema.kinds import (
    Kind,
    Scalar,
    Schema,
)
from marram.schema.maps import Named, Record
from marram.schema.sections.optimize import OPTIMIZE
from marram.schema.sections.plan import PLAN, TABLES

FORMAT = 1
TABLED = ("components", "tasks", "parts", "crews")  # the sections that `tables` may hold


class _Changes(Kind):
    """An alternative, which is read only once it is merged over the study."""

    name = "changes"

    def inner(self, key: str) -> Kind | None:
        return PLAN.inner(key)

    def describe(self, definitions: Schema) -> Schema:
        return PLAN.schema(definitions)


STUDY = Record(
    {
        "marram": Key(Scalar(str, "number", {"const": FORMAT}), "Format", "The number of the "
                      f"file's format, `{FORMAT}`."),
        **PLAN.keys,
        "tables": TABLES,
        "alternatives": Key(Named(_Changes(), defines="alternatives"), "Alternatives",
                            "Other plans to compare, each as changes to this one."),
        "optimize": Key(OPTIMIZE, "Optimise", "What the optimiser may vary, and what it must "
                        "achieve."),
    }
)  # fmt: skip
NOT_IN_ALTERNATIVES = tuple(name for name in STUDY.keys if name not in PLAN.keys)


def json_schema() -> Schema:
    """Return the JSON Schema of a study, for editors."""
    definitions: Schema = {}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": f"Marram study, format {FORMAT}",
        **STUDY.schema(definitions),
        "required": ["marram"],
        "$defs": definitions,
    }
