"""A second simulator, for checking the compiled one.

It follows docs/rules.md word for word, keeps no counts, queues or caches, and works everything out
again at every step. It takes only studies in which nothing is left to chance.
"""

from .history import simulate_plainly
from .ship import EndlessError

__all__ = ["EndlessError", "simulate_plainly"]
