"""The plain words for how a life ended, what a job was, and whether it was done."""

import re

from marram.wording import folded, words_in


def _by_word(words: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, text in words.items() for word in folded(text).split()}


_KINDS = _by_word(
    {
        "failure": "failure failures failed fail breakdown broken broke corrective emergency cm em "
        "exact dead ausfall ausgefallen havari svikt unplanned unscheduled störung "
        "ungeplant korrektiv korrektivt korrigerende uplanlagt nedbrud afhjælpende storing "
        "correctief ongepland avería correctivo βλάβη διορθωτική έκτακτη",
        "suspension": "suspended suspension censored right survived survivor running working "
        "operating alive ok unfailed",
        "renewal": "replacement replaced replace renewal renewed overhaul overhauled installed "
        "installation commissioned commissioning new overhaling überholung "
        "austausch erneuerung utskifting udskiftning hovedeftersyn revisie vervanging sustitución "
        "reemplazo αντικατάσταση",
        "planned": "preventive preventative planned scheduled pm geplant vorbeugend planlagt "
        "forebyggende gepland preventief preventivo programado planificado προληπτική "
        "προγραμματισμένη",
        "ignore": "inspection inspected check test survey reading cleaning lubrication "
        "greasing inspektion prüfung kontrolle ablesung reinigung schmierung inspeksjon kontroll "
        "avlesning rengjøring smøring eftersyn kontrol aflæsning rengøring inspectie controle "
        "meterstand reiniging smering inspección prueba lectura limpieza engrase επιθεώρηση "
        "έλεγχος δοκιμή μέτρηση καθαρισμός λίπανση",
        "left": "left",
        "interval": "interval",
        "end": "end retired decommissioned scrapped sold",
    }
)
_FILLERS = frozenset(
    folded(
        "maintenance maint job work order after on of still part major wartung instandhaltung "
        "vedlikehold vedligehold onderhoud mantenimiento συντήρηση"
    ).split()
)
_PHRASES = {
    "in service": "suspension",
    "still in service": "suspension",
    "in operation": "suspension",
    "not failed": "suspension",
    "break down": "failure",
    "counter reading": "ignore",
    "meter reading": "ignore",
    "end of observation": "end",
    "not planned": "failure",
    "γενικη επισκευη": "renewal",
    "revision general": "renewal",
}
_ROUTINE = frozenset(
    [
        "routine",
        "rutine",
        "rutina",
        "periodic",
        "ρουτινα",
        "maintenance",
        "wartung",
        "vedlikehold",
        "vedligehold",
        "onderhoud",
        "mantenimiento",
    ]
)
_METER = re.compile(
    r"new (meter|counter)|(meter|counter) (replaced|replacement|changed?|renewed|reset)"
)
# What a phrase means that has words of these meanings, such as "breakdown replacement".
_TOGETHER = {
    frozenset({"planned"}): "renewal",
    frozenset({"planned", "renewal"}): "renewal",
    frozenset({"planned", "ignore"}): "ignore",
    frozenset({"failure", "renewal"}): "failure",
    frozenset({"left", "suspension"}): "left",
    frozenset({"interval", "suspension"}): "interval",
}
LETTERS = {"f": "failure", "s": "suspension", "c": "suspension"}
YES = frozenset(["1", "true", "yes", "y", "x", "ja", "wahr", "sann", "j", "sí", "si", "ναι"])
NO = frozenset(
    ["0", "false", "no", "n", "nei", "nej", "nein", "falsch", "usann", "nee", "όχι", "οχι"]
)

# SAP lists several states at once, and the first of these that appears decides. Its deletion flag
# is set on closed orders before they are archived, so it cancels only an order that isn't done.
_STATES = (
    ("cancelled", "can cancelled canceled rejected deleted void ncmp storniert kansellert "
     "annulleret geannuleerd cancelado anulado ακυρώθηκε"),
    ("done", "comp close closed complete completed done finished history histedit teco clsd noco "
     "cnf erledigt abgeschlossen utført fullført ferdig udført afsluttet gereed uitgevoerd "
     "afgerond completado realizado cerrado terminado ολοκληρώθηκε εκτελέστηκε"),
    ("cancelled", "dlfl dlt"),
    ("open", "open wappr appr inprg wmatl wsch wpcond planned scheduled pending due overdue issued "
     "started progress postponed deferred waiting crtd rel pcnf osno nopr nopo incomplete offen "
     "geplant åpen planlagt åben gepland abierto pendiente εκκρεμεί"),
)  # fmt: skip
_NOT_YET = re.compile(r"\b(to be|not yet|yet to|awaiting|waiting (for|on|to)|ready (for|to))\b")
_DOUBTFUL = frozenset(["not", "partly", "partially", "nicht", "ikke", "niet", "no", "δεν"])


def kind_of(code: str) -> str | None:
    """Return what a status or kind of job plainly means. Every word of it must be known."""
    words = words_in(code)
    phrase = " ".join(words)
    if "?" in code:
        return None
    if _METER.fullmatch(phrase):
        return "meter"
    if phrase in _PHRASES:
        return _PHRASES[phrase]
    meanings = frozenset(_KINDS.get(word, "") for word in words if word not in _FILLERS)
    if meanings == {"failure", ""} and set(words) - _FILLERS - set(_KINDS) == {"repair"}:
        return "failure"
    return _TOGETHER.get(meanings) or (min(meanings) or None if len(meanings) == 1 else None)


def is_planned(code: str) -> bool:
    """Say whether a kind of job says that it was planned, but not what was done."""
    words = set(words_in(code))
    words = words - _FILLERS or words
    return bool(words) and all(_KINDS.get(w) == "planned" or w in _ROUTINE for w in words)


def state_of(code: str) -> str | None:
    """Return whether an order's status plainly says done, open or cancelled."""
    text = folded(code)
    done, *waits = _NOT_YET.split(text, 1)
    if waits:  # "To be completed" is open, but "Completed, awaiting approval" is done
        return state_of(done) or (None if re.search("cancel|delet|approv|clos", text) else "open")
    words = set(words_in(code))
    if words & _DOUBTFUL:
        return None
    return next((state for state, known in _STATES if words & set(folded(known).split())), None)
