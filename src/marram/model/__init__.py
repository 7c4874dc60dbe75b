"""Frozen study objects. Times are hours and rates are per hour; maps keep the file's order."""

from marram.model.equipment import (
    Advance,
    Cause,
    Component,
    Crew,
    Harm,
    Job,
    Mode,
    Part,
    Postponement,
    Shock,
    ShoreStock,
    Stress,
    Task,
    WorkingHours,
)
from marram.model.money import Costs, Risk
from marram.model.structure import ComponentRef, Gate, GroupRef, Network, Node, Standby
from marram.model.study import Fleet, Function, Phase, Settings, Source, Study, Supply, Tow

__all__ = [
    "Advance",
    "Cause",
    "Component",
    "ComponentRef",
    "Costs",
    "Crew",
    "Fleet",
    "Function",
    "Gate",
    "GroupRef",
    "Harm",
    "Job",
    "Mode",
    "Network",
    "Node",
    "Part",
    "Phase",
    "Postponement",
    "Risk",
    "Settings",
    "Shock",
    "ShoreStock",
    "Source",
    "Standby",
    "Stress",
    "Study",
    "Supply",
    "Task",
    "Tow",
    "WorkingHours",
]
