"""Run problems × algorithms × seeds, taking from the store whatever it holds."""

import contextlib
import os
import pickle
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from pathlib import Path
from typing import Any, NamedTuple, TypedDict

import attrs

from floorshift.engine.errors import PluginError, UnsuitableError
from floorshift.engine.hints import check_options, failure
from floorshift.engine.plugins.parameters import Parameter
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import SLOTS, Table
from floorshift.engine.recipes.algorithm import resolve
from floorshift.layout import InputError, Plant
from floorshift.study.running.keys import Code, digest
from floorshift.study.running.order import Order, Trial, perform, rehearse
from floorshift.study.running.store import STORE, Store
from floorshift.study.running.workers import Crew, why_lost
from floorshift.system.cores import cores

_WORKERS = Parameter("workers", kind=int, least=0)


class Conditions(TypedDict, total=False):
    """The keyword arguments that `compare` and `tune` share. Limits and settings are as for `solve`."""

    seconds: float | None
    generations: int | None
    target: float | None
    stagnation: int | None
    islands: int | None
    settings: Mapping[str, Any] | None
    plugins: Iterable[object]
    workers: int | None
    """How many runs go on at once, each in a process of its own. With 0 they take turns in this one."""
    executor: Executor | None
    progress: Callable[[float, str], None] | None
    """Called after each run, with the share that is done and a few words."""


class _Place(NamedTuple):
    problem: str
    algorithm: str
    seed: int

    def holding(self, trial: Trial) -> Trial:
        return attrs.evolve(trial, problem=self.problem, algorithm=self.algorithm, seed=self.seed)


class Bench:
    """A store and a crew, which outlast one batch of runs."""

    def __init__(self, registry: Registry, store: Store, crew: Crew) -> None:
        self._registry, self._store, self._crew = registry, store, crew
        self._code = Code(registry)
        self.reused = 0
        """How many runs of the last batch came from the store."""

    def run(
        self,
        problems: Mapping[str, Plant],
        algorithms: Mapping[str, Table],
        seeds: Sequence[int],
        progress: Callable[[float, str], None] | None = None,
    ) -> list[Trial]:
        """A trial for each problem, algorithm and seed, in that order."""
        keys: dict[_Place, str] = {}
        orders: dict[str, tuple[_Place, Order]] = {}
        for title, problem in problems.items():
            fingerprint = problem.fingerprint()
            for name, table in algorithms.items():
                recipe, identity = self._settled(table, problem)
                built_in = self._built_in(recipe)
                for seed in seeds:
                    place = _Place(title, name, seed)
                    keys[place] = digest(fingerprint, identity or name, seed)
                    order = Order(tuple(self._registry.given), problem, recipe, seed, built_in)
                    orders.setdefault(keys[place], (place, order))
        done = {key: trial for key in orders if (trial := self._store.finished(key))}
        self.reused = sum(key in done for key in keys.values())
        # Seed by seed, the algorithms take turns, so a slow spell of the machine falls on all of them alike.
        due = sorted((key for key in orders if key not in done), key=lambda key: orders[key][0].seed)
        key_of = {orders[key][1]: key for key in due}
        for order, answer in self._crew.each(perform, key_of, self._ready(list(key_of))):
            key = key_of[order]
            trial = answer if isinstance(answer, Trial) else Trial(error=why_lost(answer))
            done[key] = orders[key][0].holding(trial)
            self._store.put(key, done[key])
            if progress:
                progress(len(done) / len(orders), f"{len(done):,} of {len(orders):,} runs")
        return [place.holding(done[key]) for place, key in keys.items()]

    def _settled(self, table: Table, problem: Plant) -> tuple[Table, str | None]:
        """The recipe with its islands counted here rather than on a worker, and the digest of all in it."""
        try:
            algorithm, _ = resolve(table, problem, self._registry, workers=1)
        except UnsuitableError:  # The runs will be refused in the same words, and so go on record.
            return table, None
        identity = digest(algorithm.as_recipe(), self._code.of(algorithm))
        return table | {"islands": algorithm.islands}, identity

    def _ready(self, orders: list[Order]) -> int | None:
        """Get local workers ready for these orders, and say how many may run at once."""
        crew = self._crew
        if not (orders and crew.is_local and crew.size):
            return None
        # Orders of one recipe and one kind of problem run the same code, whatever the seed.
        samples = {(repr(o.recipe), type(o.problem), o.problem.rules): o for o in orders}.values()
        for order in samples:
            _check_portable(order)
        size = crew.size
        if size > cores() and any("seconds" in order.recipe["stop"] for order in samples):
            size = cores()
            warnings.warn(f"Timed runs need a core each, so only {size} go on at once.", stacklevel=2)
        # Kernels are compiled here once, rather than by every worker at the same time.
        for order in samples if size > 1 and len(orders) > 1 else ():
            rehearse(order)
        crew.muster(min(size, len(orders)))
        return size

    def _built_in(self, recipe: Table) -> Table:
        """The recipe less others' parts. One that crashed in a rehearsal here would end the study."""
        ours = [(part.slot, part.name) for part in self._registry.parts if part.supplier == "floorshift"]
        slots = {slot: [t for t in recipe.get(slot, []) if (slot, t["part"]) in ours] for slot in SLOTS}
        return recipe | slots | {"portfolio": [*map(self._built_in, recipe.get("portfolio", []))]}


def registry_for(conditions: Conditions) -> Registry:
    """The plugins that the conditions name, once it is known that they name nothing unknown."""
    check_options(conditions, Conditions.__annotations__)
    plugins = conditions.get("plugins") or ()
    return Registry([plugins] if isinstance(plugins, str) or not isinstance(plugins, Iterable) else plugins)


@contextlib.contextmanager
def bench_for(registry: Registry, folder: Path | None, conditions: Conditions) -> Iterator[Bench]:
    """A bench that keeps its runs in this folder, or else in memory."""
    workers = conditions.get("workers")
    workers = None if workers is None else _WORKERS.checked(workers)
    if folder:
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be a folder ({error.strerror}). Choose another.") from None
        if not os.access(folder, os.W_OK):
            raise InputError(f"{folder}: this folder is read-only. Choose another.")
    with (
        contextlib.closing(Store(folder and folder / STORE)) as store,
        Crew(workers, conditions.get("executor")) as crew,
    ):
        yield Bench(registry, store, crew)


def _check_portable(order: Order) -> None:
    try:
        pickle.dumps(order)
    except Exception as error:
        raise PluginError(
            f"A part or a plugin cannot be sent to a worker: {failure(error)}. "
            "Define it at the top level of a module, or give workers=0 to use no other process."
        ) from error
