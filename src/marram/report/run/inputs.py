"""The study as Marram understood it, so that a reader can check what went in."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from marram.distributions import Distribution
from marram.model import Job, Mode, Study, Task
from marram.report.document import Block, LongTable, Section
from marram.report.formats import money, share
from marram.report.run.naming import Items, cost_column, duration, labelled
from marram.results import Cell, Table, columns
from marram.units import HOURS, YEAR
from marram.wording import counted, listed, number

_CLOCKS = {
    "calendar": "on fixed dates",
    "elapsed": "since last done",
    "running": "of running",
    "age": "of age",
}


def inputs_section(study: Study, items: Items) -> Section:
    copies = Counter(component.copy_of for component in study.components.values())
    blocks: list[Block] = [
        _modes(study, items),
        _fits(study),
        LongTable(
            "Inputs: tasks",
            columns("Task", "Covers", "Due", "Work"),
            [
                [labelled(id, study.tasks), _covers(study, t, copies), _due(t), _work(study, t)]
                for id, t in study.tasks.items()
            ],
        ),
        _parts(study),
        _crews(study),
        LongTable(
            "Inputs: shocks",
            columns("Shock", "Every", "Strikes", "Mode", ("Chance for each", "share")),
            [
                [
                    id,
                    _time(s.every),
                    _names(study, s.components, copies),
                    s.mode or "the first",
                    s.chance,
                ]
                for id, s in study.shocks.items()
            ],
        ),
        _phases(study),
        Table("Inputs: costs and risk", columns("Input", "Value"), list(_prices(study))),
    ]
    return Section("Inputs", blocks)


def _time(distribution: Distribution) -> str:
    if distribution.type == "fixed":
        return duration(distribution.mean())
    if distribution.type == "lognormal" and not (distribution.origin or distribution.threshold):
        mean, sd = (number(figure) for figure in (distribution.mean(), distribution.sd()))
        return f"lognormal, mean {mean} h, sd {sd} h"  # as people write it, not mu and sigma
    return distribution.describe() + " (fitted)" * bool(distribution.origin)


def _rate(study: Study, per_hour: float, period: str) -> str:
    return f"{money(per_hour * HOURS[period], study.costs.currency)} per {period}"


def _modes(study: Study, items: Items) -> Table:
    rows: list[list[Cell]] = []
    for item in items.all:
        # An alternative or a table may have set one copy apart from the others.
        kinds: dict[tuple[str, str, str], list[str]] = {}
        for id in item.copies:
            component = study.components[id]
            state = [f"age {duration(component.age)} at the start"] * bool(component.age)
            state += [f"runs {share(component.runs)} of the time"] * (component.runs != 1)
            for name, mode in component.modes.items():
                words = (name, "; ".join([*_fails(mode), *state]), _repairs(study, mode))
                kinds.setdefault(words, []).append(id)
        for words, ids in kinds.items():
            whose = item.id if len(ids) == len(item.copies) else listed(ids, most=3)
            whose = f"{item.name} ({whose})" if item.name else whose
            rows.append([whose + f" × {len(ids):,}" * (len(ids) > 1), *words])
    heads = columns("Component", "Mode", "How it fails", "Repair")
    return LongTable("Inputs: components", heads, rows, shown=200)


def _fails(mode: Mode) -> Iterator[str]:
    for label, time in _times(mode).items():
        yield f"{label}: {_time(time)}"
    if mode.per_start is not None:
        yield f"{share(mode.per_start)} of starts"
    elif not (mode.life or mode.defect):
        yield "by shocks only"
    if mode.hidden:
        yield "hidden"
    if mode.idle_ageing:
        yield f"ages at {share(mode.idle_ageing)} pace when idle"


def _times(mode: Mode) -> dict[str, Distribution]:
    times = {
        "life": mode.life,
        "P-F interval": mode.pf_interval,
        "defect": mode.defect,
        "delay time": mode.delay_time,
    }
    return {label: time for label, time in times.items() if time}


def _repairs(study: Study, mode: Mode) -> str:
    text = "; ".join(_job(study, mode.repair)) if mode.repair else "none"
    if mode.early_repair:
        text += ". If found early: " + "; ".join(_job(study, mode.early_repair))
    return text


def _job(study: Study, job: Job) -> Iterator[str]:
    def parts(wanted: Mapping[str, int]) -> str:
        return listed(f"{count} × {id}" for id, count in wanted.items()) or "no parts"

    yield _time(job.takes)
    if job.crew or job.people != 1:
        yield counted(job.people, "person", "people") + (f" from {job.crew}" if job.crew else "")
    if job.parts:
        yield parts(job.parts)
    if total := sum(cause.weight for cause in job.parts_one_of):
        yield " or ".join(f"{parts(c.parts)} ({share(c.weight / total)})" for c in job.parts_one_of)
    if job.cost:
        yield f"cost {money(job.cost, study.costs.currency)}"
    if job.restores != 1:
        since = " since the last repair" * (job.restores_from == "last_repair")
        yield f"removes {share(job.restores)} of the age{since}"
    if job.renews == "component":
        yield "renews all modes"
    if job.when is not None:
        yield f"only in {' or '.join(job.when)}"


def _names(study: Study, ids: Iterable[str], copies: Mapping[str | None, int]) -> str:
    originals = {id: study.components[id].copy_of for id in ids}
    present = Counter(originals.values())
    names = (
        f"{of} × {copies[of]:,}" if of and present[of] == copies[of] else id
        for id, of in originals.items()
    )
    return listed(dict.fromkeys(names), most=12)


def _covers(study: Study, task: Task, copies: Mapping[str | None, int]) -> str:
    modes = f" ({listed(task.modes, most=6)})" if task.modes else ""
    return _names(study, task.components, copies) + modes


def _due(task: Task) -> str:
    if task.at:
        words = [f"as {task.at} begins"]
    elif task.every is None:
        return "never"
    else:
        words = [f"every {duration(task.every)} {_CLOCKS[task.clock]}"]
    if task.or_every:
        words.append(f"or {duration(task.or_every)} if sooner")
    if firsts := sorted(set(task.first.values())):
        words.append("first at " + " to ".join(map(duration, sorted({firsts[0], firsts[-1]}))))
    words += ["staggered"] * task.stagger + ["only if running"] * task.only_running
    if task.window is not None:
        words.append(f"window {duration(task.window)}")
    if task.at_most is not None:
        words.append(f"limit {duration(task.at_most)}")
    return "; ".join(words)


def _work(study: Study, task: Task) -> str:
    words = [task.do, *_job(study, task.job), "stops it" if task.stops else "no stop"]
    words += [f"finds {share(task.finds)}"] * (task.do != "overhaul")
    words += ["keeps the system up"] * task.keep_system_up
    words += [f"includes {listed(task.includes)}"] * bool(task.includes)
    return "; ".join(words)


def _parts(study: Study) -> Table:
    heads = [*columns("Part"), cost_column("Price", study)]
    heads += columns(("Stock", "count"), ("Reorder at", "count"), "Lead time")
    rows: list[list[Cell]] = []
    for id, part in study.parts.items():
        supply: list[Cell] = ["at hand", None, None]
        if part.stock is not None:
            level = part.stock - 1 if part.reorder_at is None else part.reorder_at
            where = f"; delivered in {' or '.join(part.delivered_in)}" if part.delivered_in else ""
            supply = [
                part.stock,
                "on demand" if level < 0 else level,
                _time(part.lead_time) + where,
            ]
        rows.append([labelled(id, study.parts), part.price, *supply])
    return LongTable("Inputs: parts", heads, rows)


def _crews(study: Study) -> Table:
    rows: list[list[Cell]] = [
        [
            labelled(id, study.crews),
            "as needed" if crew.size is None else crew.size,
            _rate(study, study.costs.wage if crew.wage is None else crew.wage, "hour"),
            _time(crew.callout) if crew.callout else "none",
            _rate(study, crew.retainer, "year") + " each" if crew.retainer else "none",
        ]
        for id, crew in study.crews.items()
    ]
    heads = columns("Crew", ("People", "count"), "Wage", "Call-out", "Retainer")
    return LongTable("Inputs: crews", heads, rows)


def _phases(study: Study) -> Table:
    rows = []
    for id, phase in study.phases.items():
        needs = (
            "nothing" if not phase.needed else "its own structure" if phase.system else "the system"
        )
        also = [f"every {duration(phase.every)}"] if phase.every else []
        if phase.off_hire is not None:
            also.append(f"off-hire {_rate(study, phase.off_hire, 'day')}")
        also += [f"costs {_rate(study, phase.cost, 'day')}"] * bool(phase.cost)
        rows.append([id, _time(phase.lasts), needs, "; ".join(also)])
    note = f"The voyage repeats: {listed(study.voyage, most=40)}."
    return LongTable("Inputs: phases", columns("Phase", "Lasts", "Needs", "Also"), rows, note)


def _prices(study: Study) -> Iterator[tuple[str, str]]:
    costs, currency = study.costs, study.costs.currency
    for label, amount, text in (
        ("Wage", costs.wage, _rate(study, costs.wage, "hour")),
        ("Off-hire", costs.off_hire, _rate(study, costs.off_hire, "day")),
        ("Each system failure", costs.per_failure, money(costs.per_failure, currency)),
        ("Holding stock", costs.holding, f"{share(costs.holding * YEAR)} of its price per year"),
        ("Discount", costs.discount, f"{share(costs.discount)} per year"),
    ):
        if amount:
            yield label, text
    for id, function in study.functions.items():
        if function.loss:
            yield f"Loss of {labelled(id, study.functions)}", _rate(study, function.loss, "day")
    if risk := study.risk:
        counts = (
            "each system failure" if risk.counts == "every_failure" else "the first failure only"
        )
        yield "Chance of a total loss", f"{number(risk.total_loss_given_failure)}, at {counts}"
        for kind, insured in risk.insured.items():
            chance = number(risk.claim_probabilities.get(kind, 0.0))
            text = f"{money(insured, currency)}, claimed with chance {chance}"
            yield f"Insured: {kind.replace('_', ' ')}", text
        yield "Expected cost of a total loss", money(risk.expected_loss, currency)


def _distributions(study: Study) -> Iterator[tuple[str, Distribution | None]]:
    for id, component in study.components.items():
        for name, mode in component.modes.items():
            whose = f"{component.copy_of or id}, {name}"
            yield from ((f"{whose} ({label})", time) for label, time in _times(mode).items())
            yield f"{whose} (repair)", mode.repair.takes if mode.repair else None
            yield f"{whose} (early repair)", mode.early_repair.takes if mode.early_repair else None
    yield from ((f"task {id}", task.job.takes) for id, task in study.tasks.items())
    yield from ((f"part {id}", part.lead_time) for id, part in study.parts.items())
    yield from ((f"crew {id}", crew.callout) for id, crew in study.crews.items())
    yield from ((f"shock {id}", shock.every) for id, shock in study.shocks.items())
    yield from ((f"phase {id}", phase.lasts) for id, phase in study.phases.items())


def _fits(study: Study) -> Table:
    uses: dict[Distribution, dict[str, None]] = {}
    for plan in (study, *study.alternatives.values()):
        for use, time in _distributions(plan):
            if time and time.origin:
                uses.setdefault(time, {})[use] = None
    rows: list[list[Cell]] = [
        [
            origin.file + (f", group {origin.group}" if origin.group else ""),
            origin.failures,
            origin.suspensions,
            time.describe(),
            "Marram: the best supported" if origin.chosen_by_marram else "the study",
            listed(where, most=4),
        ]
        for time, where in uses.items()
        if (origin := time.origin)
    ]
    heads = columns(
        "Records",
        ("Failures", "count"),
        ("Suspensions", "count"),
        "Fit",
        "Family chosen by",
        "Used for",
    )
    return LongTable("Inputs: fitted distributions", heads, rows)
