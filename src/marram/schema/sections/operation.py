"""Shocks and phases: what befalls the ship, and what is asked of her."""

from typing import Any

from marram.errors import MarramError
from marram.model import Phase, Shock, Tow
from marram.schema.key import BOTH, Key
from marram.schema.kinds import (
    DAILY,
    DATE,
    DURATION,
    FLAG,
    INTERVAL,
    MONEY,
    SHARE,
    Text,
)
from marram.schema.maps import Fields, Record
from marram.schema.reading import Value
from marram.schema.sections.distributions import DISTRIBUTION
from marram.schema.sections.machines import Components
from marram.schema.sections.structures import NODE, NodeKind
from marram.wording import first_few, quoted


def _check_shock(fields: Fields) -> None:
    if "every" in fields and fields["every"].type == "fixed":
        if not fields["every"].parameters[0]:
            fields.at("every").fail("A shock can't come every 0 h.", "Give a time above zero.")
        fields.at("every").warn(
            "This shock comes like clockwork. If the figure is a mean, "
            "write {type: exponential, mean: ...}."
        )
    components, mode = fields.value.reading.done["components"], fields.get("mode")
    lacking = [
        name
        for name in fields.get("components", ())
        if components[name]
        and not (mode in components[name].modes if mode else components[name].modes)
    ]
    if lacking and mode:
        modes = first_few(components[lacking[0]].modes, 5) or "none"
        cause = f"{quoted(mode)} isn't a mode of {first_few(lacking, 5)}."
        fields.at("mode").fail(cause, f"The modes of {quoted(lacking[0])} are: {modes}.")
    elif lacking:
        cause = f"The shock has no mode to strike in {first_few(lacking, 5)}."
        fields.at("components").fail(cause, 'Give each a mode, if only one with a "repair".')


SHOCK = Record(
    {
        "every": Key(DISTRIBUTION, "Every", "The calendar time between shocks: exponential, if "
                     "they come at random.", BOTH, required=True, scaled_as="time between shocks"),
        "components": Key(Components(), "Components", "The components that it strikes.", BOTH,
                          required=True, reported_as="strikes"),
        "mode": Key(Text("modes"), "Mode", "The failure mode that it causes.", BOTH,
                    default="each one's first"),
        "chance": Key(SHARE, "Chance", "The chance for each component, separately.", BOTH,
                      reported_as="chance for each"),
    },
    Shock,
    check=_check_shock,
    name="shock",
)  # fmt: skip


class _PhaseSystem(NodeKind):
    def read(self, value: Value) -> Any:
        if value.raw != "none":
            return NODE.read(value)
        if "none" in value.reading.names["nodes"]:
            remedy = "Give the component or group another id."
            raise MarramError('"none" is an id, and also means that nothing is needed.', remedy)
        return "none"


def _check_phase(fields: Fields) -> None:
    if fields.given("tow") and not fields.get("holds"):
        cause = "A tow is for a phase that a breakdown holds up."
        fields.at("tow").fail(cause, 'Add "holds: true", or delete "tow".')
    if fields.given("last_done") and not fields.given("every"):
        fields.at("last_done").fail('"last_done" needs "every".', "Add it, or delete the date.")


def _build_phase(fields: Fields) -> Phase:
    keys = dict(fields)
    if keys.get("system") == "none":
        keys.update(system=None, needed=False)
    return Phase(**keys)


PHASE_SYSTEM = _PhaseSystem("node", NODE.forms)
TOW = Record(
    {
        "after": Key(DURATION, "After", "How long she drifts before the tow begins.", BOTH,
                     required=True, example="24 h"),
        "cost": Key(MONEY, "Cost", "The sum for one tow.", BOTH, scaled_as="cost of a tow"),
    },
    Tow,
)  # fmt: skip
PHASE = Record(
    {
        "lasts": Key(DISTRIBUTION, "Lasts", "How long it lasts.", BOTH, required=True,
                     example="12 days"),
        "system": Key(PHASE_SYSTEM, "System", "Its own structure, in which case only those "
                      "components run; or `none`, when nothing is needed.", BOTH,
                      default="the study's", reported_as="needs"),
        "every": Key(INTERVAL, "Every", "For a dry dock: it is put in at the first change of phase "
                     "from each multiple of this.", BOTH, example="5 years",
                     reported_as="every {}"),
        "last_done": Key(DATE, "Last done", "With `every`: the date of the last one, from which "
                         "the next is counted.", BOTH, default="the start", example="2024-06-15",
                         reported_as="last on {}"),
        "holds": Key(FLAG, "Held up by breakdowns", "She makes no way while the system is known "
                     "down, so the phase lasts longer.", reported_as="held up while she is down"),
        "tow": Key(TOW, "Tow", "With `holds`: after drifting so long, she is towed on.",
                   example="{after: 24 h, cost: 250000}"),
        "off_hire": Key(DAILY, "Off-hire", "The rate while the system is down in this phase.", BOTH,
                        default="the study's", example="10000 per day", scaled_as="off-hire rate",
                        reported_as="off-hire {}"),
        "cost": Key(DAILY, "Cost", "Counted as off-hire for as long as the phase lasts.", BOTH,
                    example="20000 per day", scaled_as="cost", reported_as="costs {}"),
    },
    Phase,
    other_fields=["needed"],
    check=_check_phase,
    build=_build_phase,
    name="phase",
)  # fmt: skip
