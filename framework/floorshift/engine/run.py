"""What a part is given to work with."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from typing import Any, Protocol

import numpy as np

from floorshift.engine.encoding import Encoding, Genome
from floorshift.engine.member import IllegalGenomeError, Member, Population, by_cost, priced
from floorshift.engine.stopping import Stop


class Listener(Protocol):
    """Whoever hears what happens in a run."""

    def tell(self, event: str, **details: Any) -> None: ...


class Run:
    """One island's search, as its parts see it."""

    def __init__(
        self,
        problem: Any,
        encoding: Encoding,
        rng: np.random.Generator,
        stop: Stop | None = None,
        *,
        island: int = 0,
        events: Listener | None = None,
        halt: threading.Event | None = None,
        seconds: float = 0.0,
        pace: float = 1.0,
    ) -> None:
        self.problem = problem
        self.encoding: Any = encoding
        self.rng = rng
        """The only source of chance that a part may use."""
        self.island = island
        self.generation = 0
        """How many generations are done."""
        self.best: Member | None = None
        """The cheapest genome scored so far, whether or not it is in the population."""
        self.improved_in = 0
        """The generation that found it, counting from 1, or 0 for the seeding."""
        self.history: list[tuple[float, float]] = []
        """The seconds and the cost at each new best."""
        self.bound = -math.inf
        """A cost that no genome can beat. A part that proves one sets it, and the run ends on reaching it."""
        self.steps = 0
        """A part that tries many small changes adds their number here, for the record."""
        self.clock: Callable[[], float] = getattr(encoding, "clock", time.perf_counter)
        """Seconds from an arbitrary start, for timing a piece of work. Limits go by `seconds`."""
        self._stop = stop or Stop()
        self._events = events
        self._halt = halt or threading.Event()
        self._pace = pace
        self._origin = self.clock() - seconds / pace

    @property
    def seconds(self) -> float:
        """How long the search has gone on."""
        return (self.clock() - self._origin) * self._pace

    @property
    def budget(self) -> float | None:
        """The seconds that the run will last, or None if its length is not set by the clock."""
        return self._stop.budget

    @property
    def progress(self) -> float:
        """From 0 to 1: the share of the generations, or else of the seconds, that has gone by."""
        return self._stop.progress(self)

    @property
    def expired(self) -> bool:
        """Whether time is up, the target is met or Ctrl-C was pressed. A slow part should then return."""
        seconds, target = self._stop.seconds, self._stop.target
        if target is not None and self.best and self.best.cost <= target:
            return True
        return self._halt.is_set() or (seconds is not None and self.seconds >= seconds)

    def cost(self, genome: Genome) -> float:
        """What a genome costs."""
        return self._priced([genome])[0].cost

    def score(self, genomes: Iterable[Genome]) -> Population:
        """Price genomes as members, the cheapest first. The run keeps the best that it has ever scored."""
        members = self._priced(genomes)
        members.sort(key=by_cost)
        if members and (self.best is None or members[0].cost < self.best.cost):
            self.best, self.improved_in = members[0], self.generation + 1
            self.history.append((self.seconds, self.best.cost))
            if self._events:
                self._events.tell("improved", member=self.best, run=self)
        return tuple(members)

    def _priced(self, genomes: Iterable[Genome]) -> list[Member]:
        try:
            return priced(genomes, self.encoding)
        except IllegalGenomeError as error:
            error.deed = "asked for the cost of"
            raise
