"""The case for a plan, in the words that a manager reads first. It claims no more than the figures show."""

import itertools
import math
from collections.abc import Callable

import attrs

from floorshift.drawing.costs import difference, period_totals
from floorshift.drawing.wording import counted, no_way_caveat, percent, period_title
from floorshift.layout import Plant, Pricing
from floorshift.layout.pricing import figure
from floorshift.result import Result, keeping_today

_NEAR_ENOUGH = 0.1
"""A bound that is further below the cost than this share shows little but its own weakness."""


@attrs.frozen
class Comparison:
    """The plan against one other course. Without `pricing` there is no such course, and `remark` says why."""

    name: str
    remark: str
    pricing: Pricing | None = None
    saving: float = 0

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
            return f"Costs {figure(-self.saving)} more"
        return f"Saves {figure(self.saving)}" if self.saving else "No saving"


@attrs.frozen
class Decision:
    """A sentence that sums a plan up, and the comparisons behind it."""

    headline: str
    standing: str
    """How far the plan is known to be the best."""
    today: Comparison
    never_moving: Comparison | None
    """None for a single period, where the plan is itself such a layout."""

    @property
    def comparisons(self) -> list[Comparison]:
        """Those that apply."""
        return [self.today, self.never_moving] if self.never_moving else [self.today]


def decide(result: Result, never_moving: Callable[[Result], Result | None]) -> Decision:
    """Compare a result with today's layout, and with what `never_moving` finds for it."""
    today = against_today(result)
    still = _against_never_moving(result, never_moving(result)) if len(result.problem.periods) > 1 else None
    return Decision(_headline(result, today, still), _standing(result), today, still)


def against_today(result: Result) -> Comparison:
    """The plan against changing nothing."""
    name, problem = "Keeping today’s layout", result.problem
    baseline = keeping_today(result)
    if baseline is None:
        unpriced = "The extra cost cannot be worked out for today’s layout, which has no genome."
        return Comparison(name, unpriced if problem.today_held() else _why_not_today(problem))
    saving = difference(baseline.pricing.cost, result.cost)
    remark = f"Changing nothing would cost {figure(baseline.pricing.cost)}."
    if broken := baseline.pricing.broken:
        rules = ", ".join(dict.fromkeys(sentence.partition(":")[0] for sentence in broken))
        remark += f" But today’s layout breaks the rules ({rules}), so it cannot be kept as it is."
        remark = f"{remark} {no_way_caveat(baseline.pricing, 'today’s layout')}".rstrip()
    elif saving < 0:
        remark += " Keep it, or search for longer."
    elif saving and result.moving_cost and len(problem.periods) > 1 and not result.extra:
        period = problem.periods[_payback(result.pricing, baseline.pricing)]
        remark += f" The moves have paid for themselves by the end of {period_title(period)}."
    return Comparison(name, remark, baseline.pricing, saving)


def still_to_be_had(result: Result) -> str:
    """What the lower bound says of a plan that the search has not proved, if it is near enough to help."""
    if result.optimal or result.pricing.broken or (bound := result.lower_bound) is None:
        return ""
    if not (gap := difference(result.cost, bound)):
        return "No plan can cost less."
    if not 0 < gap <= _NEAR_ENOUGH * result.cost:
        return ""
    # Both figures are rounded the way that keeps the sentence true.
    digits = 2 if bound >= 1 else 2 - math.floor(math.log10(bound))
    least = bound if isinstance(bound, int) else math.floor(bound * 10**digits) / 10**digits
    share = math.ceil(1000 * gap / result.cost) / 10
    return f"No plan can cost less than {figure(least)}, so at most {share:g}% more could be saved."


def _payback(plan: Pricing, other: Pricing) -> int:
    """The first period by whose end all moves are made, and the plan, which is cheaper, is ahead for good."""
    saved = list(itertools.accumulate(map(difference, period_totals(other), period_totals(plan))))
    catching_up = [period + 1 for period, so_far in enumerate(saved[:-1]) if so_far < 0]
    return max([*catching_up, plan.moves[-1].period])


def _why_not_today(problem: Plant) -> str:
    if problem.current_layout is not None:
        return "Today’s layout has no place for a department that opens later, so it cannot be kept."
    if problem.current:
        return "Today’s layout does not place every department, so keeping it cannot be priced."
    return "Today’s layout was not given, so setting up the first period is counted as free."


def _against_never_moving(result: Result, baseline: Result | None) -> Comparison:
    name = "The best layout that never moves"
    if baseline is None and result.problem.must_move:
        return Comparison(name, "Areas change between periods, so no layout can stay as it is.")
    if baseline is None:
        return Comparison(name, "No layout was found that meets the rules in every period without a move.")
    saving = difference(baseline.pricing.cost, result.cost)
    remark = f"One layout, set up once and then kept, would cost {figure(baseline.pricing.cost)}"
    remark += f" (proved the best{_scope(result)})." if baseline.optimal else " (best found)."
    if saving < 0:
        remark += " That beats this plan: search for longer."
    elif not saving:
        remark += " Later moves gain nothing here." if result.optimal else " This plan does no better."
    return Comparison(name, remark, baseline.pricing, saving)


def _headline(result: Result, today: Comparison, still: Comparison | None) -> str:
    moves, periods = len(result.pricing.moves), len(result.problem.periods)
    plan = f"With {counted(moves, 'move')}{f' over {periods:,} periods' if periods > 1 else ''}, this plan"
    if result.pricing.broken:
        return f"This plan costs {figure(result.cost)}, but it breaks the rules."
    if today.pricing and not moves and not (still and still.saving < 0):
        reason = f"no plan costs less{_scope(result)}" if result.optimal else "no cheaper plan was found"
        return f"Keep today’s layout: {reason}."
    if today.pricing and today.pricing.broken and today.saving <= 0:
        return f"{plan} meets the rules, which today’s layout breaks."
    if today.pricing:
        return f"{plan} costs {_against(today)} keeping today’s layout."
    if still and still.saving:
        return f"{plan} costs {_against(still)} the best layout found that never moves."
    return f"{plan} costs {figure(result.cost)}."


def _against(other: Comparison) -> str:
    if not other.saving:
        return "the same as"
    return f"{other.share or figure(abs(other.saving))} {'less' if other.saving > 0 else 'more'} than"


def _standing(result: Result) -> str:
    if result.optimal:
        return f"Proved optimal{_scope(result)}."
    bound = still_to_be_had(result)
    if result.stopped == "interrupted":
        return f"The best plan found before the search was interrupted. {bound}".rstrip()
    if bound:
        return f"The best that the search found. {bound}" if result.recipe else bound
    return "The best that the search found, but not proved optimal." if result.recipe else ""


def _scope(result: Result) -> str:
    return f" {result.problem.scope}".rstrip()
