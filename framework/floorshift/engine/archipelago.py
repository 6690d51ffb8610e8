"""Run the islands in rounds, and pass genomes between them."""

import contextlib
import signal
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, wait

import attrs

from floorshift.engine.island import Island, Job, advance

_DECISIVE = ("optimal", "target")
"""One island that stops for such a reason ends the search."""


def rounds(
    job: Job, islands: Sequence[Island], executor: Executor | None, seconds: float
) -> Iterator[list[Island]]:
    """Yield the islands after each round of about so many seconds, until the search is over.

    Where a round ends makes no difference to a run under a generation limit: islands exchange only when all
    have reached the end of an epoch.
    """
    islands = list(islands)
    while not job.halt.is_set():
        running = [island for island in islands if not island.stopped]
        ready = [island for island in running if not job.is_due(island, island) or not island.best]
        decided = any(island.stopped in _DECISIVE for island in islands)
        if not running or (decided and (job.algorithm.stop.budget or not ready)):
            return
        if not ready:
            islands = _exchange(job, islands)
            continue
        for island in _advance_all(job, ready, executor, seconds):
            islands[island.number] = island
        now = max(island.seconds for island in islands)
        islands = [attrs.evolve(island, seconds=now) for island in islands]
        yield islands


def _advance_all(
    job: Job, islands: Sequence[Island], executor: Executor | None, seconds: float
) -> list[Island]:
    if executor is None:
        return [advance(job, island, seconds) for island in islands]
    futures = [executor.submit(advance, job, island, seconds) for island in islands]
    pending = set(futures)
    try:
        while pending:
            # Waking now and then lets this thread hear Ctrl-C on every platform.
            done, pending = wait(pending, timeout=0.2, return_when=FIRST_COMPLETED)
            if any([future.result().stopped in _DECISIVE for future in done]) and job.algorithm.stop.budget:  # noqa: C419
                job.halt.set()
    except BaseException:
        job.halt.set()
        for future in pending:
            future.cancel()
        raise
    return [future.result() for future in futures]


def _exchange(job: Job, islands: Sequence[Island]) -> list[Island]:
    """In a ring, each island is offered the best of the one before it, if that beats its own worst."""
    exchanged = []
    for island in islands:
        offered = islands[island.number - 1].best
        welcome = offered and not island.stopped and offered[1] < island.population[-1][1]
        epoch = job.algorithm.stop.epoch(island, job.algorithm.exchanges)
        exchanged.append(attrs.evolve(island, migrant=offered if welcome else None, epoch=epoch))
    return exchanged


@contextlib.contextmanager
def halting_on_ctrl_c(halt: threading.Event) -> Iterator[None]:
    """The first Ctrl-C asks the parts to return what they have. A second one does not wait."""
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return

    def ask(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        halt.set()

    signal.signal(signal.SIGINT, ask)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
