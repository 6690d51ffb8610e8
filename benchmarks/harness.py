"""What the benchmarks share: the problems, timed runs on one core each, and tables."""

import csv
import functools
import itertools
import json
import math
import multiprocessing
import os
import re
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np

import floorshift
from floorshift.layout import Plan, Plant
from floorshift.layout.kernels import clock

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("FLOORSHIFT_DATA", ROOT.parent / "shared"))
FOLDERS = ("instances", "qaplib", "halls", "shops", "sparse", "hard")
SEEDS = range(int(os.environ.get("FLOORSHIFT_SEEDS", "10")))
HELD_OUT = 2026
"""The generator's seed for problems that played no part in choosing any default."""

ANNEALINGS = {
    name: {"extends": "annealing", "mutation": mutation}
    for name, mutation in {
        "plain annealing": {"moves": "run", "hot": 0.04, "cold": 0.004, "sweeps": 1000},
        "best-run annealing": {"moves": "best-run", "hot": 0.16, "cold": 0.012, "sweeps": 1000},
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
    plan: Plan | None = None


@functools.cache
def problem(name: str) -> Plant:
    """A public problem by its name, or a generated one such as "generated 30 × 5" or "unequal 40 × 5".

    "routed 100 × 5" has the few flows of products that each visit some machines, on a grid.
    """
    if " × " in name:
        kind, departments, _, periods = name.split()
        made = functools.partial(floorshift.generate, int(departments), int(periods), seed=HELD_OUT)
        if kind != "routed":
            return made(unequal=kind == "unequal")
        hall, side = made(machines=True), math.ceil(math.sqrt(int(departments)))
        grid = floorshift.Grid(side, side)
        return floorshift.Problem(flows=hall.flows, floor=grid, move_costs=np.rint(hall.move_costs / 5))
    paths = (DATA / folder / f"{name}.{suffix}" for folder in FOLDERS for suffix in ("json", "dat"))
    return floorshift.read(next(filter(Path.exists, paths)))


@functools.cache
def published(name: str) -> dict[str, float]:
    """The figures known for a public problem. "reference" is the best known cost."""
    for folder in FOLDERS:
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
    return Trial(result.cost, seconds, sum(part.steps for part in result.parts), result.history, result.plan)


def trials(name: str, recipe: Any, seeds: Iterable[int] = SEEDS, **options: Any) -> list[Trial]:
    """A trial for each seed, one on each core at a time."""
    warm(name, recipe)
    return on_every_core(functools.partial(trial, name, recipe, **options), seeds)


def with_peaks(
    names: Sequence[str | Plant], recipe: Any, seeds: Iterable[int], **options: Any
) -> tuple[list[Trial], list[float]]:
    """Trials in a new process each, and the most megabytes that each held. It needs Linux."""
    work = functools.partial(_with_peak, recipe=recipe, **options)
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        runs, peaks = zip(*pool.map(work, itertools.product(names, seeds)), strict=True)
    return list(runs), list(peaks)


def _with_peak(case: tuple[str | Plant, int], recipe: Any, **options: Any) -> tuple[Trial, float]:
    run = trial(case[0], recipe, case[1], **options)
    # The peak that `resource` gives is never below the parent's, which a process inherits.
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return run, int(kilobytes) / 1024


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
