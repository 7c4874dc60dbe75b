"""Common-cause groups, expanded into one event for each set of members that can fail together.

The formulas are those of Mosleh, Rasmuson and Marshall, NUREG/CR-5485, for tests that aren't
staggered.
"""

import math
from itertools import combinations
from typing import Any

import numpy as np

from marram.files.open_psa.definitions import Definition
from marram.files.open_psa.expressions import Expression, Expressions, Values, evaluate
from marram.files.open_psa.markup import Tag

MOST_EVENTS = 4096  # from one group: all the sets of 12 members

_MODELS = ("beta-factor", "MGL", "alpha-factor", "phi-factor")


class CommonCause:
    """One group. `events` holds the members that each of its events fails."""

    def __init__(self, group: Definition, expressions: Expressions):
        self.group, self.members = group, tuple(group.uses)
        tag, size = group.tag, len(self.members)
        self._model = tag.get("model")
        if self._model not in _MODELS:
            cause = f'The common-cause model "{self._model}" isn\'t supported.'
            raise tag.error(cause, f"Use one of: {', '.join(_MODELS)}.")
        total, factors = _parts(tag)
        if size < 2 or len(total) != 1 or not factors:
            raise tag.error(
                f'The group "{group.id}" is incomplete.',
                "Give it two or more <members>, one <distribution>, and its factors.",
            )
        self._total = expressions.read(total[0].inputs(1, 1)[0], group)
        self._factors: dict[int, Expression] = {}
        lowest = {"beta-factor": size, "MGL": 2}.get(self._model, 1)
        level = lowest - 1
        for factor in factors:
            level = factor.whole("level") if factor.get("level", "") else level + 1
            # A beta factor is often given the level 2, where the other models' factors begin.
            level = size if self._model == "beta-factor" and level == 2 else level
            if not lowest <= level <= size or level in self._factors:
                cause = f"A factor for level {level} is repeated or out of range."
                raise factor.error(cause, f"Give one for each level from {lowest} to {size}.")
            self._factors[level] = expressions.read(factor.inputs(1, 1)[0], group)
        if missing := set(range(lowest, max(self._factors))) - set(self._factors):
            raise tag.error(f"There is no factor for level {min(missing)}.", "Add it.")
        orders = sorted({1, *self._factors})
        if sum(math.comb(size, order) for order in orders) > MOST_EVENTS:
            raise tag.error(
                f'The group "{group.id}" expands to over {MOST_EVENTS:,} events.',
                "Use the beta-factor model, or fewer levels.",
            )
        self.events = [each for order in orders for each in combinations(self.members, order)]

    def name(self, event: tuple[Definition, ...]) -> str:
        """A member's own failure keeps its name."""
        names = ", ".join(member.id for member in event)
        return names if len(event) == 1 else f"{self.group.id}[{names}]"

    def chances(self, values: Values) -> list[Any]:
        """Return the probability of each of `events`."""
        total = evaluate(self._total, values)
        factors = {level: evaluate(each, values) for level, each in self._factors.items()}
        tag = self.group.tag
        if not all(np.all((each >= 0) & (each <= 1)) for each in (total, *factors.values())):
            cause = f'A factor or probability of "{self.group.id}" isn\'t between 0 and 1.'
            raise tag.error(cause, "Correct it.")
        summed = self._model in ("alpha-factor", "phi-factor")
        if summed and np.any(np.abs(sum(factors.values()) - 1) > 0.01):
            raise tag.error(f'The factors of "{self.group.id}" must add up to 1.', "Correct them.")
        shares = {order: self._share(order, factors) for order in {1, *factors}}
        return [total * shares[len(event)] for event in self.events]

    def _share(self, order: int, factors: dict[int, Any]) -> Any:
        size = len(self.members)
        if self._model == "beta-factor":
            return factors[size] if order == size else 1 - factors[size]
        if self._model == "phi-factor":
            return factors[order]
        sets = math.comb(size - 1, order - 1)
        if self._model == "MGL":
            reached = math.prod(factors[level] for level in range(2, order + 1))
            return reached * (1 - factors.get(order + 1, 0.0)) / sets
        return order * factors[order] / sum(k * alpha for k, alpha in factors.items()) / sets


def _parts(group: Tag) -> tuple[list[Tag], list[Tag]]:
    total, factors = [], []
    for tag in group.children():
        if tag.name == "distribution":
            total.append(tag)
        elif tag.name != "members":
            factors += tag.children() if tag.name == "factors" else [tag]
    for factor in factors:
        if factor.name != "factor":
            raise factor.unsupported(["members", "distribution", "factors", "factor"])
    return total, factors
