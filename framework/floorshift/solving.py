"""Solve a layout problem."""

from typing import Any, Unpack

from floorshift.engine import Interrupted, Outcome, search
from floorshift.engine.recipe import RecipeLike
from floorshift.engine.searching import Options
from floorshift.layout import Plant, RulesError
from floorshift.result import Result


def solve(problem: Plant, recipe: RecipeLike = "auto", **options: Unpack[Options]) -> Result:
    """Find a plan. `recipe` is a name, the path of a TOML file, or a `Recipe`; `start` is a plan or a result.

    The plan never breaks a rule: if none was found that meets them all, `RulesError` is raised. On Ctrl-C it
    raises `Interrupted`, whose `result` is the best so far.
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
        options["start"] = [plan]
    try:
        return _result(problem, search(problem, recipe, **options))
    except Interrupted as interruption:
        try:
            raise Interrupted(_result(problem, interruption.result)) from None
        except RulesError:
            raise KeyboardInterrupt from None


def _result(problem: Plant, outcome: Outcome) -> Result:
    encoding = outcome.encoding
    result = Result(
        problem=problem,
        plan=encoding.decode(outcome.genome),
        optimal=outcome.optimal,
        seed=outcome.seed,
        generations=outcome.generations,
        seconds=outcome.seconds,
        stopped=outcome.stopped,
        recipe=outcome.recipe,
        history=tuple(
            point for point in outcome.history if point[1] < getattr(encoding, "ceiling", point[1] + 1)
        ),
        parts=outcome.parts,
    )
    if broken := result.pricing.broken:
        nearest = "\n".join(f"  {sentence}" for sentence in broken[:5]) + "\n  ..." * bool(broken[5:])
        if outcome.optimal:
            verdict = "The rules are impossible: every plan breaks one. Relax a rule."
        else:
            verdict = (
                f"No plan that meets the rules was found in the time ({outcome.seconds:.1f} s), though one may "
                "exist. Search for longer, or relax a rule."
            )
        raise RulesError(f"{verdict} The nearest plan breaks:\n{nearest}", proved=outcome.optimal)
    return result
