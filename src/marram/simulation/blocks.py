"""How histories are cut into blocks. That sets the rounding, so it depends on the study alone."""

import math
from collections.abc import Iterator

from marram.distributions import Distribution
from marram.simulation.layout import Layout

_EVENTS_PER_BLOCK = 500_000
_LARGEST_BLOCK = 4096
_USUAL_FLEET = 8  # vessels


def block_size(layout: Layout) -> int:
    """Return a power of two that makes a block take a few hundredths of a second."""
    # Setting up a block costs in proportion to the study's size, so a huge one gets longer blocks.
    events = max(_EVENTS_PER_BLOCK, 2 * len(layout.program.arena.words))
    histories = events / events_per_history(layout)
    if layout.vessels:  # by the busiest, so that another vessel changes no digit of the rest
        busiest = max(_events(ship) + len(ship.history.jobs) for ship in layout.ships)
        histories = _EVENTS_PER_BLOCK / _USUAL_FLEET / max(busiest, 1)
    histories *= 4 if layout.forced else 1  # each block runs a usual history too
    return min(2 ** max(int(math.log2(histories)), 0), _LARGEST_BLOCK)


def spans(first: int, histories: int, size: int) -> Iterator[tuple[int, int]]:
    """Yield each block's first history and its count."""
    end = first + histories
    return ((start, min(size, end - start)) for start in range(first, end, size))


def events_per_history(layout: Layout) -> float:
    """Return a rough count of a history's events, with its setting up counted as some more."""
    return sum(map(_events, layout.ships)) + len(layout.program.arena.words) / 100


def _events(layout: Layout) -> float:
    study, horizon = layout.study, layout.history.horizon
    rates: dict[Distribution, float] = {}

    def rate(life: Distribution) -> float:
        if life not in rates:
            rates[life] = 1 / max(abs(life.mean()), 1e-6)
        return rates[life]

    modes = [mode for component in study.components.values() for mode in component.modes.values()]
    hourly = 2 * sum(rate(life) for mode in modes if (life := mode.life or mode.defect))
    hourly += 2 * sum(1 / schedule.every for schedule in layout.vessel.schedules if schedule.every)
    if study.voyage:
        hourly += len(study.voyage) / sum(1 / rate(study.phases[id].lasts) for id in study.voyage)
    return min(hourly * horizon, 1e12)
