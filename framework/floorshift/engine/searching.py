"""Run a recipe on any problem that has an encoding."""

import contextlib
import math
import os
import time
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, TypedDict, Unpack

import attrs
import numpy as np

from floorshift.engine.algorithm import cores, resolve
from floorshift.engine.archipelago import halting_on_ctrl_c, rounds
from floorshift.engine.checkpoint import Checkpoint
from floorshift.engine.errors import Interrupted, RecipeError
from floorshift.engine.events import ISLAND_EVENTS, SEARCH_EVENTS, Events
from floorshift.engine.hints import nearest
from floorshift.engine.island import Island, Job
from floorshift.engine.outcome import Outcome
from floorshift.engine.parameters import Parameter
from floorshift.engine.recipe import RecipeLike, apply, flatten
from floorshift.engine.registry import Registry

_ROUND = 1.0
"""The seconds between two looks at the islands. Waiting for the slowest costs half a generation each time."""
_WATCHED_ROUND = 0.2
_SAVE_EVERY = 2.0


class Options(TypedDict, total=False):
    """The keyword arguments of `search` and `solve`. None leaves a matter to the recipe."""

    seed: int
    """Default 0. With a generation limit, one seed gives one result."""
    seconds: float | None
    generations: int | None
    """`seconds` and `generations` replace the length that the recipe sets."""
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
    islands: int | None
    workers: int | None
    """How many islands run at once: the number of threads, or the size of `executor`."""
    executor: Executor | None
    checkpoint: str | os.PathLike[str] | None
    """A file to save the search in as it goes, and to resume from if it exists."""


def search(problem: object, recipe: RecipeLike, **options: Unpack[Options]) -> Outcome:
    """Run a recipe on a problem of any kind. On Ctrl-C it raises `Interrupted`, which holds the outcome."""
    job, observers = prepare(problem, recipe, **options)
    seed = int(options.get("seed", 0))
    path = options.get("checkpoint")
    checkpoint = None if path is None else Checkpoint(path, job, seed)
    islands = checkpoint and checkpoint.load()
    if not islands:
        islands = [Island.new(seed, number) for number in range(job.algorithm.islands)]
        if checkpoint:
            checkpoint.save(islands)

    observers.tell("started", problem=problem, recipe=job.algorithm.as_recipe())
    with _executor(job, options.get("executor")) as executor, halting_on_ctrl_c(job.halt):
        islands = _run(job, islands, executor, checkpoint, observers, seed)
    if not any(island.best for island in islands):
        raise KeyboardInterrupt
    outcome = Outcome.of(job, seed, islands)
    if not outcome.stopped:
        outcome = attrs.evolve(outcome, stopped="interrupted")
    observers.tell("finished", outcome=outcome)
    if outcome.stopped == "interrupted":
        raise Interrupted(outcome)
    return outcome


def prepare(problem: object, recipe: RecipeLike, **options: Unpack[Options]) -> tuple[Job, Events]:
    """Load the plugins and check the recipe against the problem, without searching."""
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    _check(given)
    registry = Registry(given.get("plugins", ()))
    table = flatten(recipe, registry)
    apply(table, given.get("settings", {}), registry)
    limits = {
        f"stop.{name}": given[name]
        for name in ("seconds", "generations", "target", "stagnation")
        if name in given
    }
    apply(table, limits | {name: given[name] for name in ["islands"] if name in given}, registry)
    if len(given.get("start", ())):
        for member in table.get("portfolio") or [table]:
            member["initialisation"] = [
                {"part": "given", "plans": list(given["start"])},
                *member.get("initialisation", []),
            ]
    # The standard executors do not publish their size, but both keep it under this name.
    workers = given.get("workers") or getattr(given.get("executor"), "_max_workers", None)
    algorithm, encoding = resolve(table, problem, registry, workers)
    workers = workers or (algorithm.islands if "executor" in given else max(cores(), len(algorithm.lineups)))
    files = tuple(source for source in registry.given if source.text is not None)
    pace = math.ceil(algorithm.islands / workers)
    job = Job(files, problem, algorithm, registry.events(ISLAND_EVENTS), pace, encoding)
    return job, registry.events(SEARCH_EVENTS)


def _check(given: dict[str, Any]) -> None:
    for name in given.keys() - Options.__annotations__:
        raise TypeError(f'There is no option "{name}". {nearest(name, Options.__annotations__)}')
    for option in (Parameter("seed", kind=int, least=0), Parameter("workers", kind=int, least=1)):
        value = given.get(option.name, 1)
        if wanted := option.objection(value.item() if isinstance(value, np.generic) else value):
            raise RecipeError(f"{option.name} is {value!r}. Give {wanted}.")
    if isinstance(given.get("plugins"), str | os.PathLike):
        given["plugins"] = [given["plugins"]]


def _executor(job: Job, given: Executor | None) -> contextlib.AbstractContextManager[Executor | None]:
    """The executor given, or threads, or with one worker none at all, which suits debuggers and profilers."""
    threads = math.ceil(job.algorithm.islands / job.pace)
    if given is None and threads > 1:
        return ThreadPoolExecutor(threads, thread_name_prefix="floorshift")
    return contextlib.nullcontext(given)


def _run(
    job: Job,
    islands: list[Island],
    executor: Executor | None,
    checkpoint: Checkpoint | None,
    observers: Events,
    seed: int,
) -> list[Island]:
    """The islands when the search is over or interrupted."""
    stop, watched = job.algorithm.stop, "progress" in observers.observed
    resumable, saved = islands, time.monotonic()
    try:
        for islands in rounds(
            job, resumable, executor, _WATCHED_ROUND if watched and not executor else _ROUND
        ):
            # A generation cut short by Ctrl-C is not the one that an unbroken run would have had.
            if stop.budget or all(island.stopped != "interrupted" for island in islands):
                resumable = islands
            if checkpoint and time.monotonic() - saved > _SAVE_EVERY:
                checkpoint.save(resumable)
                saved = time.monotonic()
            if watched:
                progress = min(1.0 if island.stopped else stop.progress(island) for island in islands)
                observers.tell("progress", progress=progress, outcome=Outcome.of(job, seed, islands))
    except KeyboardInterrupt:
        job.halt.set()
    if checkpoint:
        checkpoint.save(resumable)
    return islands
