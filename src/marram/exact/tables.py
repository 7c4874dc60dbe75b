"""The parts of an exact analysis as tables."""

from collections.abc import Mapping, Sequence

from marram.exact.result_types import CutSet, Diagnosis, Importance, MarkovSolution, YearlyBudget
from marram.results import Cell, Table, columns

Labels = Mapping[str, str]


def titled(id: str, labels: Labels) -> str:
    """Return an id, with its name if it has one."""
    return f"{id} ({labels[id]})" if labels.get(id, id) != id else id


def cut_set_table(cut_sets: Sequence[CutSet], labels: Labels) -> Table:
    rows: list[list[Cell]] = []
    for each in cut_sets:
        names = [titled(id, labels) if len(each.events) < 4 else id for id in each.events]
        rows.append([" and ".join(names), len(names), each.probability, each.share])
    heads = columns(
        "Down together",
        ("Size", "count"),
        ("Probability", "probability"),
        ("Share of total", "share"),
    )
    note = "Cut sets can happen together, so their shares may add up to more than 100%."
    return Table("Leading cut sets", heads, rows, note)


def importance_table(
    importance: Mapping[str, Importance], labels: Labels, part: str = "Component"
) -> Table:
    heads = columns(part, ("Probability", "probability"))
    heads += columns("Criticality", "Fussell–Vesely", kind="share")
    heads += columns("Birnbaum", "Structural", "RAW", "RRW", kind="number")
    rows: list[list[Cell]] = [
        [titled(id, labels), each.probability, each.criticality, each.fussell_vesely,
         each.birnbaum, each.structural, each.raw, each.rrw]
        for id, each in importance.items()
    ]  # fmt: skip
    note = (
        "Criticality: the share of the risk that goes if it never fails. Fussell–Vesely: the share "
        "in which it takes part. Birnbaum: the chance that it is decisive; structural: the same "
        "from the layout alone. RAW: how many times the risk grows while it is down. RRW: how many "
        "times the risk shrinks if it never fails."
    )
    return Table("Importance", heads, rows, note)


def diagnosis_table(views: Mapping[str, Diagnosis | None], labels: Labels, part: str) -> Table:
    found = {heading: view.components for heading, view in views.items() if view}
    last = next(reversed(found.values()), {})
    rows: list[list[Cell]] = [
        [titled(id, labels), *(view[id] for view in found.values())]
        for id in sorted(last, key=lambda id: -round(last[id] or 0, 12))
    ]
    return Table("Diagnosis", columns((part, "text"), *found, kind="probability"), rows)


def budget_table(budget: YearlyBudget, labels: Labels) -> Table:
    heads = columns("Item", ("Mean life (h)", "hours"), ("Failures a year", "number"))
    heads += columns("Replacing", "Inspecting", "Total", "Low", "High", kind="money")
    rows: list[list[Cell]] = [
        [titled(id, labels), each.mean_life, each.replacements, each.replacement_cost,
         each.inspection_cost, each.total, each.low, each.high]
        for id, each in budget.items.items()
    ]  # fmt: skip
    failures = sum(each.replacements for each in budget.items.values())
    sums = [budget.replacement_cost, budget.inspection_cost, budget.total, budget.low, budget.high]
    rows.append(["All items", None, failures, *sums])
    note = "Nine years in ten cost from low to high. Good and bad luck partly cancel in the sum."
    return Table("Yearly budget", heads, rows, note)


def what_if_table(budget: YearlyBudget) -> Table:
    heads = columns(("Share of maker's interval", "share"))
    heads += columns("Replacing", "Inspecting", "Total", "Total if only renewed", kind="money")
    rows = [
        [each.share_of_interval, each.replacement_cost, each.inspection_cost, each.total,
         each.total_if_renewed]
        for each in budget.what_if
    ]  # fmt: skip
    note = (
        "The total assumes that a part inspected in time never fails, which is the most that "
        "inspection could do. The last column assumes that it is left as new, and can fail again."
    )
    return Table("Inspecting sooner", heads, rows, note)


def markov_table(name: str, solution: MarkovSolution, times: Sequence[float]) -> Table:
    heads = columns("State", "System")
    heads += columns(*(f"At {time:,.10g} h" for time in times), "Long run", kind="probability")
    rows: list[list[Cell]] = [
        [state, "up" if solution._up[state] else "down", *chances, solution.steady_state[state]]
        for state, chances in solution.states.items()
    ]
    return Table(f"States of {name}", heads, rows)
