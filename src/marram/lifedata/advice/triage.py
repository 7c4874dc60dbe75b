"""Which few of a fit's warnings to put first. The rest are notes, for the detail."""

from collections.abc import Mapping, Sequence

from marram.lifedata.result_types import GroupFit
from marram.wording import listed

MOST_WARNINGS = 3
# The gravest first: what may be an error in the records, then what may make the life wrong.
TOPICS = (
    *("refused", "outliers", "prior", "trend", "fleet", "poor fit", "few", "far beyond"),
    *("negative", "falls again", "threshold", "ties", "rivals", "curve"),
)
_MINOR = ("passed over", "runaway")  # of families that aren't used: among groups, only notes


def triage(
    of_reading: Sequence[str], groups: Mapping[str, GroupFit]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the warnings and the notes. A doubt about how a file was read is never held back."""
    by_topic: dict[str, dict[str, list[str]]] = {topic: {} for topic in TOPICS}
    for name, group in groups.items():
        for topic, text in zip(group._topics or group.warnings, group.warnings, strict=True):
            by_topic.setdefault(topic, {}).setdefault(text, []).append(name)
    warnings, notes = list(of_reading), []
    room = max(MOST_WARNINGS - len(warnings), 1)
    for topic, texts in by_topic.items():
        named = [
            f"{listed(names, most=5)}: {text}" if len(groups) > 1 else text
            for text, names in texts.items()
        ]
        if named and room and not (topic in _MINOR and len(groups) > 1):
            room -= 1
            others = [name for names in list(texts.values())[1:] for name in names]
            like = f" There are like notes on {listed(others, most=3)}." if others else ""
            warnings.append(named.pop(0) + like)
        notes += named
    return tuple(warnings), tuple(notes)
