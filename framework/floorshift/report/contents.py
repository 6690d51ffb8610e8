"""A result with all that its outputs say of it, each piece worked out once and only if asked for."""

import re
from functools import cached_property

from floorshift.curve import Tradeoff
from floorshift.drawing.scene import Storyboard
from floorshift.report.decision import Decision, NeverMoving, decide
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
        never_moving: NeverMoving = lambda _: None,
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

    @property
    def costs(self) -> dict[str, float]:
        """Each kind of cost that the plan has."""
        pricing = self.pricing
        rarer = {"Placement": pricing.placement_cost, "Extra cost": pricing.extra_cost}
        usual = {"Handling": pricing.handling_cost, "Moving": pricing.moving_cost}
        return usual | {kind: cost for kind, cost in rarer.items() if cost}

    @cached_property
    def decision(self) -> Decision:
        """The savings against the baselines."""
        return decide(self.result, self._never_moving)


def _without(sheets: list[str], text: str) -> str:
    """A command can name a sheet, to say what it holds, and so can the address of a table."""
    for sheet in sheets:
        text = re.sub(rf"(?<![\w.-]){re.escape(sheet)}(?=[=!])", "HIDDEN-SHEET", text)
    return text
