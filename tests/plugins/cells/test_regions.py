import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings

import floorshift
from floorshift.engine.plugins.memory import copied
from floorshift.engine.stopping import Stop
from floorshift.layout import LayoutString
from floorshift.layout.cells.matching import match
from floorshift_plugins.cells.regions.ground import Ground
from floorshift_plugins.cells.regions.growth import FREE, grown
from oracle import COSTS, RULES, features, make, seeds
from parts import part, run_on
from sparse_plants import planted


def grow(ground, layout, width, seed=0):
    return grown(ground.graph, layout, width, np.random.default_rng(seed), lambda: False)


@pytest.mark.parametrize("seed", range(3))
def test_growth_finds_a_hidden_layout_on_a_floor_whose_distances_give_no_hint(seed):
    problem, optimum = planted(6, 7, seed, kept=1, scrambled=True)
    encoding = LayoutString(problem)
    ground = Ground(encoding)
    assert encoding.cost(ground.row_of(grow(ground, ground.pinned(), 1000))[None]) == optimum


def test_growth_keeps_those_that_are_placed_and_fills_only_permitted_places():
    problem, _ = planted(5, 6, 0)
    rules = {
        "fixed": {"1": "A1"},
        "allowed": {"2": ["F5"], "3": [f"{c}{r}" for c in "ABCDEF" for r in "456"]},
    }
    problem = problem.replace(floor={"rows": 6, "columns": 6}, blocked=["C3", "D4"], **rules)
    ground = Ground(LayoutString(problem))
    start = ground.pinned()
    start[10] = 7
    layout = grow(ground, start, 200)
    assert (layout[start != FREE] == start[start != FREE]).all()
    assert len(set(layout)) == 30
    assert problem.permitted[np.arange(30), layout].all()


def test_a_cluster_is_carried_whole_and_loses_what_falls_off_the_floor():
    ground = Ground(LayoutString(planted(5, 6, 0)[0]))
    bent, distances = np.array([7, 8, 9, 15]), ground.graph.distances
    images = [ground.carried(bent, image, (1, 1)) for image in range(8)]
    assert images[0].tolist() == [14, 15, 16, 22]
    assert len({(*image,) for image in images}) == 8
    assert all((distances[np.ix_(image, image)] == distances[np.ix_(bent, bent)]).all() for image in images)
    assert ground.carried(bent, 0, (3, 0)).tolist() == [10, 11, FREE, FREE]


def test_regrowth_turns_a_mirrored_half_of_the_floor_back():
    problem, optimum = planted(6, 8, 1, kept=1)
    run = run_on(problem)
    (best, *_) = run.score(part("initialisation", "grown")(run))
    assert best.cost == optimum
    floor = best.genome.reshape(6, 8).copy()
    floor[:, :4] = floor[::-1, :4]
    mirrored, regrowth = floor.reshape(1, -1), part("mutation", "regrowth")
    walk = run.encoding.walk(mirrored, run.rng)
    walk.anneal(100_000, 0)
    assert walk.cost > optimum
    assert run.score(regrowth(mirrored, run) for _ in range(30))[0].cost == optimum


@settings(max_examples=25)
@given(seeds, features(*COSTS, *RULES))
def test_each_part_gives_a_legal_genome_whatever_the_floor_and_the_rules(seed, has):
    problem, _ = make(seed, {*has, "sparse", "fractions", "placement"}, 28, 2)
    assume(not match(problem.permitted)[1])
    run = run_on(problem, seed)
    parents = [run.encoding.random(run.rng) for _ in range(2)]
    children = part("crossover", "region")(parents, run)
    children += [part("mutation", "regrowth", width=5)(parents[0], run)]
    children += part("initialisation", "grown", size=1, width=5)(run)
    assert [run.encoding.fault(child) for child in children] == [None] * 4


def test_the_region_crossover_sees_through_a_mirror_image_and_takes_from_both_parents():
    run = run_on(floorshift.generate(30, 2))
    one, other = run.encoding.random(run.rng), run.encoding.random(run.rng)
    cross = part("crossover", "region")
    assert (cross([one, run.encoding.images(one)[2]], run)[0] == one).all()
    (child,) = cross([one, other], run)
    assert (child == one).mean() > 0.2
    assert (child == run.encoding.images(other)).mean(axis=(1, 2)).max() > 0.2


def test_growth_refuses_many_flows_by_name():
    with pytest.raises(floorshift.UnsuitableError, match="growth needs few flows"):
        floorshift.solve(floorshift.generate(12, 1), {"initialisation": "grown"})


def test_hybrid_finds_a_hidden_layout_and_holds_it_over_the_periods():
    problem, optimum = planted(6, 8, 2, periods=3, move_costs=100)
    assert floorshift.solve(problem, "hybrid", generations=100, islands=1, target=optimum).cost == optimum


def test_a_timed_growth_resumes_after_the_layouts_that_it_has_made():
    problem, _ = planted(6, 7, 0, kept=1)
    pool = part("initialisation", "grown", size=4)
    run, resumed = (
        floorshift.Run(problem, LayoutString(problem), np.random.default_rng(seed), Stop(seconds=60))
        for seed in range(2)
    )
    before = list(itertools.islice(pool(run), 4))
    resumed.drafts = copied([draft() for draft in run.drafters])
    after = list(pool(resumed))
    assert len(after) == 5
    assert np.array_equal(after[:3], before[:3])
    assert resumed.steps < run.steps / 2
