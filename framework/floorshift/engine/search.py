"""Run a recipe on any problem that has an encoding, and add its islands up to one outcome."""

import itertools
import warnings
from collections.abc import Sequence
from concurrent.futures import Executor
from operator import itemgetter
from typing import Any, Unpack

import attrs

from floorshift.engine.encoding import Member, Population, by_cost
from floorshift.engine.errors import CheckpointError, Interrupted, PluginError, RecipeError
from floorshift.engine.front import undominated
from floorshift.engine.islands.channel import Report
from floorshift.engine.islands.checkpoint import Checkpoint
from floorshift.engine.islands.executors import SpareWorkers
from floorshift.engine.islands.island import Island
from floorshift.engine.islands.rounds import Rounds
from floorshift.engine.options import Options, prepare
from floorshift.engine.outcome import Outcome, Trace, combined, ending_at
from floorshift.engine.recipe import LENGTHS, RecipeLike
from floorshift.system.interruption import listening, wire

_ROUND = 1.0
"""The seconds between two looks at the islands. Waiting for the slowest costs half a generation each time."""
_WATCHED_ROUND = 0.2
_REASONS = ("failed", "optimal", "target", "interrupted", "", *LENGTHS, "stagnation")
"""When islands stop for different reasons, the first of these speaks for the search."""


def search(problem: object, algorithm: RecipeLike, **options: Unpack[Options]) -> Outcome:
    """`floorshift.search`, for a problem that is ready to be searched."""
    ongoing = _Search(problem, algorithm, options)
    try:
        ongoing.tell("started", problem=problem, recipe=ongoing.job.algorithm.as_recipe())
        wire(ongoing.job.halt)
        with listening(ongoing.job.halt):
            ongoing.run(options.get("executor"))
        if (outcome := ongoing.outcome("interrupted")) is None:
            raise KeyboardInterrupt
        ongoing.tell("finished", outcome=outcome)
    except PluginError as error:
        error.result = ongoing.outcome("failed")
        raise
    if outcome.stopped == "interrupted":
        raise Interrupted(outcome)
    return outcome


class _Search:
    """The islands of one search, as they stood after the latest round."""

    def __init__(self, problem: object, algorithm: RecipeLike, options: Options) -> None:
        self.job, self._events = prepare(problem, algorithm, **options)
        self._seed = int(options.get("seed") or 0)
        path = options.get("checkpoint")
        self._checkpoint = checkpoint = None if path is None else Checkpoint(path)
        if earlier := checkpoint and checkpoint.earlier_recipe(self.job):
            again: Options = {**options, "start": None}  # Any start is in that recipe already.
            try:
                self.job, self._events = prepare(problem, earlier, **again)
            except RecipeError as error:
                raise CheckpointError(
                    f"The checkpoint {path} is from another release, and is left as it is. Its recipe cannot "
                    f"run in this one ({error}) To keep its work, resume it in that release, and give the "
                    "result as the start here. Name another file for the checkpoint."
                ) from None
        new = [Island.new(self._seed, number) for number in range(self.job.algorithm.islands)]
        self._islands = checkpoint.open(self.job, self._seed, new) if checkpoint else new
        if earlier:
            warnings.warn(f"{path} is from another release, and goes on with its recipe.", stacklevel=3)

    def tell(self, event: str, **details: Any) -> None:
        """Call this hook, if any plugin has it."""
        if event in self._events:
            self._events[event](**details)

    def run(self, executor: Executor | None) -> None:
        """Go on until the search is over or interrupted."""
        job = self.job
        is_watched = "progress" in self._events
        is_in_turn = not executor and job.algorithm.islands <= job.pace
        seconds = _WATCHED_ROUND if is_watched and is_in_turn else _ROUND
        on_reports = self._on_reports if is_watched or self._checkpoint else None
        try:
            for islands in Rounds(job, self._islands.copy(), executor, seconds, on_reports):
                self._islands = islands
                for failure in filter(None, (island.failure for island in islands)):
                    raise failure
                self._publish(islands)
        except KeyboardInterrupt:
            job.halt.set()
        finally:
            if isinstance(job.evaluator, SpareWorkers):
                job.evaluator.close()
            if self._checkpoint:
                self._checkpoint.flush()

    def outcome(self, unfinished: str) -> Outcome | None:
        """The outcome so far, if there is a genome yet. `unfinished` says why it stopped short, if it did."""
        islands = self._islands
        if (best := min((one.best for one in islands if one.best), key=by_cost, default=None)) is None:
            return None
        ceiling = self.job.costs.ceiling
        sign = self.job.costs.abilities.sign
        trace = ending_at(best.cost, self._merged([island.trace for island in islands]))
        names = dict.fromkeys(name for island in islands for name in island.recorded)
        # An island that was stopped in its seeding has only its best.
        members = [member for one in islands for member in one.population or filter(None, [one.best])]
        front = undominated(m for one in islands for m in one.front) if islands[1:] else islands[0].front
        return Outcome(
            genome=best.genome.copy(),
            cost=self._as_given([best])[0].cost,
            feasible=best.cost < ceiling,
            optimal=any(best.cost <= island.bound for island in islands),
            stopped=min((island.stopped for island in islands), key=_REASONS.index) or unfinished,
            seed=self._seed,
            generations=max(island.generation for island in islands),
            evaluations=sum(island.evaluations for island in islands),
            seconds=max(island.seconds for island in islands),
            recipe=self.job.algorithm.as_recipe(),
            trace=tuple((seconds, count, sign * cost) for seconds, count, cost in trace if cost < ceiling),
            recorded={name: self._merged([one.recorded.get(name, ()) for one in islands]) for name in names},
            parts=combined(island.records for island in islands),
            population=self._as_given(sorted(members, key=by_cost)),
            front=self._as_given(front or [best]),
            encoding=self.job.encoding,
            ceiling=ceiling,
        )

    def _on_reports(self, islands: Sequence[Island], reports: Sequence[Report]) -> None:
        self._islands = [attrs.evolve(one, **report) for one, report in zip(islands, reports, strict=True)]
        # A run that must repeat has to resume from where the turn began, as an unbroken one went on from it.
        begun = [attrs.evolve(one, drafts=self._islands[one.number].drafts) for one in islands]
        self._publish(self._islands if self.job.algorithm.stop.budget else begun)

    def _publish(self, resumable: Sequence[Island]) -> None:
        if self._checkpoint:
            self._checkpoint.offer(resumable)
        if "progress" in self._events and (outcome := self.outcome("")):
            going = [island for island in self._islands if island.broken_off or not island.stopped]
            progress = min((self.job.stop(island).progress(island) for island in going), default=1.0)
            self.tell("progress", progress=progress, outcome=outcome)

    def _merged(self, traces: Sequence[Trace]) -> Trace:
        """The islands' points as one series. They go side by side, so all are taken to have priced alike."""
        if len(traces) == 1:
            return traces[0]
        total = sum(island.evaluations for island in self._islands)
        # A run that is limited by evaluations repeats, and so must its trace.
        order = itemgetter(1) if self.job.algorithm.stop.evaluations else itemgetter(0)
        points = sorted((point for trace in traces for point in trace), key=order)
        seconds = itertools.accumulate(map(itemgetter(0), points), max)
        counts = itertools.accumulate((min(count * len(traces), total) for _, count, _ in points), max)
        return tuple(zip(seconds, counts, map(itemgetter(2), points), strict=True))

    def _as_given(self, members: Sequence[Member]) -> Population:
        """The members with their objectives in the signs that the cost gave them."""
        abilities = self.job.costs.abilities
        if not abilities.objective_signs:
            return tuple(members)
        sign, signed = abilities.sign, abilities.signed
        return tuple(Member(m.genome, sign * m.cost, signed(m.objectives), m.constraints) for m in members)
