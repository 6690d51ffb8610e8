"""When a run ends, and how far along it is."""

from typing import Any, Protocol

import attrs

_OPEN_EPOCH = 100
"""The generations between exchanges in a run of no set length."""


class Standing(Protocol):
    """How much of a run has gone by."""

    @property
    def generation(self) -> int: ...
    @property
    def seconds(self) -> float: ...


@attrs.frozen
class Stop:
    """The limits of a run. The first to be reached ends it."""

    generations: int | None = None
    seconds: float | None = None
    target: float | None = None
    stagnation: int | None = None

    @property
    def budget(self) -> float | None:
        """The seconds by which the run is paced. Never so under a generation limit, which must repeat."""
        return self.seconds if self.generations is None else None

    def progress(self, standing: Standing) -> float:
        """From 0 to 1, or always 0 in a run of no set length."""
        if self.generations is not None:
            return min(standing.generation / self.generations, 1.0) if self.generations else 0.0
        return min(standing.seconds / self.seconds, 1.0) if self.seconds else 0.0

    def epoch(self, standing: Standing, epochs: int) -> int:
        """Which of so many epochs the run is in."""
        if self.generations is None and self.seconds is None:
            return standing.generation // _OPEN_EPOCH
        if self.generations:
            return standing.generation * epochs // self.generations
        return int(self.progress(standing) * epochs)

    def reason(self, standing: Standing, cost: float, stagnant: int) -> str:
        """The limit that has been reached, if any, with this best cost and so many generations since it."""
        if self.target is not None and cost <= self.target:
            return "target"
        if self.generations is not None and standing.generation >= self.generations:
            return "generations"
        if self.stagnation is not None and stagnant >= self.stagnation:
            return "stagnation"
        if self.seconds is not None and standing.seconds >= self.seconds:
            return "seconds"
        return ""

    def as_table(self) -> dict[str, Any]:
        """The limits as a recipe writes them."""
        return attrs.asdict(self, filter=lambda _, limit: limit is not None)
