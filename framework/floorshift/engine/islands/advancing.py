"""An island's work as a pure step from one state to the next.

Threads, processes, clusters and checkpoints all rest on this: a state can be sent, stored or run again.
"""

import math

import attrs

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import failure
from floorshift.engine.islands.island import Island, Job
from floorshift.engine.loop import step
from floorshift.engine.member import restored
from floorshift.engine.recipes.slots import Slots
from floorshift.engine.run import Run
from floorshift.system.interruption import halting_on_ctrl_c


def advance(job: Job, island: Island, seconds: float) -> Island:
    """Run an island until it stops, its epoch ends, or about so many seconds have passed.

    A failure comes back in the island rather than being raised, so that the best genome comes back with it.
    """
    running = _Running(job, island)
    # A pool's processes hear Ctrl-C for themselves, each with its own copy of the job.
    with halting_on_ctrl_c(job.halt):
        try:
            return running.end(running.go(island.seconds + seconds))
        except KeyboardInterrupt:
            return running.abandon("interrupted")
        except (PluginError, RecipeError) as error:
            return running.abandon("failed", error)
        except Exception as error:
            # Slots answer for their own calls, so whatever else fails is the encoding, pricing a child.
            blame = PluginError(f"{job.algorithm.encoding.part} failed: {failure(error)}.")
            blame.__cause__ = error
            return running.abandon("failed", blame)


class _Running:
    """An island while it runs."""

    def __init__(self, job: Job, island: Island) -> None:
        self._job, self._island = job, island
        self._lineup = job.algorithm.lineup(island.number)
        self._breeds = self._lineup.breeds
        self._run = run = Run(
            job.problem,
            job.encoding,
            island.generator(),
            job.algorithm.stop,
            island=island.number,
            events=job.events,
            halt=job.halt,
            seconds=island.seconds,
            pace=job.pace,
        )
        run.best = island.best and restored(*island.best, job.encoding)
        run.generation, run.improved_in, run.bound = island.generation, island.improved_in, island.bound
        run.history += island.history
        self._population = tuple(restored(*scored, job.encoding) for scored in island.population)
        self._parts = Slots(self._lineup)
        remembered = zip(self._parts.callers, island.records, island.merits, island.memories, strict=False)
        for part, record, merit, memory in remembered:
            part.record, part.merit = attrs.evolve(record), merit
            part.recall(memory)

    def go(self, pause: float) -> str:
        """Run generations until the clock reads `pause`. Returns why the island stopped, if it did."""
        job, island, run, parts = self._job, self._island, self._run, self._parts
        if not self._population:
            self._population = parts.initialisation(run)
            job.events.tell("generation", population=self._population, run=run)
        if island.migrant:
            self._population = parts.replacement(self._population, run.score([island.migrant[0]]), run)
        # A best that was seeded or sent belongs to no generation yet to come.
        run.improved_in = min(run.improved_in, run.generation)
        # However short its turn, a seeded island gets one generation, or a crowd of them would never finish.
        owed = bool(island.population)
        meets, watched = job.algorithm.meets, "generation" in job.events.observed
        while not (stopped := self._reason()):
            if (meets and job.is_due(island, run)) or (run.seconds >= pause and not owed):
                break
            self._population, owed = step(self._population, parts, run), False
            run.generation += 1
            if watched:
                job.events.tell("generation", population=self._population, run=run)
        return stopped

    def end(self, stopped: str) -> Island:
        """The state from which the next round starts."""
        memories = tuple(part.memory() for part in self._parts.callers)
        return attrs.evolve(self._state(stopped), memories=memories)

    def abandon(self, stopped: str, error: Exception | None = None) -> Island:
        """What can be saved from the middle of a generation."""
        return attrs.evolve(self._state(stopped), failure=error)

    def _reason(self) -> str:
        run = self._run
        cost = run.best.cost if run.best else math.inf
        if self._job.halt.is_set():
            return "interrupted"
        if cost <= run.bound:
            return "optimal"
        limit = self._job.algorithm.stop.reason(run, cost, run.generation - run.improved_in)
        return limit or ("" if self._breeds else "generations")

    def _state(self, stopped: str) -> Island:
        run, callers = self._run, self._parts.callers
        return attrs.evolve(
            self._island,
            rng=dict(run.rng.bit_generator.state),
            population=tuple((member.genome, member.cost) for member in self._population),
            best=(run.best.genome, run.best.cost) if run.best else None,
            migrant=None,
            generation=run.generation,
            improved_in=run.improved_in,
            bound=run.bound,
            stopped=stopped,
            history=tuple(run.history),
            records=tuple(part.record for part in callers),
            merits=tuple(part.merit for part in callers),
            seconds=run.seconds,
        )
