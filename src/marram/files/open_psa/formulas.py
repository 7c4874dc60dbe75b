"""Open-PSA formulas → the gates of a fault tree."""

from typing import Any

from marram.errors import MarramError
from marram.files.open_psa.definitions import Definition, Definitions
from marram.files.open_psa.markup import Tag
from marram.model.fault_tree import TreeBuilder, TreeNode

# In postfix order. A step is a definition, a constant, or a connective with its number of inputs
# and the least and most of them that may be true.
Formula = list[Any]

_REFERENCES = ("gate", "basic-event", "house-event", "event")
_INPUTS: dict[str, tuple[int, int | None]] = {
    **dict.fromkeys(("and", "or", "nand", "nor", "xor", "atleast", "cardinality"), (1, None)),
    "not": (1, 1),
    "iff": (2, 2),
    "imply": (2, 2),
}


def read_formula(tag: Tag, gate: Definition, definitions: Definitions) -> Formula:
    """Return the steps of the formula that is `tag`."""
    if tag.name in _REFERENCES or tag.name == "constant":
        if len(tag.element) or tag.element.text:
            tag.inputs(0, 0)
        return [tag.truth() if tag.name == "constant" else definitions.find(tag, gate)]
    if tag.name not in _INPUTS:
        raise tag.unsupported([*_INPUTS, *_REFERENCES])
    inputs = tag.inputs(*_INPUTS[tag.name])
    steps: Formula = []
    for each in inputs:
        try:
            steps += read_formula(each, gate, definitions)
        except MarramError as error:
            definitions.note(error)
    least = tag.whole("min") if tag.name in ("atleast", "cardinality") else 0
    most = tag.whole("max") if tag.name == "cardinality" else len(inputs)
    if least > min(most, len(inputs)):
        cause = f"<{tag.name}> asks for at least {least} of at most {min(most, len(inputs))}."
        raise tag.error(cause, 'Lower its "min".')
    return [*steps, (tag.name, len(inputs), least, most)]


def add_formula(formula: Formula, builder: TreeBuilder, nodes: dict[Definition, int]) -> int:
    """Add a formula over `nodes` to the tree, and return its top."""
    stack: list[int] = []
    for step in formula:
        if isinstance(step, tuple):
            name, count, least, most = step
            stack[-count:] = [_connect(builder, name, stack[-count:], least, most)]
        else:
            stack.append(builder.constant(step) if isinstance(step, bool) else nodes[step])
    return stack[0]


def _connect(builder: TreeBuilder, name: str, inputs: list[int], least: int, most: int) -> int:
    if name == "not":
        return builder.negate(inputs[0])
    if name == "imply":
        return builder.any(builder.negate(inputs[0]), inputs[1])
    if name == "cardinality":
        too_many = builder.at_least(most + 1, inputs)
        return builder.all(builder.at_least(least, inputs), builder.negate(too_many))
    if name in ("xor", "iff"):
        node = builder.add(TreeNode("xor", tuple(inputs)))
    else:
        count = {"and": len(inputs), "nand": len(inputs), "atleast": least}.get(name, 1)
        node = builder.at_least(count, inputs)
    return builder.negate(node) if name in ("nand", "nor", "iff") else node
