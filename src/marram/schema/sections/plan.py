"""The keys at the top of a plan, which an alternative may change."""

from typing import Any

from marram.model import Fleet, Settings, Study
from marram.schema.key import BOTH, NOTES, Key
from marram.schema.kinds import (
    DATE,
    FILES,
    INTERVAL,
    TEXT,
    Choice,
    Kind,
    ListOf,
    Reference,
    Text,
    whole,
)
from marram.schema.maps import Named, Record
from marram.schema.sections.budget import BUDGET
from marram.schema.sections.components import COMPONENT
from marram.schema.sections.functions import FUNCTION
from marram.schema.sections.intervals import INTERVAL_TASK
from marram.schema.sections.markov import MARKOV_MODEL
from marram.schema.sections.money import COSTS, RISK
from marram.schema.sections.operation import PHASE, SHOCK
from marram.schema.sections.resources import CREW, PART, SHORE_STOCK
from marram.schema.sections.structures import NODE
from marram.schema.sections.tasks import TASK

SIMULATION = Record(
    {
        "histories": Key(whole(1, 10**12), "Histories", "How many lives of the ship to simulate. "
                         "More give narrower intervals.", BOTH),
        "seed": Key(whole(0, 2**63 - 1), "Seed", "The same seed gives the same figures.", BOTH),
        "while_down": Key(Choice(pause="They pause", run="They run on"), "While the system is down",
                          "What the other components do while it is known to be down.", BOTH),
        "curve_step": Key(INTERVAL, "Curve step", "The time between points of the curves.", BOTH,
                          default="automatic", example="100 h"),
        "after_horizon": Key(Choice(sails_on="She sails on", ends="Her life ends"),
                             "After the horizon", "Unless her life ends there, plans are judged "
                             "by what they cost in the long run.", BOTH),
    },
    Settings,
)  # fmt: skip


def _entries(**sections: tuple[Kind, str]) -> dict[str, Key]:
    return {
        name: Key(Named(kind, defines=name), name.capitalize(), help, BOTH)
        for name, (kind, help) in sections.items()
    }


_SHIP = {
    "name": Key(TEXT, "Name", "The title of its reports.", BOTH),
    "notes": NOTES,
    "start": Key(DATE, "Start", "The date on which the study begins, at midnight.", BOTH,
                 example="2027-01-01"),
    "horizon": Key(INTERVAL, "Horizon", "The time to simulate.", BOTH, example="5 years"),
    **_entries(
        templates=(COMPONENT, "Patterns for components to be like."),
        components=(COMPONENT, "The machines and items."),
        groups=(NODE, "Named pieces of structures."),
    ),
    "system": Key(NODE, "System", "What must work.", BOTH, default="every component"),
    **_entries(
        tasks=(TASK, "The planned work."),
        parts=(PART, "The spare parts."),
        crews=(CREW, "The people who do the work."),
        shocks=(SHOCK, "Common causes of failure."),
        functions=(FUNCTION, "Other things to watch, which stop nothing."),
        phases=(PHASE, "The stages of a voyage, such as sea, port and dock."),
    ),
    "voyage": Key(ListOf(Reference("phases")), "Voyage", "The round of phases, which repeats.",
                  BOTH),
    "costs": Key(COSTS, "Costs", "Prices that belong to the whole study.", BOTH),
    "risk": Key(RISK, "Risk", "What a system failure puts at stake.", BOTH),
    "simulation": Key(SIMULATION, "Simulation", "How to simulate.", BOTH),
}  # fmt: skip


class _Overlay(Record):
    """Changes, which are read only once they are laid over the study. So their nulls are kept."""

    def merge(self, base: Any, over: Any, *, keep_nulls: bool = False) -> Any:
        return super().merge(base, over, keep_nulls=True)


TABLES = Key(ListOf(Text(FILES), least=0), "Tables", "Workbooks and CSV files that hold some of "
             "the sections.")  # fmt: skip
_HER_OWN = {name: key for name, key in _SHIP.items() if name not in ("start", "horizon")}
VESSEL = _Overlay({**_HER_OWN, "tables": TABLES}, name="vessel")
VESSEL.has_records = True  # each becomes a study

FLEET = Record(
    {
        "vessels": Key(Named(VESSEL, defines="vessels"), "Vessels", "Each vessel by name, with how "
                       "she differs from the study's own ship.", BOTH, required=True,
                       example="{Aster: {}, Bryony: {}}"),
        "ashore": Key(Named(SHORE_STOCK, among=Reference("parts")), "Ashore", "The parts that the "
                      "vessels order from one shore store.", BOTH),
    },
    Fleet,
)  # fmt: skip

PLAN = Record(
    {
        **_SHIP,
        "fleet": Key(FLEET, "Fleet", "Sister ships, and the spares that they keep ashore.", BOTH),
        **_entries(
            intervals=(INTERVAL_TASK, "Single tasks whose best interval is wanted."),
            markov=(MARKOV_MODEL, "Systems described by their states."),
        ),
        "budget": Key(BUDGET, "Budget", "The items of a yearly budget."),
    },
    Study,
    other_fields=["alternatives", "optimize", "intervals", "markov", "budget",  # not of the ship
                  "warnings", "source"],
)  # fmt: skip


def entry_record(section: str) -> Record:
    """Return the keys of an entry of a section such as `crews`."""
    record = PLAN.at((section, ""))
    assert isinstance(record, Record)
    return record
