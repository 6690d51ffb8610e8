"""An ant colony for a tour, after Dorigo, Maniezzo and Colorni (1996), in the same loop as everything else.

Two parts share the trails through `run.shared`: one sends the ants along them, and the other lays them.
"""

import numpy as np

import floorshift
from floorshift import Genome, Population, Run
from floorshift.spaces import Permutation

TOWNS = np.random.default_rng(1).random((40, 2))
DISTANCES = np.linalg.norm(TOWNS[:, None] - TOWNS, axis=2)
NEARNESS = (DISTANCES + np.eye(len(TOWNS))) ** -3
TOUR = Permutation(len(TOWNS), lambda tour: DISTANCES[tour, np.roll(tour, 1)].sum())


def walk(parents: list[Genome], run: Run) -> list[Genome]:
    """An ant for each parent, which prefers near towns and strong trails."""
    appeal = run.shared.setdefault("trails", np.ones_like(DISTANCES)) * NEARNESS
    tours = run.rng.integers(len(TOWNS), size=(len(parents), 1))
    for _ in TOWNS[1:]:
        # Each town wins this race with a chance in proportion to its appeal.
        times = run.rng.exponential(size=(len(tours), len(TOWNS))) / appeal[tours[:, -1]]
        np.put_along_axis(times, tours, np.inf, axis=1)
        tours = np.column_stack([tours, times.argmin(axis=1)])
    return list(tours)


def lay_trails(population: Population, ants: Population, run: Run) -> Population:
    """The trails fade, though never quite away, and the three best ants strengthen theirs."""
    trails = run.shared["trails"] = np.maximum(0.9 * run.shared["trails"], 0.02)
    for ant in ants[:3]:
        here, there = ant.genome, np.roll(ant.genome, 1)
        trails[[here, there], [there, here]] += 1 / ant.cost
    return ants


COLONY: floorshift.Recipe = {
    "initialisation": {"part": "random", "size": 25},
    "selection": {"part": "best", "parents": "all"},
    "crossover": walk,
    "replacement": lay_trails,
}

if __name__ == "__main__":
    for name, recipe in {"ants": COLONY, "ga": floorshift.Recipe(extends="ga")}.items():
        outcome = floorshift.search(TOUR, recipe, evaluations=3_000, seed=1)
        mean = np.mean([member.cost for member in outcome.population])
        print(f"{name:6}best {outcome.cost:.2f}, mean of the last population {mean:.2f}")
