"""The smaller sections: parts, crews, shocks, functions, phases, costs, risk and settings."""

from typing import Any

from marram.errors import MarramError
from marram.files.study.components import NAME, NOTES
from marram.files.study.copies import Components
from marram.files.study.distributions import DISTRIBUTION
from marram.files.study.jobs import Phases
from marram.files.study.maps import Fields, Record
from marram.files.study.reading import Value
from marram.files.study.structures import NODE
from marram.files.study.values import (
    AMOUNT,
    INTERVAL,
    MONEY_RATE,
    POSITIVE,
    SHARE,
    TEXT,
    Kind,
    Schema,
    choice,
    whole,
)
from marram.model import Costs, Crew, Function, Part, Phase, Risk, Settings, Shock
from marram.model.money import CLAIM_PROBABILITIES, pollution_liability
from marram.units import HOURS
from marram.wording import first_few, quoted


def _without_notes(fields: Fields) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if key != "notes"}


def _check_part(fields: Fields) -> None:
    if not fields.given("stock"):
        if idle := fields.given("lead_time", "reorder_at", "delivered_in"):
            fields.at(idle[0]).warn(
                'This has no effect: a part with no "stock" is always at hand. '
                'Write "stock: 0" for one that is ordered when needed.'
            )
    elif "stock" in fields and fields.get("reorder_at", -1) >= fields["stock"]:
        remedy = "Lower it, or leave it out to reorder whenever one is used."
        fields.at("reorder_at").fail('"reorder_at" must be below "stock".', remedy)


PART = Record(
    {
        "name": NAME,
        "price": (AMOUNT, "The price of one."),
        "stock": (whole(0), "How many are carried. Left out, it is always at hand."),
        "lead_time": (DISTRIBUTION, "The time from order to delivery."),
        "reorder_at": (whole(-1), "The level at which an order is placed."),
        "delivered_in": (Phases(), "The phases in which it can reach the ship."),
        "notes": NOTES,
    },
    check=_check_part,
    build=lambda fields: Part(**_without_notes(fields)),
    name="part",
)


def _check_crew(fields: Fields) -> None:
    if fields.get("retainer") and not fields.given("size"):
        fields.at("retainer").fail('A retainer is paid per person, so it needs "size".', "Add it.")


CREW = Record(
    {
        "name": NAME,
        "size": (whole(0, 10**6), "How many people. Left out, as many as are needed."),
        "wage": (MONEY_RATE, "The rate for each person working."),
        "callout": (DISTRIBUTION, "The delay before each repair of a failure."),
        "retainer": (MONEY_RATE, "The rate for each person, working or not."),
        "notes": NOTES,
    },
    check=_check_crew,
    build=lambda fields: Crew(**_without_notes(fields)),
    name="crew",
)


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
        "every": (DISTRIBUTION, "The calendar time between shocks."),
        "components": (Components(), "The components that it strikes."),
        "mode": (TEXT, "The mode that it fails; otherwise each one's first."),
        "chance": (SHARE, "The chance that each component fails."),
    },
    required=["every", "components"],
    check=_check_shock,
    build=lambda fields: Shock(**fields),
    name="shock",
)

FUNCTION = Record(
    {
        "name": NAME,
        "needs": (NODE, "The structure that must be up."),
        "loss": (MONEY_RATE, "The rate lost while it is down and the system is needed and up."),
    },
    required=["needs"],
    build=lambda fields: Function(**fields),
    name="function",
)


class _PhaseSystem(Kind):
    def read(self, value: Value) -> Any:
        if value.raw != "none":
            return NODE.read(value)
        if "none" in value.reading.names["nodes"]:
            remedy = "Give the component or group another id."
            raise MarramError('"none" is an id, and also means that nothing is needed.', remedy)
        return "none"

    def describe(self, definitions: Schema) -> Schema:
        return NODE.schema(definitions)


def _build_phase(fields: Fields) -> Phase:
    keys = dict(fields)
    if keys.get("system") == "none":
        keys.update(system=None, needed=False)
    return Phase(**keys)


PHASE = Record(
    {
        "lasts": (DISTRIBUTION, "How long it lasts."),
        "system": (_PhaseSystem(), "Its own structure, or none if nothing is needed."),
        "every": (INTERVAL, "How often it is put into the voyage, as for a dry dock."),
        "off_hire": (MONEY_RATE, "The rate while the system is down in this phase."),
        "cost": (MONEY_RATE, "A rate charged as off-hire for as long as it lasts."),
    },
    required=["lasts"],
    build=_build_phase,
    name="phase",
)


def _build_costs(fields: Fields) -> Costs:
    discount = fields.get("discount", 0.0) * HOURS["year"]
    for key in ("holding", "discount"):
        if fields.get(key, 0.0) * HOURS["year"] > 1 + 1e-9:
            fields.at(key).warn('This is over 100% a year. Is a "%" missing?')
    return Costs(**{**fields, "discount": float(f"{discount:.15g}")})


COSTS = Record(
    {
        "currency": (TEXT, "The currency of every sum, for display."),
        "wage": (MONEY_RATE, "The rate for each person, where no crew gives one."),
        "off_hire": (MONEY_RATE, "The rate while the system is down."),
        "per_failure": (AMOUNT, "The cost of each system failure."),
        "holding": (MONEY_RATE, "The rate of holding stock, as a share of its price."),
        "discount": (MONEY_RATE, "The discount rate, such as 8% per year."),
    },
    build=_build_costs,
)

_CLAIMS = {
    "hull": "hull and machinery",
    "third_party": "third parties",
    "cargo": "cargo",
    "passengers": "passengers",
    "pollution": "pollution",
}


def _build_risk(fields: Fields) -> Risk:
    insured = {kind: fields[kind] for kind in _CLAIMS if kind in fields}
    if "gross_tonnage" in fields:
        if "pollution" in fields:
            cause = '"pollution" and "gross_tonnage" both give the liability for pollution.'
            fields.at("gross_tonnage").fail(cause, "Keep one of them.")
        insured["pollution"] = pollution_liability(fields["gross_tonnage"])
    if not insured:
        raise MarramError("No insured value is given.", f"Add any of: {', '.join(_CLAIMS)}.")
    if not fields.given("vessel", "probabilities"):
        raise MarramError("The chance of a claim is unknown.", 'Add "vessel" or "probabilities".')
    risk = Risk(
        fields["total_loss_given_failure"],
        insured,
        fields.get("vessel"),
        dict(fields.get("probabilities", {})),
        fields.get("counts", "every_failure"),
    )
    for kind in [kind for kind in insured if kind not in risk.claim_probabilities]:
        fields.at(kind if kind in fields else "gross_tonnage").warn(
            f'This adds nothing to the risk: no chance of a "{kind}" claim is known for this '
            'vessel. Give one under "probabilities".'
        )
    return risk


RISK = Record(
    {
        "vessel": (choice(*CLAIM_PROBABILITIES), "The kind of ship, for the chance of each claim."),
        **{kind: (AMOUNT, f"The insured value for {what}.") for kind, what in _CLAIMS.items()},
        "gross_tonnage": (POSITIVE, "Instead of pollution: the tonnage that sets that liability."),
        "total_loss_given_failure": (SHARE, "The chance that a system failure loses the ship."),
        "counts": (choice("every_failure", "first_failure"), "Which failures put her at risk."),
        "probabilities": (
            Record({kind: (SHARE, f"Of a claim for {what}.") for kind, what in _CLAIMS.items()}),
            "The chance of each claim after a total loss, over those of the vessel.",
        ),
    },
    required=["total_loss_given_failure"],
    build=_build_risk,
)

SIMULATION = Record(
    {
        "histories": (whole(1, 10**12), "How many histories to simulate."),
        "seed": (whole(0, 2**63 - 1), "The seed of the random numbers."),
        "while_down": (choice("pause", "run"), "Whether components run while the system is down."),
        "curve_step": (INTERVAL, "The time between the points of the curves."),
    },
    build=lambda fields: Settings(**fields),
)
