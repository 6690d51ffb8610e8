import numpy as np
import pytest

import floorshift
from floorshift.engine.plugins.memory import copied
from floorshift.engine.stopping import Stop
from floorshift.layout import LayoutString, Walk
from floorshift_plugins.plans.cohort import Cohort
from parts import part, run_on
from sparse_plants import planted


@pytest.fixture
def timed(monkeypatch):
    """Runs by a clock that counts ten million steps to the second."""
    steps, anneal = [0], Walk.anneal

    def counted(walk, count, *arguments):
        steps[0] += count
        return anneal(walk, count, *arguments)

    monkeypatch.setattr(Walk, "anneal", counted)
    monkeypatch.setattr(LayoutString, "clock", staticmethod(lambda: steps[0] / 1e7))
    return lambda problem, budget, **options: floorshift.Run(
        problem, LayoutString(problem), np.random.default_rng(0), Stop(seconds=budget), **options
    )


class Asking:
    """Stands in for a run's halt, and takes a draft as a checkpoint would, once `due` says so."""

    def __init__(self, due):
        self.due, self.drafts, self.run = due, None, None

    def is_set(self):
        if self.drafts is None and self.due(self.run):
            self.drafts, self.seconds = (), self.run.seconds
            self.drafts = copied([draft() for draft in self.run.drafters])
        return False


@pytest.mark.parametrize(("count", "periods", "size"), [(12, 1, 12), (20, 5, 4), (30, 10, 1)])
def test_the_pools_size_follows_from_the_problem(timed, count, periods, size):
    run = timed(floorshift.generate(count, periods), 0.1)
    assert len(list(part("initialisation", "annealed")(run))) == size
    assert run.progress == pytest.approx(1 if size == 1 else 0.4, abs=0.06)


def test_a_pool_of_one_leaves_time_to_improve_a_plan_that_was_given(timed):
    run = timed(floorshift.generate(30, 10), 0.1)
    part("initialisation", "given", plans=[run.encoding.random(run.rng)])(run)
    assert len(list(part("initialisation", "annealed")(run))) == 1
    assert run.progress == pytest.approx(0.6, abs=0.08)


def test_periods_part_from_the_plan_that_never_moves():
    (one, _), (other, _) = planted(6, 6, 0), planted(6, 6, 1)
    problem = one.replace(flows=[one.flows[0], one.flows[0] + 2 * other.flows[0]], periods=None, move_costs=1)
    run = run_on(problem)
    (plan,) = part("initialisation", "annealed", size=1)(run)
    assert run.cost(plan) < min(run.cost(plan[[t, t]]) for t in range(2))


def test_a_pool_that_must_repeat_resumes_to_the_same_members():
    problem, pool = floorshift.generate(12, 2), part("initialisation", "annealed", size=4, sweeps=30)
    run, unbroken = run_on(problem), []
    for member in pool(run):
        unbroken.append(member)
        if len(unbroken) == 3:
            drafts = copied([draft() for draft in run.drafters])
    resumed = run_on(problem)
    resumed.drafts = drafts
    assert np.array_equal(list(pool(resumed)), unbroken)
    assert resumed.steps < run.steps / 2


@pytest.mark.parametrize("stopped_at", [0.5, 0.96])
def test_a_timed_pool_shows_its_best_so_far_and_resumes_in_mid_cooling(timed, stopped_at):
    problem, _ = planted(8, 8, 0, periods=3, move_costs=20)
    pool, asking = part("initialisation", "annealed"), Asking(lambda run: run.progress > stopped_at)
    asking.run = run = timed(problem, 0.2, halt=asking)
    (unbroken,) = pool(run)
    shown = run.best.cost
    resumed = timed(problem, 0.2, seconds=asking.seconds)
    resumed.drafts = asking.drafts
    (member,) = pool(resumed)
    assert resumed.steps == pytest.approx(2e6 * (1 - stopped_at), abs=1e5)
    assert run.cost(member) <= 1.1 * min(shown, run.cost(unbroken))


def test_a_cohort_gives_its_time_to_the_better_outline():
    problem, optimum = planted(6, 8, 1, kept=1)
    run = run_on(problem)
    hidden = run.score(part("initialisation", "grown")(run))[0].genome
    starts, copies = [*(run.encoding.random(run.rng) for _ in range(7)), hidden], []

    def start(plan):
        copies.append(run.cost(plan))
        return run.encoding.walk(plan, run.rng)

    cohort = Cohort([*map(start, starts)], start, 5, 0.5)
    cohort.cool(5, 0.5, 200_000, run)
    assert copies[len(starts)] < 1.1 * optimum
    assert (run.cost(cohort.best), cohort.cost) == (optimum, optimum)


def test_a_cohort_does_not_judge_its_walks_by_what_they_cost_while_molten():
    class Scripted(Walk):
        def __init__(self, molten, warm):
            super().__init__(np.array([[warm]]), 0, 0, 1, 2, 1)
            self.costs = molten, warm

        def take(self, steps, temperature, kind):
            self.ledger[0] = self.costs[temperature < 5]
            return 0, 0

    copied = []
    walks = [Scripted(0, 2), Scripted(1000, 1)]
    cohort = Cohort(walks, lambda plan: copied.append(plan.item()) or Scripted(0, plan.item()), 5, 0.5)
    cohort.anneal(2, 50)
    cohort.anneal(2, 1)
    assert copied == [1]


def test_the_trace_has_the_bests_within_a_cooling_and_only_true_costs():
    problem = floorshift.generate(20, 3)
    recipe = {"extends": "hybrid", "initialisation": {"part": "annealed", "size": 1}}
    outcome = floorshift.search(problem, recipe, generations=0, islands=1)
    costs = [cost for *_, cost in outcome.trace]
    assert outcome.evaluations == 1 < 10 < len(costs)
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == outcome.cost


def test_a_trial_without_the_limits_on_moves_leaves_nothing_in_the_trace():
    free = floorshift.generate(12, 2, move_share=0.05)
    problem = free.replace(current=dict(zip(free.departments, free.locations, strict=True)), max_moves=0)
    run = run_on(problem)
    run.encoding.walk_in(run, run.encoding.encode(problem.today_held())).gauge([0.12, 0.008], run)
    assert run.steps > 0 == len(run.trace)
