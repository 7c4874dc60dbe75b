"""The usual headings of records, by role."""

from marram.files.tables import heading_key


def _keys(*ranks: str) -> tuple[frozenset[str], ...]:
    return tuple(frozenset(map(heading_key, rank.split(","))) for rank in ranks)


def _each(firsts: str, seconds: str) -> str:
    """Return every heading made of one of each, in either order."""
    pairs = [(one, other) for one in firsts.split(",") for other in seconds.split(",")]
    return ",".join(f"{one} {other},{other} {one}" for one, other in pairs)


_COUNTERS = (
    "running hours, run hours, running hrs, run hrs, rh, operating hours, op hours, engine hours,"
    "hours run, running time, run time, operating time, service hours, driftstimer, drifttimmar,"
    "betriebsstunden, draaiuren, running, operating, rhrs, r hours, gangtimer, gangtid,"
    "laufstunden, bedrijfsuren, horas de funcionamiento, horas de servicio, horas de marcha,"
    "ώρες λειτουργίας"
)
_TOTALS = (
    "total running hours, total run hours, total rh, total counter, counter, counter reading,"
    "counter value, counter hours, hour counter, running hour counter, hour meter, meter,"
    "meter reading, meter hours, cumulative hours, zählerstand, odometer, tellerstand,"
    "timeteller, tællerstand, timetæller, urenstand, horómetro, contador, ωρόμετρο"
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
    "schedstart, schedfinish, targstartdate, targcompdate, scheduled date, bsc start date, date due"
)
_HOURS = f"h, hours, hrs, counter, {_COUNTERS}"
_NUMBER = "id, no, nr, number, code, nummer, kode"
_MACHINES = "equipment, equip, machinery, machine, asset, turbine, utstyr, udstyr, maskin"
_COMPONENTS = "component, comp, komponent, komponente, komp"
_LAST_DONE = "last done, last done on, last completed, last performed, last carried out, last"
_DUE = "due, next due, next"
_JOB_KINDS = (
    "job type, work type, order type, kind, kind of job, type of job, type of work, job kind,"
    "maintenance type, maint type, wo type, work order type, job class, activity type, event type,"
    "notifictn type, notification type, notif type, typ, auftragsart, meldungsart, jobbtype,"
    "wartungsart, arbeitsart, arbeidstype, jobbklasse,"
    "opgavetype, arbejdstype, soort werk, soort onderhoud, type onderhoud, werksoort,"
    "tipo de trabajo, tipo de mantenimiento, είδος εργασίας, τύπος εργασίας"
)
_UNPLANNED = (
    "unplanned, unscheduled, unexpected, unplanned job, ungeplant, uplanlagt, ongepland,"
    "imprevisto, no planificado, έκτακτη, corrective, fault"
)
_PLANNED = "preventive, preventative, planned, scheduled, geplant, planlagt, gepland, programado"
_MEANS_FAILED = "event, e, failed, failure, fail, is failed, has failed, is failure, observed"
_MEANS_SUSPENDED = (
    "censored, is censored, right censored, suspended, is suspended, suspension, survived,"
    "still running, in service"
)

_JOB_NUMBERS = (
    _each("job, task, pm, jobb", _NUMBER) + ", pmnum, maintenance plan, maintenance item,"
    "wartungsplan, jobbnr, opgavenr, taaknummer,"
    "código de trabajo, κωδικός εργασίας"
)

# Of two ranks the earlier is taken. Between columns of one rank, the user is asked; so a heading
# that may stand beside an older one goes in a rank of its own, lest a stored study stop opening.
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
        "dato, datum, fecha",
        "ημερομηνία, done, done on, carried out, date carried out, performed,"
        "date performed, work date, closed on, erledigt am, ausgeführt am, durchgeführt am,"
        "utført dato, dato utført, utført, udført dato, udført, uitgevoerd op, datum uitgevoerd,"
        "fecha de realización, fecha de ejecución, ημερομηνία εκτέλεσης",
        _PLANNED_DATES,
    ),
    "item": _keys(
        "equipment id, equipment no, equipment number, equipment code, assetnum, asset id,"
        "asset no, asset number, machine id, machine no, item id, unit id, system id, tag, tag no",
        _each(_MACHINES, _NUMBER),
        "equipment, asset, machine, utstyr",
        f"{_MACHINES}, machinery location, maschine, anlage, aggregat, maskine, apparaat,"
        "werktuig, installatie, equipo, máquina, μηχάνημα, εξοπλισμός",
        f"{_each(_MACHINES, 'name')}, sfi, sfi code, sfi no",
        "functional loc, functional location, func loc, location, technischer platz",
        "item, unit, system, engine, pump, generator, compressor",
    ),
    "part": _keys(
        "component id, component no, component code",
        _each(_COMPONENTS, _NUMBER),
        f"{_COMPONENTS}, componente, bauteil, onderdeel, εξάρτημα",
        _each(_COMPONENTS, "name, navn"),
        "part",
    ),
    "name": _keys(
        _each(f"{_MACHINES}, {_COMPONENTS}", "name, description, navn") + ", name, bezeichnung,"
        "description of functional location, description of technical object"
    ),
    "text": _keys(
        "job title, title, job name, job, task, task name, job description, description,"
        "short text, original short text, work description, wo description, work done, activity,"
        "action, beschreibung, kurztext, arbeit, tätigkeit, titel, beskrivelse, tittel, jobb,"
        "jobbnavn, jobbtittel, opgave, omschrijving, taak, werkzaamheden, descripción, trabajo,"
        "tarea, título, περιγραφή, εργασία, τίτλος, remarks, remark, comments, comment, notes,"
        "report, maintenance item text, maint plan text,"
        "bemerkung, merknad, bemærkning, opmerking, observaciones, παρατηρήσεις"
    ),
    "kind": _keys(
        _JOB_KINDS,
        "preventive, preventative",
        "pm type, job category, job action",
        "event, type, job, action, activity",
        _PLANNED,
    ),
    "breakdown": _keys("breakdown, breakdown flag, breakdown indicator, ausfall", _UNPLANNED),
    "counter": _keys(
        _TOTALS, _COUNTERS, _each(_HOURS, "done, at done, when done, at completion"), _SINCE
    ),
    "new_reading": _keys("new reading, new meter, new meter reading, new counter"),
    "state": _keys(
        "system status, order status, job status, wo status", "status, state, estado, κατάσταση"
    ),
    "order": _keys(
        "order, order no, order number, wonum, work order, work order no, wo, wo id, wo no,"
        "auftrag, arbeidsordre, arbejdsordre, werkorder, orden de trabajo",
        _JOB_NUMBERS,
    ),
    "notification": _keys("notification, notifctn, notification no, meldung"),
    "parent": _keys("parent, parent wo, parent order, superior order"),
    "vessel": _keys(
        "vessel, ship, fartøy, fartyg, schiff, skip, skib, fartøj, schip, vaartuig, buque, barco,"
        "πλοίο",
        "vessel name, ship name",
        "imo, imo no, imo number",
        "siteid, site",
    ),
    "mode": _keys("failure mode, mode, mode of failure", "failure cause, cause, problemcode"),
}
# Those of a job list, and the further ones that a review takes from a history.
REVIEW_HEADINGS = {
    "job": _keys(_JOB_NUMBERS),
    "interval": _keys(
        "interval, frequency, freq, periodicity, period, every, cycle, job interval, job frequency,"
        "maintenance interval, interval value, frequency value, intervall, wartungsintervall,"
        "frekvens, hyppighed, frequentie, intervalo, frecuencia, periodicidad, διάστημα, συχνότητα,"
        + _each("interval, frequency", f"calendar, {_HOURS}")
    ),
    "last_done": _keys(
        f"{_LAST_DONE}, {_each(_LAST_DONE, 'date')}, zuletzt erledigt, zuletzt ausgeführt,"
        "letzte ausführung, sist utført, sidst udført, laatst uitgevoerd, última realización,"
        "última fecha, τελευταία εκτέλεση"
    ),
    "last_counter": _keys(
        _each(_HOURS, f"{_LAST_DONE}, at last done, when last done, bei letzter ausführung")
        + ", timer sist utført, timer sidst udført, uren laatst uitgevoerd, horas última "
        "realización, ώρες τελευταίας εκτέλεσης"
    ),
    "present_counter": _keys(
        _each(f"{_HOURS}, reading, timer, uren", "present, current, now, today, actual, latest")
        + ", aktuelle betriebsstunden, nåværende timer, aktuelle timer, huidige draaiuren,"
        "horas actuales, τρέχουσες ώρες",
        _TOTALS,
        _COUNTERS,
    ),
    "since_counter": _keys(f"{_SINCE}, {_each(_HOURS, 'since last done, since last, since')}"),
    "due": _keys(
        f"{_DUE}, {_each(_DUE, 'date')}, fällig, fällig am, forfall, forfallsdato, forfalder,"
        "forfaldsdato, vervaldatum, vencimiento, próxima fecha, επόμενη εκτέλεση"
    ),
    "due_counter": _keys(_each(_HOURS, f"{_DUE}, due at")),
    "required": _keys(
        "class, class job, class item, class related, class code, class no, class ref, cms, csm,"
        "survey, statutory, mandatory, solas, marpol, regulatory, class statutory, klasse,"
        "klassejobb, klassekrav, lovpålagt, wettelijk, clase, reglamentario, κλάση, νηογνώμονας"
    ),
    "critical": _keys(
        "critical, criticality, crit, safety critical, critical equipment, critical job, ism,"
        "ism critical, is critical, abc indicator, kritisch, kritikalität, kritisk, kritikalitet,"
        "kritiek, crítico, criticidad, κρίσιμο, κρισιμότητα"
    ),
    "cost": _keys(
        "total cost, total costs, total act costs, actual cost, actual costs, gesamtkosten",
        "cost, costs, job cost, amount, kosten, kostnad, kostnader, omkostning, omkostninger,"
        "coste, costo, importe, κόστος",
        "actlabcost, actmatcost, actservcost, acttoolcost,"
        + _each("labour, labor, parts, spares, spare parts, material, service", "cost, costs"),
        "estimated cost, est cost, planned cost, budget",
    ),
    "currency": _keys("currency, curr, währung, valuta, moneda, νόμισμα"),
    "man_hours": _keys(
        "man hours, man hrs, mh, labour hours, labor hours, actual labor hours, work hours,"
        "actlabhrs, actual work, est man hours, estimated man hours, mannstunden, arbeitsstunden,"
        "arbeidstimer, mannetimer, mandetimer, arbejdstimer, manuren, horas hombre, εργατοώρες"
    ),
    "takes": _keys(
        "duration, repair time, job duration, time taken, time to repair, dauer, varighet,"
        "varighed, duur, duración, διάρκεια"
    ),
    "downtime": _keys(
        "off hire, off hire time",
        "downtime, down time, breakdown dur, breakdown duration, ausfallzeit, stillstand, nedetid,"
        "stilstand, tiempo de parada, χρόνος ακινησίας, delay, lost, "
        + _each("hours, days, time", "lost, delay, down, off hire"),
    ),
    "finding": _keys(
        "finding, findings, defect found, defects found, inspection result, result, condition,"
        "condition found, befund, ergebnis, funn, fund, resultat, bevinding, bevindingen,"
        "resultado, hallazgos, ευρήματα, αποτέλεσμα"
    ),
}
TELL_OF_WORK = HEADINGS["text"][0] | REVIEW_HEADINGS["finding"][0]
PART_COSTS = REVIEW_HEADINGS["cost"][2]  # which are added up
DATE_PIECES = _keys(
    "year, yr, yyyy, jahr, år, jaar, año, έτος",
    "month, mm, monat, måned, maand, mes, μήνας",
    "day, dd, tag, dag, día, ημέρα",
)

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
    JOB_NUMBERS,
    UNPLANNED,
) = _keys(
    _TO_FAILURE,
    _SINCE,
    _PLANNED_DATES,
    _JOB_KINDS,
    f"{_MEANS_FAILED}, event observed, breakdown, {_UNPLANNED}",
    _MEANS_SUSPENDED,
    _PLANNED,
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
    _JOB_NUMBERS,
    _UNPLANNED,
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


def keys_of(*roles: str) -> frozenset[str]:
    """Return every heading of these roles, whatever its rank."""
    return frozenset().union(*(keys for role in roles for keys in HEADINGS[role]))


KNOWN = keys_of(*HEADINGS).union(STARTS, ENDS, GROUPS)
