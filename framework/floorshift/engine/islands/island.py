"""The state of an island, and what all the islands of a search share."""

import math
import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from floorshift.engine import noise
from floorshift.engine.costs import Costs, ExtraCost, Foldable
from floorshift.engine.encoding import Encoding
from floorshift.engine.islands.evaluator import Evaluator
from floorshift.engine.member import Member, Population, Price
from floorshift.engine.outcome import Record
from floorshift.engine.plugins.events import Events
from floorshift.engine.pricer import Pricer, in_turn
from floorshift.engine.recipes.algorithm import Algorithm
from floorshift.engine.recipes.encodings import build_encoding
from floorshift.engine.stopping import Stop
from floorshift.engine.trace import Trace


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
    stalled: int = 0
    epoch: int = 0
    seconds: float = 0.0
    bound: float = -math.inf
    stopped: str = ""
    trace: Trace = ()
    recorded: dict[str, Trace] = attrs.field(factory=dict)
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
    cache: dict[bytes, Price] = attrs.field(factory=dict)
    probed_at: int = 0
    """The evaluations when it last looked for noise."""
    noisy: bool = False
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
    caches: bool = False
    _built: Encoding = attrs.field()
    evaluator: Evaluator | None = None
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
        return Job, (self.problem, self.algorithm, self.events, self.pace, self.extra_cost, self.caches)

    @cached_property
    def costs(self) -> Costs:
        """The encoding's, and any extra cost that it has not taken in."""
        term = self.extra_cost if self.encoding is self._built else None
        return Costs(self.encoding, term, str(self.algorithm.encoding.part))

    def pricer(self, island: Island) -> Pricer:
        """One that goes on from where an island stands."""
        pricer = Pricer(self.costs, self.evaluator or in_turn, island.cache.copy() if self.caches else None)
        pricer.evaluations = island.evaluations
        return pricer

    def limits(self, island: Island) -> Stop:
        """An island's share of the limits, with the target as a cost to come down to."""
        stop = self.algorithm.stop.share(island.number, self.algorithm.islands)
        return attrs.evolve(stop, target=stop.target and self.costs.abilities.sign * stop.target)

    def stop(self, island: Island) -> Stop:
        """The limits of an island's generations."""
        return self.limits(island).shortened(noise.RESERVE) if island.noisy else self.limits(island)

    def epoch(self, island: Island) -> int:
        """The epoch that an island has come to. If it is past its own, it must wait for an exchange."""
        return self.stop(island).epoch(island, self.algorithm.exchanges) if self.algorithm.meets else 0
