"""The page, as named regions. The browser replaces those that have changed."""

import functools
import weakref
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import jinja2
import numpy as np

from floorshift.drawing.costs import difference, period_totals
from floorshift.drawing.pictures.floor_plan import FloorPlans
from floorshift.drawing.pictures.shapes import Drawing
from floorshift.drawing.scene import Scene, Storyboard
from floorshift.drawing.wording import period_title, plan_title
from floorshift.editor.views import sheets
from floorshift.editor.views.view import SECONDS, TABS, TODAY, View, tabs_of
from floorshift.editor.work import downloads, sketch
from floorshift.editor.work.answers import SETTINGS
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.project import Project
from floorshift.files.reading.notes import few
from floorshift.layout import Box, Floats
from floorshift.layout.floor import Point
from floorshift.report import decision
from floorshift.report.page import environment
from floorshift.result import moves_of
from floorshift.system.clock import clock

Regions = dict[str, str]
"""HTML by the id of its element. A region that is left out is empty."""
Tie = tuple[Sequence[Point], float]
"""A line to or from the chosen department, and its flow."""

_WIDTH = 1000
_MOST_TIES, _FEW_WAYS = 10, 150
_traced: weakref.WeakSet[Scene] = weakref.WeakSet()


class Stage(NamedTuple):
    """One period of a plan, as the report draws it."""

    scene: Scene
    plans: FloorPlans
    drawing: Drawing
    is_traced: bool


class _Untraced(Scene):
    ways, arrows = (), list[Any]()


def stage_of(story: Storyboard, period: int, loose: bool = True, trace: bool = False) -> Stage:
    """With `loose`, a script can pick up each department. Many ways are left out until asked to `trace`."""
    scene = story.after_today([])[0] if period == TODAY else story.scene(period)
    if trace or "access" not in scene.problem.rules or np.count_nonzero(scene.sent) <= _FEW_WAYS:
        _traced.add(scene)
    return _stage(scene, loose, scene in _traced)


@functools.lru_cache(32)
def _stage(scene: Scene, loose: bool, is_traced: bool) -> Stage:
    scene = scene if is_traced else _Untraced(*attrs.astuple(scene, recurse=False))
    plans = FloorPlans([scene], _WIDTH if loose else _WIDTH / 2)
    return Stage(scene, plans, plans.draw(scene, loose), is_traced)


def regions_of(*names: str, **values: Any) -> Regions:
    """Each block of these templates is a region."""
    regions: Regions = {}
    for template in map(templates.get_template, names):
        context = template.new_context(values)
        regions |= {region: "".join(block(context)).strip() for region, block in template.blocks.items()}
    return regions


def project_regions(project: Project, view: View) -> Regions:
    """The page of a project."""
    draft, problem, files = project.draft, project.reading.problem, [*project.store.uploads]
    values = {"project": project, "view": view, "draft": draft, "problem": problem, "files": files}
    values |= {"title": plan_title(problem) if problem else project.store.facts.get("title") or few(files)}
    values |= {"news": project.news, "change": project.change, "offered": downloads.on_offer(project)}
    if view.tab == "draw":
        return regions_of("top.html", "draw.html", **values)
    if view.tab == "read":
        return regions_of("top.html", "read.html", **sheets.shown_files(project, view.sheet), **values)
    if not draft:
        return regions_of("top.html", "waiting.html", **values)
    regions = regions_of("top.html", "figures.html", "search.html", is_compiling=clock.is_still, **values)
    if view.tab != "floor":
        return regions | regions_of(f"{view.tab}.html", **values)
    scene = (stage := stage_of(draft, view.period)).scene
    # The chosen department's trips are shown as they are driven, where the floor has ways.
    chosen = scene.problem.departments[view.department - 1] if view.department else None
    driven = [(way.points, way.load) for way in scene.drives if chosen in (way.source, way.target)]
    ties = driven[:_MOST_TIES] if scene.ways else _ties(scene.boxes, draft, scene.sent, view)
    values |= {"stage": stage, "ties": ties, "cut_off": [scene.boxes[name] for name in scene.unreachable]}
    return regions | regions_of("floor.html", "marks.html", landings=(), **values)


def drag_regions(before: Draft, after: Draft, view: View) -> Regions:
    """The figures and the marks that follow the pointer. Drawing the floor or its ways would hold it up."""
    period = max(view.period, 0)
    was, faulty = before.places(period), after.at_fault(period)
    cut_off = after.problem.unreachable(after.plan[period], period)
    boxes = {name: place.box for name, place in after.places(period).items()}
    landed = [name for name, place in after.places(period).items() if place != was[name]]
    closes_a_way = len(cut_off) > len(before.scene(period).unreachable)
    return regions_of(
        "figures.html",
        "marks.html",
        draft=after,
        news="Where it stands" if after is before else "If dropped here",
        change=difference(after.result.cost, before.result.cost),
        ties=_ties(boxes, after, after.pricing.sent(period), view),
        cut_off=[boxes[name] for name in cut_off],
        landings=[(boxes[name], name in faulty or closes_a_way) for name in landed],
    )


def _ties(boxes: Mapping[str, Box], draft: Draft, sent: Floats, view: View) -> list[Tie]:
    """Straight from the chosen department to each of its main partners."""
    number, names = view.department - 1, draft.problem.departments
    if number < 0 or names[number] not in boxes:
        return []
    both_ways = sent[number] + sent[:, number]
    partners = [i for i in np.argsort(-both_ways) if i != number and both_ways[i] > 0 and names[i] in boxes]
    return [(boxes[names[number]].towards(boxes[names[i]]), both_ways[i]) for i in partners[:_MOST_TIES]]


_FOLDERS = [jinja2.PackageLoader(package) for package in ("floorshift.editor.views", "floorshift.report")]
_FUNCTIONS = (difference, few, moves_of, period_title, period_totals, tabs_of)
templates = environment().overlay(loader=jinja2.ChoiceLoader(_FOLDERS), auto_reload=False)
"""The editor's and the report's."""
templates.globals |= {function.__name__: function for function in (*_FUNCTIONS, stage_of)}
templates.globals |= {"decisions": decision, "sheets": sheets, "sketch": sketch}
templates.globals |= {"SECONDS": SECONDS, "SETTINGS": SETTINGS, "TABS": TABS, "TODAY": TODAY}
