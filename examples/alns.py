"""Adaptive large neighbourhood search (Ropke and Pisinger, 2006), as mutations that the run chooses among.

Each takes some departments out of their places over an interval of periods, and puts them back greedily.
"""

import attrs
import numpy as np

import floorshift
from floorshift.layout import LayoutString
from floorshift.layout.kernels import inlined, kernel, make_swap, swap_change


@inlined
def place_of(department, layout):
    place = 0
    while layout[place] != department:
        place += 1
    return place


@kernel
def reinsert(swaps, departments, start, end):
    """Each department in turn takes the best of the places that it and those after it hold."""
    for turn in range(len(departments)):
        best = here = place_of(departments[turn], swaps.plan[start])
        least = 0.0 if turn else np.inf  # The first must leave, or often nothing would change.
        for later in range(turn + 1, len(departments)):
            there = place_of(departments[later], swaps.plan[start])
            change = swap_change(swaps, here, there, start, end)
            if change < least:
                best, least = there, change
        make_swap(swaps, here, best, start, end)


def at_random(layout, period, run):
    return run.rng.permutation(layout)


def close_together(layout, period, run):
    distances = run.problem.distances[period, run.rng.integers(len(layout))]
    return layout[np.argsort(distances + 1e-9 * run.rng.random(len(layout)))]


def flow_partners(layout, period, run):
    flows = run.problem.flows[period]
    first = run.rng.integers(len(flows))
    return np.argsort(-(flows[first] + flows[:, first]) * run.rng.random(len(flows)))


def destroying(order):
    """The mutation that takes out the first few departments in some order."""

    @floorshift.suits(LayoutString)
    def mutation(plan, run):
        start, end = sorted(run.rng.choice(len(plan) + 1, 2, replace=False).tolist())
        removed = run.rng.permutation(order(plan[start], start, run)[: run.rng.integers(2, 9)])
        swaps = run.encoding.swaps(plan)
        reinsert(swaps, removed.astype(np.uint32), start, end)
        return swaps.plan

    mutation.__name__ = order.__name__
    return mutation


@attrs.frozen
class RecordToRecord:
    """Take a child that is within a margin of the best so far. The margin shrinks to nothing over the run."""

    margin: float = floorshift.parameter(0.01, "As a share of the best cost, at first.", least=0)

    def __call__(self, population, children, run):
        limit = run.best.cost + abs(run.best.cost) * self.margin * (1 - run.progress)
        return [child for child in children[:1] if child.cost <= limit] or population


ALNS: floorshift.Recipe = {
    "initialisation": {"part": "random", "size": 1},
    "selection": "best",
    "mutation": [destroying(order) for order in (at_random, close_together, flow_partners)],
    "adaptive": True,
    "replacement": RecordToRecord,
    "stop": {"generations": 5000},
}

if __name__ == "__main__":
    result = floorshift.solve(floorshift.generate(departments=12, periods=5, seed=1), ALNS)
    print(f"cost {result.cost}")
    for part in result.parts:
        if part.slot == "mutation":
            print(f"{part.part:16}{part.calls:5} calls{part.bests:4} new bests")
