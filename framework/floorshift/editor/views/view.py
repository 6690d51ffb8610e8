"""What one tab is looking at. It sends this with each request, and the server keeps none of it."""

from collections.abc import Container

import attrs

from floorshift.editor.work.project import Project
from floorshift.layout import InputError, Plant

TABS = {
    "draw": "Draw",
    "floor": "Floor",
    "tradeoff": "Which moves pay",
    "compare": "Variants",
    "read": "What was read",
}
SECONDS = {2: "2 seconds", 10: "10 seconds", 60: "1 minute", 600: "10 minutes"}
TODAY = -1


@attrs.frozen
class View:
    """Departments count from 1, with 0 for none. All else counts from 0."""

    project: str = ""
    """With none, it is the opening page."""
    revision: int = 0
    tab: str = "floor"
    period: int = 0
    department: int = 0
    sheet: int = -1
    """By default, the one that matters most."""
    onward: bool = True
    """Whether an edit holds for the later periods too."""
    flows: bool = True
    seconds: int = 10
    tool: str = ""
    """What a drag draws in the sketch."""
    storey: int = 0
    row: int = -1
    """What is chosen in the sketch."""

    @classmethod
    def checked(cls, given: object) -> "View":
        """From JSON. What makes no sense takes its default, since it may come from an old address."""
        if not isinstance(given, dict):
            raise InputError("The request has no view. Reload the page.")
        usual = attrs.asdict(cls())
        keys = {key: given[key] for key in usual if type(given.get(key)) is type(usual[key])}
        known: dict[str, Container[object]] = {"tab": TABS, "seconds": SECONDS}
        return cls(**{key: value for key, value in keys.items() if value in known.get(key, [value])})

    def within(self, project: Project) -> "View":
        """The nearest view that a project has."""
        view = attrs.evolve(self, project=project.name, revision=project.revision)
        if self.tab not in tabs_of(project):
            view = attrs.evolve(view, tab="read" if project.given or project.store.uploads else "draw")
        if not (problem := project.reading.problem):
            return view
        first = 0 if self.period >= 0 or problem.current_layout is None else TODAY
        return attrs.evolve(
            view,
            period=min(max(self.period, first), len(problem.periods) - 1),
            department=self.department if 0 < self.department <= len(problem.departments) else 0,
        )


def tabs_of(project: Project) -> list[str]:
    """Those that can be opened. A hall can be drawn for tables that have none."""
    problem: Plant | None = project.reading.problem
    if not problem:
        return ["draw", "read"]
    has_no_hall = project.reading.sheets and problem.drawn_floor.sites
    return [tab for tab in TABS if tab != "draw" or project.history.sketch or has_no_hall]
