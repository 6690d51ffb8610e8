"""Machines in two rows, and floors that footprints nearly fill: `auto` on one core."""

import functools
import math

import numpy as np

import floorshift
from floorshift.layout import HallProblem
from harness import (
    HELD_OUT,
    SEEDS,
    gaps,
    kept_cost,
    lowest,
    on_every_core,
    problem,
    published,
    table,
    trial,
    trials,
    warm,
)

ROWS = ("Rows-P17", "Rows-N30_03", "Rows-40-02", "Rows-sko56_04", "Rows-A60_03", "Rows-A70_01")
CROWDED = ("crowded-20", "crowded-40", "crowded-60")
FEW = SEEDS[:4]
SECONDS = 10
FILL = 0.95


def main() -> str:
    """The floors that have a reference, and some made up to be as full."""
    rows = []
    for name in ROWS + CROWDED:
        reference, runs = published(name)["reference"], trials(name, "auto", FEW, seconds=SECONDS)
        hits = f"{sum(run.cost <= reference + 1e-3 for run in runs)} of {len(runs)}"
        kept = f"[{cost:,.1f}](../benchmarks/plans/{name}.json)" if (cost := kept_cost(name)) else ""
        rows.append([name, f"{reference:,.1f}", *gaps(runs, reference), hits, kept])
    for count in (25, 50):
        warm(problem(CROWDED[0]), "auto")
        runs = on_every_core(functools.partial(trial, _crowded(count), "auto", seconds=SECONDS), FEW)
        rows.append(
            [f"{count} of odd sizes, {FILL:.0%} full", "the best run", *gaps(runs, lowest(runs)), "", ""]
        )
    return table(["Floor", "Reference", "Mean gap", "Worst gap", "At or below it", "Our best plan"], rows)


def _crowded(count: int) -> HallProblem:
    """Machines whose sides are no round numbers, so that no tidy packing is hidden among them."""
    sizes = np.random.default_rng(HELD_OUT).uniform((3.5, 2.5), (8, 5), (count, 2)).round(2)
    height = math.sqrt(sizes.prod(axis=1).sum() / FILL / 1.5)
    return HallProblem(
        flows=floorshift.generate(count, 1, machines=True, seed=HELD_OUT).flows[:, :count, :count],
        floor={"width": 1.5 * height, "height": height},
        sizes={str(i + 1): size for i, size in enumerate(sizes.tolist())},
    )
