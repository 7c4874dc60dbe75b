"""The `budget` section of a study."""

from marram.model.budget import Budget, BudgetItem
from marram.schema.key import NAME, Key
from marram.schema.kinds import (
    INTERVAL,
    MONEY,
    whole,
)
from marram.schema.maps import Fields, Named, Record
from marram.schema.sections.distributions import LIFE
from marram.units import HOURS


def _item(fields: Fields) -> BudgetItem:
    if fields.get("inspection_cost") and "inspect_every" not in fields:
        fields.at("inspection_cost").warn("With no inspect_every, no inspection is charged.")
    return BudgetItem(**fields)


def _budget(fields: Fields) -> Budget:
    if fields["running_per_year"] > HOURS["year"] + HOURS["day"]:
        fields.at("running_per_year").fail(
            "That is more than a year.", "Give one part's running hours, and use count for more."
        )
    return Budget(**fields)


_ITEM = Record(
    {
        "name": NAME,
        "life": Key(LIFE, "Life", "Running hours to failure.", required=True),
        "count": Key(whole(1, 10_000), "Count", "How many are running."),
        "replacement_cost": Key(MONEY, "Replacement", "The cost of each failure.", required=True),
        "inspection_cost": Key(MONEY, "Inspection", "The cost of each inspection."),
        "inspect_every": Key(INTERVAL, "Inspect every", "The maker's interval, in running hours."),
    },
    BudgetItem,
    build=_item,
)

BUDGET = Record(
    {
        "running_per_year": Key(INTERVAL, "Running per year", "The hours that each part runs in a "
                                "year.", required=True),
        "items": Key(Named(_ITEM), "Items", "The kinds of part.", required=True),
    },
    Budget,
    build=_budget,
)  # fmt: skip
