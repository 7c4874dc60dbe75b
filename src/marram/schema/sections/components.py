"""Components and their modes, with `like` and `count`."""

from collections.abc import Mapping
from typing import Any

from marram.distributions import Distribution
from marram.errors import MarramError
from marram.model import Component, Mode, Stress
from marram.schema.document import Map
from marram.schema.key import BOTH, NAME, NOTES, Key, Support
from marram.schema.kinds import (
    DURATION,
    FLAG,
    INTERVAL,
    SHARE,
    ListOf,
    Scalar,
    Text,
    whole,
)
from marram.schema.limits import MAX_COMPONENTS
from marram.schema.maps import Fields, Named, Record
from marram.schema.reading import Value
from marram.schema.sections.distributions import AGE, DISTRIBUTION, LIFE
from marram.schema.sections.jobs import JOB, check_harm
from marram.schema.sections.structures import NODE
from marram.units import parse_number
from marram.wording import quoted

ONLY_MODE = "failure"
COUNT = whole(1, MAX_COMPONENTS)
WAYS_TO_FAIL = ("life", "mtbf", "defect", "per_start", "probability")
MOST_STRESS = 1000


def _times_as_fast(text: str) -> float:
    if not 1 / MOST_STRESS <= (times := parse_number(text)) <= MOST_STRESS:
        cause = f"{quoted(text)} isn't from {1 / MOST_STRESS:g} to {MOST_STRESS:,}."
        raise MarramError(cause, "Say how many times as fast it ages: 2 is twice as fast.")
    return times


STRESS = Record(
    {
        "while_down": Key(NODE, "While down", "The component, group or structure whose load it "
                          "takes over.", BOTH, required=True),
        "ageing": Key(Scalar(_times_as_fast, "number", {"type": "number"}), "Ageing", "How many "
                      "times as fast it then ages.", BOTH, required=True, example="2"),
    },
    Stress,
)  # fmt: skip

MODE_KEYS = {
    "mtbf": Key(INTERVAL, "MTBF", "The mean running time between random failures.", BOTH,
                example="2 years", replaces="life"),
    "life": Key(LIFE, "Life", "Instead of an MTBF: its age at failure. A plain time "
                "means that it fails at exactly that age.", BOTH, scaled_as="life",
                replaces="mtbf"),
    "pf_interval": Key(DISTRIBUTION, "P-F interval", "With a life or an MTBF: how long before the "
                       "failure an inspection can find it coming.", BOTH, scaled_as="P-F interval"),
    "defect": Key(AGE, "Defect appears", "Instead of a life: the age at which a defect "
                  "appears.", BOTH, scaled_as="age at defect", reported_as="defect"),
    "delay_time": Key(DISTRIBUTION, "Delay time", "The further age from the defect to the failure. "
                      "With no `defect`, only a job's harm leaves one.", BOTH,
                      scaled_as="delay time"),
    "per_start": Key(SHARE, "Per start", "Instead of a life: the chance of failing when a standby "
                     "group starts it, or a test tries it.", BOTH, example="0.5%",
                     scaled_as="chance of failing to start", reported_as="{} of starts"),
    "probability": Key(SHARE, "Probability", "For exact analysis only: a fixed chance of being "
                       "failed.", Support.EXACT),
    "hidden": Key(FLAG, "Hidden", "The failure goes unnoticed until an inspection, a test or a "
                  "start reveals it.", BOTH),
    "idle_ageing": Key(SHARE, "Idle ageing", "How fast it ages while not running, as a share of "
                       "the running pace.", BOTH, reported_as="ages at {} pace when idle"),
    "stress": Key(ListOf(STRESS, least=0), "Stress", "It ages faster while something else is known "
                  "down. Of several, the largest applies.", reported_as="{}",
                  example="{while_down: pump_2, ageing: 2}"),
    "repair": Key(JOB, "Repair", "The job that follows a failure.", BOTH),
    "early_repair": Key(JOB, "Early repair", "The job that follows a found defect. If given, it "
                        "takes nothing from `repair`.", BOTH, default="`repair`"),
}  # fmt: skip


def _check_mode(fields: Fields) -> None:
    ways = fields.given(*WAYS_TO_FAIL)
    if len(ways) > 1:
        fields.at(ways[1]).fail(
            f'A mode fails in one way, and this has both "{ways[0]}" and "{ways[1]}".',
            "Make them two modes, or delete one (with null, if it is copied from elsewhere).",
        )
    if any(key not in COMPONENT.keys for key in fields.value.raw):
        return  # what seems to be missing may only be misspelt
    pairs = [("pf_interval", ("life", "mtbf")), ("defect", ("delay_time",))]
    if ways:
        pairs.append(("delay_time", ("defect",)))
    for key, partners in pairs:
        if fields.given(key) and not fields.given(*partners):
            remedy = "Give life with pf_interval, or defect with delay_time."
            fields.at(key).fail(f'"{key}" needs "{partners[0]}".', remedy)
    if "early_repair" in fields and not fields.given("pf_interval", "delay_time"):
        fields.at("early_repair").warn(
            "This is never done, since the mode has no defect to find. Give it a pf_interval."
        )
    if fields.get("hidden") and "per_start" in fields:
        fields.at("hidden").warn("A failure to start is known at once, so it isn't hidden.")
    if "repair" in fields and not fields["repair"].stops:
        cause = "A machine that has failed is stopped already."
        fields.at("repair").at("stops").fail(cause, 'Move "stops: false" to an "early_repair".')
    if fields.get("stress") and not fields.given("life", "mtbf", "delay_time"):
        fields.at("stress").warn("This has no effect, since the mode doesn't age.")


def _build_mode(fields: Mapping[str, Any]) -> Any:
    if "mtbf" in fields:
        return MODE.made(fields, life=Distribution("exponential", (fields["mtbf"],)))
    return MODE.made(fields)


_OWN_AGE = Key(DURATION, "Age", "Its own hours since it was as new, at the start.", BOTH,
               default="the component's, or since its last overhaul", example="4500 h",
               reported_as="age {} at the start")  # fmt: skip
MODE = Record(
    {**MODE_KEYS, "age": _OWN_AGE, "notes": NOTES},
    Mode,
    check=_check_mode,
    build=_build_mode,
    name="mode",
)


def _check_harms(mode: Value, read: Mapping[str, Any], names: list[str]) -> None:
    for key in ("repair", "early_repair"):
        if job := read.get(key):
            check_harm(job.harms, mode.at(key), names)
            check_harm(job.then and job.then.harms, mode.at(key).at("then"), names)


def _check_component(fields: Fields) -> None:
    if not fields.given("modes"):
        _check_mode(fields)
        _check_harms(fields.value, fields, [ONLY_MODE])
        return
    for name, mode in fields.get("modes", {}).items():
        _check_harms(fields.at("modes").at(name), vars(mode), list(fields["modes"]))
    for key in fields.given(*MODE_KEYS):
        fields.at(key).fail(
            f'"{key}" belongs to a mode, and this component has "modes".',
            "Move it into the mode that it is meant for.",
        )


def _build_component(fields: Fields) -> Any:
    modes = fields.get("modes", {})
    if not modes and fields.given(*MODE_KEYS):
        modes = {ONLY_MODE: _build_mode({k: v for k, v in fields.items() if k != "age"})}
    return COMPONENT.made(fields, modes=modes)


class _Component(Record):
    def merge(self, base: Any, over: Any, *, keep_nulls: bool = False) -> Any:
        if isinstance(base, Map) and isinstance(over, Map):
            if _has_mode_keys(base) and isinstance(over.get("modes"), Map):
                over = _flattened(over)
            elif _has_mode_keys(over) and isinstance(base.get("modes"), Map):
                base = _flattened(base)
        return super().merge(base, over, keep_nulls=True)


def _has_mode_keys(raw: Map) -> bool:
    return raw.get("modes") is None and any(key in MODE_KEYS for key in raw)


def _flattened(raw: Map) -> Map:
    """Write a sole mode called `failure` on its component, so that the two forms can merge."""
    mode = raw["modes"].get(ONLY_MODE)
    if len(raw["modes"]) != 1 or not isinstance(mode, Map) or any(key in raw for key in mode):
        return raw
    flat = raw.without("modes")
    for key, inner in mode.items():
        flat.put(key, inner, mode.marks[key])
    flat.deleted |= mode.deleted
    return flat


COMPONENT_KEYS = {
    "name": NAME,
    "like": Key(Text("templates", "components"), "Like", "A template or component whose values it "
                "takes.", BOTH),
    "count": Key(COUNT, "Count", "How many of them there are.", BOTH, default="1"),
    "age": Key(DURATION, "Age", "Its running hours since it was as new, at the start.", BOTH,
               example="3000 h", reported_as="age {} at the start"),
    "counter": Key(DURATION, "Hour meter", "The reading of its hour meter at the start.", BOTH,
                   example="61500 h", reported_as="hour meter {}"),
    "runs": Key(SHARE, "Runs", "The share of its time in service that it really runs: 0.3 for an "
                "air compressor, 0 for a fire pump.", BOTH, reported_as="runs {} of the time"),
    "critical": Key(FLAG, "Critical", "It is critical to safety, so the optimiser doesn't ease its "
                    "tasks or land its spares.", BOTH),
    "modes": Key(Named(MODE, defines="modes"), "Modes", "Its failure modes, by id.", BOTH),
}  # fmt: skip

# A component with one mode may have that mode's keys as its own.
COMPONENT = _Component(
    {**COMPONENT_KEYS, **MODE_KEYS, "notes": NOTES},
    Component,
    other_fields=["copy_of"],
    check=_check_component,
    build=_build_component,
    name="component",
)
