"""What one tab is looking at. It sends this with each request, and the server keeps none of it."""

from collections.abc import Container

import attrs

from floorshift.layout import InputError, Plant

TABS = {"floor": "Floor", "tradeoff": "Which moves pay", "compare": "Variants", "read": "What was read"}
SECONDS = {2: "2 seconds", 10: "10 seconds", 60: "1 minute", 600: "10 minutes"}
TODAY = -1


@attrs.frozen
class View:
    """Periods and sheets count from 0, and departments from 1, with 0 for none."""

    project: str = ""
    """With none, it is the opening page."""
    revision: str = ""
    tab: str = "floor"
    period: int = 0
    department: int = 0
    sheet: int = -1
    """By default, the one that matters most."""
    onward: bool = True
    """Whether an edit holds for the later periods too."""
    flows: bool = True
    seconds: int = 10

    @classmethod
    def checked(cls, given: object) -> "View":
        """From JSON. What makes no sense takes its default, since it may come from an old address."""
        if not isinstance(given, dict):
            raise InputError("The request has no view. Reload the page.")
        usual = attrs.asdict(cls())
        keys = {key: given[key] for key in usual if type(given.get(key)) is type(usual[key])}
        known: dict[str, Container[object]] = {"tab": TABS, "seconds": SECONDS}
        return cls(**{key: value for key, value in keys.items() if value in known.get(key, [value])})

    def within(self, problem: Plant) -> "View":
        """The nearest view that this problem has."""
        first = 0 if self.period >= 0 or problem.current_layout is None else TODAY
        return attrs.evolve(
            self,
            period=min(max(self.period, first), len(problem.periods) - 1),
            department=self.department if 0 < self.department <= len(problem.departments) else 0,
        )
