"""The plain elements that pages are made of. Whatever they are given is shown as text."""

import inspect
from collections.abc import Awaitable, Callable, Iterable, Mapping
from functools import partial
from typing import Any, Literal

from nicegui import ui
from nicegui.elements.mixins.text_element import TextElement

from marram.errors import Fault, MarramError
from marram.report.formats import printable
from marram.web.terms import in_page_terms

MOST_FAULTS = 50
MOST_TICKS = 200


def box(classes: str = "", tag: str = "div", **attributes: Any) -> ui.element:
    """Return an element to put others in. `aria_label` sets `aria-label`, and so on."""
    element = ui.element(tag).classes(classes)
    element.props.update({key.replace("_", "-"): value for key, value in attributes.items()})
    return element


def text(words: str, classes: str = "", tag: str = "div") -> TextElement:
    """Return an element that holds only words."""
    return TextElement(tag=tag, text=printable(words)).classes(classes)


def link(words: str, address: str, classes: str = "") -> ui.element:
    element = text(words, classes, "a")
    element.props["href"] = address
    return element


def icon(name: str) -> ui.element:
    return ui.icon(name)


def explained(action: Callable[..., Any], *arguments: Any) -> Any:
    """Do something that the user asked for, and say why if it is refused."""
    client = ui.context.client

    async def awaited(work: Awaitable[Any]) -> None:
        with client:
            try:
                await work
            except MarramError as error:
                complain(error)

    try:
        work = action(*arguments)
    except MarramError as error:
        with client:
            return complain(error)
    return awaited(work) if inspect.iscoroutine(work) else None


def complain(error: MarramError) -> None:
    words = printable(str(error))
    ui.notify(words, type="negative", multi_line=True, close_button="Close", timeout=15_000)


def button(
    label: str, action: Callable[[], Any], classes: str = "", *, symbol: str = "", key: str = ""
) -> ui.element:
    """Return a button. With the class `icon`, only its symbol shows; `key` keeps its focus."""
    with box(f"button {classes}", "button", type="button", data_focus=key or label) as element:
        if symbol:
            icon(symbol)
        if "icon" in classes.split():
            element.props.update({"aria-label": label, "title": label})
        else:
            text(label, tag="span")
    return element.on("click", lambda: explained(action), [])


def set_attributes(element: ui.element, **attributes: Any) -> None:
    """Change an element's attributes, and send it to the browser only if they differ."""
    for name, value in attributes.items():
        if element.props.get(key := name.replace("_", "-")) != value:
            element.props[key] = value


class Field(ui.element, component="static/field.js"):
    """A labelled input. In a table's `cell`, the label is only for screen readers.

    `commit` gets each finished edit; if the field is `eager`, each keystroke.
    """

    def __init__(
        self,
        label: str,
        value: str | bool = "",
        commit: Callable[[Any], Any] | None = None,
        *,
        options: Mapping[str, str] | None = None,
        help: str = "",
        placeholder: str = "",
        cell: bool = False,
        key: str = "",
        eager: bool = False,
    ):
        super().__init__()
        kind: Literal["text", "choice", "flag"] = "text" if options is None else "choice"
        self.props.update(
            {"kind": "flag" if isinstance(value, bool) else kind, "label": label, "value": value},
            options=[list(pair) for pair in (options or {}).items()],
            help=help,
            placeholder=placeholder,
            cell=cell,
            focusKey=key or label,
            eager=eager,
            revision=0,
        )
        self._commit = commit
        self.on("commit", lambda event: self._committed(*event.args))

    @property
    def value(self) -> Any:
        return self.props["value"]

    def offer_more(self, action: Callable[[], Any]) -> None:
        """Add a button for the ways of giving the value that don't fit on a line."""
        self.props["more"] = True
        self.on("more", lambda: explained(action), [])

    def _committed(self, value: Any, revision: int) -> Any:
        value = value.strip() if isinstance(value, str) else value
        changed = value != self.value
        self.props.update(value=value, revision=revision)
        return explained(self._commit, value) if self._commit and changed else None


def checklist(
    label: str, names: Mapping[str, str], chosen: list[str], changed: Callable[[list[str]], Any]
) -> None:
    """Offer ids, each with its name, to tick. `chosen` follows, in the order of ticking."""
    names = {**names, **{name: "" for name in chosen if name not in names}}

    def tick(name: str, ticked: bool) -> None:
        chosen[:] = [other for other in chosen if other != name] + [name] * ticked
        changed(list(chosen))

    def draw(wanted: str) -> None:
        found = [name for name in names if wanted.casefold() in f"{name} {names[name]}".casefold()]
        with place.clear():
            for name in found[:MOST_TICKS]:
                Field(name, name in chosen, partial(tick, name), help=names[name])
            if len(found) > MOST_TICKS:
                text(f"Type part of a name to find the other {len(found) - MOST_TICKS:,}.", "help")

    if len(names) > 12:
        Field("Find", "", draw, eager=True, key="Find a name")
    place = box("checklist", role="group", aria_label=label)
    draw("")


def fault_list(faults: Iterable[Fault], offer: Callable[[Fault], Any] | None = None) -> None:
    """Show what is wrong: where, why and how to put it right. `offer` may add a button to each."""
    faults = list(faults)
    with box("notice bad", role="alert"):
        for fault in faults[:MOST_FAULTS]:
            with box("fault"):
                text(str(fault.place), "where")
                text(in_page_terms(fault.cause), "cause")
                text(in_page_terms(fault.remedy))
                if offer:
                    offer(fault)
        if len(faults) > MOST_FAULTS:
            text(f"There are {len(faults) - MOST_FAULTS:,} more.")


class Dialog:
    """A dialog that is open from the start, and gone once it is closed."""

    def __init__(self, title: str, classes: str = "", *, side: bool = False):
        with ui.context.client.content:
            self._dialog = ui.dialog(value=True).props("transition-duration=120")
        self._dialog.props["aria-label"] = title
        if side:
            self._dialog.props("position=right full-height")
        self._dialog.on("hide", self._dialog.delete, [])
        with self._dialog, box(f"dialog {classes}"):
            with box("dialog-head"):
                text(title, tag="h2")
                button("Close", self.close, "icon", symbol="close")
            self.body = box("dialog-body")
            self.foot = box("dialog-foot")

    @property
    def is_open(self) -> bool:
        return bool(self._dialog.value) and not self._dialog.is_deleted

    def close(self) -> None:
        self._dialog.close()

    def offer(self, label: str, action: Callable[[], Any], classes: str = "") -> None:
        """Add a button that acts and, unless that is refused, closes the dialog."""

        def act() -> None:
            action()
            self.close()

        with self.foot:
            button(label, act, classes)


def ask_name(
    title: str, accept: Callable[[str], Any], *, verb: str, value: str = "", help: str = ""
) -> None:
    """Ask for one name. If `accept` refuses it, the reason appears at the field."""
    dialog = Dialog(title)

    def submit() -> None:
        try:
            if not field.value:
                raise MarramError("Type a name.")
            accept(field.value)
        except MarramError as error:
            set_attributes(field, error=str(error))
        else:
            dialog.close()

    with dialog.body, box("", "form") as form:
        field = Field("Name", value, help=help)
    field.props["data-autofocus"] = True
    form.on("submit.prevent", submit, [])
    with dialog.foot:
        button(verb, submit, "primary")
