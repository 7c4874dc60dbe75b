"""The `markov` section of a study."""

from marram.files.study.distributions import DISTRIBUTION
from marram.files.study.kinds import TEXT, Fields, ListOf, Named, Record, choice
from marram.model.markov import MarkovModel, Transition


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
        "from": (TEXT, "The state that it leaves."),
        "to": (TEXT, "The state that it enters."),
        "after": (
            DISTRIBUTION,
            "The time in the first state, unless another transition is sooner.",
        ),
    },
    required=["from", "to", "after"],
    build=lambda fields: fields,
)

SECTION = Named(
    Record(
        {
            "states": (
                Named(choice("up", "down")),
                "Each state, and whether the system is up in it.",
            ),
            "start": (TEXT, "The state at time 0. Default: the first."),
            "transitions": (ListOf(_TRANSITION), "The moves between states."),
        },
        required=["states", "transitions"],
        build=_model,
    )
)
