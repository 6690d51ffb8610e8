"""What `compare` and `tune` share: their problems, their workers and their tables."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from floorshift import study
from floorshift.cli import flags
from floorshift.cli.console import note, printing_as_notes, progress_bar
from floorshift.cli.reading import settled_apart
from floorshift.cli.shell import command_line
from floorshift.drawing.wording import plain
from floorshift.layout import Plant
from floorshift.study.design.problems import named_problems
from floorshift.study.running.bench import Conditions

Problems = Annotated[list[Path], typer.Argument(metavar="PROBLEM", help="One file or folder per problem.")]


def read_all(files: list[Path], reading: dict[str, Any]) -> dict[str, Plant]:
    """The problems by name, with a note of whatever was assumed in reading them."""
    with settled_apart(len(files) > 1):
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
        resumes = f" The finished runs are in {command_line([kept])}, and the same command carries on."
        note(f"Interrupted.{resumes if kept else ''}")
        raise typer.Exit(130) from None


def show(done: study.Study, verdict: str) -> None:
    """Print the main tables, and what they allow one to say."""
    for name in ("summary", "tests", "failures"):
        if name in done.tables:
            typer.echo(done.tables[name].markdown())
    typer.echo("\n".join(map(plain, [verdict, *done.evidence.caveats])))
