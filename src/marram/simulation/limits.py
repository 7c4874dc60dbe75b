"""What a study must have to be simulated, and how much the engine takes on."""

import math

import numpy as np
from numpy.typing import NDArray

from marram.errors import Fault, MarramError, Place
from marram.model import Study
from marram.model.fleet import VESSELS, distinct_ships
from marram.model.links import struck_modes
from marram.units import YEAR
from marram.wording import quoted

LONGEST_HORIZON = 100_000 * YEAR  # beyond this, a float can't tell instants apart
MOST_CURVE_POINTS = 100_000
MOST_HISTORIES = 10**10
MOST_TRACE_LINES = 1_000_000
_CURVE_STEPS = 200  # by default


def most_events(study: Study) -> int:
    """Return the most events that one history may have."""
    return min(20_000_000 + 2_000 * len(study.components), 250_000_000)


def check_simulable(study: Study) -> float:
    """Refuse a study that lacks something that a simulation needs, or return its horizon."""
    place, faults = study.source.place, list[Fault]()
    if not study.components:
        cause = "The study has no components to simulate."
        faults.append(Fault(cause, 'Add a "components" section.', Place(study.source.file, 1)))
    if not study.horizon:
        cause = "The study has no horizon, so there is no time to simulate."
        faults.append(Fault(cause, 'Add a line such as "horizon: 5 years".', place("horizon")))
    elif study.horizon > LONGEST_HORIZON:
        cause = f"The horizon is over the limit of {LONGEST_HORIZON / YEAR:,.0f} years."
        faults.append(Fault(cause, "Shorten it, and run more histories.", place("horizon")))
    for name, ship in study.fleet.vessels.items() if study.fleet and study.components else ():
        if not ship.components:
            cause, remedy = f"{quoted(name)} has no components.", "Give her some, or take her out."
            faults.append(Fault(cause, remedy, place(*VESSELS, name)))
    faults += [fault for ship in distinct_ships(study) for fault in _mode_faults(ship)]
    if faults:
        raise MarramError(dict.fromkeys(faults))
    return study.horizon or 0.0


def _mode_faults(study: Study) -> list[Fault]:
    struck = struck_modes(study)
    faults = []
    for id, component in study.components.items():
        typed = component.copy_of or id
        for name, mode in component.modes.items():
            if mode.probability is not None:
                cause = "has a fixed probability, which only exact analysis can use"
                remedy = 'Give it a "life" or an "mtbf", or use "marram analyze".'
            elif not mode.repair and (
                mode.life or mode.defect or mode.per_start or (id, name) in struck
            ):
                cause = "has no repair, which a simulation needs"
                remedy = 'Add one, such as "repair: 8 h". For none, make it outlast the horizon.'
            else:
                continue
            what = f'Mode "{name}" of "{typed}"' if len(component.modes) > 1 else f'"{typed}"'
            place = study.source.place("components", typed, "modes", name)
            faults.append(Fault(f"{what} {cause}.", remedy, place))
    return faults


def curve_times(study: Study, horizon: float) -> NDArray[np.float64]:
    """Return the times of the curves' points: even steps from 0, and the horizon."""
    step = min(study.simulation.curve_step or horizon / _CURVE_STEPS, horizon)
    if not step * MOST_CURVE_POINTS >= horizon:
        raise MarramError(
            f"With this step the curves would have over {MOST_CURVE_POINTS:,} points, the limit.",
            f"Use a step of at least {horizon / MOST_CURVE_POINTS:.3g} h, or leave it out.",
            study.source.place("simulation", "curve_step"),
        )
    return np.append(np.arange(math.ceil(horizon / step - 1e-9)) * step, horizon)
