"""Compare algorithms on problems, at equal budgets."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Unpack

from floorshift.engine.errors import RecipeError
from floorshift.engine.hints import nearest
from floorshift.engine.plugins.parameters import Parameter
from floorshift.solving.any_problem import meant
from floorshift.study.design.algorithms import Algorithms, Values, ablated, named_recipes, swept
from floorshift.study.design.options import StudyOptions, registry_for
from floorshift.study.design.problems import Problems, by_title, named_problems, seed_list
from floorshift.study.design.references import read_references
from floorshift.study.judging.scores import on_one_scale
from floorshift.study.running.runner import runner_for
from floorshift.study.study import Study

_WITHIN = Parameter("within", kind=float, least=0)


def compare(
    problems: Problems,
    algorithms: Algorithms,
    *,
    seeds: int | Iterable[int] = 10,
    out: str | os.PathLike[str] | None = None,
    sweep: Values | None = None,
    ablate: bool = False,
    swaps: Values | None = None,
    references: Mapping[str, float] | str | os.PathLike[str] | None = None,
    within: float = 1.0,
    control: str | None = None,
    **options: Unpack[StudyOptions],
) -> Study:
    """Run each algorithm on each problem with each seed. A run equals `solve(..., seed=seed, workers=1)`.

    `problems`, of any kind, and `algorithms` are lists, or mappings by name. `out` is a folder for the store,
    the tables and the report: what its store already holds is not run again. `sweep` runs every combination
    of some settings. `ablate` adds each recipe less one part, and `swaps` each recipe with one setting
    changed. Gaps are measured from `references`, or else from the best cost found, and a run meets its target
    `within` so many percent. With several objectives, a run is scored by the hypervolume of its front.
    `control` names the algorithm against which each other is tested, in place of testing every pair.
    """
    registry = registry_for(options, given := by_title(problems))
    named = named_problems(given)
    seeds = seed_list(seeds)
    within = _WITHIN.checked(within)
    known = _references(references, named)
    meanings = {id(problem): meant("floorshift:auto", [problem], registry) for problem in named.values()}
    designs = {}
    for meaning, problem in {meanings[id(problem)]: problem for problem in named.values()}.items():
        whole = swept(named_recipes(algorithms, [problem], options, registry), sweep or {}, registry)
        designs[meaning] = tables = ablated(whole, ablate, swaps or {}, named.values(), registry)
    if any(list(design) != list(tables) for design in designs.values()):
        raise RecipeError(
            '"auto" has other parts on each kind of problem here. Ablate it on one kind at a time.'
        )
    if control is None:
        control = next(iter(whole)) if len(whole) == 1 < len(tables) else None
    elif control not in list(tables):
        raise RecipeError(f'The control "{control}" is none of the algorithms. {nearest(control, tables)}')
    with runner_for(registry, None if out is None else Path(out), options) as runner:
        trials = runner.run(named, lambda one: designs[meanings[id(one)]], seeds, options.get("progress"))
    study = Study(on_one_scale(trials), known, within, control, runner.reused)
    if unused := [name for name in study.fronts if name in known]:
        words = (
            f"The reference cost of {', '.join(unused)} is not used: several objectives go by hypervolume."
        )
        warnings.warn(words, stacklevel=2)
    if out is not None:
        study.write(out)
    return study


def _references(
    given: Mapping[str, float] | str | os.PathLike[str] | None, problems: Iterable[str]
) -> dict[str, float]:
    if given is None:
        return {}
    listed = given if isinstance(given, Mapping) else read_references(given)
    if missing := [name for name in problems if name not in listed]:
        words = f"There is no reference cost for {', '.join(missing)}. The best cost found stands in."
        warnings.warn(words, stacklevel=3)
    return {name: listed[name] for name in problems if name in listed}
