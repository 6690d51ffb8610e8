"""Run a recipe on any problem that has an encoding."""

import warnings
from collections.abc import Sequence
from concurrent.futures import Executor
from typing import Unpack

import attrs

from floorshift.engine.errors import CheckpointError, Interrupted, PluginError, RecipeError
from floorshift.engine.islands.channel import Report
from floorshift.engine.islands.checkpoint import Checkpoint, OutdatedError
from floorshift.engine.islands.executors import executor_for
from floorshift.engine.islands.island import Island, Job
from floorshift.engine.islands.rounds import rounds
from floorshift.engine.islands.tally import tally
from floorshift.engine.options import Options, prepare
from floorshift.engine.outcome import Outcome
from floorshift.engine.plugins.events import Events
from floorshift.engine.recipe import RecipeLike
from floorshift.system.interruption import halting_on_stop, listening

_ROUND = 1.0
"""The seconds between two looks at the islands. Waiting for the slowest costs half a generation each time."""
_WATCHED_ROUND = 0.2


def search(problem: object, algorithm: RecipeLike, **options: Unpack[Options]) -> Outcome:
    """Run `algorithm`, a `Recipe` or its name or TOML file, on a `problem` of any kind, with these `options`.

    Returns an `Outcome`. Raises `RecipeError` if the recipe or an option cannot be used, `CheckpointError`
    if the checkpoint cannot, `PluginError` if a part fails, and `Interrupted` on Ctrl-C, SIGTERM or SIGHUP.
    """
    job, observers = prepare(problem, algorithm, **options)
    seed = int(options.get("seed") or 0)
    path = options.get("checkpoint")
    try:
        ongoing = _Search(job, observers, seed, None if path is None else Checkpoint(path, job, seed))
    except OutdatedError as outdated:
        job, observers = _as_it_was(problem, outdated.recipe, options)
        ongoing = _Search(job, observers, seed, Checkpoint(path or "", job, seed))
        warnings.warn(f"{path} is from another release, and goes on with that one's recipe.", stacklevel=2)
    try:
        observers.tell("started", problem=problem, recipe=job.algorithm.as_recipe())
        with (
            executor_for(job, options.get("executor")) as executor,
            listening(job.halt),
            halting_on_stop(job.halt),
        ):
            ongoing.run(executor)
        if (outcome := ongoing.outcome("interrupted")) is None:
            raise KeyboardInterrupt
        observers.tell("finished", outcome=outcome)
    except PluginError as error:
        error.result = ongoing.outcome("failed")
        raise
    finally:
        if job.evaluator:
            job.evaluator.close()
    if outcome.stopped == "interrupted":
        raise Interrupted(outcome)
    return outcome


def _as_it_was(problem: object, recipe: RecipeLike, options: Options) -> tuple[Job, Events]:
    """The caller's options, over the recipe that a checkpoint holds. Any start is in that already."""
    again: Options = {**options, "start": None}
    try:
        return prepare(problem, recipe, **again)
    except RecipeError as error:
        raise CheckpointError(
            f"The checkpoint {options.get('checkpoint')} is from another release, and is left as it is. Its "
            f"recipe cannot run in this one ({error}) To keep its work, resume it in that release, and give "
            "the result as the start here. Name another file for the checkpoint."
        ) from None


class _Search:
    """The islands of one search, as they stood after the latest round."""

    def __init__(self, job: Job, observers: Events, seed: int, checkpoint: Checkpoint | None) -> None:
        self._job = job
        self._observers = observers
        self._seed = seed
        self._checkpoint = checkpoint
        new = [Island.new(seed, number) for number in range(job.algorithm.islands)]
        self._islands = checkpoint.open(new) if checkpoint else new
        self._watched = "progress" in observers.observed

    def run(self, executor: Executor | None) -> None:
        """Go on until the search is over or interrupted."""
        seconds = _WATCHED_ROUND if self._watched and not executor else _ROUND
        on_reports = self._on_reports if self._watched or self._checkpoint else None
        try:
            for islands in rounds(self._job, self._islands, executor, seconds, on_reports):
                self._islands = islands
                for failure in filter(None, (island.failure for island in islands)):
                    raise failure
                self._publish(islands)
        except KeyboardInterrupt:
            self._job.halt.set()
        finally:
            if self._checkpoint:
                self._checkpoint.flush()

    def outcome(self, unfinished: str) -> Outcome | None:
        """The outcome so far, if there is a genome yet. `unfinished` says why it stopped short, if it did."""
        if not any(island.best for island in self._islands):
            return None
        return tally(self._job, self._seed, self._islands, unfinished)

    def _on_reports(self, islands: Sequence[Island], reports: Sequence[Report]) -> None:
        self._islands = [
            attrs.evolve(island, **report) for island, report in zip(islands, reports, strict=True)
        ]
        # A run that must repeat has to resume from where the turn began, as an unbroken one went on from it.
        begun = [
            attrs.evolve(old, drafts=new.drafts) for old, new in zip(islands, self._islands, strict=True)
        ]
        self._publish(self._islands if self._job.algorithm.stop.budget else begun)

    def _publish(self, resumable: Sequence[Island]) -> None:
        if self._checkpoint:
            self._checkpoint.offer(resumable)
        if self._watched and (outcome := self.outcome("")):
            self._observers.tell("progress", progress=self._progress(), outcome=outcome)

    def _progress(self) -> float:
        return min(
            1.0 if i.stopped and not i.broken_off else self._job.stop(i).progress(i) for i in self._islands
        )
