"""`floorshift check`: test parts against their contracts."""

import sys
from typing import Annotated

import typer

from floorshift import study
from floorshift.cli import flags
from floorshift.cli.console import printing_as_notes
from floorshift.cli.flags import flag
from floorshift.cli.reading import settled_apart
from floorshift.drawing.wording import counted, plain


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

    with printing_as_notes(), settled_apart():
        found = study.check(
            *plugins or (), problems=problems or (), settings=flags.settings_from(settings), watch=show
        )
    failed = sum(inspection.fault is not None for inspection in found)
    typer.echo(f"\n{counted(len(found), 'part')} checked, {failed or 'none'} failed.")
    if failed:
        raise typer.Exit(1)
