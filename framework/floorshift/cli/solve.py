"""`floorshift solve`: find a plan."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

import floorshift
from floorshift.cli.answers import Found, show_answer
from floorshift.cli.console import note, progress_bar
from floorshift.cli.delivery import deliver
from floorshift.cli.flags import flag
from floorshift.cli.reading import any_problem, reads_files
from floorshift.cli.searching import Algorithm, conditions_of, searches
from floorshift.cli.shell import command_to_pass_on
from floorshift.engine.options import Options
from floorshift.files import definitions, solutions
from floorshift.layout import Plant
from floorshift.layout.pricing import figure
from floorshift.solving.any_problem import Solutions
from floorshift.system.interruption import finishing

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
    if not isinstance(problem, Plant):
        solutions.check_formats(out or [])
    first = None if start is None else _start(start, problem)

    with contextlib.ExitStack() as ending:
        with conditions_of(searching, files) as conditions, progress_bar("Searching") as bar:
            conditions["plugins"] = [*conditions["plugins"], *([_Watcher(bar)] if bar else [])]
            ending.enter_context(finishing())
            options = Options(**conditions, seed=seed, start=first, checkpoint=checkpoint, evaluator=None)
            result, failure = _found(problem, algorithm, options)
        command = command_to_pass_on(context.obj)
        deliver(result, out or [], lambda: show_answer(result, algorithm, as_json), command=command)
        if result.stopped == "interrupted":
            resumes = " The same command resumes." if checkpoint else ""
            note(f"Interrupted: this is the best plan so far.{resumes}")
            raise KeyboardInterrupt
        if failure:
            note("The search failed: this is the best plan until then.")
            raise failure


def _found(problem: object, algorithm: str, options: Options) -> tuple[Found, Exception | None]:
    """The best that the search found, however it ended, and its failure if it had one."""
    try:
        return floorshift.solve(problem, algorithm, **options), None
    except floorshift.Interrupted as interruption:
        return interruption.result, None
    except floorshift.PluginError as error:
        if error.result is None or error.result.seconds < WORTH_KEEPING:
            raise
        return error.result, error


def _check_destinations(out: list[Path], checkpoint: Path | None, inputs: list[Path]) -> None:
    from floorshift.files.writing.checks import check_destination, check_outputs

    if checkpoint:
        check_destination(checkpoint, inputs)
    check_outputs(out, [*inputs, *filter(None, [checkpoint])])


def _start(path: Path, problem: object) -> Sequence[Any]:
    if not isinstance(problem, Plant):
        return Solutions(solutions.read_solutions(path))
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
        self.bar(
            progress, f"best {figure(outcome.cost)}" if outcome.feasible else "no plan meets the rules yet"
        )
