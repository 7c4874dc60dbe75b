"""The `markov` section of a study."""

from marram.model.markov import MarkovModel, Transition
from marram.schema.key import Key
from marram.schema.kinds import (
    TEXT,
    Choice,
    ListOf,
)
from marram.schema.maps import Fields, Named, Record
from marram.schema.sections.distributions import DISTRIBUTION


def _model(fields: Fields) -> MarkovModel:
    states = {id: word == "up" for id, word in fields["states"].items()}
    if not states:
        fields.at("states").fail("There are no states.", "List them: {working: up, failed: down}.")
    start = fields.get("start", next(iter(states), ""))
    if "start" in fields and start not in states:
        fields.at("start").unknown("state", states)
    transitions = []
    for each in fields["transitions"]:
        for end in ("from", "to"):
            if each[end] not in states:
                each.at(end).unknown("state", states)
        transitions.append(Transition(each["from"], each["to"], each["after"]))
    if transitions and all(each.after.type == "fixed" for each in transitions):
        fields.at("transitions").warn(
            "Every time here is fixed, so nothing is left to chance. For a constant rate, write "
            "after: {type: exponential, mean: …}."
        )
    return MarkovModel(states, start, tuple(transitions))


_TRANSITION = Record(
    {
        "from": Key(TEXT, "From", "The state that it leaves.", required=True),
        "to": Key(TEXT, "To", "The state that it enters.", required=True),
        "after": Key(DISTRIBUTION, "After", "The time in the first state, unless another "
                     "transition is sooner.", required=True),
    }
)  # fmt: skip

MARKOV_MODEL = Record(
    {
        "states": Key(Named(Choice("up", "down")), "States", "Each state, and whether the system "
                      "is up in it.", required=True),
        "start": Key(TEXT, "Start", "The state at time 0.", default="the first"),
        "transitions": Key(ListOf(_TRANSITION), "Transitions", "The moves between states.",
                           required=True),
    },
    MarkovModel,
    build=_model,
)  # fmt: skip
