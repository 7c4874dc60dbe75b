"""Phrases that the analyses share."""

from collections.abc import Iterable


def some(names: Iterable[str], most: int = 5) -> str:
    """Write "a, b and c", or past `most` names, "a, b and 7 more"."""
    items = list(names)
    if len(items) > most + 1:
        items[most:] = [f"{len(items) - most:,} more"]
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)
