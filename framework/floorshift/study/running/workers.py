"""The workers of a study: this process, processes of its own, or somebody's executor."""

import multiprocessing
import multiprocessing.connection
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent import futures
from typing import Any, Self, TypeVar

from floorshift.engine.errors import PluginError
from floorshift.engine.hints import failure
from floorshift.engine.islands.serialisation import Payload, submit
from floorshift.system.cores import cores

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_SPAWN = multiprocessing.get_context("spawn")
_POLL_SECONDS = 0.2
_QUEUED = 256
"""How many tasks to hand at once to an executor of unknown size."""


class Workers:
    """So many workers, each with one task at a time. With none, tasks run in this process.

    Each local worker is a pool of one. A larger pool fails every task in it when one process dies, and does
    not say whose task killed it. So does loky's, whose workers also run on after their parent is killed.
    """

    def __init__(self, workers: int | None = None, executor: futures.Executor | None = None) -> None:
        self._executor = executor
        self.size = (_QUEUED if executor else cores()) if workers is None else workers
        self.is_local = executor is None
        self._pools: dict[int, futures.Executor] = {}
        self._parent_pipe, self._own_end = _SPAWN.Pipe(duplex=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind:
            self._own_end.close()
        for pool in self._pools.values():
            pool.shutdown(cancel_futures=True)
        self._own_end.close()
        self._parent_pipe.close()

    def start(self, count: int) -> None:
        """Start up to so many local workers now, and wait until they are ready."""
        for started in [submit(self._pool(worker), os.getpid) for worker in range(min(count, self.size))]:
            if error := started.exception():
                raise PluginError(
                    "A worker process could not start. In a script, put the study under "
                    '`if __name__ == "__main__":`, or give workers=0 to use no other process.'
                ) from error

    def each(
        self, work: Callable[[Task], Answer], tasks: Iterable[Task], most: int | None = None
    ) -> Iterator[tuple[Task, Answer | BaseException]]:
        """Each task as it ends, with its answer or with why its worker gave none. `most` run at once."""
        if self.is_local and not self.size:
            yield from ((task, work(task)) for task in tasks)
            return
        waiting = iter(tasks)
        idle = list(range(most or self.size or 1))
        running: dict[futures.Future[Payload[Answer]], tuple[Task, int]] = {}
        try:
            while True:
                for worker, task in zip(idle, waiting, strict=False):
                    running[self._submit(worker, work, task)] = task, worker
                if not running:
                    return
                # Waking now and then lets this thread hear Ctrl-C on every platform.
                ended = futures.wait(running, timeout=_POLL_SECONDS, return_when=futures.FIRST_COMPLETED).done
                idle = []
                for future in ended:
                    task, worker = running.pop(future)
                    idle.append(worker)
                    yield task, self._answer(future)
        finally:
            for future in running:
                future.cancel()

    def _submit(
        self, worker: int, work: Callable[[Task], Answer], task: Task
    ) -> futures.Future[Payload[Answer]]:
        try:
            return submit(self._pool(worker), work, task)
        except futures.BrokenExecutor as error:
            if self._executor:
                raise _lost(error) from error
            self._pools.pop(worker).shutdown()
            return submit(self._pool(worker), work, task)

    def _answer(self, future: futures.Future[Payload[Answer]]) -> Answer | BaseException:
        if future.cancelled():
            raise _lost(futures.CancelledError("a run was cancelled"))
        return future.exception() or future.result().open()

    def _pool(self, worker: int) -> futures.Executor:
        if self._executor:
            return self._executor
        if worker not in self._pools:
            self._pools[worker] = futures.ProcessPoolExecutor(
                1, _SPAWN, _prepare_worker, (self._parent_pipe,)
            )
        return self._pools[worker]


def why_lost(error: BaseException) -> str:
    """Words for a task that brought back no answer."""
    if isinstance(error, futures.BrokenExecutor):
        return "The worker process died during this run: it crashed, or was killed."
    return f"A worker could not do this run: {failure(error)}"


def _lost(error: BaseException) -> PluginError:
    return PluginError(f"The executor has stopped working: {failure(error)}. Finished runs are kept.")


def _prepare_worker(parent_pipe: Any) -> None:
    """Leave Ctrl-C to the parent, and end when it closes its end of the pipe, as it does even if killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr

    def watch() -> None:
        multiprocessing.connection.wait([parent_pipe])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
