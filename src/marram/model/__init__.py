"""Frozen study objects. Times are hours and rates are per hour; maps keep the file's order."""

from marram.model.equipment import Cause, Component, Crew, Job, Mode, Part, Shock, Task
from marram.model.money import Costs, Risk
from marram.model.structure import ComponentRef, Gate, GroupRef, Network, Node, Standby
from marram.model.study import Function, Phase, Settings, Source, Study

__all__ = [
    "Cause",
    "Component",
    "ComponentRef",
    "Costs",
    "Crew",
    "Function",
    "Gate",
    "GroupRef",
    "Job",
    "Mode",
    "Network",
    "Node",
    "Part",
    "Phase",
    "Risk",
    "Settings",
    "Shock",
    "Source",
    "Standby",
    "Study",
    "Task",
]
