"""One run of a study: the order for it, and what came of it."""

import contextlib
import gc
from typing import Any

import attrs

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import failure
from floorshift.engine.outcome import Record
from floorshift.engine.plugins.sources import Source
from floorshift.engine.recipe import SLOTS, Table
from floorshift.layout import Plan, Plant, RulesError
from floorshift.solving import solve

_REHEARSAL = {"seconds": 0.02}
_rehearsed: set[str] = set()


@attrs.frozen(kw_only=True)
class Trial:
    """What one algorithm did on one problem with one seed. If it failed, `error` says why."""

    problem: str = ""
    algorithm: str = ""
    seed: int = 0
    cost: float | None = None
    seconds: float = 0.0
    generations: int = 0
    optimal: bool = False
    stopped: str = "failed"
    error: str = ""
    plan: Plan = attrs.field(factory=list, repr=False)
    recipe: dict[str, Any] = attrs.field(factory=dict, repr=False)
    """Every part, parameter and limit. `solve` takes it as it is."""
    history: tuple[tuple[float, float], ...] = attrs.field(default=(), repr=False)
    """The seconds and the cost at each new best."""
    parts: tuple[Record, ...] = attrs.field(default=(), repr=False)

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Trial":
        """The trial that `attrs.asdict` wrote, after a passage through JSON."""
        history, parts = map(tuple, data["history"]), (Record(**record) for record in data["parts"])
        fields: dict[str, Any] = data | {"history": tuple(history), "parts": tuple(parts)}
        return cls(**fields)


@attrs.frozen(eq=False)
class Order:
    """All that a worker needs for a run."""

    plugins: tuple[Source, ...]
    """They are unpickled first, since the recipe may hold classes that came in a plugin's file."""
    problem: Plant
    recipe: Table
    seed: int
    built_in: Table
    """The recipe with only Floorshift's own parts, which can be rehearsed without a plugin noticing."""


def rehearse(order: Order) -> None:
    """Run the order's built-in parts for a moment, unless this process has run them on such a problem."""
    members = order.built_in["portfolio"] or [order.built_in]
    parts = [table["part"] for member in members for slot in SLOTS for table in member[slot]]
    if (kind := repr((parts, type(order.problem), order.problem.rules))) not in _rehearsed:
        _rehearsed.add(kind)
        with contextlib.suppress(Exception):  # Without the others' parts the recipe may be no recipe.
            solve(order.problem, order.built_in | {"stop": _REHEARSAL}, workers=1)
        gc.collect()


def perform(order: Order) -> Trial:
    """Do a run on one core. Its failure is a result like any other."""
    if "seconds" in order.recipe["stop"]:
        # A process's first run is slowed by imports and their garbage, and one algorithm would pay for it.
        rehearse(order)
    try:
        result = solve(order.problem, order.recipe, seed=order.seed, plugins=order.plugins, workers=1)
    except (PluginError, RecipeError, RulesError) as error:
        return Trial(error=str(error))
    except Exception as error:
        return Trial(error=failure(error))
    return Trial(
        cost=result.cost,
        seconds=result.seconds,
        generations=result.generations,
        optimal=result.optimal,
        stopped=result.stopped,
        plan=result.plan,
        recipe=dict(result.recipe),
        history=result.history,
        parts=result.parts,
    )
