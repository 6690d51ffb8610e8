"""`floorshift solve`: find a plan."""

import contextlib
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

import floorshift
from floorshift.cli.answers import Found, show_answer
from floorshift.cli.console import note, progress_bar
from floorshift.cli.delivery import check_destinations, deliver
from floorshift.cli.flags import takes
from floorshift.cli.reading import any_problem, reads_files
from floorshift.cli.searching import conditions_of, searches
from floorshift.cli.shell import command_to_pass_on
from floorshift.engine.options import Options
from floorshift.files import solutions
from floorshift.layout import Plant
from floorshift.layout.pricing import figure
from floorshift.solving.any_problem import Solutions
from floorshift.system.interruption import finishing

WORTH_KEEPING = 1.0
"""The seconds of search after which a failing plugin no longer costs the user the best plan so far."""
_PROBLEM = "Workbooks, tables, a problem file, or FILE.py:NAME."


@reads_files
@searches
@takes("solve", "solving")
def solve(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help=_PROBLEM)],
    out: Sequence[Path] = (),
    as_json: bool = False,
    start: Path | None = None,
    checkpoint: Path | None = None,
    algorithm: str = "auto",
    seed: int = 0,
    *,
    searching: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Find the cheapest plan: where each department stands in each period."""
    check_destinations(out, [*files, start], checkpoint)
    problem = any_problem(files, reading)
    if not isinstance(problem, Plant):
        solutions.check_formats([*out])
    first = None if start is None else _start(start, problem)

    with contextlib.ExitStack() as ending:
        with conditions_of(searching, files) as conditions, progress_bar("Searching") as bar:
            conditions["plugins"] = [*conditions["plugins"], *([_watcher(bar)] if bar else [])]
            ending.enter_context(finishing())
            options = Options(**conditions, seed=seed, start=first, checkpoint=checkpoint, evaluator=None)
            result, failure = _found(problem, algorithm, options)
        command = command_to_pass_on(context.obj)
        deliver(result, out, lambda: show_answer(result, algorithm, as_json), command=command)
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


def _start(path: Path, problem: object) -> Sequence[Any]:
    if not isinstance(problem, Plant):
        return Solutions(solutions.read_solutions(path))
    plan = floorshift.read_plan(path, problem)
    if broken := problem.price(plan).broken:
        note(f"The plan in {path} breaks a rule, so the answer may cost more. {broken[0]}")
    return plan


def _watcher(bar: Callable[[float, str], None]) -> object:
    """The progress bar is a plugin like any other."""

    @floorshift.hookimpl
    def floorshift_progress(progress: float, outcome: floorshift.Outcome) -> None:
        bar(progress, f"best {figure(outcome.cost)}" if outcome.feasible else "no plan meets the rules yet")

    return floorshift_progress
