"""Format 1 never changes. The expected values are worked out by hand from the frozen files."""

import math
from dataclasses import replace
from datetime import date
from pathlib import Path

import jsonschema
import pytest
import yaml

import marram
from marram.distributions import Distribution, fixed
from marram.files.library import load_library
from marram.files.study import json_schema
from marram.model import (
    Cause,
    Component,
    ComponentRef,
    Crew,
    Function,
    Gate,
    GroupRef,
    Job,
    Mode,
    Network,
    Part,
    Phase,
    Settings,
    Shock,
    Standby,
    Task,
)
from marram.model.budget import Budget, BudgetItem
from marram.model.interval import InspectionHistory, IntervalTask
from marram.model.markov import MarkovModel, Transition

STUDIES = Path(__file__).parent / "studies"
EXAMPLES = Path(__file__).parent / "examples"
FILES = sorted([*STUDIES.glob("*.yaml"), *STUDIES.glob("*.json")])


def refs(*ids):
    return tuple(map(ComponentRef, ids))


def exponential(mean):
    return Distribution("exponential", (mean,))


def data_of(path):
    return yaml.safe_load(path.read_text("utf-8").replace("\t", " "))


def words(schema, definitions, data=None, seen=None):
    """Yield the keys and choices that `schema` offers or, given `data`, those that it uses."""
    if "$ref" in schema:
        name = schema["$ref"].rpartition("/")[2]
        if data is None and (name in seen or name == "changes"):
            return
        seen.add(name)
        schema = definitions[name]
    for branch in schema.get("anyOf", ()):
        yield from words(branch, definitions, data, seen)
    for word in schema.get("enum", ()):
        if data in (None, word):
            yield tuple(schema["enum"]), word
    properties = schema.get("properties", {})
    other, item = schema.get("additionalProperties"), schema.get("items")
    if data is None:
        inside = [(inner, None) for inner in (*properties.values(), other, item)]
        yield from ((tuple(properties), key) for key in properties)
    elif isinstance(data, dict):
        inside = [(properties.get(key, other), inner) for key, inner in data.items()]
        yield from ((tuple(properties), key) for key in data if key in properties)
    else:
        inside = [(item, inner) for inner in data] if isinstance(data, list) else []
    for inner_schema, inner in inside:
        if inner_schema and (data is None or inner is not None):
            yield from words(inner_schema, definitions, inner, seen)


def test_the_frozen_studies_use_every_key_and_choice_of_the_schema():
    schema = json_schema()
    offered = set(words(schema, schema["$defs"], None, set()))
    used = {word for path in FILES for word in words(schema, schema["$defs"], data_of(path), set())}
    assert len(offered) > 200
    assert sorted((word, among[:3]) for among, word in offered - used) == []


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_each_loads_and_fits_the_schema(path):
    assert isinstance(marram.load(path), marram.Study)
    jsonschema.validate(data_of(path), json_schema())


@pytest.fixture(scope="module")
def ship():
    return marram.load(STUDIES / "ship.yaml")


def test_components(ship):
    repair = Job(
        takes=fixed(12),
        parts={"seal": 1},
        parts_one_of=(Cause(3, {"0123": 2}), Cause(1, {})),
        cost=50,
        crew="engineers",
        people=2,
        restores=0.8,
        restores_from="last_repair",
        renews="component",
        when=("port",),
    )
    weibull = Distribution("weibull", (2, 8760))
    seal = Mode(weibull, fixed(168), repair=repair, early_repair=Job(fixed(4)))
    bearing = Mode(defect=fixed(1460), delay_time=fixed(72), idle_ageing=0.1, repair=Job(fixed(5)))
    rest = {
        "start": Mode(per_start=0.01, repair=Job(Distribution("uniform", (1, 3)))),
        "trip": Mode(exponential(43800), hidden=True, idle_ageing=1, repair=Job()),
    }
    quicker = replace(seal, repair=replace(repair, takes=fixed(6)))
    fan = Mode(exponential(1000), repair=Job(fixed(2)))
    cooler = Mode(
        Distribution("gamma", (3, 2000)),
        fixed(100),
        hidden=True,
        idle_ageing=0.5,
        repair=Job(fixed(24)),
        early_repair=Job(fixed(8)),
    )
    shaft = Mode(defect=fixed(9000), delay_time=fixed(500), idle_ageing=0.25, repair=Job(fixed(24)))
    assert list(ship.components.items()) == [
        ("601.010", Component({"seal": seal, "bearing": bearing, **rest}, "No. 1 pump", 100)),
        ("no", Component({"seal": quicker, **rest}, "No. 2 pump", 3000)),
        ("fan#1", Component({"failure": fan}, runs=0.5, copy_of="fan")),
        ("fan#2", Component({"failure": fan}, runs=0.5, copy_of="fan")),
        ("cooler", Component({"failure": cooler})),
        ("shaft", Component({"failure": shaft})),
        ("starter", Component({"failure": Mode(per_start=0.02, repair=Job(fixed(1)))})),
    ]


def test_tasks(ship):
    fans = ("fan#1", "fan#2")
    large = Job(
        fixed(16),
        {"seal": 2},
        (Cause(1, {"0123": 1}),),
        900,
        "shore",
        3,
        0.5,
        "last_repair",
        "component",
    )
    assert ship.tasks == {
        "round": Task(
            "inspect",
            ("601.010", "no"),
            Job(fixed(0.25)),
            ("seal",),
            every=24,
            clock="elapsed",
            stops=False,
            finds=0.9,
            only_running=True,
            name="Daily round",
        ),
        "trial": Task("test", ("starter", "cooler"), Job(when=("port",)), at="port"),
        "small": Task("overhaul", fans, every=4000, clock="age", first=dict.fromkeys(fans, 500)),
        "large": Task(
            "overhaul",
            fans,
            large,
            every=8000,
            clock="running",
            or_every=17520,
            first={"fan#1": 100, "fan#2": 200},
            includes=("small",),
            keep_system_up=True,
            at_most=12000,
        ),
        "survey": Task(
            "overhaul",
            ("cooler", "shaft"),
            Job(when=("port", "dock")),
            every=8760,
            stagger=True,
            window=2190,
        ),
        "spare": Task("overhaul", ("shaft",)),
    }


def test_other_sections(ship):
    fans = refs("fan#1", "fan#2")
    assert (ship.name, ship.horizon) == ("Δ/Γ Νο.2 <every key>", 17520)
    assert ship.groups == {
        "pumps": Standby(refs("601.010", "no"), 1, {"manoeuvring": 2}, True, 168)
    }
    assert ship.system == Gate(
        5, (GroupRef("pumps"), Gate(1, fans), *refs("cooler", "shaft", "starter"))
    )
    assert ship.parts == {"seal": Part(300, 3, fixed(504), 1, ("port",), "Seal"), "0123": Part(7.5)}
    assert ship.crews == {
        "engineers": Crew(2, 10, name="Engineers"),
        "shore": Crew(3, None, fixed(48), 1),
    }
    assert ship.shocks == {"blackout": Shock(exponential(4380), ("601.010", "no"), "trip", 0.5)}
    assert ship.functions == {"full_air": Function(Gate(2, fans), 100, "Full air")}
    assert ship.phases == {
        "port": Phase(fixed(24), GroupRef("pumps"), off_hire=5),
        "manoeuvring": Phase(fixed(2)),
        "sea": Phase(Distribution("normal", (240, 24))),
        "dock": Phase(fixed(336), needed=False, every=13140, cost=200),
    }
    assert ship.voyage == ("port", "manoeuvring", "sea", "manoeuvring")
    assert ship.simulation == Settings(200, 7, "run", 730)


def test_money(ship):
    costs = ship.costs
    assert (costs.currency, costs.wage, costs.off_hire, costs.per_failure) == (
        "USD",
        30,
        1000,
        5000,
    )
    assert (costs.holding, costs.discount) == (pytest.approx(1e-5), 0.08)
    assert (ship.risk.total_loss_given_failure, ship.risk.counts) == (0.005, "first_failure")
    assert ship.risk.expected_loss == pytest.approx(500 + 80 + 90 + 8 + 50)


def test_alternatives(ship):
    plans = ship.alternatives
    assert list(plans["No rounds"].tasks) == ["trial", "small", "large", "survey", "spare"]
    assert plans["No rounds"].simulation == Settings(200, 7, "pause", 730)
    assert plans["No rounds"].components == ship.components
    assert plans["Container ship"].risk.insured["pollution"] == 55.9e6
    vessels = [plan.risk.vessel for plan in plans.values()]
    assert vessels == ["tanker", "container", "dry_bulk", "general_cargo", "passenger"]
    repair = plans["Ferry"].components["no"].modes["start"].repair
    assert repair == Job(Distribution("uniform", (1, 3)), cost=9)


def test_distributions_and_structures():
    study = marram.load(STUDIES / "shapes.yaml")
    modes = [next(iter(component.modes.values())) for component in study.components.values()]
    variance = math.log(1 + (10 / 24) ** 2)
    assert [(mode.life.type, mode.life.parameters) for mode in modes[:14]] == [
        ("exponential", (48,)),
        ("exponential", (4000,)),
        ("weibull", (1.5, 1000)),
        ("gamma", (2, 0.5)),
        ("lognormal", (7, 0.5)),
        ("lognormal", pytest.approx((math.log(24) - variance / 2, variance**0.5))),
        ("loglogistic", (7, 0.3)),
        ("normal", (1000, 100)),
        ("logistic", (1000, 50)),
        ("smallest_extreme", (1000, 50)),
        ("largest_extreme", (1000, 50)),
        ("uniform", (24, 168)),
        ("triangular", (1, 2, 4)),
        ("empirical", (5, 24, 1.5)),
    ]
    assert modes[2].life.threshold == 24
    assert modes[14:] == [Mode(probability=0.1), Mode(probability=0.2)]
    into, out = Network.IN, Network.OUT
    # Three of four down is fewer than two up.
    tree = (*refs("i"), Gate(1, (*refs("j"), GroupRef("vote"))), Gate(2, refs(*"klmn")))
    assert study.groups == {
        "vote": Gate(2, refs(*"abc")),
        "reserve": Standby(refs(*"def"), 2),
        "bridge": Network(refs(*"gh"), ((into, 0), (into, 1), (0, 1), (0, out), (1, out)), True),
        "tree": Gate(3, tree),
    }
    assert (study.horizon, study.simulation) == (None, Settings(10_000, 1, "pause", None))


def test_tables():
    study = marram.load(STUDIES / "tabled.json")
    repair = Job(fixed(12), {"seal": 2}, crew="engineers")
    leak = Mode(Distribution("weibull", (2.5, 9000)), fixed(200), repair=repair)
    fan = Component(
        {"failure": Mode(exponential(17520), repair=Job(fixed(4)))}, "Fan, supply", copy_of="fan"
    )
    ids = ("601.010", "fan#1", "fan#2")
    assert study.components == dict(
        zip(ids, (Component({"leak": leak}, "Pump", 50), fan, fan), strict=True)
    )
    assert study.tasks == {
        "service": Task(
            "overhaul", ids, Job(parts={"seal": 1}), every=4000, clock="running", stagger=True
        )
    }
    assert study.parts == {"seal": Part(1234.5, 1, fixed(252))}
    assert study.crews == {"engineers": Crew(2, 20)}
    assert study.system == Gate(3, refs(*ids))


def test_fits():
    study = marram.load(STUDIES / "fitted.yaml")
    lives = {name: found.modes["failure"].life for name, found in study.components.items()}
    # Exponential: total time over failures. Weibull of known shape 2: √(Σt² / failures).
    assert lives["fan"].parameters == pytest.approx((1200 / 2,))
    assert lives["known_shape"].parameters == pytest.approx((2, math.sqrt(740_000 / 2)))
    # Lives of 1,000 and 3,000 running hours end in failure, and one of 500 in an overhaul.
    assert lives["orders"].parameters == pytest.approx((4500 / 2,))
    origin = lives["fan"].origin
    assert (origin.file, origin.group, origin.failures, origin.suspensions) == (
        "lives.csv",
        "fan",
        2,
        1,
    )
    assert origin.covariance[0][0] == pytest.approx(600**2 / 2, rel=1e-4)
    assert lives["pump"].origin.chosen_by_marram and not origin.chosen_by_marram
    for name in ("exponential2", "weibull3", "lognormal3", "gamma3", "loglogistic3"):
        assert lives[name].type == name[:-1] and lives[name].threshold != 0


def test_intervals():
    tasks = marram.load(STUDIES / "analyses.yaml").intervals
    assert tasks == {
        "winch": IntervalTask(
            "downtime",
            "Winch",
            168,
            math.inf,
            730,
            defect_rate=0.02,
            delay_time=fixed(5),
            finds=0.9,
            missed="lost",
            mission=8760,
            wear_per_repair=0.2,
            inspection_takes=0.25,
            breakdown_takes=108,
        ),
        "bearing": IntervalTask(
            "cost",
            current=2190,
            history=InspectionHistory(43800, 2190, 9, (730, 1460)),
            inspection_cost=500,
            failure_cost=60000,
            defect_cost=100,
        ),
        "trip": IntervalTask("on_demand", failure_rate=1e-5, target=0.9),
        "alarm": IntervalTask(
            "availability", failure_rate=1e-5, target=0.95, inspection_takes=4, repair_takes=48
        ),
        "belt": IntervalTask(
            "replacement", life=Distribution("weibull", (2.5, 1000)), planned_cost=1, failure_cost=5
        ),
    }


def test_markov_models_and_the_budget():
    study = marram.load(STUDIES / "analyses.yaml")
    moves = (
        Transition("working", "failed", exponential(900)),
        Transition("failed", "working", fixed(24)),
    )
    assert study.markov == {
        "pump": MarkovModel({"failed": False, "working": True}, "working", moves)
    }
    item = BudgetItem(exponential(3500), 7280, 6, 733, 4000, "Fuel valve")
    assert study.budget == Budget(7100, {"valve": item})


def test_optimize():
    section = marram.load(STUDIES / "optimize.yaml").optimize
    assert section.require == {"availability": 0.995, "reliability": 0.9}
    assert {v.path: (v.is_range, [c.number for c in v.choices]) for v in section.vary} == {
        ("tasks", "overhaul", "every"): (False, [4000, 8760, math.inf]),
        ("tasks", "overhaul", "takes"): (True, [2, 24]),
        ("parts", "seal", "stock"): (True, [0, 4]),
        ("crews", "deck", "size"): (False, [1, 2]),
    }


def test_safeguards():
    study = marram.load(STUDIES / "safeguards.yaml")
    assert [component.critical for component in study.components.values()] == [True, True]
    assert study.functions["fire"].critical and study.parts["impeller"].at_least == 1
    assert [crew.is_own for crew in study.crews.values()] == [False, True]
    assert study.simulation.after_horizon == "ends"
    assert marram.load(STUDIES / "sails_on.yaml").simulation == Settings()
    assert study.optimize.require == {
        "functions": {"fire": {"availability": pytest.approx(0.999)}},
        "man_hours": pytest.approx({"deck": 9000, "engine": 1200}),
    }


def test_priors_and_the_library():
    study = marram.load(STUDIES / "priors.yaml")
    lives = {name: found.modes["failure"].life for name, found in study.components.items()}
    assert lives.pop("mixed") == Distribution("weibull_mixture", (0.25, 1.5, 300, 6, 8760))
    priors = {name: life.origin.prior for name, life in lives.items()}
    assert "shape 2 to 4.5, and 10% failed by 6,000 to 1" in priors["newbuilding"]
    assert "10% failed by 4,000 to 16,000 h" in priors["by_maker"]
    assert "shape 1 to 4 " in priors["designed"] and "50% failed by 8,800" in priors["designed"]
    assert "interval of 2,000 h" in priors["one_ship"]
    assert [life.doubt is not None for life in lives.values()] == [True, False, True, True]
    task = study.intervals["liner"]
    added = task.false_alarms, task.causes_failure, task.defect_shape, task.renewed_every
    assert added == (0.05, 0.001, 2, 43800)
    library = load_library(STUDIES / "library.yml")
    pump = library.kinds["Sea-water pump"]
    assert (pump.prior.shape.median, pump.prior.age.median) == pytest.approx((3, 9000))
    assert (pump.failures, pump.suspensions, pump.exposure, pump.oldest) == (7, 90, 700000, 9000)
    assert (library.other_shape.median, library.vessels) == (2, ("Aster", "Bryony"))


def test_a_ship_in_service():
    study = marram.load(STUDIES / "in_service.yaml")
    engine, task, crew = study.components["engine"], study.tasks["major"], study.crews["fitters"]
    liner, slip = engine.modes.values()
    assert (study.start, engine.counter, study.parts["kit"].on_hand) == (date(2027, 1, 1), 5000, 1)
    assert (engine.age_of(liner), engine.age_of(slip)) == (300, 4000)
    assert (crew.hours.opens, crew.hours.length, crew.visit_cost) == (22, 8.5, 300)
    assert crew.interrupts and not crew.on_call
    assert [(each.while_down.id, each.ageing) for each in liner.stress] == [("fan", 2)]
    jobs = liner.repair, liner.repair.then, task.job
    assert [(job.harms.mode, job.harms.chance) for job in jobs] == [
        ("slip", n / 100) for n in (1, 2, 3)
    ]
    assert (liner.repair.then.takes, liner.repair.then.when) == (fixed(9), ("dock",))
    assert not (liner.repair.then.stops or liner.early_repair.stops)
    assert (task.last_done, task.last_counter) == ({"engine": date(2026, 6, 1)}, {"engine": 1000})
    assert (task.order_ahead, task.advance.by, task.advance.at) == (
        500,
        1000,
        ("dock", "breakdown"),
    )
    power, (sea, dock) = study.functions["power"], study.phases.values()
    assert [(each.node.id, each.amount) for each in power.supplies] == [("engine", 30), ("fan", 20)]
    assert (power.demand, power.slows_to) == ({"sea": 40}, 0.5)
    assert (sea.holds, sea.tow.after, sea.tow.cost, dock.last_done) == (
        True,
        48,
        1000,
        date(2025, 6, 1),
    )


@pytest.mark.parametrize(
    "path", sorted(EXAMPLES.glob("*/*.yaml")), ids=lambda p: f"{p.parent.name}/{p.stem}"
)
def test_a_released_example_opens(path):
    study = marram.load(path)
    assert study.components or study.intervals or study.budget


def test_the_released_engine_room_costs_what_it_did():
    # From 10,000 histories of the first release, whose standard error is small beside this run's.
    study = replace(marram.load(EXAMPLES / "engine-room" / "study.yaml"), alternatives={})
    total = marram.simulate(study, histories=200).cost.total
    assert len(study.components) == 62
    assert abs(total.value - 1_198_000) < 4 * total.se < 0.05 * total.value


def test_a_fleet():
    # By hand: Bryony fails at 80 and gets the rotor at 128; Aster at 100, and the next at 628.
    result = marram.simulate(STUDIES / "sisters.yaml", histories=2)
    assert [each.system.downtime.value for each in result.vessels.values()] == [530, 50]
    assert (result.cost.parts.value, result.cost.off_hire.value) == (2 * (3000 + 5000), 500)
