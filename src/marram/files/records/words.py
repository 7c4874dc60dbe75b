"""The plain words for how a life ended, what a job was, and whether it was done."""

import re


def _by_word(words: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, text in words.items() for word in text.split()}


_KINDS = _by_word(
    {
        "failure": "failure failures failed fail breakdown broken broke corrective emergency cm em "
        "exact dead ausfall ausgefallen havari svikt",
        "suspension": "suspended suspension censored right survived survivor running working "
        "operating alive ok unfailed",
        "renewal": "replacement replaced replace renewal renewed overhaul overhauled installed "
        "installation commissioned commissioning new overhaling überholung",
        "planned": "preventive preventative planned scheduled pm",
        "ignore": "inspection inspected check test survey reading cleaning lubrication",
        "left": "left",
        "interval": "interval",
        "end": "end retired decommissioned scrapped sold",
    }
)
_FILLERS = frozenset(
    ["maintenance", "maint", "job", "work", "order", "after", "on", "of", "still", "part", "major"]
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
}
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
YES = frozenset(["1", "true", "yes", "y", "x", "ja", "wahr", "sann"])
NO = frozenset(["0", "false", "no", "n", "nei", "nej", "nein", "falsch", "usann"])

# SAP lists several states at once, and the first of these that appears decides.
_STATES = {
    "cancelled": "can cancelled canceled rejected deleted void dlfl dlt ncmp",
    "done": "comp close closed complete completed done finished history histedit "
    "teco clsd noco cnf",
    "open": "open wappr appr inprg wmatl wsch wpcond planned scheduled pending due overdue issued "
    "started progress postponed deferred waiting crtd rel osno nopr",
}


def kind_of(code: str) -> str | None:
    """Return what a status or kind of job plainly means. Every word of it must be known."""
    words = re.findall(r"[^\W_]+", code)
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


def state_of(code: str) -> str | None:
    """Return whether an order's status plainly says done, open or cancelled."""
    words = set(re.findall(r"[^\W_]+", code))
    if words & {"not", "partly", "partially"}:
        return None
    return next((state for state, known in _STATES.items() if words & set(known.split())), None)
