"""Shocks as independent events, one for each set of components that they can leave down.

Shocks that come at a constant rate split into independent streams, one for each outcome
(Marshall and Olkin 1967).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from marram.distributions import Distribution
from marram.exact.curves import Chances, from_hazard
from marram.exact.studies.modes import FailureMode, Modes, is_exponential, life_curve
from marram.exact.studies.structure import Cause, Structure

Array = np.ndarray
MOST_SPLIT = 8  # components of a shock whose every subset gets an event

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(2)
_LEVELS = np.concatenate([[1 - 1e-9], np.arange(0.95, 0.1, -0.1), 0.1 * 0.4 ** np.arange(16)])


@dataclass(frozen=True)
class Strike:
    """A shock, as far as it reaches into the structure."""

    id: str
    every: Distribution
    chance: float
    components: tuple[int, ...]
    modes: tuple[FailureMode, ...]  # the one that it fails in each
    names: tuple[str, ...]

    @property
    def rate(self) -> float:
        return 1 / float(self.every.mean())

    @property
    def rough(self) -> bool:
        """Whether its chance of missing some components is only approximated."""
        return self.chance < 1 and (len(self.modes) > MOST_SPLIT or not is_exponential(self.every))

    def outcomes(self, with_repair: bool) -> list[tuple[int, ...]]:
        """Return the sets of positions that it can leave down, all of them first."""
        size = len(self.components)
        # Those with the same tests and no luck in them come back together.
        clears = [
            _clearing(mode, place) if with_repair else 0 for place, mode in enumerate(self.modes)
        ]
        if size == 1 or (self.chance == 1 and (len(set(clears)) == 1 or size > MOST_SPLIT)):
            return [tuple(range(size))]
        if size > MOST_SPLIT:
            return [tuple(range(size)), *((place,) for place in range(size))]
        masks = range(2**size - 1, 0, -1)
        return [tuple(place for place in range(size) if mask >> place & 1) for mask in masks]

    def causes(self, with_repair: bool) -> list[Cause]:
        """Return a named event for each outcome."""
        causes = []
        for outcome in self.outcomes(with_repair):
            names = ", ".join(self.names[place] for place in outcome)
            name = self.id if len(outcome) == len(self.names) else f"{self.id}[{names}]"
            causes.append(Cause(name, self.id, tuple(self.components[place] for place in outcome)))
        return causes

    def rates(self, with_repair: bool) -> Array:
        """Return how often each outcome comes."""
        return self.rate * self._split(np.ones(len(self.modes)), with_repair)

    def unrepaired(self, times: Array) -> list[Chances]:
        """Return the chances of each outcome by `times`."""
        if self.chance == 1:
            return [life_curve(self.every)(times)]
        rates = self.rates(with_repair=False)
        return [from_hazard(rate * times, rate + 0 * times) for rate in rates]

    def in_the_long_run(self, times: Array) -> list[Chances]:
        """Return the chances that each outcome is in effect at `times`, long after the start."""
        rates = self.rates(with_repair=True)
        if len(rates) == 1 or len(self.modes) > MOST_SPLIT:  # each component can be taken alone
            alone = {
                mode: _mean_stay([mode], times, lambda each: each)[0] for mode in set(self.modes)
            }
            means = self._split(np.array([alone[mode] for mode in self.modes]), True)
        else:
            means = _mean_stay(self.modes, times, lambda each: self._split(each, True))
        return [
            from_hazard(self.rate * mean, rate) for mean, rate in zip(means, rates, strict=True)
        ]

    def _split(self, lasting: Array, with_repair: bool) -> Array:
        """Return each outcome's chance, from each component's chance of staying down if hit."""
        chance, outcomes = self.chance, self.outcomes(with_repair)
        if len(outcomes) == 1:
            return chance * lasting.max(0)[None]
        if len(lasting) > MOST_SPLIT:  # right for each component and each pair, and cautious beyond
            return np.concatenate(
                [chance**2 * lasting.max(0)[None], chance * (1 - chance) * lasting]
            )
        split = np.ones_like(lasting[:1])
        for down in chance * lasting:
            split = np.concatenate([split * (1 - down), split * down])
        return split[:0:-1]


def strikes(structure: Structure, modes: Sequence[Modes]) -> list[Strike]:
    """Return the study's shocks that can reach the structure."""
    study, found = structure.study, []
    number = {id: place for place, id in enumerate(structure.ids)}
    for id, shock in study.shocks.items():
        names = tuple(name for name in dict.fromkeys(shock.components) if name in number)
        if names and shock.chance > 0:
            struck = tuple(
                modes[number[name]][
                    list(study.components[name].modes).index(shock.mode) if shock.mode else 0
                ]
                for name in names
            )
            name = f"{id} (shock)" if id in study.components or id in study.groups else id
            places = tuple(number[name] for name in names)
            found.append(Strike(name, shock.every.positive(), shock.chance, places, struck, names))
    return found


def _clearing(mode: FailureMode, place: int) -> object:
    certain = mode.repair is None or mode.repair.type == "fixed"
    if not certain or (mode.hidden and mode.test and mode.test.finds < 1):
        return place
    return mode.repair, mode.test and (mode.test.every, mode.test.first, mode.test.renews)


def repair_knots(mode: FailureMode) -> Array:
    """Return times between which the chance that a repair is unfinished changes little."""
    return _knots(mode.repair) if mode.repair else np.zeros(1)


@lru_cache(maxsize=1024)
def _knots(repair: Distribution) -> Array:
    return np.unique(repair.inverse_sf(_LEVELS))


def _mean_stay(
    modes: Sequence[FailureMode], times: Array, split: Callable[[Array], Array]
) -> Array:
    """Integrate over a shock's age what `split` makes of the modes' chances of still being down."""
    cells = sum(len(_ages(mode, times[:1])[0]) for mode in set(modes))
    size = max(2_000_000 // (cells * 2 ** len(modes)), 1)
    parts = []
    for chunk in (times[start : start + size] for start in range(0, len(times), size)):
        edges = np.sort(np.hstack([_ages(mode, chunk) for mode in set(modes)]), axis=1)
        half = np.diff(edges, axis=1)[..., None] / 2
        ages = edges[:, :-1, None] + half * (1 + _NODES)
        lasting = np.array([_lasting(mode, chunk[:, None, None], ages) for mode in modes])
        parts.append((split(lasting) * half * _WEIGHTS).sum((2, 3)))
    return np.hstack(parts)


def _found_at_once(mode: FailureMode) -> bool:
    """Whether the wait for a test is nothing beside the repair."""
    test = mode.test
    return test is not None and not test.renews and mode.mean_repair > 100 * test.mean_delay


def _ages(mode: FailureMode, times: Array) -> Array:
    """Return, for each time, the ages of a shock between which `_lasting` is smooth."""
    if mode.test is None or _found_at_once(mode):
        return np.append(0.0, repair_knots(mode)) + 0 * times[:, None]
    test = mode.test
    missed = 0 if test.finds == 1 else min(int(np.log(1e-9) / np.log1p(-test.finds)), 2000)
    tests = np.arange(missed + 2 + min(int(repair_knots(mode)[-1] / test.every), 200))
    since = (times[:, None] - test.first) % test.every
    return np.hstack([0 * since, since + tests * test.every])


def _lasting(mode: FailureMode, times: Array, ages: Array) -> Array:
    """Return the chance that a failure from so long ago still has the mode down."""
    if mode.test is None or _found_at_once(mode):
        return mode.repair.sf(ages) if mode.repair else 0 * ages
    test = mode.test
    since = (times - test.first) % test.every
    tests = np.maximum(np.ceil((ages - since) / test.every), 0)
    lasting = (1 - test.finds) ** tests
    if mode.repair and not test.renews:
        for ago in range(min(int(repair_knots(mode)[-1] / test.every), 200) + 1):
            found = test.finds * (1 - test.finds) ** np.maximum(tests - ago - 1, 0) * (tests > ago)
            lasting = lasting + found * mode.repair.sf(since + ago * test.every)
    return lasting
