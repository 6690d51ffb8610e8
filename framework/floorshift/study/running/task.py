"""One run of a study, and how a worker carries it out."""

import contextlib
import copy
import gc
import math
import os
import reprlib
import types
from typing import Any

import attrs

from floorshift.engine.costs import ExtraCost
from floorshift.engine.encoding import Abilities
from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.hints import failure
from floorshift.engine.hooks import hookimpl
from floorshift.engine.islands.serialisation import module_of
from floorshift.engine.outcome import Outcome
from floorshift.engine.plugins import scripts
from floorshift.engine.plugins.part import plain
from floorshift.engine.plugins.sources import Source
from floorshift.engine.recipe import SLOTS, Table
from floorshift.layout import RulesError
from floorshift.result import Result
from floorshift.solving import solve
from floorshift.study.design.problems import is_built_in
from floorshift.study.trial import MOST_OBJECTIVES, Trial
from floorshift.system.fingerprints import fingerprint_of

_WARM_UP = {"seconds": 0.02}
_warmed_up: set[str] = set()


@attrs.frozen(eq=False)
class Task:
    """All that a worker needs for a run."""

    plugins: tuple[Source, ...]
    problem: Any
    recipe: Table
    extra_cost: ExtraCost | None
    cache: bool | None
    seed: int
    built_in: Table
    """The recipe with only Floorshift's own parts, which can warm a worker up without a plugin noticing."""
    home: int = attrs.field(factory=os.getpid)
    """The process of the study."""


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


def perform(task: Task) -> Trial | None:
    """`attempt`, or None if a watcher took notes in a worker, where its owner would never see them."""
    is_away = task.home != os.getpid()
    notes = is_away and _watchers_notes(task)
    trial = attempt(task)
    return None if is_away and _watchers_notes(task) != notes else trial


def _watchers_notes(task: Task) -> str:
    """A digest of all that the watchers can reach. What a --plugin file keeps is nobody's to see."""
    watchers = [s for s in task.plugins if not (_offers(s) or scripts.behind([module_of(s.plugin)]))]
    try:
        return fingerprint_of([vars(source.hooks()) for source in watchers])
    except TypeError:
        return ""


@attrs.define
class _Witness:
    """Keeps the outcome of the search, of which a layout's result is only a part."""

    outcome: Any = None

    @hookimpl
    def floorshift_finished(self, outcome: Outcome) -> None:
        self.outcome = outcome


def attempt(task: Task) -> Trial:
    """Do a run on one core. Its failure is a result like any other."""
    if "seconds" in task.recipe["stop"]:
        # A process's first run is slowed by imports and their garbage, and one algorithm would pay for it.
        warm_up(task)
    try:
        recipe, plugins = _untouched(task)
        witness = _Witness()
        found = solve(
            task.problem,
            recipe,
            seed=task.seed,
            plugins=[*plugins, witness],
            extra_cost=task.extra_cost,
            cache=task.cache,
            workers=1,
        )
        return _trial(found, witness.outcome)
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
        is_shared = isinstance(source.plugin, types.ModuleType) or not (
            _offers(source) or id(source.plugin) in copies
        )
        return source if is_shared else Source(source.supplier, copied(source.plugin))

    recipe = copied(task.recipe)
    return recipe, [renewed(source) for source in task.plugins]


def _offers(source: Source) -> bool:
    return any(hasattr(source.plugin, f"floorshift_{slot}") for slot in (*SLOTS, "recipes"))


def _trial(found: Result | Outcome, outcome: Outcome) -> Trial:
    count = len(outcome.front[0].objectives)
    if math.isinf(found.cost):
        return Trial(error=f"The best cost found is {found.cost}, which stands for no solution.")
    if count > MOST_OBJECTIVES:
        return Trial(
            error=f"A study compares up to {MOST_OBJECTIVES} objectives, and this problem has {count}."
        )
    facts = ("cost", "seconds", "generations", "evaluations", "optimal", "stopped", "parts")
    abilities = Abilities.of(outcome.encoding)
    trial = Trial(
        **{name: getattr(found, name) for name in facts},
        recipe=dict(found.recipe),
        plan=plain(found.plan if isinstance(found, Result) else found.solution),
        signs=abilities.objective_signs and tuple(map(int, abilities.signed((1,) * count))),
        front=plain(outcome.as_dict()["front"]) if count > 1 else [],
        trace=() if count > 1 else found.trace,
        recorded=outcome.recorded,
    )
    if isinstance(found, Result) and found.searched_otherwise:
        return attrs.evolve(
            trial, cost=outcome.cost, formula_cost=found.cost, trace=trial.trace and outcome.trace
        )
    return attrs.evolve(trial, cost=found.objective) if isinstance(found, Result) else trial
