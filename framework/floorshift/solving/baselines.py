"""Find what a plan is measured against: the best layout that never moves."""

import math
from collections.abc import Iterable

import numpy as np

from floorshift.drawing.costs import difference
from floorshift.engine.errors import Interrupted, RecipeError
from floorshift.engine.options import Options
from floorshift.layout import Plan, Plant, RulesError
from floorshift.layout.limits import MAX_NUMBER
from floorshift.result import Baseline, Result, instead
from floorshift.solving import solve

_LEAST_SECONDS, _MOST_SECONDS = 0.3, 5


def never_moving(result: Result) -> Baseline | None:
    """The best layout that short searches find to set up once and then keep. None if none meets the rules.

    It is never worse than holding today's layout, one of the result's own, or any other that is known.
    Setting it up is paid for. It is `optimal` if no plan that stands still can cost less.
    """
    problem = result.problem
    if problem.must_move:
        return None
    if result.optimal and _stands_still(result):
        return Baseline(problem=problem, plan=result.plan, extra=result.extra, optimal=True, spread=0)
    layouts = {repr(layout): layout for layout in result.plan}.values()
    others = (other.plan for other in result.others if _stands_still(other))
    known = _cheapest(result, [*map(problem.held, layouts), result.plan, problem.today_held(), *others])
    standstill = (not result.extra and problem.as_one_period()) or _with_moves_barred(result)
    first = _search(standstill, result, known.plan[: len(standstill.periods)] if known else None, 0)
    proved = bool(first and first.optimal and _stands_still(first))
    found = [_held(result, first)]
    if not proved and found[0] and difference(found[0].cost, result.cost) > 0:
        # The plan seems to gain. If a search from nothing ends somewhere else, neither has had enough time.
        found.append(_held(result, _search(standstill, result, None, 1)))
    if not (best := min(filter(None, [known, *found]), key=lambda one: one.objective, default=None)):
        return None
    spread = 0 if proved else _spread(best, found)
    return Baseline(problem=problem, plan=best.plan, extra=result.extra, optimal=proved, spread=spread)


def _search(standstill: Plant, result: Result, start: Plan | None, turn: int) -> Result | None:
    longest = max(one.seconds for one in (result, *result.others))
    seconds = min(max(longest / 2, _LEAST_SECONDS), _MOST_SECONDS)
    if result.stopped == "interrupted":
        seconds = _LEAST_SECONDS
    options: Options = {"seed": result.seed + turn, "seconds": seconds, "start": start}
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


def _spread(best: Result, found: list[Result | None]) -> float:
    return max(difference(one.cost, best.cost) if one else math.inf for one in found)


def _held(result: Result, found: Result | None) -> Result | None:
    """What a search for a standstill found, as a plan of the result's own problem."""
    if not found:
        return None
    # A plan of several periods may stand still without being one layout held: departments open and close.
    return _cheapest(result, [result.problem.held(found.plan[0]), found.plan if found.plan[1:] else None])


def _with_moves_barred(result: Result) -> Plant:
    """The problem in which any move after the first period costs more than the result's whole plan."""
    move_costs = result.problem.move_costs.copy()
    move_costs[1:] = min(np.ceil(abs(result.cost)) + 1, MAX_NUMBER)
    return result.problem.replace(move_costs=move_costs).with_best_alone(result.problem.best_alone)


def _cheapest(result: Result, plans: Iterable[Plan | None]) -> Result | None:
    """Of those that stand still and meet the rules."""
    priced = (instead(result, plan) for plan in plans if plan)
    fit = (one for one in priced if one and _stands_still(one) and not one.pricing.broken)
    return min(fit, key=lambda one: one.objective, default=None)


def _stands_still(result: Result) -> bool:
    return all(move.period == 0 for move in result.pricing.moves)
