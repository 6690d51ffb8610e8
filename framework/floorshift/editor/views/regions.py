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
from floorshift.editor.work.gestures import Grip
from floorshift.editor.work.reading import SETTINGS
from floorshift.editor.work.shelf import title_of
from floorshift.editor.work.workbench import Workbench
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.notes import few
from floorshift.layout import Plant
from floorshift.report import tradeoff
from floorshift.report.page import environment
from floorshift.report.progress import progress_chart
from floorshift.result import moves_of

Regions = dict[str, str]
"""HTML by the id of its element. A region that is left out is empty."""


def rendered(name: str, **values: Any) -> str:
    """A whole template, of the editor's or the report's."""
    return _templates().get_template(name).render(values)


def start_regions(editor: Editor) -> Regions:
    """The page that has no files yet."""
    recent = [(path.name, title_of(path)) for path in editor.shelf.recent()]
    return _blocks("start.html", examples=EXAMPLES, recent=recent)


def bench_regions(editor: Editor, bench: Workbench, view: View) -> Regions:
    """The page for some files."""
    draft, problem = bench.shown, bench.reading.problem
    values = {"editor": editor, "bench": bench, "view": view, "draft": draft, "problem": problem}
    values |= {"title": plan_title(problem) if problem else title_of(bench.store.path)}
    regions = _blocks("top.html", offered=downloads.on_offer(bench.curve) if draft else {}, **values)
    if view.tab == "read":
        marked = sheets.marked_sheets(bench.reading)
        number = view.sheet if 0 <= view.sheet < len(marked) else sheets.foremost(marked)
        return regions | _blocks("read.html", sheets=marked, number=number, **values)
    if not (draft and bench.history):
        return regions | _blocks("waiting.html", **values)
    news, change = bench.history.news, bench.history.change
    if isinstance(bench.errand, Improving) and bench.errand.start:
        news, change = "The best so far", difference(draft.result.cost, bench.errand.start.result.cost)
    regions |= _blocks("figures.html", draft=draft, news=news, change=change)
    values["searched"] = bench.errand if isinstance(bench.errand, Improving) else bench.searched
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
    functions = (Grip, difference, moves_of, period_title, period_totals, progress_chart, stage_of, when)
    templates.globals |= {function.__name__: function for function in functions}
    templates.globals |= {"tradeoff": tradeoff, "KINDS": [*map(str, Kind)], "SETTINGS": SETTINGS}
    templates.globals |= {"TABS": TABS, "SECONDS": SECONDS, "TODAY": TODAY}
    return templates
