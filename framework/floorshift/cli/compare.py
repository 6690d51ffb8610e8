"""`floorshift compare`: which algorithm is better?"""

import contextlib
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from floorshift import study
from floorshift.cli import flags
from floorshift.cli.console import note, printing_as_notes, progress_bar
from floorshift.cli.flags import flag
from floorshift.cli.reading import reads_files
from floorshift.engine import RecipeError
from floorshift.engine.recipe import parse_setting
from floorshift.files.writing.checks import check_destination
from floorshift.layout import Plant
from floorshift.report.wording import counted, plain
from floorshift.study.reporting.folder import FILES
from floorshift.study.reporting.page import scope
from floorshift.study.running.bench import Conditions
from floorshift.study.subjects import named_problems

Problems = Annotated[list[Path], typer.Argument(metavar="PROBLEM...", help="One file or folder per problem.")]


@reads_files
def compare(
    files: Problems,
    algorithms: Annotated[str, flag("--algorithms", "A,B,...", "Recipes: names or TOML files.", "Algorithm")],
    out: Annotated[Path, flag("--out", "FOLDER", "For the runs and the report. The same command resumes.")],
    seeds: Annotated[int, flag("--seeds", "N", "Run seeds 1 to N. Default 10.")] = 10,
    references: Annotated[
        Path | None, flag("--references", "CSV", "Best known costs, in columns problem and reference.")
    ] = None,
    within: Annotated[
        float, flag("--within", "PERCENT", "The gap that counts as the target. Default 1.")
    ] = 1,
    sweep: Annotated[
        list[str] | None, flag("--sweep", "PATH=A,B,...", "Run each value of a setting.", "Algorithm")
    ] = None,
    ablate: Annotated[bool, flag("--ablate", None, "Add each recipe less one part.", "Algorithm")] = False,
    swaps: Annotated[
        list[str] | None, flag("--swap", "PATH=A,B,...", "Add each recipe with one change.", "Algorithm")
    ] = None,
    settings: flags.Settings = None,
    plugins: flags.Plugins = None,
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
    """Run problems × algorithms × seeds at equal budgets, and test the differences."""
    problems = read_all(files, reading)
    for name in FILES if out.is_dir() else ():
        check_destination(out / name, [*files, *filter(None, [references])])
    limits = Conditions(
        seconds=seconds, generations=generations, target=target, stagnation=stagnation, islands=islands
    )
    with working("Comparing", limits, settings, plugins, workers, scheduler, kept=out) as conditions:
        done = study.compare(
            problems,
            [name.strip() for name in algorithms.split(",") if name.strip()],
            seeds=seeds,
            out=out,
            sweep=_values(sweep),
            ablate=ablate,
            swaps=_values(swaps),
            references=references,
            within=within,
            **conditions,
        )
    new = counted(len(done.trials) - done.reused, "new run")
    note(f"{scope(done)}: {new}, {done.reused:,} from the store.")
    show(done, done.evidence.headline)
    note(f"Wrote {', '.join(FILES)} in {out}.")
    if done.failures:
        raise typer.Exit(1)


def read_all(files: list[Path], reading: dict[str, Any]) -> dict[str, Plant]:
    """The problems by name, with a note of whatever was assumed in reading them."""
    problems = named_problems(files, **reading)
    for name, problem in problems.items():
        for line in problem.notes:
            note(f"{name}: {line}", "dim")
    return problems


@contextlib.contextmanager
def working(
    label: str,
    limits: Conditions,
    settings: list[str] | None,
    plugins: list[str] | None,
    workers: int | None,
    scheduler: str | None,
    kept: Path | None,
) -> Iterator[Conditions]:
    """The conditions of a study, with its workers and its progress bar. Ctrl-C in it exits with 130."""
    try:
        with (
            flags.workforce(scheduler, workers) as (executor, size),
            printing_as_notes(),
            progress_bar(label) as bar,
        ):
            given = Conditions(settings=flags.settings_from(settings), plugins=plugins or ())
            yield limits | given | Conditions(workers=size, executor=executor, progress=bar)
    except KeyboardInterrupt:
        resumes = f" The finished runs are in {shlex.quote(str(kept))}, and the same command carries on."
        note(f"Interrupted.{resumes if kept else ''}")
        raise typer.Exit(130) from None


def show(done: study.Study, verdict: str) -> None:
    """Print the main tables, and what they allow one to say."""
    for name in ("summary", "tests", "failures"):
        if name in done.tables:
            typer.echo(done.tables[name].markdown())
    typer.echo("\n".join(map(plain, [verdict, *done.evidence.caveats])))


def _values(texts: list[str] | None) -> dict[str, list[Any]]:
    """The values in each `path=a,b`. They are read as a TOML array if they can be, so one may be a table."""
    values: dict[str, list[Any]] = {}
    for text in texts or ():
        path, equals, listed = text.partition("=")
        if not (equals and path.strip() and listed.strip()):
            raise RecipeError(f'"{text}" is not PATH=A,B. Write it like selection.parents=2,5,10.')
        _, array = parse_setting(f"{path}=[{listed}]")
        words = [parse_setting(f"{path}={word}")[1] for word in listed.split(",")]
        values.setdefault(path.strip(), []).extend(array if isinstance(array, list) else words)
    return values
