"""Who does the work: a Dask cluster, processes of our own, and evaluators of a generation's genomes."""

import contextlib
import itertools
import math
import multiprocessing.connection
import os
import signal
import sys
import threading
import time
from collections.abc import Collection, Iterator, Sequence
from concurrent import futures
from concurrent.futures import Executor, Future
from typing import Any, TypeVar

from floorshift.engine.costs import Costs, Overdue
from floorshift.engine.encoding import Genome, Price
from floorshift.engine.errors import PluginError, RecipeError, failure
from floorshift.engine.islands.serialisation import Payload, submit, without_main
from floorshift.engine.plugins.memory import state_of
from floorshift.system.extras import require
from floorshift.system.fingerprints import fingerprint_of, unrepeatable

T = TypeVar("T")

POLL_SECONDS = 0.2
_TIMEOUT = 10
"""Seconds to wait for the scheduler, and then for its first worker."""
_SLOW_EVALUATION = 5e-4
"""In seconds. Workers would only slow a cost that takes less."""
_TIMED_EVALUATIONS = 2
"""The first may include an import or a compilation."""
_BUSY = 0.1
"""A cost that computes for this share of its time may hold Python's lock, and then threads take turns."""
_TASKS_PER_WORKER = 4
"""More even out costs of unequal length, and fewer save messages."""
_kept_by_worker: list[Payload[Costs]] = []


def ended(running: Collection[Future[T]]) -> set[Future[T]]:
    """Those that end within a moment. Waking now and then lets this thread hear Ctrl-C on every platform."""
    return futures.wait(running, POLL_SECONDS, futures.FIRST_COMPLETED).done


@contextlib.contextmanager
def cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """An executor on the cluster whose scheduler is at this address, and how many tasks it runs at once.

    The scheduler runs a lost worker's task again elsewhere. Tasks are pure, so the result is the same.
    """
    require("dask", "A scheduler", RecipeError)
    from distributed import Client

    try:
        client = Client(address, timeout=_TIMEOUT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise RecipeError(f"No scheduler answers at {address}: {error}. Check the address.") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_TIMEOUT)
        except TimeoutError:
            raise RecipeError(f"The scheduler has no workers. Run: dask worker {address}") from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())


class Processes(futures.ProcessPoolExecutor):
    """Workers that leave Ctrl-C to this process, and end with it even if it is killed, as loky's do not."""

    def __init__(self, count: int, *kept: Payload[Costs]) -> None:
        spawn = multiprocessing.get_context("spawn")
        watched, self._lifeline = spawn.Pipe(duplex=False)
        super().__init__(count, spawn, _prepare_worker, (watched, kept))

    def close(self, at_once: bool) -> None:
        """End the workers, at once or when they have done what they began."""
        if at_once:
            self._lifeline.close()
        self.shutdown(cancel_futures=True)


def _prepare_worker(lifeline: Any, kept: Sequence[Payload[Costs]]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.stdout = sys.stderr
    _kept_by_worker.extend(kept)

    def watch() -> None:
        multiprocessing.connection.wait([lifeline])
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def side_by_side(
    executor: Executor, workers: int, costs: Costs, genomes: Sequence[Genome], overdue: Overdue | None
) -> Iterator[Price]:
    """Evaluate on an executor that has so many workers."""
    size = math.ceil(len(genomes) / (workers * (1 if costs.abilities.batch_cost else _TASKS_PER_WORKER)))
    sent = None if isinstance(executor, Processes) else costs
    tasks = []
    try:
        for start in range(0, len(genomes), size):
            tasks.append(submit(executor, _prices, sent, genomes[start : start + size]))
        for task in itertools.takewhile(lambda task: not task.cancelled(), tasks):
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
        for task in tasks:
            task.cancel()


def _prices(costs: Costs | None, genomes: Sequence[Genome]) -> list[Price]:
    return list((costs or _kept_by_worker[0].open()).of_all(genomes))


class SpareWorkers:
    """Times a cost, and then evaluates it in turn if it is quick, and otherwise on so many threads.

    One that computes moves on to processes once they have started. That is only if it has kept nothing of
    its calls, which would be lost there, and if they price a genome just as this process did.
    """

    def __init__(self, workers: int) -> None:
        self._workers = workers
        self._threads = futures.ThreadPoolExecutor(workers, thread_name_prefix="floorshift")
        self._processes: Processes | None = None
        self._checks: list[Future[Payload[list[Price]]]] = []
        self._agreed: list[Price] = []
        self._timings: list[float] = []
        self._memory = ""
        self._lock = threading.Lock()

    def __call__(self, costs: Costs, genomes: Sequence[Genome], overdue: Overdue | None) -> Iterator[Price]:
        while genomes and len(self._timings) < _TIMED_EVALUATIONS:
            with self._lock:
                price = self._timed(costs, genomes[0])
            yield price
            genomes = () if overdue and overdue() else genomes[1:]
        if genomes[1:] and min(self._timings) >= _SLOW_EVALUATION:
            answers = (c.done() and not c.exception() and c.result().open() for c in self._checks)
            agree = all(answer == self._agreed for answer in answers)
            executor = (agree and self._processes) or self._threads
            yield from side_by_side(executor, self._workers, costs, genomes, overdue)
        elif genomes:
            yield from costs.of_all(genomes, overdue)

    def close(self) -> None:
        """End the workers."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        if self._processes:
            self._processes.close(at_once=True)

    def _timed(self, costs: Costs, genome: Genome) -> Price:
        self._memory = self._memory or _memory_of(costs)
        began = time.perf_counter()
        computed = time.thread_time()
        (price,) = costs.of_all([genome])
        self._timings.append(time.perf_counter() - began)
        computes = time.thread_time() - computed > max(_BUSY * self._timings[-1], _SLOW_EVALUATION)
        if computes and len(self._timings) == _TIMED_EVALUATIONS and _memory_of(costs) == self._memory:
            self._agreed = [price]
            # The cost goes by value, so a script needs no guard against being run again by its workers.
            with contextlib.suppress(Exception), without_main():  # What cannot be sent stays on threads.
                processes = Processes(self._workers, Payload(costs))
                self._checks = [submit(processes, _prices, None, [genome]) for _ in range(self._workers)]
                self._processes = processes
        return price


def _memory_of(costs: Costs) -> str:
    """Text that changes with all that a cost can reach, and every time if that cannot be read."""
    try:
        return fingerprint_of(state_of(costs.encoding), costs.extra_cost)
    except TypeError:
        return unrepeatable()
