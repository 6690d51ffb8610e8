"""Everything that the outputs say about a result, each piece worked out once and only if asked for."""

from collections.abc import Callable
from functools import cached_property

from floorshift.curve import Tradeoff
from floorshift.drawing.costs import CostTable, cost_table, difference, period_totals
from floorshift.drawing.scene import Storyboard
from floorshift.report.decision import Decision, decide
from floorshift.result import Result


class Report(Storyboard):
    """A result, a way to find the best plan that never moves, and the shell command that repeats the run."""

    def __init__(
        self,
        result: Result,
        never_moving: Callable[[Result], Result | None],
        command: str = "",
        tradeoff: Tradeoff | None = None,
    ) -> None:
        super().__init__(result.problem, result.plan, result.pricing)
        self.result, self.command, self._never_moving = result, command, never_moving
        self.tradeoff = tradeoff
        """The curve on which the result is a point, if that is to be shown."""

    @cached_property
    def decision(self) -> Decision:
        """The savings against the baselines."""
        return decide(self.result, self._never_moving)

    @cached_property
    def costs(self) -> CostTable:
        """The costs by period, beside those of keeping today's layout if that can be priced."""
        costs, today = cost_table(self.problem, self.pricing), self.decision.today.pricing
        if today is None:
            return costs
        kept = period_totals(today)
        savings = tuple(map(difference, kept, costs.columns["Total"]))
        return CostTable(costs.periods, costs.columns | {"Today’s layout": kept, "Saving": savings})
