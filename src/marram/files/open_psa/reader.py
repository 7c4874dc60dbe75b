"""Open-PSA files → one fault tree, with the probabilities of its events."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from marram.errors import Fault, MarramError, Place
from marram.files.open_psa.common_cause import CommonCause
from marram.files.open_psa.definitions import Definition, Definitions
from marram.files.open_psa.expressions import Expression, Expressions, Values, evaluate
from marram.files.open_psa.formulas import Formula, add_formula, read_formula
from marram.files.open_psa.markup import parse
from marram.files.text import read_bytes
from marram.model.fault_tree import TreeBuilder, TreeModel, TreeNode

MOST_BYTES = 50_000_000


def load_open_psa(paths: Sequence[str | PathLike[str]], *, top: str | None = None) -> TreeModel:
    """Read one model from one or more files. `top` names its top gate, if that isn't plain."""
    files = {str(path): read_bytes(Path(path), limit=MOST_BYTES) for path in paths}
    return read_open_psa(files, top=top)


def read_open_psa(files: dict[str, bytes], *, top: str | None = None) -> TreeModel:
    """Read one model from the contents of its files, by name."""
    definitions = Definitions()
    warnings: list[str] = []
    roots = []
    for file, data in files.items():
        with definitions.noting():
            roots.append(parse(data, file, warnings))
    definitions.check()  # half a model would only give false reports of things undefined
    for root in roots:
        with definitions.noting():
            definitions.gather(root)
    model = _Model(definitions)
    gate = _top_gate(definitions, top, Place(next(iter(files))))
    builder, nodes = model.build()
    tree = builder.tree(nodes[gate])
    model.need(tree.events_below(tree.top))
    assumptions = ["Basic events are independent, but for their common-cause groups."]
    if model.expressions.uncertain:
        assumptions.append("Each uncertain parameter (a deviate or histogram) is at its mean.")
    return TreeModel(
        name=gate.scope[0] if gate.scope else Path(next(iter(files))).stem,
        tree=tree,
        chances=model.chances,
        named={each.id: node for each, node in nodes.items()},
        members={each.id: tuple(events) for each, events in model.members.items()},
        timed=model.expressions.timed,
        assumptions=tuple(assumptions),
        warnings=(*warnings, *model.expressions.warnings[:20], *_unit_warnings(definitions)),
        files=tuple(files),
        checksum=hashlib.sha256(b"".join(files.values())).hexdigest(),
    )


class _Model:
    """The definitions' contents, read and checked."""

    def __init__(self, definitions: Definitions):
        self._definitions = definitions
        self.expressions = Expressions(definitions)
        self.members: dict[Definition, list[int]] = {}
        self._formulas: dict[Definition, Formula] = {}
        self._values: dict[Definition, Expression] = {}
        self._groups: list[CommonCause] = []
        for definition in definitions.all:
            with definitions.noting():
                self._read(definition)
        self._gates = definitions.in_order(definitions.of_kind("gate"))
        self._parameters = definitions.in_order(definitions.of_kind("parameter"))
        self._events = [each for each in definitions.of_kind("basic-event") if not each.in_group]
        definitions.check()

    def _read(self, definition: Definition) -> None:
        tag, kind = definition.tag, definition.kind
        if kind == "group":
            self._groups.append(CommonCause(definition, self.expressions))
        elif kind == "gate":
            formula = tag.inputs(1, 1)[0]
            self._formulas[definition] = read_formula(formula, definition, self._definitions)
        elif kind == "house-event":
            states = tag.inputs(0, 1)
            if states and states[0].name not in ("constant", "bool"):
                raise states[0].unsupported(["constant"])
            self._formulas[definition] = [bool(states) and states[0].truth()]
        else:
            for value in tag.inputs(int(kind == "parameter"), 0 if definition.in_group else 1):
                self._values[definition] = self.expressions.read(value, definition)

    def build(self) -> tuple[TreeBuilder, dict[Definition, int]]:
        """Return the tree, and the node of each event and gate."""
        events = [(each.id, each.tag.label) for each in self._events]
        for group in self._groups:
            for event in group.events:
                for member in event:
                    self.members.setdefault(member, []).append(len(events))
                events.append((group.name(event), None))
        builder = TreeBuilder(events)
        nodes = {each: number for number, each in enumerate(self._events)}
        for member, causes in self.members.items():
            nodes[member] = builder.add(TreeNode("at_least", tuple(causes), 1, member.id))
        for each in (*self._definitions.of_kind("house-event"), *self._gates):
            node = add_formula(self._formulas[each], builder, nodes)
            if isinstance(self._formulas[each][-1], Definition):  # only another name for it
                node = builder.any(node)
            builder.nodes[node] = replace(builder.nodes[node], name=each.id, label=each.tag.label)
            nodes[each] = node
        return builder, nodes

    def need(self, events: list[int]) -> None:
        """Refuse those of `events` that have no probability."""
        for event in (self._events[number] for number in events if number < len(self._events)):
            if event not in self._values:
                remedy = 'Give it one, such as <float value="0.01"/>.'
                cause = f'The basic event "{event.id}" has no probability.'
                self._definitions.note(event.tag.error(cause, remedy))
        self._definitions.check()

    def chances(self, times: np.ndarray) -> np.ndarray:
        """Return a row of the events' probabilities for each mission time; NaN if it has none."""
        values: Values = {None: times}
        for parameter in self._parameters:
            values[parameter] = evaluate(self._values[parameter], values)
        columns = []
        faults: list[Fault] = []
        for event in self._events:
            known = event in self._values
            columns.append(evaluate(self._values[event], values) if known else np.nan)
            sound = (columns[-1] >= 0) & (columns[-1] <= 1)
            if known and not np.all(sound):
                faults += _not_a_chance(event, np.ravel(columns[-1])[np.argmin(sound)]).faults
        if faults:
            raise MarramError(faults[:50])
        for group in self._groups:
            columns += group.chances(values)
        table = np.empty((len(times), len(columns)))
        for number, column in enumerate(columns):
            table[:, number] = column
        return table


def _not_a_chance(event: Definition, value: float) -> MarramError:
    if np.isnan(value):
        cause = f'The probability of "{event.id}" can\'t be worked out.'
        return event.tag.error(cause, "Look for a negative rate or time, or a division by zero.")
    return event.tag.error(
        f'The probability of "{event.id}" is {value:.6g}.', "It must be between 0 and 1."
    )


def _top_gate(definitions: Definitions, top: str | None, place: Place) -> Definition:
    gates = definitions.of_kind("gate")
    if not gates:
        raise MarramError("The model has no gate.", "Name the file with the tree as well.", place)
    used = {each for gate in gates for each in gate.uses}
    tops = [gate for gate in gates if gate not in used]
    chosen = tops if top is None else [gate for gate in gates if gate.id == top]
    if not chosen:  # a path, or the end of one, as the model's own references may be
        paths = {gate: ".".join(("", *gate.scope, gate.tag.get("name"))) for gate in gates}
        chosen = [gate for gate in gates if paths[gate].endswith(f".{top}")]
    if len(chosen) == 1:
        return chosen[0]
    if chosen and top is not None:
        cause = f'{len(chosen):,} gates are called "{top}".'
        raise MarramError(cause, f'Give the whole path, as in --top "{chosen[0].id}".', place)
    names = ", ".join(gate.id for gate in tops[:20]) + (", …" if len(tops) > 20 else "")
    if top is None:
        cause = f"The model has {len(tops):,} top gates: {names}."
        raise MarramError(cause, f'Choose one, as in --top "{tops[0].id}".', place)
    raise MarramError(f'There is no gate "{top}".', f"Name any gate, such as: {names}.", place)


def _unit_warnings(definitions: Definitions) -> list[str]:
    return [
        f'{each.tag.place}: "{each.id}" is in {each.tag.get("unit")}, and the mission time is in '
        "hours. Units aren't converted, so check that the model does it."
        for each in definitions.of_kind("parameter")
        if each.tag.get("unit", "") in ("years", "years-1", "fit")
    ][:20]
