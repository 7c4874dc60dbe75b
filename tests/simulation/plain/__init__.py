"""A second simulator, for checking the compiled one.

It follows docs/rules.md word for word, keeps no counts, queues or caches, and works everything out
again at every step. It takes only studies in which nothing is left to chance.
"""

from .fleet import simulate_fleet
from .history import simulate_ship
from .ship import EndlessError

__all__ = ["EndlessError", "simulate_plainly"]


def simulate_plainly(study):
    """Return the one history that a study without chance can have."""
    return simulate_fleet(study) if study.fleet else simulate_ship(study)
