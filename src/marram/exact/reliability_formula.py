"""The system's reliability as a formula in that of its parts."""

from collections.abc import Sequence

from marram.exact.diagrams.forest import Forest

LONGEST = 600


def formula(forest: Forest, names: Sequence[str]) -> str | None:
    """Return an expression in R(name), or None if it isn't short."""
    if len(forest.variables) > 60 or len(forest.rows) > 300:
        return None
    # Of each variable and row: its chance of being up, and of being down, each fit to be a factor.
    terms = [(f"R({name})", f"(1 − R({name}))") for name in names]
    for module in range(len(forest.spans)):
        rows, root, variables = forest.module(module)
        values = [("1", "0"), ("0", "1")]
        for level, low, high in rows[2:].tolist():
            up, down = terms[variables[level]]
            if low == 0:
                both = _times(down, values[high][1])
                values.append((up, down) if high == 1 else (f"(1 − {both})", both))
                continue
            text = _times(up, values[low][0])
            if high != 1:
                text = f"({text} + {_times(down, values[high][0])})"
            if len(text) > LONGEST:
                return None
            values.append((text, f"(1 − {text})"))
        terms.append(values[root])
    text = terms[-1][0]
    return None if len(text) > LONGEST else _unwrapped(text)


def _times(first: str, second: str) -> str:
    return first if second == "1" else f"{first} × {second}"


def _unwrapped(text: str) -> str:
    depth = 0
    for letter in text[:-1]:
        depth += (letter == "(") - (letter == ")")
        if depth == 0:
            return text
    return text[1:-1] if text.startswith("(") else text
