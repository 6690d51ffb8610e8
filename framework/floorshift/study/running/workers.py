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
from floorshift.engine.islands.serialisation import Parcel, submit
from floorshift.system.cores import cores

Task = TypeVar("Task")
Answer = TypeVar("Answer")

_SPAWN = multiprocessing.get_context("spawn")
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
        self._lifeline, self._held = _SPAWN.Pipe(duplex=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        if kind:
            self._held.close()
        for pool in self._pools.values():
            pool.shutdown(cancel_futures=True)
        self._held.close()
        self._lifeline.close()

    def muster(self, count: int) -> None:
        """Start up to so many local workers now, and wait until they are ready."""
        for greeting in [submit(self._pool(lane), os.getpid) for lane in range(min(count, self.size))]:
            if error := greeting.exception():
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
        waiting, idle = iter(tasks), list(range(most or self.size or 1))
        running: dict[futures.Future[Parcel[Answer]], tuple[Task, int]] = {}
        try:
            while True:
                for lane, task in zip(idle, waiting, strict=False):
                    running[self._submit(lane, work, task)] = task, lane
                if not running:
                    return
                # Waking now and then lets this thread hear Ctrl-C on every platform.
                ended = futures.wait(running, timeout=0.2, return_when=futures.FIRST_COMPLETED).done
                idle = []
                for future in ended:
                    task, lane = running.pop(future)
                    idle.append(lane)
                    yield task, self._answer(future)
        finally:
            for future in running:
                future.cancel()

    def _submit(
        self, lane: int, work: Callable[[Task], Answer], task: Task
    ) -> futures.Future[Parcel[Answer]]:
        try:
            return submit(self._pool(lane), work, task)
        except futures.BrokenExecutor as error:
            if self._executor:
                raise _lost(error) from error
            self._pools.pop(lane).shutdown()
            return submit(self._pool(lane), work, task)

    def _answer(self, future: futures.Future[Parcel[Answer]]) -> Answer | BaseException:
        if future.cancelled():
            raise _lost(futures.CancelledError("a run was cancelled"))
        return future.exception() or future.result().open()

    def _pool(self, lane: int) -> futures.Executor:
        if self._executor:
            return self._executor
        if lane not in self._pools:
            self._pools[lane] = futures.ProcessPoolExecutor(1, _SPAWN, _enlist, (self._lifeline,))
        return self._pools[lane]


def why_lost(error: BaseException) -> str:
    """Words for a task that brought back no answer."""
    if isinstance(error, futures.BrokenExecutor):
        return "The worker process died during this run: it crashed, or was killed."
    return f"A worker could not do this run: {failure(error)}"


def _lost(error: BaseException) -> PluginError:
    return PluginError(f"The executor has stopped working: {failure(error)}. Finished runs are kept.")


def _enlist(lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and end when it lets go of the lifeline, as it does even if killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr

    def watch() -> None:
        multiprocessing.connection.wait([lifeline])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
