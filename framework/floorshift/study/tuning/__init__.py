"""Tune a recipe with Optuna, and test the outcome on problems and seeds that took no part in that."""

import math
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Unpack

import attrs
import numpy as np

from floorshift.engine.errors import PluginError, RecipeError
from floorshift.engine.plugins.parameters import Parameter
from floorshift.engine.plugins.part import name_of, plain
from floorshift.engine.recipe import RECIPE_FORMAT, RecipeLike, Table
from floorshift.layout import InputError, Plant
from floorshift.study.design.algorithms import BUILT_IN_RECIPE, idle_parts, named_recipes
from floorshift.study.design.options import StudyOptions, registry_for
from floorshift.study.design.problems import Problems, by_title, identity, named_problems, seed_list
from floorshift.study.judging.scores import Scores
from floorshift.study.running.runner import Runner, runner_for
from floorshift.study.study import Study
from floorshift.study.trial import Trial
from floorshift.study.tuning.ranges import Choices, Ranges, candidates
from floorshift.system.extras import require

_TRIALS = Parameter("trials", kind=int, least=1)
_SEED = Parameter("seed", kind=int, least=0, most=2**32 - 1)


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
        figure = (
            f"{abs(self.saving):.3f}% {'less' if self.saving > 0 else 'more'}" if self.saving else "the same"
        )
        outcome = "it cannot be compared" if math.isnan(self.saving) else f"it cost {figure}"
        winners = {contrast.winner for contrast in evidence.contrasts} - {None}
        helped = winners == {"tuned"} and not self.test.failures
        advice = "" if helped else " The tuned recipe is not shown to be better."
        return (
            f"In tuning, the tuned recipe cost {self.promise:.3f}% less than the start. "
            f"On {fresh} {outcome}. {evidence.headline}{advice}"
        )

    def toml(self) -> str:
        """The recipe as a file. It extends nothing, so it outlasts changes to the one it came from."""
        import tomli_w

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
    from floorshift.files.writing.atomic import write_whole
    from floorshift.files.writing.checks import check_destination

    given = by_title(problems)
    held = None if test_problems is None else by_title(test_problems)
    registry = registry_for(options, [*given, *(held or ())])
    training, testing = _split(named_problems(given), None if held is None else named_problems(held))
    if algorithm is None:
        algorithm = "hybrid" if all(isinstance(problem, Plant) for problem in training.values()) else "auto"
    seeds = seed_list(seeds)
    trials = _TRIALS.checked(trials)
    seed = _SEED.checked(seed)
    unseen = [max(seeds) + number for number in seed_list(test_seeds)]
    if out is not None:
        if Path(out).suffix.lower() != ".toml":
            raise InputError(f"{out}: a recipe is known by the ending .toml. End the name in that.")
        check_destination(out, [] if isinstance(algorithm, Mapping) else [algorithm])
    progress = options.get("progress")
    (start,) = named_recipes({"start": algorithm}, training.values(), options, registry).values()
    del start[BUILT_IN_RECIPE]  # The tuned recipe will be the user's own.
    choices = candidates(choose or {}, start, training.values(), registry)
    idle = idle_parts(start, training.values(), registry)
    ranges = Ranges(start, choices, options.get("settings") or {}, idle, registry)
    with runner_for(registry, None if folder is None else Path(folder), options) as runner:
        best, promise = _search(ranges, _Judge(runner, training, seeds, start), trials, seed, progress)
        best = best | {"description": f"Tuned on {', '.join(training)}"}
        tuning = Tuning(best, tuple(training), promise, Study(()))
        if out is not None:  # Now, so that an interrupted test does not cost the recipe.
            write_whole(out, tuning.toml().encode(), precious=True)
        test = Study(tuple(runner.run(testing, lambda _: {"start": start, "tuned": best}, unseen, progress)))
    if folder is not None:
        test.write(folder)
    return attrs.evolve(tuning, test=test)


class _Judge:
    """Scores recipes on the same problems and seeds, so that luck with a seed falls on all alike."""

    def __init__(
        self, runner: Runner, problems: Mapping[str, Any], seeds: Sequence[int], start: Table
    ) -> None:
        self._bench = runner
        self._problems = problems
        self._seeds = seeds
        self._start = self._run("start", start)
        for trial in (trial for trial in self._start if trial.cost is None):
            raise PluginError(f"The starting recipe fails on {trial.problem}: {trial.error}")

    def saving(self, recipe: Table) -> float:
        """The mean percentage by which a recipe beats the start. One that ever fails is the worst."""
        try:
            trials = self._start + self._run("tried", recipe)
        except RecipeError:  # A part may refuse a combination of values that are each within range.
            return -math.inf
        # They are scored together, since hypervolumes compare only on one scale.
        order = list(self._problems)
        before, after = (
            Scores(tuple(sorted(trials, key=lambda t: order.index(t.problem)))).costs.mean(axis=2).T
        )
        saving = float(np.mean(100 * (before - after) / np.where(before, abs(before), 1)))
        return -math.inf if math.isnan(saving) else round(saving, 9)

    def _run(self, name: str, recipe: Table) -> list[Trial]:
        return self._bench.run(self._problems, lambda _: {name: recipe}, self._seeds)


def _search(
    ranges: Ranges, judge: _Judge, trials: int, seed: int, progress: Callable[[float, str], None] | None
) -> tuple[Table, float]:
    import optuna

    best = ranges.start
    promise = 0.0
    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        search = optuna.create_study(direction="maximize", sampler=optuna.samplers.TPESampler(seed=seed))
        search.enqueue_trial(ranges.origin())
        for done in range(1, trials + 1):
            recipe = ranges.draw(trial := search.ask())
            if not trial.params:
                raise RecipeError(
                    "The recipe has nothing to tune. Give a parameter a range, as in "
                    "parameter(2, tune=(1, 8)), or name a slot whose part may be chosen."
                )
            search.tell(trial, saving := judge.saving(recipe))
            if saving > promise:
                best = recipe
                promise = saving
            if progress:
                progress(done / trials, f"trial {done} of {trials}, {promise:.3f}% saved")
    finally:
        optuna.logging.set_verbosity(verbosity)
    return best, promise


def _split(problems: dict[str, Any], given: dict[str, Any] | None) -> tuple[dict[str, Any], dict[str, Any]]:
    """The problems to tune on, and those to test on."""
    if given is None:
        held = list(problems)[1::3]
        training = {name: problem for name, problem in problems.items() if name not in held}
        return training, {name: problems[name] for name in held} or training
    seen = {identity(problem) for problem in problems.values()}
    testing = {}
    for name, problem in given.items():
        if identity(problem) in seen:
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
