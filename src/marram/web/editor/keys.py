"""The keys of a study that forms show: what each is called, how it is entered, and its help."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from marram.model.money import CLAIM_PROBABILITIES

Kind = Literal[
    "value",  # a number, with or without a unit
    "words",
    "flag",
    "choice",  # one of `options`
    "name",  # one entry of the sections `among`
    "names",
    "distribution",
    "quantities",  # of parts
    "causes",
    "each",  # one value, or one for each entry of the sections `among`
    "range",  # what the optimiser may choose from
]


@dataclass(frozen=True)
class Key:
    """One key. `example` shows in an empty field: its default, or else its units."""

    name: str
    label: str
    help: str = ""
    kind: Kind = "value"
    example: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    among: tuple[str, ...] = ()


def _choice(name: str, label: str, help: str, blank: str = "", **options: str) -> Key:
    return Key(name, label, help, "choice", blank, options)


def _names(name: str, label: str, help: str, among: str, blank: str = "") -> Key:
    return Key(name, label, help, "names", blank, among=(among,))


def _name(name: str, label: str, help: str, *among: str, blank: str = "") -> Key:
    return Key(name, label, help, "name", blank, among=among)


def _time(name: str, label: str, help: str, example: str = "") -> Key:
    return Key(name, label, help, "distribution", example)


NAME = Key("name", "Name", "As reports show it.", "words")

STUDY = (
    Key("name", "Name", "The title of its reports.", "words"),
    Key("horizon", "Horizon", "How long a span to simulate, such as 5 years."),
)
SIMULATION = (
    Key("histories", "Histories", "More give narrower intervals.", example="10000"),
    Key("seed", "Seed", "The same seed gives the same figures.", example="1"),
    _choice("while_down", "While the system is down", "What the other components do.",
            "Default: pause", pause="They pause", run="They run on"),
    Key("curve_step", "Curve step", "Time between the points of the curves, such as 100 h."),
)  # fmt: skip
COMPONENT = (
    NAME,
    _name("like", "Like", "What it takes its values from.", "templates", "components"),
    Key("count", "Count", "How many of them there are.", example="1"),
    Key("age", "Age", "Running hours at the start, such as 3000 h.", example="0 h"),
    Key("runs", "Runs", "The share of its time in service that it runs, 0 to 1.", example="1"),
)
MODE = (
    Key("mtbf", "MTBF", "Mean running time between random failures, such as 2 years."),
    _time("life", "Life", "Instead of an MTBF: the distribution of its age at failure. "
          "A plain time means that it fails at exactly that age."),
    _time("pf_interval", "P-F interval", "How long before the failure a defect can be found."),
    Key("hidden", "Hidden", "Nobody knows of the failure until it is revealed.", "flag"),
    _time("defect", "Defect appears", "Instead of a life: the age at which a defect appears."),
    _time("delay_time", "Delay time", "The further age from the defect to the failure."),
    Key("per_start", "Per start", "Instead of a life: the chance of failing at a start, 0 to 1."),
    Key("probability", "Probability", "For exact analysis only: the chance of being failed."),
    Key("idle_ageing", "Idle ageing", "Pace of ageing while not running, 0 to 1.", example="0"),
)  # fmt: skip
JOB = (
    _time("takes", "Takes", "How long the work takes, such as 12 h or 15 min."),
    Key("parts", "Parts", "Parts that it always needs.", "quantities"),
    Key("parts_one_of", "Parts by cause", "One cause is drawn each time, by weight.", "causes"),
    Key("cost", "Fixed cost", "Money, besides labour and parts.", example="0"),
    _name("crew", "Crew", "With none, it never queues.", "crews"),
    Key("people", "People", "How many work on it.", example="1"),
    Key("restores", "Restores", "Share of the age removed: 1 is as new, 0 as before.", example="1"),
    _choice("restores_from", "Restores from", "The age that the share is of.", "Default: new",
            new="New", last_repair="The last repair"),
    _names("when", "When", "The phases in which it may start.", "phases", "Any phase"),
)  # fmt: skip
REPAIR = (
    *JOB,
    _choice("renews", "Renews", "What the repair restores.", "Default: this mode",
            mode="This mode", component="The whole component"),
)  # fmt: skip
TASK = (
    NAME,
    _choice("do", "Do", "A test also tries the modes that fail at a start.",
            overhaul="Overhaul", inspect="Inspect", test="Test"),
    _names("components", "Components", "It is done separately on each.", "components"),
    _names("modes", "Modes", "The failure modes that it covers.", "modes", "All"),
    Key("every", "Every", "The interval, such as 8000 h or 1 week; or never."),
    _choice("clock", "Clock", "What the interval is counted in.", "Default: calendar",
            calendar="Calendar dates", elapsed="Time since done", running="Running hours",
            age="Age since renewed"),
    _name("at", "At", "Instead of an interval: due whenever this phase begins.", "phases"),
    Key("or_every", "Or every", "Calendar time after which it is due anyway, such as 1 year."),
    Key("at_most", "At most", "The longest interval that class or the maker allows."),
    Key("first", "First due", "For a ship in service, such as 2000 h.", "each",
        among=("components",)),
    Key("window", "Window", "How early or late it may start, such as 2 weeks."),
    Key("finds", "Finds", "An inspection's chance of finding a defect, 0 to 1.", example="1"),
    _choice("stops", "Stops the component", "Whether it is down for the task.",
            "Default: overhauls do", true="Yes", false="No"),
    _names("includes", "Includes", "Tasks that this one makes unnecessary.", "tasks"),
    Key("stagger", "Stagger", "Spread its components' first dates over one interval.", "flag"),
    Key("only_running", "Only if running", "Skip a component that is idle.", "flag"),
    Key("keep_system_up", "Keep the system up", "Wait while it would stop the system.", "flag"),
)  # fmt: skip
PART = (
    NAME,
    Key("price", "Price", "Money for one.", example="0"),
    Key("stock", "Stock", "How many are aboard; 0 is ordered on demand.", example="Always at hand"),
    _time("lead_time", "Lead time", "From order to delivery, such as 3 weeks."),
    Key("reorder_at", "Reorder at", "The level at which it is ordered.", example="Stock − 1"),
    _names("delivered_in", "Delivered in", "Phases in which orders arrive.", "phases", "Any phase"),
)
CREW = (
    NAME,
    Key("size", "Size", "How many people.", example="No limit"),
    Key("wage", "Wage", "For each person working, such as 35 per hour."),
    _time("callout", "Callout", "The delay before each repair of a failure, such as 2 h."),
    Key("retainer", "Retainer", "For each person, working or not, such as 8000 per month."),
)
PHASE = (
    _time("lasts", "Lasts", "How long it lasts, such as 12 days."),
    _choice("system", "System", "Give a phase a structure of its own under Structure.",
            "The study's", none="Not needed"),
    Key("every", "Every", "For dry dock: put in once in this long, such as 5 years."),
    Key("off_hire", "Off-hire", "In place of the study's, such as 10000 per day."),
    Key("cost", "Cost", "While it lasts, such as 20000 per day."),
)  # fmt: skip
SHOCK = (
    _time("every", "Every", "The calendar time between them: exponential, if they come at random."),
    _names("components", "Components", "Those that it strikes.", "components"),
    _name("mode", "Mode", "The failure mode that it causes.", "modes", blank="Each one's first"),
    Key("chance", "Chance", "That each component fails, 0 to 1.", example="1"),
)
FUNCTION = (NAME, Key("loss", "Loss", "While the function is down, such as 5000 per day."))
COSTS = (
    Key("currency", "Currency", "Such as USD.", "words"),
    Key("wage", "Wage", "For work with no crew's own wage, such as 35 per hour."),
    Key("off_hire", "Off-hire", "While the system is down, such as 30000 per day."),
    Key("per_failure", "Per failure", "Money for each system failure, such as for tugs."),
    Key("holding", "Holding", "A share of the stock's value, such as 15% per year."),
    Key("discount", "Discount", "Such as 8% per year."),
)
RISK = (
    _choice("vessel", "Vessel", "Sets the chance of each kind of claim.",
            **{kind: kind.replace("_", " ").capitalize() for kind in CLAIM_PROBABILITIES}),
    Key("total_loss_given_failure", "Total loss given a failure", "A chance, 0 to 1."),
    _choice("counts", "Counts", "The failures that put the ship at risk.", "Default: every one",
            every_failure="Every failure", first_failure="The first failure"),
    Key("hull", "Hull", "Insured value."),
    Key("cargo", "Cargo", "Insured value."),
    Key("third_party", "Third party", "Insured value."),
    Key("passengers", "Passengers", "Insured value."),
    Key("pollution", "Pollution", "Insured value."),
    Key("gross_tonnage", "Gross tonnage", "Instead of a value for pollution."),
)  # fmt: skip
REQUIRE = (
    Key("availability", "Least availability", "That a plan must reach, such as 99.5%."),
    Key("reliability", "Least reliability", "The chance of no system failure, such as 90%."),
)
NEED = Key("need", "Need", "How many must be up.")
COUNT = Key("count", "Count", "How many must be down.")
STANDBY = (
    Key("need", "On duty", "How many members run at once.", "each", "1", among=("phases",)),
    Key("rotate_every", "Rotate every", "How often the duty changes, such as 1 week."),
    Key("switch_back", "Switch back", "A repaired member takes its duty back.", "flag"),
)
DIRECTED = Key("directed", "One way", "Links work only from the first to the second.", "flag")


def some(keys: tuple[Key, ...], *names: str) -> tuple[Key, ...]:
    """Return the keys with these names, in this order."""
    return tuple(key for name in names for key in keys if key.name == name)
