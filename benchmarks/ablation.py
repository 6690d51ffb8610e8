"""What is each part of `hybrid` worth? Drop or swap one at a time, at equal time on one core.

A part serves only some kinds of problem, so each kind has a study of its own.
"""

import argparse
import itertools
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

import floorshift
from floorshift.layout import Plant
from floorshift.study import Table, compare

Swaps = dict[str, dict[str, Any]]
"""For each setting, its other values by what the table calls them."""

_DP = {"part": "dp", "mirrors": True}
_REGION: Swaps = {"crossover": {"with crossover region too": [_DP, "region"]}}
_ALONE: Swaps = {"initialisation.annealed.rivals": {"with no rival walks": 1}}
_SPLICE: Swaps = {
    "crossover": {"with crossover splice too": [_DP, "splice"]},
    "replacement": {"with replacement worst-if-unique": "worst-if-unique"},
}


class Kind(NamedTuple):
    """Problems on which the same parts act."""

    title: str
    problems: list[Plant]
    seconds: float
    swaps: Swaps


def kinds(count: int) -> list[Kind]:
    """With so many problems of each kind."""

    def made(maker: Any, *sizes: tuple[int, int]) -> list[Plant]:
        return [maker(*size, seed=700 + k) for k, size in zip(range(count), itertools.cycle(sizes))]

    several = (16, 20), (20, 14), (24, 12), (30, 10), (40, 6)
    return [
        Kind("Many flows, dear moves", made(floorshift.generate, *several), 1, _ALONE),
        Kind("Many flows, moves a tenth as dear", made(_nimble, *several), 1, _SPLICE),
        Kind("Many flows, one period", made(_uneven, (8, 8), (8, 10), (9, 10)), 1, _REGION),
        Kind("Few flows, a mesh on a grid", made(_meshed, (10, 12), (11, 13)), 3, _REGION),
        Kind("Few flows, a mesh among random distances", made(_scattered, (7, 8), (8, 9)), 0.3, {}),
    ]


def _nimble(departments: int, periods: int, seed: int) -> Plant:
    problem = floorshift.generate(departments, periods, seed=seed)
    return problem.replace(move_costs=problem.move_costs // 10)


def _uneven(rows: int, columns: int, seed: int) -> Plant:
    """Flows of 0 to 9 between any two."""
    flows = np.random.default_rng(seed).integers(10, size=(rows * columns,) * 2)
    return floorshift.Problem(flows=np.triu(flows, 1), floor=floorshift.Grid(rows, columns))


def _meshed(rows: int, columns: int, seed: int, kept: float = 0.7) -> floorshift.Problem:
    """Flows between a share of the neighbours in a hidden layout."""
    rng, floor = np.random.default_rng(seed), floorshift.Grid(rows, columns)
    distances = np.abs(floor.coordinates[:, None] - floor.coordinates).sum(axis=2)
    tied = np.triu(distances == 1) & (rng.random(distances.shape) < kept)
    order = rng.permutation(len(tied))
    return floorshift.Problem(
        flows=(tied * rng.integers(1, 50, tied.shape))[np.ix_(order, order)], floor=floor
    )


def _scattered(rows: int, columns: int, seed: int) -> Plant:
    """All other distances are random, so that only neighbours tell where a department belongs."""
    mesh = _meshed(rows, columns, seed, kept=1)
    distances = mesh.distances[0]
    far = np.triu(np.random.default_rng(seed + 1).integers(2, 11, distances.shape))
    return floorshift.Problem(flows=mesh.flows, distances=np.where(distances > 1, far + far.T, distances))


def ablation(kind: Kind, seconds: float, workers: int | None) -> list[list[str]]:
    """What each change costs on one kind of problem."""
    problems = {str(number): problem for number, problem in enumerate(kind.problems)}
    swaps = {path: [*values.values()] for path, values in kind.swaps.items()}
    study = compare(problems, ["hybrid"], seeds=1, seconds=seconds, ablate=True, swaps=swaps, workers=workers)
    swapped = [label for values in kind.swaps.values() for label in values]
    dropped = [name.removeprefix("hybrid ") for name in study.algorithms[1 : -len(swapped) or None]]
    evidence, rows = study.evidence, []
    for name, label in zip(study.algorithms[1:], dropped + swapped, strict=True):
        tests = [contrast for contrast in evidence.contrasts if contrast.second == name]
        if not tests:
            rows.append([label, "failed", "", ""])
            continue
        more = evidence.gaps[name].mean - evidence.gaps["hybrid"].mean
        record = "–".join(str(sum(counts)) for counts in zip(*(test.record for test in tests), strict=True))
        rows.append([label, f"{more:+.3f}%", record, f"{max(test.adjusted for test in tests):.3f}"])
    return [["" if number else f"{kind.title}, {seconds:g} s", *row] for number, row in enumerate(rows)]


def main(arguments: Sequence[str] | None = None) -> None:
    """Print the table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few seconds, to see that it runs")
    parser.add_argument("--problems", type=int, default=30, help="of each kind")
    parser.add_argument("--workers", type=int, help="runs at once (default one per core)")
    options = parser.parse_args(arguments)
    count, rows = 1 if options.quick else options.problems, []
    for kind in kinds(count):
        rows += ablation(kind, 0.02 if options.quick else kind.seconds, options.workers)
    headings = [f"Kind, {count} of each", "Hybrid", "Costs more by", "The whole won–tied–lost", "Holm's p"]
    print(Table("The parts", headings, rows).markdown())


if __name__ == "__main__":
    main()
