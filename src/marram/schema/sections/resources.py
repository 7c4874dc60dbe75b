"""Spare parts and crews."""

from marram.model import Crew, Part
from marram.schema.key import BOTH, NAME, NOTES, Key
from marram.schema.kinds import (
    FLAG,
    HOURLY,
    MONEY,
    YEARLY,
    whole,
)
from marram.schema.maps import Fields, Record
from marram.schema.sections.distributions import DISTRIBUTION
from marram.schema.sections.jobs import Phases


def _check_part(fields: Fields) -> None:
    if not fields.given("stock"):
        if idle := fields.given("lead_time", "reorder_at", "delivered_in", "at_least"):
            fields.at(idle[0]).warn(
                'This has no effect: a part with no "stock" is always at hand. '
                'Write "stock: 0" for one that is ordered when needed.'
            )
    elif "stock" in fields and fields.get("reorder_at", -1) >= fields["stock"]:
        remedy = "Lower it, or leave it out to reorder whenever one is used."
        fields.at("reorder_at").fail('"reorder_at" must be below "stock".', remedy)
    if "stock" in fields and fields["stock"] < fields.get("at_least", 0):
        cause = f'A stock of {fields["stock"]} is below the {fields["at_least"]} of "at_least".'
        fields.at("stock").fail(cause, "Raise it, unless the requirement has been eased.")


PART = Record(
    {
        "name": NAME,
        "price": Key(MONEY, "Price", "The price of one.", BOTH, scaled_as="price"),
        "stock": Key(whole(0), "Stock", "How many are carried. With 0, it is ordered when a job "
                     "needs it.", BOTH, default="always at hand"),
        "reorder_at": Key(whole(-1), "Reorder at", "The level that sets off an order, which fills "
                          "the stock again.", BOTH, default="`stock` − 1"),
        "at_least": Key(whole(0), "At least", "The least stock that class, the maker or the owner "
                        "allows. It binds alternatives and the optimiser too.", BOTH,
                        reported_as="at least {}"),
        "lead_time": Key(DISTRIBUTION, "Lead time", "The time from order to arrival.", BOTH,
                         example="3 weeks", scaled_as="lead time"),
        "delivered_in": Key(Phases(), "Delivered in", "The phases in which it can come aboard.",
                            BOTH, default="any phase", reported_as="delivered in {}"),
        "notes": NOTES,
    },
    Part,
    check=_check_part,
    name="part",
)  # fmt: skip


def _check_crew(fields: Fields) -> None:
    if fields.get("retainer") and not fields.given("size"):
        fields.at("retainer").fail('A retainer is paid per person, so it needs "size".', "Add it.")


CREW = Record(
    {
        "name": NAME,
        "size": Key(whole(0, 10**6), "Size", "How many people.", BOTH, default="no limit",
                    reported_as="people"),
        "wage": Key(HOURLY, "Wage", "The rate for each person at work.", BOTH,
                    default="the study's", example="35 per hour", scaled_as="wage"),
        "callout": Key(DISTRIBUTION, "Callout", "The delay before they begin to repair a failure.",
                       BOTH, example="2 h", scaled_as="call-out time", reported_as="call-out"),
        "retainer": Key(YEARLY, "Retainer", "The rate for each of its people, at work or not.",
                        BOTH, example="8000 per month", scaled_as="retainer",
                        reported_as="retainer, each"),
        "own": Key(FLAG, "Own crew", "They are the ship's own people, so their hours are shown "
                   "apart from cash.", BOTH, default="with a `size` and no `callout`"),
        "notes": NOTES,
    },
    Crew,
    check=_check_crew,
    name="crew",
)  # fmt: skip
