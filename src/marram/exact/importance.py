"""What a solved fault tree says about its events: cut sets, single points and importance."""

import math
from collections.abc import Sequence
from itertools import islice

import numpy as np

from marram.exact.diagrams.build import Effort, TooLarge
from marram.exact.diagrams.conditionals import conditionals
from marram.exact.diagrams.cut_sets import CutSets
from marram.exact.diagrams.forest import Forest
from marram.exact.result_types import CutSet, Findings, Importance
from marram.model.fault_tree import FaultTree

Array = np.ndarray
LEADING = 100
_UNIONS = Effort(nodes=1 << 22, steps=4_000_000)


def findings(
    tree: FaultTree,
    forest: Forest,
    chances: Array,
    *,
    effort: Effort | None,
    common_causes: Sequence[int] = (),
    most: int = LEADING,
) -> Findings:
    """Weigh the events at `chances`, a row of down and one of up. No `effort`, no cut sets."""
    down, up = chances
    used = tree.events_below(tree.top)
    given = conditionals(forest, down, up)
    alone = conditionals(forest, 0 * down)
    even = np.full(len(down), 0.5)
    even[list(common_causes)] = 0.0  # they are no part of the structure
    structural = conditionals(forest, even).birnbaum
    top = given.top

    def over_top(value: float) -> float | None:
        return float(value / top) if top > 0 and not math.isnan(value) else None

    count, leading, unions, warnings = None, [], np.full(len(down), np.nan), []
    try:
        sets = CutSets(forest, effort) if effort else None
    except TooLarge:
        sets = None
        warnings.append("The minimal cut sets are too entangled to count. The rest is exact.")
    if sets and effort:
        count = sets.count()
        for events in islice(sets.likeliest(down), most):
            chance = float(down[events].prod())
            leading.append(CutSet(tuple(tree.events[e] for e in events), chance, over_top(chance)))
        if forest.coherent:
            unions = sets.unions(given, Effort(_UNIONS.nodes, min(_UNIONS.steps, effort.steps)))
            if missing := int(np.isnan(unions[used]).sum()):
                warnings.append(
                    f"Fussell–Vesely importance would take too long for {missing:,} of the events, "
                    "and is left out. Criticality is a lower bound on it, and usually close."
                )
    importance = {}
    for event in sorted(used, key=lambda e: -float(f"{given.birnbaum[e] * down[e]:.10e}")):
        without = given.if_false[event]
        importance[tree.events[event]] = Importance(
            probability=float(down[event]),
            birnbaum=float(given.birnbaum[event]),
            structural=float(structural[event]),
            criticality=over_top(given.birnbaum[event] * down[event]),
            fussell_vesely=over_top(np.minimum(unions[event], top)),
            raw=over_top(given.if_true[event]),
            rrw=top / float(without) if without > 0 else math.inf if top > 0 else None,
        )
    single = [event for event in used if alone.if_true[event] == 1 and alone.top == 0]
    return Findings(
        single_points=tuple(tree.events[e] for e in sorted(single, key=lambda e: -down[e])),
        cut_set_count=count if count is None or count < 10**4000 else None,  # JSON can't hold more
        cut_sets=tuple(leading),
        importance=importance,
        warnings=tuple(warnings),
    )
