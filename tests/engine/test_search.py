import itertools
import signal

import numpy as np
import pytest

import floorshift
from engine import toy
from engine.searches import TOWNS, plugin, search
from floorshift import Interrupted, PluginError, RecipeError


def idle(genome, run):
    return genome


@pytest.mark.parametrize("generations", [0, 7])
def test_a_run_stops_after_its_generations(generations):
    outcome = search(generations=generations)
    assert (outcome.generations, outcome.stopped) == (generations, "generations")


@pytest.mark.parametrize(("seconds", "generations"), [(4, 4 * 64 - 8), ("auto", 2 * 64 - 8)])
def test_a_run_stops_on_time_with_the_seeding_counted(seconds, generations):
    outcome = search("timed", settings={"stop.seconds": seconds})
    assert (outcome.generations, outcome.stopped) == (generations, "seconds")


def test_a_time_limit_cuts_the_seeding_short():
    outcome = search("timed", seconds=3 / 64)
    assert (outcome.parts[0].accepted, outcome.generations) == (3, 0)


def test_a_run_stops_in_the_generation_that_reaches_the_target():
    costs = []
    search(plugins=[plugin(generation=lambda run: costs.append(run.best.cost))])
    outcome = search(target=costs[-1])
    assert (outcome.generations, outcome.stopped) == (costs.index(costs[-1]), "target")
    assert 0 < outcome.generations < 30


def test_stagnation_counts_from_the_last_new_best():
    best = search(generations=200).genome
    assert search({"mutation": idle}, stagnation=5).generations == 5
    outcome = search({"mutation": lambda genome, run: best if run.generation == 2 else genome}, stagnation=5)
    assert (outcome.generations, outcome.stopped) == (3 + 5, "stagnation")


def test_a_run_that_reaches_a_proved_bound_is_optimal():
    table = toy.towns(5)
    shortest = min(toy.length(table, path) for path in itertools.permutations(range(5)))

    def prove(genome, run):
        run.bound = shortest
        return run.rng.permutation(5)

    outcome = search({"mutation": prove}, problem=table, generations=10_000)
    assert (outcome.cost, outcome.optimal, outcome.stopped) == (shortest, True, "optimal")


def test_progress_goes_by_generations():
    seen = []
    search(generations=4, plugins=[plugin(generation=lambda run: seen.append(run.progress))])
    assert seen == [0, 0.25, 0.5, 0.75, 1]


def test_events_tell_the_whole_run_in_order():
    told, bests = [], []
    observer = plugin(
        started=lambda recipe: told.append(recipe["stop"]),
        improved=lambda member: bests.append(member.cost),
        generation=lambda population, run: told.append((run.generation, len(population))),
        progress=lambda progress: told.append(progress),
        finished=lambda outcome: told.append(outcome.stopped),
    )
    outcome = search({"extends": "timed"}, generations=2, plugins=[observer])
    assert told == [{"generations": 2}, (0, 8), (1, 8), (2, 8), 1.0, "generations"]
    assert bests == sorted(set(bests), reverse=True) == [cost for _, cost in outcome.history]


@pytest.mark.parametrize("event", ["improved", "generation", "progress", "finished"])
def test_an_observer_that_fails_is_named_and_the_best_is_kept(event):
    observers = [plugin("sound", **{event: lambda: None}), plugin("faulty", **{event: lambda: 1 / 0})]
    with pytest.raises(PluginError, match=rf"floorshift_{event} \(from faulty\) failed: Zero") as error:
        search(plugins=observers)
    assert error.value.result.cost == toy.length(TOWNS, error.value.result.genome)


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_raises_with_the_best_so_far(presses):
    def press(run):
        for _ in range(presses * (run.generation == 9)):
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(Interrupted) as interruption:
        search(plugins=[plugin(generation=press)])
    outcome = interruption.value.result
    assert (outcome.cost, outcome.generations, outcome.stopped) == (
        search(generations=9).cost,
        9,
        "interrupted",
    )
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_start_is_never_lost_even_by_a_careless_recipe():
    good = search(generations=200)
    careless = {"extends": "timed", "replacement": {"part": "generational", "elites": 0}}
    for limits in ({"seconds": 1e-3}, {"generations": 5, "islands": 2}):
        assert search(careless, start=[np.arange(12), good.genome], **limits).cost <= good.cost
        assert search(careless, **limits).cost > good.cost


def test_bad_options_are_named():
    with pytest.raises(TypeError, match='Did you mean "seconds"'):
        search(second=None)
    with pytest.raises(TypeError, match=r'no option "recipe"\. Give it as "algorithm"'):
        floorshift.search(TOWNS, "cvga", recipe="cvga")
    with pytest.raises(RecipeError, match=r"seed is -1\. Give 0 or more"):
        search(seed=-1)
    assert search(seed=None).seed == 0
