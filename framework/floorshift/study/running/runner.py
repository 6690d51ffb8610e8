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
from floorshift.engine.options import extra_cost_in
from floorshift.engine.plugins.parameters import Parameter
from floorshift.engine.plugins.part import BUILT_IN
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.pricer import ExtraCost
from floorshift.engine.recipe import SLOTS, Table
from floorshift.engine.recipes.algorithm import resolve
from floorshift.layout import InputError
from floorshift.study.design.algorithms import SHIPS
from floorshift.study.design.options import StudyOptions
from floorshift.study.design.problems import identity, is_built_in
from floorshift.study.running.keys import Code, digest
from floorshift.study.running.store import STORE, Store
from floorshift.study.running.task import Order, perform, rehearse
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


class Bench:
    """A store and workers, which outlast one batch of runs."""

    def __init__(
        self, registry: Registry, extra_cost: ExtraCost | None, store: Store, workers: Workers
    ) -> None:
        self._registry, self._extra_cost, self._store, self._workers = registry, extra_cost, store, workers
        self._code = Code(registry)
        self._version = importlib.metadata.version("floorshift")
        # Each is read before any run, since a cost may keep a cache, or count its calls.
        self._extra_key = self._code.behind(extra_cost)
        self._problem_keys: dict[int, str] = {}
        self.reused = 0
        """How many runs of the last batch came from the store."""

    def run(
        self,
        problems: Mapping[str, Any],
        algorithms: Mapping[str, Table],
        seeds: Sequence[int],
        progress: Callable[[float, str], None] | None = None,
    ) -> list[Trial]:
        """A trial for each problem, algorithm and seed, in that order."""
        keys: dict[_Place, str] = {}
        orders: dict[str, tuple[_Place, Order]] = {}
        for title, problem in problems.items():
            if id(problem) not in self._problem_keys:
                self._problem_keys[id(problem)] = digest(identity(problem), self._code.imported_by(problem))
            for name, table in algorithms.items():
                recipe, key = self._settled(table, problem)
                built_in = self._built_in(recipe)
                for seed in seeds:
                    place = _Place(title, name, seed)
                    keys[place] = digest(self._problem_keys[id(problem)], self._extra_key, key or name, seed)
                    order = Order(
                        tuple(self._registry.given), problem, recipe, self._extra_cost, seed, built_in
                    )
                    orders.setdefault(keys[place], (place, order))
        done = {key: trial for key in orders if (trial := self._store.finished(key))}
        self.reused = sum(key in done for key in keys.values())
        # Seed by seed, the algorithms take turns, so a slow spell of the machine falls on all of them alike.
        due = sorted((key for key in orders if key not in done), key=lambda key: orders[key][0].seed)
        key_of = {orders[key][1]: key for key in due}
        for order, answer in self._workers.each(perform, key_of, self._ready(list(key_of))):
            key = key_of[order]
            trial = answer if isinstance(answer, Trial) else Trial(error=why_lost(answer))
            done[key] = attrs.evolve(orders[key][0].holding(trial), version=self._version)
            self._store.put(key, done[key])
            if progress:
                progress(len(done) / len(orders), f"{len(done):,} of {len(orders):,} runs")
        return [place.holding(done[key]) for place, key in keys.items()]

    def _settled(self, table: Table, problem: object) -> tuple[Table, str | None]:
        """The recipe with its islands and its encoding settled here, not on a worker, and a digest of it."""
        ships, table = table.get(SHIPS, False), {key: value for key, value in table.items() if key != SHIPS}
        try:
            algorithm, _ = resolve(table, problem, self._registry, 1, ships)
        except UnsuitableError:  # The runs will be refused in the same words, and so go on record.
            return table, None
        encoding = {"encoding": [algorithm.encoding.as_table()]} if ships else {}
        key = digest(algorithm.as_recipe(), self._code.of(algorithm))
        return table | encoding | {"islands": algorithm.islands}, key

    def _ready(self, orders: list[Order]) -> int | None:
        """Get local workers ready for these orders, and say how many may run at once."""
        workers = self._workers
        if not (orders and workers.is_local and workers.size):
            return None
        samples = {(repr(order.recipe), _kind(order.problem)): order for order in orders}.values()
        for order in samples:
            _check_portable(order)
        size = workers.size
        if size > cores() and any("seconds" in order.recipe["stop"] for order in samples):
            size = cores()
            warnings.warn(f"Timed runs need a core each, so only {size} go on at once.", stacklevel=2)
        # Kernels are compiled here once, rather than by every worker at the same time.
        for order in samples if size > 1 and len(orders) > 1 else ():
            rehearse(order)
        workers.muster(min(size, len(orders)))
        return size

    def _built_in(self, recipe: Table) -> Table:
        """The recipe less others' parts. One that crashed in a rehearsal here would end the study."""
        ours = [(p.slot, p.reference["part"]) for p in self._registry.parts if p.supplier == BUILT_IN]
        slots = {slot: [t for t in recipe.get(slot, []) if (slot, t["part"]) in ours] for slot in SLOTS}
        return recipe | slots | {"portfolio": [*map(self._built_in, recipe.get("portfolio", []))]}


@contextlib.contextmanager
def bench_for(registry: Registry, folder: Path | None, options: StudyOptions) -> Iterator[Bench]:
    """A bench that keeps its runs in this folder, or else in memory."""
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
        yield Bench(registry, extra_cost_in(options), store, workers)


def _kind(problem: Any) -> object:
    """Equal for problems on which one recipe runs the same code."""
    return (type(problem), problem.rules) if is_built_in(problem) else id(problem)


def _check_portable(order: Order) -> None:
    try:
        modules_of(order)
    except Exception as error:
        raise PluginError(
            f"A problem, a part or a plugin cannot be sent to a worker: {failure(error)}. "
            "Keep files, locks and connections out of it, or give workers=0 to use no other process."
        ) from error
