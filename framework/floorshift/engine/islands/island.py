"""An island's work as a pure step from one state to the next.

Threads, processes, clusters and checkpoints all rest on this: a state can be sent, stored or run again.
"""

import math
import threading
import weakref
from collections.abc import Callable
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from floorshift.engine import noise
from floorshift.engine.costs import Costs, Evaluate, ExtraCost, Foldable, Pricer
from floorshift.engine.encoding import Encoding, Member, Population, Price, by_cost
from floorshift.engine.errors import PluginError, RecipeError, failure
from floorshift.engine.front import Front
from floorshift.engine.islands.channel import Channel, Reporter
from floorshift.engine.loop import step
from floorshift.engine.outcome import Record, Trace
from floorshift.engine.plugins.memory import copied
from floorshift.engine.plugins.sources import Source, events_of
from floorshift.engine.recipes.algorithm import Algorithm, build_encoding
from floorshift.engine.recipes.slots import Slots
from floorshift.engine.run import Events, Run, RunEnded
from floorshift.engine.stopping import Stop
from floorshift.system.interruption import listening

_CARRIED = ("generation", "improved_in", "stalled", "bound", "seeding_took", "hurried", "looks")
"""What a run and its island hold under the same name."""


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
    looks: int = 0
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
    watchers: tuple[Source, ...]
    pace: int
    """How many islands take turns on each worker. Each one's clock runs that much faster."""
    extra_cost: ExtraCost | None = None
    caches: bool = False
    _built: Encoding = attrs.field()
    evaluator: Evaluate | None = None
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
        return Job, (self.problem, self.algorithm, self.watchers, self.pace, self.extra_cost, self.caches)

    @cached_property
    def events(self) -> Events:
        """Those of an island."""
        return events_of(self.watchers)

    @cached_property
    def costs(self) -> Costs:
        """The encoding's, and any extra cost that it has not taken in."""
        term = self.extra_cost if self.encoding is self._built else None
        return Costs(self.encoding, term, str(self.algorithm.encoding.part))

    def limits(self, island: Island) -> Stop:
        """An island's share of the evaluations, and the target as a cost to come down to."""
        stop = self.algorithm.stop
        evaluations = stop.evaluations and len(range(island.number, stop.evaluations, self.algorithm.islands))
        target = stop.target and self.costs.abilities.sign * stop.target
        return attrs.evolve(stop, evaluations=evaluations, target=target)

    def stop(self, island: Island) -> Stop:
        """The limits of an island's generations."""
        return self.limits(island).shortened(noise.RESERVE) if island.noisy else self.limits(island)

    def epoch(self, island: Island) -> int:
        """The epoch that an island has come to. If it is past its own, it must wait for an exchange."""
        return self.algorithm.epochs and self.stop(island).epoch(island, self.algorithm.epochs)


def advance(job: Job, island: Island, seconds: float, channel: Channel | None = None) -> Island:
    """Run an island until it stops, its epoch ends, or about so many seconds have passed.

    A failure comes back in the island rather than being raised, so that the best genome comes back with it.
    """
    turn = _Turn(job, island, Reporter(channel, job.halt, seconds) if channel else None)
    # A pool's processes hear Ctrl-C for themselves, each with its own copy of the job.
    with listening(job.halt):
        try:
            return turn.take(until=island.seconds + seconds)
        except KeyboardInterrupt:
            return turn.state("interrupted")
        except (PluginError, RecipeError) as error:
            return turn.state("failed", failure=error)
        except Exception as error:
            # Slots answer for their own calls, so whatever else fails is the encoding, checking a child.
            blame = PluginError(f"{job.algorithm.encoding.part} failed: {failure(error)}.")
            blame.__cause__ = error
            return turn.state("failed", failure=blame)
        finally:
            if turn.reporter and job.halt.is_set():
                turn.reporter.is_set()  # A last report, since a pool that Ctrl-C broke returns no island.


class _Turn:
    """An island while it runs."""

    def __init__(self, job: Job, island: Island, reporter: Reporter | None) -> None:
        self.reporter = reporter
        self._job = job
        self._island = island
        self._stop = job.stop(island)
        self._breeds = job.algorithm.lineup(island.number).breeds
        self._parts = Slots(job.algorithm.lineup(island.number))
        self._priced_in = island.priced_in
        pricer = Pricer(job.costs, job.evaluator)
        pricer.evaluations = island.evaluations
        pricer.cache = island.cache.copy() if job.caches else None
        self._population = tuple(map(pricer.restored, island.population))
        self._run = run = Run(
            job.problem,
            job.encoding,
            island.generator(),
            self._stop,
            pricer=pricer,
            events=job.events,
            halt=reporter or job.halt,
            seconds=island.seconds,
            pace=job.pace,
        )
        self._own = set(vars(run))
        if reporter:
            reporter.run = weakref.proxy(run)  # The run holds it, and a cycle would hold the tables.
        vars(run).update({name: getattr(island, name) for name in _CARRIED}, island=island.number)
        run.best = island.best and pricer.restored(island.best)
        run.front_so_far = Front(island.front)
        run.trace += island.trace
        run.recorded = {name: list(points) for name, points in island.recorded.items()}
        run.drafts = copied(island.drafts)
        try:  # They are copied together, since a part may hold the very table that it shares.
            memories, run.shared, attributes = copied((island.memories, island.shared, island.attributes))
        except Exception:  # A file or a lock on the run. It lasts as it is, as long as the island stays here.
            memories, run.shared, attributes = copied(island.memories), island.shared, island.attributes
        vars(run).update(attributes)
        kept = zip(island.records, island.merits, memories, strict=False)
        for part, (record, merit, memory) in zip(self._parts.callers, kept, strict=False):
            part.recall(record, merit, memory)

    def take(self, until: float) -> Island:
        """Run generations until the clock reads so, and give the state from which the next round starts."""
        run = self._run
        try:
            stopped = self._evolve(until) if self._population or self._seed() else "interrupted"
        except RunEnded:  # The generation is left unfinished, though the run has noted all that it priced.
            if run.best and (run.best in run.news or not self._population):
                self._population = (run.best, *self._population[:-1])
            stopped = self._reason()
        if self._island.noisy and stopped not in ("", "interrupted"):
            run.limit(self._job.limits(self._island))
            noise.confirm(run, self._population)
        memories = tuple(part.memory() for part in self._parts.callers)
        attributes = {name: value for name, value in vars(run).items() if name not in self._own}
        return self.state(stopped, memories=memories, shared=run.shared, attributes=attributes)

    def state(self, stopped: str, **more: Any) -> Island:
        """The island with all that can be saved even from the middle of a generation, and with `more`."""
        run = self._run
        return attrs.evolve(
            self._island,
            rng=dict(run.rng.bit_generator.state),
            population=self._population,
            front=run.front_so_far.current(),
            migrant=None,
            inherited=() if self._population else self._island.inherited,
            drafts=() if self._population else (self.reporter and self.reporter.drafts) or run.drafts,
            priced_in=self._priced_in,
            stopped=stopped,
            trace=tuple(run.trace),
            recorded={name: tuple(points) for name, points in run.recorded.items()},
            cache=run.pricer.cache or {},
            records=tuple(part.record for part in self._parts.callers),
            merits=tuple(part.merit for part in self._parts.callers),
            **{name: getattr(run, name) for name in (*_CARRIED, "best", "evaluations", "seconds")},
            **more,
        )

    def _seed(self) -> bool:
        """Make the first population, unless the seeding is halted where a resumed run can go on with it."""
        run = self._run
        if self._stop.evaluations == 0:
            raise RunEnded
        seeds = self._parts.initialisation(run)
        if self.reporter and self.reporter.halted and self.reporter.drafts:
            return False
        inherited = run.score([run.pricer.restored(member).genome for member in self._island.inherited])
        self._population = tuple(sorted(seeds + inherited, key=by_cost))[: len(seeds)]
        run.drafters.clear()  # They hold the run too.
        if tell := self._job.events.get("generation"):
            tell(population=self._population, run=run)
        return True

    def _evolve(self, until: float) -> str:
        """Returns why the island stopped, if it did."""
        island = self._island
        run = self._run
        run.seeding_took = run.seeding_took or (run.seconds, self._stop.counted(run))
        self._parts.fit(self._population)
        if island.migrant:
            migrant = run.score([run.pricer.restored(island.migrant).genome])
            self._population = self._parts.replacement(self._population, migrant, run)
        # A best that was seeded or sent belongs to no generation yet to come.
        run.improved_in = min(run.improved_in, run.generation)
        # However short its turn, a seeded island gets one generation, or a crowd of them would never finish.
        owed = bool(island.population)
        epochs = self._job.algorithm.epochs
        tell = self._job.events.get("generation")
        while not (stopped := self._reason()):
            must_meet = epochs and self._stop.epoch(run, epochs) > island.epoch
            if must_meet or (run.seconds >= until and not owed):
                break
            if not self._island.noisy and noise.is_look_due(run):
                self._island = attrs.evolve(island, noisy=noise.look(run, run.best or self._population[0]))
                run.improved_in = min(run.improved_in, run.generation)
                self._stop = self._job.stop(self._island)
                run.limit(self._stop)
                continue
            before = run.evaluations
            self._population = step(self._population, self._parts, run)
            owed = False
            run.generation += 1
            if run.generation - run.improved_in > run.stalled:
                run.stalled = run.generation - run.improved_in
            if run.evaluations > before:
                self._priced_in = run.generation
            if tell:
                tell(population=self._population, run=run)
        return stopped

    def _reason(self) -> str:
        run = self._run
        cost = run.best.cost if run.best else math.inf
        if self._job.halt.is_set():
            return "interrupted"
        if run.best and cost <= run.bound:
            return "optimal"
        stagnant = run.generation - run.improved_in
        limit = self._stop.reason(run, cost, stagnant, idle=run.generation - self._priced_in)
        return limit or ("" if self._breeds else "generations")
