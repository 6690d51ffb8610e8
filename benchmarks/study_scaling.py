"""How much faster is a study on two cores than on one? Start-up and the report are included."""

import argparse
import tempfile
import time
from collections.abc import Sequence

import floorshift
from floorshift.study import Study, Table, compare


def timed(workers: int, problems: int, seeds: int, generations: int) -> tuple[float, Study]:
    """A study of fixed work. Timed runs would scale perfectly however badly the cores were shared."""
    cases = [floorshift.generate(20, 5, seed=seed) for seed in range(problems)]
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        study = compare(
            cases,
            ["gadp-random", "annealing"],
            seeds=seeds,
            generations=generations,
            workers=workers,
            out=folder,
        )
        return time.perf_counter() - began, study


def main(arguments: Sequence[str] | None = None) -> None:
    """Print both times and their ratio."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few seconds, to see that it runs")
    quick = parser.parse_args(arguments).quick
    # This fills the cache of kernels, and shows how many seeds make about 50 s of work on this machine.
    _, sample = timed(0, 1, 1, 5 if quick else 1000)
    seeds = max(round(50 / (4 * sum(trial.seconds for trial in sample.trials))), 1)
    work = (1, 2, 5) if quick else (4, seeds, 1000)
    (one, serial), (two, parallel) = timed(1, *work), timed(2, *work)
    same = [trial.plan for trial in serial.trials] == [trial.plan for trial in parallel.trials]
    figures = [f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}"]
    row = [f"{len(serial.trials)} runs", *figures, "yes" if same else "no"]
    headings = ["Study", "One core", "Two cores", "Ratio", "Same plans"]
    print(Table("A study on two cores against one", headings, [row]).markdown())


if __name__ == "__main__":
    main()
