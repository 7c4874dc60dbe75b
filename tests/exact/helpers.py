"""Short ways to write studies and trees, and to solve them by listing every state."""

import itertools
import json
import math

import marram
from marram.exact.analysis import analyse_tree
from marram.files.open_psa.reader import read_open_psa
from marram.files.study import read_study


def study(**sections):
    return read_study(json.dumps({"marram": 1, **sections}))


def analyze(*, at=(), given=None, top=None, **sections):
    return marram.analyze(study(**sections), at=at, given=given, top=top)


def exponential(mean):
    return {"type": "exponential", "mean": mean}


def weibull(shape, scale):
    return {"type": "weibull", "shape": shape, "scale": scale}


def chances(**probabilities):
    return {id: {"probability": chance} for id, chance in probabilities.items()}


def xml(gates, events, more=""):
    """Return a model from the formulas of gates and the probabilities or expressions of events."""
    lines = [
        f'<define-gate name="{name}">{formula}</define-gate>' for name, formula in gates.items()
    ]
    for name, value in events.items():
        expression = value if isinstance(value, str) else floats(value)
        lines.append(f'<define-basic-event name="{name}">{expression}</define-basic-event>')
    body = "\n".join([*lines, more])
    return (
        f'<opsa-mef>\n<define-fault-tree name="tree">\n{body}\n</define-fault-tree>\n</opsa-mef>\n'
    )


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def formula(connective, *inputs, **attributes):
    written = "".join(f' {key}="{value}"' for key, value in attributes.items())
    inner = "".join(each if each.startswith("<") else f'<event name="{each}"/>' for each in inputs)
    return f"<{connective}{written}>{inner}</{connective}>"


def solve_xml(text, *, at=(), given=None, top=None):
    data = text if isinstance(text, bytes) else text.encode()
    return analyse_tree(read_open_psa({"tree.xml": data}, top=top), at, given)


class Enumeration:
    """Every state of a few independent events. `fails` takes the set of those that are true."""

    def __init__(self, probabilities, fails):
        self.fails, self.states = fails, {}
        for bits in itertools.product([False, True], repeat=len(probabilities)):
            pairs = list(zip(probabilities.items(), bits, strict=True))
            state = frozenset(name for (name, _), bit in pairs if bit)
            self.states[state] = math.prod(p if bit else 1 - p for (_, p), bit in pairs)
        self.failing = [state for state in self.states if fails(state)]
        self.top = sum(self.states[state] for state in self.failing)
        self.cut_sets = set()
        for state in sorted(self.failing, key=len):
            if not any(smaller < state for smaller in self.cut_sets):
                self.cut_sets.add(state)

    def chance(self, holds):
        return sum(weight for state, weight in self.states.items() if holds(state))

    def top_if(self, name, true):
        return self.chance(lambda state: self.fails(state | {name} if true else state - {name}))
