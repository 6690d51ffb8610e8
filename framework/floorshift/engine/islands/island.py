"""The state of an island, and what all the islands of a search share."""

import math
import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from floorshift.engine.encoding import Encoding
from floorshift.engine.member import Member, Population
from floorshift.engine.outcome import Record
from floorshift.engine.plugins.events import Events
from floorshift.engine.pricer import ExtraCost, Foldable, Pricer
from floorshift.engine.recipes.algorithm import Algorithm
from floorshift.engine.recipes.encodings import build_encoding
from floorshift.engine.stopping import Standing, Stop


@attrs.frozen(eq=False)
class Island:
    """All that there is to know about an island between two generations."""

    number: int
    rng: dict[str, Any]
    population: Population = ()
    best: Member | None = None
    migrant: Member | None = None
    """A neighbour's genome, waiting to be offered to the population."""
    generation: int = 0
    improved_in: int = 0
    epoch: int = 0
    seconds: float = 0.0
    bound: float = -math.inf
    stopped: str = ""
    history: tuple[tuple[float, float], ...] = ()
    records: tuple[Record, ...] = ()
    merits: tuple[float, ...] = ()
    memories: tuple[dict[str, Any], ...] = ()
    shared: dict[Any, Any] = attrs.field(factory=dict)
    attributes: dict[str, Any] = attrs.field(factory=dict)
    """Those that parts have set on the run."""
    drafts: tuple[dict[str, Any], ...] = ()
    """How far each slow initialisation had got, if the island is not yet seeded."""
    inherited: Population = ()
    """Members of a search that could not go on. They compete with the seeds for a place."""
    front: Population = ()
    """Empty with one objective."""
    evaluations: int = 0
    priced_in: int = 0
    """The last generation that priced a genome."""
    seeding_took: tuple[float, float] | None = None
    hurried: bool = False
    failure: Exception | None = None
    """Why it failed, if it did. Such an island is never run again, or saved."""

    @classmethod
    def new(cls, seed: int, number: int) -> "Island":
        """An island not yet seeded. Its random numbers depend on the seed and its number alone."""
        return cls(number, dict(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(number,))).state))

    @property
    def members(self) -> Population:
        """All that it holds, each once."""
        held = (*self.population, *self.front, *self.inherited, self.best, self.migrant)
        return tuple({member.key: member for member in held if member}.values())

    @property
    def broken_off(self) -> bool:
        """Whether it stopped before any limit, perhaps in the middle of a generation."""
        return self.stopped in ("interrupted", "failed")

    def generator(self) -> np.random.Generator:
        """Its random number generator, from where it left off."""
        bits = np.random.PCG64()
        bits.state = self.rng  # type: ignore[assignment]
        return np.random.Generator(bits)


@attrs.frozen(eq=False, slots=False)
class Job:
    """What all islands of a search share."""

    problem: Any
    algorithm: Algorithm
    events: Events
    pace: int
    """How many islands take turns on each worker. Each one's clock runs that much faster."""
    extra_cost: ExtraCost | None = None
    _built: Encoding = attrs.field()
    halt: threading.Event = attrs.field(factory=threading.Event)

    @_built.default
    def _encoding(self) -> Encoding:
        return build_encoding(self.algorithm.encoding, self.problem)

    @cached_property
    def encoding(self) -> Encoding:
        """The recipe's, with the extra cost folded in if it can be."""
        term = self.extra_cost
        return (isinstance(term, Foldable) and term.folded_into(self._built)) or self._built

    def __reduce__(self) -> tuple[Callable[..., "Job"], tuple[Any, ...]]:
        return Job, (self.problem, self.algorithm, self.events, self.pace, self.extra_cost)

    def pricer(self) -> Pricer:
        """A new one, which has counted nothing."""
        term = self.extra_cost if self.encoding is self._built else None
        return Pricer(self.encoding, term, str(self.algorithm.encoding.part))

    def stop(self, island: Island) -> Stop:
        """The limits of an island."""
        return self.algorithm.stop.share(island.number, self.algorithm.islands)

    def is_due(self, island: Island, standing: Standing) -> bool:
        """Whether an island has reached the end of its epoch, and must wait for an exchange."""
        algorithm = self.algorithm
        return algorithm.meets and self.stop(island).epoch(standing, algorithm.exchanges) > island.epoch
