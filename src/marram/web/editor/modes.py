"""Failure modes, which stand under `modes` or, when there is just one, on the component itself."""

from collections.abc import Mapping
from typing import Any

from marram.errors import MarramError
from marram.schema.paths import Path, with_value
from marram.schema.sections.components import MODE, MODE_KEYS, ONLY_MODE, WAYS_TO_FAIL
from marram.schema.sections.jobs import JOB
from marram.web.controls import box, text
from marram.web.editor.fields import grid
from marram.web.editor.form import Form
from marram.web.editor.inputs import Input, inputs
from marram.web.editor.layers import Layers, as_map
from marram.web.editor.wording import in_words

USUAL = inputs(MODE, "mtbf", "life", "pf_interval", "hidden")
_RARER = inputs(MODE, but=[key.name for key in USUAL])
_OTHER_WAYS = [key for key in (*WAYS_TO_FAIL, "delay_time") if key != "life"]
_EARLY = (
    "Left wholly blank, it is the repair above. Once anything is filled in here it takes nothing "
    "from that repair, so give its time, parts, cost and crew too."
)


def modes_of(layers: Layers, machine: Path) -> dict[str, Path]:
    """Return where each mode of a component or template stands."""
    modes = {name: (*machine, "modes", name) for name in layers.names(*machine, "modes")}
    return modes or {ONLY_MODE: machine}


def mode_paths(layers: Layers) -> list[Path]:
    """Return every mode but those that are taken unchanged from a `like`."""
    found = []
    for section in ("templates", "components"):
        for name in layers.names(section):
            written = as_map(layers.document[section][name])
            differs = written.get("like") is None or not set(MODE_KEYS).isdisjoint(written)
            modes = modes_of(layers, (section, name))
            found += [modes[m] for m in modes if differs or m in as_map(written.get("modes"))]
    return found


def mode_in_words(layers: Layers, mode: Path) -> str:
    """Return how a mode fails, and how long its repair takes."""
    values = {key.label: layers.value((*mode, key.name)) for key in USUAL + _RARER}
    values["Repair takes"] = layers.value((*mode, "repair", "takes"))
    return " ".join(f"{label}: {in_words(value)}." for label, value in values.items() if value)


def add_mode(layers: Layers, machine: Path, name: str) -> Mapping[str, Any]:
    """Return the study with one more mode. A lone mode on the component moves under `modes`."""
    lone = {key: value for key in MODE_KEYS if (value := layers.value((*machine, key))) is not None}
    if lone and name == ONLY_MODE:
        raise MarramError(f'There is already a "{name}".', "Choose another name.")
    for key in (*lone, "life", "mtbf"):  # taking one of these two away may uncover the other
        layers = layers.after(layers.remove((*machine, key)))
    if lone:
        layers = layers.after(layers.put((*machine, "modes", ONLY_MODE), lone))
    data = layers.put((*machine, "modes", name), {})
    return _with_overrides_moved(layers.after(data)) if lone else data


def _with_overrides_moved(layers: Layers) -> Mapping[str, Any]:
    """Move what a `like` or an alternative says of a lone mode to where that mode now stands."""
    data = layers.data
    for alternative in (None, *as_map(data.get("alternatives"))):
        plan = Layers(data, layers.tabled, alternative)
        for section in ("templates", "components"):
            for name, entry in as_map(plan.own.get(section)).items():
                lone = {key: value for key, value in as_map(entry).items() if key in MODE_KEYS}
                if (
                    lone
                    and "modes" not in entry
                    and ONLY_MODE in plan.names(section, name, "modes")
                ):
                    rest = {key: value for key, value in entry.items() if key not in lone}
                    moved = {**rest, "modes": {ONLY_MODE: lone}}
                    data = with_value(data, (*plan.prefix, section, name), moved)
    return data


def with_life(layers: Layers, mode: Path, life: Any) -> Mapping[str, Any]:
    """Return the study with this life for a mode, in place of any other way that it had to fail."""
    layers = layers.after(layers.put((*mode, "life"), life))
    for key in _OTHER_WAYS:
        layers = layers.after(layers.remove((*mode, key)))
    return layers.data


def failure_of(form: Form, mode: Path) -> None:
    """Draw every field of a mode, the rarer ones folded away until they are used."""

    def folded(title: str, base: Path, some: tuple[Input, ...], help: str = "") -> None:
        used = any(form.layers.value((*base, key.name)) is not None for key in some)
        with box("", "details", open=used):
            text(title, tag="summary")
            if help:
                text(help, "help", "p")
            grid(form, base, some)

    grid(form, mode, USUAL)
    # A lone mode's age is its component's, which has a field already.
    folded("Other ways to fail", mode, tuple(k for k in _RARER if len(mode) > 2 or k.name != "age"))
    text("Repair after a failure", tag="h3")
    with box("", role="group", aria_label="Repair after a failure"):
        grid(form, (*mode, "repair"), inputs(JOB, but=["stops"]))
    early = "Early repair, when an inspection finds the defect"
    folded(early, (*mode, "early_repair"), inputs(JOB), _EARLY)
