"""The searches, which run in a thread of their own while the page watches."""

import abc
import contextlib
import threading
from collections.abc import Callable, Sequence
from typing import Any

import attrs

import floorshift
from floorshift.curve import STOPPED_EARLY, Tradeoff
from floorshift.drawing.costs import difference
from floorshift.editor.floors.placer import Placer
from floorshift.editor.work.draft import Draft
from floorshift.engine.recipe import RecipeLike
from floorshift.layout import Plan, RulesError
from floorshift.result import Result
from floorshift.solving.tradeoffs import tradeoff_from
from floorshift.system.clock import clock
from floorshift.system.interruption import StopButton

_FIRST_ROUND = 1.0


@attrs.frozen
class Method:
    """How to search, as the command line has it. The page has no say in this."""

    algorithm: RecipeLike = "auto"
    options: dict[str, Any] = attrs.Factory(dict)


class Errand(abc.ABC):
    """A search of about so many seconds."""

    def __init__(self, seconds: float, method: Method) -> None:
        self.seconds, self._method = seconds, method
        self.failure = ""
        self._button, self._began = StopButton(), clock()
        self._thread: threading.Thread | None = None

    @property
    def elapsed(self) -> float:
        """The seconds so far, without any compiling."""
        return clock() - self._began

    @property
    def compiling(self) -> bool:
        """Whether it is waiting for a kernel."""
        return clock.is_still

    @property
    def stopping(self) -> bool:
        """Whether it has been asked to."""
        return self._button.pressed

    def begin(self, done: Callable[[], None]) -> None:
        """Set it going. It calls `done` last, however it ends."""
        self._thread = threading.Thread(target=self._run, args=[done], daemon=True)
        self._thread.start()

    def stop(self, wait: float = 0) -> None:
        """End it early, with what it has."""
        self._button.press()
        if self._thread:
            self._thread.join(wait)

    @abc.abstractmethod
    def _search(self) -> None: ...

    def _run(self, done: Callable[[], None]) -> None:
        try:
            with self._button.wired(), contextlib.suppress(KeyboardInterrupt):
                self._search()
        except Exception as error:  # No one else is there to hear of it.
            self.failure = str(error) or type(error).__name__
        finally:
            done()


class Improving(Errand):
    """Looks for a cheaper plan, in rounds that double, since one long cooling shows nothing until its end."""

    def __init__(self, placer: Placer, start: Draft | None, seconds: float, method: Method) -> None:
        super().__init__(seconds, method)
        self._placer, self.start, self.best = placer, start, start
        self.history = [(0.0, start.result.objective)] if start and not start.pricing.broken else []
        self._proved = False

    def outcome(self, best: Draft) -> Result:
        """The best draft's plan, with all the rounds as one search."""
        ending = "failed" if self.failure else "interrupted" if self.stopping else "seconds"
        stopped = "optimal" if self._proved else ending
        return attrs.evolve(
            best.result,
            optimal=self._proved,
            seconds=self.elapsed,
            stopped=stopped,
            trace=tuple((seconds, 0, cost) for seconds, cost in self.history),
        )

    def _search(self) -> None:
        options, length = self._method.options, _FIRST_ROUND
        options = options | {"plugins": [*options.get("plugins", ()), _Watcher(self._offer)]}
        while not (self._proved or self.stopping) and (left := self.seconds - self.elapsed) > 0.05:
            last = left < 2 * length
            # Another seed each time, or searching on would only repeat itself.
            options |= {"seconds": left if last else length, "seed": int(clock() * 1000) % 10**9}
            problem, start = (
                (self.best.problem, self.best.plan) if self.best else (self._placer.problem, None)
            )
            try:
                result = floorshift.solve(problem, self._method.algorithm, start=start, **options)
                self._offer(result.plan)
                self._proved = result.optimal
            except floorshift.Interrupted as interruption:
                self._offer(interruption.result.plan)
            except RulesError as refusal:
                if refusal.proved or last:
                    raise
            length *= 2

    def _offer(self, plan: Plan) -> None:
        found = (
            self.start.then("Found by a search", plan)
            if self.start
            else Draft.of("A first plan", plan, self._placer)
        )
        cost = found.result.objective
        if not found.pricing.broken and (not self.history or difference(self.history[-1][1], cost) > 0):
            self.best, self.history = found, [*self.history, (self.elapsed, cost)]


@attrs.frozen
class _Watcher:
    offer: Callable[[Plan], None]

    @floorshift.hookimpl
    def floorshift_progress(self, progress: float, outcome: floorshift.Outcome) -> None:
        if outcome.cost < outcome.ceiling:
            self.offer(outcome.solution)


class Tracing(Errand):
    """Finds which moves pay, with a draft's pins. It builds on the `known` plans, and reports to `watch`."""

    def __init__(
        self,
        start: Draft,
        known: Sequence[Result],
        watch: Callable[[Tradeoff], None],
        seconds: float,
        method: Method,
    ) -> None:
        super().__init__(seconds, method)
        self._start, self._known, self._watch = start, known, watch

    def _search(self) -> None:
        best = min(self._known, key=lambda result: result.objective, default=self._start.result)
        options: Any = self._method.options | {"seconds": self.seconds, "start": best.plan}
        plans = [result.plan for result in self._known]
        try:
            self._watch(
                tradeoff_from(self._start.problem, self._method.algorithm, plans, self._so_far, options)
            )
        except floorshift.Interrupted as interruption:
            self._watch(interruption.result)

    def _so_far(self, progress: float, curve: Tradeoff) -> None:
        self._watch(attrs.evolve(curve, caveat=STOPPED_EARLY))
