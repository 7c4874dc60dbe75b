"""A study's distributions and chances, as the kernel draws them."""

from marram.compiled.sampling import SAMPLER, pack
from marram.distributions import Distribution
from marram.simulation.kernel.state import Sampler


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
