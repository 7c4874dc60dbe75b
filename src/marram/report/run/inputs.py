"""The study as Marram understood it, so that a reader can check what went in.

Each key that is set appears, in the words of its declaration, unless it is told here with another.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from marram.distributions import Distribution, FitOrigin
from marram.model import (
    Advance,
    ComponentRef,
    Crew,
    GroupRef,
    Harm,
    Job,
    Mode,
    Node,
    Part,
    Phase,
    Stress,
    Study,
    Supply,
    Task,
    Tow,
    WorkingHours,
)
from marram.model.fleet import entry_at, within_ship
from marram.report.document import LongTable, Section
from marram.report.formats import day, money, share
from marram.report.run.changes import as_written
from marram.report.run.naming import Items, cost_column, duration, labelled, whole_sets
from marram.results import Cell, Column, Kind, Table, columns
from marram.schema.key import Key
from marram.schema.kinds import SHARE_RATE, MoneyRate
from marram.schema.maps import Record
from marram.schema.sections.jobs import JOB_KEYS, PARTS
from marram.schema.sections.plan import entry_record
from marram.schema.sections.resources import CREW, SHORE_STOCK
from marram.schema.settings import Setting, fitted, own_settings
from marram.units import HOURS, YEAR, format_time_of_day
from marram.wording import counted, listed, number

_CLOCKS = {
    "calendar": "on fixed dates",
    "elapsed": "since last done",
    "running": "of running",
    "age": "of age",
}
_COLUMN_KINDS: dict[str | None, Kind] = {"number": "count", "share": "share"}
_RISK_TOLD = ("vessel", "total_loss_given_failure", "counts", "probabilities")
_DUE: tuple[str, ...] = ("or_every", "first", "stagger", "only_running", "window", "at_most")
_DUE += ("last_done", "last_counter", "advance", "order_ahead", "keep")
_SELDOM_SET = ("hours", "on_call", "interrupts", "holds", "tow")  # told in words, not in columns
_NOT_WORK = ("do", "components", "modes", "every", "clock", "at", "stops", *_DUE, *JOB_KEYS)


def inputs_section(study: Study, items: Items) -> Section:
    tables = _Tables(study)
    voyage = f"The voyage repeats: {listed(study.voyage, most=40)}."
    return Section(
        "Inputs",
        [
            *tables.fleet(),
            tables.modes(items),
            _fits(study),
            tables.tasks(),
            tables.entries("parts"),
            tables.entries("crews"),
            tables.entries("shocks"),
            tables.entries("phases", voyage),
            Table("Inputs: costs and risk", columns("Input", "Value"), list(tables.prices())),
        ],
    )


def _title(key: Key) -> str:
    """Return what a report calls a key, as within a sentence."""
    label = key.label if key.label[1:2] == "-" else key.label.lower()
    return label if "{}" in key.reported_as else key.reported_as or label


def _own(entry: Any) -> list[Setting]:
    return [each for each in own_settings(entry) if each.name != "name"]


def _chosen_by(origin: FitOrigin) -> str:
    if origin.prior:
        return f"Marram: Bayesian. Its prior has {origin.prior}"
    return "Marram: the best supported" if origin.chosen_by_marram else "the study"


def _time(distribution: Distribution) -> str:
    if distribution.type == "fixed":
        return duration(distribution.mean())
    if distribution.origin:
        return f"{distribution.describe()} (fitted)"
    if distribution.type == "lognormal" and not distribution.threshold:
        mean, sd = (number(figure) for figure in (distribution.mean(), distribution.sd()))
        return f"lognormal, mean {mean} h, sd {sd} h"  # as people write it, not mu and sigma
    return distribution.describe()


def _node(node: Node) -> str:
    return node.id if isinstance(node, ComponentRef | GroupRef) else "its structure"


def _parts(wanted: Mapping[str, int]) -> str:
    return listed(f"{count} × {id}" for id, count in wanted.items()) or "no parts"


class _Tables:
    def __init__(self, study: Study):
        self.study = study
        self.copies = Counter(component.copy_of for component in study.components.values())

    def text(self, key: Key, value: Any) -> str:
        """Write a value as its kind calls for."""
        kind, currency = key.kind, self.study.costs.currency
        if isinstance(value, Distribution):
            return _time(value)
        if isinstance(kind, MoneyRate):
            return f"{money(value * HOURS[kind.period], currency)} per {kind.period}"
        if kind is SHARE_RATE:
            return f"{share(value * YEAR)} per year"
        if (words := self._in_words(value)) is not None:
            return words
        if isinstance(value, Mapping):
            if kind is PARTS:
                return _parts(value)
            if kind.measure == "number":
                return listed(f"{number(amount)} in {phase}" for phase, amount in value.items())
            ends = sorted({min(value.values()), max(value.values())})
            return " to ".join(self.text(key, end) for end in ends)
        if key is JOB_KEYS["parts_one_of"]:
            total = sum(cause.weight for cause in value)
            return " or ".join(f"{_parts(c.parts)} ({share(c.weight / total)})" for c in value)
        if kind.has_records:
            return "its own structure"
        if isinstance(value, tuple):
            if kind.refers_to == ("components",):
                return self._machines(value)
            return " or ".join(value) if kind.refers_to == ("phases",) else listed(value)
        if kind.measure == "money":
            return money(value, currency)
        if kind.measure in ("duration", "share"):
            return duration(value) if kind.measure == "duration" else share(value)
        return value if isinstance(value, str) else number(value)

    def _in_words(self, value: Any) -> str | None:
        """Write a date, or a value that has keys of its own. Return None for any other."""
        match value:
            case date():
                return day(value)
            case Job():
                return ", ".join(self._job(value))
            case Harm(mode, chance):
                return f"{mode}, {share(chance)} of the time"
            case Advance(by, at):
                return f"by up to {duration(by)}, at {' or '.join(at)}"
            case Tow(after, cost):
                return f"after {duration(after)}, for {money(cost, self.study.costs.currency)}"
            case WorkingHours(opens, closes):
                return f"{format_time_of_day(opens)} to {format_time_of_day(closes)}"
            case Stress(node, ageing):
                return f"ages {number(ageing)} times as fast while {_node(node)} is down"
            case Supply(node, amount):
                return f"{number(amount)} from {_node(node)}"
            case (Stress() | Supply(), *_):
                return listed(self._in_words(each) or "" for each in value)
        return None

    def phrases(self, found: Iterable[Setting], but: Collection[str] = ()) -> list[str]:
        """Write the settings that aren't at their defaults. A sure find is worth saying too."""
        said = []
        for _, name, key, value, is_default in found:
            if name in but or (is_default and name != "finds"):
                continue
            if isinstance(value, bool):
                said.append(_title(key))
            elif "{}" in key.reported_as:
                said.append(key.reported_as.format(self.text(key, value)))
            else:
                said.append(f"{_title(key)}: {self.text(key, value)}")
        return said

    def fleet(self) -> Iterator[Table]:
        if not (fleet := self.study.fleet):
            return
        written = self.study.source.document["fleet"]["vessels"]
        rows: list[list[Cell]] = [[name, as_written(written[name])] for name in fleet.vessels]
        note = (
            "The tables below show an entry as the study has it, or else as its first vessel does."
        )
        yield LongTable("Inputs: vessels", columns("Vessel", "How she differs"), rows, note, 200)
        rows = [
            [
                labelled(id, self.study.parts),
                *(self._cell(SHORE_STOCK, each) for each in _own(store)),
            ]
            for id, store in fleet.ashore.items()
        ]
        heads = (self._column(SHORE_STOCK.keys[name]) for name in SHORE_STOCK.defaults)
        yield LongTable("Inputs: the shore store", [Column("Part"), *heads], rows)

    def modes(self, items: Items) -> Table:
        rows: list[list[Cell]] = []
        for item in items.all:
            # An alternative or a table may have set one copy apart from the others.
            kinds: dict[tuple[str, str, str], list[str]] = {}
            for id in item.copies:
                component = self.study.components[id]
                state = self.phrases(_own(component), but=["modes"])
                ageless = self.phrases(_own(component), but=["modes", "age"])
                for name, mode in component.modes.items():
                    fails = self.phrases(_own(mode), but=["repair", "early_repair"])
                    if not (mode.life or mode.defect or mode.per_start is not None):
                        fails.insert(0, "by harm only" if mode.delay_time else "by shocks only")
                    shared = state if mode.age is None else ageless
                    words = name, "; ".join(fails + shared), self._repairs(mode)
                    kinds.setdefault(words, []).append(id)
            for words, ids in kinds.items():
                whose = item.id if len(ids) == len(item.copies) else listed(ids, most=3)
                whose = f"{item.name} ({whose})" if item.name else whose
                rows.append([f"{whose} × {len(ids):,}" if len(ids) > 1 else whose, *words])
        heads = columns("Component", "Mode", "How it fails", "Repair")
        return LongTable("Inputs: components", heads, rows, shown=200)

    def _repairs(self, mode: Mode) -> str:
        text = "; ".join(self._job(mode.repair)) if mode.repair else "none"
        if mode.early_repair:
            text += ". If found early: " + "; ".join(self._job(mode.early_repair))
        return text

    def _job(self, job: Job) -> Iterator[str]:
        yield _time(job.takes)
        if job.crew or job.people != 1:
            people = counted(job.people, "person", "people")
            yield f"{people} from {job.crew}" if job.crew else people
        for each in _own(job):
            if each.name == "restores" and not each.is_default:
                since = " since the last repair" if job.restores_from == "last_repair" else ""
                yield f"removes {share(job.restores)} of the age{since}"
            elif each.name == "renews" and not each.is_default:
                yield "renews all modes"
            else:
                yield from self.phrases([each], but=["takes", "crew", "people", "restores_from"])

    def _machines(self, ids: Iterable[str]) -> str:
        names = (
            f"{self.study.components[id].copy_of} × {count:,}" if count > 1 else id
            for id, count in whole_sets(self.study, ids, self.copies).items()
        )
        return listed(names, most=12)

    def tasks(self) -> Table:
        rows = []
        for id, task in self.study.tasks.items():
            covers = self._machines(task.components)
            if task.modes:
                covers += f" ({listed(task.modes, most=6)})"
            work = [task.do, *self._job(task.job), "stops it" if task.stops else "no stop"]
            own = _own(task)
            work += self.phrases(own, but=_NOT_WORK)
            due = self._due(task, own)
            rows.append([labelled(id, self.study.tasks), covers, due, "; ".join(work)])
        return LongTable("Inputs: tasks", columns("Task", "Covers", "Due", "Work"), rows)

    def _due(self, task: Task, own: list[Setting]) -> str:
        if task.at:
            due = f"as {task.at} begins"
        elif task.every is None:
            return "never"
        else:
            due = f"every {duration(task.every)} {_CLOCKS[task.clock]}"
        found = {each.name: each for each in own}
        return "; ".join([due, *self.phrases(found[name] for name in _DUE)])

    def entries(self, section: str, note: str = "") -> Table:
        """Return a section with a column for each key, and one for those that are phrases."""
        record, entries = entry_record(section), getattr(self.study, section)
        keys = {name: record.keys[name] for name in record.defaults if name != "name"}
        keys = {name: key for name, key in keys.items() if "{}" not in key.reported_as}
        keys = {name: key for name, key in keys.items() if name not in _SELDOM_SET}
        rows: list[list[Cell]] = []
        for id, entry in entries.items():
            own, in_effect = _own(entry), self._in_effect(entry)
            cells = [in_effect.get(s.name, self._cell(record, s)) for s in own if s.name in keys]
            rows.append([labelled(id, entries), *cells, "; ".join(self.phrases(own, keys))])
        heads = [Column(section[:-1].capitalize()), *map(self._column, keys.values())]
        if any(row[-1] for row in rows):
            return LongTable(f"Inputs: {section}", [*heads, Column("Also")], rows, note)
        return LongTable(f"Inputs: {section}", heads, [row[:-1] for row in rows], note)

    def _column(self, key: Key) -> Column:
        heading = _title(key).capitalize()
        if key.kind.measure == "money":
            return cost_column(heading, self.study)
        return Column(heading, _COLUMN_KINDS.get(key.kind.measure, "text"))

    def _cell(self, record: Record, setting: Setting) -> Cell:
        _, name, key, value, is_default = setting
        if value is None or (is_default and isinstance(key.kind, MoneyRate)):
            return record.default_in_words(name).replace("`", "") if key.default else "none"
        if key.kind.measure in ("money", "number", "share") or isinstance(value, bool):
            cell: Cell = value
            return cell
        return self.text(key, value)

    def _in_effect(self, entry: Any) -> dict[str, Cell]:
        """Return the cells whose meaning depends on another key."""
        if isinstance(entry, Part):
            if entry.stock is None:
                return {"reorder_at": None, "lead_time": None}
            level = entry.reorder_level
            return {"reorder_at": "on demand" if level < 0 else level}
        if isinstance(entry, Crew):
            wage = self.study.costs.wage if entry.wage is None else entry.wage
            return {"wage": self.text(CREW.keys["wage"], wage), "own": entry.is_own}
        if isinstance(entry, Phase) and not entry.system:
            return {"system": "the system" if entry.needed else "nothing"}
        return {}

    def prices(self) -> Iterator[tuple[str, str]]:
        study, currency = self.study, self.study.costs.currency
        for each in _own(replace(study.costs, discount=study.costs.discount / YEAR)):
            if each.value and each.name != "currency":
                yield _title(each.key).capitalize(), self.text(each.key, each.value)
        for id, function in study.functions.items():
            for each in _own(function):
                if not each.is_default and each.name != "needs":
                    label = f"{_title(each.key).capitalize()} of {labelled(id, study.functions)}"
                    yield label, self.text(each.key, each.value)
        if risk := study.risk:
            every = risk.counts == "every_failure"
            counts = "each system failure" if every else "the first failure only"
            yield "Chance of a total loss", f"{number(risk.total_loss_given_failure)}, at {counts}"
            for kind, insured in risk.insured.items():
                chance = number(risk.claim_probabilities.get(kind, 0.0))
                text = f"{money(insured, currency)}, claimed with chance {chance}"
                yield f"Insured: {kind.replace('_', ' ')}", text
            for each in _own(risk):
                if not each.is_default and each.name not in _RISK_TOLD:
                    yield each.key.label, self.text(each.key, each.value)
            yield "Expected cost of a total loss", money(risk.expected_loss, currency)


def _use(plan: Study, setting: Setting) -> str:
    section, id, *within = within_ship(setting.path)
    if section != "components":
        section, id = entry_at(setting.path)
        return f"{section[:-1]} {id}"
    what = within[2].replace("_", " ") if len(within) > 3 else _title(setting.key)
    return f"{plan.components[id].copy_of or id}, {within[1]} ({what})"


def _fits(study: Study) -> Table:
    uses: dict[Distribution, dict[str, None]] = {}
    for plan in (study, *study.alternatives.values()):
        for setting in fitted(plan):
            uses.setdefault(setting.value, {})[_use(plan, setting)] = None
    rows: list[list[Cell]] = [
        [
            (origin.file or "none") + (f", group {origin.group}" if origin.group else ""),
            origin.failures,
            origin.suspensions,
            time.describe(),
            _chosen_by(origin),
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
