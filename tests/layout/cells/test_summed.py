"""A summed cost on every kernel, against the term added up plainly."""

import itertools

import numpy as np
import pytest

import floorshift
from floorshift.layout import LayoutString, summed
from floorshift.layout.kernels import swap_in_table, swap_table
from oracle import make

WEIGHT = np.random.default_rng(2).integers(-5, 40, (28, 28))
PAIRS = {
    "none": lambda t, i, j, d: 0,
    "linear": lambda t, i, j, d: WEIGHT[i, j] * d,
    "adjacent": lambda t, i, j, d: WEIGHT[i, j] * (d <= 2),
    "two shapes": lambda t, i, j, d: (t + 1) * WEIGHT[i, j] / d**2 + WEIGHT[j, i] * d**0.5,
    "a shape each": lambda t, i, j, d: 9 * max(WEIGHT[i, j] % 6 - d, 0),
    "huge beside small": lambda t, i, j, d: 1e12 * (i + j == 1 and d < 2) + WEIGHT[i, j] / d,
}
KERNELS = {
    "SimdTables": [({"grid"}, 9, 3), ({"one-way", "per distance", "current", "budgets", "apart"}, 7, 3)],
    "Tables": [({"measured", "spare", "fixed"}, 9, 1), ({"changing", "move table", "max_moves"}, 6, 3)],
    "sparse": [({"grid", "sparse", "placement"}, 28, 3), ({"one-way", "sparse"}, 28, 2)],
}


def place(t, i, at):
    return (t + 1) * WEIGHT[i, at] / 3


def plainly(problem, pairs, genome):
    total = problem.price(problem.decode(genome)).cost
    for t, at in enumerate(np.argsort(genome)[:, : len(problem.departments)]):
        total += sum(place(t, i, location) for i, location in enumerate(at))
        for i, j in itertools.permutations(range(len(at)), 2):
            total += pairs(t, i, j, problem.distances[t, at[i], at[j]])
    return total


def folded(problem, **terms):
    return summed(problem, **terms).folded_into(LayoutString(problem))


# Each case compiles kernels of its own.
@pytest.mark.parametrize("shape", PAIRS)
@pytest.mark.parametrize(
    ("kernel", "case"),
    [
        pytest.param(name, case, marks=[pytest.mark.thorough] * (name != "SimdTables" and case is cases[1]))
        for name, cases in KERNELS.items()
        for case in cases
    ],
)
def test_every_kernel_keeps_a_summed_cost_as_the_formula_gives_it(kernel, case, shape):
    problem, _ = make(1, *case)
    rng = np.random.default_rng(0)

    def pairs(t, i, j, d):
        return PAIRS[shape](t, i, j, d) if kernel != "sparse" or i // 2 == j // 2 else 0

    encoding = folded(problem, pairs=pairs, places=place)
    assert kernel == ("sparse" if encoding.is_sparse else type(encoding._setup.tables).__name__)
    walk = encoding.walk(encoding.random(rng), rng)
    for moves in ("period", "run", "best-run"):
        assert walk.anneal(3000, 500, moves)[0]
        expected = plainly(problem, pairs, walk.plan)
        assert walk.cost == pytest.approx(expected, abs=1e-13 * encoding.ceiling)
        assert encoding.appraise(walk.plan)[0] == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("shape", PAIRS)
@pytest.mark.parametrize("recipe", ["exact", "hybrid", "tabu"])
def test_the_search_finds_the_least_of_all_plans(recipe, shape):
    problem, _ = make(3, {"grid"}, 4, 2)
    plans = itertools.product(itertools.permutations(range(4)), repeat=2)
    least = min(plainly(problem, PAIRS[shape], np.array(plan)) for plan in plans)
    term = summed(problem, pairs=PAIRS[shape], places=place)
    result = floorshift.solve(problem, recipe, extra_cost=term, generations=10, islands=1)
    assert result.cost == pytest.approx(least, rel=1e-12)
    assert result.optimal == (recipe == "exact")


def test_the_table_of_swaps_sees_a_summed_cost():
    problem, _ = make(2, {"one-way"}, 7, 2)
    encoding = folded(problem, pairs=PAIRS["two shapes"], places=place)
    draft = encoding.draft(encoding.random(np.random.default_rng(0)))
    changes = swap_table(encoding.tables, encoding.extras, draft, 0.0)
    swap_in_table(encoding.tables, encoding.extras, draft, 0.0, changes, 1, 2, 5)
    before = plainly(problem, PAIRS["two shapes"], draft.department_at[1:-1])
    for b, a in itertools.combinations(range(7), 2):
        plan = draft.department_at[1:-1].copy()
        plan[1, [a, b]] = plan[1, [b, a]]
        assert changes[1, a, b] == pytest.approx(plainly(problem, PAIRS["two shapes"], plan) - before)


def test_a_term_of_zero_changes_no_step_of_the_search():
    problem = floorshift.generate(12, 3)
    zero = summed(problem, pairs=PAIRS["none"], places=lambda *_: 0)
    plain, added = (
        floorshift.solve(problem, "hybrid", extra_cost=term, generations=3, islands=1)
        for term in (None, zero)
    )
    assert (added.plan, added.evaluations) == (plain.plan, plain.evaluations)


@pytest.mark.parametrize(("shape", "count"), [("linear", 1), ("adjacent", 2), ("two shapes", 3)])
def test_a_pair_term_takes_no_more_components_than_it_has_shapes(shape, count):
    assert len(folded(floorshift.generate(20, 3), pairs=PAIRS[shape]).tables.flows) == count


def test_a_term_too_large_to_fold_is_searched_as_a_function(monkeypatch):
    monkeypatch.setattr("floorshift.layout.cells.summed.MAX_CELLS", 4 * 4)
    problem, _ = make(3, {"grid"}, 4, 1)
    term = summed(problem, pairs=PAIRS["two shapes"], places=place)
    result = floorshift.solve(problem, "exact", extra_cost=term)
    assert not result.optimal
    assert result.cost == pytest.approx(plainly(problem, PAIRS["two shapes"], problem.encode(result.plan)))


def test_among_few_flows_the_plan_that_never_moves_pays_the_term_of_every_period():
    problem, _ = make(1, {"grid", "sparse"}, 28, 3)

    def pairs(t, i, j, d):
        return PAIRS["two shapes"](t, i, j, d) * (i // 2 == j // 2)

    standstill = folded(problem, pairs=pairs, places=place).standstill
    layout = standstill.random(np.random.default_rng(0))
    assert standstill.cost(layout) == pytest.approx(plainly(problem, pairs, layout.repeat(3, axis=0)))
