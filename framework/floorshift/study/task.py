"""One run of a study, and how a worker carries it out."""

import contextlib
import copy
import gc
import math
import os
import types
from typing import Any

import attrs

from floorshift.engine.encoding import Abilities
from floorshift.engine.errors import PluginError, RecipeError, blaming, failure
from floorshift.engine.hooks import hookimpl
from floorshift.engine.islands.serialisation import module_of
from floorshift.engine.options import Options
from floorshift.engine.outcome import Outcome, course_of
from floorshift.engine.plugins import scripts
from floorshift.engine.plugins.part import plain
from floorshift.engine.plugins.sources import Source
from floorshift.engine.recipe import SLOTS, Table, members_of
from floorshift.layout import RulesError
from floorshift.result import Result
from floorshift.solving import solve
from floorshift.study.design import is_built_in
from floorshift.study.trials import Trial
from floorshift.system.fingerprints import fingerprint_of

_MOST_OBJECTIVES = 6
"""The time that a hypervolume takes grows steeply with their number."""
_WARM_UP = {"seconds": 0.02}
_warmed_up: set[str] = set()


@attrs.frozen(eq=False)
class Task:
    """All that a worker needs for a run."""

    problem: Any
    recipe: Table
    built_in: Table
    """The recipe with only Floorshift's own parts, which can warm a worker up without a plugin noticing."""
    plugins: list[Source]
    options: Options
    home: int = attrs.field(factory=os.getpid)
    """The process of the study."""


def warm_up(task: Task) -> None:
    """Run the task's built-in parts for a moment, unless this process has run them on such a problem."""
    if not is_built_in(task.problem):  # A user's cost may be slow, or count its calls.
        return
    parts = [one["part"] for member in members_of(task.built_in) for slot in SLOTS for one in member[slot]]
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
    watchers = [s for s in task.plugins if not (s.offers() or scripts.behind([module_of(s.plugin)]))]
    try:
        return fingerprint_of([vars(source.hooks()) for source in watchers])
    except TypeError:
        return ""


def attempt(task: Task) -> Trial:
    """Do a run on one core. Its failure is a result like any other."""
    if "seconds" in task.recipe["stop"]:
        # A process's first run is slowed by imports and their garbage, and one algorithm would pay for it.
        warm_up(task)
    try:
        recipe, plugins = _untouched(task)
        outcomes: list[Outcome] = []  # A layout's result is only a part of the search's outcome.
        keep = hookimpl(lambda outcome: outcomes.append(outcome))
        witness = types.SimpleNamespace(floorshift_finished=keep)
        options: Options = {**task.options, "plugins": [*plugins, witness], "workers": 1}
        return _trial(solve(task.problem, recipe, **options), outcomes[-1])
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
    advice = "Each run needs its own copy, so keep files and locks outside the part."
    with blaming("A part or its plugin cannot be copied", advice):
        recipe = copy.deepcopy(task.recipe, copies)
        plugins = task.plugins.copy()
        for place, source in enumerate(plugins):
            is_behind_a_part = source.offers() or id(source.plugin) in copies
            if is_behind_a_part and not isinstance(source.plugin, types.ModuleType):
                plugins[place] = Source(source.supplier, copy.deepcopy(source.plugin, copies))
    return recipe, plugins


def _trial(found: Result | Outcome, outcome: Outcome) -> Trial:
    count = len(outcome.front[0].objectives)
    if math.isinf(found.cost):
        return Trial(error=f"The best cost found is {found.cost}, which stands for no solution.")
    if count > _MOST_OBJECTIVES:
        return Trial(error=f"A study compares up to {_MOST_OBJECTIVES} objectives, and this has {count}.")
    abilities = Abilities.of(outcome.encoding)
    course = course_of(found)
    course["trace"] = found.trace if count == 1 else ()
    trial = Trial(
        **course,
        cost=found.objective if isinstance(found, Result) else found.cost,
        plan=plain(found.plan if isinstance(found, Result) else found.solution),
        signs=abilities.objective_signs and tuple(map(int, abilities.signed((1,) * count))),
        front=plain(outcome.as_dict()["front"]) if count > 1 else [],
    )
    if isinstance(found, Result) and found.searched_otherwise:
        trace = trial.trace and outcome.trace
        return attrs.evolve(trial, cost=outcome.cost, formula_cost=found.cost, trace=trace)
    return trial
