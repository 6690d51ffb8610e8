import collections
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from engine import toy
from engine.searches import TOWNS, plugin, record, search, trace
from floorshift import PluginError, RecipeError
from floorshift.engine import search as searching


@pytest.fixture(scope="module")
def processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.mark.parametrize("limits", [{}, {"target": 3000}, {"stagnation": 6}])
def test_the_outcome_does_not_depend_on_the_workers(processes, limits):
    serial = trace(search("stateful", workers=1, **limits))
    assert serial[3] == next(iter(limits), "generations")
    with ThreadPoolExecutor(2) as threads:
        for workers in ({"workers": 3}, {"executor": threads}, {"executor": processes}):
            assert trace(search("stateful", **workers, **limits)) == serial


def test_the_outcome_does_not_depend_on_where_rounds_end(monkeypatch):
    whole = trace(search("stateful", workers=1))
    monkeypatch.setattr(searching, "_ROUND", 0)
    assert trace(search("stateful", workers=1)) == whole


def test_a_lone_island_runs_as_the_first_of_many_that_never_meet():
    bests = {}
    watcher = plugin(generation=lambda run: bests.update({run.island: run.best.cost}))
    outcome = search({"exchanges": 0}, islands=3, plugins=[watcher])
    assert (bests[0], outcome.cost, len(set(bests.values()))) == (search().cost, min(bests.values()), 3)


def test_a_good_genome_goes_round_the_ring_one_island_an_epoch():
    good, arrived = search(generations=300).genome, {}

    def seed(run):
        return [np.arange(12), np.arange(12) if run.island else good]

    def watch(population, run):
        if np.array_equal(population[0].genome, good):
            arrived.setdefault(run.island, run.generation)

    recipe = {"initialisation": seed, "mutation": lambda genome, run: genome, "exchanges": 3}
    search(recipe, islands=4, generations=30, plugins=[plugin(generation=watch)])
    assert arrived == {0: 0, 1: 11, 2: 21}


def test_in_a_timed_run_an_island_does_not_wait_for_one_that_is_still_seeding():
    passed_an_exchange, alone = threading.Event(), []

    def seed(run):
        if run.island:
            alone.append(passed_an_exchange.wait(20))
        return [np.arange(12), np.arange(12)[::-1]]

    def watch(run):
        if run.progress > 0.3:
            passed_an_exchange.set()

    recipe, watcher = {"initialisation": seed}, plugin(generation=watch)
    search(recipe, islands=2, workers=2, seconds=0.3, generations=10**12, plugins=[watcher])
    assert alone == [True]


def test_the_islands_take_a_portfolios_recipes_in_turn():
    portfolio = {"portfolio": ["plain", {"extends": "plain", "mutation": "listing"}]}
    outcome = search(portfolio, islands=3, generations=10, settings={"portfolio.2.selection.parents": 3})
    assert (record(outcome, "swap").calls, record(outcome, "listing").calls) == (2 * 10 * 2, 10 * 3)


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        ({"portfolio": ["plain", "plain"], "islands": 1}, "has 2 recipes"),
        ({"portfolio": ["plain"], "mutation": "swap"}, "both a portfolio and a mutation"),
        ({"portfolio": [{"portfolio": ["plain"]}]}, "a portfolio within a portfolio"),
        ({"portfolio": ["plain", "timed"]}, "several encodings"),
    ],
)
def test_a_portfolio_that_cannot_run_is_refused(recipe, message):
    with pytest.raises(RecipeError, match=message):
        search(recipe, generations=1)


def test_islands_that_share_a_worker_share_its_time():
    generations = collections.Counter()
    watcher = plugin(generation=lambda run: generations.update([run.island] * bool(run.generation)))
    outcome = search({"extends": "timed", "exchanges": 0}, islands=4, workers=1, plugins=[watcher])
    # Each of the four has one second, which prices 8 seeds and 56 children.
    assert (outcome.encoding.now, outcome.seconds, generations) == (4, 4, dict.fromkeys(range(4), 56))


def test_every_worker_gets_an_island_only_when_the_run_need_not_repeat():
    assert search({"extends": "timed", "islands": "cores"}, seconds=0.1, workers=5).recipe["islands"] == 5
    assert (
        len({search({"islands": "cores"}, generations=0, workers=n).recipe["islands"] for n in (1, 5)}) == 1
    )


def test_a_part_that_cannot_reach_a_process_is_named(processes):
    lock = threading.Lock()
    with pytest.raises(PluginError, match=r'mutation "lambda" .* cannot be sent to another process'):
        search({"mutation": lambda genome, run: lock and genome}, executor=processes)


def test_a_failure_in_a_process_comes_back_with_the_best_so_far(processes):
    with pytest.raises(PluginError, match=r'mutation "pow" .* failed: TypeError') as error:
        search({"mutation": pow}, executor=processes)
    assert error.value.result.cost == search(generations=0).cost


def test_a_lost_worker_is_reported_with_the_best_so_far():
    class Failing(ThreadPoolExecutor):
        def submit(self, task, payload):
            _, (_, island, *_) = payload.open()
            return super().submit(*((os.read, -1, 1) if island.epoch else (task, payload)))

    with Failing(2) as pool, pytest.raises(PluginError, match="A worker could not run its island") as error:
        search(islands=2, executor=pool)
    assert error.value.result.generations == 3


def test_a_cancelled_task_is_reported_as_a_lost_worker():
    class Cancelling(Executor):
        def submit(self, *_):
            (future := Future()).cancel()
            future.set_running_or_notify_cancel()
            return future

    with pytest.raises(PluginError, match="could not run its island: CancelledError"):
        search(executor=Cancelling())


POOL = """
import multiprocessing, os, signal, time
from concurrent.futures import ProcessPoolExecutor
import floorshift
from engine import searches

def is_first(deed):
    try:
        open(f"{__file__}.{deed}", "x").close()
    except FileExistsError:
        return False
    return True

def press(genome, run):
    if run.generation == 20 and is_first("press"):
        os.killpg(0, signal.SIGINT)
        time.sleep(0.5 * SLOW_START)
        run.shared["more than a pipe holds"] = bytes(10**6)
    return genome

if __name__ == "__main__":
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        try:
            recipe = {"mutation": ["swap", press], "selection": "best"}
            searches.search(recipe, generations=10**9, islands=2, executor=pool)
        except floorshift.Interrupted as interruption:
            print(interruption.result.stopped, int(interruption.result.cost), *interruption.result.genome)
elif SLOW_START and not is_first("start"):
    time.sleep(600)
"""


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs process groups")
@pytest.mark.parametrize("slow_start", [False, True])
def test_ctrl_c_at_a_terminal_reaches_a_pool_too_and_the_best_is_kept(tmp_path, slow_start):
    """A worker that is still starting dies of it. The pool is then broken, and terminates the others."""
    (tmp_path / "pool.py").write_text(f"SLOW_START = {slow_start}{POOL}")
    folders = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(folders)}
    done = subprocess.run(
        [sys.executable, tmp_path / "pool.py"],
        env=environment,
        start_new_session=True,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.stdout, done.stderr
    stopped, cost, *path = done.stdout.split()
    assert (stopped, int(cost)) == ("interrupted", toy.length(TOWNS, map(int, path)))
