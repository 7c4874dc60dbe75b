"""The name that a misspelt one was meant to be."""

from collections.abc import Iterable
from difflib import get_close_matches

_LONGEST = 60  # characters that are compared


def nearest(word: str, names: Iterable[str]) -> str | None:
    """Return the name that `word` is a slip for, or a beginning of. None if none is that near."""
    word = word.casefold()[:_LONGEST]
    folded = {name.casefold()[:_LONGEST]: name for name in names}
    # difflib is quick, but calls "harms" near "parts" and puts "like" as near "lfie" as "life".
    shortlist = get_close_matches(word, folded, n=8, cutoff=0.5)
    allowed = 1 if len(word) <= 5 else 2 if len(word) <= 11 else 3
    for name in sorted(shortlist, key=lambda name: _slips(word, name)):
        shorter, longer = sorted((word, name), key=len)
        if _slips(word, name) <= allowed or (len(shorter) >= 4 and longer.startswith(shorter)):
            return folded[name]
    return None


def did_you_mean(word: str, names: Iterable[str]) -> str:
    """Return the question to put before a remedy, or nothing."""
    return f'Did you mean "{near}"? ' if (near := nearest(word, names)) else ""


def _slips(one: str, other: str) -> int:
    """Count letters added, dropped, changed or swapped (the optimal string alignment distance)."""
    rows = [list(range(len(other) + 1))]
    for i, letter in enumerate(one):
        row = [i + 1]
        for j, against in enumerate(other):
            least = min(row[j] + 1, rows[i][j + 1] + 1, rows[i][j] + (letter != against))
            if i and j and (letter, one[i - 1]) == (other[j - 1], against):
                least = min(least, rows[i - 1][j - 1] + 1)
            row.append(least)
        rows.append(row)
    return rows[-1][-1]
