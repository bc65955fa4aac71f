"""Lets through only the user's own requests, and tells the browser to load nothing from elsewhere.

The secret is the first part of every path. A cookie would also be sent to any other port of this machine.
"""

import secrets

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from sedar.config import limits

_FORM_BYTES = 1_000_000  # beside the files of an upload
_POLICY = "default-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}
TOO_LARGE = (
    f"That is over the limit of {limits.FILE_BYTES / 1e6:g} MB. Give only the files, rows and columns that "
    "the assessment needs."
)


class Guard:
    def __init__(self, app: ASGIApp, secret: str, port: int) -> None:
        self._app = app
        self._secret = secret.encode()
        self._hosts = [f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                for name, value in _HEADERS.items():
                    MutableHeaders(scope=message).setdefault(name, value)
            await send(message)

        await (self._refusal(scope) or self._app)(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host")
        if host not in self._hosts:
            return PlainTextResponse("This page answers only at the address that sedar printed.", 403)
        is_reading = scope["method"] in ("GET", "HEAD")
        if headers.get("origin", f"http://{host}" if is_reading else "") != f"http://{host}":
            return PlainTextResponse("This page takes no requests from other pages.", 403)
        given = scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(given.encode(errors="replace"), self._secret):
            return PlainTextResponse(
                "Open the whole address that sedar printed. It is a new one each time that the page starts.",
                403,
            )
        length = headers.get("content-length", "0" if is_reading else "")
        if "transfer-encoding" in headers or not length.isdecimal():
            return PlainTextResponse("A request must state its length.", 411)
        if int(length) > limits.FILE_BYTES + _FORM_BYTES:
            return PlainTextResponse(TOO_LARGE, 413)
        return None
