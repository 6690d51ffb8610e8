"""Proofs hold whatever the sizes of the costs, and `exact` keeps to its memory."""

import itertools
import tracemalloc

import numpy as np
import pytest

import floorshift
from floorshift import Grid, Problem, RecipeError
from floorshift_plugins.plans.exact import memory


def optimum(problem):
    """The plain recursion over every layout, which only ever adds."""
    count = len(problem.departments)
    at = np.array(list(itertools.permutations(range(len(problem.locations)), count)))
    best = np.zeros(len(at))
    for t, (flows, distances) in enumerate(zip(problem.flows, problem.distances, strict=True)):
        if t:
            moves = sum(
                (here[:, None] != here) * (flat + rate * distances[np.ix_(here, here)])
                for here, flat, rate in zip(
                    at.T, problem.move_costs[t], problem.move_costs_per_distance[t], strict=True
                )
            )
            best = (best[:, None] + moves).min(axis=0)
        best = best + (flows * distances[at[:, :, None], at[:, None]]).sum(axis=(1, 2))
        if problem.placement_costs is not None:
            best = best + problem.placement_costs[t, np.arange(count), at].sum(axis=1)
    return best.min()


def uneven(seed, count, grid, huge, unit):
    """Small costs, in some unit, and one that is prohibitive."""
    rng, size = np.random.default_rng(seed), grid[0] * grid[1]
    cells = np.array(list(np.ndindex(grid)))
    keys = {
        "flows": rng.uniform(0, 0.3 * unit, (4, count, count)) * (1 - np.eye(count)),
        "distances": np.abs(cells[:, None] - cells).sum(axis=2) * 1.1,
        "move_costs": rng.uniform(0, 0.05 * unit, (4, count)),
        "placement_costs": np.zeros((4, count, size)),
    }
    keys[huge][{"flows": (1, 0, 1), "distances": (0, 1), "move_costs": (2, 0)}.get(huge, (1, 0, 0))] = 1e12
    if huge == "distances":
        keys["flows"] *= np.tri(count)
    return Problem(**keys, move_costs_per_distance=0.05 * unit)


@pytest.mark.parametrize("unit", [1, 1e-9])
@pytest.mark.parametrize("huge", ["move_costs", "placement_costs", "flows", "distances"])
@pytest.mark.parametrize(("count", "grid"), [(5, (2, 3)), (3, (3, 3))])
def test_a_proof_holds_beside_one_prohibitive_cost(count, grid, huge, unit):
    for seed in range(3):
        problem = uneven(seed, count, grid, huge, unit)
        result = floorshift.solve(problem, "exact")
        assert (result.cost, result.optimal) == (pytest.approx(optimum(problem), rel=1e-12, abs=0), True)


@pytest.mark.parametrize(("count", "periods", "grid"), [(3, 2, (6, 7)), (2, 30, (12, 12)), (8, 4, (2, 4))])
def test_it_takes_no_more_memory_than_it_has_set_aside(count, periods, grid, monkeypatch):
    problem, asked, real = floorshift.generate(count, periods, floor=Grid(*grid)), [], memory.reserved
    floorshift.solve(floorshift.generate(2, 2, floor=Grid(3, 3)), "exact")
    monkeypatch.setattr(memory, "reserved", lambda size, late: (asked.append(size), real(size, late))[1])
    tracemalloc.start()
    try:
        assert floorshift.solve(problem, "exact").optimal
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert asked[0] / 10 < peak < asked[0]


def test_few_departments_on_a_wide_floor_are_refused_for_their_memory_and_auto_goes_on_without():
    problem = floorshift.generate(2, 2, floor=Grid(30, 30))
    with pytest.raises(RecipeError, match=r"2 departments have 809,100 layouts in each period.* 3.\d GB"):
        floorshift.solve(problem, "exact")
    assert not floorshift.solve(
        problem,
        generations=0,
        islands=1,
        settings={"initialisation.annealed.sweeps": 1, "initialisation.annealed.size": 1},
    ).optimal


def test_islands_share_one_allowance_and_wait_for_it_no_longer_than_they_may():
    most = memory.MOST * 0.6
    with memory.reserved(most, lambda: False) as first, memory.reserved(most, lambda: True) as second:
        assert (first, second) == (True, False)
    with memory.reserved(memory.MOST, lambda: True) as third:
        assert third
