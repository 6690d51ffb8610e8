"""Find what a plan is measured against: the best layout that never moves."""

from collections.abc import Iterable

import attrs
import numpy as np

from floorshift.engine.errors import Interrupted, RecipeError
from floorshift.engine.options import Options
from floorshift.layout import Plan, Plant, Pricing, RulesError
from floorshift.layout.limits import MAX_NUMBER
from floorshift.result import Result, instead, keeping_today
from floorshift.solving import solve

_LEAST_SECONDS, _MOST_SECONDS = 0.3, 10


def never_moving(result: Result) -> Result | None:
    """The best layout that a short search finds to set up once and then keep. None if none meets the rules.

    It is never worse than holding today's layout or one of the result's own. Setting it up is paid for. It
    is `optimal` if no plan that stands still can cost less.
    """
    if result.problem.must_move:
        return None
    plans, proved = ([], True) if result.optimal and _stands_still(result.pricing) else _contenders(result)
    best = _cheapest([*(instead(result, plan) for plan in plans), result, keeping_today(result)])
    return best and attrs.evolve(best, optimal=proved)


def _contenders(result: Result) -> tuple[list[Plan], bool]:
    """The best of the result's own layouts held, what a search makes of it, and whether that is proved."""
    problem = result.problem
    layouts = {repr(layout): layout for layout in result.plan}.values()
    own = _cheapest(instead(result, problem.held(layout)) for layout in layouts)
    standstill = (not result.extra and problem.as_one_period()) or _with_moves_barred(result)
    found = _search(standstill, result, own.plan[: len(standstill.periods)] if own else None)
    plans = [one.plan for one in (own, found) if one]
    # A plan of several periods may stand still without being one layout held: departments open and close.
    plans = [*(problem.held(plan[0]) for plan in plans), *(plan for plan in plans if plan[1:])]
    return plans, found is not None and found.optimal and _stands_still(found.pricing)


def _search(standstill: Plant, result: Result, start: Plan | None) -> Result | None:
    # Too short a search would flatter the plan, so this one grows with the plan's own.
    seconds = min(max(result.seconds / 2, _LEAST_SECONDS), _MOST_SECONDS)
    if result.stopped == "interrupted":
        seconds = _LEAST_SECONDS
    options: Options = {"seed": result.seed, "seconds": seconds, "start": start}
    if result.extra:  # It is a function of the genomes of one encoding.
        options |= {"extra_cost": result.extra.function, "settings": {"encoding": result.recipe["encoding"]}}
    try:
        found: Result = solve(standstill, "floorshift:auto", **options)
    except Interrupted as interruption:  # Ctrl-C cuts the comparison short, but must not cost the answer.
        found = interruption.result
    except (KeyboardInterrupt, RulesError, RecipeError):
        # It had found nothing yet, or the rules force a move, or `auto` has no encoding for this floor.
        return None
    return found


def _with_moves_barred(result: Result) -> Plant:
    """The problem in which any move after the first period costs more than the result's whole plan."""
    move_costs = result.problem.move_costs.copy()
    move_costs[1:] = min(np.ceil(abs(result.cost)) + 1, MAX_NUMBER)
    return result.problem.replace(move_costs=move_costs)


def _cheapest(results: Iterable[Result | None]) -> Result | None:
    fit = (one for one in results if one and _stands_still(one.pricing) and not one.pricing.broken)
    return min(fit, key=lambda result: result.cost, default=None)


def _stands_still(pricing: Pricing) -> bool:
    return all(move.period == 0 for move in pricing.moves)
