"""Chooses how the plans of a search are measured: how far ahead, and with what forced."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from marram.errors import MarramError
from marram.model import Study
from marram.model.differences import AT_THE_START
from marram.planning.decisions import Plan, Space
from marram.planning.doubt import DRAWS, drawn_lives
from marram.planning.requirements import watched_by
from marram.planning.samples import MOST_REPEATS, Measure
from marram.simulation.costly_events import EventKey
from marram.simulation.diagnostics import Runaway
from marram.simulation.layout import Layout, lay_out
from marram.simulation.long_run import Outlook
from marram.simulation.rare_events import FEWEST_FORCED, events_to_force
from marram.simulation.runs import Runs
from marram.simulation.workers import Workers

_RACE = 2000  # histories, as in a long one


def measure_of(space: Space, layout: Layout, advised: Plan, seed: int, workers: Workers) -> Measure:
    """`layout` is the current plan's. What is rare under it or under `advised` is forced in all."""
    study, watched = space.study, watched_by(space.study)

    def forced(
        current: Layout, laid_out: Callable[[Study], Layout], stretch: float
    ) -> Sequence[EventKey]:
        count = max(int(_RACE / stretch), FEWEST_FORCED)
        found = events_to_force(current, count, seed, workers, stretch)
        with suppress(MarramError):
            other = laid_out(space.study_of(advised))
            found += events_to_force(other, count, seed, workers, stretch)
        return tuple(dict.fromkeys(found))

    start_keys = {key for keys in AT_THE_START.values() for key in keys}
    start_only = all(decision.path[-1] in start_keys for decision in space.decisions)
    outlook = Outlook.of([layout], space.reach(range(len(space.decisions))), start_only)
    within, drawn = forced(layout, lay_out, 1.0), drawn_lives([study], seed)
    while outlook and outlook.stretch > 1:
        try:
            followed = outlook.lay_out(study)
            Runs([followed.drawing(drawn)]).extend(DRAWS if drawn else 2, seed, workers)
            later = forced(followed, outlook.lay_out, outlook.stretch)
        except Runaway:
            outlook = outlook.to(outlook.until / 3)
            continue
        repeats = min(round(outlook.stretch), MOST_REPEATS) if study.optimize.require else 0
        return Measure(outlook, within, later, watched, repeats, drawn)
    return Measure(outlook, within, (), watched, 0, drawn)
