"""Every compiled or incremental cost, against the formula written plainly."""

import itertools

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import floorshift
from floorshift.layout import LayoutString
from floorshift.layout.cells.matching import match
from floorshift.layout.kernels import VIOLATION, kernel, make_swap, swap_change, swap_in_table, swap_table
from oracle import COSTS, RULES, features, make, seeds
from parts import run_on

anything = features(*COSTS, *RULES)
sizes = st.sampled_from([2, 4, 6, 9, 12])
"""Up to 8 locations the encoding prices layouts in NumPy, and above that in kernels."""


def shuffled(encoding, seed, rows=None):
    periods, size = encoding.shape
    identity = np.tile(np.arange(size, dtype=np.int32), (rows or periods, 1))
    return np.random.default_rng(seed).permuted(identity, axis=1)


def close(value, encoding):
    return pytest.approx(value, abs=1e-12 * encoding.ceiling)


@given(seeds, anything, sizes)
def test_a_genome_costs_what_the_formula_says_or_is_over_the_ceiling_if_it_breaks_a_rule(seed, has, size):
    problem, oracle = make(seed, has, size)
    encoding = LayoutString(problem)
    for genome in (shuffled(encoding, seed), encoding.random(np.random.default_rng(seed))):
        layouts = oracle.layouts(genome)
        assert encoding.appraise(genome)[0] == close(oracle.cost(layouts), encoding)
        assert (encoding.cost(genome) < encoding.ceiling) == oracle.legal(layouts)


@given(seeds, anything, sizes)
def test_layouts_and_the_moves_between_them_cost_what_the_formula_says(seed, has, size):
    problem, oracle = make(seed, has, size)
    encoding = LayoutString(problem)
    rows = shuffled(encoding, seed, rows=5)
    layouts, costs = oracle.layouts(rows), encoding.layout_costs(rows, range(3))
    assert (encoding.layout_costs(rows, range(1, 3)) == costs[1:]).all()
    for t, (k, at) in itertools.product(range(3), enumerate(layouts)):
        if oracle.fits(t, at):
            opening = 0 if t else oracle.moving(0, oracle.today, at)
            assert costs[t, k] == close(oracle.own(t, at) + opening, encoding)
        else:
            assert costs[t, k] > encoding.ceiling
    moves = [[oracle.moving(2, before, after) for after in layouts] for before in layouts[:2]]
    assert encoding.move_costs(2, rows[:2], rows) == close(np.array(moves), encoding)


@given(seeds, anything, sizes, st.sampled_from([1, 3, 14]), st.sampled_from(["period", "run", "best-run"]))
def test_a_walks_running_cost_and_its_best_stay_true_over_thousands_of_swaps(seed, has, size, periods, moves):
    problem, oracle = make(seed, has, size, periods)
    assume(not match(problem.permitted)[1])
    encoding = LayoutString(problem)
    walk = encoding.walk(shuffled(encoding, seed), np.random.default_rng(seed))
    met = [encoding.cost(walk.plan)]
    for warmth in (1e-1, 1e-2, 1e-3, 1e-5):
        walk.anneal(500, warmth * encoding.ceiling, moves)
        met.append(encoding.cost(walk.plan))
        assert encoding.fault(walk.plan) is None
        assert walk.cost == close(oracle.cost(oracle.layouts(walk.plan)), encoding)
        assert walk.ledger[VIOLATION] == pytest.approx(encoding.appraise(walk.plan)[1], abs=1e-6)
        assert problem.permitted[np.arange(len(oracle.names)), np.array(oracle.layouts(walk.plan))].all()
    assert encoding.cost(walk.best) <= min(met) + 1e-9 * encoding.ceiling


@settings(max_examples=40)
@given(seeds, anything, st.sampled_from([1, 3, 14]))
def test_a_walk_among_few_flows_stays_true_and_builds_no_tables(seed, has, periods):
    # With these two, the examples share two compiled kernels.
    problem, oracle = make(seed, {*has, "sparse", "fractions", "placement"}, 28, periods)
    assume(not match(problem.permitted)[1])
    encoding = LayoutString(problem)
    walk = encoding.walk(shuffled(encoding, seed), np.random.default_rng(seed))
    start = encoding.cost(walk.plan)
    for warmth in (1e-2, 1e-5):
        walk.anneal(2000, warmth * encoding.ceiling)
    assert walk.cost == close(oracle.cost(oracle.layouts(walk.plan)), encoding)
    assert problem.permitted[np.arange(len(oracle.names)), np.array(oracle.layouts(walk.plan))].all()
    assert encoding.cost(walk.best) < start
    assert "tables" not in vars(encoding)


@given(seeds, features(*COSTS, "current", "fixed", "allowed"))
def test_a_cold_walk_ends_where_no_swap_over_any_run_of_periods_pays(seed, has):
    problem, oracle = make(seed, has, size=4, periods=4)
    assume(not match(problem.permitted)[1])
    encoding = LayoutString(problem)
    walk = encoding.walk(shuffled(encoding, seed), np.random.default_rng(seed))
    walk.anneal(100_000, 0)
    for (a, b), (start, end) in itertools.product(*(itertools.combinations(range(n), 2) for n in (4, 5))):
        plan = walk.plan
        plan[start:end, [a, b]] = plan[start:end, [b, a]]
        layouts = oracle.layouts(plan)
        assert not oracle.legal(layouts) or oracle.cost(layouts) >= walk.cost - 1e-9 * encoding.ceiling


@settings(max_examples=12)
@given(seeds, features("fractions", "placement", "spare", "current", "fixed", "allowed", "blocked"))
def test_on_a_floor_of_several_blocks_a_walk_stays_true_and_ends_where_no_swap_pays(seed, has):
    problem, oracle = make(seed, has, size=36, periods=2)
    assume(not match(problem.permitted)[1])
    encoding = LayoutString(problem)
    walk = encoding.walk(shuffled(encoding, seed), np.random.default_rng(seed))
    for steps, temperature, moves in ((999, 50, "run"), (5000, 50, "best-run"), (200_000, 0, "best-run")):
        walk.anneal(steps, temperature, moves)
    assert walk.cost == close(oracle.cost(oracle.layouts(walk.plan)), encoding)
    for (a, b), (start, end) in itertools.product(*(itertools.combinations(range(n), 2) for n in (36, 3))):
        plan = walk.plan
        plan[start:end, [a, b]] = plan[start:end, [b, a]]
        assert encoding.cost(plan) >= walk.cost - 1e-9 * encoding.ceiling


def test_a_walk_takes_no_more_steps_than_it_is_asked_for():
    problem = floorshift.generate(38, 3, floor=floorshift.Grid(5, 8)).replace(blocked=["C2", "H4"])
    encoding = LayoutString(problem)
    walk = encoding.walk(encoding.random(np.random.default_rng(0)), np.random.default_rng(0))
    walk.anneal(200_000, 0)
    for steps in (1, 5, 31, 32, 33, 100):
        # A department's own place is neither taken nor refused.
        assert steps - steps // 38 - 2 <= sum(walk.anneal(steps, 0)) <= steps


@given(seeds, features(*COSTS, "current", "apart", "together"), st.sampled_from([4, 10]))
def test_the_table_of_swaps_stays_true_from_swap_to_swap(seed, has, size):
    problem, _ = make(seed, has, size)
    encoding, rng = LayoutString(problem), np.random.default_rng(seed)
    draft = encoding.draft(shuffled(encoding, seed))
    given = encoding.tables, encoding.extras, draft, 1000.0
    changes = swap_table(*given)
    for _ in range(8):
        swap_in_table(*given, changes, int(rng.integers(3)), *rng.choice(size, 2, replace=False).tolist())

    def cost(plan):
        return np.dot(encoding.appraise(plan)[:2], [1, 1000])

    before = cost(draft.department_at[1:-1])
    for t, (b, a) in itertools.product(range(3), itertools.combinations(range(size), 2)):
        plan = draft.department_at[1:-1].copy()
        plan[t, [a, b]] = plan[t, [b, a]]
        assert changes[t, a, b] == pytest.approx(cost(plan) - before, abs=1e-9 * (encoding.ceiling + 1))


def test_rivals_are_worth_cooling_only_while_a_plan_has_one_outline():
    problem, sweeps = floorshift.generate(12, 12), []
    for move_costs in (0, 10_000):
        run = run_on(problem.replace(move_costs=move_costs))
        walk = run.encoding.walk(shuffled(run.encoding, 0), run.rng)
        walk.gauge([0.1, 0.01], run)
        sweeps.append(walk.rival_sweeps)
    assert sweeps == [None, (12 * 12) ** 2 / 36]


@pytest.mark.parametrize("scale", [1e-3, 1, 1e6])
def test_a_gauge_finds_the_temperature_of_each_heat_whatever_the_units(scale):
    problem = floorshift.generate(20, 3)
    run = run_on(problem.replace(flows=problem.flows * scale, move_costs=0))
    walk, heats = run.encoding.walk(shuffled(run.encoding, 0), run.rng), [0.3, 0.1, 0.02]
    for heat, temperature in zip(heats, walk.gauge(heats, run), strict=True):
        walk.anneal(20_000, temperature)
        climbs, refusals = walk.anneal(40_000, temperature)
        assert heat / 2 < climbs / refusals < heat * 2


def test_tables_are_32_bits_wide_only_while_that_is_exact():
    problem = floorshift.generate(12, 2)
    widths = [
        LayoutString(problem.replace(flows=problem.flows * k)).tables.flows.itemsize for k in (1, 1000, 0.1)
    ]
    assert widths == [4, 8, 8]


@given(seeds, features("spare", "fixed", "allowed", "blocked"))
def test_all_layouts_are_those_permitted_and_their_count_is_no_less(seed, has):
    problem, oracle = make(seed, has, size=6)
    encoding = LayoutString(problem)
    expected = [at for at in itertools.permutations(range(6), len(oracle.names)) if oracle.fits(0, at)]
    assert sorted(oracle.layouts(encoding.all_layouts())) == expected
    assert len(expected) <= encoding.layout_count <= 720


@given(
    seeds,
    features("spare", "fixed", "allowed", "blocked", "per distance", "free moves"),
    st.sampled_from([3, 5, 6]),
)
def test_the_move_bound_equals_comparing_all_pairs_and_with_other_move_costs_is_no_more(seed, has, size):
    problem, _ = make(seed, has, size)
    assume(not match(problem.permitted)[1])
    encoding = LayoutString(problem)
    layouts = encoding.all_layouts()
    totals = np.random.default_rng(seed).integers(0, 400, len(layouts)).astype(float)
    bound, moves = encoding.move_bound(layouts)(1, totals), encoding.move_costs(1, layouts, layouts)
    for pairs in (moves, moves.T):
        least = (totals[:, None] + pairs).min(axis=0)
        assert (bound <= least).all() if "per distance" in has else (bound == least).all()


def test_genomes_that_differ_only_in_their_empty_locations_have_one_form():
    encoding = LayoutString(floorshift.generate(2, 1, floor=floorshift.Grid(2, 2)))
    assert encoding.canonical(np.array([[3, 1, 2, 0]])).tolist() == [[2, 1, 3, 0]]


def test_a_mirror_image_costs_the_same_and_is_at_no_distance():
    encoding = LayoutString(floorshift.generate(12, 3))
    genome = shuffled(encoding, 1)
    images, other = encoding.images(genome), genome.copy()
    other[0, [0, 1]] = other[0, [1, 0]]
    assert len({image.tobytes() for image in images}) == 4
    assert {encoding.cost(image) for image in images} == {encoding.cost(genome)}
    assert encoding.distance(genome, np.array([images[3], other])).tolist() == [0, 2 / 36]


@pytest.mark.parametrize(
    ("genome", "words"),
    [
        ([[0, 1, 2, 3]], "shape (1, 4), where a plan has shape (2, 4)"),
        ([[0, 1, 2, 3], [0, 1, 1, 3]], 'period 2 has "2" twice'),
        ([[0, 1, 2, 3], [0, 1, 2, -1]], "period 2 has the number -1"),
        ([[0, 1, 2, 3], [0, 1, 2, 2**32 + 3]], "period 2 has the number 4294967299"),
        ([[0, 1, 2, 3], [0, 1, 2, 3.5]], "float64"),
    ],
)
def test_an_illegal_genome_is_described(genome, words):
    assert words in LayoutString(floorshift.generate(4, 2)).fault(np.array(genome))


@kernel
def swapped(swaps, a, b, start, end):
    change = swap_change(swaps, a, b, start, end)
    if change < np.inf:
        make_swap(swaps, a, b, start, end)
    return change


@pytest.mark.parametrize("seed", range(12))
def test_a_researchers_swaps_are_priced_with_every_cost_and_rule(seed):
    rng = np.random.default_rng(seed)
    has = {feature for feature in (*COSTS, *RULES) if rng.random() < 0.5} if seed else set()
    encoding = LayoutString(make(seed, has, 6, 4)[0])
    swaps = encoding.swaps(encoding.random(rng))
    for _ in range(100):
        before = encoding.cost(swaps.plan)
        start, end = sorted(rng.choice(5, 2, replace=False).tolist())
        if (change := swapped(swaps, *rng.integers(swaps.plan.shape[1], size=2), start, end)) < np.inf:
            assert encoding.cost(swaps.plan) - before == pytest.approx(change, abs=1e-9 * encoding.penalty)
