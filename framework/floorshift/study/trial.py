"""What came of one run of a study."""

from typing import Any

import attrs

from floorshift.engine.outcome import Record
from floorshift.engine.trace import Trace, from_history, history_of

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
    """The best that it found, with any extra cost. None if the run failed."""
    formula_cost: float | None = attrs.field(default=None, repr=False)
    """What the problem's own formula gives for the plan, if the encoding minimised something else."""
    signs: tuple[int, ...] = attrs.field(default=(), repr=False)
    """If anything is maximised: for each objective −1 if it is, and otherwise 1."""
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
    trace: Trace = attrs.field(default=(), repr=False)
    """The seconds, the evaluations and the cost at each new best. With several objectives it is empty."""
    recorded: dict[str, Trace] = attrs.field(factory=dict, repr=False)
    """For each name given to `run.record`: the seconds, the evaluations and the value at each call."""
    parts: tuple[Record, ...] = attrs.field(default=(), repr=False)
    """What each part did."""
    version: str = attrs.field(default="", repr=False)
    """The release of Floorshift whose formula gave the cost. Empty for 1.1.0 and earlier."""

    @property
    def history(self) -> tuple[tuple[float, float], ...]:
        """The trace without the evaluations."""
        return history_of(self.trace)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Trial":
        """The trial that `attrs.asdict` wrote, after a passage through JSON."""
        fields: dict[str, Any] = data | {
            "trace": tuple(map(tuple, data["trace"])) if "trace" in data else from_history(data["history"]),
            "recorded": {
                name: tuple(map(tuple, series)) for name, series in data.get("recorded", {}).items()
            },
            "signs": tuple(data.get("signs", ())),
            "parts": tuple(Record(**record) for record in data["parts"]),
        }
        return cls(**{name: value for name, value in fields.items() if name in attrs.fields_dict(cls)})
