"""A problem that is no layout: order jobs on one machine for the least weighted tardiness.

Only the encoding is new. The other five parts are the ones that plan layouts.
"""

import itertools

import attrs
import numpy as np
from numpy.typing import NDArray

import floorshift
from floorshift import Genome


@attrs.frozen(eq=False)
class Jobs:
    """For each job: how long it takes, when it is due, and what each hour of lateness costs."""

    hours: NDArray[np.int64]
    due: NDArray[np.int64]
    weights: NDArray[np.int64]


@floorshift.suits(Jobs)
class JobOrder:
    """The jobs' numbers, in the order that they run."""

    def __init__(self, jobs: Jobs) -> None:
        self.jobs = jobs

    def random(self, rng: np.random.Generator) -> Genome:
        return rng.permutation(len(self.jobs.hours))

    def fault(self, order: Genome) -> str | None:
        if order.dtype.kind == "i" and np.array_equal(np.sort(order), np.arange(len(self.jobs.hours))):
            return None
        return "an order that does not have each job once"

    def cost(self, order: Genome) -> float:
        lateness = self.jobs.hours[order].cumsum() - self.jobs.due[order]
        return float(self.jobs.weights[order] @ np.maximum(lateness, 0))


@floorshift.hookimpl
def floorshift_encoding() -> floorshift.Offer:
    return {"job-order": JobOrder}


RECIPE: floorshift.Recipe = {
    "initialisation": {"part": "random", "size": 20},
    "selection": {"part": "tournament", "parents": 2},
    "crossover": "single-point",
    "mutation": {"part": "swap", "rate": 0.5},
    "replacement": "worst-if-unique",
    "stop": {"stagnation": 200},
}

rng = np.random.default_rng(1)
JOBS = Jobs(hours=rng.integers(1, 10, 8), due=rng.integers(5, 25, 8), weights=rng.integers(1, 6, 8))

if __name__ == "__main__":
    outcome = floorshift.search(JOBS, RECIPE, plugins=[floorshift_encoding])
    print(f"order {outcome.genome.tolist()} costs {outcome.cost:.0f}")

    every_order = np.array(list(itertools.permutations(range(8))))
    print(
        f"the best of all {len(every_order)} orders costs {min(map(outcome.encoding.cost, every_order)):.0f}"
    )
