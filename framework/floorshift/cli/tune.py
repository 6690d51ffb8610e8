"""`floorshift tune`: find better settings for a recipe."""

from pathlib import Path
from typing import Annotated, Any

from floorshift import study
from floorshift.cli.console import note
from floorshift.cli.flags import flag
from floorshift.cli.reading import reads_files
from floorshift.cli.searching import searches
from floorshift.cli.studying import Problems, read_all, show, working


@reads_files
@searches
def tune(
    files: Problems,
    out: Annotated[Path, flag("--out", "FILE.toml", "Write the tuned recipe here.")],
    algorithm: Annotated[
        str | None,
        flag(
            "--algorithm",
            "NAME_OR_TOML",
            "The recipe to start from. Default hybrid, for layouts.",
            "Algorithm",
        ),
    ] = None,
    trials: Annotated[int, flag("--trials", "N", "How many recipes to try. Default 50.")] = 50,
    seeds: Annotated[int, flag("--seeds", "N", "Runs of each on each problem. Default 2.")] = 2,
    tests: Annotated[
        list[Path] | None, flag("--test", "PROBLEM", "Test on this. Default every third problem, held back.")
    ] = None,
    test_seeds: Annotated[int, flag("--test-seeds", "N", "New seeds for the test. Default 10.")] = 10,
    folder: Annotated[
        Path | None,
        flag("--folder", "FOLDER", "For the runs and the test's report. The same command resumes."),
    ] = None,
    choose: Annotated[
        list[str] | None,
        flag("--choose", "SLOT[=A,B]", "Choose this slot's part too, from these or from all.", "Algorithm"),
    ] = None,
    seed: Annotated[int, flag("--seed", "N", "Where Optuna's chance starts from. Default 0.")] = 0,
    *,
    searching: dict[str, Any],
    reading: dict[str, Any],
) -> None:
    """Tune a recipe with Optuna, and test it on problems and seeds that it was not tuned on."""
    problems, held_back = read_all(files, reading), read_all(tests, reading) if tests else None
    choices = (text.partition("=") for text in choose or ())
    with working("Tuning", searching, [*files, *(tests or ())], kept=folder) as options:
        tuning = study.tune(
            problems,
            algorithm,
            trials=trials,
            seeds=seeds,
            test_problems=held_back,
            test_seeds=test_seeds,
            choose={slot: [*filter(None, map(str.strip, names.split(",")))] for slot, _, names in choices},
            seed=seed,
            out=out,
            folder=folder,
            **options,
        )
    note(f"Tuned on {', '.join(tuning.tuned_on)}. Tested on {', '.join(tuning.test.problems)}.")
    show(tuning.test, tuning.verdict)
    note(f"Wrote {out}.")
