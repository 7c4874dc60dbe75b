"""Make small studies that mix every feature.

In most, times are small multiples of one step, so that events often fall on the same instant,
where the order of the rules matters. In the rest they seldom do, and the compiled simulator takes
its fast paths. Unless `chancy`, nothing is left to chance.
"""

from datetime import date, timedelta

from hypothesis import strategies as st

MODES = ("wear", "leak", "trip")
START = date(2027, 1, 1)
STEPS = (1, 1, 5, 146, 0.1)  # 146 h divides a year; 0.1 h has no exact binary form


def studies(chancy=False):
    """Return a Hypothesis strategy for studies, as the plain data of a study file."""
    return st.randoms(use_true_random=True).map(lambda dice: Maker(dice, chancy).study())


def fleets(chancy=False):
    return st.randoms(use_true_random=True).map(lambda dice: Maker(dice, chancy, 4).fleet())


class Maker:
    def __init__(self, dice, chancy=False, most_components=6):
        self.dice, self.chancy = dice, chancy
        self.step = dice.choice(STEPS)
        # Some studies are crowded with options, and some have few.
        self.richness = dice.choice((0.5, 1.0, 1.0, 1.5))
        self.uneven = dice.choice((0, 0, 0.5, 1))  # the share of times that are off the step
        self.simple = dice.choice((0, 0.3, 0.8))  # the share of components with no complications
        self.components = [f"c{n}" for n in range(dice.randint(1, most_components))]
        self.parts = self.ids("part", 0.6, 2)
        self.crews = {id: dice.choice((1, 1, 2, 3, None)) for id in self.ids("crew", 0.6, 2)}
        self.phases = self.ids("phase", 0.5, 3)
        self.docks = self.ids("dock", 0.3, 2) if self.phases else []
        self.modes = {id: self.some(MODES, 3) for id in self.components}
        self.groups = {}
        # How much it uses dates, holds, working hours, harm, load and the like.
        self.realism = dice.choice((0, 0.5, 1, 1.5))
        self.blocks = []

    def maybe(self, chance):
        return self.dice.random() < chance * self.richness

    def ids(self, stem, chance, most):
        return [f"{stem}{n}" for n in range(self.dice.randint(1, most) * self.maybe(chance))]

    def some(self, items, most=100):
        return self.dice.sample(list(items), self.dice.randint(1, min(most, len(items))))

    def hours(self, *steps):
        stretch = self.dice.randint(800, 1250) / 1000 if self.dice.random() < self.uneven else 1
        return round(self.dice.choice(steps) * self.step * stretch, 6)

    def duration(self, *steps):
        mean = self.hours(*steps)
        if not (self.chancy and mean and self.maybe(0.6)):
            return mean
        return self.dice.choice(
            (
                {"type": "exponential", "mean": mean},
                {"type": "weibull", "shape": 2.5, "scale": mean},
                {"type": "gamma", "shape": 0.8, "scale": mean},
                {"type": "lognormal", "mean": mean, "sd": mean / 2},
                {"type": "normal", "mean": mean, "sd": mean / 3},
            )
        )

    def chance(self):
        return self.dice.choice((0.2, 0.5, 0.9) if self.chancy else (0, 1, 1))

    def options(self, **choices):
        """Return some of the keys, each given as (chance, value)."""
        return {
            key: value
            for key, (chance, value) in choices.items()
            if value is not None and self.maybe(chance)
        }

    def real(self, **choices):
        """As `options`, for the keys that some studies go wholly without."""
        return self.options(**{k: (p * self.realism, value) for k, (p, value) in choices.items()})

    def date(self):
        days = round(self.hours(0, 5, 10, 20, 30, 50) / 24)
        return (START - timedelta(days)).isoformat()

    def harm(self, components):
        common = [mode for mode in MODES if all(mode in self.modes[id] for id in components)]
        return {"mode": self.dice.choice(common), "chance": self.chance()} if common else None

    def some_phases(self):
        return self.some(self.phases + self.docks) if self.phases else None

    def quantities(self):
        return {id: self.dice.choice((1, 1, 2)) for id in self.some(self.parts)}

    def job(self, restoring=True):
        pick = self.dice.choice
        job = {"takes": self.duration(0, 1, 2, 2, 5, 5, 10, 20)}
        job |= self.options(cost=(0.3, pick((7, 100))), when=(0.25, self.some_phases()))
        if self.parts:
            causes = [{"weight": 2, "parts": self.quantities()}]
            if self.chancy:
                causes.append({"weight": 1, "parts": self.quantities()})
            job |= self.options(parts=(0.4, self.quantities()), parts_one_of=(0.15, causes))
        if self.crews and self.maybe(0.6):
            job["crew"] = pick(list(self.crews))
        job |= self.options(
            people=(0.3, self.dice.randint(1, self.crews.get(job.get("crew")) or 2))
        )
        if restoring and self.maybe(0.2):
            job["restores"] = pick((0.25, 0.5, 0.5, 0.75, 0))
            job["takes"] = job["takes"] or self.hours(1)  # or it might fail and be mended for ever
            job |= self.options(restores_from=(0.5, "last_repair"))
        return job

    def repair(self, id, *, early=False, last=False):
        repair = self.job() | self.options(renews=(0.2, "component"))
        repair |= self.real(harms=(0.1, self.harm([id])), stops=(0.4 * early, False))
        if "harms" in repair:
            repair["takes"] = repair["takes"] or self.hours(1)
        if not last:
            repair |= self.real(then=(0.25, self.repair(id, early=True, last=True)))
        return repair

    def stress(self):
        return {"while_down": self.node(self.blocks, 1), "ageing": self.dice.choice((0.5, 2, 4))}

    def mode(self, id):
        kind = self.dice.choice(("life", "life", "life", "warned", "delay", "start", "shocked"))
        mode = {"repair": self.repair(id)} | self.real(age=(0.15, self.hours(0, 5, 10)))
        if kind in ("life", "warned"):
            mode["life"] = self.duration(10, 15, 20, 20, 30, 40, 60)
        if kind == "warned":
            mode["pf_interval"] = self.duration(0, 2, 5, 5, 10, 10, 25)
        if kind == "delay":
            mode["defect"] = self.duration(5, 10, 20, 30)
            mode["delay_time"] = self.duration(0, 2, 5, 10, 20)
        if kind in ("warned", "delay"):
            mode |= self.options(early_repair=(0.6, self.repair(id, early=True)))
        if kind == "start":
            return mode | {"per_start": self.chance()}
        mode |= self.options(hidden=(0.25, True))
        if kind == "shocked":
            mode |= self.real(delay_time=(0.5, self.duration(0, 2, 5, 10)))
        if kind != "shocked" or "delay_time" in mode:
            stresses = [self.stress() for _ in range(self.dice.randint(1, 2))]
            mode |= self.real(stress=(0.2, stresses))
            mode |= self.options(idle_ageing=(0.3, self.dice.choice((0.25, 0.5, 1))))
        return mode

    def simple_mode(self, id):
        untied = ("takes", "cost", "people", "restores", "restores_from")
        repair = {key: value for key, value in self.job().items() if key in untied}
        mode = {"life": self.duration(10, 15, 20, 30, 40), "repair": repair}
        return mode | self.options(pf_interval=(0.2, self.duration(2, 10)))

    def component(self, id):
        make = self.simple_mode if self.dice.random() < self.simple else self.mode
        modes = {mode: make(id) for mode in self.modes[id]}
        return {"modes": modes, "counter": 100 * self.step} | self.options(
            age=(0.25, self.hours(3, 5, 10, 25)), runs=(0.2, self.dice.choice((0, 0.25, 0.5, 0.5)))
        )

    def network(self, nodes):
        first, last = self.dice.choice(nodes), self.dice.choice(nodes)
        links = [["in", first], [last, "out"]]
        if first != last:
            links.insert(1, [first, last])
        for _ in range(self.dice.randint(0, 2 * len(nodes))):
            start, end = self.dice.choice(["in", *nodes]), self.dice.choice([*nodes, "out"])
            if start != end and [start, end] not in [*links, ["in", "out"]]:
                links.append([start, end])
        return {"network": {"links": links} | self.options(directed=(0.4, True))}

    def fault(self, ids, depth):
        if not depth or self.maybe(0.3):
            return self.dice.choice(ids)
        inputs = self.distinct(self.fault(ids, depth - 1) for _ in range(3))
        voted = {"count": self.dice.randint(1, len(inputs)), "of": inputs}
        return self.dice.choice(({"any": inputs}, {"all": inputs}, {"at_least": voted}))

    @staticmethod
    def distinct(nodes):
        nodes = list(nodes)
        return [node for place, node in enumerate(nodes) if node not in nodes[:place]]

    def node(self, ids, depth=2):
        if not depth or self.dice.random() < 0.45 - 0.2 * depth:
            return self.dice.choice(ids)
        kind = self.dice.choice(("series", "parallel") * 2 + ("k_of_n", "network", "fails_if"))
        if kind == "network":
            return self.network(self.some(ids))
        if kind == "fails_if":
            return {kind: self.fault(ids, depth)}
        of = self.distinct(self.node(ids, depth - 1) for _ in range(self.dice.randint(2, 3)))
        if kind == "k_of_n":
            return {kind: {"need": self.dice.randint(1, len(of)), "of": of}}
        return {kind: of}

    def standby(self, free):
        members = [free.pop() for _ in range(min(len(free), self.dice.randint(2, 4)))]
        if free and self.maybe(0.4):
            members[0] = {self.dice.choice(("series", "parallel")): [members[0], free.pop()]}
        self.dice.shuffle(members)
        need = self.dice.randint(1, len(members) - 1)
        if self.phases and self.maybe(0.4):
            need = {phase: self.dice.randint(1, len(members)) for phase in self.some_phases()}
        extras = self.options(switch_back=(0.3, True), rotate_every=(0.3, self.hours(5, 10, 25)))
        return {"standby": {"of": members, "need": need} | extras}

    def building_blocks(self):
        """Make the groups, and return the ids that structures are built from."""
        free = self.dice.sample(self.components, len(self.components))
        while len(free) > 1 and self.maybe(0.5):
            self.groups[f"g{len(self.groups)}"] = self.standby(free)
        # Now and then a member of a standby group is also used outside it.
        ids = [*self.groups, *(self.components if self.maybe(0.15) else free)]
        if self.maybe(0.3):
            self.groups["shared"] = self.node(ids, 1)
            return [*ids, "shared"]
        return ids

    def timing(self, components):
        if self.phases and self.maybe(0.2):
            at = self.dice.choice(self.phases + self.docks)
            return {"at": at} | self.real(order_ahead=(at in self.docks, self.hours(5, 20, 60)))
        clock = self.dice.choice(("calendar", "calendar", "elapsed", "running", "age"))
        every = self.hours(5, 10, 10, 15, 20, 30, 40)
        firsts = {id: self.hours(0, 2, 5, 20) for id in self.some(components)}
        timing = {"every": every, "clock": clock} | self.options(
            first=(0.3, self.dice.choice((self.hours(0, 1, 5, 30), firsts))), stagger=(0.2, True)
        )
        counters = {id: 100 * self.step - self.hours(0, 5, 15, 30) for id in self.some(components)}
        if "first" not in timing:
            timing |= self.real(last_done=(0.3, self.date()), last_counter=(0.3, counters))
        occasions = self.some([*self.phases, *self.docks, "breakdown"])
        timing |= self.real(
            order_ahead=(0.4, self.hours(2, 5, 10, 30)),
            advance=(0.3, {"by": self.hours(2, 5, 10, 20), "at": occasions}),
        )
        if clock == "calendar":
            return timing | self.options(window=(0.4, self.hours(0, 1, 2, 2, 4)))
        if clock == "elapsed":
            return timing
        return timing | self.options(or_every=(0.4, self.hours(10, 20, 30, 50)))

    def task(self, earlier):
        do = self.dice.choice(("overhaul", "overhaul", "inspect", "inspect", "test"))
        components = self.some(self.components)
        task = {"do": do, "components": components}
        task |= self.job(restoring=do == "overhaul") | self.timing(components)
        if "at" in task and "when" in task:
            task["when"] = self.distinct([task["at"], *task["when"]])
        if do != "overhaul":
            task |= self.options(finds=(0.15 + self.chancy, self.chance()))
        covered = self.distinct(self.dice.choice(self.modes[id]) for id in components)
        lesser = [id for id, other in earlier.items() if set(other["components"]) & set(components)]
        task |= self.real(harms=(0.25, self.harm(components)))
        task |= self.options(
            modes=(0.3, covered),
            stops=(0.3, do != "overhaul"),
            only_running=(0.2, True),
            includes=(0.35, self.some(lesser) if lesser else None),
        )
        if task.get("stops", do == "overhaul"):
            task |= self.options(keep_system_up=(0.25, True))
        return task

    def round(self):
        """Return an inspection simple enough for the compiled simulator to count in bulk."""
        task = {"do": "inspect", "components": self.some(self.components), "takes": self.hours(1)}
        return (
            task
            | {"every": self.hours(1, 2, 5, 5, 10)}
            | self.real(
                every=(0.4 * (self.step < 10), 24), crew=(0.4, next(iter(self.crews), None))
            )
            | self.options(
                only_running=(0.5, True),
                first=(0.2, self.hours(0, 3)),
                stagger=(0.2, True),
                finds=(0.1 + self.chancy, self.chance()),
                crew=(0.3, next(iter(self.crews), None)),
            )
        )

    def tasks(self):
        tasks = {}
        for number in range(self.dice.randint(0, 4)):
            tasks[f"t{number}"] = self.round() if self.maybe(0.25) else self.task(tasks)
        return dict(self.dice.sample(list(tasks.items()), len(tasks)))

    def part(self):
        part = {"price": self.dice.choice((3, 50))}
        if self.dice.random() < 0.15:
            return part
        stock = self.dice.choice((0, 0, 1, 1, 2, 4))
        return part | {
            "stock": stock,
            "lead_time": self.duration(0, 2, 5, 10, 20, 40),
            **self.options(
                reorder_at=(0.4, self.dice.randrange(stock) if stock else None),
                delivered_in=(0.4, self.some_phases()),
            ),
            **self.real(on_hand=(0.3, self.dice.randint(0, 3))),
        }

    def crew(self, size):
        crew = self.options(
            wage=(0.7, 11), callout=(0.4, self.duration(0, 1, 2, 5)), retainer=(0.3, size and 0.5)
        ) | ({"size": size} if size else {})
        opens, closes = self.dice.choice(((8, 16), (0, 5), (20, 6), (5, 24), (0, 24)))
        hours = {"from": f"{opens}:00", "to": f"{closes}:00"}
        crew |= self.real(hours=(0.4, hours), interrupts=(0.6, True), visit_cost=(0.3, 70))
        return crew | self.real(on_call=(0.5 * ("hours" in crew), False))

    def function(self, ids):
        function = {"loss": 30} | self.real(slows_to=(0.5, self.dice.choice((0, 0.25, 0.5, 0.5))))
        demand = self.dice.choice((1, 2, 3, 5))
        if self.phases and self.maybe(0.4):
            demand = {phase: self.dice.choice((1, 2, 4)) for phase in self.some_phases()}
        supplies = {id: self.dice.choice((1, 2, 3)) for id in self.some(ids)}
        if self.maybe(0.5 * self.realism):
            return function | {"supplies": supplies, "demand": demand}
        return function | {"needs": self.node(ids)}

    def shock(self):
        components = self.some(self.components)
        common = [mode for mode in MODES if all(mode in self.modes[id] for id in components)]
        return {"every": self.duration(7, 10, 20, 30, 50), "components": components} | self.options(
            mode=(0.5, common[-1] if common else None), chance=(0.2 + self.chancy, self.chance())
        )

    def phase(self, id, ids):
        phase = {"lasts": self.duration(2, 5, 5, 10, 10, 20, 30)}
        if id in self.docks:
            phase["every"] = self.hours(15, 40, 50, 60)
            phase |= self.real(last_done=(0.4, self.date()))
        if self.maybe(0.5 * self.realism):
            tow = {"after": self.hours(0, 1, 2, 5), "cost": 400}
            phase |= {"holds": True} | self.options(tow=(0.6, tow))
        system = "none" if id != "phase0" and self.maybe(0.5) else self.node(ids)
        return phase | self.options(system=(0.5, system), off_hire=(0.3, 40), cost=(0.3, 2))

    def money(self):
        risk = {"vessel": "container", "hull": 1000, "total_loss_given_failure": 0.125}
        costs = self.options(
            wage=(0.7, 5),
            off_hire=(0.7, 100),
            per_failure=(0.5, 900),
            holding=(0.5, "20% per year"),
            discount=(0.3, "8% per year"),
        )
        risk |= self.options(counts=(0.4, "first_failure"))
        return {"costs": costs} | self.options(risk=(0.4, risk))

    def study(self):
        ids = self.blocks = self.building_blocks()
        study = {
            "marram": 1,
            "start": START.isoformat(),
            "horizon": self.hours(40, 60, 100, 120, 133),
            "components": {id: self.component(id) for id in self.components},
            "groups": self.groups,
            "system": self.node(ids),
            "tasks": self.tasks(),
            "parts": {id: self.part() for id in self.parts},
            "crews": {id: self.crew(size) for id, size in self.crews.items()},
            "shocks": {id: self.shock() for id in self.ids("shock", 0.4, 2)},
            "functions": {id: self.function(ids) for id in self.ids("function", 0.4, 2)},
            "phases": {id: self.phase(id, ids) for id in self.phases + self.docks},
            "simulation": self.options(while_down=(0.35, "run")),
            **self.money(),
        }
        if self.phases and self.maybe(0.3):
            study["voyage"] = [*self.some(self.phases), *self.phases]
        return with_hourly_rates({key: value for key, value in study.items() if value})

    def vessel(self):
        """Return how one vessel differs: in nothing, in her ages, or in most of what she has."""
        ages = {id: {"age": self.hours(0, 2, 5, 10)} for id in self.some(self.components)}
        changes = self.options(components=(0.7, ages), costs=(0.2, {"off_hire": 70}))
        if self.maybe(0.3):
            id = self.dice.choice(self.components)
            modes = {"modes": {"own": self.simple_mode(id) | {"repair": self.job()}}}
            changes.setdefault("components", {}).setdefault(id, {}).update(modes)
        if self.maybe(0.3):
            changes["tasks"] = {"own": self.task({})}
        if self.phases and self.maybe(0.3):
            changes["phases"] = {"phase0": {"lasts": self.duration(2, 5, 10, 20)}}
        if self.parts and self.maybe(0.3):
            stock = {
                "stock": self.dice.randint(0, 2),
                "reorder_at": None,
                "lead_time": self.hours(5),
            }
            changes["parts"] = {self.dice.choice(self.parts): stock}
        if self.maybe(0.2):
            changes.setdefault("components", {})["extra"] = {
                "life": self.hours(15),
                "repair": self.job(),
            }
        return with_hourly_rates(changes)

    def fleet(self, most_vessels=4):
        self.parts = self.parts or ["part0"]
        self.crews = self.crews or {"crew0": self.dice.choice((1, 2))}
        study, ashore = self.study(), {}
        for id, part in study["parts"].items():
            part |= self.options(exchange_cost=(0.3, 2))
            if self.dice.random() < 0.7:
                ashore[id] = {"stock": self.dice.choice((0, 1, 1, 2, 3))} | self.options(
                    transfer=(0.8, self.duration(0, 1, 2, 5)), transfer_cost=(0.5, 9)
                )
        for crew in study["crews"].values():
            if self.dice.random() < 0.7:
                crew |= {"shared": True, "interrupts": False}
        count = self.dice.randint(1, most_vessels)
        vessels = {f"v{number}": self.vessel() for number in range(count)}
        return study | {"fleet": {"vessels": vessels, "ashore": ashore}}


def with_hourly_rates(study):
    """Write out the unit of every rate of money, as a study must."""
    entries = [study.get("costs", {})]
    for section in ("crews", "functions", "phases"):
        entries += study.get(section, {}).values()
    for entry in entries:
        for key in {"wage", "off_hire", "retainer", "loss", "cost"} & set(entry):
            entry[key] = f"{entry[key]} per hour"
    return study
