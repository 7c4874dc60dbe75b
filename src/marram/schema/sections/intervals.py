"""A study's `intervals` section. The rows of a register are read as its entries too."""

import math

from marram import units
from marram.errors import MarramError
from marram.model.interval import InspectionHistory, IntervalTask
from marram.schema.key import NAME, NOTES, Key
from marram.schema.kinds import (
    DURATION,
    INTERVAL,
    MONEY,
    POSITIVE_MONEY,
    RATE,
    Choice,
    ListOf,
    Scalar,
    above_zero,
    whole,
)
from marram.schema.maps import Fields, Record
from marram.schema.sections.distributions import AGE, DISTRIBUTION

LEAST_FINDS = 0.01  # below it, a missed defect would have to be followed through too many rounds
MOST_MISHAPS = 0.5  # of tests, that raise a false alarm or cause a failure

_EVERY_GOAL = ("goal", "name", "notes", "current", "selected", "at_most")
_DEFECTS = ("defect_rate", "delay_time")
_INSPECTION = (
    *("history", "finds", "missed", "causes_failure"),
    *("mission", "wear_per_repair", "defect_shape", "renewed_every"),
)
_TEST = ("finds", "causes_failure")
# The keys that each goal needs, and those that it may have.
GOALS = {
    "downtime": ((*_DEFECTS, "breakdown_takes", "inspection_takes"), _INSPECTION),
    "cost": (
        (*_DEFECTS, "inspection_cost", "failure_cost"),
        ("defect_cost", "false_alarms", *_INSPECTION),
    ),
    "on_demand": (("failure_rate", "target"), _TEST),
    "availability": (
        ("failure_rate", "target", "inspection_takes", "repair_takes"),
        (*_TEST, "false_alarms"),
    ),
    "replacement": (("life", "planned_cost", "failure_cost"), ()),
}
KEYS_OF_GOAL = {goal: {*_EVERY_GOAL, *needs, *may} for goal, (needs, may) in GOALS.items()}


def _interval_or_never(text: str) -> float:
    never = " ".join(text.lower().split()) in ("never", "run to failure")
    return math.inf if never else above_zero(units.parse_duration)(text)


def _finds(text: str) -> float:
    if 0 < (share := units.parse_share(text)) < LEAST_FINDS:
        cause = f"This is under the limit of {LEAST_FINDS:.0%}."
        raise MarramError(cause, "Give the chance as a share, such as 0.9 or 90%.")
    return share


def _wear(text: str) -> float:
    wear = units.parse_number(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    if not 0 <= wear <= 10:
        remedy = "Give the rise as a share: 0.2 or 20% multiplies the rate by 1.2."
        raise MarramError(f'"{text}" is not between 0 and 10.', remedy)
    return wear


def _mishap(text: str) -> float:
    if (share := units.parse_share(text)) > MOST_MISHAPS:
        cause = f"This is over the limit of {MOST_MISHAPS:.0%}."
        raise MarramError(cause, "Give the chance for one test, such as 0.01 or 1%.")
    return share


def _defect_shape(text: str) -> float:
    if not 1 <= (shape := units.parse_number(text)) <= 10:
        remedy = "1 is a constant rate, and at 2 it rises in proportion to the age."
        raise MarramError(f'"{text}" is not between 1 and 10.', remedy)
    return shape


def _history(fields: Fields) -> InspectionHistory:
    history = InspectionHistory(**fields)
    after, every = history.failures_after, history.inspected_every
    if not history.defects_found and not after:
        remedy = "Observe for longer, or give defect_rate and delay_time by judgement."
        fields.value.fail("With no defect and no failure, nothing can be estimated.", remedy)
    if every > history.observed:
        fields.at("observed").fail("This is less than inspected_every.", "Check both units.")
    if max(after, default=0) > every * (1 + 1e-9):
        remedy = "Count each failure's time from the last inspection before it."
        fields.at("failures_after").fail("A time is longer than inspected_every.", remedy)
    elif after and max(after) < every / 100:
        doubt = (
            "Every failure came just after an inspection. A bare number is hours: is that meant?"
        )
        fields.at("failures_after").warn(doubt)
    return history


def _check(fields: Fields) -> None:
    if (goal := fields.get("goal")) is None:
        return
    for key in fields.given(*(key for key in INTERVAL_TASK.keys if key not in KEYS_OF_GOAL[goal])):
        fields.at(key).fail(f'The goal {goal} doesn\'t use "{key}".', "Delete it.")
    needed = GOALS[goal][0]
    if fields.given("history") and "history" in KEYS_OF_GOAL[goal]:
        needed = needed[len(_DEFECTS) :]
        for key in fields.given(*_DEFECTS):
            fields.at(key).fail(f'"{key}" can\'t be given with "history".', "Delete one of them.")
    misspelt = [key for key in fields.value.raw if key not in INTERVAL_TASK.keys]
    meant = [fields.value.reading.nearest(key, INTERVAL_TASK.keys) for key in misspelt]
    for key in needed:
        if not fields.given(key) and key not in meant:
            fields.value.fail(f'The goal {goal} needs "{key}".', INTERVAL_TASK.keys[key].remedy)
    if goal == "downtime" and fields.get("inspection_takes") == 0:
        cause = "If an inspection takes no time, the best is to inspect all the time."
        remedy = "Give the time that it stops the item, or use the goal cost."
        fields.at("inspection_takes").fail(cause, remedy)
    if fields.get("wear_per_repair") and not fields.given("mission"):
        remedy = 'Add the time to simulate, as in "mission: 10 years".'
        fields.at("wear_per_repair").fail('This needs a "mission".', remedy)
    if goal == "cost" and fields.get("false_alarms") and not fields.get("defect_cost"):
        remedy = "Add it: a false alarm costs what the repair of a defect does."
        fields.at("false_alarms").fail('This needs a "defect_cost".', remedy)
    if "defect_shape" in KEYS_OF_GOAL[goal]:
        _check_ageing(fields)


def _check_ageing(fields: Fields) -> None:
    if fields.get("defect_shape", 1) > 1 and not fields.given("renewed_every"):
        remedy = 'Add the age at which the item is made new, as in "renewed_every: 5 years".'
        fields.at("defect_shape").fail('This needs "renewed_every".', remedy)
    if fields.given("renewed_every") and fields.given("mission"):
        cause = '"renewed_every" can\'t be given with "mission".'
        fields.at("renewed_every").fail(cause, "Delete one of them.")


def _task(fields: Fields) -> IntervalTask:
    if "history" in fields:
        fields.setdefault("current", fields["history"].inspected_every)
    origin = fields["life"].origin if "life" in fields else None
    if origin and origin.awaits_interval and fields.get("current", math.inf) < math.inf:
        keys = {**origin.awaits_interval, "interval": fields["current"]}
        fields["life"] = fields.value.reading.files.fit(keys)[0]
    task: IntervalTask = INTERVAL_TASK.made(fields)
    if task.life and task.life.type == "fixed":
        if not task.life.parameters[0]:
            fields.at("life").fail("The life is zero.", "Give a life above zero.")
        fields.at("life").warn(
            "This life is fixed: it ends at exactly this age every time. If it varies, give a "
            "distribution."
        )
    return task


HISTORY = Record(
    {
        "observed": Key(INTERVAL, "Observed", "How long the item was watched; for several, the "
                        "sum.", required=True),
        "inspected_every": Key(INTERVAL, "Inspected every", "The interval in that time.",
                               required=True),
        "defects_found": Key(whole(), "Defects found", "How many defects the inspections found.",
                             required=True),
        "failures_after": Key(ListOf(INTERVAL, least=0), "Failures after", "Each failure's time "
                              "since an inspection."),
    },
    InspectionHistory,
    build=_history,
)  # fmt: skip

_INTERVAL_OR_NEVER = Scalar(_interval_or_never, "duration")

INTERVAL_TASK = Record(
    {
        "goal": Key(Choice(*GOALS), "Goal", "What decides the interval.", required=True),
        "name": NAME,
        "notes": NOTES,
        "current": Key(_INTERVAL_OR_NEVER, "Current", "The interval in use, or `never`. Savings "
                       "are measured against it."),
        "selected": Key(_INTERVAL_OR_NEVER, "Selected", "Another interval to compare, or `never`."),
        "at_most": Key(INTERVAL, "At most", "The longest interval that class or the maker allows. "
                       "The answer obeys it, and says when it binds."),
        "defect_rate": Key(RATE, "Defect rate", "How often defects appear."),
        "delay_time": Key(DISTRIBUTION, "Delay time", "The time from a defect's appearance to the "
                          "breakdown."),
        "history": Key(HISTORY, "History", "Past inspections, instead of `defect_rate` and "
                       "`delay_time`."),
        "finds": Key(Scalar(_finds, "share"), "Finds", "The chance that an inspection finds a "
                     "defect, or a test a failure."),
        "false_alarms": Key(Scalar(_mishap, "share"), "False alarms", "The chance that an "
                            "inspection or test calls for a needless repair."),
        "causes_failure": Key(Scalar(_mishap, "share"), "Causes failure", "The chance that an "
                              "inspection causes a breakdown, or a test leaves the item failed."),
        "defect_shape": Key(Scalar(_defect_shape, "number"), "Defect shape", "Above 1, defects "
                            "come faster with age, as a Weibull's failures do."),
        "renewed_every": Key(INTERVAL, "Renewed every", "The age at which the item is made new. "
                             "`defect_rate` is then the mean up to that age."),
        "missed": Key(Choice(next="Later inspections may find it", lost="It always breaks down"),
                      "Missed", "What becomes of a missed defect."),
        "mission": Key(INTERVAL, "Mission", "The time in service to simulate, instead of using the "
                       "formula."),
        "wear_per_repair": Key(Scalar(_wear, "share"), "Wear per repair", "The rise in the defect "
                               "rate with each repair."),
        "failure_rate": Key(RATE, "Failure rate", "How often the item fails unseen."),
        "target": Key(Scalar(above_zero(units.parse_share), "share"), "Target", "The least share "
                      "of time working."),
        "life": Key(AGE, "Life", "The age at failure."),
        "inspection_takes": Key(DURATION, "Inspection takes", "The time out of service for an "
                                "inspection or test."),
        "breakdown_takes": Key(DURATION, "Breakdown takes", "The time out of service for a "
                               "breakdown."),
        "repair_takes": Key(DURATION, "Repair takes", "The time to repair what a test finds."),
        "inspection_cost": Key(POSITIVE_MONEY, "Inspection cost", "The cost of one inspection, "
                               "with its labour."),
        "failure_cost": Key(MONEY, "Failure cost", "The whole cost of one failure."),
        "defect_cost": Key(MONEY, "Defect cost", "The cost of repairing a defect that is found."),
        "planned_cost": Key(POSITIVE_MONEY, "Planned cost", "The cost of one planned replacement."),
    },
    IntervalTask,
    check=_check,
    build=_task,
)  # fmt: skip
