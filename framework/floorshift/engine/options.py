"""From a caller's options to a job that is ready to run."""

import functools
import math
import os
import reprlib
import sys
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, TypedDict, Unpack

from floorshift.engine.costs import Evaluate, ExtraCost
from floorshift.engine.encoding import Abilities
from floorshift.engine.errors import RecipeError, check_options
from floorshift.engine.islands.executors import SpareWorkers, side_by_side
from floorshift.engine.islands.island import Job
from floorshift.engine.outcome import Outcome
from floorshift.engine.plugins.memory import renew_methods
from floorshift.engine.plugins.part import BUILT_IN, Parameter
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.plugins.sources import events_of
from floorshift.engine.recipe import LENGTHS, RecipeLike, members_of
from floorshift.engine.recipes.algorithm import resolve
from floorshift.engine.recipes.flattening import apply, flatten
from floorshift.engine.run import Events
from floorshift.system.cores import cores

_SEED = Parameter("seed", kind=int, least=0)
_WORKERS = Parameter("workers", kind=int, least=1)
CACHE = Parameter("cache", kind=bool | None)
_SHORTHANDS = {name: f"stop.{name}" for name in (*LENGTHS, "target", "stagnation")} | {"islands": "islands"}
"""The options that are only settings by a shorter name."""


class Conditions(TypedDict, total=False):
    """The keywords that `search`, `solve`, `compare` and `tune` share. None leaves it to the recipe."""

    seconds: float | None
    """The most time to search for, without start-up and compiling."""
    generations: int | None
    """The most generations that an island runs."""
    evaluations: int | None
    """The most genomes to price, on all islands together. It and the two above replace the recipe's own."""
    target: float | None
    """Stop at this cost or less."""
    stagnation: int | None
    """Stop after so many generations with no new best."""
    settings: Mapping[str, Any] | None
    """Changes to the recipe, such as `{"mutation.rate": 0.2}`."""
    plugins: Iterable[object]
    """Paths of Python files, names of modules, or objects with hooks."""
    extra_cost: ExtraCost | None
    """A function of a genome, whose value is added to the cost."""
    cache: bool | None
    """Whether a genome that an island has priced before keeps its cost, and counts as no evaluation."""
    islands: int | None
    """How many populations to run side by side."""
    workers: int | None
    """How many islands run at once, or the size of `executor`. Any to spare share a slow cost."""
    executor: Executor | None
    """A `concurrent.futures` executor to run the islands on, in place of threads."""


class Options(Conditions, total=False):
    """The keyword arguments of `search` and `solve`."""

    seed: int
    """Default 0. With a generation limit, one seed gives one result."""
    start: Sequence[Any] | Outcome | None
    """Solutions, or an outcome's front, for the first population. The search ends no worse than they are."""
    checkpoint: str | os.PathLike[str] | None
    """A file to save the search in as it goes, and to resume from if it exists."""
    evaluator: Executor | None
    """A `concurrent.futures` executor that prices a generation's genomes side by side."""


def prepare(problem: object, recipe: RecipeLike, /, **options: Unpack[Options]) -> tuple[Job, Events]:
    """Load the plugins and check the recipe against the problem, without searching."""
    check_options(options, Options.__annotations__)
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    _SEED.checked(given.get("seed", 0))
    extra_cost = extra_cost_in(options)
    plugins = list(plugins_in(options))
    registry = Registry(plugins)
    workers = _WORKERS.checked(given["workers"]) if "workers" in given else _size_of(given.get("executor"))
    table = flatten(recipe, registry)
    apply(table, settings_in(given), registry)
    start = given.get("start", ())
    if plans := [member.genome for member in start.front] if isinstance(start, Outcome) else list(start):
        first = {"part": f"{BUILT_IN}:given", "plans": plans}
        for member in members_of(table):
            member["initialisation"] = [first, *member.get("initialisation", [])]
    table = renew_methods(table, [problem, extra_cost, *plugins])
    algorithm, encoding = resolve(table, problem, registry, workers, registry.is_built_in(recipe))
    given = {k: v for k, v in Abilities.of(encoding).search_options.items() if v is not None} | given
    caches = CACHE.checked(given.get("cache", False))
    evaluator = _evaluator(given, algorithm.islands)
    workers = workers or (algorithm.islands if "executor" in given else max(cores(), len(algorithm.lineups)))
    pace = math.ceil(algorithm.islands / workers)
    job = Job(problem, algorithm, registry.watchers, pace, extra_cost, caches, encoding, evaluator)
    _ = job.encoding  # An extra cost that is for another problem says so now.
    return job, events_of(registry.sources)


def settings_in(conditions: Mapping[str, Any]) -> dict[str, Any]:
    """The changes to the recipe, with the limits among them."""
    shorthands = {path: conditions.get(name) for name, path in _SHORTHANDS.items()}
    return {**(conditions.get("settings") or {}), **{k: v for k, v in shorthands.items() if v is not None}}


def plugins_in(conditions: Conditions) -> Iterable[object]:
    """The plugins, of which a lone one needs no list."""
    plugins: object = () if conditions.get("plugins") is None else conditions["plugins"]
    return [plugins] if isinstance(plugins, str) or not isinstance(plugins, Iterable) else plugins


def extra_cost_in(conditions: Conditions) -> ExtraCost | None:
    """The extra cost, once it is known to be a function."""
    extra_cost = conditions.get("extra_cost")
    if not (extra_cost is None or callable(extra_cost)):
        raise RecipeError(f"extra_cost is {reprlib.repr(extra_cost)}. Give a function of a genome.")
    return extra_cost


def _evaluator(given: Mapping[str, Any], islands: int) -> Evaluate | None:
    """The caller's executor, or else their workers, if they asked for more than the islands can use."""
    executor = given.get("executor")
    if (evaluator := given.get("evaluator")) is None:
        return SpareWorkers(given["workers"]) if not executor and given.get("workers", 0) > islands else None
    if not hasattr(evaluator, "submit"):
        raise RecipeError(f"evaluator is {reprlib.repr(evaluator)}. Give a concurrent.futures executor.")
    if executor is evaluator or not isinstance(executor, ThreadPoolExecutor | None):
        raise RecipeError("Islands on that executor cannot use the evaluator. Give only one of the two.")
    return functools.partial(side_by_side, evaluator, _size_of(evaluator) or sys.maxsize)


def _size_of(executor: Executor | None) -> int | None:
    """The standard executors do not publish their size, but both keep it under this name."""
    return getattr(executor, "_max_workers", None)
