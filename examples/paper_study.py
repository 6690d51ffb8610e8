"""Run the study of Balakrishnan, Cheng, Conway and Lau (2003) again, and see which of its conclusions hold.

    python examples/paper_study.py [--quick] [--out FOLDER]

The problems come from our generator, and the algorithms other than GADP are rebuilt from sketches, so this
tests the conclusions rather than the figures. The study runs twice: for the paper's 1,000 generations, and
for an equal time. With `--out`, an interrupted run carries on, and each part of it gets a report.
"""

import argparse
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import floorshift
from floorshift.layout import Floats, Plant
from floorshift.study import Study, Table, compare

ALGORITHMS = {
    "CVGA": "cvga",
    "NLGA": "nlga",
    "GADP(R)": "gadp-random",
    "GADP(U)": "gadp-urban",
    "SA": "annealing",
}
# The paper gives only the first range and the sixth.
FLOW_RANGES = [
    (100, 200),
    (200, 400),
    (300, 600),
    (500, 1000),
    (750, 1500),
    (1000, 2000),
    (1500, 3000),
    (2000, 4000),
]
SIZES, HORIZONS = (6, 15, 30), (5, 10)
SMALL, LARGE = [(6, 5), (6, 10)], list(itertools.product((15, 30), HORIZONS))

Cell = tuple[int, int]
"""Departments and periods."""
Claim = tuple[str, bool, str]
"""A conclusion, whether it holds, and the figures that say so."""


class Effort(NamedTuple):
    """How much of the study to run."""

    problems: int
    pilots: int
    generations: int
    seconds: float
    settings: dict[str, Any]


FULL = Effort(problems=8, pilots=2, generations=1000, seconds=0.5, settings={})
QUICK = Effort(problems=1, pilots=1, generations=3, seconds=0.005, settings={"initialisation.size": 4})


def problems_in(cells: Sequence[Cell], count: int) -> dict[str, Plant]:
    """So many problems of each size. With one seed, five periods are the first five of ten."""
    return {
        f"{size}x{periods} no. {number}": floorshift.generate(size, periods, seed=number, flow_range=flows)
        for size, periods in cells
        for number, flows in enumerate(FLOW_RANGES[:count], 1)
    }


class Costs:
    """A study's costs by cell, and the percentages that the paper reports."""

    def __init__(self, study: Study, optima: dict[str, float]) -> None:
        if study.failures:
            raise SystemExit(f"A run failed: {study.failures[0].error}")
        self._costs = {(trial.problem, trial.algorithm): trial.cost for trial in study.trials}
        self._costs |= {(problem, "optimum"): cost for problem, cost in optima.items()}
        self._problems = study.problems

    def over(self, algorithm: str, rival: str, *cells: Cell) -> Floats:
        """For each problem in these cells, the percentage by which an algorithm costs more than a rival."""
        prefixes = tuple(f"{size}x{periods} " for size, periods in cells)
        problems = [problem for problem in self._problems if problem.startswith(prefixes)]
        own, other = (np.array([self._costs[p, name] for p in problems]) for name in (algorithm, rival))
        return np.asarray(100 * (own - other) / other)


def tables(costs: Costs) -> Iterator[Table]:
    """The paper's Tables 2 to 5."""
    for number, cell in enumerate(SMALL, 2):
        gaps = {name: costs.over(name, "optimum", cell) for name in ALGORITHMS}
        rows = [
            [n, f"{g.mean():.2f}", f"{g.max():.2f}", f"{(g <= 0).sum()} of {len(g)}"] for n, g in gaps.items()
        ]
        title = f"Table {number}: 6 departments, {cell[1]} periods, % deviation from optimal"
        yield Table(title, ["Algorithm", "Average", "Maximum", "Optimal solutions"], rows)
    for number, size in enumerate(SIZES[1:], 4):
        rows = []
        for periods, name in itertools.product(HORIZONS, [name for name in ALGORITHMS if name != "GADP(U)"]):
            more = costs.over(name, "GADP(U)", (size, periods))
            rows.append(
                [f"{periods} periods", name, *(f"{x:.2f}" for x in (more.mean(), more.min(), more.max()))]
            )
        title = f"Table {number}: {size} departments, % cost increase over GADP(U)"
        yield Table(title, ["Horizon", "Algorithm", "Mean", "Minimum", "Maximum"], rows, labels=2)


def conclusions(costs: Costs) -> Iterator[Claim]:
    """What sections 6 and 7 of the paper conclude. Its GADP for six departments starts from a random pool."""

    def in_every_run(words: str, winners: list[str], losers: list[str]) -> Claim:
        leads = [
            np.min([costs.over(loser, winner, *LARGE) for loser in losers], axis=0) for winner in winners
        ]
        won = np.max(leads, axis=0) > 0
        return words, bool(won.all()), f"in {won.sum()} of {len(won)}"

    def listed(figures: dict[Any, float]) -> str:
        return ", ".join(f"{name} {figure:.2f}%" for name, figure in figures.items())

    def by_cell(algorithm: str, rival: str, cells: Sequence[Cell]) -> dict[str, float]:
        return {
            f"{size}x{periods}": costs.over(algorithm, rival, (size, periods)).mean()
            for size, periods in cells
        }

    near = by_cell("GADP(R)", "optimum", SMALL)
    yield (
        "At 6 departments GADP averages about 0.1% over optimal, or less",
        max(near.values()) < 0.15,
        listed(near),
    )
    long = {name: costs.over(name, "optimum", (6, 10)).mean() for name in ALGORITHMS if name != "GADP(U)"}
    yield (
        "At 6 departments and 10 periods GADP does best",
        long["GADP(R)"] == min(long.values()),
        listed(long),
    )
    yield in_every_run("GADP(R) beats CVGA and NLGA on every larger problem", ["GADP(R)"], ["CVGA", "NLGA"])
    yield in_every_run("GADP(U) beats CVGA and NLGA on every larger problem", ["GADP(U)"], ["CVGA", "NLGA"])
    yield in_every_run("Urban's pool beats a random one on every larger problem", ["GADP(U)"], ["GADP(R)"])
    yield in_every_run(
        "GADP(U) or SA is best on every larger problem", ["GADP(U)", "SA"], ["CVGA", "NLGA", "GADP(R)"]
    )
    behind = {name: costs.over(name, "GADP(U)", *LARGE).mean() for name in ALGORITHMS if name != "GADP(U)"}
    yield (
        "CVGA is the worst on the larger problems",
        behind["CVGA"] == max(0, *behind.values()),
        listed(behind),
    )
    gap = by_cell("CVGA", "GADP(U)", LARGE)
    grows = gap["15x5"] < min(gap["15x10"], gap["30x5"]) and max(gap["15x10"], gap["30x5"]) < gap["30x10"]
    yield "CVGA falls further behind GADP(U) with size and with horizon", grows, listed(gap)
    small = by_cell("SA", "GADP(U)", [*SMALL, (15, 5)])
    yield (
        "GADP(U) beats SA on small and medium problems",
        min(small.values()) > 0,
        f"SA over it: {listed(small)}",
    )
    large = by_cell("SA", "GADP(U)", LARGE[1:])
    yield "SA beats GADP(U) on the largest problems", max(large.values()) < 0, f"SA over it: {listed(large)}"


def pilot_conclusions(parents: Study, phi: Study) -> Iterator[Claim]:
    """What the pilots of section 4 were taken to show. "Similar" is read as within half a percent."""
    by_parents, by_phi = (study.gaps.mean(axis=(0, 2)) for study in (parents, phi))
    gain = by_parents[0] - by_parents[2]
    yield "Ten parents do better than two", bool(gain > 0), f"by {gain:.2f}%"
    gain = by_parents[2] - by_parents[3]
    yield "Twenty parents add little to ten", bool(gain < 0.5), f"they save {gain:.2f}%"
    yield (
        "Φ of 0.6, 0.75 and 0.9 give similar results",
        bool(np.ptp(by_phi) < 0.5),
        f"{np.ptp(by_phi):.2f}% apart",
    )


def verdicts(title: str, claims: Iterator[Claim]) -> Table:
    """Each conclusion, and whether it holds in this run."""
    rows = [[words, "holds" if holds else "does not hold", figures] for words, holds, figures in claims]
    return Table(title, ["The paper concludes", "In this run it", "Figures"], rows, labels=3)


def main(arguments: Sequence[str] | None = None) -> None:
    """Run it all, and print Markdown."""
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--quick", action="store_true", help="a few seconds, to see that it runs")
    parser.add_argument("--out", type=Path, help="a folder for the runs and the reports")
    parser.add_argument("--workers", type=int, help="runs at once (default one per core)")
    options = parser.parse_args(arguments)
    effort = QUICK if options.quick else FULL

    def run(name: str, problems: dict[str, Plant], algorithms: Any, **more: Any) -> Study:
        out = options.out and options.out / name
        return compare(problems, algorithms, seeds=1, out=out, workers=options.workers, **more)

    proofs = run("optima", problems_in(SMALL, effort.problems), ["exact"]).trials
    optima = {trial.problem: trial.cost for trial in proofs if trial.optimal and trial.cost is not None}
    problems = problems_in([*SMALL, *LARGE], effort.problems)
    budgets = {
        "generations": f"For {effort.generations:,} generations",
        "seconds": f"At equal time, {effort.seconds:g} s a run",
    }
    for limit, title in budgets.items():
        study = run(limit, problems, ALGORITHMS, settings=effort.settings, **{limit: getattr(effort, limit)})
        costs = Costs(study, optima)
        print(f"## {title}\n")
        for table in (*tables(costs), verdicts("The conclusions", conclusions(costs))):
            print(table.markdown(), flush=True)

    print("## The pilots\n")
    subset = problems_in([(15, 5), (15, 10)], effort.pilots)
    pilot = {"generations": effort.generations, "settings": {"initialisation.size": 72}}
    parents = run("parents", subset, ["gadp-random"], sweep={"selection.parents": [2, 5, 10, 20]}, **pilot)
    phi = run("phi", subset, ["gadp-random"], sweep={"selection.phi": [0.6, 0.75, 0.9]}, **pilot)
    for table in (
        parents.tables["summary"],
        phi.tables["summary"],
        verdicts("The conclusions", pilot_conclusions(parents, phi)),
    ):
        print(table.markdown())


if __name__ == "__main__":
    main()
