"""The researcher's commands: `floorshift check`, `compare` and `tune`."""

import contextlib
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from floorshift import study
from floorshift.cli.console import note, printing_as_notes, progress_bar
from floorshift.cli.flags import takes
from floorshift.cli.reading import reads_files, settled_apart
from floorshift.cli.searching import conditions_of, searches
from floorshift.cli.shell import command_line
from floorshift.drawing.wording import counted, plain
from floorshift.engine.errors import RecipeError
from floorshift.engine.recipes.flattening import parse_setting
from floorshift.files import definitions
from floorshift.files.reading.options import flag_for
from floorshift.files.writing.checks import check_destination
from floorshift.layout import InputError, Plant
from floorshift.study.design import StudyOptions, by_title, named_problems
from floorshift.study.study import FILES, scope

Given = dict[str, Any]
"""The flags of one group that were typed."""
Problems = Annotated[
    list[Path], typer.Argument(metavar="PROBLEM", help="One file, folder or FILE.py:NAME for each.")
]


@takes("check")
def check(plugins: Sequence[str] = (), problems: Sequence[str] = (), settings: Sequence[str] = ()) -> None:
    """Check that parts return legal results, touch no input, repeat, and can be saved and sent away."""
    answer = sys.stdout

    def show(inspection: study.Inspection) -> None:
        typer.echo("\n".join(map(plain, str(inspection).splitlines())), answer)

    with printing_as_notes(), settled_apart():
        values = dict(map(parse_setting, settings))
        found = study.check(*plugins, problems=problems, settings=values, watch=show)
    failed = sum(inspection.fault is not None for inspection in found)
    typer.echo(f"\n{counted(len(found), 'part')} checked, {failed or 'none'} failed.")
    if failed:
        raise typer.Exit(1)


@reads_files
@searches
@takes("compare")
def compare(
    files: Problems, algorithms: str, out: Path, *, searching: Given, reading: Given, **design: Any
) -> None:
    """Run problems × algorithms × seeds at equal budgets, and test the differences."""
    problems = _read_all(files, reading)
    for name in FILES if out.is_dir() else ():
        check_destination(out / name, [*files, *filter(None, [design.get("references")])])
    design |= {key: _values(design.get(key, ())) for key in ("sweep", "swaps")}
    with _working("Comparing", searching, files, kept=out) as options:
        done = study.compare(problems, _names(algorithms), out=out, **design, **options)
    new = counted(len(done.trials) - done.reused, "new run")
    note(f"{scope(done)}: {new}, {done.reused:,} from the store.")
    _show(done, done.evidence.headline)
    note(f"Wrote {', '.join(FILES)} in {out}.")
    if done.failures:
        raise typer.Exit(1)


def _names(listed: str) -> list[str]:
    return [name.strip() for name in listed.split(",") if name.strip()]


def _values(texts: Sequence[str]) -> dict[str, list[Any]]:
    """The values in each `path=a,b`. They are read as a TOML array if they can be, so one may be a table."""
    values: dict[str, list[Any]] = {}
    for text in texts:
        path, equals, listed = text.partition("=")
        if not (equals and path.strip() and listed.strip()):
            raise RecipeError(f'"{text}" is not PATH=A,B. Write it like selection.parents=2,5,10.')
        _, array = parse_setting(f"{path}=[{listed}]")
        words = [parse_setting(f"{path}={word}")[1] for word in listed.split(",")]
        values.setdefault(path.strip(), []).extend(array if isinstance(array, list) else words)
    return values


@reads_files
@searches
@takes("tune")
def tune(files: Problems, out: Path, *, searching: Given, reading: Given, **design: Any) -> None:
    """Tune a recipe with Optuna, and test it on problems and seeds that it was not tuned on."""
    problems = _read_all(files, reading)
    if tests := design.pop("tests", []):
        design["test_problems"] = _read_all(tests, reading)
    choices = (text.partition("=") for text in design.get("choose", ()))
    design["choose"] = {slot: _names(names) for slot, _, names in choices}
    with _working("Tuning", searching, [*files, *tests], kept=design.get("folder")) as options:
        tuning = study.tune(problems, out=out, **design, **options)
    note(f"Tuned on {', '.join(tuning.tuned_on)}. Tested on {', '.join(tuning.test.problems)}.")
    _show(tuning.test, tuning.verdict)
    note(f"Wrote {out}.")


def _read_all(files: list[Path], reading: Given) -> dict[str, Any]:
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
def _working(label: str, searching: Given, files: list[Path], kept: Path | None) -> Iterator[StudyOptions]:
    """The options of a study, with its workers and its progress bar."""
    try:
        with conditions_of(searching, files) as conditions, progress_bar(label) as bar:
            yield {**conditions, "progress": bar}
    except KeyboardInterrupt:
        resumes = f" The finished runs are in {command_line([kept])}, and the same command carries on."
        note(f"Interrupted.{resumes if kept else ''}")
        raise


def _show(done: study.Study, verdict: str) -> None:
    """Print the main tables, and what they allow one to say."""
    for name in ("summary", "tests", "failures"):
        if name in done.tables:
            typer.echo(done.tables[name].markdown())
    typer.echo("\n".join(map(plain, [verdict, *done.evidence.caveats])))
