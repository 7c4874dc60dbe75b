"""Open-PSA expressions as a list of steps, so that parameters can chain to any depth."""

from collections.abc import Callable
from typing import Any

import numpy as np

from marram.files.open_psa import built_ins
from marram.files.open_psa.definitions import Definition, Definitions
from marram.files.open_psa.markup import Tag

Values = dict[Definition | None, Any]  # of each parameter; under None, the mission times
# In postfix order. A step is a number, a key of `Values`, or a function and its argument count.
Expression = list[Any]

_LEAVES = ("float", "int", "bool", "parameter", "system-mission-time")


class Expressions:
    """Reads expressions, and notes what they rely on."""

    def __init__(self, definitions: Definitions):
        self._definitions = definitions
        self.timed = False
        self.uncertain = False
        self.warnings: list[str] = []

    def read(self, tag: Tag, user: Definition) -> Expression:
        """Return the steps of the expression that is `tag`."""
        if tag.name in _LEAVES:
            tag.inputs(0, 0)
            return [self._leaf(tag, user)]
        function, arguments = self._call(tag)
        self.uncertain |= tag.name.endswith("deviate") or tag.name == "histogram"
        if tag.name == "lognormal-deviate" and len(arguments) == 2:
            first = arguments[0]
            if first.name != "neg" and not first.get("value", "").startswith("-"):
                self.warnings.append(
                    f"{tag.place}: The two arguments of <lognormal-deviate> are taken as mu and "
                    "sigma. If they are a mean and an error factor, add the level, such as 0.95."
                )
        steps: Expression = []
        for argument in arguments:
            steps += self.read(argument, user)
        return [*steps, (function, len(arguments))]

    def _leaf(self, tag: Tag, user: Definition) -> Any:
        if tag.name == "parameter":
            parameter = self._definitions.find(tag, user)
            unit = parameter.tag.get("unit", "")
            if unit and tag.get("unit", unit) != unit:
                cause = f'"{parameter.id}" is defined in {unit}, not {tag.get("unit")}.'
                raise tag.error(cause, "Units aren't converted. Use the same in both places.")
            return parameter
        if tag.name == "system-mission-time":
            if tag.get("unit", "hours") != "hours":
                cause = f"The mission time is in hours, not {tag.get('unit')}."
                raise tag.error(cause, "Remove the unit, and convert with <div>.")
            self.timed = True
            return None
        return np.float64(tag.truth() if tag.name == "bool" else tag.number("value"))

    def _call(self, tag: Tag) -> tuple[Callable[..., Any], list[Tag]]:
        if tag.name == "switch":
            *cases, otherwise = tag.inputs(1, None)
            return built_ins.switch, [*_pairs(cases, "case"), otherwise]
        if tag.name == "histogram":
            start, *bins = tag.inputs(2, None)
            return built_ins.histogram_mean, [start, *_pairs(bins, "bin")]
        if tag.name == "periodic-test" and len(tag.children()) == 11:
            raise tag.error(
                "<periodic-test> with 11 arguments isn't supported.",
                "Use its form with 4 or 5, or describe the test as a task in a study.",
            )
        if tag.name not in built_ins.FUNCTIONS:
            raise tag.unsupported([*built_ins.FUNCTIONS, *_LEAVES])
        function, least, most = built_ins.FUNCTIONS[tag.name]
        return function, tag.inputs(least, most)


def _pairs(tags: list[Tag], name: str) -> list[Tag]:
    for tag in tags:
        if tag.name != name:
            raise tag.error(f"<{tag.name}> stands where a <{name}> should.", f"Write <{name}>.")
    return [part for tag in tags for part in tag.inputs(2, 2)]


def evaluate(expression: Expression, values: Values) -> Any:
    """Return a number, or an array with one for each mission time."""
    stack: list[Any] = []
    for step in expression:
        if isinstance(step, tuple):
            start = len(stack) - step[1]
            with np.errstate(all="ignore"):
                stack[start:] = [step[0](*stack[start:])]
        else:
            stack.append(step if isinstance(step, float) else values[step])
    return stack[0]
