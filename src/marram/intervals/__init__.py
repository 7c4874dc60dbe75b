"""The best interval of one task at a time: inspection, proof test or replacement."""

from marram.intervals.results import BestInterval, IntervalsResult
from marram.intervals.single_item import best_inspection_interval, best_replacement_age
from marram.intervals.solve import solve_register, with_selected

__all__ = [
    "BestInterval",
    "IntervalsResult",
    "best_inspection_interval",
    "best_replacement_age",
    "solve_register",
    "with_selected",
]
