"""The addresses, all of which begin with the token."""

import json
from pathlib import Path, PureWindowsPath
from urllib.parse import quote

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from floorshift.editor.views.regions import rendered
from floorshift.editor.views.view import View
from floorshift.editor.web import replies
from floorshift.editor.web.actions import Order
from floorshift.editor.web.guard import Guard
from floorshift.editor.work.editor import Editor
from floorshift.files.reading import limits
from floorshift.layout import InputError, fields

_STATIC = Path(__file__).with_name("static")
# Some Windows machines have scripts registered as plain text, which a browser will not run.
_MEDIA = {".js": "text/javascript", ".css": "text/css"}
_MOST_ORDER_BYTES = 20_000
_MOST_FILES = 200


def application(editor: Editor, port: int, token: str) -> ASGIApp:
    """The editor, for a server that listens on this port."""
    routes = [
        Route("/", lambda _: HTMLResponse(rendered("shell.html"))),
        Route("/report.css", lambda _: Response(rendered("page.css"), media_type="text/css")),
        *(_static(path) for path in _STATIC.iterdir() if path.suffix in _MEDIA),
        Route("/do/{action}", _do, methods=["POST"]),
        Route("/try", _try, methods=["POST"]),
        Route("/files", _files, methods=["POST"]),
        Route("/download/{name}", _download, methods=["POST"]),
    ]
    served = Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers={InputError: _refused})
    served.state.editor = editor
    return Guard(served, port, token)


def _static(path: Path) -> Route:
    return Route(f"/{path.name}", lambda _: Response(path.read_bytes(), media_type=_MEDIA[path.suffix]))


async def _do(request: Request) -> Response:
    editor, action = request.app.state.editor, request.path_params["action"]
    return JSONResponse(await run_in_threadpool(replies.acted, editor, action, await _order(request)))


async def _try(request: Request) -> Response:
    return JSONResponse(
        await run_in_threadpool(replies.tried, request.app.state.editor, await _order(request))
    )


async def _files(request: Request) -> Response:
    """The body is a line of JSON, with the view and each file's name and size, and then their bytes."""
    advice = (
        f"The files are past the limit of {limits.MAX_FILE_BYTES // 10**6} MB. Name them to floorshift edit."
    )
    heading, _, rest = (await _body(request, limits.MAX_FILE_BYTES, advice)).partition(b"\n")
    order, files, start = _order_in(heading), {}, 0
    for file in fields.items("the files", order.keys.get("files")):
        fields.table("a file", file, required=["name", "size"])
        name = fields.name("name", PureWindowsPath(fields.name("name", file["name"])).name)
        if name in files:
            raise InputError(f"Two of the files are called {name}. Rename one.")
        end = start + fields.count("size", file["size"], positive=False)
        files[name], start = rest[start:end], end
    if start != len(rest):
        raise InputError("The files did not arrive whole. Drop them again.")
    if not 0 < len(files) <= _MOST_FILES:
        raise InputError(f"Drop from 1 to {_MOST_FILES} files.")
    return JSONResponse(await run_in_threadpool(replies.dropped, request.app.state.editor, files, order))


async def _download(request: Request) -> Response:
    editor, wanted, order = request.app.state.editor, request.path_params["name"], await _order(request)
    name, contents = await run_in_threadpool(replies.download, editor, wanted, order.view)
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(contents, headers=headers, media_type="application/octet-stream")


def _refused(_: Request, error: Exception) -> Response:
    return JSONResponse({"refusal": str(error)}, 400)


async def _order(request: Request) -> Order:
    return _order_in(await _body(request, _MOST_ORDER_BYTES, "The request is too long."))


def _order_in(data: bytes) -> Order:
    try:
        given = json.loads(data)
    except (ValueError, RecursionError):
        raise InputError("The request is not JSON. Reload the page.") from None
    keys = fields.table("the request", given)
    return Order(keys, View.checked(keys.get("view")))


async def _body(request: Request, most: int, refusal: str) -> bytes:
    """Counted as it comes, whatever length it claims. What is past the limit is let pass, and not kept."""
    chunks, size = [], 0
    async for chunk in request.stream():
        size += len(chunk)
        chunks += [chunk] if size <= most else []
    if size > most:
        raise InputError(refusal)
    return b"".join(chunks)
