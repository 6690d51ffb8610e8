"""Run problems × algorithms × seeds, taking from the store whatever it holds."""

import contextlib
import importlib.metadata
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from floorshift.engine.errors import PluginError, UnsuitableError
from floorshift.engine.hints import failure
from floorshift.engine.islands.serialisation import modules_of
from floorshift.engine.options import CACHE, extra_cost_in
from floorshift.engine.plugins.parameters import Parameter
from floorshift.engine.plugins.part import BUILT_IN
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import SLOTS, Table
from floorshift.engine.recipes.algorithm import resolve
from floorshift.layout import InputError
from floorshift.study.design.algorithms import BUILT_IN_RECIPE
from floorshift.study.design.options import StudyOptions
from floorshift.study.design.problems import identity, is_built_in
from floorshift.study.running.keys import Code, digest
from floorshift.study.running.store import STORE, Store
from floorshift.study.running.task import Task, attempt, perform, warm_up
from floorshift.study.running.workers import Workers, why_lost
from floorshift.study.trial import Trial
from floorshift.system.atomic import try_folder_of
from floorshift.system.cores import cores

_WORKERS = Parameter("workers", kind=int, least=0)


class _Place(NamedTuple):
    problem: str
    algorithm: str
    seed: int

    def holding(self, trial: Trial) -> Trial:
        return attrs.evolve(trial, problem=self.problem, algorithm=self.algorithm, seed=self.seed)


class Runner:
    """A store and workers, which outlast one batch of runs."""

    def __init__(self, registry: Registry, options: StudyOptions, store: Store, workers: Workers) -> None:
        self._registry = registry
        self._extra_cost = extra_cost_in(options)
        self._cache = None if options.get("cache") is None else CACHE.checked(options["cache"])
        self._store = store
        self._workers = workers
        self._code = Code(registry)
        self._version = importlib.metadata.version("floorshift")
        # Each is read before any run, since a cost may keep a cache, or count its calls.
        self._extra_key = digest(self._code.behind(self._extra_cost), self._cache)
        self._problem_keys: dict[int, str] = {}
        self._is_watched = False
        self.reused = 0
        """How many runs of the last batch came from the store."""

    def run(
        self,
        problems: Mapping[str, Any],
        algorithms_for: Callable[[object], Mapping[str, Table]],
        seeds: Sequence[int],
        progress: Callable[[float, str], None] | None = None,
    ) -> list[Trial]:
        """A trial for each problem, algorithm and seed, in that order."""
        keys: dict[_Place, str] = {}
        tasks: dict[str, tuple[_Place, Task]] = {}
        for title, problem in problems.items():
            if id(problem) not in self._problem_keys:
                self._problem_keys[id(problem)] = digest(identity(problem), self._code.imported_by(problem))
            for name, table in algorithms_for(problem).items():
                recipe, key = self._settled(table, problem)
                built_in = self._built_in(recipe)
                for seed in seeds:
                    place = _Place(title, name, seed)
                    keys[place] = digest(self._problem_keys[id(problem)], self._extra_key, key or name, seed)
                    task = Task(
                        tuple(self._registry.given),
                        problem,
                        recipe,
                        self._extra_cost,
                        self._cache,
                        seed,
                        built_in,
                    )
                    tasks.setdefault(keys[place], (place, task))
        done = {key: trial for key in tasks if (trial := self._store.finished(key))}
        self.reused = sum(key in done for key in keys.values())
        # Seed by seed, the algorithms take turns, so a slow spell of the machine falls on all of them alike.
        due = sorted((key for key in tasks if key not in done), key=lambda key: tasks[key][0].seed)
        key_of = {tasks[key][1]: key for key in due}
        for task, answer in self._performed(list(key_of)):
            key = key_of[task]
            trial = answer if isinstance(answer, Trial) else Trial(error=why_lost(answer))
            done[key] = attrs.evolve(tasks[key][0].holding(trial), version=self._version)
            self._store.put(key, done[key])
            if progress:
                progress(len(done) / len(tasks), f"{len(done):,} of {len(tasks):,} runs")
        return [place.holding(done[key]) for place, key in keys.items()]

    def _performed(self, tasks: list[Task]) -> Iterator[tuple[Task, Trial | BaseException]]:
        """Each task as it ends. Once a watcher turns out to take notes, the rest are done where it is."""
        left = dict.fromkeys(tasks)
        if not self._is_watched:
            sent = (task for task in tasks if not self._is_watched)
            for task, answer in self._workers.each(perform, sent, self._ready(tasks)):
                if answer is None:
                    self._is_watched = True
                else:
                    del left[task]
                    yield task, answer
            if self._is_watched:
                warnings.warn(
                    "A watcher keeps what it hears, so the runs take turns in this process. "
                    "To use every core, keep the figures in the trials with run.record(name, value).",
                    stacklevel=4,
                )
        yield from ((task, attempt(task)) for task in left)

    def _settled(self, table: Table, problem: object) -> tuple[Table, str | None]:
        """The recipe with its islands and its encoding settled here, not on a worker, and a digest of it."""
        is_ours = table.get(BUILT_IN_RECIPE, False)
        table = {key: value for key, value in table.items() if key != BUILT_IN_RECIPE}
        try:
            algorithm, _ = resolve(table, problem, self._registry, 1, is_ours)
        except UnsuitableError:  # The runs will be refused in the same words, and so go on record.
            return table, None
        encoding = {"encoding": [algorithm.encoding.as_table()]} if is_ours else {}
        key = digest(algorithm.as_recipe(), self._code.of(algorithm))
        return table | encoding | {"islands": algorithm.islands}, key

    def _ready(self, tasks: list[Task]) -> int | None:
        """Get local workers ready for these tasks, and say how many may run at once."""
        workers = self._workers
        if not (tasks and workers.is_local and workers.size):
            return None
        samples = {(repr(task.recipe), _kind(task.problem)): task for task in tasks}.values()
        for task in samples:
            _check_portable(task)
        size = workers.size
        if size > cores() and any("seconds" in task.recipe["stop"] for task in samples):
            size = cores()
            warnings.warn(f"Timed runs need a core each, so only {size} go on at once.", stacklevel=2)
        # Kernels are compiled here once, rather than by every worker at the same time.
        for task in samples if size > 1 and len(tasks) > 1 else ():
            warm_up(task)
        workers.start(min(size, len(tasks)))
        return size

    def _built_in(self, recipe: Table) -> Table:
        """The recipe less others' parts. One that crashed in a warm-up here would end the study."""
        ours = [(p.slot, p.reference["part"]) for p in self._registry.parts if p.supplier == BUILT_IN]
        slots = {slot: [t for t in recipe.get(slot, []) if (slot, t["part"]) in ours] for slot in SLOTS}
        return recipe | slots | {"portfolio": [*map(self._built_in, recipe.get("portfolio", []))]}


@contextlib.contextmanager
def runner_for(registry: Registry, folder: Path | None, options: StudyOptions) -> Iterator[Runner]:
    """A runner that keeps its runs in this folder, or else in memory."""
    size = None if options.get("workers") is None else _WORKERS.checked(options["workers"])
    if folder:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be a folder ({error.strerror}). Choose another.") from None
        try:
            try_folder_of(folder / STORE)
        except OSError as error:
            raise InputError(f"{folder}: cannot be written ({error.strerror}). Choose another.") from None
    with (
        contextlib.closing(Store(folder and folder / STORE)) as store,
        Workers(size, options.get("executor")) as workers,
    ):
        yield Runner(registry, options, store, workers)


def _kind(problem: Any) -> object:
    """Equal for problems on which one recipe runs the same code."""
    return (type(problem), problem.rules) if is_built_in(problem) else id(problem)


def _check_portable(task: Task) -> None:
    try:
        modules_of(task)
    except Exception as error:
        raise PluginError(
            f"A problem, a part or a plugin cannot be sent to a worker: {failure(error)}. "
            "Keep files, locks and connections out of it, or give workers=0 to use no other process."
        ) from error
