"""The register as a whole: the answer, and the tasks ranked by saving."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from marram.distributions.origin import LIKELY
from marram.intervals import BestInterval, IntervalsResult
from marram.intervals.results import misses_target, ranked
from marram.model.interval import MONEY_GOALS, TARGET_GOALS
from marram.report.document import Block, Bullets, Document, Headline, Section
from marram.report.formats import money
from marram.report.intervals.curves import Curves
from marram.report.intervals.task import task_blocks
from marram.report.intervals.wording import (
    best_text,
    given_text,
    saving_column,
    shown_saving,
    shown_value,
    title_of,
    value_column,
)
from marram.results import Cell, Table, columns
from marram.wording import (
    MISSING,
    counted,
    likelihood,
    listed,
    number,
    prior_sentence,
    quoted,
    round_significant,
)

MOST_DETAILED = 2_000  # tasks whose evidence is in the report
_MOST_UNFOLDED = 12
_MOST_IN_TERMINAL = 15  # of each table
_MOST_ADVISED = 5
_AT_BEST = {"Cost": "Least cost a year", "Downtime": "Least downtime", "Targets": "Achieves"}
_METHOD = (
    "Each task is solved by itself, over the long run. A saving compares the best interval with "
    "the current one, for an item in service all 8,760 hours of the year.",
    "Goals cost and downtime: defects appear at random, and each breaks down after its delay time "
    "unless an inspection finds it first.",
    "Goals on_demand and availability: failures come at random and stay hidden until a test. The "
    "best interval is the longest that meets the target.",
    "Goal replacement: the item is renewed at a set age, or at failure if that is sooner.",
    "A life that is fitted to records is in doubt. Its costs are averages over that doubt, and its "
    f"interval changes only if that is {LIKELY:.0%} likely to save, and expected to save 5%.",
)


def summary(result: IntervalsResult) -> Document:
    """Return the short account, for a terminal."""
    blocks: list[Block] = []
    if 1 < len(result.items) <= _MOST_ADVISED:
        items = ((key, result.items[key]) for key in ranked(result))
        blocks.append(Bullets([f"{key}: {item.advice}" for key, item in items]))
    blocks += ranking_tables(result, most=_MOST_IN_TERMINAL, advice=False)
    priors = {key: d.prior for key, item in result.items.items() if (d := item.doubt) and d.prior}
    if priors:
        key = next(iter(priors))
        others = " --report gives the others." * (len(set(priors.values())) > 1)
        blocks.append(prior_sentence(priors[key], quoted(key)) + others)
    return replace(heading(result), headlines=(), blocks=blocks)


def document(result: IntervalsResult) -> Document:
    """Return the whole report."""
    keys = _detailed(result)
    curves, folded = Curves(result, keys), len(keys) > _MOST_UNFOLDED
    details: list[Block] = [
        Section(title_of(key, result.items[key]), task_blocks(result, key, curves), folded)
        for key in keys
    ]
    if len(keys) < len(result.items):
        details.insert(0, f"The first {len(keys):,} of the ranking. The workbook has every task.")
    blocks = [
        Section("Tasks with no answer", [error_table(result)]),
        Section("Ranking", ranking_tables(result)),
        Section("Each task", details),
        Section("Method", [Bullets(_METHOD)]),
    ]
    return replace(heading(result), blocks=blocks)


def heading(result: IntervalsResult) -> Document:
    """Return what every form of the report begins with."""
    register = result._register
    return Document(
        register.name,
        "Interval report",
        list(_answer(result)),
        list(_headlines(result)),
        warnings=result.warnings,
        provenance=register.provenance,
        inputs=register.inputs,
    )


def error_table(result: IntervalsResult) -> Table:
    """Return why some tasks have no answer."""
    rows = [(str(fault.place), fault.cause, fault.remedy) for fault in result._faults]
    return Table("Errors", columns("Where", "Cause", "Remedy"), rows)


def ranking_tables(
    result: IntervalsResult, *, most: int | None = None, advice: bool = True
) -> list[Table]:
    """Return the tasks by saving, in a table for each unit that savings have."""
    tables = []
    for title, keys in _ranked_by_kind(result).items():
        items = {key: result.items[key] for key in keys[:most]}
        first = result.items[keys[0]]
        heads = columns("Task", "Current", "Best", "Practical")
        heads += columns(
            (_AT_BEST[title], value_column(first, result.currency).kind),
            saving_column(first, result.currency),
            "Advice" if advice else "Note",
        )
        rows = [_row(key, item, advice) for key, item in items.items()]
        # Leave out what no task has, and in the report what its own section gives.
        used = [n for n in range(len(heads)) if any(r[n] not in (None, MISSING) for r in rows)]
        used = [n for n in used if not (advice and n == 4)]
        note = f"The first {len(rows)} of {len(keys):,}; --excel and --report give the rest."
        tables.append(Table(title, heads, rows, note if len(rows) < len(keys) else "").select(used))
    return tables


def _row(key: str, item: BestInterval, advice: bool) -> tuple[Cell, ...]:
    intervals = [
        given_text(item, item.current),
        best_text(item, item.interval),
        given_text(item, item.practical),
    ]
    error = item.simulated.value if item.simulated else None
    figures = shown_value(item, item.value, error), shown_saving(item)
    if not advice:
        return key, *intervals, *figures, _flag(item) or None
    unbroken = (text.replace(" ", "\xa0") if text[0].isdigit() else text for text in intervals)
    return title_of(key, item), *unbroken, *figures, item.advice


def _ranked_by_kind(result: IntervalsResult) -> dict[str, list[str]]:
    def kind(key: str) -> str:
        goal = result.items[key].goal
        return "Cost" if goal in MONEY_GOALS else "Targets" if goal in TARGET_GOALS else "Downtime"

    return {title: list(keys) for title, keys in groupby(ranked(result), kind)}


def _detailed(result: IntervalsResult) -> list[str]:
    """Return the tasks to show in full: if not all, the leading ones of each kind."""
    kinds = list(_ranked_by_kind(result).values())
    each = None if len(result.items) <= MOST_DETAILED else MOST_DETAILED // len(kinds)
    return [key for keys in kinds for key in keys[:each]]


def _flag(item: BestInterval) -> str:
    if item.outcome == "unreachable":
        return "target out of reach" if item.goal in TARGET_GOALS else "no interval helps"
    if misses_target(item):
        return "now below target"
    if item.capped:
        return "held to at_most"
    if item.chance_of_saving is not None:
        return f"{likelihood(item.chance_of_saving)} likely to save"
    return "a schedule does better" if item.schedule and item.schedule.pays else ""


def _savings(result: IntervalsResult) -> tuple[float | None, float | None]:
    """Return the money and the hours down saved in a year; None where no task says."""

    def total(goals: tuple[str, ...]) -> float | None:
        savings = [item.yearly_saving for item in result.items.values() if item.goal in goals]
        known = [saving for saving in savings if saving is not None]
        doubted = any(item.doubt and item.yearly_saving for item in result.items.values())
        return (round_significant(sum(known)) if doubted else sum(known)) if known else None

    return total(MONEY_GOALS), total(("downtime",))


def _answer(result: IntervalsResult) -> Iterator[str]:
    items = result.items
    if len(items) == 1:
        yield next(iter(items.values())).advice
    elif items:
        yield _total(result)
        first = ranked(result)[0]
        if len(items) > _MOST_ADVISED and (items[first].yearly_saving or 0) > 0:
            yield f"The largest saving is on {items[first].name}. {items[first].advice}"
        if short := [key for key, item in items.items() if misses_target(item)]:
            yield f"Below target now: {listed(short, most=5)}."
    if result._faults:
        count = len({fault.place.line or fault.place for fault in result._faults})
        yield f"{counted(count, 'task has', 'tasks have')} no answer; the errors say why."


def _total(result: IntervalsResult) -> str:
    cash, hours = _savings(result)
    gains = []
    if cash is not None:
        amount = money(abs(cash), result.currency) + " in costs" * (not result.currency)
        gains.append((cash >= 0, amount))
    gains += [] if hours is None else [(hours >= 0, f"{number(abs(hours))} h of downtime")]
    tasks = f"the {len(result.items):,} tasks"
    if not gains:
        return f"These are the best intervals of {tasks}."
    effects = [
        f"{verb} {listed(amounts)}"
        for verb, saved in (("save", True), ("add", False))
        if (amounts := [amount for gained, amount in gains if gained == saved])
    ]
    return f"Doing {tasks} at their best intervals would {' but '.join(effects)} a year."


def _headlines(result: IntervalsResult) -> Iterator[Headline]:
    items = list(result.items.values())
    if len(items) < 2:
        return
    cash, hours = _savings(result)
    if cash is not None:
        yield Headline("Saved a year", money(cash, result.currency))
    if hours is not None:
        yield Headline("Downtime saved a year", f"{number(hours)} h")
    compared = [(item.current, *item.near_best) for item in items if item.current is not None]
    if compared:
        more = sum(current > high for current, _, high in compared)
        less = sum(current < low for current, low, _ in compared)
        yield Headline(
            "To change", counted(more + less, "task"), f"{more:,} more often, {less:,} less"
        )
        kept = "To keep" if any(item.doubt for item in items) else "Near their best"
        yield Headline(kept, counted(len(compared) - more - less, "task"))
