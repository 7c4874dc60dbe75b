"""Spare parts and crews."""

from marram.model import Crew, Part, ShoreStock, WorkingHours
from marram.schema.key import BOTH, NAME, NOTES, Key, Support
from marram.schema.kinds import (
    FLAG,
    HOURLY,
    MONEY,
    TIME_OF_DAY,
    YEARLY,
    whole,
)
from marram.schema.maps import Fields, Record
from marram.schema.sections.distributions import DISTRIBUTION
from marram.schema.sections.jobs import Phases
from marram.units import DAY

_LONG_SHIFT = 14.0  # hours


def _check_part(fields: Fields) -> None:
    if not fields.given("stock"):
        if idle := fields.given("lead_time", "reorder_at", "delivered_in", "at_least", "on_hand"):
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
        "exchange_cost": Key(MONEY, "Exchange cost", "For a part that is reconditioned and comes "
                             "back: charged for each use in place of `price`, which remains the "
                             "value of the stock.", BOTH, scaled_as="exchange cost",
                             reported_as="exchanged for {}"),
        "stock": Key(whole(0), "Stock", "How many are carried. With 0, it is ordered when a job "
                     "needs it.", BOTH, default="always at hand"),
        "on_hand": Key(whole(0), "On hand", "How many are aboard at the start.", BOTH,
                       default="`stock`", reported_as="{} on hand"),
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
    other_fields=["ashore"],
    check=_check_part,
    name="part",
)  # fmt: skip

SHORE_STOCK = Record(
    {
        "stock": Key(whole(0, 10**6), "Stock ashore", "How many the shore store keeps. With 0, it "
                     "passes each order on.", BOTH, required=True),
        "transfer": Key(DISTRIBUTION, "Transfer", "The time from the store to a vessel.", BOTH,
                        example="5 days", scaled_as="transfer time"),
        "transfer_cost": Key(MONEY, "Cost of a transfer", "Charged for each one that is sent.",
                             BOTH, scaled_as="cost of a transfer"),
        "notes": NOTES,
    },
    ShoreStock,
)  # fmt: skip


def _check_hours(fields: Fields) -> None:
    if "from" not in fields or "to" not in fields:
        return
    span = fields["to"] - fields["from"]
    if span in (0, -DAY):
        fields.at("to").fail(
            "The crew has no working hours: they end as they begin.",
            'Give a later "to". For work round the clock, leave "hours" out.',
        )
    if span < 0 and span + DAY > _LONG_SHIFT:
        text = f"This is read as {span + DAY:g} h of work, through the night. 5 p.m. is 17:00."
        fields.at("to").warn(text)


HOURS = Record(
    {
        "from": Key(TIME_OF_DAY, "From", "When the day's work begins.", BOTH, required=True,
                    example="08:00", field=("opens",)),
        "to": Key(TIME_OF_DAY, "To", "When it ends, which may be after midnight.", BOTH,
                  required=True, example="17:00", field=("closes",)),
    },
    WorkingHours,
    check=_check_hours,
    build=lambda fields: WorkingHours(fields["from"], fields["to"]),
)  # fmt: skip


def _check_crew(fields: Fields) -> None:
    if fields.get("on_call") is False and not fields.given("hours"):
        fields.at("on_call").fail(
            "The crew isn't on call, and has no working hours.",
            'Add them, as in hours: {from: "08:00", to: "17:00"}, or delete "on_call".',
        )
    if fields.get("interrupts") and not fields.given("size"):
        fields.at("interrupts").warn('This has no effect: with no "size", nobody is ever short.')
    if fields.get("interrupts") and fields.get("shared"):
        cause = "A shared crew can't drop one vessel's job for another's breakdown."
        fields.at("interrupts").fail(cause, 'Delete "interrupts", or "shared".')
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
        "hours": Key(HOURS, "Working hours", "Each day's working hours. Jobs start only within "
                     "them, and pause outside them.", Support.FAST_PATH, default="round the clock",
                     example='{from: "08:00", to: "17:00"}'),
        "on_call": Key(FLAG, "On call", "Repairs of failures go on outside the working hours.",
                       Support.FAST_PATH, reported_as="not on call"),
        "interrupts": Key(FLAG, "Interrupts", "The repair of a failure takes its people from tasks "
                          "that are under way.", Support.FAST_PATH,
                          reported_as="breakdowns interrupt tasks"),
        "visit_cost": Key(MONEY, "Cost of a visit", "Charged when they come for a job. Jobs that "
                          "overlap or follow at once share a visit.", BOTH,
                          scaled_as="cost of a visit", reported_as="{} a visit"),
        "own": Key(FLAG, "Own crew", "They are the ship's own people, so their hours are shown "
                   "apart from cash.", BOTH,
                   default="with a `size`, no `callout`, and not `shared`"),
        "shared": Key(FLAG, "Shared", "In a fleet, these people serve all the vessels.", BOTH,
                      reported_as="shared by the fleet"),
        "notes": NOTES,
    },
    Crew,
    check=_check_crew,
    name="crew",
)  # fmt: skip
