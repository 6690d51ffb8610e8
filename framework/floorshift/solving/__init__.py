"""Solve a layout problem."""

import contextlib
from collections.abc import Iterator
from typing import Any, Unpack

import attrs

from floorshift.engine.encoding import Abilities
from floorshift.engine.errors import Interrupted, PluginError
from floorshift.engine.options import Options
from floorshift.engine.outcome import Outcome
from floorshift.engine.recipe import RecipeLike
from floorshift.engine.search import search
from floorshift.layout import InputError, Plan, Plant, RulesError
from floorshift.result import Result

_MOST_DELAYS = 12


def solve(problem: Plant, algorithm: RecipeLike = "auto", **options: Unpack[Options]) -> Result:
    """Find a plan. `algorithm` is a `Recipe`, or its name or TOML file. `start` is a plan or a result.

    The plan never breaks a rule: if none was found that meets them all, `RulesError` is raised. On Ctrl-C it
    raises `Interrupted`, whose `result` is the best so far, as is that of a `PluginError` in mid-search.
    """
    if not isinstance(problem, Plant):
        raise TypeError(
            f"solve takes a layout problem, not a {type(problem).__name__}. "
            "Read files with floorshift.read, and use floorshift.search for other kinds of problem."
        )
    problem.check_rules()
    start: Any = options.get("start")
    plan = start.plan if isinstance(start, Result) else start
    if plan is not None:
        problem.price(plan)
        # The plan becomes a part of the recipe, and TOML has no null.
        options["start"] = [[["" if entry is None else entry for entry in layout] for layout in plan]]
    try:
        return _result(problem, search(problem, algorithm, **options), plan)
    except Interrupted as interruption:
        try:
            raise Interrupted(_result(problem, interruption.result, plan)) from None
        except RulesError:
            raise KeyboardInterrupt from None
    except PluginError as error:
        outcome, error.result = error.result, None
        with contextlib.suppress(RulesError):
            error.result = outcome and _result(problem, outcome, plan)
        raise


def _result(problem: Plant, outcome: Outcome, start: Plan | None) -> Result:
    encoding = outcome.encoding
    result = Result(
        problem=problem,
        plan=encoding.decode(outcome.genome),
        optimal=outcome.optimal,
        seed=outcome.seed,
        generations=outcome.generations,
        evaluations=outcome.evaluations,
        seconds=outcome.seconds,
        stopped=outcome.stopped,
        recipe=outcome.recipe,
        history=tuple(point for point in outcome.history if point[1] < outcome.ceiling),
        parts=outcome.parts,
    )
    for plan in _rivals(result, start, Abilities.of(encoding).exhaustive):
        # Today's layout has no place for a department that opens later.
        with contextlib.suppress(InputError):
            rival = attrs.evolve(result, plan=plan, optimal=False)
            if not rival.pricing.broken and (
                result.pricing.broken or rival.cost < result.cost - 1e-12 * abs(result.cost)
            ):
                result = attrs.evolve(rival, history=(*result.history, (result.seconds, rival.cost)))
    if result.pricing.broken:
        raise _refusal(result)
    return result


def _rivals(result: Result, start: Plan | None, exhaustive: bool) -> Iterator[Plan]:
    """Plans that may have no genome: the one given, and keeping today's layout for a while."""
    if start is not None:
        yield [list(layout) for layout in start]
    if not exhaustive and (today := result.problem.current_layout):
        periods = len(result.plan)
        for delay in sorted({*range(1, min(periods, _MOST_DELAYS)), periods}):
            yield [today] * delay + result.plan[delay:]


def _refusal(nearest: Result) -> RulesError:
    broken = nearest.pricing.broken
    verdict = "The rules are impossible: every plan breaks one. Relax a rule."
    if not nearest.optimal:
        verdict = (
            f"No plan that meets the rules was found in the time ({nearest.seconds:.1f} s), though one may "
            "exist. Search for longer, or relax a rule."
        )
    lines = [f"{verdict} The nearest plan breaks:", *broken[:5], *["..."] * (len(broken) > 5)]
    return RulesError("\n  ".join(lines), proved=nearest.optimal)
