"""`floorshift generate`: make a test problem."""

import json
from pathlib import Path
from typing import Any

import typer

import floorshift
from floorshift.cli.console import note
from floorshift.cli.flags import takes
from floorshift.files.reading.options import grid_of
from floorshift.files.writing.atomic import write_whole
from floorshift.files.writing.checks import check_destination


@takes("generate")
def generate(departments: int = 15, floor: str | None = None, out: Path | None = None, **more: Any) -> None:
    """Make a random problem as Balakrishnan, Cheng, Conway and Lau (2003) did."""
    if out is not None:
        check_destination(out)
    problem = floorshift.generate(departments, floor=None if floor is None else grid_of(floor), **more)
    text = json.dumps(problem.as_dict())
    if out is None:
        typer.echo(text)
    else:
        write_whole(out, f"{text}\n".encode())
        note(f"Wrote {out}.")
