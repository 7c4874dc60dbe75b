"""What the title or description of a job says: what was done, and to which part.

The words are English, German, Norwegian, Danish, Dutch, Spanish and Greek, in that order. A `*`
stands for any letters, since most of those languages inflect or compound.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from marram.wording import folded, words_in

_LONGEST = 300  # characters of a text that are looked at


def pattern(phrases: str) -> re.Pattern[str]:
    """Return what finds any of some phrases, which are separated by commas, in `plain` text."""
    each = (folded(phrase.strip()).replace("*", r"\w*") for phrase in phrases.split(","))
    return re.compile(rf"\b(?:{'|'.join(each)})\b")


# The first of these that a text has decides.
_ACTIONS = {
    "reading": pattern(
        "^(?:hour )?counter(?: update| reading)?$, counter update*, update counter*,"
        "meter reading*, counter reading*, running hours? update*, ^readings?$, *ablesung*,"
        "avlesning*, aflæsning*, meterstand*, tellerstand*, ^lectura*, ^μέτρηση$,"
        " ένδειξη ωρομ*"
    ),
    "if_needed": pattern(
        "(?:if|as|when|where) (?:found )?(?:necessary|required|needed|worn), bei bedarf, ved behov,"
        "om nødvendig*, indien nodig, zo nodig, si es necesario, si procede, ε?άν χρειάζεται,"
        "ggf, evtl?, eventueel, (?:inspect|check|clean)* (?:or )?(?:renew|replac|chang|overhaul)*,"
        "(?:before|prior to|pre|after|vor|før|voor) (?:the |der )?(?:overha|überhol|revisi)*,"
        "(?:overhaul|replacement|renewal) (?:tools?|reports?|records?|kits?), oil samples?"
    ),
    "overhaul": pattern(
        "overhaul*, o ?haul, o h, ovh*, rebuil*, recondition*, refurbish*, *überhol*, *ueberhol*,"
        "*overhal*, hovedeftersyn*, renover*, revisie*, reviseren, revisión general,"
        "reacondicion*, γενική επισκευή, ανακατασκευ*"
    ),
    "oil_change": pattern(
        r"oil (?:chang*|renew*|replace*), (?:chang*|renew*|replac*)(?: \w+)?(?: \w+)? "
        r"(?:oil|grease|coolant)(?! (?!in |of |and )[a-z]), *ölwechsel, öl wechsel*, oljeskift*,"
        "skift* olje, olieskift*, skift* olie, olie ververs*, cambi* (?:de |el )?aceite,"
        "αλλαγή λαδ*"
    ),
    "renew": pattern(
        "renew*, replac*, chang*, exchang(?:e|ed|ing), swap*, c o, *erneuer*, *tausch, *tauschen,"
        "*tauscht, *wechsel, *wechseln, *wechselt, ersetz*, skift*, utskift*, bytt*, forny*,"
        "udskift*, vervang*, vernieuw*, cambi*, sustitu*, reemplaz*, renova*, αντικατ*, αλλαγ*"
    ),
    "survey": pattern(
        "survey*, *besichtigung*, besiktig*, besigtig*, klassesyn, *keuring*, reconocimiento,"
        "επιθεώρηση κλάσης"
    ),
    "service": pattern(
        "greas*, lubric*, lube, clean*, wash*, flush*, drain*, top(?:ping)? up, adjust*, tighten*,"
        "retighten*, paint*, calibrat*, *schmier*, *reinig*, fetten, einstell*, smør*, rengj*,"
        "rengør*, rens*, juster*, smeren, *smering, doorsmer*, schoonma*, afstel*, engras*, limpi*,"
        "ajust*, λίπανσ*, γρασάρ*, καθαρισμ*, ρύθμισ*"
    ),
    "test": pattern(
        "test*, drill, trial, megger*, *probe, *erprobung, funktionsprüf*, *test, prøv*, afprøv*,"
        "beproev*, prueba*, probar, δοκιμ*"
    ),
    "inspect": pattern(
        "inspect*, check*, examin*, measur(?:e|ed|ing|ement*), monitor*, rounds?, sampl*, analys*,"
        "*inspektion*, *prüf*, *pruef*, *kontroll*, inspeksjon*, inspiser*, sjekk*, ettersyn,"
        "eftersyn, kontrol, tjek*, control(?:e|eren), inspecc*, comprob*, verific*, revisar,"
        "έλεγχ*, επιθεώρ*"
    ),
}
RENEWING = ("overhaul", "renew")
_FAULTS = pattern(
    "fail*, fault*, br(?:oke|oken|eak|eakdown), leak*, seiz*, crack*, burst, blown, burnt, burned,"
    "damage*, defect*, trip(?:ped|s|ping), nois[ey], vibrat*, overheat*, worn, stuck, jammed,"
    "blocked, choked, loose, missing, lost, bent, repair*, not work*, won t, wont, will not, u s,"
    "*ausfall, ausgefallen, defekt*, *schaden, undicht*, *leckage, *störung, gebrochen, *reparatur,"
    "repariert, *havari*, svikt*, *lekkasje*, lekker, *feil, ødelagt, repar*, *nedbrud, *lækage,"
    "*fejl, utæt, *storing, *lekkage, lekt, kapot, aver[ií]a*, fuga*, fallo, rot[oa], rotura,"
    "βλάβ*, διαρρο*, θραύσ*, ζημι*"
)
# Words that tell of a breakdown, and not just of wear that was found.
BREAKDOWNS = pattern(
    "break ?down, broke, broken, failed, failure, seized, burst, tripped, unplanned, unscheduled,"
    "corrective, *ausfall, ausgefallen, ungeplant, *havari, svikt*, *nedbrud, uplanlagt, *storing,"
    "ongepland, aver[ií]a, βλάβ*"
)
NOT_DONE = pattern(
    "not (?:done|carried out|performed), (?:postponed|deferred)(?! from), cancell?ed, skipped,"
    "verschoben, nicht (?:erledigt|durchgeführt), utsatt, udsat, ikke u[td]ført, uitgesteld,"
    "niet uitgevoerd, aplazad[oa], no realizad[oa], αναβλήθηκε"
)
_DENIED = pattern(
    r"(?:no|without|free of|(?:check|inspect|test|examin)* for|kein*|ohne|ingen|uten|uden|geen|"
    r"zonder|sin|χωρίς) (?:signs? of |visible |abnormal |any )?[^ ]+(?: (?:or|and|nor) [^ ]+)?"
)
_PARTS = {
    name: pattern(words)
    for name, words in {
        "seal": "seals?, *dichtung*, *tetning*, *tætning*, *afdichting*, sellos?, ret[eé]n*, "
        "στυπιοθλ*, τσιμούχ*",
        "gasket": "gaskets?, packings?, *pakning*, *pakking*, juntas?, φλάντζ*",
        "bearing": "bearings?, brgs?, *lager, *lagers, *lagre, *leje, *lejer, rodamiento*, "
        "cojinete*, ρουλεμάν, έδραν*",
        "impeller": "impellers?, *laufrad*, løpehjul*, løbehjul*, waaier*, rodete*, impulsor*, "
        "πτερωτ*",
        "valve": "valves?, *ventil, *ventile, *ventiler, *klep, *kleppen, válvula*, βαλβίδ*",
        "filter": "*filter, *filters, *filtre, strainers?, filtros?, φίλτρ*",
        "nozzle": "nozzles?, injectors?, *düsen?, *dyser?, verstuiver*, toberas?, inyector*, "
        "ακροφύσ*, καυστήρ*, μπεκ",
        "belt": "v?belts?, *riemen, *reim, *reimer, kilerem*, *riem, v ?sna*, correas?, ιμάντ*",
        "hose": "hoses?, *schlauch, *schläuche, *slanger?, *slang, *slangen, manguera*, μάνικ*",
        "piston": "pistons?, *kolben, stempel*, zuiger*, pistón*, έμβολ*",
        "ring": "rings?, *ringe, *ringer, *ringen, aros?, ελατήρι*",
        "liner": "liners?, *laufbuchse*, *foring*, *voering*, camisas?, χιτώνι*",
        "cylinder": "cyls?, cylinders?, zylinder, sylinder*, cilinders?, cilindros?, κυλίνδρ*",
        "coupling": "couplings?, *kupplung*, *kobling*, *koppeling*, acoplamiento*, σύνδεσμ*",
        "motor": "*motor, motors, *κινητήρ*",
        "shaft": "shafts?, *welle, *aksel, eje, άξον*",
        "bowl": "bowls?, *trommel, τύμπαν*",
        "anode": "*anod*, zincs?, ανόδι*",
        "battery": "batter*, accu, bater[ií]a*, μπαταρ*",
        "diaphragm": "diaphragms?, *membra*, μεμβράν*",
        "sensor": "*sensor*, transmitters?, *fühler, αισθητήρ*",
        "tooth": "tooth, teeth",
    }.items()
}
MACHINES = pattern(
    "*pump*, *compressor*, purifier*, *separator*, engines?, *generator*, fans?, blowers?,"
    "coolers?, heaters?, boilers?, *motor*, winch*, windlass*, cranes?, *turbin*, turbocharger*,"
    "thrusters?, chillers?, gearbox*, *kompressor*, *lüfter, *kühler, *kessel, *kran, *vifte,"
    "*kjøler, *kjel, *køler, *kedel, *pomp, *koeler, *ketel, *ventilat*, bombas?, compresor*,"
    "depuradora*, generador*, caldera*, αντλί*, *συμπιεστ*, διαχωριστ*, *γεννήτρι*, λέβητ*"
)
# Words that say where a thing is, and so tell one of a pair from the other.
SIDES = frozenset(
    folded(
        "port stbd starboard ps sb fwd forward fore aft left right lh rh lhs rhs hand bb stb "
        "backbord steuerbord babord styrbord bagbord bakboord stuurboord babor estribor "
        "αριστερή δεξιά"
    ).split()
)
# Fluids, and verbs such as "snapped" and "dripping".
_NO_THING = re.compile(
    r"oil|air|water|fuel|coolant|grease|lube|hyd(raulic)?|\w{3,}ed|"
    r"(?!fitt|hous|pip|wir|mount|cas|lin|bush|spr)\w{3,}ing"
)
_LINKS = frozenset(
    folded(
        "a an the of on in at to for from with and or as per by is are has was not no nr out up "
        "off after due found new all both der die das des von an am im und mit av på og i med til "
        "af van de het en op met del la el los las y con και στο στη στην της του με "
        "major minor complete general full intermediate routine planned scheduled maker makers "
        "manual instructions service maintenance job work unit assembly set kit hours hour hrs "
        "daily weekly monthly quarterly yearly annual year years month months down text see "
        "fit refit high low coming going getting running"
    ).split()
)


class Action(NamedTuple):
    """A key of `_ACTIONS`, or "failure", and the words that show it."""

    name: str
    words: str


def plain(text: str) -> str:
    """Return the start of a text as its `words_in`, with a space between them."""
    return " ".join(words_in(text[:_LONGEST]))


class PhraseRules:
    """A mapping's `words` or `parts`: the first phrase found in a text, as whole words, wins."""

    def __init__(self, rules: Mapping[str, str], *, without: str | None = None) -> None:
        self._rules = [(f" {plain(key)} ", (key, rules[key])) for key in rules if key != without]

    def values(self) -> set[str]:
        return {value for _, (_, value) in self._rules}

    def find(self, text: str) -> tuple[str, str] | None:
        """Return the phrase as it was given, and its value."""
        spaced = f" {plain(text)} " if self._rules else ""
        return next((rule for key, rule in self._rules if key in spaced), None)


@lru_cache(maxsize=4096)
def action_of(text: str) -> Action | None:
    """Return what a planned job does."""
    words = plain(text)
    for name, phrases in _ACTIONS.items():
        if found := phrases.search(words):
            return Action(name, found[0])
    return None


def affirmed(text: str) -> str:
    """Return a `plain` text without what it denies, as in "no leaks" or "checked for cracks"."""
    return _DENIED.sub("", plain(text))


def event_of(text: str) -> Action | None:
    """Return what a job was, if it may not have been planned. "Check for leaks" is no failure."""
    action, fault = action_of(text), _FAULTS.search(affirmed(text))
    leads = action and plain(text).startswith(action.words)
    if action and leads and action.name not in (*RENEWING, "service"):  # "Grease line broken"
        return action
    return Action("failure", fault[0]) if fault else action


def noun_phrases(text: str) -> list[list[str]]:
    """Return the runs of words that name things, with each known part in English."""
    words = re.sub(r"\bv v\b", "valve", plain(text))
    verbs = [phrases for name, phrases in _ACTIONS.items() if name != "oil_change"]
    if _FAULTS.search(words) or _ACTIONS["renew"].search(words):  # "Replace grease line"
        verbs = [_FAULTS, *(_ACTIONS[name] for name in ("if_needed", *RENEWING))]
        words = re.sub(r"^(?:check|inspect|clean|test)\w*", "|", words)
    for phrases in verbs:
        words = phrases.sub(lambda found: f"{_part_in(found[0]) or ''} |", words)
    runs: list[list[str]] = [[]]
    for word in words.split():
        if word == "|" or word in _LINKS:
            runs.append([])
        elif len(word) > 1 and word not in SIDES and not re.search(r"\d", word):
            runs[-1].append(noun(word))
    return [run for run in runs if run]


def noun(word: str) -> str:
    """Return a `plain` word in the singular, and in English if it is a known part."""
    return known_part(word) or re.sub(r"(?<=\w{2}[^\Wsui])s$", "", word)


def subject_of(text: str) -> list[str]:
    """Return the words for the thing that a text is about: in "oil leak at hose on boom", hose."""
    for run in noun_phrases(text):
        while run and not known_part(run[-1]) and _NO_THING.fullmatch(run[-1]):
            run.pop()
        if run:
            return run
    return []


@lru_cache(maxsize=4096)
def known_part(word: str) -> str | None:
    """Return the English name of a usual part of a machine, if `word` is one."""
    return next((name for name, words in _PARTS.items() if words.fullmatch(word)), None)


def _part_in(compound: str) -> str | None:
    """Return the part in a word such as "Lagerwechsel" or "Lagerschaden"."""
    ends = range(len(compound) - 4, 3, -1)
    return next(filter(None, (known_part(compound[:end]) for end in ends)), None)
