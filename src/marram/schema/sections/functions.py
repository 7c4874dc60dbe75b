"""Functions: what is watched besides the system, by a structure or by output against demand."""

import math
from collections.abc import Sequence
from typing import Any

from marram.errors import MarramError
from marram.model import Function, Gate, Node, Supply
from marram.schema.key import BOTH, NAME, Key, Support
from marram.schema.kinds import AMOUNT, DAILY, FLAG, POSITIVE, SHARE, Reference, Text
from marram.schema.maps import Fields, Named, OneOrEach, Record, named_entries
from marram.schema.reading import Value
from marram.schema.sections.structures import NODE, referred_to
from marram.wording import number, quoted

MOST_MIXES = 10_000  # of the numbers of suppliers that are up, one number for each amount
_ROUNDING = 1e-9  # of the demand, so that 0.1 + 0.7 meets 0.8


class _Supplies(Named):
    """An amount for each of some components or groups. Each copy of a component gives its own."""

    def read(self, value: Value) -> Any:
        amounts, found = super().read(value), dict[Node, float]()
        for name, entry in named_entries(value):
            for node in referred_to(Value(name, entry.mark, entry.reading)):
                if node in found:
                    entry.fail(f"{quoted(name)} is listed twice.", "List each machine once.")
                found[node] = amounts.get(name, 0.0)
        if not found and not value.raw:
            raise MarramError("The map is empty.", "Give an amount for each machine: {dg1: 800}.")
        return tuple(Supply(node, amount) for node, amount in found.items())


def _highest(demand: Any) -> float:
    return float(max(demand.values(), default=0) if isinstance(demand, dict) else demand)


def _by_amount(supplies: Sequence[Supply]) -> list[tuple[float, tuple[Node, ...]]]:
    alike: dict[float, list[Node]] = {}
    for supply in supplies:
        alike.setdefault(supply.amount, []).append(supply.node)
    return [(amount, tuple(alike[amount])) for amount in sorted(alike, reverse=True)]


def _meeting(kinds: Sequence[tuple[float, tuple[Node, ...]]], demand: float) -> Node | None:
    """Return the structure that is up when the output reaches `demand`, or None if it can't."""
    (amount, nodes), *rest = kinds
    enough = math.ceil(demand / amount)
    ways: list[Node] = [Gate(enough, nodes)] if enough <= len(nodes) else []
    for count in range(min(enough, len(nodes) + 1)) if rest else ():
        if others := _meeting(rest, demand - count * amount):
            ways.append(Gate(2, (Gate(count, nodes), others)) if count else others)
    return Gate(1, tuple(ways)) if len(ways) > 1 else next(iter(ways), None)


def _check(fields: Fields) -> None:
    forms = fields.given("needs", "supplies")
    if len(forms) == 2:
        fields.at("supplies").fail('A function has "needs" or "supplies", not both.', "Keep one.")
    elif not forms and all(key in FUNCTION.keys for key in fields.value.raw):
        remedy = 'Add it: the structure that must be up. Or give "supplies" and "demand".'
        fields.value.fail('"needs" is missing.', remedy)
    for key, partner in (("supplies", "demand"), ("demand", "supplies")):
        if fields.given(key) and not fields.given(partner):
            remedy = "Write both, as in supplies: {dg1: 800, dg2: 800}, demand: 1200."
            fields.at(key).fail(f'"{key}" needs "{partner}".', remedy)
    if "supplies" not in fields or "demand" not in fields:
        return
    highest, most = _highest(fields["demand"]), sum(each.amount for each in fields["supplies"])
    if not highest:
        fields.at("demand").fail("Nothing is ever demanded.", "Give a demand above zero.")
    elif highest * (1 - _ROUNDING) > most:
        text = f"A demand of {number(highest)} is never met: all the supplies make {number(most)}."
        fields.at("demand").warn(text, topic="never met")
    if math.prod(len(nodes) + 1 for _, nodes in _by_amount(fields["supplies"])[:-1]) > MOST_MIXES:
        fields.at("supplies").fail(
            f"The different amounts make over {MOST_MIXES:,} combinations, which is the limit.",
            "Round the amounts, so that more of them are alike. Up to 14 machines always fit.",
        )


def _build(fields: Fields) -> Any:
    if "needs" in fields:
        return FUNCTION.made(fields)
    nodes = tuple(supply.node for supply in fields["supplies"])
    needs = _meeting(_by_amount(fields["supplies"]), _highest(fields["demand"]) * (1 - _ROUNDING))
    return FUNCTION.made(fields, needs=needs or Gate(len(nodes), nodes))


SUPPLIES = _Supplies(POSITIVE, among=Text("components", "groups"))
FUNCTION = Record(
    {
        "name": NAME,
        "needs": Key(NODE, "Needs", "The structure that must be up.", BOTH,
                     applies=lambda function: not function.supplies),
        "supplies": Key(SUPPLIES, "Supplies",
                        "Instead of `needs`: the output of each component or group while it is up.",
                        Support.EXACT, example="{dg1: 800, dg2: 800}"),
        "demand": Key(OneOrEach(AMOUNT, among=Reference("phases")), "Demand", "With `supplies`: "
                      "the output that is wanted. Set by phase, it is 0 in the others.",
                      Support.EXACT, example="1200"),
        "loss": Key(DAILY, "Loss", "Counted as off-hire while the function is down and the system "
                    "is needed and up; with `supplies`, in proportion to the shortfall.", BOTH,
                    example="5000 per day", scaled_as="loss while down"),
        "slows_to": Key(SHARE, "Slows to", "While it is known down, a phase with `holds` goes at "
                        "this share of its pace.", Support.EXACT, example="60%",
                        reported_as="pace after a loss"),
        "critical": Key(FLAG, "Critical", "All that it needs is critical to safety.", BOTH),
    },
    Function,
    check=_check,
    build=_build,
    name="function",
)  # fmt: skip
