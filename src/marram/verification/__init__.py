"""Published figures beside Marram's own.

Each source has a module with `TITLE`, `CITATION` and `figures()`, which computes afresh.
"""

from marram.verification.figure import Figure

__all__ = ["Figure"]
