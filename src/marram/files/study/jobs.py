"""Jobs: repairs, early repairs and the work of tasks."""

from typing import Any

from marram.errors import MarramError
from marram.files.study import distributions
from marram.files.study.distributions import DISTRIBUTION
from marram.files.study.document import Map, Mark
from marram.files.study.maps import Fields, Named, Record
from marram.files.study.reading import Value
from marram.files.study.values import (
    AMOUNT,
    SHARE,
    Kind,
    ListOf,
    Reference,
    Schema,
    choice,
    whole,
)
from marram.model import Cause, Job
from marram.wording import first_few, quoted


class Phases(ListOf):
    """A list of phases, of which at least one must come."""

    def __init__(self) -> None:
        super().__init__(Reference("phases"))

    def read(self, value: Value) -> tuple[str, ...]:
        phases = tuple(dict.fromkeys(super().read(value)))
        refuse_idle_phases(value, phases)
        return phases


def refuse_idle_phases(value: Value, phases: tuple[str, ...]) -> None:
    """Refuse what could happen only in phases that never come."""
    if not value.reading.partial and value.reading.idle_phases.issuperset(phases):
        value.fail(
            f"This waits for a phase that never comes: {first_few(phases, 5)}.",
            'Put the phase in "voyage" or give it an "every", or name another phase here.',
        )


class _Parts(Named):
    def read(self, value: Value) -> dict[str, int]:
        return {part: quantity for part, quantity in super().read(value).items() if quantity}


PARTS = _Parts(whole(0, 10**6), among=Reference("parts"))
_CAUSE = Record(
    {
        "weight": (AMOUNT, "How likely this entry is, against the others."),
        "parts": (PARTS, "The parts that it needs, with their quantities."),
    },
    required=["weight"],
    build=lambda fields: Cause(fields["weight"], fields.get("parts", {})),
)

JOB_KEYS: dict[str, tuple[Kind, str]] = {
    "takes": (DISTRIBUTION, "How long the work lasts."),
    "parts": (PARTS, "The parts always needed, with their quantities."),
    "parts_one_of": (ListOf(_CAUSE, least=0), "Further parts: one entry is drawn by weight."),
    "cost": (AMOUNT, "A fixed cost each time."),
    "crew": (Reference("crews"), "Who does it."),
    "people": (whole(1, 10**6), "How many people it takes."),
    "restores": (SHARE, "The share of the age removed: 1 is as good as new, 0 as bad as old."),
    "restores_from": (choice("new", "last_repair"), "Which age that is a share of."),
    "renews": (choice("mode", "component"), "What a repair restores."),
    "when": (Phases(), "The phases in which it may start."),
}


def check_job(fields: Fields) -> None:
    """Refuse a job that could never start."""
    causes = fields.get("parts_one_of")
    if causes and not any(cause.weight for cause in causes):
        fields.at("parts_one_of").fail("Every weight is zero.", "Give one a weight above zero.")
    crew = fields.value.reading.done["crews"].get(fields.get("crew"))
    people = fields.get("people", 1)
    if crew and crew.size is not None and people > crew.size:
        fields.at("people" if "people" in fields else "crew").fail(
            f"The job can never start: it takes {people} {'person' if people == 1 else 'people'}, "
            f"and the crew {quoted(fields['crew'])} has {crew.size}.",
            'Lower "people", raise the crew\'s "size", or give the job to another crew.',
        )


def build_job(fields: Fields) -> Job:
    """Return the job that a repair's or a task's keys describe."""
    return Job(**{key: fields[key] for key in JOB_KEYS if key in fields})


class _Job(Record):
    """A job, or a bare distribution that says how long it takes."""

    def read(self, value: Value) -> Any:
        if _is_bare(value.raw):
            takes = DISTRIBUTION(value)
            return takes and Job(takes)
        if "type" in value.raw:
            remedy = "Put the distribution under takes: {takes: {type: ...}, crew: ...}."
            raise MarramError("This mixes a distribution's keys with a job's.", remedy)
        return super().read(value)

    def describe(self, definitions: Schema) -> Schema:
        return {"anyOf": [DISTRIBUTION.schema(definitions), super().describe(definitions)]}

    def expanded(self, raw: Any, mark: Mark) -> Any:
        return Map().put("takes", raw, mark) if _is_bare(raw) else raw


def _is_bare(raw: Any) -> bool:
    return not isinstance(raw, Map) or (
        any(key in distributions.KEYS for key in raw) and not any(key in JOB_KEYS for key in raw)
    )


JOB = _Job(JOB_KEYS, check=check_job, build=build_job, name="job")
