"""Prices that belong to the whole study, and the insured values at risk."""

from marram.errors import MarramError
from marram.model import Costs, Risk
from marram.model.money import CLAIM_PROBABILITIES, pollution_liability
from marram.schema.key import BOTH, Key
from marram.schema.kinds import (
    DAILY,
    HOURLY,
    MONEY,
    POSITIVE,
    SHARE,
    SHARE_RATE,
    TEXT,
    Choice,
)
from marram.schema.maps import Fields, Record
from marram.units import HOURS


def _build_costs(fields: Fields) -> Costs:
    discount = fields.get("discount", 0.0) * HOURS["year"]
    for key in ("holding", "discount"):
        if fields.get(key, 0.0) * HOURS["year"] > 1 + 1e-9:
            fields.at(key).warn('This is over 100% a year. Is a "%" missing?')
    return Costs(**{**fields, "discount": float(f"{discount:.15g}")})


COSTS = Record(
    {
        "currency": Key(TEXT, "Currency", "A label for all sums. Nothing is converted.", BOTH,
                        example="USD"),
        "off_hire": Key(DAILY, "Off-hire", "The rate while the system is needed and down.", BOTH,
                        example="30000 per day", scaled_as="Off-hire rate"),
        "per_failure": Key(MONEY, "Per failure", "A sum for each system failure, such as for tugs.",
                           BOTH, scaled_as="Cost per failure", reported_as="each system failure"),
        "wage": Key(HOURLY, "Wage", "The rate for each person at work, where no crew sets one.",
                    BOTH, example="35 per hour", scaled_as="Wage"),
        "holding": Key(SHARE_RATE, "Holding", "What stock costs to keep, as a share of its price.",
                       BOTH, example="15% per year", scaled_as="Holding cost",
                       reported_as="holding stock, on its price"),
        "discount": Key(SHARE_RATE, "Discount", "The rate at which later costs count for less.",
                        BOTH, example="8% per year", scaled_as="Discount rate"),
    },
    Costs,
    build=_build_costs,
)  # fmt: skip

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
    risk: Risk = RISK.made(fields, insured=insured)
    for kind in [kind for kind in insured if kind not in risk.claim_probabilities]:
        fields.at(kind if kind in fields else "gross_tonnage").warn(
            f'This adds nothing to the risk: no chance of a "{kind}" claim is known for this '
            'vessel. Give one under "probabilities".'
        )
    return risk


_PROBABILITIES = Record(
    {kind: Key(SHARE, kind, f"Of a claim for {what}.") for kind, what in _CLAIMS.items()},
    build=dict,
)
RISK = Record(
    {
        "vessel": Key(Choice(*CLAIM_PROBABILITIES), "Vessel", "The kind of ship, which sets the "
                      "chance of each kind of claim.", BOTH),
        "total_loss_given_failure": Key(SHARE, "Total loss given a failure", "The chance that a "
                                        "system failure loses the ship.", BOTH, required=True,
                                        scaled_as="Chance of total loss, given a failure"),
        "counts": Key(Choice("every_failure", first_failure="The first failure"), "Counts",
                      "The failures that put the ship at risk.", BOTH),
        **{
            kind: Key(MONEY, kind.replace("_", " ").capitalize(), f"The insured value for {what}.",
                      BOTH)
            for kind, what in _CLAIMS.items()
        },
        "gross_tonnage": Key(POSITIVE, "Gross tonnage", "Instead of a value for pollution: the "
                             "tonnage that sets that liability.", BOTH),
        "probabilities": Key(_PROBABILITIES, "Probabilities", "Your own chance of each kind of "
                             "claim, over the vessel's.", BOTH, example="{hull: 0.7}"),
    },
    Risk,
    other_fields=["insured"],
    build=_build_risk,
)  # fmt: skip
