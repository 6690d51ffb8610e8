"""What came of one run of a study."""

from typing import Any

import attrs

from floorshift.engine.outcome import Record

MOST_OBJECTIVES = 6
"""The time that a hypervolume takes grows steeply with their number."""


@attrs.frozen(kw_only=True)
class Trial:
    """What one algorithm did on one problem with one seed. If it failed, `error` says why."""

    problem: str = ""
    """The problem's name in the study."""
    algorithm: str = ""
    """The algorithm's name in the study."""
    seed: int = 0
    """The seed of the random numbers."""
    cost: float | None = None
    """The least that it found, with any extra cost. None if the run failed."""
    seconds: float = 0.0
    """The time spent searching, on one core."""
    generations: int = 0
    """How many were finished."""
    evaluations: int = 0
    """How many genomes were priced. 0 in a run that was stored without the count."""
    optimal: bool = False
    """True only when the search has proved that nothing costs less."""
    stopped: str = "failed"
    """Why the run ended, as in a result."""
    error: str = ""
    """Why the run failed, if it did."""
    plan: Any = attrs.field(factory=list, repr=False)
    """The plan or, for a problem that is no layout, the solution."""
    front: list[dict[str, Any]] = attrs.field(factory=list, repr=False)
    """With several objectives, each point's "objectives" and "solution". `cost` is then the first's."""
    recipe: dict[str, Any] = attrs.field(factory=dict, repr=False)
    """Every part, parameter and limit. `solve` takes it as it is."""
    history: tuple[tuple[float, float], ...] = attrs.field(default=(), repr=False)
    """The seconds and the cost at each new best."""
    parts: tuple[Record, ...] = attrs.field(default=(), repr=False)
    """What each part did."""
    version: str = attrs.field(default="", repr=False)
    """The release of Floorshift whose formula gave the cost. Empty for 1.1.0 and earlier."""

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Trial":
        """The trial that `attrs.asdict` wrote, after a passage through JSON."""
        history = map(tuple, data["history"])
        parts = (Record(**record) for record in data["parts"])
        fields: dict[str, Any] = data | {"history": tuple(history), "parts": tuple(parts)}
        return cls(**{name: value for name, value in fields.items() if name in attrs.fields_dict(cls)})
