"""`floorshift edit`: open the editor in a browser."""

import contextlib
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from floorshift.cli.console import note
from floorshift.cli.flags import flag
from floorshift.cli.reading import read_problem, reads_files
from floorshift.cli.searching import PLUGIN, Algorithm
from floorshift.files import definitions
from floorshift.layout import InputError
from floorshift.system.extras import require


@reads_files
def edit(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[FILE...]",
            help="The problem, as for solve. Or drop files on the page.",
            show_default=False,
        ),
    ] = None,
    start: Annotated[Path | None, flag("--start", "RESULT", "Begin from this plan.")] = None,
    edits: Annotated[
        Path | None, flag("--edits", "FOLDER", "Keep edits here. Default a folder among your settings.")
    ] = None,
    port: Annotated[int, flag("--port", "N", "Listen on this port. Default any that is free.")] = 0,
    no_browser: Annotated[bool, flag("--no-browser", None, "Only print the address.")] = False,
    algorithm: Algorithm = "auto",
    plugins: Annotated[list[str] | None, PLUGIN] = None,
    workers: Annotated[
        int | None, flag("--workers", "N", "The cores that a search takes. Default all.", "Algorithm")
    ] = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Drag, pin and search in a browser, on a page that is served from this machine alone."""
    require("editor", "floorshift edit", InputError)
    from floorshift.editor.web.server import Server
    from floorshift.editor.work.editor import Editor

    if start and not files:
        raise InputError("--start is a plan for some problem. Name that problem's files too.")
    files = files or []
    sources = [*(plugins or ()), *definitions.plugins(files)]
    method = {"algorithm": algorithm, "plugins": sources, "workers": workers}
    editor = Editor(edits or Path(typer.get_app_dir("floorshift"), "edits"), reading, method)
    server = Server(editor, port)
    with server.socket, contextlib.closing(editor):
        if files:
            made = read_problem(files, reading) if any(map(definitions.is_definition, files)) else None
            project = editor.open_given(files, made)
            if start:
                project.start_from(start)
        typer.echo(server.address)
        note(f"Open that address. Edits are kept in {editor.folder}. Ctrl-C ends the editor.")
        if not no_browser and sys.stdout.isatty():
            typer.launch(server.address)
        with contextlib.suppress(KeyboardInterrupt):
            server.run([server.socket])
