"""Which machines are of one kind: No.1 and No.2, port and starboard, and across vessels."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from marram.files.records.job_words import MACHINES, SIDES, plain
from marram.files.tables.headings import LONGEST_WITH_UNIT
from marram.wording import folded, name_key

_CODED = re.compile(r"(\d{3,}(?:[.-]\d\w*)*)[\s.:-]+(?!k?v\b|bar\b|kw\b)([^\W\d].+)", re.I)
_NUMBER = re.compile(
    r"(?:(?<![^\W\d])(?:no|nr|nº|n°|num|núm|νο|αρ)\b\.? ?|#\s?|(?<=\bno)|(?<![\d.,]))"
    r"(?<!\bco)(?<!\bm)\d{1,2}(?![\w%]|[.,]\d| ?(?:bar|k?v|kw|t|tons?|mm|m3|stage)\b)"
    r"|(?<!\S)\(?(?:[a-dps]|i{1,3}|iv)\)?$",
    re.I,
)


def split_code(text: str) -> tuple[str, str]:
    """Return the code and the name of a machine that has both, as "721.001 SW pump" does."""
    match = _CODED.fullmatch(text[:LONGEST_WITH_UNIT])
    return (match[1], match[2]) if match else ("", text)


@lru_cache(maxsize=4096)
def kind_of_machine(name: str) -> str:
    """Return a name without what tells it from its sisters. A bare code is left as it is."""
    name = split_code(name)[1]
    if not is_wordy(name) and not re.fullmatch(r"[A-Z/]{2,3} ?#?\d", name):  # but AE1 and DG 2
        return name
    bare = _NUMBER.sub(" ", re.sub(r"(?i)\b(no|nr)(?=\d)", r"\1 ", name))
    words = [word for word in bare.split() if folded(word).strip("()[].,-") not in (*SIDES, "")]
    return " ".join(words).strip(" ,-:/") or name


def sister_group(code: str, name: str, given: Mapping[str, str]) -> str:
    """Return the user's group for a machine's code, name or kind; or else its kind."""
    kind = kind_of_machine(name)
    keys = (code, *split_code(name), name, kind)
    return next(filter(None, (given.get(name_key(key)) for key in keys)), kind)


def is_wordy(name: str) -> bool:
    """Say whether a name has a word in it, unlike P-101 or CWC04013."""
    return bool(re.search(r"[^\W\d_]{4}|(?<!\w)[^\W\d_]{3}(?![\w-])", name[:LONGEST_WITH_UNIT]))


def has_sisters(names: Iterable[str]) -> bool:
    """Say whether most of some names are the same but for a number or a side."""
    stems = [re.sub(r"\d+", "", plain(kind_of_machine(name))) for name in set(names)]
    return len(stems) > 1 and len(set(stems)) <= 0.7 * len(stems)


def are_unlike(names: Iterable[str]) -> bool:
    """Say whether names are plainly those of different kinds of machine."""
    kinds = {plain(kind_of_machine(name)) for name in names if is_wordy(name)}
    return len(kinds) > 1 and any(map(MACHINES.search, kinds))
