"""`floorshift tradeoff`: which moves pay."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

import floorshift
from floorshift.cli.console import note, progress_bar, say
from floorshift.cli.delivery import check_destinations, deliver
from floorshift.cli.flags import takes
from floorshift.cli.reading import read_problem, reads_files
from floorshift.cli.searching import conditions_of, searches
from floorshift.cli.shell import command_to_pass_on
from floorshift.curve import Tradeoff
from floorshift.drawing.wording import aligned, counted, plain, whole_percent
from floorshift.layout import InputError
from floorshift.report.terminal import show
from floorshift.result import moves_of
from floorshift.system.interruption import finishing
from floorshift.system.json_text import json_text

_LONGEST_BAR = 30


@reads_files
@searches
@takes("tradeoff", "solving")
def tradeoff(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="The problem, as for solve.")],
    out: Sequence[Path] = (),
    moves: int | None = None,
    as_json: bool = False,
    start: Path | None = None,
    algorithm: str = "auto",
    *,
    searching: dict[str, Any],
    reading: dict[str, Any],
    **more: Any,
) -> None:
    """Find which moves pay: the best cost for each number of moves. --seconds is for all the searches."""
    if moves is not None and moves < 0:
        raise InputError(f"--moves is {moves}. Give 0 or more.")
    check_destinations(out, [*files, start])
    problem = read_problem(files, reading)
    first = None if start is None else floorshift.read_plan(start, problem)

    with contextlib.ExitStack() as ending:
        with conditions_of(searching | more, files) as conditions, progress_bar("Searching") as bar:
            ending.enter_context(finishing())
            watch = (lambda done, curve: bar(done, counted(len(curve.points), "point"))) if bar else None
            interrupted = False
            try:
                curve = floorshift.tradeoff(problem, algorithm, start=first, watch=watch, **conditions)
            except floorshift.Interrupted as interruption:
                curve, interrupted = interruption.result, True
        try:
            point = None if moves is None else curve.within(moves)
        except InputError:
            _show(curve, as_json, None)
            raise
        command = command_to_pass_on(context.obj)
        deliver(point or curve, out, lambda: _show(curve, as_json, point), command=command, tradeoff=curve)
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
        say(console, f"{point.grounds.sentence}\n")
    moves = moves_of(marked := point or curve.knee)
    console.print(_table(curve, moves, "#" if console.options.ascii_only else "█"))
    console.print()
    if moves:
        say(console, f"With {counted(moves, 'move')}: {plain(curve.steps[curve.points.index(marked)].who)}.")
    say(console, curve.standing)
    say(console, curve.sentence, "bold")


def _table(curve: Tradeoff, marked: int, block: str) -> Table:
    """The bars make it a chart too."""
    headings = "Moves", curve.heading, "Saving", "Share"
    figures = (Column(heading, justify="right", no_wrap=True) for heading in headings)
    table = Table(*figures, Column(overflow="crop"), box=box.SIMPLE, show_edge=False, pad_edge=False)
    steps = curve.steps
    costs, savings = aligned([step.cost for step in steps]), aligned([step.saving for step in steps])
    for step, cost, saving in zip(steps, costs, savings, strict=True):
        cells = f"{step.moves:,}", cost, saving, whole_percent(step.share)
        bar = Text(block * round(step.share * _LONGEST_BAR), "yellow" if step.moves == marked else "blue")
        table.add_row(*cells, bar, style="bold" if step.moves == marked else None)
    return table
