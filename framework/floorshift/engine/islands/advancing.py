"""An island's work as a pure step from one state to the next.

Threads, processes, clusters and checkpoints all rest on this: a state can be sent, stored or run again.
"""

import math
import weakref
from typing import Any

import attrs

from floorshift.engine import noise
from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.front import Front
from floorshift.engine.hints import failure
from floorshift.engine.islands.channel import Channel, Reporter
from floorshift.engine.islands.island import Island, Job
from floorshift.engine.loop import step
from floorshift.engine.member import by_cost
from floorshift.engine.plugins.memory import copied
from floorshift.engine.recipes.slots import Slots
from floorshift.engine.run import Run, RunEnded
from floorshift.system.interruption import listening

_CARRIED = ("generation", "improved_in", "stalled", "bound", "seeding_took", "hurried")
"""What a run and its island hold under the same name."""


def advance(job: Job, island: Island, seconds: float, channel: Channel | None = None) -> Island:
    """Run an island until it stops, its epoch ends, or about so many seconds have passed.

    A failure comes back in the island rather than being raised, so that the best genome comes back with it.
    """
    running = _RunningIsland(job, island, seconds, channel)
    # A pool's processes hear Ctrl-C for themselves, each with its own copy of the job.
    with listening(job.halt):
        try:
            return running.end(running.go(island.seconds + seconds))
        except KeyboardInterrupt:
            return running.abandon("interrupted")
        except (PluginError, RecipeError) as error:
            return running.abandon("failed", error)
        except Exception as error:
            # Slots answer for their own calls, so whatever else fails is the encoding, checking a child.
            blame = PluginError(f"{job.algorithm.encoding.part} failed: {failure(error)}.")
            blame.__cause__ = error
            return running.abandon("failed", blame)
        finally:
            running.report_halt()


class _RunningIsland:
    """An island while it runs."""

    def __init__(self, job: Job, island: Island, seconds: float, channel: Channel | None) -> None:
        self._reporter = channel and Reporter(channel, job.halt, seconds)
        self._job = job
        self._island = island
        self._stop = job.stop(island)
        self._lineup = job.algorithm.lineup(island.number)
        self._breeds = self._lineup.breeds
        pricer = job.pricer(island)
        self._run = run = Run(
            job.problem,
            job.encoding,
            island.generator(),
            self._stop,
            pricer=pricer,
            island=island.number,
            events=job.events,
            halt=self._reporter or job.halt,
            seconds=island.seconds,
            pace=job.pace,
        )
        self._own = set(vars(run))
        if self._reporter:
            self._reporter.run = weakref.proxy(run)  # The run holds it, and a cycle would hold the tables.
        run.best = island.best and pricer.restored(island.best)
        run.front_so_far = Front(island.front)
        for name in _CARRIED:
            setattr(run, name, getattr(island, name))
        run.trace += island.trace
        run.recorded = {name: list(points) for name, points in island.recorded.items()}
        run.drafts = copied(island.drafts)
        self._priced_in = island.priced_in
        self._population = tuple(map(pricer.restored, island.population))
        self._parts = Slots(self._lineup)
        memories, run.shared, attributes = _copies(island.memories, island.shared, island.attributes)
        vars(run).update(attributes)
        for part, record, merit, memory in zip(
            self._parts.callers, island.records, island.merits, memories, strict=False
        ):
            part.record = attrs.evolve(record)
            part.merit = merit
            part.recall(memory)

    def go(self, pause: float) -> str:
        """Run generations until the clock reads `pause`. Returns why the island stopped, if it did."""
        run = self._run
        try:
            stopped = self._go(pause)
        except RunEnded:  # The generation is left unfinished, though the run has noted all that it priced.
            if run.best and (run.best in run.news or not self._population):
                self._population = (run.best, *self._population[:-1])
            stopped = self._reason()
        if self._island.noisy and stopped not in ("", "interrupted"):
            limits = self._job.limits(self._island)
            run.limit(limits)
            spare = math.ceil(run.evaluations * noise.RESERVE / (1 - noise.RESERVE)) + 1
            noise.confirm(run, self._population, int(min(spare, run.pricer.most - run.evaluations)))
        return stopped

    def _go(self, pause: float) -> str:
        job = self._job
        island = self._island
        run = self._run
        parts = self._parts
        if not self._population:
            if self._stop.evaluations == 0:
                raise RunEnded
            seeds = parts.initialisation(run)
            if self._reporter and self._reporter.halted and self._reporter.drafts:
                return "interrupted"  # A resumed run goes on with the seeding.
            inherited = run.score([run.pricer.restored(member).genome for member in island.inherited])
            self._population = tuple(sorted(seeds + inherited, key=by_cost))[: len(seeds)]
            run.drafters.clear()  # They hold the run too.
            job.events.tell("generation", population=self._population, run=run)
        run.seeding_took = run.seeding_took or (run.seconds, self._stop.counted(run))
        parts.fit(self._population)
        if island.migrant:
            migrant = run.score([run.pricer.restored(island.migrant).genome])
            self._population = parts.replacement(self._population, migrant, run)
        # A best that was seeded or sent belongs to no generation yet to come.
        run.improved_in = min(run.improved_in, run.generation)
        # However short its turn, a seeded island gets one generation, or a crowd of them would never finish.
        owed = bool(island.population)
        epochs = job.algorithm.meets and job.algorithm.exchanges
        watched = "generation" in job.events.observed
        while not (stopped := self._reason()):
            if (epochs and self._stop.epoch(run, epochs) > island.epoch) or (
                run.seconds >= pause and not owed
            ):
                break
            if noise.is_probe_due(run, self._island.probed_at) and not self._island.noisy:
                self._probe()
                continue
            before = run.evaluations
            self._population = step(self._population, parts, run)
            owed = False
            run.generation += 1
            if run.generation - run.improved_in > run.stalled:
                run.stalled = run.generation - run.improved_in
            if run.evaluations > before:
                self._priced_in = run.generation
            if watched:
                job.events.tell("generation", population=self._population, run=run)
        return stopped

    def end(self, stopped: str) -> Island:
        """The state from which the next round starts."""
        callers = self._parts.callers
        run = self._run
        memories = tuple(part.memory() for part in callers)
        for part, memory in zip(callers, memories, strict=True):
            part.entry.copied(memory)  # Raises, naming the part, if the next round could not copy it.
        attributes = {name: value for name, value in vars(run).items() if name not in self._own}
        return attrs.evolve(self._state(stopped), memories=memories, shared=run.shared, attributes=attributes)

    def abandon(self, stopped: str, error: Exception | None = None) -> Island:
        """What can be saved from the middle of a generation."""
        return attrs.evolve(self._state(stopped), failure=error)

    def report_halt(self) -> None:
        """Send a last report if the search has halted, since a pool that Ctrl-C broke returns no island."""
        if self._reporter and self._job.halt.is_set():
            self._reporter.is_set()

    def _probe(self) -> None:
        run = self._run
        noisy = noise.probe(run, run.best or self._population[0])
        run.improved_in = min(run.improved_in, run.generation)
        self._island = attrs.evolve(self._island, noisy=noisy, probed_at=run.evaluations)
        self._stop = self._job.stop(self._island)
        run.limit(self._stop)

    def _reason(self) -> str:
        run = self._run
        cost = run.best.cost if run.best else math.inf
        if self._job.halt.is_set():
            return "interrupted"
        if run.best and cost <= run.bound:
            return "optimal"
        limit = self._stop.reason(
            run, cost, run.generation - run.improved_in, run.generation - self._priced_in
        )
        return limit or ("" if self._breeds else "generations")

    def _state(self, stopped: str) -> Island:
        run = self._run
        callers = self._parts.callers
        return attrs.evolve(
            self._island,
            rng=dict(run.rng.bit_generator.state),
            population=self._population,
            best=run.best,
            front=run.front_so_far.current(),
            migrant=None,
            inherited=() if self._population else self._island.inherited,
            drafts=() if self._population else (self._reporter and self._reporter.drafts) or run.drafts,
            evaluations=run.evaluations,
            priced_in=self._priced_in,
            stopped=stopped,
            trace=tuple(run.trace),
            recorded={name: tuple(points) for name, points in run.recorded.items()},
            cache=run.pricer.cache or {},
            records=tuple(part.record for part in callers),
            merits=tuple(part.merit for part in callers),
            seconds=run.seconds,
            **{name: getattr(run, name) for name in _CARRIED},
        )


def _copies(memories: Any, shared: Any, attributes: Any) -> Any:
    """All that the parts keep, copied together, since a part may hold the very table that it shares."""
    try:
        return copied((memories, shared, attributes))
    except Exception:  # A file or a lock on the run. It lasts as it is, as long as the island stays here.
        return copied(memories), shared, attributes
