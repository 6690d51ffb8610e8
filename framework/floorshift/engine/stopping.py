"""When a run ends, and how far along it is."""

import math
from functools import cached_property
from typing import Protocol

import attrs

_OPEN_EPOCH = 100
"""The generations between exchanges in a run of no set length."""
_BRIEFEST = 2e-6
"""No generation or evaluation takes fewer seconds."""
_IDLE = 2_000
"""So many generations that price nothing end a run that only evaluations could end."""
_LONGEST_SEEDING = 0.5
"""A run whose seeding takes more than this share of its seconds is late."""
_PACE_SAMPLE = 0.1
"""The first generations may be slow ones, so this share of the seconds must have shown the pace."""
_LATENESS = 2
"""A run is late if its counts would take so many times the seconds that are left."""


class Standing(Protocol):
    """How much of a run has gone by."""

    @property
    def generation(self) -> int: ...
    @property
    def evaluations(self) -> int: ...
    @property
    def seconds(self) -> float: ...
    @property
    def hurried(self) -> bool:
        """Whether the time has turned out too short for the counts, so that the clock sets the pace."""


@attrs.frozen
class Stop:
    """The limits of a run. The first to be reached ends it.

    A run is paced by its counts (generations and evaluations) if it has any, and so repeats exactly. Once it
    is plain that its seconds will run out first, it is paced by the clock, and is said to end on its seconds.
    """

    generations: int | None = None
    seconds: float | None = None
    target: float | None = None
    stagnation: int | None = None
    evaluations: int | None = None

    @cached_property
    def budget(self) -> float | None:
        """The seconds, if they pace the run from its start: there is no count, or none within reach."""
        counts = [count for count in (self.generations, self.evaluations) if count is not None]
        is_timed = self.seconds and min(counts, default=math.inf) * _BRIEFEST > self.seconds
        return self.seconds if is_timed else None

    def shortened(self, share: float) -> "Stop":
        """The limits, less a share of the seconds and the evaluations."""
        evaluations = self.evaluations and self.evaluations - math.ceil(self.evaluations * share)
        seconds = self.seconds and self.seconds * (1 - share)
        return attrs.evolve(self, seconds=seconds, evaluations=evaluations)

    def counted(self, standing: Standing) -> float:
        """From 0 to 1, how near the nearer count is to its limit."""
        generations = standing.generation / self.generations if self.generations else 0.0
        return min(max(generations, standing.evaluations / self.evaluations if self.evaluations else 0), 1.0)

    def progress(self, standing: Standing) -> float:
        """From 0 to 1, or always 0 in a run of no set length."""
        if self.seconds and (self.budget or standing.hurried):
            return min(max(standing.seconds / self.seconds, self.counted(standing)), 1.0)
        return self.counted(standing)

    def epoch(self, standing: Standing, epochs: int) -> int:
        """Which of so many epochs the run is in."""
        if self.generations is None and self.seconds is None and self.evaluations is None:
            return standing.generation // _OPEN_EPOCH
        if self.generations and not (self.evaluations or self.budget or standing.hurried):
            return standing.generation * epochs // self.generations
        return int(self.progress(standing) * epochs)

    def is_late(self, standing: Standing, seeded: tuple[float, float] | None) -> bool:
        """Whether the counts would take twice the time that is left.

        `seeded` is the seconds and the share counted at the end of the seeding, if that is over.
        """
        if self.seconds is None or self.budget:
            return False
        now = standing.seconds
        if seeded is None:
            return now > _LONGEST_SEEDING * self.seconds
        seeded_at, counted_then = seeded
        spent = now - seeded_at
        if spent <= _PACE_SAMPLE * self.seconds:
            return False
        counted = self.counted(standing)
        return spent * (1 - counted) > _LATENESS * (self.seconds - now) * (counted - counted_then)

    def reason(self, standing: Standing, cost: float, stagnant: int, idle: int) -> str:
        """The limit that has been reached, if any.

        `cost` is the best, found `stagnant` generations ago. Nothing was priced in the last `idle`.
        """
        if self.target is not None and cost <= self.target:
            return "target"
        if self.generations is not None and standing.generation >= self.generations:
            return "seconds" if standing.hurried else "generations"
        if self.evaluations is not None and standing.evaluations >= self.evaluations:
            return "seconds" if standing.hurried else "evaluations"
        if self.stagnation is not None and stagnant >= self.stagnation:
            return "stagnation"
        if self.seconds is not None and standing.seconds >= self.seconds:
            return "seconds"
        endless = self.evaluations is not None and self.generations is None and self.seconds is None
        return "stagnation" if endless and idle >= _IDLE else ""
