"""The usual headings of records, by role."""

from marram.files.tables import heading_key


def _keys(*ranks: str) -> tuple[frozenset[str], ...]:
    return tuple(frozenset(map(heading_key, rank.split(","))) for rank in ranks)


_COUNTERS = (
    "running hours, run hours, running hrs, run hrs, rh, operating hours, op hours, engine hours,"
    "hours run, running time, run time, operating time, service hours, driftstimer, drifttimmar,"
    "betriebsstunden, draaiuren, running, operating"
)
_TOTALS = (
    "total running hours, total run hours, total rh, total counter, counter, counter reading,"
    "counter value, counter hours, hour counter, running hour counter, hour meter, meter,"
    "meter reading, meter hours, cumulative hours, zählerstand, odometer"
)
_SINCE = (
    "hours since overhaul, running hours since overhaul, rh since overhaul, since overhaul, tso"
)
_TO_FAILURE = (
    "time to failure, times to failure, ttf, failure time, failure times, failure age,"
    "age at failure, hours to failure, running hours to failure, days to failure,"
    "cycles to failure, time between failures, tbf"
)
_PLANNED_DATES = (
    "bas start date, basic start date, basic fin date, basic finish date, due date, planned date,"
    "schedstart, schedfinish, targstartdate, targcompdate, scheduled date"
)
_JOB_KINDS = (
    "job type, work type, order type, kind, kind of job, type of job, type of work, job kind,"
    "maintenance type, maint type, wo type, work order type, job class, activity type, event type,"
    "notifictn type, notification type, notif type, typ, auftragsart, meldungsart, jobbtype"
)
_MEANS_FAILED = "event, e, failed, failure, fail, is failed, has failed, is failure, observed"
_MEANS_SUSPENDED = (
    "censored, is censored, right censored, suspended, is suspended, suspension, survived,"
    "still running, in service"
)

# Of two ranks the earlier is taken. Between columns of one rank, the user is asked.
HEADINGS = {
    "time": _keys(
        "time, times, t, life, lives, lifetime, life time, service life, age, duration, hours, hrs,"
        "days, weeks, months, years, cycles, km, miles, distance, starts, state end time,"
        "time to f or s, time in service, hours in service, survival time, exit, exit age, time1,"
        f"levetid, lebensdauer, {_TO_FAILURE}, {_COUNTERS}",
        _SINCE,
    ),
    "status": _keys(
        "status, state, censor, cens, censoring, censor code, censoring type, state f or s, f or s,"
        f"f/s, event observed, delta, {_MEANS_FAILED}, {_MEANS_SUSPENDED}",
        f"outcome, result, removal reason, reason for removal, {_JOB_KINDS}",
    ),
    "count": _keys("count, counts, frequency, freq, number in state, number of units"),
    "entry": _keys("entry, entry age, entry time, age at entry, truncation, left truncation"),
    "lower": _keys("lower, left, l, last inspected, time lower, lower bound, interval start"),
    "upper": _keys("upper, right, u, r, time upper, time2, upper bound, interval end"),
    "installed": _keys(
        "hours at installation, hours at install, counter at installation",
        "installed, date installed, install date, installation date, installed on, fitted",
    ),
    "removed": _keys(
        "hours at removal, counter at removal", "removed, date removed, removal date, removed on"
    ),
    "date": _keys(
        "date, datetime, timestamp, job date, event date, failure date, date done, done date,"
        "date completed, completed, completed date, completion date, completn date, finish date,"
        "finished, actual finish, actual finish date, actual start, actfinish, actstart, faildate,"
        "reportdate, reported, date reported, reported date, notif date, notification date,"
        "created on, malfunct start, malfunction start, malfunct end, start date, end date,"
        f"dato, datum, fecha, {_PLANNED_DATES}"
    ),
    "item": _keys(
        "equipment id, equipment no, equipment number, equipment code, assetnum, asset id,"
        "asset no, asset number, machine id, machine no, item id, unit id, system id, tag, tag no",
        "equipment, asset, machine, utstyr",
        "equipment name, asset name, machine name, sfi, sfi code",
        "functional loc, functional location, func loc, location, technischer platz",
        "item, unit, system, engine, pump, generator, compressor",
    ),
    "part": _keys("component id, component no, component code", "component, comp", "part"),
    "kind": _keys(_JOB_KINDS, "preventive, preventative", "event, type, job, action, activity"),
    "breakdown": _keys("breakdown, breakdown flag, breakdown indicator, ausfall"),
    "counter": _keys(_TOTALS, _COUNTERS, _SINCE),
    "new_reading": _keys("new reading, new meter, new meter reading, new counter"),
    "state": _keys("system status, order status, job status, wo status", "status, state"),
    "order": _keys(
        "order, order no, order number, wonum, work order, work order no, wo, wo id, wo no,"
        "job no, job number, job id, auftrag"
    ),
    "notification": _keys("notification, notifctn, notification no, meldung"),
    "parent": _keys("parent, parent wo, parent order, superior order"),
    "vessel": _keys(
        "vessel, ship, fartøy, fartyg, schiff",
        "vessel name, ship name",
        "imo, imo no, imo number",
        "siteid, site",
    ),
    "mode": _keys("failure mode, mode, mode of failure", "failure cause, cause, problemcode"),
}

(
    TO_FAILURE,
    SINCE_OVERHAUL,
    PLANNED_DATES,
    JOB_KINDS,
    MEANS_FAILED,
    MEANS_SUSPENDED,
    MEANS_PLANNED,
    STARTS,
    ENDS,
    PERHAPS_COUNTS,
    PERHAPS_COUNTERS,
    GROUPS,
    UNITS,
    NOT_TIMES,
    WEAR_UNITS,
    RENEWED,
) = _keys(
    _TO_FAILURE,
    _SINCE,
    _PLANNED_DATES,
    _JOB_KINDS,
    f"{_MEANS_FAILED}, event observed, breakdown",
    _MEANS_SUSPENDED,
    "preventive, preventative",
    "start, from, start time, begin, tstart",
    "end, to, end time, stop, tstop",
    "n, number, qty, quantity, weight, weights, antall, anzahl",
    "hours, hrs, total hours, reading, cycles, starts, km",
    "group, subset id, subset, sample, population",
    "unit, units, uom, time unit",
    "cycles, km, miles, starts",
    "id, serial, serial no, serial number, cylinder, cylinder no, cyl, cyl no, liner, bearing,"
    "position, unit no, unit number, name, specimen",
    "renewed, renewal, replaced, replacement, overhauled, new",
)
TIMES_OF_DAY = {
    heading_key(date): _keys(times)[0]
    for date, times in {
        "date": "time, time of day",
        "malfunct start": "start malfn (t), malfunction start",
        "malfunct end": "malfunction end, malf end (t)",
        "notif date": "notif time",
        "completn date": "completion time, completn time",
    }.items()
}
KNOWN = frozenset().union(STARTS, ENDS, GROUPS, *(r for ranks in HEADINGS.values() for r in ranks))
