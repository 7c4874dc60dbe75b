"""What each choice does on its own, and the plans that look best if those effects add up."""

from collections.abc import Mapping

import numpy as np

from marram.planning.decisions import Plan
from marram.planning.samples import FAILED, WATCHED, Sample
from marram.simulation.program import Real

_KEPT = 600  # partial plans


def additive(figures: Real) -> Real:
    """Return figures with the chance of failure as a cumulative hazard, in which effects add."""
    made = np.array(figures, float)
    made[FAILED] = -np.log1p(-min(made[FAILED], 1 - 1e-9))
    return made


class Effects:
    """For each decision, how the figures differ from one choice to another."""

    def __init__(self) -> None:
        self._tables: dict[int, dict[int, Real]] = {}

    @property
    def rows(self) -> int:
        """How many figures an effect has."""
        return next((len(e) for table in self._tables.values() for e in table.values()), WATCHED)

    def learn(
        self,
        decision: int,
        plan: Plan,
        samples: Mapping[Plan, Sample],
        caution: float = 0.0,
        rare: bool = False,
    ) -> None:
        """Note the effects among plans that differ from `plan` in one decision only.

        Each is made worse by `caution` standard errors, so that noise proposes no changes.
        `rare` says that the plans may differ only in rare events, such as stock-outs.
        """
        old, base = self._tables.get(decision, {}), samples[plan]
        offset = old.get(plan[decision])
        table = {} if offset is None else {place: old[place] - offset for place in old}
        for other, sample in samples.items():
            if other[decision] >= 0:
                count = min(len(sample), len(base))
                means = (each.first(count).means for each in (sample, base))
                table[other[decision]] = np.subtract(*map(additive, means))
                if caution and other != plan:
                    table[other[decision]] += caution * (
                        sample.less(base)[1] + rare * base.spreads / count
                    )
        self._tables[decision] = table

    def front(self, plan: Plan, least: int, weights: Real) -> list[tuple[Plan, Real]]:
        """Return the plans that no other beats in both figure `least` and a weighted burden.

        Each comes with its expected difference from `plan`; the least figure is first.
        """
        plans, totals = np.array([plan]), np.zeros((1, len(weights)))
        for decision, table in self._tables.items():
            if plan[decision] not in table:
                continue
            places = sorted(table, key=lambda place: abs(place - plan[decision]))
            effects = np.array([table[place] - table[plan[decision]] for place in places])
            totals = (totals[:, None] + effects).reshape(-1, len(weights))
            kept = unbeaten(totals[:, least], (totals * weights).sum(axis=1))
            if len(kept) > _KEPT:
                kept = kept[np.linspace(0, len(kept) - 1, _KEPT).astype(int)]
            plans, totals = plans[kept // len(places)], totals[kept]
            plans[:, decision] = np.array(places)[kept % len(places)]
        return [(tuple(row), total) for row, total in zip(plans.tolist(), totals, strict=True)]


def unbeaten(first: Real, second: Real) -> np.ndarray:
    """Return the places of the points that none is below in both figures, by the first."""
    order = np.lexsort((second, first))
    lowest = np.minimum.accumulate(second[order])
    return order[np.concatenate([[True], lowest[1:] < lowest[:-1]])]
