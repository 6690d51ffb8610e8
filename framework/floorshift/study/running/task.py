"""One run of a study, and how a worker carries it out."""

import contextlib
import copy
import gc
import math
import reprlib
import types
from typing import Any

import attrs

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import failure
from floorshift.engine.outcome import Outcome
from floorshift.engine.plugins.part import plain
from floorshift.engine.plugins.sources import Source
from floorshift.engine.pricer import ExtraCost
from floorshift.engine.recipe import SLOTS, Table
from floorshift.layout import RulesError
from floorshift.result import Result
from floorshift.solving import solve
from floorshift.study.design.problems import is_built_in
from floorshift.study.trial import MOST_OBJECTIVES, Trial

_WARM_UP = {"seconds": 0.02}
_warmed_up: set[str] = set()


@attrs.frozen(eq=False)
class Task:
    """All that a worker needs for a run."""

    plugins: tuple[Source, ...]
    problem: Any
    recipe: Table
    extra_cost: ExtraCost | None
    seed: int
    built_in: Table
    """The recipe with only Floorshift's own parts, which can warm a worker up without a plugin noticing."""


def warm_up(task: Task) -> None:
    """Run the task's built-in parts for a moment, unless this process has run them on such a problem."""
    if not is_built_in(task.problem):  # A user's cost may be slow, or count its calls.
        return
    members = task.built_in["portfolio"] or [task.built_in]
    parts = [table["part"] for member in members for slot in SLOTS for table in member[slot]]
    if (kind := repr((parts, type(task.problem), task.problem.rules))) not in _warmed_up:
        _warmed_up.add(kind)
        with contextlib.suppress(Exception):  # Without the others' parts the recipe may be no recipe.
            solve(task.problem, task.built_in | {"stop": _WARM_UP}, workers=1)
        gc.collect()


def perform(task: Task) -> Trial:
    """Do a run on one core. Its failure is a result like any other."""
    if "seconds" in task.recipe["stop"]:
        # A process's first run is slowed by imports and their garbage, and one algorithm would pay for it.
        warm_up(task)
    try:
        recipe, plugins = _untouched(task)
        return _trial(
            solve(
                task.problem,
                recipe,
                seed=task.seed,
                plugins=plugins,
                extra_cost=task.extra_cost,
                workers=1,
            )
        )
    except (PluginError, RecipeError, RulesError) as error:
        return Trial(error=str(error))
    except Exception as error:
        return Trial(error=failure(error))


def _untouched(task: Task) -> tuple[Table, list[Source]]:
    """The recipe and the plugins, with copies of the objects behind the parts: no run meets another's.

    The engine copies a part that is an instance, but not the owner of a method, nor most parameters' values.
    A plugin that only observes is left as it is, since its owner may want to see what it saw.
    """
    copies: dict[int, Any] = {}

    def copied(thing: Any) -> Any:
        try:
            return copy.deepcopy(thing, copies)
        except Exception as error:
            raise PluginError(
                f"{reprlib.repr(thing)} cannot be copied: {failure(error)}. "
                "Each run needs its own copy, so keep files and locks outside the part."
            ) from error

    def renewed(source: Source) -> Source:
        if isinstance(source.plugin, types.ModuleType):
            return source
        offers = any(hasattr(source.plugin, f"floorshift_{slot}") for slot in (*SLOTS, "recipes"))
        return (
            Source(source.supplier, copied(source.plugin))
            if offers or id(source.plugin) in copies
            else source
        )

    recipe = copied(task.recipe)
    return recipe, [renewed(source) for source in task.plugins]


def _trial(found: Result | Outcome) -> Trial:
    facts = ("cost", "seconds", "generations", "evaluations", "optimal", "stopped", "history", "parts")
    trial = Trial(recipe=dict(found.recipe), **{name: getattr(found, name) for name in facts})
    if isinstance(found, Result):
        return attrs.evolve(trial, plan=plain(found.plan))
    if found.cost == -math.inf:
        return Trial(error=f"The best cost found is {found.cost}, which stands for no solution.")
    front = plain(found.as_dict().get("front", []))
    if front and (count := len(front[0]["objectives"])) > MOST_OBJECTIVES:
        return Trial(
            error=f"A study compares up to {MOST_OBJECTIVES} objectives, and this problem has {count}."
        )
    history = tuple(point for point in found.history if point[1] < found.ceiling and not front)
    return attrs.evolve(trial, plan=plain(found.solution), front=front, history=history)
