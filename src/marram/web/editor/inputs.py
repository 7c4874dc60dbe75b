"""How a form asks for a key: the field that its declaration calls for."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from marram.model.equipment import BREAKDOWN
from marram.schema.kinds import FLAG, SHARE, Choice, Kind, ListOf, RangeOf, Scalar, Text
from marram.schema.maps import Named, OneOrEach, Record
from marram.schema.sections.components import STRESS
from marram.schema.sections.distributions import DistributionKind
from marram.schema.sections.functions import SUPPLIES
from marram.schema.sections.jobs import CAUSE, HARM, PARTS, PERMANENT_REPAIR
from marram.schema.sections.operation import PHASE_SYSTEM, TOW
from marram.schema.sections.resources import HOURS
from marram.schema.sections.structures import NODE
from marram.schema.sections.tasks import ADVANCE, OCCASIONS

Widget = Literal[
    "value",  # a number, with or without a unit
    "words",
    "flag",
    "choice",  # one of `options`
    "name",  # one entry of the sections `among`
    "names",
    "distribution",
    "quantities",  # of parts
    "causes",
    "each",  # one value, or one for each entry of the sections `among`
    "record",  # a map with the keys of `record`
    "records",  # a list of such maps
    "amounts",  # one for each of some entries of the sections `among`
    "range",  # what the optimiser may choose from
]


@dataclass(frozen=True)
class Input:
    """One field of a form, for the key `name`."""

    name: str
    label: str
    help: str = ""
    widget: Widget = "value"
    placeholder: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    among: tuple[str, ...] = ()
    record: Record | None = None


def inputs(record: Record, *names: str, but: Iterable[str] = ()) -> tuple[Input, ...]:
    """Return the fields for some of a record's keys, or else all that fit in a field."""
    wanted = [name for name in names or record.keys if name not in (*but, "notes")]
    return tuple(found for name in wanted if (found := _input(record, name)))


def _input(record: Record, name: str) -> Input | None:
    key, default = record.keys[name], record.default_in_words(name).replace("`", "")
    kind, help = key.kind, key.plain_help
    if not (widget := "name" if record is STRESS and kind is NODE else _widget(kind)):
        return None
    if key.example and widget in ("value", "words", "distribution", "each"):
        help += f" For example: {key.example}."
    elif kind is SHARE:
        help += " From 0 to 1."
    options = kind.labels if isinstance(kind, Choice) else {}
    if kind is FLAG and key.default:  # blank is then neither yes nor no
        widget, options = "choice", {"true": "Yes", "false": "No"}
    if options and default:
        default = f"Default: {default.replace('_', ' ')}"
    if kind is PHASE_SYSTEM:
        help, options = "Give it a structure of its own under Structure.", {"none": "Not needed"}
    # A blank name needs no telling, and a rate can't be typed as a bare 0.
    if widget in ("words", "flag") or (kind.measure in ("rate", "money_rate") and not key.default):
        default = ""
    among = () if options else kind.ids if isinstance(kind, Named) else kind.refers_to
    if kind is OCCASIONS:
        options = {BREAKDOWN: "A failure of the system"}
    inner = kind.kind if isinstance(kind, ListOf) else kind
    within = inner if isinstance(inner, Record) else None
    placeholder = default[:1].upper() + default[1:]
    return Input(name, key.label, help, widget, placeholder, options, among, within)


def _widget(kind: Kind) -> Widget | None:
    if isinstance(kind, Choice) or kind is PHASE_SYSTEM:
        return "choice"
    if isinstance(kind, Text | RangeOf):
        return "name" if kind.refers_to else "words"
    if isinstance(kind, Scalar):
        return "flag" if kind is FLAG else "value"
    if isinstance(kind, DistributionKind):
        return "distribution"
    if isinstance(kind, OneOrEach):
        return "each"
    if isinstance(kind, ListOf) and isinstance(kind.kind, Scalar):
        return "names" if kind.refers_to else "range"
    if isinstance(kind, ListOf) and kind.kind is CAUSE:
        return "causes"
    if isinstance(kind, ListOf) and kind.kind is STRESS:
        return "records"
    if kind in (ADVANCE, HARM, HOURS, PERMANENT_REPAIR, TOW):
        return "record"
    return "quantities" if kind is PARTS else "amounts" if kind is SUPPLIES else None
