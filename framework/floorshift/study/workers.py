"""The workers of a study: this process, processes of its own, or somebody's executor."""

import collections
import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, Future
from typing import Any, Self, TypeVar

from floorshift.engine.errors import PluginError, failure
from floorshift.engine.islands.executors import Processes, ended
from floorshift.engine.islands.serialisation import Payload, submit
from floorshift.system.cores import cores

Task = TypeVar("Task")

_QUEUED = 256
"""How many tasks to hand at once to an executor of unknown size."""


class LostTask(str):
    """In place of an answer, why a worker gave none."""


class Workers:
    """So many workers, each with one task at a time. With none, tasks run in this process.

    Each local worker is a pool of one. A larger pool fails every task in it when one process dies, and does
    not say whose task killed it.
    """

    def __init__(self, workers: int | None = None, executor: Executor | None = None) -> None:
        self.executor = executor
        self.size = (_QUEUED if executor else cores()) if workers is None else workers
        self._pools: dict[int, Processes] = collections.defaultdict(lambda: Processes(1))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        for pool in self._pools.values():
            pool.close(at_once=bool(kind))

    def start(self, count: int) -> None:
        """Start so many local workers now, and wait until they are ready."""
        for started in [submit(self._pools[worker], os.getpid) for worker in range(count)]:
            if error := started.exception():
                raise PluginError(
                    "A worker process could not start. In a script, put the study under "
                    '`if __name__ == "__main__":`, or give workers=0 to use no other process.'
                ) from error

    def each(self, work: Callable[[Task], Any], tasks: Iterable[Task]) -> Iterator[tuple[Task, Any]]:
        """Each task as it ends, with its answer or a `LostTask`."""
        if not (self.executor or self.size):
            yield from ((task, work(task)) for task in tasks)
            return
        waiting = iter(tasks)
        idle = list(range(self.size or 1))
        running: dict[Future[Payload[Any]], tuple[Task, int]] = {}
        try:
            while True:
                for worker, task in zip(idle, waiting, strict=False):
                    running[self._submit(worker, work, task)] = task, worker
                if not running:
                    return
                idle = []
                for future in ended(running):
                    task, worker = running.pop(future)
                    idle.append(worker)
                    yield task, _answer(future)
        except (BrokenExecutor, CancelledError) as error:
            words = str(error) or "a run was cancelled"
            raise PluginError(f"The executor has stopped: {words}. Finished runs are kept.") from error
        finally:
            for future in running:
                future.cancel()

    def _submit(self, worker: int, work: Callable[[Task], Any], task: Task) -> Future[Payload[Any]]:
        try:
            return submit(self.executor or self._pools[worker], work, task)
        except BrokenExecutor:
            if self.executor:
                raise
            self._pools.pop(worker).close(at_once=True)
            return submit(self._pools[worker], work, task)


def _answer(future: Future[Payload[Any]]) -> Any:
    if isinstance(error := future.exception(), BrokenExecutor):
        return LostTask("The worker process died during this run: it crashed, or was killed.")
    return LostTask(f"A worker could not do this run: {failure(error)}") if error else future.result().open()
