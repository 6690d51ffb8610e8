"""`floorshift generate`: make a test problem."""

import json
from pathlib import Path
from typing import Annotated

import typer

import floorshift
from floorshift.cli.console import note
from floorshift.cli.flags import flag
from floorshift.files.reading.options import grid_of
from floorshift.files.writing.atomic import write_whole
from floorshift.files.writing.checks import check_destination


def generate(
    departments: Annotated[int, flag("--departments", "N", "How many. Default 15.")] = 15,
    periods: Annotated[int, flag("--periods", "N", "How many. Default 5.")] = 5,
    seed: Annotated[int, flag("--seed", "N", "Which problem of that size. Default 0.")] = 0,
    floor: Annotated[
        str | None, flag("--floor", "ROWSxCOLUMNS", "Default: the squarest grid that fits.")
    ] = None,
    flow_range: Annotated[
        tuple[float, float], flag("--flow-range", "LEAST MOST", "Of the uniform flows. Default 100 200.")
    ] = (100, 200),
    move_share: Annotated[
        float, flag("--move-share", "SHARE", "A move's mean cost over a department's flow. Default 0.15.")
    ] = 0.15,
    unequal: Annotated[
        bool, flag("--unequal", None, "Give the departments areas, on an open floor.")
    ] = False,
    machines: Annotated[
        bool, flag("--machines", None, "Give them exact footprints, a building and today's layout.")
    ] = False,
    aisles: Annotated[bool, flag("--aisles", None, "The same, with distances along aisles.")] = False,
    walls: Annotated[bool, flag("--walls", None, "Put interior walls in that building.")] = False,
    copies: Annotated[
        bool, flag("--copies", None, "Make a third of the departments interchangeable, in twos to fours.")
    ] = False,
    out: Annotated[Path | None, flag("--out", "FILE", "Write it here, instead of printing it.")] = None,
) -> None:
    """Make a random problem as Balakrishnan, Cheng, Conway and Lau (2003) did."""
    if out is not None:
        check_destination(out)
    problem = floorshift.generate(
        departments,
        periods,
        seed=seed,
        floor=None if floor is None else grid_of(floor),
        flow_range=flow_range,
        move_share=move_share,
        unequal=unequal,
        machines=machines,
        aisles=aisles,
        walls=walls,
        copies=copies,
    )
    text = json.dumps(problem.as_dict())
    if out is None:
        typer.echo(text)
    else:
        write_whole(out, f"{text}\n".encode())
        note(f"Wrote {out}.")
