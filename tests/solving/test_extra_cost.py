"""A cost term of one's own decides the plan, however it is given, and is never lost from a proof."""

import functools
import itertools
import json

import attrs
import numpy as np
import pytest

import floorshift
from floorshift import InputError, PluginError, Problem
from floorshift.layout import LayoutString, PlanEncoding, summed
from floorshift.solving.baselines import never_moving

ONE, THREE = floorshift.generate(6, 1, seed=4), floorshift.generate(6, 3, seed=2)
RENT = np.random.default_rng(1).integers(0, 6000, (6, 6))
RISK = np.random.default_rng(2).integers(0, 4000, (6, 6))
FEW = {"initialisation.annealed.size": 2}


def rent(genome):
    return RENT[genome, np.arange(6)].sum()


def optimum(problem, of_layout):
    """By the recursion over all layouts, on the plain formula, for flat move costs."""
    layouts = np.array(list(itertools.permutations(range(6))))
    at, totals = np.argsort(layouts), np.zeros(len(layouts))
    for t, flows in enumerate(problem.flows):
        if t:
            totals = (totals[:, None] + (at[:, None] != at) @ problem.move_costs[t]).min(axis=0)
        totals += [(flows * problem.distances[t][np.ix_(a, a)]).sum() for a in at]
        totals += [of_layout(layout) for layout in layouts]
    return totals.min()


@pytest.mark.parametrize(
    ("problem", "recipe", "generations"),
    [(ONE, "auto", 1), (ONE, "exact", 0), (THREE, "auto", 8), (THREE, "annealing", 600)],
)
def test_the_enumerated_optimum_is_reached_and_never_claimed(problem, recipe, generations):
    options = {"generations": generations, "islands": 1, "settings": FEW if recipe == "auto" else {}}
    result = floorshift.solve(problem, recipe, extra_cost=rent, **options)
    assert (result.cost, result.optimal) == (optimum(problem, rent), False)
    assert result.extra_cost == result.as_dict()["extra_cost"] == rent(problem.encode(result.plan))
    assert result.cost == problem.price(result.plan).cost + result.extra_cost


@pytest.mark.parametrize(
    "recipe", ["gadp-urban", "cvga", "nlga", "tabu", "dp-best", "urban", "craft", "exact"]
)
def test_every_recipe_takes_it_and_keeps_the_limit_on_its_calls(recipe):
    calls = []
    outcome = floorshift.search(
        THREE, recipe, extra_cost=lambda g: calls.append(1) or rent(g), evaluations=300
    )
    assert outcome.cost == LayoutString(THREE).cost(outcome.genome) + rent(outcome.genome)
    assert len(calls) == outcome.evaluations <= 300
    assert not outcome.optimal


def test_the_result_takes_no_call_beyond_the_limit():
    calls = []

    def term(genome):
        calls.append(genome)
        return rent(genome) / 10

    start = floorshift.solve(THREE, "craft").plan
    result = floorshift.solve(THREE, "cvga", extra_cost=term, evaluations=200, start=start)
    assert result.as_dict()["evaluations"] == len(calls) == 200
    assert result.extra_cost == rent(THREE.encode(result.plan)) / 10


class Subclassed(LayoutString):
    def cost(self, genome):
        return super().cost(genome) + rent(genome)


class Appraised(LayoutString):
    def appraise(self, genome):
        cost, *rest = super().appraise(genome)
        return cost + rent(genome), *rest


class Wrapped(PlanEncoding):
    def __init__(self, problem):
        super().__init__(problem, 1e7)
        self.inner = LayoutString(problem)

    def cost(self, genome):
        return self.inner.cost(genome) + rent(genome)

    layout_count = 720


for name in (
    "random",
    "fault",
    "layout_costs",
    "opening_costs",
    "move_costs",
    "walk",
    "encode",
    "decode",
    "all_layouts",
):
    setattr(
        Wrapped, name, lambda self, *given, name=name, **named: getattr(self.inner, name)(*given, **named)
    )
Wrapped.__abstractmethods__ = frozenset()


@pytest.mark.parametrize("problem", [ONE, THREE])
@pytest.mark.parametrize("encoding", [Subclassed, Appraised, Wrapped])
def test_a_term_added_by_an_encoding_is_minimised_and_proves_nothing(encoding, problem):
    outcome = floorshift.search(
        problem, {"extends": "auto", "encoding": encoding}, generations=8, islands=1, settings=FEW
    )
    assert (outcome.cost, outcome.optimal) == (optimum(problem, rent), False)


def test_a_problem_that_prices_more_than_the_search_saw_is_told_of_extra_cost():
    class Dearer(Problem):
        def price(self, plan):
            return Problem.price(self.replace(flows=2 * self.flows), plan)

    with pytest.warns(RuntimeWarning, match="Give the difference as extra_cost"):
        assert not floorshift.solve(Dearer.from_dict(ONE.as_dict())).optimal


def test_a_term_in_the_problems_price_voids_a_proof_though_the_plan_found_does_not_show_it():
    plain = floorshift.generate(4, 1)
    first = floorshift.solve(plain, "exact").plan[0][0]

    class Subsidised(Problem):
        def price(self, plan):
            return attrs.evolve(super().price(plan), extra_cost=-1e6 * (plan[0][0] != first))

    class Unchanged(Problem):
        def price(self, plan):
            return super().price(plan)

    with pytest.warns(RuntimeWarning, match="for another plan, which the problem prices at -"):
        assert not floorshift.solve(Subsidised.from_dict(plain.as_dict()), "exact").optimal
    unchanged = Unchanged.from_dict(plain.as_dict())
    term = summed(unchanged, places=lambda period, department, location: department * location)
    assert floorshift.solve(unchanged, "exact").optimal
    assert floorshift.solve(unchanged, "exact", extra_cost=term).optimal


def test_an_override_is_checked_though_it_bears_the_name_and_module_of_the_original():
    plain = floorshift.generate(4, 1)
    first = floorshift.solve(plain, "exact").plan[0][0]

    class Subsidised(Problem):
        @functools.wraps(Problem.price)
        def price(self, plan):
            return attrs.evolve(super().price(plan), extra_cost=-1e6 * (plan[0][0] != first))

    class Disguised(Wrapped):
        layout_costs, walk = Wrapped.layout_costs, Wrapped.walk

        @functools.wraps(LayoutString.cost)
        def cost(self, genome):
            return super().cost(genome)

    with pytest.warns(RuntimeWarning, match="for another plan"):
        assert not floorshift.solve(Subsidised.from_dict(plain.as_dict()), "exact").optimal
    recipe = {"extends": "auto", "encoding": Disguised}
    outcome = floorshift.search(ONE, recipe, generations=8, islands=1, settings=FEW)
    assert (outcome.cost, outcome.optimal) == (optimum(ONE, rent), False)


def test_a_rule_that_the_encoding_cannot_see_is_not_called_impossible():
    plain = floorshift.generate(4, 1)
    cheapest = floorshift.solve(plain, "exact").plan

    class Choosy(Problem):
        def price(self, plan):
            return attrs.evolve(super().price(plan), broken=("not that one",) * (plan == cheapest))

    with pytest.raises(floorshift.RulesError, match=r"(?s)encoding sees no fault.*not that one") as refusal:
        floorshift.solve(Choosy.from_dict(plain.as_dict()), "exact")
    assert not refusal.value.proved


def test_no_extra_cost_outweighs_a_rule():
    problem = ONE.replace(fixed={ONE.departments[0]: "A1"})
    result = floorshift.solve(problem, "cvga", extra_cost=lambda g: 1e15 * (g[0, 0] == 0), generations=50)
    assert (result.pricing.broken, result.extra_cost) == ((), 1e15)
    assert result.history[-1][1] == result.cost


@pytest.mark.parametrize(
    ("term", "words"), [(lambda g: None, "at None"), (lambda g: 1 / 0, "ZeroDivisionError")]
)
def test_a_faulty_term_is_blamed(term, words):
    with pytest.raises(PluginError, match=f"^extra_cost .*{words}"):
        floorshift.solve(THREE, extra_cost=term)


def test_the_baselines_pay_the_extra_cost_too(tmp_path):
    problem = THREE.replace(current=dict(zip(THREE.departments, THREE.locations, strict=True)))
    result = floorshift.solve(problem, "gadp-random", extra_cost=rent, generations=20)
    still = never_moving(result)
    assert still.cost == problem.price(still.plan).cost + rent(problem.encode(still.plan))
    floorshift.write(result, tmp_path / "plan.html", tmp_path / "plan.json")
    today = problem.price(problem.today_held()).cost + 3 * RENT.trace()
    assert f"Changing nothing would cost {today:,.0f}" in (tmp_path / "plan.html").read_text("utf-8")
    assert json.loads((tmp_path / "plan.json").read_text())["cost"] == result.cost


def danger(period, first, second, distance):
    return RISK[first, second] / distance**2


def test_a_summed_term_is_proved_and_annealed_to_the_optimum():
    def plainly(layout):
        pairs = itertools.permutations(range(6), 2)
        return rent(layout) + sum(danger(0, layout[a], layout[b], THREE.distances[0, a, b]) for a, b in pairs)

    term = summed(THREE, pairs=danger, places=lambda period, department, location: RENT[department, location])
    proved = floorshift.solve(THREE, extra_cost=term)
    annealed = floorshift.solve(THREE, "hybrid", extra_cost=term, generations=10, islands=1)
    assert proved.optimal
    assert proved.cost == pytest.approx(optimum(THREE, plainly)) == annealed.cost
    assert proved.extra_cost == pytest.approx(sum(map(plainly, THREE.encode(proved.plan))))


def test_a_summed_term_refuses_nonsense_and_another_problem():
    with pytest.raises(InputError, match=r"places\(0, 0, 0\) is no finite number"):
        summed(ONE, places=lambda *_: np.inf)
    with pytest.raises(InputError, match="summed for another problem"):
        floorshift.solve(THREE, extra_cost=summed(ONE, pairs=danger))


@pytest.mark.parametrize("limit", [{"evaluations": 100}, {"generations": 2}])
@pytest.mark.parametrize("weight", [0, 0.01])
def test_a_function_never_loses_to_solving_without_it_and_pricing_afterwards(weight, limit):
    problem, calls = floorshift.generate(15, 5), []

    def term(genome):
        calls.append(genome)
        return weight * float((genome * np.arange(15)).sum() % 1000)

    options = limit | {"islands": 1, "settings": FEW | {"initialisation.annealed.sweeps": 20}}
    result = floorshift.solve(problem, extra_cost=term, **options)
    assert len(calls) <= limit.get("evaluations", np.inf)
    without = floorshift.solve(problem, **options)
    assert result.cost <= without.cost + term(problem.encode(without.plan))


def test_ctrl_c_before_the_extra_cost_is_searched_still_gives_a_plan_that_pays_it():
    class Impatient:
        @floorshift.hookimpl
        def floorshift_progress(self):
            raise KeyboardInterrupt

    with pytest.raises(floorshift.Interrupted) as interruption:
        floorshift.solve(THREE, "hybrid", extra_cost=rent, plugins=[Impatient()], seconds=100)
    result = interruption.value.result
    assert (result.stopped, result.extra_cost) == ("interrupted", rent(THREE.encode(result.plan)))
