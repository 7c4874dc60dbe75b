"""Names that were probably meant to be the same."""

import re
from collections.abc import Iterable, Iterator

_SHORT_SFI = re.compile(r"(?<![\w.])[0-9]{3}\.[0-9]{1,2}(?![\w.])")
_GAP = re.compile(r"(?<![0-9])[\s_./-]+|[\s_./-]+(?![0-9\s_./-])")


def twins(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield pairs that differ only in case and spacing, or as 601.01 does from 601.010."""
    seen: dict[str, str] = {}
    for name in names:
        whole = _SHORT_SFI.sub(lambda code: code[0].ljust(7, "0"), name[:200].casefold())
        first = seen.setdefault(_GAP.sub("", whole) + name[200:], name)
        # 601.1 and 601.10 are the first and tenth of a series.
        if first and first != name and not (_SHORT_SFI.search(first) and _SHORT_SFI.search(name)):
            yield first, name
