"""Run the islands in rounds, and pass genomes between them."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Executor, ProcessPoolExecutor, ThreadPoolExecutor

import attrs

from floorshift.engine.errors import PluginError, failure
from floorshift.engine.islands.channel import Channel, Report, channel_to
from floorshift.engine.islands.executors import POLL_SECONDS, ended
from floorshift.engine.islands.island import Island, Job, advance
from floorshift.engine.islands.serialisation import check_portable, submit
from floorshift.system.interruption import GRACE

OnReports = Callable[[Sequence[Island], Sequence[Report]], None]
"""It is given each island as its turn began, and its latest report since."""

_DECISIVE = ("optimal", "target")
"""One island that stops for such a reason ends the search."""
_EXTRA_TURN = 0.01
"""As a share of the run. Whoever ends its seeding in the middle of one waits for the rest of it."""


@attrs.define
class Rounds:
    """The islands of a job, as they go through rounds of about so many seconds.

    Where a round ends makes no difference to a run under a generation limit: islands exchange only when all
    have reached the end of an epoch.
    """

    _job: Job
    _islands: list[Island]
    _executor: Executor | None
    """With none, they run on threads or, with one worker, right here, which suits debuggers and profilers."""
    _seconds: float
    _on_reports: OnReports | None
    """It is called while a round overruns."""
    _channel: Channel | None = None

    def __iter__(self) -> Iterator[list[Island]]:
        """The islands after each round, until the search is over."""
        job = self._job
        with contextlib.ExitStack() as stack:
            if self._executor is None and (threads := math.ceil(job.algorithm.islands / job.pace)) > 1:
                self._executor = ThreadPoolExecutor(threads, thread_name_prefix="floorshift")
                # Only after a second Ctrl-C is a thread still at work, and that one asks not to wait.
                stack.callback(self._executor.shutdown, wait=False, cancel_futures=True)
            if isinstance(self._executor, ProcessPoolExecutor):
                sent = {"The problem": job.problem, "extra_cost": job.extra_cost, "A plugin": job.watchers}
                check_portable(sent | {str(one.part): one for one in job.algorithm.entries}, "use threads")
            self._channel = stack.enter_context(channel_to(self._executor, self._on_reports and self._poll))
            while not job.halt.is_set():
                running = [island for island in self._islands if not island.stopped]
                ready = [one for one in running if not (one.population and job.epoch(one) > one.epoch)]
                decided = any(island.stopped in _DECISIVE for island in self._islands)
                if not running or (decided and (job.algorithm.stop.budget or not ready)):
                    return
                if ready:
                    yield self._round(ready)
                else:
                    self._islands = [*map(self._exchanged, self._islands)]

    def _round(self, ready: list[Island]) -> list[Island]:
        job = self._job
        in_turn = (advance(job, one, self._seconds, self._channel) for one in ready if not job.halt.is_set())
        for island in self._advanced(self._executor, ready) if self._executor else in_turn:
            self._islands[island.number] = island
            # Where a run must repeat, the others answer a proof only at their epoch's end.
            if island.broken_off or (island.stopped in _DECISIVE and job.algorithm.stop.budget):
                job.halt.set()
        now = max(island.seconds for island in self._islands)
        self._islands = [attrs.evolve(island, seconds=now) for island in self._islands]
        return self._islands.copy()

    def _advanced(self, executor: Executor, islands: list[Island]) -> Iterator[Island]:
        """Each island as its turn ends."""
        job = self._job
        pending = {submit(executor, advance, job, one, self._seconds, self._channel): one for one in islands}
        cut_off: list[Island] = []
        polled = time.monotonic()
        try:
            while pending:
                for future in ended(pending):
                    island = pending.pop(future)
                    error = CancelledError() if future.cancelled() else future.exception()
                    if error and (job.halt.is_set() or isinstance(error, KeyboardInterrupt)):
                        job.halt.set()
                        cut_off.append(island)
                        continue
                    yield (island := _lost(island, error) if error else future.result().open())
                    # It goes on alone while another is seeding, which may take the whole of a timed run.
                    is_idle = not (island.stopped or job.halt.is_set()) and job.pace == 1
                    turn = min(_EXTRA_TURN * (job.algorithm.stop.budget or 0), self._seconds)
                    if is_idle and turn and not all(other.population for other in pending.values()):
                        island = attrs.evolve(island, epoch=job.epoch(island))
                        pending[submit(executor, advance, job, island, turn, self._channel)] = island
                if pending and time.monotonic() - polled >= POLL_SECONDS:
                    self._poll()
                    polled = time.monotonic()
            # Ctrl-C at a terminal kills a pool's idle and starting processes, and it then drops every task.
            deadline = time.monotonic() + GRACE
            while self._channel and not all(map(self._report_of, cut_off)) and time.monotonic() < deadline:
                time.sleep(POLL_SECONDS)
            yield from (attrs.evolve(one, stopped="interrupted", **self._report_of(one)) for one in cut_off)
        except BaseException:
            job.halt.set()
            if self._channel:
                self._channel.send("halt", True)
            for future in pending:
                future.cancel()
            raise

    def _poll(self) -> None:
        if self._channel and self._job.halt.is_set():
            self._channel.send("halt", True)
        if self._on_reports and any(reports := [*map(self._report_of, self._islands)]):
            self._on_reports(self._islands, reports)

    def _report_of(self, island: Island) -> Report:
        """What an island has said since it stood so."""
        report: Report = (self._channel and self._channel.latest(str(island.number))) or {}
        return report if report.get("seconds", 0) > island.seconds else {}

    def _exchanged(self, island: Island) -> Island:
        """In a ring, each island is offered the best of the one before it, if that beats its own worst."""
        offered = self._islands[island.number - 1].best
        welcome = offered and not island.stopped and offered.cost < island.population[-1].cost
        return attrs.evolve(island, migrant=offered if welcome else None, epoch=self._job.epoch(island))


def _lost(island: Island, error: BaseException) -> Island:
    """An island that did not come back."""
    advice = "Check that it is alive, has the same packages, and can import every part."
    lost = PluginError(f"A worker could not run its island: {failure(error)}. {advice}")
    lost.__cause__ = error
    return attrs.evolve(island, stopped="failed", failure=error if isinstance(error, PluginError) else lost)
