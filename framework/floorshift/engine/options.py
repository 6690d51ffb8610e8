"""From a caller's options to a job that is ready to run."""

import math
import os
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from typing import Any, TypedDict, Unpack

from floorshift.engine.errors import RecipeError
from floorshift.engine.hints import check_options
from floorshift.engine.islands.island import Job
from floorshift.engine.plugins.events import ISLAND_EVENTS, SEARCH_EVENTS, Events
from floorshift.engine.plugins.parameters import Parameter
from floorshift.engine.plugins.part import BUILT_IN
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.pricer import ExtraCost
from floorshift.engine.recipe import RecipeLike, Table
from floorshift.engine.recipes.algorithm import resolve
from floorshift.engine.recipes.flattening import apply, flatten
from floorshift.system.cores import cores

_SEED = Parameter("seed", kind=int, least=0)
_WORKERS = Parameter("workers", kind=int, least=1)
_SHORTHANDS = {
    name: f"stop.{name}" for name in ("seconds", "generations", "evaluations", "target", "stagnation")
} | {"islands": "islands"}
"""The options that are only settings by a shorter name."""


class Options(TypedDict, total=False):
    """The keyword arguments of `search` and `solve`. None leaves a matter to the recipe."""

    seed: int
    """Default 0. With a generation limit, one seed gives one result."""
    seconds: float | None
    generations: int | None
    evaluations: int | None
    """The most genomes to price, on all islands together. These three replace the recipe's length."""
    target: float | None
    """Stop at this cost or less."""
    stagnation: int | None
    """Stop after so many generations with no new best."""
    settings: Mapping[str, Any] | None
    """Changes to the recipe, such as `{"mutation.rate": 0.2}`."""
    plugins: Iterable[object]
    """Paths of Python files, names of modules, or objects with hooks."""
    start: Sequence[Any] | None
    """Solutions to put in the first population. The outcome is never worse than they are."""
    extra_cost: ExtraCost | None
    """A function of a genome, whose value is added to the cost."""
    islands: int | None
    workers: int | None
    """How many islands run at once: the number of threads, or the size of `executor`."""
    executor: Executor | None
    checkpoint: str | os.PathLike[str] | None
    """A file to save the search in as it goes, and to resume from if it exists."""


def prepare(problem: object, recipe: RecipeLike, /, **options: Unpack[Options]) -> tuple[Job, Events]:
    """Load the plugins and check the recipe against the problem, without searching."""
    check_options(options, Options.__annotations__)
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    _SEED.checked(given.get("seed", 0))
    if not callable(extra_cost := given.get("extra_cost", float)):
        raise RecipeError(f"extra_cost is {reprlib.repr(extra_cost)}. Give a function of a genome.")
    plugins = given.get("plugins", ())
    registry = Registry(
        [plugins] if isinstance(plugins, str) or not isinstance(plugins, Iterable) else plugins
    )
    workers, table = _workers(given), _table(recipe, given, registry)
    algorithm, encoding = resolve(table, problem, registry, workers, registry.is_built_in(recipe))
    workers = workers or (algorithm.islands if "executor" in given else max(cores(), len(algorithm.lineups)))
    files = tuple(source for source in registry.given if source.text is not None)
    pace = math.ceil(algorithm.islands / workers)
    job = Job(
        files, problem, algorithm, registry.events(ISLAND_EVENTS), pace, given.get("extra_cost"), encoding
    )
    job.pricer()  # An extra cost that is for another problem says so now.
    return job, registry.events(SEARCH_EVENTS)


def _table(recipe: RecipeLike, given: Mapping[str, Any], registry: Registry) -> Table:
    """The recipe as the options change it."""
    table = flatten(recipe, registry)
    shorthands = {path: given[name] for name, path in _SHORTHANDS.items() if name in given}
    apply(table, {**given.get("settings", {}), **shorthands}, registry)
    if len(given.get("start", ())):
        start = {"part": f"{BUILT_IN}:given", "plans": list(given["start"])}
        for member in table.get("portfolio") or [table]:
            member["initialisation"] = [start, *member.get("initialisation", [])]
    return table


def _workers(given: Mapping[str, Any]) -> int | None:
    """How many islands can run at once, if the caller has settled that."""
    if "workers" in given:
        return int(_WORKERS.checked(given["workers"]))
    # The standard executors do not publish their size, but both keep it under this name.
    return getattr(given.get("executor"), "_max_workers", None)
