"""Shocks, functions and phases: what befalls the ship, and what is asked of her."""

from typing import Any

from marram.errors import MarramError
from marram.model import Function, Phase, Shock
from marram.schema.key import BOTH, NAME, Key
from marram.schema.kinds import (
    DAILY,
    FLAG,
    INTERVAL,
    SHARE,
    Text,
)
from marram.schema.maps import Fields, Record
from marram.schema.reading import Value
from marram.schema.sections.copies import Components
from marram.schema.sections.distributions import DISTRIBUTION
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

FUNCTION = Record(
    {
        "name": NAME,
        "needs": Key(NODE, "Needs", "The structure that must be up.", BOTH, required=True),
        "loss": Key(DAILY, "Loss", "Counted as off-hire while the function is down and the system "
                    "is needed and up.", BOTH, example="5000 per day", scaled_as="loss while down"),
        "critical": Key(FLAG, "Critical", "All that it needs is critical to safety.", BOTH),
    },
    Function,
    name="function",
)  # fmt: skip


class _PhaseSystem(NodeKind):
    def read(self, value: Value) -> Any:
        if value.raw != "none":
            return NODE.read(value)
        if "none" in value.reading.names["nodes"]:
            remedy = "Give the component or group another id."
            raise MarramError('"none" is an id, and also means that nothing is needed.', remedy)
        return "none"


def _build_phase(fields: Fields) -> Phase:
    keys = dict(fields)
    if keys.get("system") == "none":
        keys.update(system=None, needed=False)
    return Phase(**keys)


PHASE_SYSTEM = _PhaseSystem("node", NODE.forms)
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
        "off_hire": Key(DAILY, "Off-hire", "The rate while the system is down in this phase.", BOTH,
                        default="the study's", example="10000 per day", scaled_as="off-hire rate",
                        reported_as="off-hire {}"),
        "cost": Key(DAILY, "Cost", "Counted as off-hire for as long as the phase lasts.", BOTH,
                    example="20000 per day", scaled_as="cost", reported_as="costs {}"),
    },
    Phase,
    other_fields=["needed"],
    build=_build_phase,
    name="phase",
)  # fmt: skip
