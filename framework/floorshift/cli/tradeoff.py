"""`floorshift tradeoff`: which moves pay."""

import contextlib
import functools
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

import floorshift
from floorshift.cli.console import note, progress_bar
from floorshift.cli.delivery import deliver
from floorshift.cli.flags import flag
from floorshift.cli.reading import read_problem, reads_files
from floorshift.cli.searching import Algorithm, conditions_of, searches
from floorshift.cli.shell import command_to_pass_on
from floorshift.curve import Tradeoff
from floorshift.drawing.terminal import printable
from floorshift.drawing.wording import aligned, counted, whole_percent
from floorshift.files import definitions
from floorshift.layout import InputError
from floorshift.report.terminal import show
from floorshift.result import moves_of
from floorshift.system.interruption import finishing
from floorshift.system.json_text import json_text

_LONGEST_BAR = 30


@reads_files
@searches
def tradeoff(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="The problem, as for solve.")],
    out: Annotated[
        list[Path] | None,
        flag("--out", "FILE", "Write the page (.html), chart (.svg, .png) or points (.json, .csv)."),
    ] = None,
    moves: Annotated[
        int | None, flag("--moves", "N", "Show the best plan within so many moves, and write that plan.")
    ] = None,
    as_json: Annotated[bool, flag("--json", None, "Print the points as JSON, and nothing else.")] = False,
    start: Annotated[Path | None, flag("--start", "RESULT", "Begin from this plan.")] = None,
    algorithm: Algorithm = "auto",
    seed: Annotated[int, flag("--seed", "N", "Where chance starts from. Default 0.", "Algorithm")] = 0,
    *,
    searching: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Find which moves pay: the best cost for each number of moves. --seconds is for all the searches."""
    if moves is not None and moves < 0:
        raise InputError(f"--moves is {moves}. Give 0 or more.")
    if out:
        from floorshift.files.writing.checks import check_outputs

        check_outputs(out, [definitions.split(file)[0] for file in (*files, *filter(None, [start]))])
    problem = read_problem(files, reading)
    first = None if start is None else floorshift.read_plan(start, problem)

    with contextlib.ExitStack() as ending:
        with conditions_of(searching, files) as conditions, progress_bar("Searching") as bar:
            ending.enter_context(finishing())
            watch = (lambda done, curve: bar(done, counted(len(curve.points), "point"))) if bar else None
            try:
                curve = floorshift.tradeoff(
                    problem, algorithm, seed=seed, start=first, watch=watch, **conditions
                )
                interrupted = False
            except floorshift.Interrupted as interruption:
                curve, interrupted = interruption.result, True
        printing = functools.partial(_show, curve, as_json)
        try:
            point = None if moves is None else curve.within(moves)
        except InputError:
            printing(None)
            raise
        command = command_to_pass_on(context.obj)
        deliver(point or curve, out or [], lambda: printing(point), command=command, tradeoff=curve)
        if interrupted:
            note("Interrupted: these are the points so far.")
            raise KeyboardInterrupt


def _show(curve: Tradeoff, as_json: bool, point: floorshift.Result | None) -> None:
    if as_json:
        typer.echo(json_text(curve.as_dict()))
        return
    console = Console(emoji=False)
    if point:
        show(point, console)
        console.print(Text(printable(point.grounds.sentence, console)), "", sep="\n", soft_wrap=True)
    console.print(_table(curve, moves_of(point or curve.knee), "#" if console.options.ascii_only else "█"))
    console.print()
    if moves := moves_of(marked := point or curve.knee):
        console.print(
            Text(
                printable(
                    f"With {counted(moves, 'move')}: {curve.steps[curve.points.index(marked)].who}.", console
                )
            ),
            soft_wrap=True,
        )
    console.print(Text(printable(curve.standing, console)), soft_wrap=True)
    console.print(Text(curve.sentence, "bold"), soft_wrap=True)


def _table(curve: Tradeoff, marked: int, block: str) -> Table:
    """The bars make it a chart too."""
    figures = (
        Column(heading, justify="right", no_wrap=True)
        for heading in ("Moves", curve.heading, "Saving", "Share")
    )
    table = Table(*figures, Column(overflow="crop"), box=box.SIMPLE, show_edge=False, pad_edge=False)
    steps = curve.steps
    costs, savings = aligned([step.cost for step in steps]), aligned([step.saving for step in steps])
    for step, cost, saving in zip(steps, costs, savings, strict=True):
        cells = f"{step.moves:,}", cost, saving, whole_percent(step.share)
        bar = Text(block * round(step.share * _LONGEST_BAR), "yellow" if step.moves == marked else "blue")
        table.add_row(*cells, bar, style="bold" if step.moves == marked else None)
    return table
