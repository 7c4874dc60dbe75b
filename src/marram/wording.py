"""Numbers, lists and users' text as they are written in sentences."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable
from itertools import islice

MISSING = "–"
_ACCENTS = re.compile("[\u0300-\u036f]")


def name_key(text: str) -> str:
    """Return a name without differences of case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def folded(text: str) -> str:
    """Return text without case or accents, which Greek capitals and many exports drop."""
    if text.isascii():
        return text.lower()
    bare = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", bare)


def words_in(text: str) -> list[str]:
    """Return a text's words, without case, accents or punctuation."""
    return re.findall(r"[^\W_]+", folded(text))


def shorten(text: str, length: int = 80) -> str:
    """Return `text` in at most `length` characters, keeping both of its ends."""
    tail = length // 4
    return text if len(text) <= length else f"{text[: length - tail - 1]}…{text[-tail:]}"


def quoted(value: object) -> str:
    """Return a user's text in quotes, shortened to fit in a message."""
    return f'"{shorten(str(value))}"'


def listed(names: Iterable[str], *, most: int | None = None) -> str:
    """Write "a, b and c"; past `most` names, "a, b and 5 more"."""
    items = list(names)
    if most is not None and len(items) > most + 1:
        items[most:] = [f"{len(items) - most:,} more"]
    return " and ".join([", ".join(items[:-1]), items[-1]]) if len(items) > 1 else "".join(items)


def first_few(values: Iterable[object], most: int = 12) -> str:
    """Write what an input holds, for an error: "a, b, c", each shortened, and how many more."""
    items = values if isinstance(values, Collection) else list(values)
    shown = [shorten(str(item)) for item in islice(items, most)]
    return (
        listed([*shown, f"{len(items) - most:,} more"]) if len(items) > most else ", ".join(shown)
    )


def number(value: float, se: float | None = None, *, digits: int = 4) -> str:
    """Write a number to its standard error's first digit, or else to `digits` figures."""
    if not math.isfinite(value):
        return MISSING if math.isnan(value) else "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    rough = se is not None and 0 < se < math.inf and se > abs(value) * 1e-10
    places = decimals(value, se, digits=digits)
    if not 1e-4 <= abs(value) < 1e15:
        figures = places + _magnitude(value) if rough else digits - 1
        mantissa, exponent = f"{value:.{max(figures, 0)}e}".split("e")
        return f"{mantissa if rough else trim_zeros(mantissa)}e{int(exponent)}"
    text = f"{round(value, places):,.{max(places, 0)}f}"
    return text if rough else trim_zeros(text)


def round_significant(value: float, digits: int = 2) -> float:
    """Round to `digits` figures: 3956 is 4000.0."""
    return float(f"{value:.{digits}g}")


def significant(value: float, digits: int = 3) -> str:
    """Write a number to `digits` figures, rounding whole units too: 3956 is "3,960"."""
    text = f"{value:.{digits}g}"
    if 1e-4 <= abs(value) < 1e9:
        return number(float(text), digits=digits)
    return text.replace("inf", "infinity")


def decimals(value: float, se: float | None = None, *, digits: int = 4) -> int:
    """Return the decimal places that are worth showing; -2 means to the nearest hundred."""
    size = _magnitude(value)
    if se is None or not abs(value) * 1e-10 < se < math.inf:
        return max(digits - 1 - size, 0)
    # At least two figures, so that a rough estimate doesn't read as nothing; at most six.
    return min(max(-_magnitude(se), 1 - size), max(5 - size, 0))


def likelihood(chance: float) -> str:
    """Write a chance that comes from draws, which can't show that anything is certain."""
    if chance > 0.98:
        return "over 98%"
    return "under 2%" if chance < 0.02 else f"{math.floor(100 * chance + 1e-9)}%"


def prior_sentence(statement: str, of: str = "") -> str:
    return f"The prior{f' of {of}' if of else ''}, with 90% ranges: {statement}."


def counted(count: int, one: str, many: str = "") -> str:
    """Write "1 pump" or "1,200 pumps"."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0


def trim_zeros(text: str) -> str:
    """Return a number's text without the zeros that end its decimals."""
    return text.rstrip("0").rstrip(".") if "." in text else text
