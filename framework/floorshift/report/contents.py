"""Everything that the outputs say about a result, each piece worked out once and only if asked for."""

from functools import cached_property

from floorshift.report.scene import Scene, scene_today, scenes_of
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

    @cached_property
    def today(self) -> Scene | None:
        """Today's layout, if the problem gives all of it."""
        return scene_today(self.problem, self.scenes[0].floor)
