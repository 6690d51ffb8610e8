"""The baseline for sparse flows: plain annealing that looks only at a department's partners.

The periods are added into one, so its plan never moves. A step swaps a department into a location beside
itself or beside a partner. It cools from 1.5 to 0.1 of the mean flow, and knows no rules.
"""

import time

import numba
import numpy as np
from numpy.typing import NDArray

from floorshift import Problem
from floorshift.layout import Floats
from harness import Trial, problem

HOT, COLD, BESIDE, STRIDE = 1.5, 0.1, 8, 10_000
UNIT = 2.0**-16

Indices = NDArray[np.uint32]


def anneal(name: str, seconds: float, seed: int) -> Trial:
    """One cooling, paced by the clock."""
    plant = problem(name)
    assert isinstance(plant, Problem)
    _cool(plant, 0, seed)  # Compiles it.
    return _cool(plant, seconds, seed)


def _cool(plant: Problem, seconds: float, seed: int) -> Trial:
    began, summed, distances = time.perf_counter(), plant.flows.sum(axis=0), plant.distances[0]
    if not (summed == summed.T).all() and not (distances == distances.T).all():
        raise ValueError("The baseline needs distances that are the same both ways.")
    distances, rng = (distances + distances.T) / 2, np.random.default_rng(seed)
    owner, partner = np.nonzero(summed + summed.T)
    # Unsigned indices spare numba a test on each use.
    first = np.searchsorted(owner, np.arange(len(distances) + 1)).astype(np.uint32)
    ties = first, partner.astype(np.uint32), (summed + summed.T)[owner, partner]
    beside = np.argsort(distances, axis=1, kind="stable")[:, 1 : BESIDE + 1].astype(np.uint32)
    location_of, unit = rng.permutation(len(distances)).astype(np.uint32), summed[summed > 0].mean()
    steps, done = 0, 0.0
    while done < 1:
        temperature = unit * HOT * (COLD / HOT) ** done if done < 0.99 else 0.0
        layout, dice = (
            np.argsort(location_of).astype(np.uint32),
            rng.bit_generator.random_raw(STRIDE).view(np.uint16),
        )
        _steps(*ties, distances, beside, location_of, layout, temperature, dice.reshape(-1, 4))
        steps, done = steps + STRIDE, (time.perf_counter() - began) / (seconds or 1e-9)
    layout = np.argsort(location_of)
    cost = plant.price(plant.decode(np.tile(layout, (len(plant.periods), 1)))).cost
    return Trial(cost, time.perf_counter() - began, steps, ())


@numba.njit(cache=True)
def _steps(
    first: Indices,
    partner: Indices,
    flow: Floats,
    distances: Floats,
    beside: Indices,
    location_of: Indices,
    department_at: Indices,
    temperature: float,
    dice: NDArray[np.uint16],
) -> None:
    for step in range(len(dice)):
        who, guide, side, luck = (
            dice[step, 0] * UNIT,
            dice[step, 1] * UNIT,
            dice[step, 2] * UNIT,
            dice[step, 3] * UNIT,
        )
        i = np.uint32(who * len(location_of))
        tie = first[i] + int(guide * (first[i + 1] - first[i] + 1))
        a = location_of[i]
        b = beside[location_of[partner[tie]] if tie < first[i + 1] else a, int(side * BESIDE)]
        j, change = department_at[b], 0.0
        for mover, other, old, new in ((i, j, a, b), (j, i, b, a)):
            for tie in range(first[mover], first[mover + 1]):
                if partner[tie] != other:
                    at = location_of[partner[tie]]
                    change += flow[tie] * (distances[new, at] - distances[old, at])
        if change <= 0 or (change < 20 * temperature and luck < np.exp(-change / temperature)):
            location_of[i], location_of[j], department_at[a], department_at[b] = b, a, j, i
