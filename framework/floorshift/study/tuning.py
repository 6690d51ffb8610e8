"""Tune a recipe with Optuna, and test the outcome on problems and seeds that took no part in that."""

import contextlib
import functools
import math
import os
import typing
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Unpack

import attrs
import numpy as np
import tomli_w

from floorshift.engine.errors import PluginError, RecipeError, nearest
from floorshift.engine.plugins.part import RATE, Parameter, name_of, plain
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipe import RECIPE_FORMAT, SLOTS, RecipeLike, Table, members_of
from floorshift.engine.recipes.algorithm import resolve
from floorshift.files.writing.atomic import write_whole
from floorshift.files.writing.checks import check_destination
from floorshift.layout import InputError, Plant
from floorshift.study import design
from floorshift.study.design import Problems, StudyOptions
from floorshift.study.runner import Runner, runner_for
from floorshift.study.scores import Scores
from floorshift.study.study import Study
from floorshift.system.extras import require

_TRIALS = Parameter("trials", kind=int, least=1)
_SEED = Parameter("seed", kind=int, least=0, most=2**32 - 1)

Judge = Callable[[Table], float]
"""It gives the mean percentage by which a recipe beats the start. One that ever fails is the worst."""
Pick = Callable[[str, Parameter, Any], Any]
"""It gives a value for the setting at a path, which is of this parameter, and has this value at the start."""
Choices = Mapping[str, Sequence[str] | None]
"""For some slots, the parts to choose among, or None for all that suit the problems."""


@attrs.frozen(eq=False)
class Tuning:
    """A tuned recipe, and how it does against the one that it started from."""

    recipe: Table
    tuned_on: tuple[str, ...]
    promise: float
    """The percentage that it saved in tuning. The best of many tries is partly luck, so this flatters it."""
    test: Study
    """The algorithms "start" and "tuned", on new seeds and, if there were any, on other problems."""

    @property
    def saving(self) -> float:
        """The points of gap that it saved in the test: negative if it did worse, NaN if it always failed."""
        gaps = self.test.evidence.gaps
        return gaps["start"].mean - gaps["tuned"].mean if len(gaps) == 2 else math.nan

    @property
    def verdict(self) -> str:
        """A few sentences on whether tuning helped."""
        if self.promise <= 0:
            return "No trial beat the starting recipe, so the tuned recipe is the same."
        evidence = self.test.evidence
        fresh = "problems and seeds that it was not tuned on"
        if set(self.test.problems) <= set(self.tuned_on):
            fresh = "new seeds of the one problem, which say nothing of other problems,"
        saving = self.saving
        figure = f"{abs(saving):.3f}% {'less' if saving > 0 else 'more'}" if saving else "the same"
        outcome = "it cannot be compared" if math.isnan(saving) else f"it cost {figure}"
        winners = {contrast.winner for contrast in evidence.contrasts} - {None}
        helped = winners == {"tuned"} and not self.test.failures
        advice = "" if helped else " The tuned recipe is not shown to be better."
        return (
            f"In tuning, the tuned recipe cost {self.promise:.3f}% less than the start. "
            f"On {fresh} {outcome}. {evidence.headline}{advice}"
        )

    def toml(self) -> str:
        """The recipe as a file. It extends nothing, so it outlasts changes to the one it came from."""
        return tomli_w.dumps({"format": RECIPE_FORMAT} | _written(self.recipe))


def tune(
    problems: Problems,
    algorithm: RecipeLike | None = None,
    *,
    trials: int = 50,
    seeds: int | Iterable[int] = 2,
    test_problems: Problems | None = None,
    test_seeds: int = 10,
    choose: Choices | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    folder: str | os.PathLike[str] | None = None,
    **options: Unpack[StudyOptions],
) -> Tuning:
    """Try variations of a recipe, each on every problem and seed, and test the best against the start.

    The start is `hybrid` for layouts, and for other problems what `auto` means there.
    Without `test_problems`, every third problem is held back for the test. `choose` names slots whose part
    may change, and what `settings` sets is not tuned. `out` is a TOML file for the recipe. `folder` keeps the
    runs, so that the same call carries on after an interruption, and gets the report of the test.
    """
    require("tune", "Tuning", InputError)
    given = design.by_title(problems)
    held = [] if test_problems is None else design.by_title(test_problems)
    registry = design.registry_for(options, [*given, *held])
    training, testing = _split(design.named_problems(given), design.named_problems(held) if held else {})
    if algorithm is None:
        algorithm = "hybrid" if all(isinstance(problem, Plant) for problem in training.values()) else "auto"
    seeds = design.seed_list(seeds)
    trials = _TRIALS.checked(trials)
    seed = _SEED.checked(seed)
    unseen = [max(seeds) + number for number in design.seed_list(test_seeds)]
    if out is not None:
        if Path(out).suffix.lower() != ".toml":
            raise InputError(f"{out}: a recipe is known by the ending .toml. End the name in that.")
        check_destination(out, [] if isinstance(algorithm, Mapping) else [algorithm])
    progress = options.get("progress")
    recipes = design.Recipes(training.values(), registry)
    (start,) = recipes.named({"start": algorithm}, options).values()
    del start[design.BUILT_IN_RECIPE]  # The tuned recipe will be the user's own.
    choices = {slot: _candidates(slot, names, start, recipes) for slot, names in (choose or {}).items()}
    ranges = _Ranges(start, choices, options.get("settings") or {}, recipes.acting(start), registry)
    with runner_for(registry, None if folder is None else Path(folder), options) as runner:
        best, promise = _search(ranges, _judge(runner, training, seeds, start), trials, seed, progress)
        best = best | {"description": f"Tuned on {', '.join(training)}"}
        tuning = Tuning(best, tuple(training), promise, Study(()))
        if out is not None:  # Now, so that an interrupted test does not cost the recipe.
            write_whole(out, tuning.toml().encode(), precious=True)
        test = Study(tuple(runner.run(testing, lambda _: {"start": start, "tuned": best}, unseen, progress)))
    if folder is not None:
        test.write(folder)
    return attrs.evolve(tuning, test=test)


def _judge(runner: Runner, problems: Mapping[str, Any], seeds: Sequence[int], start: Table) -> Judge:
    """It scores recipes on the same problems and seeds, so that luck with a seed falls on all alike."""
    first = runner.run(problems, lambda _: {"start": start}, seeds)
    for trial in (trial for trial in first if trial.cost is None):
        raise PluginError(f"The starting recipe fails on {trial.problem}: {trial.error}")

    def saving(recipe: Table) -> float:
        try:
            trials = first + runner.run(problems, lambda _: {"tried": recipe}, seeds)
        except RecipeError:  # A part may refuse a combination of values that are each within range.
            return -math.inf
        # They are scored together, since hypervolumes compare only on one scale.
        trials.sort(key=lambda trial: [*problems].index(trial.problem))
        before, after = Scores(tuple(trials)).costs.mean(axis=2).T
        percent = float(np.mean(100 * (before - after) / np.where(before, abs(before), 1)))
        return -math.inf if math.isnan(percent) else round(percent, 9)

    return saving


def _search(
    ranges: "_Ranges", judge: Judge, trials: int, seed: int, progress: Callable[[float, str], None] | None
) -> tuple[Table, float]:
    import optuna

    origin: dict[str, Any] = {}
    ranges.recipe(functools.partial(_noted, origin))
    best = ranges.start
    promise = 0.0
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        search = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=seed))
        search.enqueue_trial(origin)
        for done in range(1, trials + 1):
            recipe = ranges.recipe(functools.partial(_suggested, trial := search.ask()))
            if not trial.params:
                raise RecipeError(
                    "The recipe has nothing to tune. Give a parameter a range, as in "
                    "parameter(2, tune=(1, 8)), or name a slot whose part may be chosen."
                )
            search.tell(trial, saving := judge(recipe))
            if saving > promise:
                best = recipe
                promise = saving
            if progress:
                progress(done / trials, f"trial {done} of {trials}, {promise:.3f}% saved")
    finally:
        optuna.logging.set_verbosity(verbosity)
    return best, promise


def _split(problems: dict[str, Any], given: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The problems to tune on, and those to test on."""
    if not given:
        held = list(problems)[1::3]
        training = {name: problem for name, problem in problems.items() if name not in held}
        return training, {name: problems[name] for name in held} or training
    seen = {design.identity(problem) for problem in problems.values()}
    testing = {}
    for name, problem in given.items():
        if design.identity(problem) in seen:
            raise InputError(f'"{name}" is among the problems to tune on, so it is no test. Leave it out.')
        testing[f"{name} (test)" if name in problems else name] = problem
    return problems, testing


def _written(value: Any) -> Any:
    """A recipe as TOML can hold it, with parts by name and no None."""
    if isinstance(value, Mapping):
        return {k: name_of(v) if k == "part" else _written(v) for k, v in value.items() if v is not None}
    if isinstance(value, list) and value and all(isinstance(item, Mapping) for item in value):
        return [_written(item) for item in value]
    return plain(value)


@attrs.frozen
class _Ranges:
    """The recipes that can be reached from one. `fixed` settings, and parts that never act, stay."""

    start: Table
    choices: Mapping[str, Sequence[str]]
    fixed: Collection[str]
    acts: Callable[[str, Table], bool]
    registry: Registry

    def recipe(self, pick: Pick) -> Table:
        """The one with the values that are picked."""
        members = self.start.get("portfolio", [])
        drawn = [self._member(member, f"portfolio.{at}.", pick) for at, member in enumerate(members, 1)]
        return self.start | {"portfolio": drawn} if drawn else self._member(self.start, "", pick)

    def _member(self, recipe: Table, prefix: str, pick: Pick) -> Table:
        drawn = dict(recipe)
        for slot in SLOTS[1:]:
            tables = recipe.get(slot, [])
            if names := self.choices.get(slot):
                named = {self.registry.meant(slot, table).name: table for table in reversed(tables)}
                first = next((name for name in named if name in names), names[0])
                name = pick(prefix + slot, Parameter(slot, kind=Literal[tuple(names)]), first)
                tables = [named.get(name, {"part": name})]
            if tables:
                drawn[slot] = [self._table(table, slot, prefix + slot, pick) for table in tables]
        return drawn

    def _table(self, table: Table, slot: str, prefix: str, pick: Pick) -> Table:
        part = self.registry.meant(slot, table)
        drawn = dict(table)
        for one in [*part.parameters.values(), *[RATE] * part.has_rate] if self.acts(slot, table) else ():
            path = f"{prefix}.{part.name}.{one.name}"
            if (one.tune or one.choices) and not {path, f"{prefix}.{one.name}"} & {*self.fixed}:
                drawn[one.name] = pick(path, one, table.get(one.name, one.default))
        return drawn


def _candidates(slot: str, named: Sequence[str] | None, start: Table, recipes: design.Recipes) -> list[str]:
    """The parts to choose among, once it is known that each can stand in the recipe."""
    if slot not in SLOTS[1:]:
        raise RecipeError(f'"{slot}" is not a slot whose part can be chosen. {nearest(slot, SLOTS[1:])}')
    host = members_of(start)[0] | {"stop": start["stop"]}
    found = []
    for name in dict.fromkeys(named or [part.name for part in recipes.registry.offered(slot)]):
        with contextlib.nullcontext() if named else contextlib.suppress(RecipeError):
            for problem in recipes.problems:
                resolve(host | {slot: [{"part": name}]}, problem, recipes.registry)
            found.append(name)
    return found


def _suggested(trial: Any, path: str, parameter: Parameter, _: object) -> Any:
    if not parameter.tune:
        return trial.suggest_categorical(path, parameter.choices)
    low, high = parameter.tune
    # A range that spans a power of ten is a question of scale.
    log = 0 < low <= high / 10
    kinds = typing.get_args(parameter.kind) or (parameter.kind,)
    if float not in kinds and (int in kinds or type(parameter.default) is int):
        return trial.suggest_int(path, int(low), int(high), log=log)
    return float(f"{trial.suggest_float(path, low, high, log=log):.4g}")


def _noted(origin: dict[str, Any], path: str, parameter: Parameter, value: Any) -> Any:
    """The start's own value, which is noted for the first trial if it lies within the range."""
    low, high = parameter.tune or (math.nan, math.nan)
    if value in parameter.choices or (isinstance(value, int | float) and low <= value <= high):
        origin[path] = value
    return value
