"""A study's distributions and chances, as the kernel draws them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from marram.compiled.sampling import SAMPLER, pack
from marram.distributions import Distribution
from marram.simulation.kernel.arena import words_of
from marram.simulation.kernel.state import Sampler
from marram.simulation.program import Program

Drawn = Mapping[Distribution, Sequence[Distribution]]  # equally many draws of each fitted one


class Samplers:
    """Makes one struct for each distinct distribution, and notes whether anything is random."""

    def __init__(self) -> None:
        self.values: list[float] = []
        self.any_random = False
        self._made: dict[Distribution, Sampler] = {}

    def __call__(self, distribution: Distribution | None) -> Sampler | None:
        if distribution is None:
            return None
        if distribution not in self._made:
            self.any_random |= distribution.type != "fixed"
            packed = zip(SAMPLER.names or (), pack(distribution, self.values), strict=True)
            self._made[distribution] = Sampler(**dict(packed))
        return self._made[distribution]

    def chance(self, chance: float) -> float:
        self.any_random |= 0 < chance < 1
        return chance

    def made_for(self, distribution: Distribution) -> Sampler | None:
        return self._made.get(distribution)


def drawing(program: Program, samplers: Sequence[Samplers], drawn: Drawn) -> Program:
    """Return the program in which history n has draw n of each fit, counting round."""
    used = [(life, made) for life in drawn for each in samplers if (made := each.made_for(life))]
    if not used:
        return program
    packed = {life: [pack(draw, []) for draw in drawn[life]] for life in dict(used)}
    words = np.concatenate([words_of(made) for _, made in used])
    table = np.ascontiguousarray(np.array([packed[life] for life, _ in used], SAMPLER).T)
    return replace(program, drawn_words=words, drawn=table.view(np.int64))
