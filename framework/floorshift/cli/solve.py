"""`floorshift solve`: find a plan."""

import contextlib
import json
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import attrs
import typer
from rich.console import Console
from rich.text import Text

import floorshift
from floorshift.cli import flags
from floorshift.cli.console import note, printing_as_notes, progress_bar
from floorshift.cli.flags import flag
from floorshift.cli.reading import read_problem, reads_files
from floorshift.cli.shell import command_line
from floorshift.drawing.terminal import printable, show
from floorshift.layout.pricing import figure
from floorshift.report.decision import against_today

INTERRUPTED = 130
WORTH_KEEPING = 1.0
"""The seconds of search after which a failing plugin no longer costs the user the best plan so far."""


@reads_files
def solve(
    context: typer.Context,
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Workbooks, tables or a problem file.")],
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
    algorithm: flags.Algorithm = "auto",
    settings: flags.Settings = None,
    plugins: flags.Plugins = None,
    seed: Annotated[int, flag("--seed", "N", "Where chance starts from. Default 0.", "Algorithm")] = 0,
    seconds: flags.Seconds = None,
    generations: flags.Generations = None,
    target: flags.Target = None,
    stagnation: flags.Stagnation = None,
    islands: flags.Islands = None,
    workers: flags.Workers = None,
    scheduler: flags.Scheduler = None,
    *,
    reading: dict[str, Any],
) -> None:
    """Find the cheapest plan: where each department stands in each period."""
    if out or checkpoint:
        _check_destinations(out or [], checkpoint, [*files, *filter(None, [start])])
    problem = read_problem(files, reading)
    plan = None if start is None else floorshift.read_plan(start, problem)
    if plan and (broken := problem.price(plan).broken):
        note(f"The plan in {start} breaks a rule, so the answer may cost more. {broken[0]}")

    failure = None
    with (
        flags.workforce(scheduler, workers) as (executor, size),
        printing_as_notes(),
        progress_bar("Searching") as bar,
    ):
        try:
            result = floorshift.solve(
                problem,
                algorithm,
                settings=flags.settings_from(settings),
                plugins=[*(plugins or ()), *([_Watcher(bar)] if bar else [])],
                seed=seed,
                seconds=seconds,
                generations=generations,
                target=target,
                stagnation=stagnation,
                start=plan,
                islands=islands,
                workers=size,
                executor=executor,
                checkpoint=checkpoint,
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
            _show(result, algorithm, as_json)
        raise
    _show(result, algorithm, as_json)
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


def _show(result: floorshift.Result, algorithm: str, as_json: bool) -> None:
    if as_json:
        typer.echo(json.dumps(result.as_dict()))
        return
    console = Console(emoji=False)
    show(result.problem, result.plan, console)
    verdict = f"proved optimal {result.problem.scope}".rstrip() if result.optimal else "the best found"
    extra = f" with an extra cost of {figure(result.extra_cost)}" if result.extra_cost else ""
    effort = f"{algorithm}, seed {result.seed}, {result.generations:,} generations, {result.seconds:.2f} s"
    total = f"Total cost {figure(result.cost)}{extra}, {verdict} ({effort})."
    console.print()
    if (today := against_today(result)).pricing:
        share = f" ({today.share})" if today.share else ""
        saving = f"{today.outcome}{share} against today’s layout. {today.remark}"
        console.print(Text(printable(saving, console)), soft_wrap=True)
    console.print(Text(printable(total, console)), soft_wrap=True)


@attrs.frozen
class _Watcher:
    """The progress bar is a plugin like any other."""

    bar: Callable[[float, str], None]

    @floorshift.hookimpl
    def floorshift_progress(self, progress: float, outcome: floorshift.Outcome) -> None:
        lawful = outcome.cost < outcome.ceiling
        self.bar(progress, f"best {figure(outcome.cost)}" if lawful else "no plan meets the rules yet")
