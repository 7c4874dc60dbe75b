"""Jobs: repairs, early repairs and the work of tasks."""

from collections.abc import Collection, Mapping
from typing import Any

from marram.errors import MarramError
from marram.model import Cause, Harm, Job
from marram.schema.document import Map, Mark
from marram.schema.key import BOTH, Key, Support
from marram.schema.kinds import (
    AMOUNT,
    FLAG,
    MONEY,
    SHARE,
    Choice,
    Kind,
    ListOf,
    Reference,
    Schema,
    Text,
    whole,
)
from marram.schema.maps import Fields, Named, Record
from marram.schema.reading import Value
from marram.schema.sections import distributions
from marram.schema.sections.distributions import DISTRIBUTION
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
CAUSE = Record(
    {
        "weight": Key(AMOUNT, "Weight", "How likely this entry is, against the others.", BOTH,
                      required=True),
        "parts": Key(PARTS, "Parts", "The parts that it needs, with their quantities.", BOTH),
    },
    Cause,
    build=lambda fields: Cause(fields["weight"], fields.get("parts", {})),
)  # fmt: skip

HARM = Record(
    {
        "mode": Key(Text("modes"), "Mode", "The failure mode that it may set off.", BOTH,
                    required=True),
        "chance": Key(SHARE, "Chance", "The chance, each time that the job is done.", BOTH,
                      required=True, example="2%", scaled_as="chance of harm"),
    },
    Harm,
)  # fmt: skip

JOB_KEYS = {
    "takes": Key(DISTRIBUTION, "Takes", "How long the work takes.", BOTH, example="12 h",
                 scaled_as="time"),
    "parts": Key(PARTS, "Parts", "The parts that it always uses.", BOTH,
                 example="{seal: 1, gasket: 2}", reported_as="{}"),
    "parts_one_of": Key(ListOf(CAUSE, least=0), "Parts by cause", "What it may also use. One cause "
                        "is drawn each time, in proportion to its weight.", BOTH, reported_as="{}",
                        example="[{weight: 3, parts: {seat: 1}}, {weight: 1}]"),
    "cost": Key(MONEY, "Fixed cost", "A sum on top of labour and parts.", BOTH,
                scaled_as="fixed cost", reported_as="cost {}"),
    "crew": Key(Reference("crews"), "Crew", "Who does it. With none, it never waits for people, "
                "and is paid at the study's wage.", BOTH),
    "people": Key(whole(1, 10**6), "People", "How many work on it.", BOTH),
    "restores": Key(SHARE, "Restores", "The share of age taken away: 1 leaves it as new, 0 as old "
                    "as it was.", BOTH),
    "restores_from": Key(Choice("new", last_repair="The last repair"), "Restores from", "Where the "
                         "age that it restores is counted from.", BOTH),
    "renews": Key(Choice(mode="This mode", component="The whole component"), "Renews",
                  "What a repair restores.", BOTH),
    "when": Key(Phases(), "When", "The phases in which it may start.", BOTH, default="any phase",
                reported_as="only in {}"),
    "harms": Key(HARM, "Harms", "The work may itself leave a defect, or a failure if the mode has "
                 "no `delay_time`.", example="{mode: misassembly, chance: 2%}"),
}  # fmt: skip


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


def check_harm(harm: Harm | None, job: Value, modes: Collection[str]) -> None:
    """Refuse harm to a mode that the job's component lacks."""
    if harm and harm.mode not in modes:
        job.at("harms").at("mode").unknown("mode", modes)


class _Job(Record):
    """A job, or a bare distribution that says how long it takes."""

    def read(self, value: Value) -> Any:
        if is_bare(value.raw):
            takes = DISTRIBUTION(value)
            return takes and Job(takes)
        if "type" in value.raw:
            remedy = "Put the distribution under takes: {takes: {type: ...}, crew: ...}."
            raise MarramError("This mixes a distribution's keys with a job's.", remedy)
        return super().read(value)

    def describe(self, definitions: Schema) -> Schema:
        return {"anyOf": [DISTRIBUTION.schema(definitions), super().describe(definitions)]}

    def as_written(self, raw: Any) -> Kind:
        return DISTRIBUTION if is_bare(raw) else self

    def expanded(self, raw: Any, mark: Mark) -> Any:
        return Map().put("takes", raw, mark) if is_bare(raw) else raw


def is_bare(job: Any) -> bool:
    """Whether a job is written as just its duration."""
    if not isinstance(job, Mapping):
        return job is not None
    return any(key in distributions.KEYS for key in job) and not any(key in JOB.keys for key in job)


def as_job(job: Any) -> Any:
    """Return a job as a map of its keys."""
    return {"takes": job} if is_bare(job) else job


_STOPS = Key(FLAG, "Stops the component", "With `false`, an early or permanent repair is done "
             "while the machine runs.", Support.EXACT,
             reported_as="done while it runs")  # fmt: skip
PERMANENT_REPAIR = _Job({**JOB_KEYS, "stops": _STOPS}, Job, other_fields=["then"], check=check_job)
REPAIR_KEYS = {
    "stops": _STOPS,
    "then": Key(PERMANENT_REPAIR, "Then", "The permanent repair, raised as this temporary one "
                "ends.", example="{takes: 10 h, when: [port]}"),
}  # fmt: skip
JOB = _Job(JOB_KEYS | REPAIR_KEYS, Job, check=check_job, name="job")


def is_job_kind(kind: Kind | None) -> bool:
    """Whether a value is a job, which may be written as just its duration."""
    return isinstance(kind, _Job)
