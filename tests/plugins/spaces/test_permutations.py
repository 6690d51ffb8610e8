"""The operators for permutations, against their definitions written plainly."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import floorshift
from floorshift.spaces import Permutation
from oracle import seeds
from parts import part, run_on

CROSS = {name: part("crossover", name) for name in ("order", "pmx", "cycle", "edge")}
CROSS["linear order"] = part("crossover", "order", wrap=False)
MUTATE = {name: part("mutation", name) for name in ("inversion", "insertion")}


def stretches(row):
    return itertools.combinations(range(len(row) + 1), 2)


def order(parent, mate):
    for start, stop in stretches(parent):
        rest = [gene for gene in mate[stop:] + mate[:stop] if gene not in parent[start:stop]]
        after = len(parent) - stop
        yield rest[after:] + parent[start:stop] + rest[:after]


def linear_order(parent, mate):
    for start, stop in stretches(parent):
        rest = [gene for gene in mate if gene not in parent[start:stop]]
        yield rest[:start] + parent[start:stop] + rest[start:]


def pmx(parent, mate):
    for start, stop in stretches(parent):
        child = mate.copy()
        for here in range(start, stop):
            there = child.index(parent[here])
            child[here], child[there] = child[there], child[here]
        yield child


def cycle(parent, mate):
    child, sources = [a if a == b else None for a, b in zip(parent, mate, strict=True)], [parent, mate]
    while None in child:
        here = child.index(None)
        while child[here] is None:
            child[here], here = sources[0][here], parent.index(mate[here])
        sources.reverse()
    yield child


def inversion(row):
    return [row[:a] + row[a:b][::-1] + row[b:] for a, b in stretches(row) if b - a > 1]


def insertion(row):
    without = [(row[:at] + row[at + 1 :], row[at], at) for at in range(len(row))]
    return [
        [*rest[:to], gene, *rest[to:]] for rest, gene, at in without for to in range(len(row)) if to != at
    ]


def edges(row):
    return {frozenset(pair) for pair in zip(row, row[1:] + row[:1], strict=True)}


@pytest.mark.parametrize("plainly", [order, linear_order, pmx, cycle])
@given(seed=seeds, size=st.integers(1, 9), periods=st.integers(1, 3), first=st.sampled_from([0, 1]))
def test_each_row_of_a_child_is_one_that_the_definition_allows(plainly, seed, size, periods, first):
    run = run_on(Permutation(size, sum), seed)
    parents = list(run.rng.permuted(np.tile(np.arange(size) + first, (5, periods, 1)), axis=-1))
    *children, last = CROSS[plainly.__name__.replace("_", " ")](parents, run)
    assert (len(children), last is parents[4]) == (4, True)
    for number, child in enumerate(children):
        for row, *pair in zip(
            *(g.tolist() for g in (child, parents[number], parents[number ^ 1])), strict=True
        ):
            assert row in plainly(*pair)


@pytest.mark.parametrize("plainly", [order, linear_order, pmx])
def test_every_stretch_is_tried(plainly):
    parents = np.array([[0, 1, 2, 3, 4], [3, 0, 4, 2, 1]])
    children = CROSS[plainly.__name__.replace("_", " ")](list(parents) * 200, run_on(Permutation(5, sum)))
    assert set(map(tuple, children[::2])) == set(map(tuple, plainly(*parents.tolist())))


def test_edge_recombination_keeps_the_common_edges_and_adds_few():
    run = run_on(Permutation(30, sum))
    parents = [run.encoding.random(run.rng) for _ in range(40)]
    tours = [edges(genome.tolist()) for genome in parents]
    children = [edges(child.tolist()) for child in CROSS["edge"](parents, run)]
    assert np.mean([len(child - tours[n] - tours[n ^ 1]) for n, child in enumerate(children)]) < 3
    assert edges(CROSS["edge"]([parents[0], np.roll(parents[0][::-1], 7)], run)[0].tolist()) == tours[0]


@pytest.mark.parametrize("plainly", [inversion, insertion])
def test_a_mutation_reaches_just_its_neighbours_each_in_one_period(plainly):
    rows, run = [[0, 1, 2, 3], [2, 0, 3, 1]], run_on(floorshift.generate(4, 2))
    found = {str(MUTATE[plainly.__name__](np.array(rows), run).tolist()) for _ in range(400)}
    wanted = [[row, rows[1]] for row in plainly(rows[0])] + [[rows[0], row] for row in plainly(rows[1])]
    assert found == set(map(str, wanted))


@pytest.mark.parametrize("name", ["order", "pmx", "cycle", "edge"])
def test_a_variant_of_cvga_improves_plans_on_a_floor_with_spare_locations(name):
    problem = floorshift.generate(7, 3, floor=floorshift.Grid(3, 3))
    recipe = {"extends": "cvga", "crossover": name, "initialisation": {"size": 20}}
    first, last = (floorshift.solve(problem, recipe, generations=count) for count in (0, 15))
    assert last.cost < first.cost
