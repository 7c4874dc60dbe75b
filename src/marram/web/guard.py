"""The gate in front of every request: pages, uploads and the websocket alike."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

UPLOAD_LIMIT = 100_000_000  # bytes in one file
_FORM_OVERHEAD = 10_000


class Guard:
    """Let through only what comes from the workbench's own pages, with the launch token."""

    def __init__(self, app: ASGIApp, token: str, port: int):
        self.app = app
        self.token = token
        self.cookie = f"marram-{port}"  # cookies ignore the port, and two workbenches may be open
        names = ("127.0.0.1", "localhost")
        self.hosts = {f"{name}:{port}" for name in names} | set(names if port == 80 else ())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        if refusal := self._refusal(request):
            if scope["type"] == "websocket":
                return await send({"type": "websocket.close"})  # answered as 403
            return await PlainTextResponse(refusal[1], refusal[0])(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                self._add_headers(MutableHeaders(scope=message), request)
            await send(message)

        await self.app(scope, receive, send_guarded)

    def _refusal(self, request: HTTPConnection) -> tuple[int, str] | None:
        host = request.headers.get("host", "").lower()
        if host not in self.hosts:
            return 403, "The workbench answers only at the address that marram serve printed."
        if request.headers.get("origin") not in (None, f"http://{host}"):
            return 403, "The workbench answers only its own pages."
        offered = [request.query_params.get("token")]
        # A page on another port of this computer would have the cookie sent along for it.
        if request.headers.get("sec-fetch-site") not in ("same-site", "cross-site"):
            offered.append(request.cookies.get(self.cookie))
        if not any(self._is_token(text) for text in offered):
            return 401, "Open the whole address that marram serve printed, with its token."
        if "transfer-encoding" in request.headers:
            return 411, "An upload must state its length."
        if int(request.headers.get("content-length", 0)) > UPLOAD_LIMIT + _FORM_OVERHEAD:
            return 413, f"A file may be at most {UPLOAD_LIMIT / 1e6:.0f} MB."
        return None

    def _is_token(self, text: str | None) -> bool:
        return secrets.compare_digest((text or "").encode("utf-8", "replace"), self.token.encode())

    def _add_headers(self, headers: MutableHeaders, request: HTTPConnection) -> None:
        # Vue compiles its templates in the page, hence the two "unsafe" sources.
        headers["Content-Security-Policy"] = (
            "default-src 'self' data: blob: 'unsafe-inline' 'unsafe-eval'; "
            f"connect-src 'self' ws://{request.headers['host']}; "
            "frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
        )
        headers["Referrer-Policy"] = "same-origin"
        headers["X-Content-Type-Options"] = "nosniff"
        if self._is_token(request.query_params.get("token")):
            cookie = f"{self.cookie}={self.token}; Path=/; HttpOnly; SameSite=Strict"
            headers.append("Set-Cookie", cookie)
