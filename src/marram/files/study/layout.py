"""The keys at the top of a study."""

from importlib import import_module
from typing import Any

from marram.files.study import sections
from marram.files.study.components import COMPONENT, NOTES
from marram.files.study.maps import Named, Record
from marram.files.study.reading import Value
from marram.files.study.structures import NODE
from marram.files.study.tasks import TASK
from marram.files.study.values import INTERVAL, TEXT, Kind, ListOf, Reference, Scalar, Schema

FORMAT = 1

# Sections that are read beside their own analysis, by the `SECTION` of these modules.
ELSEWHERE: dict[str, str] = {
    "intervals": "marram.files.intervals",
    "markov": "marram.files.markov",
    "budget": "marram.files.budget",
    "optimize": "marram.files.study.optimize",
}

_ABOUT = {
    "intervals": "Single tasks whose best interval is wanted.",
    "markov": "Systems described by their states.",
    "budget": "The items of a yearly budget.",
    "optimize": "What the optimiser may vary, and what it must achieve.",
}


class _Elsewhere(Kind):
    """A section whose module is imported only for a study that has it."""

    def __init__(self, module: str):
        self._module = module

    @property
    def _kind(self) -> Kind:
        kind: Kind = import_module(self._module).SECTION
        return kind

    def read(self, value: Value) -> Any:
        return self._kind.read(value)

    def merge(self, base: Any, over: Any, *, keep_nulls: bool = False) -> Any:
        return self._kind.merge(base, over, keep_nulls=keep_nulls)

    def describe(self, definitions: Schema) -> Schema:
        return self._kind.schema(definitions)


class _Changes(Kind):
    name = "changes"

    def describe(self, definitions: Schema) -> Schema:
        keys = {key: kind for key, kind in STUDY.keys.items() if key not in NOT_IN_ALTERNATIVES}
        return Record(keys).schema(definitions)


NOT_IN_ALTERNATIVES = ("marram", "tables", "alternatives", "optimize")

STUDY = Record(
    {
        "marram": (Scalar(str, {"const": FORMAT}), "The number of the file's format."),
        "name": (TEXT, "The study's title."),
        "notes": NOTES,
        "horizon": (INTERVAL, "The time to simulate."),
        "tables": (ListOf(TEXT, least=0), "Workbooks and CSV files that hold sections."),
        "templates": (Named(COMPONENT), "Patterns for components to be like."),
        "components": (Named(COMPONENT), "The machines and items."),
        "groups": (Named(NODE), "Named parts of structures."),
        "system": (NODE, "What must work; otherwise all components in series."),
        "tasks": (Named(TASK), "The planned work."),
        "parts": (Named(sections.PART), "The spare parts."),
        "crews": (Named(sections.CREW), "The people who do the work."),
        "shocks": (Named(sections.SHOCK), "Common causes of failure."),
        "functions": (Named(sections.FUNCTION), "Other things to watch, which stop nothing."),
        "phases": (Named(sections.PHASE), "The stages of a voyage."),
        "voyage": (ListOf(Reference("phases")), "The round of phases, which repeats."),
        "costs": (sections.COSTS, "Prices that belong to the whole study."),
        "risk": (sections.RISK, "What a system failure puts at stake."),
        "simulation": (sections.SIMULATION, "How to simulate."),
        "alternatives": (Named(_Changes()), "Other plans, each as changes to this one."),
        **{key: (_Elsewhere(module), _ABOUT[key]) for key, module in ELSEWHERE.items()},
    }
)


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
