"""Whole searches on free coordinates."""

import numpy as np
import pytest

import floorshift
from floorshift.layout import HallProblem
from floorshift_plugins.hall.coordinates.encoding import FreeCoordinates
from halls import FEATURES, hall, some_features
from public_data import public

OPTIMA = {
    "footprints": 2586.0,
    "clearance": 2823.5,
    "building": 7384.5,
    "zones": 2710.75,
    "points": 1741.25,
    "today": 5538.25,
    "pinwheel": 6573.5,
}


def briefly(problem, run=floorshift.solve, *, size=2, sweeps=100, generations=1, **options):
    """A short run of the default recipe that ends on its generations."""
    recipe = {
        "extends": "hybrid",
        "encoding": "free-coordinates",
        "initialisation": {"part": "annealed", "size": size, "sweeps": sweeps},
        "mutation": {"part": "reannealing", "sweeps": sweeps},
        "stop": {"seconds": 1e6},
    }
    return run(problem, recipe, generations=generations, islands=1, **options)


def two_machines(**keys):
    sizes = {"1": [2, 2], "2": [2, 2], "3": [3, 1]}
    flows = [[0, 10, 0], [0, 0, 0], [0, 0, 0]]
    return HallProblem(**{"flows": flows, "floor": {"width": 30, "height": 10}, "sizes": sizes} | keys)


@pytest.mark.parametrize(
    "seed", [0, *range(2, 16), *(pytest.param(s, marks=pytest.mark.thorough) for s in (1, *range(16, 80)))]
)
def test_a_random_hall_gets_a_legal_plan_at_the_cost_that_the_search_saw(seed):
    problem = hall(seed, some_features(seed) if seed > 1 else {*FEATURES} - {["current", "aisles"][seed]})
    outcome = briefly(problem, floorshift.search)
    pricing = problem.price(outcome.solution)
    assert pricing.broken == ()
    assert outcome.cost == pytest.approx(pricing.cost)


@pytest.mark.parametrize("name", OPTIMA)
def test_a_small_hall_gets_its_optimum(name):
    optimum = OPTIMA[name]
    problem = floorshift.read(public(f"halls/{name}.json"))
    result = briefly(problem, size=6, sweeps=300, generations=100, target=optimum + 1e-6)
    assert result.cost == pytest.approx(optimum)


@pytest.mark.parametrize("move_cost", [0, 5])
def test_a_machine_that_is_not_in_the_way_stays_exactly_where_it_is(move_cost):
    today = {"1": {"x": 0, "y": 0}, "2": {"x": 28, "y": 0}, "3": {"x": 13.37, "y": 8.765}}
    flows = np.tile([[0, 10, 0], [0, 0, 0], [0, 0, 0]], (3, 1, 1))
    problem = two_machines(flows=flows, current=today, fixed={"1": today["1"]}, move_costs=move_cost)
    result = briefly(problem)
    assert problem.rectangles(result.plan)[:, 2].tolist() == [[13.37, 8.765, 3, 1]] * 3
    assert [(move.period, move.department) for move in result.pricing.moves] == [(0, "2")]
    assert result.cost == pytest.approx(3 * 10 * 2 + move_cost)


def test_rounded_rectangles_that_overlap_by_a_hair_today_may_stay():
    today = {"1": {"x": 0, "y": 0}, "2": {"x": 1.9999, "y": 0}, "3": {"x": 27.0001, "y": 5}}
    assert briefly(two_machines(current=today, move_costs=100), floorshift.search).cost == pytest.approx(
        19.999
    )


def test_machines_that_stand_in_each_other_today_are_parted_however_dear_a_move_is():
    today = {"1": {"x": 0, "y": 0}, "2": {"x": 1, "y": 0}, "3": {"x": 20, "y": 5}}
    result = briefly(two_machines(current=today, move_costs=[2e6, 1e6, 1e6]))
    assert result.cost == pytest.approx(1e6 + 20)


def test_a_run_that_ends_on_its_generations_repeats_exactly():
    problem = hall(3, {*FEATURES} - {"current"})
    first, second = (briefly(problem, generations=3, seed=7) for _ in range(2))
    assert first.plan == second.plan


def test_a_run_with_no_time_still_gives_a_legal_plan():
    problem = floorshift.generate(60, 2, machines=True).replace(current=None)
    assert floorshift.solve(problem, seconds=1e-6, islands=1).pricing.broken == ()


def test_machines_that_cannot_all_fit_are_refused_with_the_nearest_plan():
    sizes = {name: [3, 3] for name in "123"}
    with pytest.raises(floorshift.RulesError, match=r"(?s)though one may exist.*overlap") as refusal:
        briefly(two_machines(floor={"width": 8, "height": 5}, sizes=sizes))
    assert not refusal.value.proved


def test_an_extra_cost_that_outweighs_the_flows_is_honoured():
    """Each unit between the partners earns more than it costs, up to 12. The third belongs in a corner."""
    problem = two_machines()
    encoding = FreeCoordinates(problem)

    def extra(genome):
        (x, y, *_), (other_x, other_y, *_), (idle_x, idle_y, *_) = genome.reshape(3, 5)
        assert encoding.cost(genome) < encoding.ceiling
        return 50 * max(12 - abs(x - other_x) - abs(y - other_y), 0) + 5 * (idle_x + idle_y)

    assert briefly(problem, sweeps=500, extra_cost=extra).cost == pytest.approx(120, rel=0.01)


def test_a_slight_extra_cost_loses_nothing_of_the_search():
    problem = hall(5, {"clearance", "obstacles"}, periods=1)
    plain = briefly(problem, sweeps=300, generations=2)
    # About one short run in six ends in another basin.
    runs = (
        briefly(problem, sweeps=300, generations=2, seed=seed, extra_cost=lambda _: 1.0) for seed in range(3)
    )
    assert np.median([run.cost for run in runs]) < 1.03 * plain.cost


@pytest.mark.parametrize("recipe", ["annealing", "ga", "cvga", "dp-random"])
def test_the_other_recipes_give_legal_plans(recipe):
    result = floorshift.solve(
        hall(2, {*FEATURES} - {"aisles"}, 5, 2), recipe, generations=2, seconds=2, workers=1
    )
    assert result.pricing.broken == ()


def test_a_walk_tells_a_checkpoint_the_temperature_that_its_cooling_has_reached():
    encoding = FreeCoordinates(problem := two_machines())
    run = floorshift.Run(problem, encoding, np.random.default_rng(0))
    walk = encoding.walk(encoding.random(run.rng), run.rng)
    walk.anneal(10, 0.1)
    walk.cool(80, 20, 2_000, run, settle=False)
    assert 20 <= walk.temperature < 25


def test_with_no_flows_and_free_moves_nothing_is_moved():
    today = {"1": {"x": 0, "y": 0}, "2": {"x": 28, "y": 0}, "3": {"x": 13, "y": 8}}
    assert briefly(two_machines(flows=np.zeros((3, 3)), current=today)).pricing.moves == ()
