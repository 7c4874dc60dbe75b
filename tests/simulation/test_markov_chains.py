"""Random studies with exponential times, against Markov chains solved by the matrix exponential."""

import random
from collections import defaultdict

import numpy as np
import pytest
from scipy.linalg import expm

from .support import assert_near, exponential, run

HORIZON = 600.0


def stays(start, moves):
    """Return the states, the rates between them, and the mean time in each within the horizon.

    `moves(state)` yields (rate, next state).
    """
    states, rates = [start], defaultdict(float)
    for state in states:
        for rate, after in moves(state):
            if after not in states:
                states.append(after)
            rates[states.index(state), states.index(after)] += rate
    size = len(states)
    flow = np.zeros((size, size))
    for place, rate in rates.items():
        flow[place] = rate
    generator = flow - np.diag(flow.sum(axis=1))
    # The upper right block of this exponential is the time spent in each state.
    block = np.block([[generator, np.eye(size)], [np.zeros((size, 2 * size))]])
    return states, flow, expm(block * HORIZON)[0, size:]


def solve(start, moves, is_up):
    """Return availability, failures and reliability."""
    states, flow, time = stays(start, moves)
    up = np.array([is_up(state) for state in states])
    generator = flow - np.diag(flow.sum(axis=1))
    return (
        time[up].sum() / HORIZON,
        time[up] @ flow[np.ix_(up, ~up)].sum(axis=1),
        expm(generator[np.ix_(up, up)] * HORIZON)[0].sum(),
    )


def check(result, chain):
    availability, failures, reliability = chain
    assert_near(result.system.availability, availability, sharp=0.005)
    assert_near(result.system.downtime, (1 - availability) * HORIZON, sharp=0.06)
    assert_near(result.system.failures, failures, sharp=0.05)
    assert_near(
        result.system.mean_time_between_failures, availability * HORIZON / failures, sharp=0.05
    )
    spread = np.sqrt(reliability * (1 - reliability) / result.histories)
    assert abs(result.system.reliability.value - reliability) <= 4 * spread + 2 / result.histories


BRIDGE = [["in", "a"], ["in", "b"], ["a", "c"], ["b", "c"], ["a", "d"], ["b", "e"]]
BRIDGE += [["c", "d"], ["c", "e"], ["d", "out"], ["e", "out"]]
# Each structure, and the sets of components that are enough for it.
STRUCTURES = {
    "series": ({"series": list("abcde")}, ["abcde"]),
    "voting": (
        {"series": [{"k_of_n": {"need": 2, "of": list("abc")}}, {"parallel": ["d", "e"]}]},
        ["abd", "acd", "bcd", "abe", "ace", "bce"],
    ),
    "shared": (
        {"parallel": [{"series": list("abc")}, {"series": list("ade")}]},
        ["abc", "ade"],
    ),
    "bridge": ({"network": {"links": BRIDGE}}, ["ad", "be", "ace", "bcd"]),
    "fault tree": (
        {"fails_if": {"any": [{"all": ["a", "b"]}, {"at_least": {"count": 2, "of": list("cde")}}]}},
        ["acd", "ace", "ade", "bcd", "bce", "bde"],
    ),
}


@pytest.mark.parametrize("while_down", ["pause", "run"])
@pytest.mark.parametrize("name", STRUCTURES)
def test_a_structure_of_repairable_components(name, while_down):
    system, paths = STRUCTURES[name]
    dice = random.Random(name + while_down)
    life = {id: dice.uniform(150, 600) for id in "abcde"}
    repair = {id: dice.uniform(10, 60) for id in "abcde"}

    def is_up(failed):
        return any(failed.isdisjoint(path) for path in paths)

    def moves(failed):
        for id in "abcde":
            if id in failed:
                yield 1 / repair[id], failed - {id}
            elif while_down == "run" or is_up(failed):
                yield 1 / life[id], failed | {id}

    components = {id: {"mtbf": life[id], "repair": exponential(repair[id])} for id in life}
    result = run(
        horizon=HORIZON, components=components, system=system, simulation={"while_down": while_down}
    )
    check(result, solve(frozenset(), moves, is_up))


@pytest.mark.parametrize("seed", range(8))
def test_warm_standby_with_failures_to_start_and_a_small_crew(seed):
    dice = random.Random(seed)
    ids, need, fitters = "abc", 1 + seed % 2, 1 + seed // 2 % 2
    warmth, balks = dice.choice((0, 0.3, 1)), dice.choice((0, 0.1, 0.3))
    life = {id: dice.uniform(60, 200) for id in ids}
    repair = {id: dice.uniform(30, 60) for id in ids}

    # A state is the queue of failed machines, oldest first, and the set on duty.
    def is_up(state):
        return len(state[1]) == need

    def settled(rate, queue, duty):
        idle = [id for id in ids if id not in queue and id not in duty]
        if len(duty) == need or not idle:
            yield rate, (queue, duty)
            return
        yield from settled(rate * (1 - balks), queue, duty | {idle[0]})
        yield from settled(rate * balks, (*queue, idle[0]), duty)

    def moves(state):
        queue, duty = state
        for id in ids:
            if id in queue[:fitters]:
                rest = tuple(other for other in queue if other != id)
                yield from settled(1 / repair[id], rest, duty)
            elif id not in queue:
                pace = 1 if id in duty and is_up(state) else warmth
                for rate, after in settled(pace / life[id], (*queue, id), duty - {id}):
                    yield rate, (in_file_order(after[0], len(queue)), after[1])

    def in_file_order(queue, older):
        # Repairs raised at one instant go by the file order of their components.
        return (*queue[:older], *sorted(queue[older:]))

    def machine(id):
        job = {"takes": exponential(repair[id]), "crew": "fitters"}
        wear = {"mtbf": life[id], "idle_ageing": warmth, "repair": job}
        return {"modes": {"wear": wear, "start": {"per_start": balks, "repair": job}}}

    result = run(
        horizon=HORIZON,
        components={id: machine(id) for id in ids},
        system={"standby": {"of": list(ids), "need": need}},
        crews={"fitters": {"size": fitters}},
    )
    check(result, solve(((), frozenset(ids[:need])), moves, is_up))


@pytest.mark.parametrize("stock", [0, 1, 3])
def test_one_for_one_reordering(stock):
    life, repair, lead_time = 50, 10, 120

    # A state is the number of parts on order, and whether the repair is under way.
    def is_up(state):
        return state[0] <= stock and not state[1]

    def moves(state):
        on_order, mending = state
        if is_up(state):
            yield 1 / life, (on_order + 1, on_order < stock)
        if mending:
            yield 1 / repair, (on_order, False)
        if on_order:
            yield on_order / lead_time, (on_order - 1, mending or on_order > stock)

    job = {"takes": exponential(repair), "parts": {"seal": 1}}
    result = run(
        horizon=HORIZON,
        components={"pump": {"mtbf": life, "repair": job}},
        parts={"seal": {"stock": stock, "lead_time": exponential(lead_time)}},
    )
    check(result, solve((0, False), moves, is_up))


def test_shocks_that_strike_each_of_a_pair_by_chance():
    life, repair, between, chance = 400, 30, 150, 0.6

    def moves(failed):
        if failed:
            yield failed / repair, failed - 1
        if failed == 0:
            yield 2 / life + 2 * chance * (1 - chance) / between, 1
            yield chance**2 / between, 2
        if failed == 1:
            yield 1 / life + chance / between, 2

    result = run(
        horizon=HORIZON,
        components={"pump": {"count": 2, "mtbf": life, "repair": exponential(repair)}},
        system={"parallel": ["pump"]},
        shocks={"weed": {"every": exponential(between), "components": ["pump"], "chance": chance}},
    )
    check(result, solve(0, moves, lambda failed: failed < 2))


def test_phases_of_random_length_with_their_own_structures():
    life, repair, lasts = 200, 25, {"sea": 90, "narrows": 20}

    # At sea one of the pair is enough. In the narrows both are needed, and no repair may start.
    # A state is the phase, the number waiting for repair, and the number under repair.
    def is_up(state):
        return state[1] + state[2] < (2 if state[0] == "sea" else 1)

    def moves(state):
        phase, waiting, mending = state
        if mending:
            yield mending / repair, (phase, waiting, mending - 1)
        if is_up(state):
            after = (waiting, mending + 1) if phase == "sea" else (waiting + 1, mending)
            yield (2 - waiting - mending) / life, (phase, *after)
        after = ("narrows", waiting, mending) if phase == "sea" else ("sea", 0, waiting + mending)
        yield 1 / lasts[phase], after

    job = {"takes": exponential(repair), "when": ["sea"]}
    result = run(
        horizon=HORIZON,
        components={"gear": {"count": 2, "mtbf": life, "repair": job}},
        system={"parallel": ["gear"]},
        phases={
            "sea": {"lasts": exponential(lasts["sea"])},
            "narrows": {"lasts": exponential(lasts["narrows"]), "system": {"series": ["gear"]}},
        },
    )
    availability, outages, _ = solve(("sea", 0, 0), moves, is_up)
    assert_near(result.system.availability, availability, sharp=0.002)
    assert_near(result.system.outages, outages)


@pytest.mark.parametrize(("life", "ageings"), [(150, (3, 2)), (60_000, (40, 5))])
def test_pumps_that_share_a_load(life, ageings):
    # In the second case a system failure is rare enough to be forced.
    def moves(down):
        for id, ageing in zip("ab", ageings, strict=True):
            yield 1 / 20 if id in down else (ageing if down else 1) / life, down ^ {id}

    components = {
        id: {"mtbf": life, "repair": exponential(20), "stress": {"while_down": other, "ageing": n}}
        for id, other, n in zip("ab", "ba", ageings, strict=True)
    }
    result = run(
        horizon=HORIZON,
        components=components,
        system={"parallel": ["a", "b"]},
        costs={"per_failure": 1e6},
    )
    availability, failures, _ = solve(frozenset(), moves, lambda down: len(down) < 2)
    assert any(event.forced for event in result.rare_events) == (life > 1000)
    assert_near(result.system.failures, failures, sharp=0.05)
    assert_near(result.system.downtime, (1 - availability) * HORIZON, sharp=0.06)


@pytest.mark.parametrize("life", [200, 100_000])
def test_output_against_demand(life):
    supplies, demand = {"a": 3000, "b": 2000, "c": 1500}, 4000 if life < 1000 else 3400
    states, _, time = stays(
        frozenset(),
        lambda down: ((1 / 30 if id in down else 1 / life, down ^ {id}) for id in "abc"),
    )
    short = np.array([max(demand - sum(supplies[id] for id in {*"abc"} - s), 0) for s in states])
    result = run(
        horizon=HORIZON,
        components={id: {"mtbf": life, "repair": exponential(30)} for id in "abc"} | {"hull": {}},
        system="hull",
        functions={"power": {"supplies": supplies, "demand": demand, "loss": "80 per hour"}},
    )
    power, unmet = result.functions["power"], time @ short / demand
    assert_near(power.downtime, time[short > 0].sum(), sharp=0.06)
    assert_near(result.cost.off_hire, 80 * unmet, sharp=0.06)
    assert abs(1 - power.delivered.value - unmet / HORIZON) < 4 * power.delivered.se


def test_slow_steaming_and_stops_delay_her():
    def moves(down):
        return ((1 / 25 if id in down else 1 / 120, down ^ {id}) for id in "ab")

    states, _, time = stays(frozenset(), moves)
    result = run(
        horizon=HORIZON,
        components={id: {"mtbf": 120, "repair": exponential(25)} for id in "ab"},
        system={"parallel": ["a", "b"]},
        functions={"speed": {"needs": {"series": ["a", "b"]}, "slows_to": 0.6}},
        phases={"sea": {"lasts": 70, "holds": True}},
    )
    assert_near(result.voyage.delay, time @ [(0, 0.4, 1)[len(down)] for down in states])


def test_a_repair_that_may_do_harm():
    # A harmed seal is a state of its own, from which it fails after an exponential delay.
    def moves(state):
        job, harmed = state
        if job == "wear":
            yield from ((0.3 / 10, (None, True)), (0.7 / 10, (None, harmed)))
        elif job == "seal":
            yield 1 / 15, (None, False)
        else:
            yield from ((1 / 90, ("wear", harmed)), (harmed / 40, ("seal", False)))

    harms = {"mode": "seal", "chance": 0.3}
    modes = {
        "wear": {"mtbf": 90, "repair": {"takes": exponential(10), "harms": harms}},
        "seal": {"delay_time": exponential(40), "repair": exponential(15)},
    }
    result = run(horizon=HORIZON, components={"pump": {"modes": modes}})
    check(result, solve((None, False), moves, lambda state: state[0] is None))
