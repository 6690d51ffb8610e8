"""`floorshift check`: test parts against their contracts."""

import sys
from typing import Annotated

import typer

import floorshift
from floorshift import study
from floorshift.cli import flags
from floorshift.cli.console import printing_as_notes
from floorshift.cli.flags import flag
from floorshift.cli.reading import settled_apart
from floorshift.drawing.wording import counted, plain
from floorshift.engine.hints import failure
from floorshift.engine.plugins.sources import load


def check(
    plugins: Annotated[
        list[str] | None, flag("--plugin", "FILE_OR_MODULE", "What to check. Default every installed part.")
    ] = None,
    problems: Annotated[
        list[str] | None,
        flag("--problem", "FILE", "Use this problem, not the generated ones. Or FILE.py:NAME, of any kind."),
    ] = None,
    settings: Annotated[
        list[str] | None, flag("--set", "PART.NAME=VALUE", "Check a part with this value.")
    ] = None,
) -> None:
    """Check that parts return legal results, touch no input, repeat, and can be saved and sent away."""
    answer = sys.stdout

    def show(inspection: study.Inspection) -> None:
        typer.echo("\n".join(map(plain, str(inspection).splitlines())), answer)

    with printing_as_notes():
        cases = [_problem(name) for name in problems or ()]
        found = study.check(
            *plugins or (), problems=cases, settings=flags.settings_from(settings), watch=show
        )
    failed = sum(inspection.fault is not None for inspection in found)
    typer.echo(f"\n{counted(len(found), 'part')} checked, {failed or 'none'} failed.")
    if failed:
        raise typer.Exit(1)


def _problem(text: str) -> object:
    """The problem in a file, or one that a Python file holds or makes."""
    path, colon, name = text.rpartition(":")
    if not (colon and path.endswith(".py")):
        with settled_apart():
            return floorshift.read(text)
    found = getattr(load(path).plugin, name, None)
    if found is None:
        raise floorshift.InputError(
            f'{path} has no "{name}". Name a problem in it, or a function that makes one.'
        )
    try:
        return found() if callable(found) else found
    except Exception as error:
        raise floorshift.PluginError(f"{text} made no problem: {failure(error)}") from error
