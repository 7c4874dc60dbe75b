"""Start the workbench on this computer's loopback address."""

import logging
import os
import secrets
import signal
import socket
import sys
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FrameType

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from marram.errors import MarramError
from marram.web.bench import Bench
from marram.web.folder import Folder
from marram.web.guard import Guard
from marram.web.layout import LOGO, STATIC
from marram.web.pages.analyses import tree_page
from marram.web.pages.intervals import intervals_page
from marram.web.pages.records import records_page
from marram.web.pages.start import start_page
from marram.web.pages.study import study_page
from marram.wording import listed

USUAL_PORT = 8765


def serve(
    folder: Path, *, port: int | None, open_browser: bool, announce: Callable[[str], None]
) -> None:
    """Serve the workbench for `folder` until interrupted."""
    bench = Bench(Folder(folder))
    listener = listen(port)
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    address = f"http://127.0.0.1:{port}/?token={token}"

    def started() -> None:
        announce(f"The workbench is open at\n\n  {address}\n\nPress Ctrl-C here to close it.")
        sys.stdout.flush()
        if open_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    app.on_startup(started)
    logging.getLogger("marram.compile").addHandler(_CompileNotice(bench))
    config = uvicorn.Config(
        Guard(_application(bench), token, port),
        log_level="error",
        proxy_headers=False,
        timeout_graceful_shutdown=2,
    )
    with listener, suppress(KeyboardInterrupt):
        _Server(config, bench, announce).run(sockets=[listener])


def listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        cause = f"Port {port} can't be used: {os.strerror(error.errno or 0).lower()}."
        raise MarramError(cause, "Choose another, or leave out --port.") from None


def _application(bench: Bench) -> FastAPI:
    @ui.page("/")
    def start() -> None:
        start_page(bench)

    @ui.page("/study")
    def study(file: str = "", view: str = "", alternative: str = "") -> None:
        study_page(bench, file, view, alternative)

    @ui.page("/tree")
    def tree(file: str = "") -> None:
        tree_page(bench, file)

    @ui.page("/records")
    def records(file: str = "") -> None:
        records_page(bench, file)

    @ui.page("/intervals")
    def intervals(file: str = "") -> None:
        intervals_page(bench, file)

    app.add_static_files("/static", STATIC, max_cache_age=0)
    app.colors(primary="#0b6aa2", negative="#b3261e", positive="#1b7a4b")
    application = FastAPI(openapi_url=None)
    ui.run_with(
        application,
        title="Marram",
        favicon=LOGO,
        language="en-GB",
        tailwind=False,
        binding_refresh_interval=None,
        reconnect_timeout=30,
        gzip_middleware_factory=None,
        show_welcome_message=False,
    )
    return application


class _CompileNotice(logging.Handler):
    """Explains the wait of a first run beside its progress bar."""

    def __init__(self, bench: Bench):
        super().__init__()
        self.bench = bench

    def emit(self, record: logging.LogRecord) -> None:
        for job in list(self.bench.jobs.values()):
            job.note = record.getMessage().rstrip(".")


class _Server(uvicorn.Server):
    """A server that asks twice before it drops unsaved edits."""

    def __init__(self, config: uvicorn.Config, bench: Bench, announce: Callable[[str], None]):
        super().__init__(config)
        self.bench, self.announce = bench, announce
        self.warned_of: list[str] = []

    def handle_exit(self, sig: int, frame: FrameType | None) -> None:
        unsaved = [name for name, draft in self.bench.drafts.items() if draft.unsaved]
        if sig == signal.SIGINT and unsaved and unsaved != self.warned_of:
            self.warned_of = unsaved
            self.announce(
                f"\nThere are unsaved edits to {listed(unsaved)}. "
                "Save them in the browser, or press Ctrl-C again to drop them."
            )
            sys.stdout.flush()
            return
        for job in self.bench.jobs.values():
            job.cancel()
        super().handle_exit(sig, frame)
