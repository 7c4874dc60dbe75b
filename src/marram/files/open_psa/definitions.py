"""What a model defines, under which names, and in what order it can be worked out."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from marram.errors import Fault, MarramError
from marram.files.open_psa.markup import Tag
from marram.hints import did_you_mean

MOST_FAULTS = 50

_KINDS = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
    "define-parameter": "parameter",
}
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")


@dataclass(eq=False)
class Definition:
    """A gate, basic event, house event, parameter or common-cause group."""

    kind: str
    id: str  # its name; or its whole path, if it is private
    scope: tuple[str, ...]
    tag: Tag
    uses: list["Definition"] = field(default_factory=list)  # of a group: its members
    in_group: bool = False


class Definitions:
    """Everything in a set of files. Parameters have names of their own, apart from events."""

    def __init__(self) -> None:
        self.faults: list[Fault] = []
        self.all: list[Definition] = []
        self.trees: list[str] = []
        self._named: dict[tuple[bool, str], Definition] = {}

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Note a fault and carry on, so that all are reported at once."""
        try:
            yield
        except MarramError as error:
            self.note(error)

    def note(self, error: MarramError) -> None:
        """Note a fault, and give up when there are too many to read."""
        self.faults += error.faults
        if len(self.faults) >= MOST_FAULTS:
            more = Fault("There may be more faults.", "Correct these and try again.")
            raise MarramError([*self.faults[:MOST_FAULTS], more]) from None

    def check(self) -> None:
        """Raise the faults noted so far."""
        if self.faults:
            raise MarramError(self.faults)

    def of_kind(self, kind: str) -> list[Definition]:
        return [definition for definition in self.all if definition.kind == kind]

    def gather(self, container: Tag, scope: tuple[str, ...] = (), private: bool = False) -> None:
        """Take in the definitions in a container."""
        for tag in container.children():
            with self.noting():
                role = tag.get("role", "private" if private else "public")
                if role not in ("private", "public"):
                    raise tag.error(f'"{role}" isn\'t a role.', "Write private or public.")
                hidden = role == "private"
                if tag.name in _KINDS:
                    self._define(_KINDS[tag.name], tag, scope, hidden)
                elif tag.name == "define-CCF-group":
                    self._define_group(tag, scope, hidden)
                elif tag.name == "model-data":
                    self.gather(tag, scope, hidden)
                elif tag.name in _CONTAINERS:
                    self.trees += [] if scope else [tag.get("name")]
                    self.gather(tag, (*scope, tag.get("name")), hidden)
                else:
                    raise tag.unsupported([*_KINDS, *_CONTAINERS, "define-CCF-group"])

    def find(self, tag: Tag, user: Definition) -> Definition:
        """Return what a reference names, looking first in its own container, and note the use."""
        name, scope = tag.get("name"), user.scope
        kind = tag.get("type", "event") if tag.name == "event" else tag.name
        for depth in (len(scope), 0, *range(len(scope) - 1, 0, -1)):
            found = self._named.get((kind == "parameter", ".".join((*scope[:depth], name))))
            if found and kind in ("event", found.kind):
                user.uses.append(found)
                return found
        wanted = kind.replace("-", " ")
        if other := self._named.get((False, name)) or self._named.get((True, name)):
            cause = f'"{name}" is a {other.kind.replace("-", " ")}, not a {wanted}.'
            raise tag.error(cause, f'Write <{other.kind} name="{name}"/>.')
        hint = did_you_mean(name, (each.id for each in self.all[:5000]))
        remedy = "Define it, or name the file that does along with this one."
        raise tag.error(f'The {wanted} "{name}" isn\'t defined.', hint + remedy)

    def in_order(self, definitions: Iterable[Definition]) -> list[Definition]:
        """Return the definitions, each after those of its kind that it uses. Cycles are faults."""
        done: dict[Definition, None] = {}
        for first in definitions:
            path = {} if first in done else {first: iter(first.uses)}
            trail = list(path)
            while trail:
                used = next(path[trail[-1]], None)
                if used is None:
                    del path[trail[-1]]
                    done[trail.pop()] = None
                elif used in path:
                    self.note(_cycle([*trail[trail.index(used) :], used]))
                elif used.kind == first.kind and used not in done:
                    path[used] = iter(used.uses)
                    trail.append(used)
        return list(done)

    def _define(self, kind: str, tag: Tag, scope: tuple[str, ...], private: bool) -> Definition:
        name = tag.get("name")
        path = ".".join((*scope, name))
        definition = Definition(kind, path if private else name, scope, tag)
        for spelling in (definition.id, path):
            first = self._named.setdefault((kind == "parameter", spelling), definition)
            if first is not definition:
                raise tag.error(
                    f'"{name}" is defined twice; the first is at {first.tag.place}.',
                    "Remove or rename one. A common-cause group defines its own members.",
                )
        self.all.append(definition)
        return definition

    def _define_group(self, tag: Tag, scope: tuple[str, ...], private: bool) -> None:
        name = ".".join((*scope, tag.get("name"))) if private else tag.get("name")
        group = Definition("group", name, scope, tag)
        for members in tag.children():
            for member in members.children() if members.name == "members" else ():
                if member.name != "basic-event":
                    raise member.unsupported(["basic-event"])
                group.uses.append(self._define("basic-event", member, scope, private))
                group.uses[-1].in_group = True
        self.all.append(group)


def _cycle(loop: list[Definition]) -> MarramError:
    names = [definition.id for definition in loop]
    if len(names) > 24:
        names[12:-10] = [f"({len(names) - 22:,} more)"]
    return loop[0].tag.error(
        f"These {loop[0].kind}s form a cycle: {' -> '.join(names)}.",
        f"No {loop[0].kind} can depend on itself. Remove one of the links.",
    )
