"""An island's work as a pure step from one state to the next.

Threads, processes, clusters and checkpoints all rest on this: a state can be sent, stored or run again.
"""

import math
import threading
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

from floorshift.engine.algorithm import Algorithm, build_encoding
from floorshift.engine.encoding import Encoding, Genome
from floorshift.engine.errors import PluginError, UnsuitableError
from floorshift.engine.events import Events
from floorshift.engine.hints import failure
from floorshift.engine.loop import step
from floorshift.engine.parts import Parts
from floorshift.engine.record import Record
from floorshift.engine.run import Population, Run
from floorshift.engine.sources import Source

Scored = tuple[Genome, float]


@attrs.frozen(eq=False)
class Island:
    """All that there is to know about an island between two generations."""

    number: int
    rng: dict[str, Any]
    population: tuple[Scored, ...] = ()
    best: Scored | None = None
    migrant: Scored | None = None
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

    @classmethod
    def new(cls, seed: int, number: int) -> "Island":
        """An island not yet seeded. Its chance depends on the seed and its number, and on nothing else."""
        return cls(number, dict(np.random.PCG64(np.random.SeedSequence(seed, spawn_key=(number,))).state))


@attrs.frozen(eq=False)
class Job:
    """What all islands of a search share."""

    files: tuple[Source, ...]
    """Plugins that came as files. They are unpickled first, since the problem and the parts may need them."""
    problem: Any
    algorithm: Algorithm
    events: Events
    pace: int
    """How many islands take turns on each worker. Each one's clock runs that much faster."""
    encoding: Encoding = attrs.field()
    halt: threading.Event = attrs.field(factory=threading.Event)

    @encoding.default
    def _encoding(self) -> Encoding:
        return build_encoding(self.algorithm.encoding, self.problem)

    def __reduce__(self) -> tuple[Callable[..., "Job"], tuple[Any, ...]]:
        return Job, (self.files, self.problem, self.algorithm, self.events, self.pace)

    def is_due(self, island: Island, standing: Island | Run) -> bool:
        """Whether an island has reached the end of its epoch, and must wait for an exchange."""
        algorithm = self.algorithm
        if algorithm.islands == 1 or not algorithm.exchanges:
            return False
        return algorithm.stop.epoch(standing, algorithm.exchanges) > island.epoch


def advance(job: Job, island: Island, seconds: float) -> Island:
    """Run an island until it stops, its epoch ends, or about so many seconds have passed."""
    try:
        run, parts, population = _thaw(job, island)
        if not population:
            population = parts.initialisation(run)
            run._improved_in = 0
            job.events.tell("generation", population=population, run=run)
        if island.migrant:
            population = parts.replacement(population, run.score([run._member(*island.migrant).genome]), run)
        pause = island.seconds + seconds
        while not (stopped := _reason(job, run)) and not job.is_due(island, run) and run.seconds < pause:
            population = step(population, parts, run)
            run.generation += 1
            job.events.tell("generation", population=population, run=run)
    except (PluginError, UnsuitableError):
        raise
    except Exception as error:
        # Parts answer for their own calls, so whatever else fails is the encoding, pricing a child.
        raise PluginError(f"{job.algorithm.encoding.part} failed: {failure(error)}.") from error
    return _freeze(island, run, parts, population, stopped)


def _reason(job: Job, run: Run) -> str:
    cost = run.best.cost if run.best else math.inf
    if job.halt.is_set():
        return "interrupted"
    if cost <= run.bound:
        return "optimal"
    limit = job.algorithm.stop.reason(run, cost, run.generation - run._improved_in)
    return limit or ("" if job.algorithm.lineup(run.island).breeds else "generations")


def _thaw(job: Job, island: Island) -> tuple[Run, Parts, Population]:
    bits = np.random.PCG64()
    bits.state = island.rng  # type: ignore[assignment]
    run = Run(
        job.problem,
        job.encoding,
        np.random.Generator(bits),
        job.algorithm.stop,
        island=island.number,
        events=job.events,
        halt=job.halt,
        seconds=island.seconds,
        pace=job.pace,
    )
    run.best = island.best and run._member(*island.best)
    run.generation, run._improved_in, run.bound = island.generation, island.improved_in, island.bound
    parts = Parts(job.algorithm.lineup(island.number))
    for part, record, merit, memory in zip(
        parts.operators, island.records, island.merits, island.memories, strict=False
    ):
        part.record, part.merit = attrs.evolve(record), merit
        part.recall(memory)
    return run, parts, tuple(run._member(*scored) for scored in island.population)


def _freeze(island: Island, run: Run, parts: Parts, population: Population, stopped: str) -> Island:
    return attrs.evolve(
        island,
        rng=dict(run.rng.bit_generator.state),
        population=tuple((member.genome, member.cost) for member in population),
        best=run.best and (run.best.genome, run.best.cost),
        migrant=None,
        generation=run.generation,
        improved_in=run._improved_in,
        bound=run.bound,
        stopped=stopped,
        history=(*island.history, *run._history),
        records=tuple(part.record for part in parts.operators),
        merits=tuple(part.merit for part in parts.operators),
        memories=tuple(part.memory() for part in parts.operators),
        seconds=run.seconds,
    )
