"""What a part is given to work with: the run, and the members of its population."""

import math
import reprlib
import threading
import time
from collections.abc import Callable, Iterable
from operator import attrgetter
from typing import Any

import attrs
import numpy as np

from floorshift.engine.encoding import Encoding, Genome
from floorshift.engine.events import Events
from floorshift.engine.stopping import Stop


class IllegalGenomeError(ValueError):
    """The encoding does not accept a genome. The message describes the genome."""


class _Seal(bytes):
    """The memory of a genome that an encoding has accepted. Nothing can write to it, so it stays legal."""

    encoding: Encoding
    cost: float | None = None


@attrs.frozen(eq=False)
class Member:
    """A genome and its cost. Only `run.score` makes these."""

    genome: Genome
    cost: float

    @property
    def key(self) -> bytes:
        """Equal for equal genomes, and quick to hash and compare."""
        key: Any = self.genome.base
        return key  # type: ignore[no-any-return]


Population = tuple[Member, ...]
"""Members, the cheapest first."""

by_cost = attrgetter("cost")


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
        events: Events | None = None,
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
        self.bound = -math.inf
        """A cost that no genome can beat. A part that proves one sets it, and the run ends on reaching it."""
        self.steps = 0
        """A part that tries many small changes adds their number here, for the record."""
        self._stop = stop or Stop()
        self._events = events
        self._halt = halt or threading.Event()
        self._canonical = getattr(encoding, "canonical", None)
        self._clock: Callable[[], float] = getattr(encoding, "clock", time.perf_counter)
        self._pace = pace
        self._origin = self._clock() - seconds / pace
        self._improved_in = 0
        self._history: list[tuple[float, float]] = []

    @property
    def seconds(self) -> float:
        """How long the search has gone on."""
        return (self._clock() - self._origin) * self._pace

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
        """Whether time is up or Ctrl-C was pressed. A slow part asks often, and then returns what it has."""
        return self._halt.is_set() or (self._stop.seconds is not None and self.seconds >= self._stop.seconds)

    def cost(self, genome: Genome) -> float:
        """What a genome costs."""
        return self._member(genome).cost

    def score(self, genomes: Iterable[Genome]) -> Population:
        """Price genomes as members, the cheapest first. The run keeps the best that it has ever scored."""
        members = tuple(sorted(map(self._member, genomes), key=by_cost))
        if members and (self.best is None or members[0].cost < self.best.cost):
            self.best, self._improved_in = members[0], self.generation + 1
            self._history.append((self.seconds, self.best.cost))
            if self._events:
                self._events.tell("improved", member=self.best, run=self)
        return members

    def _member(self, genome: Genome, cost: float | None = None) -> Member:
        genome = self._sealed(genome)
        seal: Any = genome.base
        if seal.cost is None:
            seal.cost = float(self.encoding.cost(genome)) if cost is None else cost
            if math.isnan(seal.cost):
                raise IllegalGenomeError("a genome that the encoding prices at NaN")
        return Member(genome, seal.cost)

    def _sealed(self, genome: object) -> Genome:
        """A read-only copy of a legal genome. Kernels check no bounds, so nothing else may reach them."""
        if type(genome) is np.ndarray:
            if type(genome.base) is _Seal and genome.base.encoding is self.encoding:
                return genome
            array = genome
        else:
            try:
                array = np.asarray(genome)
            except ValueError:
                array = np.asarray(None)
        if array.dtype.kind not in "biuf" or not array.ndim:
            raise IllegalGenomeError(f"{reprlib.repr(genome)}, which is not an array of numbers")
        if fault := self.encoding.fault(array):
            raise IllegalGenomeError(fault)
        if self._canonical:
            array = self._canonical(array)
        seal = _Seal(array.tobytes())
        seal.encoding = self.encoding
        return np.ndarray(array.shape, array.dtype, seal)
