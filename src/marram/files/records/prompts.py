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

_CHOICES_SHOWN = 12


def question(cause: str, place: Place, answers: Answers, remedy: str = "") -> Question:
    """Return a question with its possible answers."""
    return Question(cause, remedy, place, tuple(Choice(*answer) for answer in answers.items()))


def ask(cause: str, place: Place, answers: Answers, remedy: str = "") -> MarramError:
    """Return the error that puts one question."""
    return MarramError([question(cause, place, answers, remedy)])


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
    """Return mapping entries as options of `marram fit`."""
    words = []
    for key, value in sets.items():
        if key in ("columns", "codes"):
            pairs = [(k, x) for k, v in value.items() for x in (v if type(v) is list else [v])]
            words += [f"--{key[:-1]} {_shell_word(f'{k}={v}')}" for k, v in pairs]
        elif key == "names":
            words += [f"--set {_shell_word(f'names.{k}={v}')}" for k, v in value.items()]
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
def answered_with(write: Callable[[Mapping[str, Any]], str]) -> Iterator[None]:
    """Add to each question how to give each answer, in the front end's own terms."""
    try:
        yield
    except MarramError as error:
        raise MarramError([_with_answers(fault, write) for fault in error.faults]) from None


def _with_answers(fault: Fault, write: Callable[[Mapping[str, Any]], str]) -> Fault:
    if not isinstance(fault, Question) or not fault.choices:
        return fault
    shown = fault.choices[:_CHOICES_SHOWN]
    lines = ["Choose one:", *(f"  {write(c.sets)}  ({c.label})" for c in shown)]
    if len(fault.choices) > len(shown):
        lines.append(f"  and {len(fault.choices) - len(shown):,} more like these")
    return replace(fault, remedy="\n".join([*lines, fault.remedy]).strip())


def _shell_word(text: str) -> str:
    # Double quotes are the ones that Windows and POSIX shells share.
    return text if re.fullmatch(r"[\w=.:-]+", text) else '"' + text.replace('"', r"\"") + '"'
