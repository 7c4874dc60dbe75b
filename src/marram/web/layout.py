"""The frame around every page, and the parts that several pages share."""

import asyncio
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlencode

from nicegui import events, ui

from marram.errors import MarramError
from marram.report.html import stylesheet
from marram.web.controls import box, button, complain, explained, fault_list, icon, link, text
from marram.web.folder import TABLE_ENDINGS, Folder
from marram.web.guard import UPLOAD_LIMIT

STATIC = Path(__file__).parent / "static"
LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32" aria-hidden="true">'
    '<rect width="32" height="32" rx="7" fill="#0b6aa2"/>'
    '<path d="M16 26C16 18 13 12 7 9M16 26C16 17 17 11 19 5M16 26C17 20 21 15 26 13" '
    'fill="none" stroke="#fff" stroke-width="2.4" stroke-linecap="round"/></svg>'
)
_PAGES = {"/": "Studies", "/records": "Records", "/intervals": "Intervals"}


def address(page: str, **query: str) -> str:
    return f"{page}?{urlencode({key: value for key, value in query.items() if value})}"


def frame(folder: Folder, title: str, section: str) -> ui.element:
    """Draw the top bar, and return the element that holds the page itself."""
    ui.page_title(f"{title} – Marram")
    ui.add_head_html(
        '<link rel="stylesheet" href="/static/workbench.css">'
        f'<script src="/static/workbench.js"></script><style>{stylesheet()}</style>'
    )
    text("Skip to the page", "skip", "a").props["href"] = "#content"
    with box("topbar", "header"):
        with box("brand"):
            ui.html(LOGO, sanitize=False)
            text("Marram")
        with box("", "nav", aria_label="Main"):
            for page, name in _PAGES.items():
                link(name, page).props["aria-current"] = "page" if page == section else None
        with box("folder", title=str(folder.root)):
            icon("folder_open")
            text(folder.root.name)
    return box("page")


def content() -> ui.element:
    """Return the element for the page's own matter, where the keyboard can skip to."""
    return box("content", id="content", tabindex=-1)


def heading(title: str, lead: str = "", tag: str = "h1") -> ui.element:
    """Draw a title and its explanation, and return the place for buttons beside them."""
    with box("heading"):
        with box():
            text(title, tag=tag)
            if lead:
                text(lead, "lead", "p")
        return box("actions")


def refusal(error: MarramError) -> None:
    """Show why a page can't be opened."""
    with content():
        heading("This can't be opened")
        fault_list(error.faults)
        link("Back to the studies", "/")


def drop_zone(
    folder: Folder, what: str, endings: tuple[str, ...], kept: Callable[[str], None]
) -> None:
    """Take a file by drop or by choice, keep it in the folder, and pass on its name."""
    limit = f"{UPLOAD_LIMIT / 1e6:.0f} MB"
    kinds = f"{', '.join(endings)}; up to {limit}"

    def refuse() -> None:
        raise MarramError("That file can't be used here.", f"Choose one of: {kinds}.")

    async def receive(event: events.UploadEventArguments) -> None:
        if not event.file.name.lower().endswith(endings) or event.file.size() > UPLOAD_LIMIT:
            return explained(refuse)
        try:
            name = await asyncio.to_thread(folder.add, event.file.name, await event.file.read())
        except MarramError as error:
            complain(error)
        else:
            kept(name)

    upload = ui.upload(
        auto_upload=True,
        max_file_size=UPLOAD_LIMIT,
        on_upload=receive,
        on_rejected=lambda: explained(refuse),
    )
    upload.classes("drop").props["accept"] = ",".join(endings)
    with upload.add_slot("header"), box("drop-face"):
        icon("upload_file")
        with box():
            text(f"Drop {what} here", "strong")
            text(f"A copy is kept in the folder ({kinds}).", "help")
        # The browser opens its file chooser only from within the click itself.
        button("Choose a file", lambda: None).on(
            "click", js_handler=f"(event) => getElement({upload.id}).$refs.qRef.pickFiles(event)"
        )
        box("hidden", "q-uploader-add-trigger")


def file_list(page: str, names: list[str], symbol: str) -> None:
    """List files of the folder, each as a link to `page`."""
    with box("files"):
        for name in names:
            with box("file", "a", href=address(page, file=name)):
                icon(symbol)
                text(name, "strong")


def table_chooser(folder: Folder, page: str, title: str, lead: str, what: str) -> ui.element:
    """Draw a page that takes a table and opens `page` with it. Return the place for buttons."""
    with content():
        actions = heading(title, lead)
        drop_zone(
            folder, what, TABLE_ENDINGS, lambda name: ui.navigate.to(address(page, file=name))
        )
        if names := folder.names(TABLE_ENDINGS):
            heading("Tables in the folder", tag="h2")
            file_list(page, names, "table_chart")
    return actions
