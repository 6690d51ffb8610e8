"""The case for a plan, in the words that a manager reads first. It claims no more than the figures show."""

import itertools
import math
from collections.abc import Callable

import attrs

from floorshift.drawing.costs import difference, period_totals
from floorshift.drawing.wording import counted, no_way_caveat, percent, period_title, short_figure
from floorshift.grounds import MEASURES
from floorshift.layout import Plant, Pricing
from floorshift.layout.pricing import figure
from floorshift.layout.scenarios import RISKS
from floorshift.result import Baseline, Result, moves_of

_CLEAR_OF_CHANCE = 10
"""A saving is shown only if it is so many times what the searches for its baseline differ by."""
_LEVEL = 1e-6
"""Two searches that end within this share of each other have found one plan, to the millimetre."""

NeverMoving = Callable[[Result], Baseline | None]


@attrs.frozen
class Comparison:
    """The plan against one other course. Without `other` there is no such course, and `remark` says why."""

    name: str
    remark: str
    other: Result | None = None
    saving: float = 0

    @property
    def pricing(self) -> Pricing | None:
        """That of the other course."""
        return self.other.pricing if self.other else None

    @property
    def share(self) -> str:
        """The saving, or the loss, as a share of the other course's cost."""
        return percent(self.saving, self.pricing.cost) if self.pricing and self.saving else ""

    @property
    def outcome(self) -> str:
        """As in "Saves 1,200"."""
        if self.pricing is None:
            return "No comparison"
        if self.saving < 0:
            return f"Costs {short_figure(-self.saving)} more"
        return f"Saves {short_figure(self.saving)}" if self.saving else "No saving"


@attrs.frozen
class Decision:
    """A sentence that sums a plan up, and the comparisons behind it."""

    headline: str
    today: Comparison
    never_moving: Comparison | None
    """None for a single period, where the plan is itself such a layout."""

    @property
    def comparisons(self) -> list[Comparison]:
        """Those that apply."""
        return [self.today, self.never_moving] if self.never_moving else [self.today]


def decide(result: Result, never_moving: NeverMoving) -> Decision:
    """Compare a result with today's layout, and with what `never_moving` finds for it."""
    today = against_today(result)
    still = _against_never_moving(result, never_moving(result)) if len(result.problem.periods) > 1 else None
    return Decision(_headline(result, today, still), today, still)


def against_today(result: Result) -> Comparison:
    """The plan against changing nothing."""
    name, problem = "Keeping today’s layout", result.pins.unpinned if result.pins else result.problem
    if (baseline := result.today) is None:
        unpriced = "The extra cost cannot be worked out for today’s layout, which has no genome."
        return Comparison(name, unpriced if problem.today_held() else _why_not_today(problem))
    saving = difference(baseline.pricing.cost, result.cost)
    remark = f"Changing nothing would cost {figure(baseline.pricing.cost)}."
    if broken := baseline.pricing.broken:
        rules = ", ".join(dict.fromkeys(sentence.partition(":")[0] for sentence in broken))
        remark += f" But today’s layout breaks the rules ({rules}), so it cannot be kept as it is."
        remark = f"{remark} {no_way_caveat(baseline.pricing, 'today’s layout')}".rstrip()
    elif saving < 0:
        remark += f" That is less than this plan costs{' on average' if problem.scenarios else ''}."
    elif saving and result.moving_cost and len(problem.periods) > 1 and not result.extra:
        remark += f" {_payback(result, baseline.pricing)}"
    return Comparison(name, remark, baseline, saving)


def _payback(result: Result, today: Pricing) -> str:
    """From when a plan that is cheaper than today's layout is ahead of it for good."""
    plan = result.pricing
    saved = itertools.accumulate(map(difference, period_totals(today), period_totals(plan)))
    behind = [period + 1 for period, so_far in enumerate([*saved][:-1]) if so_far < 0]
    period = max([*behind, plan.moves[0].period])
    when = f"by the end of {period_title(result.problem.periods[period])}"
    if plan.moves[-1].period > period:
        return f"The first moves have paid for themselves {when}, and the plan stays ahead through the rest."
    return f"The moves have paid for themselves {when}."


def _why_not_today(problem: Plant) -> str:
    if problem.current_layout is not None:
        return "Today’s layout has no place for a department that opens later, so it cannot be kept."
    if problem.current:
        return "Today’s layout does not place every department, so keeping it cannot be priced."
    return "Today’s layout was not given, so setting up the first period is counted as free."


def _against_never_moving(result: Result, baseline: Baseline | None) -> Comparison:
    name, limits = "The best layout that never moves", result.grounds.limits
    if baseline is None and result.problem.must_move:
        return Comparison(name, "Areas change between periods, so no layout can stay as it is.")
    if baseline is None:
        return Comparison(name, f"No layout was found{limits} that meets the rules in every period.")
    is_level = math.isclose(baseline.cost, result.cost, rel_tol=_LEVEL)
    saving = 0 if is_level else baseline.cost - result.cost
    risk = result.problem.risk
    verdict = "proved the best" if baseline.optimal else f"best found{RISKS[risk]}"
    remark = f"One layout, set up once and then kept, would cost {figure(baseline.cost)} ({verdict}{limits})."
    if 0 < saving < _CLEAR_OF_CHANCE * baseline.spread:
        doubt = f"two searches ended {figure(baseline.spread)} apart"
        doubt = doubt if math.isfinite(baseline.spread) else "a search for one found none"
        return Comparison(name, f"{remark} But {doubt}, so there was too little time to show a saving.")
    if risk != "mean":
        its, ours = figure(baseline.objective), figure(result.objective)
        remark += f" Its {MEASURES[risk]} is {its}, and this plan’s {ours}."
    elif saving < 0 and moves_of(baseline) > moves_of(result):
        remark += (
            f" It takes {counted(moves_of(baseline), 'move')}, and this plan {moves_of(result) or 'none'}."
        )
    elif saving < 0:
        remark += " That beats this plan, and takes no more moves."
    elif not saving:
        remark += " Later moves gain nothing here." if result.optimal else " This plan does no better."
    return Comparison(name, remark, baseline, saving)


def _headline(result: Result, today: Comparison, still: Comparison | None) -> str:
    moves, periods = moves_of(result), len(result.problem.periods)
    plan = f"With {counted(moves, 'move')}{f' over {periods:,} periods' if periods > 1 else ''}, this plan"
    costs = "costs on average" if result.problem.scenarios else "costs"
    if result.pricing.broken:
        return f"This plan costs {figure(result.cost)}, but it breaks the rules."
    if today.pricing and not moves and not today.saving:
        return _on_keeping_today(result, still)
    if today.pricing and today.pricing.broken and today.saving <= 0:
        return f"{plan} meets the rules, which today’s layout breaks."
    if today.pricing:
        return f"{plan} {costs} {_against(today)} keeping today’s layout."
    if still and still.saving:
        return f"{plan} {costs} {_against(still)} the best layout found that never moves."
    return f"{plan} {costs} {figure(result.cost)}."


def _on_keeping_today(result: Result, still: Comparison | None) -> str:
    """That is advised only where a search has tried to do better, and nothing known does."""
    grounds = result.grounds
    better = "cheaper plan" if grounds.risk == "mean" else f"better plan{RISKS[grounds.risk]}"
    if grounds.rival or (still and still.other and difference(result.objective, still.other.objective) > 0):
        return f"This plan keeps today’s layout, but a {better} is known."
    if not grounds.searched or grounds.stopped_early or grounds.max_moves == 0:
        return "This plan keeps today’s layout."
    reason = "no plan costs less" if grounds.proved else f"no {better} was found"
    return f"Keep today’s layout: {reason}{grounds.limits}."


def _against(other: Comparison) -> str:
    if not other.saving:
        return "the same as"
    return f"{other.share or figure(abs(other.saving))} {'less' if other.saving > 0 else 'more'} than"
