"""Components and their modes, with `like` and `count`."""

from typing import Any

from marram.distributions import Distribution
from marram.files.study.distributions import DISTRIBUTION, LIFE
from marram.files.study.document import Map
from marram.files.study.jobs import JOB
from marram.files.study.limits import MAX_COMPONENTS
from marram.files.study.maps import Fields, Named, Record
from marram.files.study.values import DURATION, FLAG, INTERVAL, SHARE, TEXT, Kind, whole
from marram.model import Component, Mode

ONLY_MODE = "failure"
NAME = (TEXT, "The name to show.")
NOTES = (TEXT, "Any remark. It changes nothing.")
COUNT = whole(1, MAX_COMPONENTS)

_MODE_KEYS: dict[str, tuple[Kind, str]] = {
    "life": (LIFE, "The age at failure."),
    "mtbf": (INTERVAL, "Short for an exponential life with this mean."),
    "pf_interval": (DISTRIBUTION, "With life: how long before the failure a defect can be found."),
    "defect": (DISTRIBUTION, "The age at which a defect appears."),
    "delay_time": (DISTRIBUTION, "With defect: the further age until it fails."),
    "per_start": (SHARE, "The chance of failing at each start or test."),
    "probability": (SHARE, "For exact analysis only: a fixed chance of being failed."),
    "hidden": (FLAG, "Whether the failure is unknown until something reveals it."),
    "idle_ageing": (SHARE, "The pace of ageing while up but not running."),
    "repair": (JOB, "The job after a failure."),
    "early_repair": (JOB, "The job after an inspection finds the defect."),
}


def _check_mode(fields: Fields) -> None:
    ways = fields.given("life", "mtbf", "defect", "per_start", "probability")
    if len(ways) > 1:
        fields.at(ways[1]).fail(
            f'A mode fails in one way, and this has both "{ways[0]}" and "{ways[1]}".',
            "Make them two modes, or delete one (with null, if it is copied from elsewhere).",
        )
    if any(key not in COMPONENT.keys for key in fields.value.raw):
        return  # what seems to be missing may only be misspelt
    for key, partners in (
        ("pf_interval", ("life", "mtbf")),
        ("defect", ("delay_time",)),
        ("delay_time", ("defect",)),
    ):
        if fields.given(key) and not fields.given(*partners):
            remedy = "Give life with pf_interval, or defect with delay_time."
            fields.at(key).fail(f'"{key}" needs "{partners[0]}".', remedy)
    if "early_repair" in fields and not fields.given("pf_interval", "defect"):
        fields.at("early_repair").warn(
            "This is never done, since the mode has no defect to find. Give it a pf_interval."
        )
    if fields.get("hidden") and "per_start" in fields:
        fields.at("hidden").warn("A failure to start is known at once, so it isn't hidden.")


def _build_mode(fields: Fields) -> Mode:
    keys = {key: fields[key] for key in _MODE_KEYS if key in fields}
    if "mtbf" in keys:
        keys["life"] = Distribution("exponential", (keys.pop("mtbf"),))
    return Mode(**keys)


class _WithLife(Record):
    def merge(self, base: Any, over: Any, *, keep_nulls: bool = False) -> Any:
        if isinstance(base, Map) and isinstance(over, Map):
            # These are two ways to write one key.
            for key, other in (("life", "mtbf"), ("mtbf", "life")):
                if over.get(key) is not None and other in base and other not in over:
                    base = base.without(other)
        return super().merge(base, over, keep_nulls=keep_nulls)


MODE = _WithLife({**_MODE_KEYS, "notes": NOTES}, check=_check_mode, build=_build_mode, name="mode")


def _check_component(fields: Fields) -> None:
    if not fields.given("modes"):
        _check_mode(fields)
        return
    for key in fields.given(*_MODE_KEYS):
        fields.at(key).fail(
            f'"{key}" belongs to a mode, and this component has "modes".',
            "Move it into the mode that it is meant for.",
        )


def _build_component(fields: Fields) -> Component:
    modes = fields.get("modes", {})
    if not modes and fields.given(*_MODE_KEYS):
        modes = {ONLY_MODE: _build_mode(fields)}
    return Component(modes, fields.get("name"), fields.get("age", 0.0), fields.get("runs", 1.0))


class _Component(_WithLife):
    def merge(self, base: Any, over: Any, *, keep_nulls: bool = False) -> Any:
        if isinstance(base, Map) and isinstance(over, Map):
            if _has_mode_keys(base) and isinstance(over.get("modes"), Map):
                over = _flattened(over)
            elif _has_mode_keys(over) and isinstance(base.get("modes"), Map):
                base = _flattened(base)
        return super().merge(base, over, keep_nulls=True)


def _has_mode_keys(raw: Map) -> bool:
    return raw.get("modes") is None and any(key in _MODE_KEYS for key in raw)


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


COMPONENT = _Component(
    {
        "name": NAME,
        "like": (TEXT, "The template or component that this is copied from."),
        "age": (DURATION, "Running hours at the start."),
        "count": (COUNT, "Makes this many copies: id#1, id#2 and so on."),
        "runs": (SHARE, "The share of its time in service that it really runs."),
        "modes": (Named(MODE), "The ways in which it fails."),
        **_MODE_KEYS,
        "notes": NOTES,
    },
    check=_check_component,
    build=_build_component,
    name="component",
)
