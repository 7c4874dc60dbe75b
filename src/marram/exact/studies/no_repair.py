"""The system from its start, with nothing repaired."""

from contextlib import suppress

import numpy as np

from marram.distributions import PARAMETERS
from marram.errors import MarramError
from marram.exact.curves import Chances, area
from marram.exact.reliability_formula import formula
from marram.exact.result_types import SystemLife
from marram.exact.studies import standby_solutions
from marram.exact.studies.modes import unrepaired
from marram.exact.studies.shocks import MOST_SPLIT, Strike
from marram.exact.studies.system import Solution, System
from marram.lifedata.parametric.curve_fitting import fit_curve

Array = np.ndarray


class NoRepair(Solution):
    """The distribution of the time to the system's first failure."""

    def __init__(self, system: System):
        standby = standby_solutions.without_repair
        super().__init__(system, unrepaired, Strike.unrepaired, standby, with_repair=False)
        self.approximations += [
            f"the shock {shock.id} comes at random, as often on average"
            + (
                ", and strikes one of its components or all"
                if len(shock.modes) > MOST_SPLIT
                else ""
            )
            for shock in system.shocks
            if shock.rough
        ]

    def life(self) -> tuple[float, SystemLife | None]:
        """Return the mean time to failure, and the distribution nearest to the system's."""
        seen = []

        def reliability(times: Array) -> Array:
            chances = self.at(times)
            seen.append([times, chances.down])
            return chances.up

        mttf = area(reliability)
        times, down = np.hstack(seen)
        times, first = np.unique(times, return_index=True)
        down = down[first]
        if 0 < mttf < np.inf and down[0] == 0:
            within = np.flatnonzero((down > 1e-6) & (down < 1 - 1e-6))
            within = within[:: max(len(within) // 150, 1)]
            with suppress(MarramError):
                life, gap = fit_curve(times[within], down[within])
                names = PARAMETERS[life.type]
                values = dict(zip(names, map(float, life.parameters), strict=True))
                return mttf, SystemLife(life.type, values, gap)
        return mttf, None

    def formula(self) -> str | None:
        """Return the system's reliability in terms of its parts', if that is short."""
        names = list(self.tree.events)
        for group, _ in self.standby:
            names[group.components[0]] = group.name
        return formula(self.forest, names)


def hazard(chances: Chances) -> Array:
    """Return the rate of failure among survivors; NaN where there are none."""
    return np.divide(
        chances.rate, chances.up, np.full(len(chances.up), np.nan), where=chances.up > 0
    )


def conditional(times: Array, reliability: Array) -> Array:
    """Return each reliability given survival to the next earlier of `times`, if there is one."""
    distinct, first = np.unique(times, return_index=True)
    before = np.append(1.0, reliability[first])[np.searchsorted(distinct, times)]
    return np.divide(reliability, before, np.full(len(times), np.nan), where=before > 0)
