"""What a vessel costs to simulate in a fleet, and the true cost of the advice on its spares.

Each invented world has one pooled part. Every pair of stocks is simulated at length, on another
seed than the advice saw, and the cheapest is taken as the truth.
"""

import json
import statistics
import tempfile
import time
from itertools import product
from pathlib import Path
from random import Random

import marram
from marram import examples
from marram.files.editing import read_data
from marram.files.study import read_study

SIZES = (1, 6, 50, 200)
WORLDS = 30


def seconds_a_vessel(data, folder, vessels):
    """Return the CPU time of one more history for one vessel, so that set-up isn't counted."""
    study = read_study(json.dumps(data), folder=folder)
    few = max(2_000_000 // marram.simulate(study, histories=1).events, 2)
    times = []
    for histories in (few, 4 * few):
        start = time.process_time()
        marram.simulate(study, histories=histories, threads=1)
        times.append(time.process_time() - start)
    return (times[1] - times[0]) / (3 * few) / vessels


def speed(folder):
    heads = " | ".join(f"{size} in a fleet" for size in SIZES)
    print(f"| example | one ship alone, µs a history | {heads} |\n|---" + "|--:" * 5 + "|")
    for name in ("sister-ships", "engine-room"):
        examples.copy(name, folder / name)
        data = read_data((folder / name / "study.yaml").read_text("utf-8"))
        data = {key: value for key, value in data.items() if key not in ("fleet", "alternatives")}
        alone, ratios = seconds_a_vessel(data, folder / name, 1), []
        study = read_study(json.dumps(data), folder=folder / name)
        stocked = [id for id, part in study.parts.items() if part.stock is not None]
        for size in SIZES:
            ashore = {id: {"stock": size // 2 + 1, "transfer": "4 days"} for id in stocked}
            fleet = {"vessels": {f"v{n}": {} for n in range(size)}, "ashore": ashore}
            crews = dict(data["crews"])
            if "maker" in crews:
                crews["maker"] = {**crews["maker"], "size": size // 6 + 1}
            each = seconds_a_vessel({**data, "crews": crews, "fleet": fleet}, folder / name, size)
            ratios.append(f"{each / alone:.2f}")
        print(f"| `{name}` | {alone * 1e6:,.0f} | {' | '.join(ratios)} |", flush=True)


def world(seed, planned):
    draw = Random(seed)
    scale, count = draw.choice((20_000, 40_000, 80_000)), draw.choice((1, 2, 4))
    life = {"type": "weibull", "shape": draw.uniform(1.5, 3) if planned else 1, "scale": scale}
    lead = {"type": "lognormal", "mean": (mean := draw.uniform(600, 4000)), "sd": mean / 3}
    part = {"price": draw.choice((1e4, 4e4, 1.5e5)), "exchange_cost": 2000, "lead_time": lead}
    task = {"do": "overhaul", "components": ["unit"], "every": scale // 3, "stagger": True}
    return {
        "marram": 1,
        "horizon": "15 years",
        "components": {
            "unit": {"count": count, "life": life, "repair": {"takes": 10, "parts": {"spare": 1}}}
        },
        "tasks": {"exchange": task | {"parts": {"spare": 1}}} if planned else {},
        "parts": {"spare": part | {"stock": draw.choice((0, 1, 2))}},
        "costs": {"holding": "20% per year", "off_hire": f"{draw.choice((3, 10, 30))}000 per day"},
        "simulation": {"after_horizon": "ends"},
        "fleet": {
            "vessels": {f"v{n}": {} for n in range(draw.choice((3, 6, 10)))},
            "ashore": {
                "spare": {"stock": draw.choice((0, 1, 3)), "transfer": draw.uniform(24, 400)}
            },
        },
    }


def true_costs(data, wanted):
    """Return the cost of some pairs of stocks, and of all that could be the cheapest."""

    def costs(pairs, histories):
        plans = {
            f"{aboard} {ashore}": {
                "parts": {"spare": {"stock": aboard}},
                "fleet": {"ashore": {"spare": {"stock": ashore}}},
            }
            for aboard, ashore in pairs
        }
        study = read_study(json.dumps(data | {"alternatives": plans}))
        run = marram.simulate(study, histories=histories, seed=999)
        return dict(
            zip(pairs, (p.cost.total.value for p in run.alternatives.values()), strict=True)
        )

    rough = costs(list(product(range(4), [*range(14), 16, 19, 23, 28])), 200)
    return costs(list({*sorted(rough, key=rough.get)[:8], *wanted}), 8_000)


def advice(planned):
    excess = {"the present stocks": [], "`run`'s suggestion": [], "`optimize`": []}
    for seed in range(WORLDS):
        data = world(seed, planned)
        now = data["parts"]["spare"]["stock"], data["fleet"]["ashore"]["spare"]["stock"]
        run = marram.simulate(read_study(json.dumps(data)), histories=2000)
        stock = {"stock": {"from": 0, "to": 4}}
        vary = {"parts": {"spare": stock}}
        vary["fleet"] = {"ashore": {"spare": {"stock": {"from": 0, "to": 30}}}}
        study = read_study(json.dumps(data | {"optimize": {"vary": vary}}))
        best = marram.optimize(study, effort=0.3).best._study
        pairs = [
            now,
            (run.parts["spare"].suggested_stock, run.ashore["spare"].suggested_stock),
            (best.parts["spare"].stock, best.fleet.ashore["spare"].stock),
        ]
        costs = true_costs(data, pairs)
        for row, pair in zip(excess.values(), pairs, strict=True):
            row.append(costs[pair] / min(costs.values()) - 1)
    for name, row in excess.items():
        harmed = sum(a > b + 0.005 for a, b in zip(row, excess["the present stocks"], strict=True))
        demand = "mostly planned" if planned else "random"
        figures = f"{statistics.median(row):.1%} | {max(row):.1%} | {harmed} of {WORLDS}"
        print(f"| {demand} | {name} | {figures} |", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        speed(Path(scratch))
    print("\n| demand | stocks | median cost over the best | worst | dearer than the present |")
    print("|---|---|--:|--:|--:|")
    advice(planned=False)
    advice(planned=True)
