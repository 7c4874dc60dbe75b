"""One pass over one plan: the values met, the names known, and what was found wrong."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, Self

from marram.distributions import Distribution
from marram.errors import Fault, MarramError, Place
from marram.hints import nearest
from marram.schema.document import Items, Map, Mark, place_of
from marram.schema.limits import MAX_EXPANDED, MAX_FAULTS
from marram.wording import first_few, listed, quoted


class TooMuch(MarramError):
    """A limit was passed, so reading stops."""


@dataclass
class Allowance:
    """The work that all the plans of one study may still cause."""

    values: int = MAX_EXPANDED
    comparisons: int = 200_000  # in search of the nearest name


@dataclass(frozen=True)
class Notice:
    """A warning. Many on one topic are shown as one."""

    topic: str
    where: str
    text: str

    def __str__(self) -> str:
        return f"{self.where}: {self.text}" if self.where else self.text


class Files(Protocol):
    """The files that a study names. Only the layer above opens them."""

    def fit(self, keys: Mapping[str, Any]) -> tuple[Distribution, Sequence[tuple[str, str]]]:
        """Return the distribution that the keys of a fit ask for, and its warnings by topic."""

    def anchored(self, life: Distribution, interval: float | None) -> Distribution:
        """Return a component's life with the base plan's interval in its prior, if it has one."""

    def has_fits(self) -> bool:
        """Say whether anything has been fitted."""

    def checksum(self, text: str) -> str:
        """Return the SHA-256 of `text` and of each file read."""

    def paths(self) -> list[str]:
        """Return the absolute path of each file read."""

    def copy(self) -> Self:
        """Return the same files, for a variant of the study that may read more."""


class Reading:
    """What the readers of one plan's sections share."""

    def __init__(self, file: str | None, files: Files, allowance: Allowance | None = None):
        self.file, self.files, self.allowance = file, files, allowance or Allowance()
        self.warns = True
        # By section and id. What is here beforehand, from the plan before a change, isn't read.
        self.cache: dict[tuple[str, ...], Any] = {}
        self.vessel_caches: dict[str, dict[tuple[str, ...], Any]] = {}  # likewise, by name
        self.faults: dict[Fault, None] = {}  # a template's fault is met once for each copy
        self.failures = 0
        self.notices: dict[Notice, None] = {}
        self.memo: dict[tuple[int, int], tuple[Any, Any]] = {}
        self.partial = False  # in a template, which needn't be complete
        self.names: dict[str, Collection[str]] = {}  # by section
        self.copies: dict[str, tuple[str, ...]] = {}
        self.idle_phases: set[str] = set()  # those that never come
        self.groups_met: list[tuple[str, Value]] = []
        self.standbys: dict[int, Value] = {}  # by the id() of the node
        self.vessels: Mapping[str, Any] = {}  # as they are written
        self.done: dict[str, Any] = {}  # the sections read so far

    def add(self, fault: Fault) -> None:
        self.failures += 1
        self.faults[fault] = None
        if len(self.faults) >= MAX_FAULTS:
            cause = f"Reading stopped after {MAX_FAULTS:,} errors."
            raise TooMuch(cause, "Put these right, and check the study again.", Place(self.file))

    def warn(self, place: Place, text: str, topic: str | None = None) -> None:
        # No file or line: moving a study or adding a comment mustn't change its results.
        if self.warns and not self.partial:
            where = ".".join(map(str, place.path))
            self.notices[Notice(topic or text, where, text)] = None

    def spend(self, values: int, mark: Mark = None) -> None:
        self.allowance.values -= values
        if self.allowance.values < 0:
            self.afford(0, mark)

    def afford(self, values: int, mark: Mark) -> None:
        if self.allowance.values < values:
            raise TooMuch(
                f"The study is over the limit of {MAX_EXPANDED:,} values, counting every copy "
                "that like, count, vessels and alternatives make.",
                "Split it into smaller studies, or compare fewer alternatives at a time.",
                place_of(mark, self.file),
            )

    def nearest(self, word: str, names: Collection[str]) -> str | None:
        """Return the name that `word` was most likely meant to be."""
        if len(names) > 50:
            self.allowance.comparisons -= len(names)
            if self.allowance.comparisons < 0:
                return None
        return nearest(word, names)


class Value:
    """Something written in a study, and where."""

    __slots__ = ("mark", "raw", "reading")

    def __init__(self, raw: Any, mark: Mark, reading: Reading):
        self.raw, self.mark, self.reading = raw, mark, reading

    @property
    def place(self) -> Place:
        return place_of(self.mark, self.reading.file)

    def at(self, key: str) -> "Value":
        """Return the value under `key`. One that isn't there is None, at this map's place."""
        if isinstance(self.raw, Map) and key in self.raw:
            return Value(self.raw[key], self.raw.marks[key], self.reading)
        return Value(None, self.mark, self.reading)

    def entries(self) -> Iterator[tuple[str, "Value"]]:
        """Yield a map's keys and values; nothing if this isn't a map."""
        if isinstance(self.raw, Map):
            self.reading.spend(len(self.raw), self.mark)
            for key, raw in self.raw.items():
                yield key, Value(raw, self.raw.marks[key], self.reading)

    def items(self) -> list["Value"]:
        """Return a list's values. Anything else is a list of one."""
        if not isinstance(self.raw, Items):
            return [self]
        self.reading.spend(len(self.raw), self.mark)
        pairs = zip(self.raw, self.raw.marks, strict=True)
        return [Value(raw, mark, self.reading) for raw, mark in pairs]

    def fail(self, cause: str, remedy: str) -> None:
        """Record a fault here. Reading goes on, so that all are found."""
        self.reading.add(Fault(cause, remedy, self.place))

    def relay(self, error: MarramError) -> None:
        """Record here the faults of an error, such as those of a file that this names."""
        for fault in error.faults:
            where = f"{fault.place}: " if str(fault.place) else ""
            self.fail(where + fault.cause, fault.remedy)

    def cached(self, read: Callable[["Value"], Any], *path: str) -> Any:
        """Return `read` of this, which stands at `path`, unless the reading has that already."""
        if path not in self.reading.cache:
            self.reading.cache[path] = read(self)
        return self.reading.cache[path]

    def warn(self, text: str, topic: str | None = None) -> None:
        """Record a warning here. Give a `topic` if the text varies."""
        self.reading.warn(self.place, text, topic)

    def unknown(self, what: str, names: Collection[str], word: str | None = None) -> None:
        """Record that `word`, or else this value, isn't among the `names` of `what`."""
        word = str(self.raw) if word is None else word
        if near := self.reading.nearest(word, names):
            remedy = f"Did you mean {quoted(near)}?"
        elif names:
            remedy = f"Use one of: {first_few(names, 30)}."
        else:
            remedy = f"Add that {what} to the study, or take it out here."
        self.fail(f"There is no {what} {quoted(word)}.", remedy)


def warnings_from(notices: Iterable[Notice], most: int = 3) -> list[str]:
    """Return a line for each topic. Up to `most` that differ in their details keep their own."""
    topics: dict[str, list[Notice]] = {}
    for notice in notices:
        topics.setdefault(notice.topic, []).append(notice)
    shown: list[str] = []
    for first, *rest in topics.values():
        if not rest or (len(rest) < most and any(other.text != first.text for other in rest)):
            shown += map(str, (first, *rest))
        else:
            places = listed(dict.fromkeys(other.where for other in rest), most=most)
            shown.append(f"{first} The same goes for {places}.")
    return shown
