"""What `compare` and `tune` share: their problems, their workers and their tables."""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any

import typer

from floorshift import study
from floorshift.cli.console import note, printing_as_notes, progress_bar
from floorshift.cli.reading import settled_apart
from floorshift.cli.searching import conditions_of
from floorshift.cli.shell import command_line
from floorshift.drawing.wording import plain
from floorshift.files import definitions
from floorshift.files.reading.options import flag_for
from floorshift.layout import InputError, Plant
from floorshift.study.design import StudyOptions, by_title, named_problems

Problems = Annotated[
    list[Path], typer.Argument(metavar="PROBLEM", help="One file, folder or FILE.py:NAME for each.")
]


def read_all(files: list[Path], reading: dict[str, Any]) -> dict[str, Any]:
    """The problems by name, with a note of whatever was assumed in reading them."""
    if reading and all(map(definitions.is_definition, files)):
        raise InputError(f"{flag_for(next(iter(reading)))} is for tables, and there are none. Leave it out.")
    given = by_title(files)
    with settled_apart(len(given) > 1), printing_as_notes():
        problems = named_problems(given, **reading)
    for name, problem in problems.items():
        for line in problem.notes if isinstance(problem, Plant) else ():
            note(f"{name}: {line}", "dim")
    return problems


@contextlib.contextmanager
def working(
    label: str, searching: dict[str, Any], files: list[Path], kept: Path | None
) -> Iterator[StudyOptions]:
    """The options of a study, with its workers and its progress bar."""
    try:
        with conditions_of(searching, files) as conditions, progress_bar(label) as bar:
            yield {**conditions, "progress": bar}
    except KeyboardInterrupt:
        resumes = f" The finished runs are in {command_line([kept])}, and the same command carries on."
        note(f"Interrupted.{resumes if kept else ''}")
        raise


def show(done: study.Study, verdict: str) -> None:
    """Print the main tables, and what they allow one to say."""
    for name in ("summary", "tests", "failures"):
        if name in done.tables:
            typer.echo(done.tables[name].markdown())
    typer.echo("\n".join(map(plain, [verdict, *done.evidence.caveats])))
