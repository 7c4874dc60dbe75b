"""The spares and the people that the plan needs."""

from dataclasses import replace

from marram.model.fleet import people_of
from marram.report.charts import RED, ranked_bars
from marram.report.document import Block, LongTable, Section
from marram.report.formats import Rough
from marram.report.run.naming import labelled, short_names
from marram.results import Cell, Table, columns
from marram.simulation.results import RunResult
from marram.units import YEAR


def resources_section(result: RunResult) -> Section:
    names = short_names(result._study.parts)
    blocks: list[Block] = []
    short = {names[id]: p.stock_out for id, p in result.parts.items() if p.waits.value}
    if len(short) > 1:
        caption = "The chance that at least one job has to wait for the part"
        caption += ", on an average vessel." if result.vessels else "."
        blocks.append(
            ranked_bars("Chance of a stock-out", short, "share", caption=caption, colour=RED)
        )
    blocks += [_parts(result), _crews(result)]
    title = " and ".join(
        name for name, has in (("spares", result.parts), ("crews", result.crews)) if has
    )
    return Section(title.capitalize(), blocks)


def _parts(result: RunResult) -> Table:
    study = result._study
    rows: list[list[Cell]] = []
    for id, part in sorted(
        result.parts.items(), key=lambda p: (-p[1].waits.value, -p[1].used.value)
    ):
        stock = study.parts[id].stock
        supply: list[Cell] = [part.waits, part.stock_out, stock, part.suggested_stock]
        at_hand: list[Cell] = [None, None, "at hand", None]
        rows.append([labelled(id, study.parts), part.used, *(at_hand if stock is None else supply)])
    table = LongTable(
        "Parts",
        columns(
            "Part",
            ("Used", "number"),
            ("Jobs that waited", "number"),
            ("Chance of a stock-out", "share"),
            ("Stock", "count"),
            ("Suggested stock", "count"),
        ),
        rows,
        "The suggested stock weighs the cost of holding against that of waiting. It is below the "
        "present stock only if that pays even were every wait to stop the ship. Where holding or "
        "waiting has no price, it is the present stock, or what serves 95% of jobs at once if that "
        "is more. Try it as an alternative.",
    )
    # A fleet's stocks have a table of their own.
    return replace(table.without("Stock", "Suggested stock"), note="") if result.vessels else table


def _crews(result: RunResult) -> Table:
    study = result._study
    rows: list[list[Cell]] = []
    for id, crew in result.crews.items():
        size, yearly = people_of(study, id), crew.man_hours.value * YEAR / result.horizon
        each = Rough(yearly / size) if size else None
        people = "as needed" if size is None else size
        rows.append([labelled(id, study.crews), people, crew.man_hours, Rough(yearly), each])
    heads = columns("Crew", ("People", "count"))
    heads += columns("Man-hours", "Per year", "Per person and year", kind="hours")
    return LongTable(
        "Crews",
        heads,
        rows,
        "Paid work on the jobs that name the crew. Waiting and call-outs aren't counted.",
    )
