"""Put a file's open questions to the user."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from marram.errors import Fault, MarramError
from marram.files.questions import Question
from marram.web.controls import Field, box, button, fault_list, set_attributes
from marram.web.layout import heading

_MOST_RADIOS = 7


def ask(
    faults: Sequence[Fault],
    answered: Callable[[list[Mapping[str, Any]]], Any],
    only: set[str] | None = None,
) -> None:
    """Show the faults. Those that a choice settles give `answered` their mapping entries.

    With `only`, a question that needs any other key of a mapping is shown as a plain fault.
    """
    questions = [f for f in faults if isinstance(f, Question) and f.choices]
    if only is not None:
        questions = [q for q in questions if set(q.choices[0].sets) <= only]
    if others := [fault for fault in faults if fault not in questions]:
        fault_list(others)
    if not questions:
        return

    def finish() -> None:
        if not (answers := [answer for read in readers if (answer := read())]):
            raise MarramError("Choose an answer first.")
        answered(answers)

    with box("card"):
        heading("The file leaves this open", "Marram doesn't guess.", "h2")
        readers = [_question(question) for question in questions]
        button("Continue", finish, "primary")


def _question(question: Question) -> Callable[[], Mapping[str, Any] | None]:
    options = {str(index): choice.label for index, choice in enumerate(question.choices)}
    if question.likeliest is not None:
        options[str(question.likeliest)] += " (likeliest)"
    few = len(options) <= _MOST_RADIOS
    with box("question"):
        options = options if few else {"": "", **options}
        chosen = Field(question.cause, options=options, help=str(question.place))
    set_attributes(chosen, kind="radio" if few else "choice")
    return lambda: question.choices[int(chosen.value)].sets if chosen.value else None
