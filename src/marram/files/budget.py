"""The `budget` section of a study."""

from marram.files.study.distributions import LIFE
from marram.files.study.kinds import AMOUNT, INTERVAL, TEXT, Fields, Named, Record, whole
from marram.model.budget import Budget, BudgetItem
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
        "name": (TEXT, "What reports call it."),
        "life": (LIFE, "Running hours to failure."),
        "count": (whole(1, 10_000), "How many are running. Default: 1."),
        "replacement_cost": (AMOUNT, "The cost of each failure."),
        "inspection_cost": (AMOUNT, "The cost of each inspection. Default: 0."),
        "inspect_every": (INTERVAL, "The maker's interval, in running hours."),
    },
    required=["life", "replacement_cost"],
    build=_item,
)

SECTION = Record(
    {
        "running_per_year": (INTERVAL, "The hours that each part runs in a year."),
        "items": (Named(_ITEM), "The kinds of part."),
    },
    required=["running_per_year", "items"],
    build=_budget,
)
