"""An invented fleet's job list and history, as different maintenance systems might export them."""

import csv
from collections import defaultdict
from dataclasses import dataclass

import openpyxl


@dataclass(frozen=True)
class Language:
    jobs: str  # headings: vessel, machine, title, interval, last done, hours then, hours now
    history: str  # vessel, machine, date, kind, title, counter, cost
    words: str  # planned, broke; overhaul, its fault; seal job, its fault; grease; hours, months
    dates: str = "%d.%m.%Y"
    encoding: str = "cp1252"


LANGUAGES = {
    "English": Language(
        "Ship;Equipment;Task;Frequency;Last completed;Counter at last done;Current counter",
        "Ship;Equipment;Completed;Work type;Task;Counter;Actual cost (EUR)",
        "PM;CM;Major overhaul;Tripped, stripped and rebuilt;Renew shaft seal;Seal leaking;"
        "Lubricate;Hrs;Months",
        "%d-%b-%Y",
    ),
    "German": Language(
        "Schiff;Anlage;Tätigkeit;Intervall;Zuletzt erledigt;Betriebsstunden bei letzter Ausführung;"
        "Aktuelle Betriebsstunden",
        "Schiff;Anlage;Erledigt am;Wartungsart;Beschreibung;Betriebsstunden;Kosten (€)",
        "Geplant;Störung;Grundüberholung;Ausgefallen;Wellendichtung erneuern;"
        "Gleitringdichtung undicht;Abschmieren;Std.;Monate",
    ),
    "Norwegian": Language(
        "Fartøy;Komponent;Jobb;Intervall;Sist utført;Timer sist utført;Nåværende timer",
        "Fartøy;Komponent;Utført dato;Jobbtype;Beskrivelse;Driftstimer;Kostnad NOK",
        "Planlagt;Korrektiv;Overhaling;Havari;Skifte akseltetning;Lekkasje i tetning;Smøring;"
        "timer;mnd",
    ),
    "Danish": Language(
        "Skib;Udstyr;Opgave;Hyppighed;Sidst udført;Timer sidst udført;Aktuelle timer",
        "Skib;Udstyr;Udført dato;Opgavetype;Beskrivelse;Driftstimer;Omkostning (DKK)",
        "Forebyggende;Afhjælpende;Hovedeftersyn;Nedbrud;Udskift akseltætning;Utæt tætning;Smøring;"
        "timer;måneder",
    ),
    "Dutch": Language(
        "Schip;Werktuig;Taak;Frequentie;Laatst uitgevoerd;Uren laatst uitgevoerd;Huidige draaiuren",
        "Schip;Werktuig;Datum;Soort onderhoud;Omschrijving;Draaiuren;Kosten EUR",
        "Gepland;Storing;Revisie;Kapot;Asafdichting vervangen;Afdichting lekt;Smeren;uur;maanden",
        "%d-%m-%Y",
    ),
    "Spanish": Language(
        "Buque;Equipo;Tarea;Periodicidad;Última realización;Horas última realización;"
        "Horas actuales",
        "Buque;Equipo;Fecha;Tipo de trabajo;Descripción;Horas de funcionamiento;Coste (€)",
        "Preventivo;Correctivo;Revisión general;Avería;Cambio de sello;Fuga en el sello;Engrase;"
        "horas;meses",
        "%d/%m/%Y",
    ),
    "Greek": Language(
        "ΠΛΟΙΟ;ΜΗΧΑΝΗΜΑ;ΕΡΓΑΣΙΑ;ΣΥΧΝΟΤΗΤΑ;ΤΕΛΕΥΤΑΙΑ ΕΚΤΕΛΕΣΗ;ΩΡΕΣ ΤΕΛΕΥΤΑΙΑΣ ΕΚΤΕΛΕΣΗΣ;"
        "ΤΡΕΧΟΥΣΕΣ ΩΡΕΣ",
        "Πλοίο;Μηχάνημα;Ημερομηνία;Είδος εργασίας;Περιγραφή;Ώρες λειτουργίας;Κόστος (€)",
        "Προληπτική;Βλάβη;Γενική επισκευή;Βλάβη;Αντικατάσταση στυπιοθλίπτη;Διαρροή στυπιοθλίπτη;"
        "Λίπανση;ώρες;μήνες",
        "%d/%m/%Y",
        "cp1253",
    ),
}
_TITLES = {
    "overhaul": "Overhaul",
    "overhaul broke": "Failed in service",
    "seal": "Replace seal",
    "seal broke": "Seal leaking",
    "grease": "Grease",
    "inspect": "Inspect",
    "inspect broke": "Failed in service",
}


def _save(path, rows, encoding="utf-8", delimiter=","):
    with path.open("w", newline="", encoding=encoding) as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path


def _interval(job):
    return (job["interval"] / 730, "M") if job["by_calendar"] else (job["interval"], "H")


def _tables(fleet):
    jobs = [["Vessel", "Tag", "Equipment name", "PM code", "Title", "Interval", "Last done"]]
    jobs[0] += ["Last done hours", "Hours now", "Statutory"]
    jobs += [
        [j["vessel"], j["code"], j["name"], j["number"], _TITLES[j["title"]],
         "{:g}{}".format(*_interval(j)), j["last"], j["last_counter"], j["counter"], "No"]
        for j in fleet.jobs
    ]  # fmt: skip
    history = [["Vessel", "Tag", "Equipment name", "PM code", "Work done", "Date", "Unplanned"]]
    history[0] += ["Hour meter", "Total cost", "Findings"]
    history += [
        [r["vessel"], r["code"], r["name"], r["number"], _TITLES[r["title"]], r["date"],
         "Yes" if r["broke"] else "No", r["counter"], r["cost"],
         {None: "", True: "Worn", False: "OK"}[r["finding"]]]
        for r in fleet.history
    ]  # fmt: skip
    return jobs, history


def _without(rows, *headings):
    kept = [n for n, heading in enumerate(rows[0]) if heading not in headings]
    return [[row[n] for n in kept] for row in rows]


def plain(fleet, folder):
    jobs, history = _tables(fleet)
    return [_save(folder / "plan.csv", jobs), _save(folder / "done.csv", history)]


def in_language(name):
    def write(fleet, folder):
        language = LANGUAGES[name]
        planned, broke, *words, hours, months = language.words.split(";")
        titles = dict(zip(_TITLES, words, strict=False))

        def figure(number):
            return "" if number is None else f"{number:,.0f}".replace(",", ".")

        jobs = [
            [j["vessel"], j["name"], titles[j["title"]],
             f"{figure(_interval(j)[0])} {months if j['by_calendar'] else hours}",
             j["last"].strftime(language.dates), figure(j["last_counter"]), figure(j["counter"])]
            for j in fleet.jobs
        ]  # fmt: skip
        history = [
            [r["vessel"], r["name"], r["date"].strftime(language.dates),
             broke if r["broke"] else planned, titles[r["title"]], figure(r["counter"]),
             figure(r["cost"])]
            for r in fleet.history
        ]  # fmt: skip
        return [
            _save(
                folder / "b.csv", [language.history.split(";"), *history], language.encoding, ";"
            ),
            _save(folder / "a.csv", [language.jobs.split(";"), *jobs], language.encoding, ";"),
        ]

    return write


def a_pair_for_each_vessel(fleet, folder):
    """No column names the vessel, and the history has only the machines' names."""
    jobs, history = _tables(fleet)
    paths = []
    for vessel in dict.fromkeys(row[0] for row in jobs[1:]):
        for name, rows, dropped in (
            (f"{vessel} jobs", jobs, ()),
            (f"history_MV_{vessel.upper()}_2025", history, ("Tag", "PM code")),
        ):
            own = [rows[0], *(row for row in rows if row[0] == vessel)]
            paths.append(_save(folder / f"{name}.csv", _without(own, "Vessel", *dropped)))
    return paths


def a_sheet_for_each_machine(fleet, folder):
    """One workbook. The list has a column of units, and names each machine once."""
    jobs, history = _tables(fleet)
    book, seen = openpyxl.Workbook(), set()
    book.active.append(["Planned maintenance"])
    book.active.append([*jobs[0][:6], "Unit", *jobs[0][6:]])
    for row, job in zip(jobs[1:], fleet.jobs, strict=True):
        names = [None, None] if tuple(row[:2]) in seen else row[1:3]
        seen.add(tuple(row[:2]))
        book.active.append([row[0], *names, *row[3:5], *_interval(job), *row[6:]])
    by_name = defaultdict(list)
    for row in history[1:]:
        by_name[row[2]].append(row)
    for name, rows in by_name.items():
        sheet = book.create_sheet(name)
        for row in _without([history[0], *rows], "Tag", "Equipment name"):
            sheet.append(row)
    book.save(folder / "system.xlsx")
    return [folder / "system.xlsx"]


def group_rows(fleet, folder):
    """A printed report: each machine is a row of its own, with its jobs under it."""
    jobs, history = _tables(fleet)
    by_machine = defaultdict(list)
    for row in history[1:]:
        by_machine[row[2]].append(row[:1] + row[3:])
    rows = [["History report"], [], history[0][:1] + history[0][3:]]
    for name, own in by_machine.items():
        rows += [[f"Equipment: {name}"], *own]
    return [_save(folder / "report.txt", rows, delimiter="\t"), _save(folder / "plan.csv", jobs)]


def only_free_text(fleet, folder):
    """Nothing but the words says which jobs were breakdowns, so it needs `accept`."""
    jobs, history = _tables(fleet)
    history = _without(history, "PM code", "Unplanned", "Findings")
    return [_save(folder / "plan.csv", jobs), _save(folder / "done.csv", history)]


LAYOUTS = {name: in_language(name) for name in LANGUAGES} | {
    each.__name__.replace("_", " "): each
    for each in (a_pair_for_each_vessel, a_sheet_for_each_machine, group_rows, only_free_text)
}


def advice(result):
    """Return each job's advice, in a form that no layout changes."""
    return sorted(
        (
            job.vessel.casefold(),
            job.component,
            job.verdict,
            job.current,
            job.recommended,
            round(job.yearly_saving),
        )
        for job in result.jobs
    )
