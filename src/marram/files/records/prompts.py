"""Put questions about records, and say how to answer them."""

import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from marram.errors import Fault, MarramError, Place
from marram.files.questions import Choice, Question

Answers = Mapping[str, Mapping[str, Any]]  # a reading in words: the entries that select it

ACCEPT = "give accept=True"
ACCEPT_OPTION = "add --accept; and to keep or edit them, --save-mapping FILE.yaml"

_CHOICES_SHOWN = 12


def question(
    cause: str, place: Place, answers: Answers, remedy: str = "", likeliest: int | None = 0
) -> Question:
    """Return a question with its possible answers."""
    choices = tuple(Choice(*answer) for answer in answers.items())
    return Question(cause, remedy, place, choices, likeliest if choices else None)


def ask(
    cause: str, place: Place, answers: Answers, remedy: str = "", likeliest: int | None = 0
) -> MarramError:
    """Return the error that puts one question."""
    return MarramError([question(cause, place, answers, remedy, likeliest)])


class Faults:
    """Gathers the faults of steps that don't depend on each other."""

    def __init__(self) -> None:
        self.found: list[Fault] = []

    @contextmanager
    def gather(self) -> Iterator[None]:
        """Run a step, and keep its faults for later."""
        try:
            yield
        except MarramError as error:
            self.found += [fault for fault in error.faults if fault not in self.found]

    def refuse(self) -> None:
        """Raise the faults, if there are any."""
        if self.found:
            raise MarramError(self.found)


def as_options(sets: Mapping[str, Any]) -> str:
    """Return mapping entries as options of a command."""
    words = []
    for key, value in sets.items():
        if key in ("columns", "codes"):
            pairs = [(k, x) for k, v in value.items() for x in (v if type(v) is list else [v])]
            words += [f"--{key[:-1]} {_shell_word(f'{k}={v}')}" for k, v in pairs]
        elif isinstance(value, Mapping):
            words += [f"--set {_shell_word(f'{key}.{k}={v}')}" for k, v in value.items()]
        elif key == "all_failed":
            words.append("--all-failed")
        elif key in ("by", "until", "since", "unit", "sheet"):
            words.append(f"--{key} {_shell_word(value)}")
        else:
            words.append(f"--set {_shell_word(f'{key}={value}')}")
    return " ".join(words)


def as_entries(sets: Mapping[str, Any]) -> str:
    """Return mapping entries in a form that both Python and YAML read."""
    return "mapping " + json.dumps(sets, ensure_ascii=False)


@contextmanager
def answered_with(write: Callable[[Mapping[str, Any]], str], accept: str = "") -> Iterator[None]:
    """Add to each question how to give each answer, in the front end's own terms.

    `accept` is how that front end takes the likeliest answers, if it can.
    """
    try:
        yield
    except MarramError as error:
        faults = [_with_answers(fault, write) for fault in error.faults]
        if accept and all(isinstance(f, Question) and f.likeliest is not None for f in faults):
            remedy = f"{faults[-1].remedy}\n\nTo take the likeliest of each, {accept}."
            faults[-1] = replace(faults[-1], remedy=remedy)
        raise MarramError(faults) from None


def _with_answers(fault: Fault, write: Callable[[Mapping[str, Any]], str]) -> Fault:
    if not isinstance(fault, Question) or not fault.choices:
        return fault
    shown = [n for n in range(len(fault.choices)) if n < _CHOICES_SHOWN or n == fault.likeliest]
    lines = ["Choose one:"]
    for number in shown:
        choice, mark = fault.choices[number], "  <- likeliest" if number == fault.likeliest else ""
        lines.append(f"  {write(choice.sets)}  ({choice.label}){mark}")
    if len(fault.choices) > len(shown):
        lines.append(f"  and {len(fault.choices) - len(shown):,} more like these")
    return replace(fault, remedy="\n".join([*lines, fault.remedy]).strip())


def _shell_word(text: str) -> str:
    # Double quotes are the ones that Windows and POSIX shells share.
    return text if re.fullmatch(r"[\w=.:-]+", text) else '"' + text.replace('"', r"\"") + '"'
