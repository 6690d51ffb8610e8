"""Run problems × algorithms × seeds, taking from the store whatever it holds.

A run's key is a digest of all that decides its result, so that an old result is never served.
"""

import contextlib
import functools
import hashlib
import importlib.metadata
import importlib.util
import json
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

from floorshift.engine.errors import UnsuitableError
from floorshift.engine.islands.serialisation import check_portable, is_sent_by_name, module_of, modules_of
from floorshift.engine.options import CACHE, Options, extra_cost_in
from floorshift.engine.plugins import scripts
from floorshift.engine.plugins.part import BUILT_IN, Entry, Parameter
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import SLOTS, Table
from floorshift.engine.recipes.algorithm import Algorithm, resolve
from floorshift.layout import InputError
from floorshift.study.design import BUILT_IN_RECIPE, StudyOptions, identity, is_built_in
from floorshift.study.task import Task, attempt, perform, warm_up
from floorshift.study.trials import STORE, Store, Trial
from floorshift.study.workers import LostTask, Workers
from floorshift.system.atomic import try_folder_of
from floorshift.system.cores import cores
from floorshift.system.extras import version
from floorshift.system.fingerprints import fingerprint_of, is_installed, unrepeatable

_WORKERS = Parameter("workers", kind=int | None, least=0)
_FRAMEWORK = Path(__file__).parents[1]
_SEARCHING = ("engine", "layout", "spaces", "solving", "result.py", "study/task.py")
"""The code of ours that a search runs. A change to a report is no reason to search again."""


@contextlib.contextmanager
def runner_for(registry: Registry, folder: Path | None, options: StudyOptions) -> Iterator["Runner"]:
    """A runner that keeps its runs in this folder, or else in memory."""
    size = _WORKERS.checked(options.get("workers"))
    try:
        if folder:
            folder.mkdir(parents=True, exist_ok=True)
            try_folder_of(folder / STORE)
    except OSError as error:
        words = f"cannot be a folder, or cannot be written ({error.strerror})"
        raise InputError(f"{folder}: {words}. Choose another.") from None
    with contextlib.closing(Store(folder)) as store, Workers(size, options.get("executor")) as workers:
        yield Runner(registry, options, store, workers)


class Runner:
    """A store and workers, which outlast one batch of runs."""

    def __init__(self, registry: Registry, options: StudyOptions, store: Store, workers: Workers) -> None:
        self._registry = registry
        self._options = Options(extra_cost=extra_cost_in(options), cache=CACHE.checked(options.get("cache")))
        self._store = store
        self._workers = workers
        self._code = Code(registry)
        # Each is read before any run, since a cost may keep a cache, or count its calls.
        self._options_key = digest(self._code.behind(options.get("extra_cost")), options.get("cache"))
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
        places: list[tuple[str, dict[str, Any]]] = []
        tasks: dict[str, Task] = {}
        for title, problem in problems.items():
            if id(problem) not in self._problem_keys:
                self._problem_keys[id(problem)] = digest(identity(problem), self._code.imported_by(problem))
            for name, table in algorithms_for(problem).items():
                recipe, recipe_key = self._settled(table, problem)
                built_in = self._built_in(recipe)
                for seed in seeds:
                    key = digest(self._problem_keys[id(problem)], self._options_key, recipe_key or name, seed)
                    places.append((key, {"problem": title, "algorithm": name, "seed": seed}))
                    options: Options = {**self._options, "seed": seed}
                    tasks[key] = Task(problem, recipe, built_in, self._registry.given, options)
        done = {key: trial for key in tasks if (trial := self._store.finished(key))}
        self.reused = sum(key in done for key, _ in places)
        names = dict(reversed(places))
        # Seed by seed, the algorithms take turns, so a slow spell of the machine falls on all of them alike.
        due = {tasks[key]: key for key in sorted(tasks, key=lambda k: names[k]["seed"]) if key not in done}
        for task, trial in self._performed(list(due)):
            key = due[task]
            done[key] = attrs.evolve(trial, version=version(), **names[key])
            self._store.put(key, done[key])
            if progress:
                progress(len(done) / len(tasks), f"{len(done):,} of {len(tasks):,} runs")
        return [attrs.evolve(done[key], **place) for key, place in places]

    def _performed(self, tasks: list[Task]) -> Iterator[tuple[Task, Trial]]:
        """Each task as it ends. Once a watcher turns out to take notes, the rest are done where it is."""
        left = dict.fromkeys(tasks)
        if tasks and self._workers.size and not (self._workers.executor or self._is_watched):
            self._start_workers(tasks)
        for task, answer in self._workers.each(perform, (task for task in tasks if not self._is_watched)):
            if answer is not None:
                del left[task]
                yield task, Trial(error=str(answer)) if isinstance(answer, LostTask) else answer
            elif not self._is_watched:
                self._is_watched = True
                warnings.warn(
                    "A watcher keeps what it hears, so the runs take turns in this process. "
                    "To use every core, keep the figures in the trials with run.record(name, value).",
                    stacklevel=4,
                )
        yield from ((task, attempt(task)) for task in left)

    def _settled(self, table: Table, problem: object) -> tuple[Table, str | None]:
        """The recipe with its islands and its encoding settled here, not on a worker, and a digest of it."""
        table = table.copy()
        is_ours = table.pop(BUILT_IN_RECIPE, False)
        try:
            algorithm, _ = resolve(table, problem, self._registry, 1, is_ours)
        except UnsuitableError:  # The runs will be refused in the same words, and so go on record.
            return table, None
        encoding = {"encoding": [algorithm.encoding.as_table()]} if is_ours else {}
        key = digest(algorithm.as_recipe(), self._code.of(algorithm))
        return table | encoding | {"islands": algorithm.islands}, key

    def _start_workers(self, tasks: list[Task]) -> None:
        def kind(problem: Any) -> object:  # Equal for problems on which one recipe runs the same code.
            return (type(problem), problem.rules) if is_built_in(problem) else id(problem)

        workers = self._workers
        samples = {(repr(task.recipe), kind(task.problem)): task for task in tasks}.values()
        for task in samples:
            check_portable({"A problem, a part or a plugin": task}, "give workers=0 to use no other process")
        if workers.size > cores() and any("seconds" in task.recipe["stop"] for task in samples):
            workers.size = cores()
            warnings.warn(f"Timed runs need a core each, so only {cores()} go on at once.", stacklevel=2)
        count = min(workers.size, len(tasks))
        # Kernels are compiled here once, rather than by every worker at the same time.
        for task in samples if count > 1 else ():
            warm_up(task)
        workers.start(count)

    def _built_in(self, recipe: Table) -> Table:
        """The recipe less others' parts. One that crashed in a warm-up here would end the study."""
        ours = [(p.slot, p.reference["part"]) for p in self._registry.parts if p.supplier == BUILT_IN]
        slots = {slot: [t for t in recipe.get(slot, []) if (slot, t["part"]) in ours] for slot in SLOTS}
        return recipe | slots | {"portfolio": [*map(self._built_in, recipe.get("portfolio", []))]}


def digest(*facts: object) -> str:
    """A name for these plain values and no others."""
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


class Code:
    """Digests of the code behind algorithms. Each file is read once."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._package = functools.cache(_package)
        ours = _texts(_FRAMEWORK / name for name in _SEARCHING)
        self._framework = digest(ours, _version("numpy"), _version("numba"))

    def of(self, algorithm: Algorithm) -> str:
        """A digest of Floorshift, the plugins that this algorithm uses, and the modules that they import."""
        entries = algorithm.entries
        suppliers = {entry.part.supplier for entry in entries}
        used: list[object] = [entry.part.factory for entry in entries]
        values = (value for entry in entries for value in entry.values.values())
        used += [value for value in values if not isinstance(value, str | int | float | Entry | None)]
        plugins = [source for source in self._registry.given if source.supplier in suppliers]
        # An observer is handed the run, and so can change its course.
        plugins += self._registry.watchers
        return digest(self._framework, [*map(self.behind, used + [source.sent for source in plugins])])

    def behind(self, thing: object) -> str:
        """A digest of a module, class, function or value, and of the code that it leads to.

        What has a file goes by that file's text. What was typed in a notebook, or made by another function,
        goes by its compiled code and the data that it refers to.
        """
        if is_sent_by_name(thing):
            return digest(getattr(thing, "__qualname__", ""), self._closure([module_of(thing)], own=True))
        try:
            return digest(fingerprint_of(thing), self.imported_by(thing))
        except (TypeError, ValueError):
            return unrepeatable()

    def imported_by(self, thing: object) -> list[str]:
        """Digests of the modules that a value draws on."""
        try:
            return self._closure(modules_of(thing), own=False)
        except Exception:  # It cannot be pickled, and so runs in this process alone.
            return self._closure([module_of(thing)], own=False)

    def _closure(self, modules: Iterable[str], own: bool) -> list[str]:
        found: dict[str, str] = {}
        waiting = [(name, own) for name in sorted({module.partition(".")[0] for module in modules})]
        for name, own in waiting:
            if name not in (*found, "floorshift", "__main__") and name not in sys.stdlib_module_names:
                found[name], imports = self._package(name, own)
                waiting += [(imported, False) for imported in sorted(imports)]
        return sorted(found.values())


def _package(name: str, own: bool) -> tuple[str, set[str]]:
    """A package's digest, and what it imports. An installed one that offers no part has only a version."""
    neighbours: Mapping[str, str] = {}
    if behind := scripts.behind([name]):
        texts = [*behind[0].texts.values()]
        neighbours = behind[0].neighbours
    else:
        if module := sys.modules.get(name):
            found = getattr(module, "__path__", None) or [getattr(module, "__file__", None)]
        else:
            spec = importlib.util.find_spec(name)
            found = (spec.submodule_search_locations or [spec.origin]) if spec else []
        places = [Path(place) for place in found if place]
        if not own and all(map(is_installed, places)):
            return f"{name} {_version(name)}", set()
        texts = _texts(places)
    if own and not texts:
        return unrepeatable(), set()
    imported = {neighbours.get(one, one) for text in texts for one in scripts.imports(text)}
    return digest("" if behind else name, texts), imported


def _texts(places: Iterable[Path]) -> list[str]:
    """Those of these files, and of the Python files in these folders."""
    files = (file for place in places for file in (sorted(place.rglob("*.py")) or [place]) if file.is_file())
    return [file.read_bytes().decode("utf-8-sig", "backslashreplace") for file in files]


def _version(name: str) -> str:
    return next((found.version for found in importlib.metadata.distributions(name=name)), "")
