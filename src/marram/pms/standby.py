"""Sisters aboard one vessel that seem to stand by for each other."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from marram.pms.clocks import Counter
from marram.pms.model import Machine
from marram.wording import name_key

_MOST_SISTERS = 4  # more are cylinders, fans or winches, each with its own work


class StandbySet(NamedTuple):
    machines: Sequence[Machine]
    need: int


class Standby(NamedTuple):
    sets: Sequence[StandbySet]
    covered: frozenset[Machine]


def propose_standby(machines: Sequence[Machine], counters: Mapping[Machine, Counter]) -> Standby:
    """Propose sisters whose running hours leave one of them spare, and pairs with no counters."""
    sisters = defaultdict(list)
    for machine in machines:
        sisters[machine.vessel, name_key(machine.kind)].append(machine)
    sets = []
    for some in sisters.values():
        duties = [counters[machine].duty for machine in some]
        need = len(some) - 1 if len(some) == 2 else len(some)
        if None not in duties:
            need = max(math.ceil(sum(filter(None, duties)) - 0.1), 1)
        if need < len(some) <= _MOST_SISTERS:
            sets.append(StandbySet(some, need))
    return Standby(sets, frozenset(machine for each in sets for machine in each.machines))
