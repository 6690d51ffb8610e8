"""Everything that the outputs say about a result, each piece worked out once and only if asked for."""

from functools import cached_property

from floorshift.drawing.costs import CostTable, cost_table, difference, period_totals
from floorshift.drawing.scene import Scene, scene_today, scenes_of
from floorshift.report.decision import Decision, decide
from floorshift.result import Result


class Report:
    """A result, and the shell command that repeats its run."""

    def __init__(self, result: Result, command: str = "") -> None:
        self.result = result
        self.problem = result.problem
        self.pricing = result.pricing
        self.command = command

    @cached_property
    def scenes(self) -> list[Scene]:
        """One for each period."""
        return scenes_of(self.problem, self.result.plan, self.pricing)

    def after_today(self, scenes: list[Scene]) -> list[Scene]:
        """Today's layout, if the problem gives all of it, and then these scenes."""
        today = scene_today(self.problem, self.scenes[0].floor)
        return [today, *scenes] if today else scenes

    @cached_property
    def decision(self) -> Decision:
        """The savings against the baselines, one of which takes a short search."""
        return decide(self.result)

    @cached_property
    def costs(self) -> CostTable:
        """The costs by period, beside those of keeping today's layout if that can be priced."""
        costs, today = cost_table(self.problem, self.pricing), self.decision.today.pricing
        if today is None:
            return costs
        kept = period_totals(today)
        savings = tuple(map(difference, kept, costs.columns["Total"]))
        return CostTable(costs.periods, costs.columns | {"Today’s layout": kept, "Saving": savings})
