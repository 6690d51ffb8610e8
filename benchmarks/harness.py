"""What the benchmarks share: the problems, timed runs on one core each, and tables."""

import csv
import functools
import json
import multiprocessing
import os
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import floorshift
from floorshift.layout import Plant
from floorshift.layout.kernels import clock

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("FLOORSHIFT_DATA", ROOT.parent / "shared"))
SEEDS = range(int(os.environ.get("FLOORSHIFT_SEEDS", "10")))
HELD_OUT = 2026
"""The generator's seed for problems that played no part in choosing any default."""

ANNEALINGS = {
    name: {"extends": "annealing", "mutation": mutation}
    for name, mutation in {
        "plain annealing": {"moves": "run", "hot": 0.04, "cold": 0.004, "sweeps": 200},
        "best-run annealing": {"moves": "best-run", "hot": 0.16, "cold": 0.012, "sweeps": 100},
    }.items()
}
"""The baselines: one cooling on `hybrid`'s own kernel, over random runs of periods or with its very step."""


class Trial(NamedTuple):
    """One timed run."""

    cost: float
    seconds: float
    """By the clock outside the call, less any compiling."""
    steps: int
    history: tuple[tuple[float, float], ...]


@functools.cache
def problem(name: str) -> Plant:
    """A public problem by its name, or a generated one such as "generated 30 × 5" or "unequal 40 × 5"."""
    if " × " in name:
        kind, departments, _, periods = name.split()
        return floorshift.generate(int(departments), int(periods), seed=HELD_OUT, unequal=kind == "unequal")
    paths = (DATA / folder / f"{name}.json" for folder in ("instances", "halls"))
    return floorshift.read(next(filter(Path.exists, paths), DATA / "qaplib" / f"{name}.dat"))


@functools.cache
def published(name: str) -> dict[str, float]:
    """The figures known for a public problem. "reference" is the best known cost."""
    for folder in ("instances", "qaplib", "halls"):
        with (DATA / folder / "reference.csv").open() as file:
            for row in csv.DictReader(file):
                if row["instance"] == name:
                    row["reference"] = row.get("reference") or row["best_known"]
                    return {key: float(text) for key, text in row.items() if text[:1].isdigit()}
    raise KeyError(name)


@functools.cache
def kept_cost(name: str) -> float | None:
    """The cost of our own best plan for a public problem, if plans/ has one."""
    path = ROOT / "benchmarks" / "plans" / f"{name}.json"
    return problem(name).price(json.loads(path.read_text())["plan"]).cost if path.exists() else None


def trial(name: str | Plant, recipe: Any, seed: int, **options: Any) -> Trial:
    """Solve on one core. A plan that beats the best known is kept in the working folder."""
    plant = problem(name) if isinstance(name, str) else name
    began = clock()
    result = floorshift.solve(plant, recipe, seed=seed, **{"islands": 1} | options)
    seconds = clock() - began
    if isinstance(name, str) and " × " not in name:
        record = kept_cost(name) or published(name)["reference"]
        if result.cost < record - 1e-3:
            Path(f"better-{name}-{result.cost}.json").write_text(json.dumps({"plan": result.plan}))
    return Trial(result.cost, seconds, sum(part.steps for part in result.parts), result.history)


def trials(name: str, recipe: Any, seeds: Iterable[int] = SEEDS, **options: Any) -> list[Trial]:
    """A trial for each seed, one on each core at a time."""
    warm(name, recipe)
    return on_every_core(functools.partial(trial, name, recipe, **options), seeds)


def warm(name: str | Plant, recipe: Any) -> None:
    """Compile a recipe's kernels here, so that no worker does it beside a timed run."""
    floorshift.solve(problem(name) if isinstance(name, str) else name, recipe, seconds=0.3, islands=1)


def on_every_core(work: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    """`work` for each item, in a process for each core."""
    return list(_workers().map(work, items))


@functools.cache
def _workers() -> ProcessPoolExecutor:
    return ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn"))


def timed(work: Callable[[], object]) -> float:
    """The seconds that some work takes."""
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def mean(runs: Sequence[Trial]) -> float:
    """The mean cost."""
    return fmean(run.cost for run in runs)


def lowest(*groups: Sequence[Trial]) -> float:
    """The lowest cost in any of these groups of runs."""
    return min(run.cost for runs in groups for run in runs)


def gaps(runs: Sequence[Trial], reference: float) -> tuple[str, str]:
    """The mean and the worst cost, as percentages above a reference."""
    return percent(mean(runs), reference), percent(max(run.cost for run in runs), reference)


def spread(runs: Sequence[Trial], reference: float) -> str:
    """Both gaps in one cell."""
    return "{} ({})".format(*gaps(runs, reference))


def percent(cost: float, reference: float) -> str:
    """How far a cost is above a reference."""
    return f"{100 * (cost - reference) / (reference or 1):z.3f}%".replace("-", "−")


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)
