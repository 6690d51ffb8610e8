"""The hardest kinds of problem on locations, the memory of a proof, and the first run after installing."""

import functools
import os
import subprocess
import sys
import tempfile

import numpy as np

import floorshift
from floorshift.layout import Plant
from harness import (
    HELD_OUT,
    ROOT,
    SEEDS,
    Trial,
    lowest,
    on_every_core,
    problem,
    published,
    spread,
    table,
    timed,
    trial,
    warm,
    with_peaks,
)

LONG_SEEDS = range(HELD_OUT, HELD_OUT + 2)


def main() -> str:
    p33 = problem("P33")
    held = lowest(_runs(p33.as_one_period(), 1))
    rows = [["P33, `max_moves` 0", 1, "as one period", spread(_runs(p33.replace(max_moves=0), 1), held)]]
    for moves in (2, 5):
        tight = p33.replace(budgets=[moves * p33.move_costs.mean()] * len(p33.periods))
        rows.append(_beside_long_runs(f"P33, budgets for {moves} moves a period", tight, 1, SEEDS))
    for name in ("tai40a", "sko100a"):
        rows.append([name, 2, "best known", spread(_runs(problem(name), 2), published(name)["reference"])])
    for name, share in (("few", 0.01), ("many", 0.15)):
        plant = clustered(share, HELD_OUT)
        rows.append(_beside_long_runs(f"125 in clusters, {name} flows between", plant, 10, SEEDS[:4]))
    return f"{table(['Problem', 'Seconds', 'Reference', 'Gap'], rows)}\n\n{_proof()} {_first_run()}"


def clustered(share: float, seed: int) -> Plant:
    """After Taillard's tai-e problems: five halls of five rooms of five places, and flows that nest alike.

    `share` of the pairs in different halls have a flow. Departments and locations are in a random order.
    """
    rng = np.random.default_rng(seed)
    room, hall = np.arange(125) // 5, np.arange(125) // 25

    def drawn(low: int, high: int, of: np.ndarray) -> np.ndarray:
        upper = np.triu(rng.integers(low, high + 1, (len(of), len(of))), 1)
        return (upper + upper.T)[np.ix_(of, of)]

    each = np.arange(len(room))
    levels = [room[:, None] == room, hall[:, None] == hall]
    ways = [drawn(1, 10, each), drawn(20, 60, room) + drawn(0, 10, each)]
    distances = np.select(levels, ways, drawn(150, 400, hall) + drawn(0, 50, each))
    loads = [drawn(20, 200, each), drawn(1, 6, each) * (drawn(1, 100, each) <= 25)]
    flows = np.select(levels, loads, drawn(1, 100, each) <= 100 * share) * (1 - np.eye(len(room)))
    flows, distances = (one[np.ix_(*[rng.permutation(len(room))] * 2)] for one in (flows, distances))
    return floorshift.Problem(flows=flows, distances=distances)


def _runs(plant: Plant, seconds: float, seeds: range = SEEDS) -> list[Trial]:
    warm(plant, "auto")
    return on_every_core(functools.partial(trial, plant, "auto", seconds=seconds), seeds)


def _beside_long_runs(name: str, plant: Plant, seconds: float, seeds: range) -> list[object]:
    longer = max(15, 4 * seconds)
    runs = _runs(plant, seconds, seeds)
    best = lowest(runs, _runs(plant, longer, LONG_SEEDS))
    return [name, seconds, f"best with {longer} s", spread(runs, best)]


def _proof() -> str:
    plant = floorshift.generate(3, 5, seed=HELD_OUT, floor=floorshift.Grid(10, 10))
    warm(plant, "exact")
    _, (peak,) = with_peaks([plant], "exact", [0])
    return f"`exact` takes {peak:.0f} MB for 3 departments on 10 × 10 over 5 periods."


def _first_run() -> str:
    command = [sys.executable, "-m", "floorshift", "solve", str(ROOT / "examples/plant/shop.xlsx")]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | {"NUMBA_CACHE_DIR": folder}
        run = functools.partial(subprocess.run, command, env=environment, check=True, capture_output=True)
        first, second = timed(run), timed(run)
    return f"The first run of shop.xlsx takes {first:.0f} s, or {first / second:.1f} times the second."
