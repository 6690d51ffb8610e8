"""Run the islands in rounds, and pass genomes between them."""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, Executor, wait

import attrs

from floorshift.engine.islands.advancing import advance
from floorshift.engine.islands.channel import Channel, Report, channel_to
from floorshift.engine.islands.executors import lost_worker
from floorshift.engine.islands.island import Island, Job
from floorshift.engine.islands.serialisation import submit
from floorshift.system.interruption import GRACE

OnReports = Callable[[Sequence[Island], Sequence[Report]], None]
"""It is given each island as its turn began, and its latest report since."""

_DECISIVE = ("optimal", "target")
"""One island that stops for such a reason ends the search."""
_POLL_SECONDS = 0.2
_EXTRA_TURN = 0.01
"""As a share of the run. Whoever ends its seeding in the middle of one waits for the rest of it."""


def rounds(
    job: Job,
    islands: Sequence[Island],
    executor: Executor | None,
    seconds: float,
    on_reports: OnReports | None = None,
) -> Iterator[list[Island]]:
    """Yield the islands after each round of about so many seconds, until the search is over.

    Where a round ends makes no difference to a run under a generation limit: islands exchange only when all
    have reached the end of an epoch. `on_reports` is called while a round overruns.
    """
    islands = list(islands)

    def poll() -> None:
        if channel and job.halt.is_set():
            channel.halt()
        if channel and on_reports and any(reports := [channel.report_of(island) for island in islands]):
            on_reports(islands, reports)

    with channel_to(executor, on_reports and poll) as channel:
        while not job.halt.is_set():
            running = [island for island in islands if not island.stopped]
            ready = [
                island for island in running if not (island.population and job.epoch(island) > island.epoch)
            ]
            decided = any(island.stopped in _DECISIVE for island in islands)
            if not running or (decided and (job.algorithm.stop.budget or not ready)):
                return
            if not ready:
                islands = _exchange(job, islands)
                continue
            for island in _advanced(job, ready, executor, seconds, channel, poll):
                islands[island.number] = island
                if _cuts_short(job, island):
                    job.halt.set()
            now = max(island.seconds for island in islands)
            islands = [attrs.evolve(island, seconds=now) for island in islands]
            yield islands.copy()


def _cuts_short(job: Job, island: Island) -> bool:
    """Whether the others stop at once. Where a run must repeat, they answer a proof at their epoch's end."""
    if island.stopped in _DECISIVE:
        return bool(job.algorithm.stop.budget)
    return island.broken_off


def _advanced(
    job: Job,
    islands: Sequence[Island],
    executor: Executor | None,
    seconds: float,
    channel: Channel | None,
    poll: Callable[[], None],
) -> Iterator[Island]:
    """Advance each island, and yield them as they finish. It calls `poll` while it waits."""
    if executor is None:
        yield from (advance(job, island, seconds, channel) for island in islands if not job.halt.is_set())
        return
    pending = {submit(executor, advance, job, island, seconds, channel): island for island in islands}
    cut_off: list[Island] = []
    polled = time.monotonic()
    try:
        while pending:
            # Waking now and then lets this thread hear Ctrl-C on every platform.
            for future in wait(pending, timeout=_POLL_SECONDS, return_when=FIRST_COMPLETED).done:
                island = pending.pop(future)
                error = CancelledError() if future.cancelled() else future.exception()
                if error is None:
                    island = future.result().open()
                elif job.halt.is_set() or isinstance(error, KeyboardInterrupt):
                    job.halt.set()
                    cut_off.append(island)
                    continue
                else:
                    island = attrs.evolve(island, stopped="failed", failure=lost_worker(error))
                yield island
                if turn := _extra_turn(job, island, pending.values()):
                    island = attrs.evolve(island, epoch=job.epoch(island))
                    pending[submit(executor, advance, job, island, min(turn, seconds), channel)] = island
            if pending and time.monotonic() - polled >= _POLL_SECONDS:
                poll()
                polled = time.monotonic()
        yield from _as_last_reported(cut_off, channel)
    except BaseException:
        job.halt.set()
        if channel:
            channel.halt()
        for future in pending:
            future.cancel()
        raise


def _extra_turn(job: Job, island: Island, others: Iterable[Island]) -> float:
    """The seconds for which an island goes on alone. Another may be seeding for the whole of a timed run."""
    idle = not (island.stopped or job.halt.is_set()) and job.pace == 1
    waits = idle and any(not other.population for other in others)
    return _EXTRA_TURN * (job.algorithm.stop.budget or 0) if waits else 0


def _as_last_reported(islands: Sequence[Island], channel: Channel | None) -> Iterator[Island]:
    """Islands that were interrupted and never came back.

    Ctrl-C at a terminal kills a pool's idle and starting processes, and the pool then drops every task.
    """
    deadline = time.monotonic() + GRACE
    for island in islands:
        while channel and not channel.report_of(island) and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
        report = channel.report_of(island) if channel else {}
        yield attrs.evolve(island, stopped="interrupted", **report)


def _exchange(job: Job, islands: Sequence[Island]) -> list[Island]:
    """In a ring, each island is offered the best of the one before it, if that beats its own worst."""
    exchanged = []
    for island in islands:
        offered = islands[island.number - 1].best
        welcome = offered and not island.stopped and offered.cost < island.population[-1].cost
        exchanged.append(attrs.evolve(island, migrant=offered if welcome else None, epoch=job.epoch(island)))
    return exchanged
