"""Everything that the outputs say about a result, each piece worked out once and only if asked for."""

import re
from functools import cached_property

from floorshift.curve import Tradeoff
from floorshift.drawing.costs import CostTable, cost_table, difference, period_totals
from floorshift.drawing.scene import Storyboard
from floorshift.report.decision import Decision, NeverMoving, decide, scenario_table
from floorshift.result import Result

_HIDDEN_SHEET = re.compile(r'(?:the )?hidden sheet "(.*?)"(?=[,.;: )]|$)')
"""As the reader's notes name one."""
_FOLDER = re.compile(r"(?<!\S)[\w.:~-]*[\\/](?:[^!\"]*[\\/])?(?=[^\\/!\"]+\.\w+!)")
"""In the address of a table, which begins with its file's path if two files have sheets of one name."""


class Report(Storyboard):
    """A result, a way to find the best plan that never moves, and the shell command that repeats the run."""

    def __init__(
        self,
        result: Result,
        never_moving: NeverMoving,
        command: str = "",
        tradeoff: Tradeoff | None = None,
    ) -> None:
        unpinned = result.pins.unpinned if result.pins else None
        super().__init__(result.problem, result.plan, result.pricing, unpinned)
        self.result, self._never_moving = result, never_moving
        hidden = _HIDDEN_SHEET.findall("\n".join(result.problem.notes))
        notes = (_FOLDER.sub("", _HIDDEN_SHEET.sub("a hidden sheet", note)) for note in result.problem.notes)
        self.notes = [_without(hidden, note) for note in notes]
        """What was read and assumed, fit to be passed on to people who do not have the files."""
        self.command = _without(hidden, command)
        self.tradeoff = tradeoff
        """The curve on which the result is a point, if that is to be shown."""

    @cached_property
    def decision(self) -> Decision:
        """The savings against the baselines."""
        return decide(self.result, self._never_moving)

    @cached_property
    def scenarios(self) -> CostTable | None:
        """The cost and the saving in each scenario, if there are any."""
        return scenario_table(self.result, *self.decision.comparisons)

    @cached_property
    def costs(self) -> CostTable:
        """The costs by period, beside those of keeping today's layout if that can be priced."""
        costs, today = cost_table(self.problem, self.pricing), self.decision.today.pricing
        if today is None:
            return costs
        kept = period_totals(today)
        savings = tuple(map(difference, kept, costs.columns["Total"]))
        return CostTable(costs.periods, costs.columns | {"Today’s layout": kept, "Saving": savings})


def _without(sheets: list[str], text: str) -> str:
    """A command can name a sheet, to say what it holds, and so can the address of a table."""
    for sheet in sheets:
        text = re.sub(rf"(?<![\w.-]){re.escape(sheet)}(?=[=!])", "HIDDEN-SHEET", text)
    return text
