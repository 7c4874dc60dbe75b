"""The figures of a finished history, by their paths in the JSON result."""

COSTS = (
    "inspection",
    "maintenance",
    "parts",
    "holding",
    "crew",
    "off_hire",
    "per_failure",
    "risk",
)


def tallied(study):
    """Yield the path of every figure that is a plain count or sum."""
    sections = {
        "components": ("downtime", "failed_time", "failures", "defects_found", "cost"),
        "tasks": ("done", "overdue"),
        "parts": ("used", "waits", "shortage", "downtime"),
        "crews": ("man_hours",),
        "functions": ("downtime",),
        "phases": ("time", "downtime", "failures", "passages"),
    }
    for section, names in sections.items():
        yield from ((section, id, name) for id in getattr(study, section) for name in names)
    yield from (("system", name) for name in ("downtime", "failures", "outages"))
    for cause in ("work", "parts", "crew", "discovery", "port"):
        yield "system", "downtime_split", cause
    for id, component in study.components.items():
        for name in ("failures", "defects_found", "defects_missed"):
            yield from (("components", id, "modes", mode, name) for mode in component.modes)
    for id in study.tasks:
        yield from (("tasks", id, "done_by_phase", phase) for phase in study.phases)
    if study.phases:
        for name in ("late_departures", "late_hours", "waiting_for_port", "delay", "tows"):
            yield "voyage", name
    yield from (("cost", kind) for kind in COSTS)


def yearly(study):
    yield from (("tasks", id, "done_by_year") for id in study.tasks)
    yield from (("parts", id, "used_by_year") for id in study.parts)
    yield from (("crews", id, "man_hours_by_year") for id in study.crews)
    yield from (("cost_by_year", kind) for kind in COSTS)


def ratio(part, whole, otherwise=None):
    return part / whole if whole else otherwise


def figures(ship, judge):
    study, tally = ship.study, ship.tally
    found = {path: tally[path] for path in tallied(study)}
    for path in yearly(study):
        found.update({(*path, str(year)): tally[*path, year] for year in range(ship.years)})
    found["cost", "total"] = sum(tally["cost", kind] for kind in COSTS)

    up, failures = tally["needed"] - tally["system", "downtime"], tally["system", "failures"]
    found["system", "availability"] = ratio(up, tally["needed"], 1.0)
    found["system", "reliability"] = float(failures == 0)
    found["system", "mean_time_between_failures"] = ratio(up, failures)
    found["system", "mean_time_to_first_failure"] = judge.first_failure
    found["system", "downtime_percentiles", "p50"] = tally["system", "downtime"]
    found["cost_percentiles", "p50"] = found["cost", "total"]

    for section in ("components", "functions"):
        for id in getattr(study, section):
            found[section, id, "availability"] = 1 - tally[section, id, "downtime"] / study.horizon
    for id in study.components:
        found["components", id, "running"] = ship.running_hours[id]
        for index, name in (("fci", "failures"), ("deci", "outages"), ("dtci", "downtime")):
            share = ratio(tally["components", id, index], tally["system", name], 0.0)
            found["components", id, index] = share
    for id, function in study.functions.items():
        unmet = ratio(tally["functions", id, "unmet"], tally["functions", id, "demanded"], 0.0)
        found["functions", id, "delivered"] = 1 - unmet if function.supplies else None
    for id in study.parts:
        found["parts", id, "stock_out"] = float(tally["parts", id, "waits"] > 0)
    for id, phase in study.phases.items():
        time = tally["phases", id, "time"] * phase.needed
        found["phases", id, "availability"] = ratio(time - tally["phases", id, "downtime"], time)
        found["phases", id, "passage_reliability"] = ratio(
            tally["phases", id, "good passages"], tally["phases", id, "passages"]
        )
    return {"/".join(path): value for path, value in found.items()}
