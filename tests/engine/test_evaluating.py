"""Who is asked for a cost, how often, and what is kept of the answers."""

import contextlib
import os
import subprocess
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import floorshift
from engine.searches import plugin
from floorshift.engine import search as searching
from floorshift.engine.costs import Costs
from floorshift.engine.islands.executors import SpareWorkers
from floorshift.spaces import Binary, Permutation, Real

SMALL = {"initialisation.size": 12}


def sphere(x):
    return float(x @ x)


def course(outcome):
    return [point[1:] for point in outcome.trace], [m.key for m in outcome.population], outcome.evaluations


@pytest.mark.parametrize("vectorised", [False, True])
def test_the_trace_has_each_new_best_at_its_own_evaluation_and_the_hook_hears_them_all(vectorised):
    heard = []
    watcher = plugin(evaluated=lambda member, run: heard.append((run.evaluations, member.cost)))
    space = Real(-1, 1, lambda x: (x**2).sum(axis=-1), size=3, vectorised=vectorised)
    outcome = floorshift.search(space, "ga", evaluations=350, plugins=[watcher])
    assert [count for count, _ in heard] == [*range(1, 351)]
    bests = [(count, cost) for count, cost in heard if all(cost < other for _, other in heard[: count - 1])]
    assert [point[1:] for point in outcome.trace] == bests
    assert outcome.population[0].cost == outcome.cost


def test_a_brood_that_prices_its_stack_has_it_priced_once():
    class Halving:
        def __call__(self, genome, run):
            return genome / 2

        def brood(self, genomes, run):
            run.score(mutants := genomes / 2)
            return mutants

    recipe = {"extends": "ga", "mutation": Halving, "initialisation": {"size": 6}}
    assert floorshift.search(Real(-1, 1, sphere, size=3), recipe, generations=2).evaluations == 18


def test_costs_reached_within_a_call_are_in_the_trace_unless_they_prove_untrue():
    def cooling(genome, run):
        for cost in (5, 4, 4.5, 3, 1):
            run.reached(cost)
        return [1, 1, 0, 0, 0, 0]

    recipe = {"extends": "local-search", "initialisation": lambda run: [[1] * 6], "mutation": cooling}
    outcome = floorshift.search(Binary(6, sum), recipe, generations=1)
    assert [point[1:] for point in outcome.trace] == [(1, 6), (1, 5), (1, 4), (1, 3), (2, 2)]


def test_recorded_figures_of_all_islands_last_through_rounds_and_checkpoints(monkeypatch, tmp_path):
    monkeypatch.setattr(searching, "_ROUND", 0)
    watcher = plugin(generation=lambda run: run.record("age", run.generation))
    same = {"generations": 3, "islands": 2, "plugins": [watcher], "checkpoint": tmp_path / "saved"}
    first, again = (floorshift.search(Binary(9, sum), "ga", settings=SMALL, **same) for _ in range(2))
    assert sorted(value for *_, value in first.recorded["age"]) == [0, 0, 1, 1, 2, 2, 3, 3]
    assert (again.recorded, again.trace) == (first.recorded, first.trace)
    with pytest.raises(floorshift.PluginError, match="takes a name and a number"):
        floorshift.search(Binary(9, sum), "ga", plugins=[plugin(generation=lambda run: run.record("a", []))])


def test_a_cache_prices_each_genome_once_and_the_run_ends_when_none_is_left(monkeypatch, tmp_path):
    priced = []
    space = Binary(5, lambda bits: priced.append(bits.tobytes()) or bits.sum(), identity="bits")
    monkeypatch.setattr(searching, "_ROUND", 0)
    monkeypatch.setattr("floorshift.engine.stopping._IDLE", 30)
    same = {"cache": True, "settings": {"initialisation.size": 4}, "checkpoint": tmp_path / "saved"}
    outcome = floorshift.search(space, "ga", **same)
    assert 4 < len(priced) == len(set(priced)) == outcome.evaluations <= 32
    assert (outcome.cost, outcome.stopped) == (0, "stagnation")


@pytest.mark.parametrize("options", [{"workers": 4}, {"evaluator": ThreadPoolExecutor(4)}])
def test_a_slow_cost_is_called_side_by_side_from_the_first_generation_and_gives_the_serial_run(options):
    threads = []

    def slow(x):
        time.sleep(0.002)
        threads.append(threading.get_ident())
        return sphere(x)

    same = {"evaluations": 50, "settings": SMALL}
    outcome = floorshift.search(Real(-1, 1, slow, size=3), "ga", **same, **options)
    assert (len(set(threads[2:12])) > 1, len(threads)) == (True, 50)
    assert course(outcome) == course(floorshift.search(Real(-1, 1, sphere, size=3), "ga", **same))


COMPUTING = """
import os, sys, time
import floorshift
from floorshift.engine.islands import executors
from floorshift.spaces import Real

print("begun")
executors._BUSY = 0  # However busy the machine is.
calls, home = [], os.getpid()

def cost(x):
    until = time.thread_time() + 0.002
    while time.thread_time() < until:
        pass
    if os.getpid() != home:
        open(sys.argv[1], "w").close()
    {more}
    return float(x @ x)

def stop(run):
    return os.path.exists(sys.argv[1]) or run.generation >= {generations}

def proving(genome, run):
    run.bound = 9 if stop(run) else run.bound
    return genome / 2

recipe = {{"extends": "ga", "mutation": proving, "initialisation": {{"size": 6}}}}
outcome = floorshift.search(Real(-1, 1, cost, size=3), recipe, generations=10**6, workers=2)
print(os.path.exists(sys.argv[1]), len(calls) in (0, outcome.evaluations))
print(outcome.cost == outcome.genome @ outcome.genome)
"""


@pytest.mark.parametrize(("more", "generations", "moves"), [("", 2_000, True), ("calls.append(1)", 9, False)])
def test_workers_take_a_cost_that_computes_to_processes_unless_it_keeps_notes(
    more, generations, moves, tmp_path
):
    (script := tmp_path / "unguarded.py").write_text(COMPUTING.format(more=more, generations=generations))
    done = subprocess.run([sys.executable, script, tmp_path / "away"], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["begun", str(moves), "True", "True"], "")


def test_processes_that_price_a_genome_otherwise_are_not_used(monkeypatch):
    def cost(x):
        sum(range(100_000))
        return float(x @ x) + hasattr(os, "set_at_run_time")

    monkeypatch.setattr("floorshift.engine.islands.executors._BUSY", 0)
    monkeypatch.setattr(os, "set_at_run_time", True, raising=False)
    costs, genomes = Costs(Real(-1, 1, cost, size=1)), [np.zeros(1)] * 4
    with contextlib.closing(SpareWorkers(1)) as workers:
        list(workers(costs, genomes, None))
        (check,) = workers._checks
        assert check.result().open()[0][0] == 0
        assert [price for price, *_ in workers(costs, genomes, None)] == [1] * 4


@pytest.mark.parametrize("evaluations", [120, 240])
def test_the_looks_for_noise_do_not_cost_a_round_limit_its_last_generation(evaluations):
    calls = []
    space = Real(-1, 1, lambda x: calls.append(1) or sphere(x), size=3)
    outcome = floorshift.search(space, "ga", evaluations=evaluations, settings=SMALL)
    assert (len(calls), outcome.generations) == (evaluations, evaluations // 12 - 1)


def test_an_evaluator_of_processes_takes_a_lambda_and_passes_on_its_failure():
    home = os.getpid()
    same = {"evaluations": 40, "settings": SMALL}
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        away = Real(-1, 1, lambda x: float(x @ x) / (os.getpid() != home), size=3)
        outcome = floorshift.search(away, "ga", evaluator=pool, **same)
        with pytest.raises(floorshift.PluginError, match=r"^encoding .* failed: ZeroDivisionError"):
            floorshift.search(Binary(3, lambda _: 1 / 0), "ga", evaluator=pool)
        with pytest.raises(floorshift.RecipeError, match="only one of the two"):
            floorshift.search(away, "ga", evaluator=pool, executor=pool)
    assert course(outcome) == course(floorshift.search(Real(-1, 1, sphere, size=3), "ga", **same))


def test_an_evaluator_is_given_no_more_once_the_time_is_up():
    calls = []
    space = Real(-1, 1, lambda x: calls.append(time.sleep(0.02)) or 0.0, size=2)
    with ThreadPoolExecutor(1) as pool:
        outcome = floorshift.search(space, "ga", seconds=0.01, evaluator=pool)
    assert outcome.evaluations == len(calls) < 100


@pytest.mark.parametrize("limit", [{"evaluations": 2000}, {"generations": 20}])
@pytest.mark.parametrize("recipe", ["ga", "local-search"])
def test_a_noisy_cost_is_reported_at_its_mean_and_not_at_its_luckiest_draw(recipe, limit):
    rng = np.random.default_rng(0)
    draws = []
    space = Real(-1, 1, lambda x: draws.append(sphere(x) + rng.normal()) or draws[-1], size=3)
    outcome = floorshift.search(space, recipe, **limit)
    assert min(draws) < -2
    assert outcome.cost == pytest.approx(sphere(outcome.genome), abs=0.35)
    assert outcome.trace[-1][2] == outcome.cost
    assert outcome.evaluations == len(draws) == limit.get("evaluations", len(draws))


def test_a_noisy_front_is_one_of_means():
    rng = np.random.default_rng(0)
    space = Real([0], [1], lambda x: (x[0] + rng.normal(0, 0.1), 1 - x[0] + rng.normal(0, 0.1)))
    outcome = floorshift.search(space, "nsga2", evaluations=2000)
    assert np.mean([sum(member.objectives) for member in outcome.front]) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("generous", [{"seconds": 600}, {"evaluations": 10**8}, {"generations": 10**6}])
def test_a_generous_length_beside_stagnation_lets_a_run_come_to_the_end_of_its_schedule(generous):
    progress = []
    watcher = plugin(generation=lambda run: progress.append(run.progress))
    order = Permutation(9, np.cos(np.arange(9)).__matmul__)
    outcome = floorshift.search(order, "ga", stagnation=10, settings=SMALL, plugins=[watcher], **generous)
    assert (outcome.stopped, progress[-2:]) == ("stagnation", [0.9, 1])
    assert progress == sorted(progress)
