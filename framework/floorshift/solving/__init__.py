"""Solve a layout problem: search it, and price what was found by the plain formula."""

import contextlib
import functools
import math
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, Unpack, overload

import attrs
import numpy as np

from floorshift.engine.costs import ExtraCost, Foldable
from floorshift.engine.encoding import Abilities
from floorshift.engine.errors import Interrupted, PluginError
from floorshift.engine.options import Options
from floorshift.engine.outcome import Outcome, course_of, ending_at
from floorshift.engine.recipe import RecipeLike
from floorshift.engine.search import search as run_engine
from floorshift.layout import Plan, Plant, RulesError
from floorshift.layout.pricing import figure
from floorshift.layout.verified import is_verified
from floorshift.result import Extra, FrontPoint, Result, instead
from floorshift.solving.any_problem import solve_any
from floorshift.solving.preliminaries import Series, with_preliminaries

_MOST_DELAYS = 12
_SAMPLES = 32


def search(problem: object, algorithm: RecipeLike, **options: Unpack[Options]) -> Outcome:
    """Run `algorithm`, a `Recipe` or its name or TOML file, on a `problem` of any kind, with these `options`.

    Returns an `Outcome`. Raises `RecipeError` if the recipe or an option cannot be used, `CheckpointError`
    if the checkpoint cannot, `PluginError` if a part fails, and `Interrupted` on Ctrl-C, SIGTERM or SIGHUP.
    """
    if isinstance(problem, Plant):
        is_counted = options.get("generations") or options.get("evaluations")
        problem = with_best_alone(problem, None if is_counted else options.get("seconds"))
    return run_engine(problem, algorithm, **options)


@overload
def solve(problem: Plant, algorithm: RecipeLike = "auto", **options: Unpack[Options]) -> Result: ...
@overload
def solve(
    problem: object, algorithm: RecipeLike = "auto", **options: Unpack[Options]
) -> Result | Outcome: ...
def solve(problem: object, algorithm: RecipeLike = "auto", **options: Unpack[Options]) -> Result | Outcome:
    """Find a plan for `problem`. `algorithm` is a `Recipe`, or its name or TOML file.

    The `options` are those of `search`, except that `start` is one plan or a result.

    Returns a `Result`, whose plan breaks no rule. A problem that is no layout gives an `Outcome`, and its
    `start` is a solution or an outcome. Raises `RulesError` if no plan was found that meets the rules,
    `InputError` if `start` does not fit the problem, and all that `search` raises.
    """
    if not isinstance(problem, Plant):
        return solve_any(problem, algorithm, options)
    return solve_from(problem, algorithm, starts_in(options), options)


def starts_in(options: Options) -> list[Plan]:
    """The plan that is their `start`, if they have one."""
    start: Any = options.get("start")
    return [] if start is None else [start.plan if isinstance(start, Result) else start]


def solve_from(problem: Plant, algorithm: RecipeLike, starts: Sequence[Plan], options: Options) -> Result:
    """`solve`, beginning from any number of plans."""
    problem.check_rules()
    for plan in starts:
        problem.price(plan)
    return with_preliminaries(_searched, problem, algorithm, starts, options)


def with_best_alone(problem: Plant, seconds: float | None = None) -> Plant:
    """The problem with costs to measure its regret from, if it needs those. Untimed, they never vary."""
    return Series(_searched).knowing_best_alone(problem, seconds, {"islands": 1})


def _searched(problem: Plant, algorithm: RecipeLike, starts: Sequence[Plan], options: Options) -> Result:
    # The plans become a part of the recipe, and TOML has no null.
    given = [[["" if at is None else at for at in layout] for layout in plan] for plan in starts]
    options = {**options, "start": given}
    result_of = functools.partial(_result, problem, starts=starts, extra_cost=options.get("extra_cost"))
    try:
        return result_of(run_engine(problem, algorithm, **options))
    except Interrupted as interruption:
        try:
            raise Interrupted(result_of(interruption.result)) from None
        except RulesError:
            raise KeyboardInterrupt from None
    except PluginError as error:
        outcome, error.result = error.result, None
        with contextlib.suppress(RulesError, PluginError):
            error.result = outcome and result_of(outcome)
        raise


def _result(problem: Plant, outcome: Outcome, starts: Sequence[Plan], extra_cost: ExtraCost | None) -> Result:
    abilities, plan = Abilities.of(outcome.encoding), outcome.solution
    spent = outcome.stopped == "evaluations" and outcome.feasible
    known = _added(outcome) if spent and extra_cost and not isinstance(extra_cost, Foldable) else None
    result = Result(
        problem=problem,
        plan=plan,
        **course_of(outcome),
        front=tuple(
            FrontPoint(m.objectives, abilities.decode(m.genome)) for m in outcome.front if m.objectives[1:]
        ),
        extra=extra_cost and Extra(extra_cost, abilities.encode, plan, outcome.genome, known),
    )
    if discord := next(_discords(result, outcome), None):
        warnings.warn(
            f"The search minimised another cost: {discord}. Give the difference as extra_cost.",
            RuntimeWarning,
            stacklevel=3,
        )
        # Of the plans on the way, nothing is known but what the search took them to cost.
        trace = tuple((seconds, count, result.objective) for seconds, count, _ in result.trace[-1:])
        result = attrs.evolve(result, optimal=False, trace=trace, searched_otherwise=True)
    elif known is None:
        result = _steadied(result)
        for rival in (instead(result, other) for other in _rivals(result, starts, abilities.exhaustive)):
            if (
                rival
                and not rival.pricing.broken
                and (result.pricing.broken or rival.objective < result.objective - 1e-12 * abs(result.cost))
            ):
                result = attrs.evolve(
                    rival, trace=(*result.trace, (result.seconds, result.evaluations, rival.objective))
                )
    if result.pricing.broken:
        raise _refusal(result, unseen=outcome.feasible)
    if result.cost == math.inf:
        raise RulesError(
            "The extra cost was infinite for every plan that was tried. Search for longer, or give a penalty "
            "that falls as a plan comes nearer to being of use.",
            proved=False,
        )
    return result


def _steadied(result: Result) -> Result:
    """An encoding may only come near today's rectangles, and what it gains by that is no saving."""
    plan = result.problem._steadied(result.plan)
    steady = None if plan is result.plan else instead(result, plan)
    if not steady or steady.pricing.broken:
        return result
    last = [(seconds, count, steady.objective) for seconds, count, _ in result.trace[-1:]]
    return attrs.evolve(
        steady, optimal=result.optimal, trace=ending_at(steady.objective, [*result.trace[:-1], *last])
    )


def _discords(result: Result, outcome: Outcome) -> Iterator[str]:
    """Where the search and the problem differ on a cost. A proof needs them to agree on other plans too."""
    pairs: list[tuple[float, Result | None, str]] = [(outcome.cost, result, "this plan")]
    if outcome.optimal and not is_verified(result.problem.price):
        encoding, rng = outcome.encoding, np.random.default_rng(0)
        for genome in (encoding.random(rng) for _ in range(_SAMPLES)):
            other = instead(result, Abilities.of(encoding).decode(genome))
            pairs.append((encoding.cost(genome), other, "another plan"))
    for cost, priced, which in pairs:
        if (
            priced
            and cost < outcome.ceiling
            and not math.isclose(priced.objective, cost, rel_tol=1e-6, abs_tol=1e-9)
        ):
            yield f"{figure(cost)} for {which}, which the problem prices at {figure(priced.objective)}"


def _added(outcome: Outcome) -> float:
    """What an extra cost added to the best genome, worked out with no call beyond the limit on them."""
    plain = np.ravel(outcome.encoding.cost(outcome.genome))[0]
    # Of all the numbers that make up the sum, the shortest is likeliest to be the one that was added.
    added = float(outcome.cost - plain)
    shortened = (float(f"{added:.{digits}e}") for digits in range(17))
    return next((one for one in shortened if plain + one == outcome.cost), added)


def _rivals(result: Result, starts: Sequence[Plan], exhaustive: bool) -> Iterator[Plan]:
    """Plans that a search may miss: those given, and keeping today's layout for a while.

    That may have no genome. With copies it is one of many layouts that differ only in their moves.
    """
    for start in starts:
        yield [list(layout) for layout in start]
    if (result.problem.copies or not exhaustive) and (today := result.problem.current_layout):
        periods = len(result.plan)
        kept = result.problem.today_held() or [today] * periods
        for delay in sorted({*range(1, min(periods, _MOST_DELAYS)), periods}):
            yield kept[:delay] + result.plan[delay:]


def _refusal(nearest: Result, unseen: bool) -> RulesError:
    """`unseen` means that the search took the plan to keep the rules, and so has proved nothing of them."""
    broken, proved = nearest.pricing.broken, nearest.optimal and not unseen
    among = f" {nearest.problem.scope}".rstrip()
    verdict = f"The rules are impossible{among}: every plan breaks one. Relax a rule."
    if unseen:
        verdict = (
            "The encoding sees no fault in a plan that breaks a rule, though another plan may keep them all. "
            "Its costs must add its penalty for every rule of the problem."
        )
    elif not proved and nearest.stopped in ("generations", "optimal") and not nearest.generations:
        verdict = (
            "No plan that meets the rules was found in this algorithm's one pass, though one may exist. "
            "Search with auto, or relax a rule."
        )
    elif not proved:
        verdict = (
            f"No plan that meets the rules was found in the time ({nearest.seconds:.1f} s), though one may "
            "exist. Search for longer, or relax a rule."
        )
    lines = [f"{verdict} The nearest plan breaks:", *broken[:5], *["..."] * (len(broken) > 5)]
    tightest = f"\n{nearest.problem.tightest()}".rstrip()
    return RulesError("\n  ".join(lines) + tightest, proved=proved)
