"""`floorshift solve`: find a plan."""

import contextlib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

import floorshift
from floorshift.cli.answers import Found, show_answer
from floorshift.cli.console import note, progress_bar
from floorshift.cli.flags import flag
from floorshift.cli.reading import any_problem, reads_files
from floorshift.cli.searching import Algorithm, conditions_of, searches
from floorshift.cli.shell import command_line
from floorshift.files import definitions
from floorshift.layout import Plant
from floorshift.layout.pricing import figure

INTERRUPTED = 130
WORTH_KEEPING = 1.0
"""The seconds of search after which a failing plugin no longer costs the user the best plan so far."""


@reads_files
@searches
def solve(
    context: typer.Context,
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE", help="Workbooks, tables, a problem file, or FILE.py:NAME.")
    ],
    out: Annotated[
        list[Path] | None, flag("--out", "FILE", "Write .json, .csv, .xlsx, .html, .svg, .png or .dxf.")
    ] = None,
    as_json: Annotated[bool, flag("--json", None, "Print the result as JSON, and nothing else.")] = False,
    start: Annotated[
        Path | None, flag("--start", "RESULT", "Begin from this plan, and never do worse.")
    ] = None,
    checkpoint: Annotated[
        Path | None, flag("--checkpoint", "FILE", "Save the search here. The same command resumes it.")
    ] = None,
    algorithm: Algorithm = "auto",
    seed: Annotated[int, flag("--seed", "N", "Where chance starts from. Default 0.", "Algorithm")] = 0,
    *,
    searching: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Find the cheapest plan: where each department stands in each period."""
    inputs = [Path(definitions.split(file)[0]) for file in (*files, *filter(None, [start]))]
    if out or checkpoint:
        _check_destinations(out or [], checkpoint, inputs)
    problem = any_problem(files, reading)
    first = None if start is None else _start(start, problem)

    failure = None
    with conditions_of(searching, files) as conditions, progress_bar("Searching") as bar:
        if out and not isinstance(problem, Plant):
            check_formats(out, lambda: has_front(problem, algorithm, conditions))
        conditions["plugins"] = [*conditions["plugins"], *([_Watcher(bar)] if bar else [])]
        try:
            result: Found = floorshift.solve(
                problem, algorithm, seed=seed, start=first, checkpoint=checkpoint, **conditions
            )
        except floorshift.Interrupted as interruption:
            result = interruption.result
        except floorshift.PluginError as error:
            if error.result is None or error.result.seconds < WORTH_KEEPING:
                raise
            result, failure = error.result, error

    # The files come first, since a closed pipe ends the command, and the answer is shown even if they fail.
    try:
        if out:
            floorshift.write(result, *out, command=command_line(["floorshift", *context.obj]))
    except BaseException:
        # Rich meets a closed pipe with SystemExit, which must not hide why a file is missing.
        with contextlib.suppress(OSError, SystemExit):
            show_answer(result, algorithm, as_json)
        raise
    show_answer(result, algorithm, as_json)
    if out:
        note(f"Wrote {', '.join(map(str, out))}.")
    if result.stopped == "interrupted":
        resumes = " The same command resumes." if checkpoint else ""
        note(f"Interrupted: this is the best plan so far.{resumes}")
        raise typer.Exit(INTERRUPTED)
    if failure:
        note("The search failed: this is the best plan until then.")
        raise failure


def _check_destinations(out: list[Path], checkpoint: Path | None, inputs: list[Path]) -> None:
    from floorshift.files.writing.checks import check_destination, check_outputs

    if checkpoint:
        check_destination(checkpoint, inputs)
    check_outputs(out, [*inputs, *filter(None, [checkpoint])])


def _start(path: Path, problem: object) -> list[Any]:
    if not isinstance(problem, Plant):
        from floorshift.files.solutions import read_solutions

        return read_solutions(path)
    plan = floorshift.read_plan(path, problem)
    if broken := problem.price(plan).broken:
        note(f"The plan in {path} breaks a rule, so the answer may cost more. {broken[0]}")
    return plan


@attrs.frozen
class _Watcher:
    """The progress bar is a plugin like any other."""

    bar: Callable[[float, str], None]

    @floorshift.hookimpl
    def floorshift_progress(self, progress: float, outcome: floorshift.Outcome) -> None:
        lawful = outcome.cost < outcome.ceiling
        self.bar(progress, f"best {figure(outcome.cost)}" if lawful else "no plan meets the rules yet")
