"""The sections of an exact analysis's report."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from marram.distributions import Distribution
from marram.exact.result_types import MarkovSolution, YearlyBudget
from marram.exact.results import AnalysisResult
from marram.exact.tables import titled
from marram.report import charts
from marram.report.document import Block, Chart, Code, LongTable, Section
from marram.report.exact import wording
from marram.report.exact.importance import importance_blocks, shortened
from marram.report.exact.tree_drawing import tree_drawings
from marram.report.formats import probability
from marram.results import Cell, Heading, Series, Table, columns
from marram.units import HOURS
from marram.wording import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TIME: Heading = ("Time (h)", "hours")


def sections(result: AnalysisResult) -> Iterator[Section]:
    """Yield the sections that the result has something for."""
    tables, background = result._tables(), result._background
    if result.probability:
        title = "Without repair" if background.is_study else "Top event"
        if background.timed or result.formula:
            yield Section(title, [*_over_time(result, tables["times"]), *_forms(result)])
        if result.with_repair:
            yield Section("With repair", [_long_run(result)])
        view = f"Probabilities are{wording.when(result)}, without repair."
        basis = [view] if background.is_study else []
        yield Section("Fault tree", [*basis, *tree_drawings(result)])
        found = wording.weak_points(result.single_points, result.minimal_cut_sets)
        cut_sets: list[Block] = [shortened(tables["cut_sets"], 20), *_single_points(result)]
        yield Section("Cut sets", [" ".join([found, *basis]), *cut_sets])
        ranks = importance_blocks(result.importance, shortened(tables["importance"], 30))
        if wording.too_late(result):
            basis.append("So much has failed by then that they say little: choose an earlier time.")
            if all((each.criticality or 0) < 1e-3 for each in result.importance.values()):
                ranks = [block for block in ranks if not isinstance(block, Chart)]
        yield Section("Importance", [*([" ".join(basis)] if basis else []), *ranks])
        if wording.in_service(result):
            yield Section("Diagnosis", [_diagnosis(result), shortened(tables["diagnosis"], 20)])
    for name, model in result.markov.items():
        yield Section(
            f"Markov model: {name}", _markov(name, model, result, tables[f"markov.{name}"])
        )
    if result.budget:
        yield Section("Budget", _budget(result.budget, result, tables))


def _single_points(result: AnalysisResult) -> Iterator[Section]:
    if len(result.single_points) > 9:  # too many to have been named in a sentence
        rows = [[titled(id, result._background.labels)] for id in result.single_points]
        table = LongTable("Single points of failure", columns("Likeliest first"), rows, shown=200)
        yield Section("All single points of failure", [table], folded=True)


def _lines(title: str, times: Sequence[float], lines: Mapping[str, Sequence[float]]) -> Chart:
    def draw(figure: "Figure") -> None:
        axes = figure.subplots()
        size, unit = charts.time_unit(times[-1]) if times[-1] > 20_000 else (1.0, "hours")
        drawn = [axes.plot([t / size for t in times], values)[0] for values in lines.values()]
        axes.set_xlabel(unit.capitalize())
        axes.set_xlim(0, times[-1] / size)
        if min(min(values) for values in lines.values()) < 0.7:
            axes.set_ylim(bottom=0)
        axes.locator_params(nbins=5)
        charts.format_axis(axes, "x")
        charts.format_axis(axes, "y")
        if len(lines) > 1:
            charts.legend_below(figure, drawn, list(lines))

    return Chart(title, draw, height=2.0 if len(lines) == 1 else 2.4, half_width=True)


def _figures(title: str, times: Sequence[float], lines: Mapping[str, Sequence[float]]) -> Section:
    table = Table.of_series(title, dict([(_TIME, times), *lines.items()]))
    return Section(title, [table], workbook_only=True)


def _over_time(result: AnalysisResult, table: Table) -> list[Block]:
    curves = result.curves
    if curves is None or curves.time[-1] == 0:
        return [table] if result._background.timed else []
    lines: dict[str, Sequence[float]] = {"Probability": curves.probability}
    if result._background.is_study:
        lines = {
            "Reliability": [1 - chance for chance in curves.probability],
            "Probability of having failed": curves.probability,
            "Density (per hour)": curves.density,
            "Hazard (per hour)": curves.hazard,
        }
    drawn = [_lines(title, curves.time, {title: values}) for title, values in lines.items()]
    return [table, *drawn, _figures("Curves", curves.time, lines)]


def _forms(result: AnalysisResult) -> list[Block]:
    blocks: list[Block] = []
    if result.formula:
        subject = "The system's reliability, in terms of its parts':"
        other = "The chance of no top event, where R is that of no basic event:"
        blocks += [subject if result._background.is_study else other, Code(f"R = {result.formula}")]
    if life := result.system_life:
        phrase = Distribution(life.distribution, tuple(life.parameters.values())).describe()
        keys = "".join(f", {name}: {value:.6g}" for name, value in life.parameters.items())
        blocks += [
            f"The nearest single distribution to the system's life is {phrase}. Its reliability is "
            f"within {number(max(life.largest_gap, 1e-6), digits=2)} of the system's at all times. "
            "It can stand for the system in a larger study, but not for its rare early failures.",
            Code(f"life: {{type: {life.distribution}{keys}}}"),
        ]
    return blocks


def _long_run(result: AnalysisResult) -> Table:
    repaired = result.with_repair
    assert repaired is not None
    figures: Series = {
        ("Availability", "share"): [repaired.availability],
        ("Unavailability", "probability"): [repaired.unavailability],
        "Failures a year": [repaired.failure_frequency * HOURS["year"]],
        ("Mean time up (h)", "hours"): [repaired.mean_up_time],
        ("Mean time down (h)", "hours"): [repaired.mean_down_time],
    }
    note = ""
    if repaired.probability_of_failure_on_demand is not None:
        note = "The unavailability is the mean probability of failure on demand."
    return Table.of_series("The long run", figures, note)


def _diagnosis(result: AnalysisResult) -> str:
    diagnosis = wording.in_service(result)
    assert diagnosis is not None
    text = f"The chance that each is down, given that {wording.observations(diagnosis)}."
    if result.diagnosis is None:
        return text
    if len(result.diagnosis.given) > 1:
        chance = probability(result.diagnosis.probability)
        text += f" From the other states alone, the system is down with a probability of {chance}"
        text += f"{wording.when(result)}."
    if result.with_repair and result.with_repair.diagnosis:
        text += (
            " For a ship in service, read the column with repair: the other counts every failure "
            f"from the start, as it would stand{wording.when(result)}."
        )
    return text


def _markov(name: str, model: MarkovSolution, result: AnalysisResult, states: Table) -> list[Block]:
    long_run: Series = {
        ("Long-run availability", "share"): [model.steady_availability],
        "Failures a year": [model.failure_frequency * HOURS["year"]],
        ("Mean time to first failure (h)", "hours"): [model.mttf],
    }
    over_time: Series = {
        _TIME: result.times,
        ("Availability", "share"): model.availability,
        ("Reliability", "probability"): model.reliability,
    }
    blocks: list[Block] = [
        Table.of_series(f"Long run: {name}", long_run),
        Table.of_series(f"Over time: {name}", over_time),
        states,
    ]
    curves = model.curves
    if curves.time[-1] > 0:
        likeliest = sorted(curves.states, key=lambda state: -sum(curves.states[state]))[:6]
        whole = {"Availability": curves.availability, "Reliability": curves.reliability}
        blocks += [
            _lines("The system", curves.time, whole),
            _lines("Its likeliest states", curves.time, {s: curves.states[s] for s in likeliest}),
            _figures(
                f"Curves: {name}",
                curves.time,
                {f"State {s}": v for s, v in curves.states.items()} | whole,
            ),
        ]
    return blocks


def _budget(
    budget: YearlyBudget, result: AnalysisResult, tables: Mapping[str, Table]
) -> list[Block]:
    background = result._background
    dearest = sorted(budget.items, key=lambda id: -budget.items[id].total)[:15]
    layers = {
        "Replacing": [budget.items[id].replacement_cost for id in dearest],
        "Inspecting": [budget.items[id].inspection_cost for id in dearest],
    }
    rows: list[list[Cell]] = [
        [titled(id, background.labels), line.before, line.around, line.after]
        for id, line in budget.items.items()
        if line.before is not None
    ]
    timing = Table(
        "When failures come",
        columns(("Item", "text"), "Before", "Around", "After", kind="share"),
        rows,
        "Against the maker's interval, from each item's life. Around is within a quarter of it.",
    )
    money = f", and sums are in {background.currency}" if background.currency else ""
    blocks: list[Block] = [f"Each part runs {number(budget.running_per_year)} h a year{money}."]
    if budget.total > 0 and len(dearest) > 1:
        unit = f"{background.currency or 'Spend'} a year"
        blocks.append(
            charts.stacked_bars("Where the money goes", dearest, layers, "money", axis_label=unit)
        )
    return [*blocks, tables["budget"], timing, tables["what_if"]]
