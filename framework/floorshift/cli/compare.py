"""`floorshift compare`: which algorithm is better?"""

from pathlib import Path
from typing import Annotated, Any

import typer

from floorshift import study
from floorshift.cli.console import note
from floorshift.cli.flags import flag
from floorshift.cli.reading import reads_files
from floorshift.cli.searching import searches
from floorshift.cli.studying import Problems, read_all, show, working
from floorshift.drawing.wording import counted
from floorshift.engine.errors import RecipeError
from floorshift.engine.recipes.flattening import parse_setting
from floorshift.files.writing.checks import check_destination
from floorshift.study.study import FILES, scope


@reads_files
@searches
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
    control: Annotated[
        str | None, flag("--control", "NAME", "Test each algorithm against this one, and not every pair.")
    ] = None,
    sweep: Annotated[
        list[str] | None, flag("--sweep", "PATH=A,B,...", "Run each value of a setting.", "Algorithm")
    ] = None,
    ablate: Annotated[bool, flag("--ablate", None, "Add each recipe less one part.", "Algorithm")] = False,
    swaps: Annotated[
        list[str] | None, flag("--swap", "PATH=A,B,...", "Add each recipe with one change.", "Algorithm")
    ] = None,
    *,
    searching: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Run problems × algorithms × seeds at equal budgets, and test the differences."""
    problems = read_all(files, reading)
    for name in FILES if out.is_dir() else ():
        check_destination(out / name, [*files, *filter(None, [references])])
    with working("Comparing", searching, files, kept=out) as options:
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
            control=control,
            **options,
        )
    new = counted(len(done.trials) - done.reused, "new run")
    note(f"{scope(done)}: {new}, {done.reused:,} from the store.")
    show(done, done.evidence.headline)
    note(f"Wrote {', '.join(FILES)} in {out}.")
    if done.failures:
        raise typer.Exit(1)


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
