"""Listen on this machine alone, and let in only the planner's own page.

Any site that they visit can send requests to this machine, and can point its own name at it. So the token
must begin the path, the Host must be ours, and so must any Origin. A cookie would not do for the token, since
a browser shows it to every other server on the machine.
"""

import json
import mimetypes
import secrets
import socket

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Receive, Scope, Send

from floorshift.editor.views.regions import templates
from floorshift.editor.web import replies
from floorshift.editor.web.actions import Order
from floorshift.editor.work.editor import Editor
from floorshift.files.reading import limits
from floorshift.layout import InputError, fields

# Some Windows machines have scripts registered as plain text, which a browser will not run.
mimetypes.add_type("text/javascript", ".js")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; "
        "img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Server(uvicorn.Server):
    """It listens as soon as it is made, so `address` can be opened at once. Port 0 is any free one."""

    def __init__(self, editor: Editor, port: int = 0) -> None:
        try:
            self.socket = socket.create_server(("127.0.0.1", port))
        except (OSError, OverflowError) as error:
            reason = str(getattr(error, "strerror", None) or error).partition(" (")[0]
            advice = "Name another, or leave out --port."
            raise InputError(f"Port {port} cannot be used ({reason}). {advice}") from None
        # Otherwise each reply's body waits some 40 ms for its heading to be acknowledged.
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._editor, self._token = editor, secrets.token_urlsafe(24)
        self._port = self.socket.getsockname()[1]
        self.address = f"http://127.0.0.1:{self._port}/{self._token}/"
        shell, styles = (templates.get_template(name).render() for name in ("shell.html", "page.css"))
        routes = [
            Route("/", HTMLResponse(shell)),
            Route("/report.css", Response(styles, media_type="text/css")),
            Route("/picture/{project}/{digest}", self._picture),
            Route("/do/{action}", self._do, methods=["POST"]),
            Mount("/", StaticFiles(packages=[("floorshift.editor.web", "static")])),
        ]
        self._routes = Starlette(
            routes=[Mount(f"/{self._token}", routes=routes)],
            exception_handlers={InputError: lambda _, error: JSONResponse({"refusal": str(error)}, 400)},
        )
        settings = uvicorn.Config(
            self._guarded,
            interface="asgi3",
            headers=[*_HEADERS.items()],
            log_level="error",
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        super().__init__(settings)

    async def _guarded(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers, refusal = Headers(scope=scope), ""
        host, port = headers.get("host", ""), "" if self._port == 80 else f":{self._port}"
        token = scope["path"].removeprefix("/").partition("/")[0]
        if host not in (f"127.0.0.1{port}", f"localhost{port}"):
            refusal = "This editor answers only at 127.0.0.1."
        elif any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            refusal = "This editor answers only its own page."
        elif not secrets.compare_digest(token.encode(errors="replace"), self._token.encode()):
            refusal = "Open the whole address that floorshift edit printed. It is a new one at each start."
        await (PlainTextResponse(refusal, 403) if refusal else self._routes)(scope, receive, send)

    async def _do(self, request: Request) -> Response:
        """Files come within the JSON, in base 64. What is past their limit is let pass, and not kept."""
        body, most = bytearray(), limits.MAX_FILE_BYTES
        async for chunk in request.stream():
            body += chunk if len(body) <= most * 4 / 3 else b""
        if len(body) > most * 4 / 3:
            advice = "Name them to floorshift edit."
            raise InputError(f"The files are past the limit of {most // 10**6} MB. {advice}")
        try:
            keys = fields.table("the request", json.loads(body))
        except (ValueError, RecursionError):
            raise InputError("The request is not a JSON object. Reload the page.") from None
        order = Order(request.path_params["action"], keys)
        return JSONResponse(await run_in_threadpool(replies.reply, self._editor, order))

    def _picture(self, request: Request) -> Response:
        project, digest = self._editor.project(request.path_params["project"]), request.path_params["digest"]
        picture = project and project.store.facts.get(f"picture {digest}")
        return Response(picture, 200 if picture else 404, media_type="image/jpeg")
