"""Price a generation's genomes side by side."""

import math
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor

from floorshift.engine.costs import Costs
from floorshift.engine.encoding import Genome
from floorshift.engine.errors import PluginError
from floorshift.engine.hints import failure
from floorshift.engine.islands.serialisation import submit
from floorshift.engine.member import Price
from floorshift.engine.pricer import Overdue, in_turn

_SLOW_EVALUATION = 5e-4
"""In seconds. Threads would only slow a cost that takes less."""
_TIMED_EVALUATIONS = 2
"""The first may include an import or a compilation."""
_TASKS_PER_WORKER = 4
"""More even out costs of unequal length, and fewer save messages."""
_TELLING_SECONDS = 1.0
_ONE_CORE = (0.8, 1.15)
"""Threads that keep so many cores busy, for so many seconds, are taking turns with Python's lock."""


class Evaluator:
    """Evaluates on an executor with so many workers. With none given, on threads if the cost proves slow."""

    def __init__(self, executor: Executor | None, workers: int) -> None:
        self._executor = executor or ThreadPoolExecutor(workers, thread_name_prefix="floorshift")
        self._is_ours = executor is None
        self._workers = workers
        self._timings = [] if self._is_ours else [math.inf] * _TIMED_EVALUATIONS
        self._seconds = 0.0
        self._processor_seconds = 0.0
        """These two are the time spent side by side."""

    def __call__(self, costs: Costs, genomes: Sequence[Genome], overdue: Overdue | None) -> Iterator[Price]:
        while genomes and len(self._timings) < _TIMED_EVALUATIONS:
            began = time.perf_counter()
            (price,) = costs.of_all(genomes[:1])
            self._timings.append(time.perf_counter() - began)
            yield price
            genomes = () if overdue and overdue() else genomes[1:]
        if genomes and self._is_ours and (len(genomes) == 1 or min(self._timings) < _SLOW_EVALUATION):
            yield from in_turn(costs, genomes, overdue)
        elif genomes:
            yield from self._side_by_side(costs, genomes, overdue)

    def close(self) -> None:
        """End the threads, if it has its own, and say if they were of no use."""
        if not self._is_ours:
            return
        self._executor.shutdown(wait=False, cancel_futures=True)
        busy = self._seconds > _TELLING_SECONDS and self._processor_seconds / self._seconds
        if _ONE_CORE[0] < busy < _ONE_CORE[1]:
            warnings.warn(
                f"The {self._workers} workers used one core, as threads do on a cost in plain Python. "
                "Give evaluator=concurrent.futures.ProcessPoolExecutor() in place of workers.",
                stacklevel=3,
            )

    def _side_by_side(
        self, costs: Costs, genomes: Sequence[Genome], overdue: Overdue | None
    ) -> Iterator[Price]:
        size = math.ceil(
            len(genomes) / (self._workers * (1 if costs.abilities.batch_cost else _TASKS_PER_WORKER))
        )
        tasks = []
        began = time.perf_counter()
        processor_began = time.process_time()
        try:
            for start in range(0, len(genomes), size):
                tasks.append(submit(self._executor, _prices, costs, genomes[start : start + size]))
            for task in tasks:
                if task.cancelled():
                    return
                yield from task.result().open()
                # Those under way cannot be cancelled, and still count.
                for later in reversed(tasks) if overdue and overdue() else ():
                    later.cancel()
        except PluginError:
            raise
        except Exception as error:
            raise PluginError(
                f"The evaluator could not price a genome: {failure(error)}. Check that it is running, and "
                "that the cost holds no file, lock or connection if it has to reach another process."
            ) from error
        finally:
            self._seconds += time.perf_counter() - began
            self._processor_seconds += time.process_time() - processor_began
            for task in tasks:
                task.cancel()


def _prices(costs: Costs, genomes: Sequence[Genome]) -> list[Price]:
    return list(costs.of_all(genomes))
