"""What a plan must achieve, from `optimize.require`."""

from dataclasses import dataclass

from marram.model import Study
from marram.results import Estimate
from marram.simulation.estimates import linear
from marram.simulation.results import PlanFigures
from marram.units import YEAR
from marram.wording import number, quoted


@dataclass(frozen=True)
class Requirement:
    """A floor under a share, or a cap on a crew's man-hours a year."""

    key: str  # of `require`
    id: str  # of the function or crew
    wanted: float

    @property
    def is_cap(self) -> bool:
        return self.key == "man_hours"

    @property
    def limit(self) -> float:
        """The most that is allowed: a share of the time down, a chance, or man-hours an hour."""
        return self.wanted / YEAR if self.is_cap else 1 - self.wanted

    def figure(self, plan: PlanFigures) -> Estimate:
        """Return what a plan reaches, in the terms of `wanted`."""
        if self.is_cap:
            return linear(plan.crews[self.id].man_hours, YEAR / (plan._study.horizon or YEAR))
        found: Estimate = (
            plan.functions[self.id].availability if self.id else getattr(plan.system, self.key)
        )
        return found

    def excess(self, figure: float) -> float:
        """Return how far a figure is past the limit, as a share of the limit; or else 0."""
        over = (figure - self.wanted) / YEAR if self.is_cap else self.wanted - figure
        return over / max(self.limit, 1e-9) if over > 1e-12 else 0.0

    def __str__(self) -> str:
        if self.is_cap:
            return f"at most {number(self.wanted)} man-hours a year for {quoted(self.id)}"
        what = "a chance of no system failure" if self.key == "reliability" else "an availability"
        return f"{what} of {100 * self.wanted:.10g}%" + (
            f" for {quoted(self.id)}" if self.id else ""
        )


def requirements_of(study: Study) -> list[Requirement]:
    require = study.optimize.require
    return [
        *(Requirement(k, "", require[k]) for k in ("availability", "reliability") if k in require),
        *(
            Requirement("functions", id, floor["availability"])
            for id, floor in require.get("functions", {}).items()
        ),
        *(Requirement("man_hours", id, most) for id, most in require.get("man_hours", {}).items()),
    ]


def unmet(study: Study, plan: PlanFigures) -> dict[Requirement, float]:
    """Return the excess of each of the study's requirements that a plan misses."""
    found = {each: each.excess(each.figure(plan).value) for each in requirements_of(study)}
    return {each: excess for each, excess in found.items() if excess}


def watched_by(study: Study) -> list[tuple[str, str]]:
    """Return the functions and crews whose hours the search must follow, by section and id."""
    own = (each for each in requirements_of(study) if each.id)
    return [("crews" if each.is_cap else "functions", each.id) for each in own]
