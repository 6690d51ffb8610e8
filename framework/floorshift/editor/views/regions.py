"""The page, as named regions. The browser replaces those that have changed."""

import functools
from typing import Any

import jinja2

from floorshift.drawing.costs import difference, period_totals
from floorshift.drawing.pairings import pairings
from floorshift.drawing.wording import period_title, plan_title
from floorshift.editor.views import sheets
from floorshift.editor.views.stage import marks_at_rest, marks_in_a_drag, stage_of
from floorshift.editor.views.view import SECONDS, TABS, TODAY, View
from floorshift.editor.work import downloads
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.editor import Editor
from floorshift.editor.work.errands import Improving
from floorshift.editor.work.examples import EXAMPLES
from floorshift.editor.work.project import Project
from floorshift.editor.work.reading import SETTINGS
from floorshift.files.reading.notes import few
from floorshift.files.reading.schema import Kind
from floorshift.layout import Plant
from floorshift.report import tradeoff
from floorshift.report.decision import against_today, scenario_table
from floorshift.report.page import environment
from floorshift.report.progress import progress_chart
from floorshift.result import moves_of

Regions = dict[str, str]
"""HTML by the id of its element. A region that is left out is empty."""


def rendered(name: str, **values: Any) -> str:
    """A whole template, of the editor's or the report's."""
    return _templates().get_template(name).render(values)


def start_regions(editor: Editor) -> Regions:
    """The page that has no project yet."""
    return _blocks("start.html", examples=EXAMPLES, projects=editor.listed())


def project_regions(project: Project, view: View) -> Regions:
    """The page of a project."""
    draft, problem = project.draft, project.reading.problem
    values = {"project": project, "view": view, "draft": draft, "problem": problem}
    values |= {"title": plan_title(problem) if problem else few(project.files) or "Floorshift"}
    regions = _blocks("top.html", offered=downloads.on_offer(project), **values)
    if view.tab == "read":
        marked = sheets.marked_sheets(project.reading)
        number = view.sheet if 0 <= view.sheet < len(marked) else sheets.foremost(marked)
        return regions | _blocks("read.html", marked=marked, number=number, **values)
    if not draft:
        return regions | _blocks("waiting.html", **values)
    news, change = project.history.news, project.history.change
    if isinstance(search := project.errand, Improving) and search.start:
        news, change = "The best so far", difference(draft.result.cost, search.start.result.cost)
    regions |= _blocks("figures.html", draft=draft, news=news, change=change)
    if view.tab == "floor":
        stage = stage_of(draft, view.period)
        values |= {"stage": stage, "pairings": pairings([stage.scene])}
        regions |= _blocks("marks.html", marks=marks_at_rest(stage.scene, view))
    return regions | _blocks("search.html", **values) | _blocks(f"{view.tab}.html", **values)


def drag_regions(before: Draft, after: Draft, view: View) -> Regions:
    """What follows the pointer: the figures, and the marks. The floor itself is not drawn again."""
    change = difference(after.result.cost, before.result.cost)
    news = "If dropped here" if after is not before else "Where it stands"
    figures = _blocks("figures.html", draft=after, news=news, change=change)
    return figures | _blocks("marks.html", marks=marks_in_a_drag(before, after, view))


def when(problem: Plant, periods: list[int]) -> str:
    """As in "2027 to 2029". Empty where there is nothing to tell apart."""
    if not (periods and problem.periods[1:]):
        return ""
    first, *later = (problem.periods[period] for period in periods)
    if later and periods[-1] - periods[0] == len(later):
        return f"{period_title(first)} to {later[-1]}"
    return few([period_title(first), *later])


def _blocks(name: str, **values: Any) -> Regions:
    """Each block of a template is a region."""
    template = _templates().get_template(name)
    context = template.new_context(values)
    return {region: "".join(block(context)).strip() for region, block in template.blocks.items()}


@functools.cache
def _templates() -> jinja2.Environment:
    folders = [jinja2.PackageLoader(package) for package in ("floorshift.editor.views", "floorshift.report")]
    templates = environment().overlay(loader=jinja2.ChoiceLoader(folders), auto_reload=False)
    functions = (
        against_today,
        scenario_table,
        few,
        difference,
        moves_of,
        period_title,
        period_totals,
        progress_chart,
        stage_of,
        when,
    )
    templates.globals |= {function.__name__: function for function in functions}
    templates.globals |= {"sheets": sheets, "tradeoff": tradeoff}
    templates.globals |= {"KINDS": [*map(str, Kind)], "SETTINGS": SETTINGS}
    templates.globals |= {"TABS": TABS, "SECONDS": SECONDS, "TODAY": TODAY}
    return templates
