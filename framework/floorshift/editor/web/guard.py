"""Let in only the planner's own page.

Any site that they visit can send requests to this machine, and can point its own name at it. So the token
must begin the path, the Host must be ours, and so must any Origin. A cookie would not do for the token, since
a browser shows it to every other server on the machine.
"""

import secrets

import attrs
from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


@attrs.frozen
class Guard:
    """An application that passes the requests of our page on to another."""

    application: ASGIApp
    port: int
    token: str

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(scope)
        answer = PlainTextResponse(refusal, 403) if refusal else self.application
        await answer(scope, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> str:
        headers = Headers(scope=scope)
        host, port = headers.get("host", ""), "" if self.port == 80 else f":{self.port}"
        if host not in (f"127.0.0.1{port}", f"localhost{port}"):
            return "This editor answers only at 127.0.0.1."
        if any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return "This editor answers only its own page."
        token = scope["path"].removeprefix("/").partition("/")[0]
        if not secrets.compare_digest(token.encode(errors="replace"), self.token.encode()):
            return "Open the whole address that floorshift edit printed. It is a new one at each start."
        return ""
