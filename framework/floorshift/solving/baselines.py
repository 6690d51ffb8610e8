"""What a plan is measured against: keeping today's layout, and the best layout that never moves."""

import contextlib
from collections.abc import Iterable, Iterator
from typing import Any

import attrs
import numpy as np

from floorshift.layout import BayProblem, InputError, Plan, Plant, Pricing, Problem, RulesError
from floorshift.layout.limits import MAX_NUMBER
from floorshift.result import Result

_LEAST_SECONDS, _MOST_SECONDS = 0.3, 10


@attrs.frozen
class Baseline:
    """A plan that moves nothing after the first period, priced on the real problem."""

    plan: Plan
    pricing: Pricing
    proved: bool = False
    """Whether no such plan can cost less."""


def keeping_today(problem: Plant) -> Baseline | None:
    """Today's layout in every period, even if it breaks a rule. None if it leaves out a department."""
    today = problem.current_layout
    return None if today is None else next(_priced(problem, [_held(problem, today)]), None)


def never_moving(result: Result) -> Baseline | None:
    """The best layout that a short search finds to set up once and then keep. None if none meets the rules.

    It is never worse than holding today's layout or one of the result's own. Setting it up is paid for.
    """
    problem = result.problem
    if must_move(problem):
        return None
    plans, proved = ([], True) if result.optimal and _stands_still(result.pricing) else _contenders(result)
    today = keeping_today(problem)
    best = _cheapest([*_priced(problem, [*plans, result.plan]), *([today] if today else [])])
    return best and attrs.evolve(best, proved=proved)


def must_move(problem: Plant) -> bool:
    """Whether some department's area changes, which is a move whatever the layout."""
    if not isinstance(problem, BayProblem):
        return False
    before, after = problem.areas[:-1], problem.areas[1:]
    return bool(((before != after) & (before > 0) & (after > 0)).any())


def _contenders(result: Result) -> tuple[list[Plan], bool]:
    """The best of the result's own layouts held, what a search makes of it, and whether that is proved."""
    standstill = _as_one_period(result.problem) or _with_moves_barred(result)
    layouts = {repr(layout): layout for layout in result.plan}.values()
    own = _cheapest(_priced(standstill, (_held(standstill, layout) for layout in layouts)))
    found = _search(standstill, result, own.plan if own else None)
    plans = [one.plan for one in (own, found) if one]
    # A plan of several periods may stand still without being one layout held: departments open and close.
    plans = [*(_held(result.problem, plan[0]) for plan in plans), *(plan for plan in plans if plan[1:])]
    return plans, found is not None and found.optimal and _stands_still(found.pricing)


def _search(standstill: Plant, result: Result, start: Plan | None) -> Result | None:
    # The solver is slow to load, and most outputs do without it.
    from floorshift.engine import Interrupted, RecipeError
    from floorshift.solving import solve

    # Too short a search would flatter the plan, so this one grows with the plan's own.
    seconds = min(max(result.seconds / 2, _LEAST_SECONDS), _MOST_SECONDS)
    if result.stopped == "interrupted":
        seconds = _LEAST_SECONDS
    try:
        return solve(standstill, seed=result.seed, seconds=seconds, start=start)
    except Interrupted as interruption:  # Ctrl-C cuts the comparison short, but must not cost the answer.
        found: Result = interruption.result
        return found
    except (RulesError, RecipeError):  # The rules force a move, or `auto` has no encoding for this floor.
        return None


def _as_one_period(problem: Plant) -> Plant | None:
    """The problem with its periods added up, if a layout costs as much in that as it does held in this."""
    keys = problem.as_dict() | {
        "periods": problem.periods[:1],
        "flows": problem.flows.sum(axis=0),
        "move_costs": problem.move_costs[0],
        "move_costs_per_distance": problem.move_costs_per_distance[0],
        "budgets": problem.budgets and problem.budgets.amounts[:1],
    }
    if isinstance(problem, BayProblem) and (problem.areas == problem.areas[0]).all():
        strictest = problem.max_aspect.min(axis=0)
        keys |= {
            "areas": problem.areas[0],
            "max_aspect": strictest if np.isfinite(strictest).all() else None,
        }
    elif isinstance(problem, Problem) and (problem.distances == problem.distances[0]).all():
        if "distances" in keys:
            keys["distances"] = problem.distances[0]
        if problem.placement_costs is not None:
            keys["placement_costs"] = problem.placement_costs.sum(axis=0)
        if problem.move_cost_table is not None:
            keys["move_cost_table"] = problem.move_cost_table[:1]
    else:
        return None
    try:
        return problem.from_dict(keys)
    except InputError:  # A sum is past the limit on numbers.
        return None


def _with_moves_barred(result: Result) -> Plant:
    """The problem in which any move after the first period costs more than the result's whole plan."""
    move_costs = result.problem.move_costs.copy()
    move_costs[1:] = min(np.ceil(abs(result.cost)) + 1, MAX_NUMBER)
    return result.problem.replace(move_costs=move_costs)


def _held(problem: Plant, layout: list[Any]) -> Plan:
    """The plan that keeps one layout, less any department while it is closed."""
    if not isinstance(problem, BayProblem):
        return [layout] * len(problem.periods)
    areas = dict(zip(problem.departments, problem.areas.T, strict=True))
    return [[e for e in layout if areas[str(e["department"])][t]] for t in range(len(problem.periods))]


def _priced(problem: Plant, plans: Iterable[Plan]) -> Iterator[Baseline]:
    for plan in plans:
        # A layout that is held has no place for a department that opens later.
        with contextlib.suppress(InputError):
            yield Baseline(plan, problem.price(plan))


def _cheapest(baselines: Iterable[Baseline]) -> Baseline | None:
    fit = (one for one in baselines if _stands_still(one.pricing) and not one.pricing.broken)
    return min(fit, key=lambda baseline: baseline.pricing.cost, default=None)


def _stands_still(pricing: Pricing) -> bool:
    return all(move.period == 0 for move in pricing.moves)
