"""Carry out a request, and say what the page now is. These run in threads, and may take their time.

Each request names its project, and the revision of it that its page shows. If that is not the latest, the
request may look, or stop a search, but nothing else.
"""

import contextlib
from collections.abc import Iterator, Mapping
from typing import Any

import attrs

from floorshift.editor.views.regions import drag_regions, project_regions, start_regions
from floorshift.editor.views.view import View
from floorshift.editor.web import actions
from floorshift.editor.web.actions import Order
from floorshift.editor.work import downloads
from floorshift.editor.work.editor import Editor
from floorshift.editor.work.examples import EXAMPLES
from floorshift.editor.work.project import Project
from floorshift.layout import InputError

Reply = dict[str, Any]

STALE = "Nothing was done, since the project had changed. The page now shows it as it is."


def acted(editor: Editor, action: str, order: Order) -> Reply:
    """The page after an action, with the reason if that was refused."""
    try:
        if action == "example":
            return page(editor, View(project=editor.open_example(order.one_of("number", EXAMPLES)).name))
        if action in ("look", "stop"):
            project = editor.project(order.view.project)
            if action == "stop" and project and (errand := project.errand):
                errand.stop()
            return page(editor, order.view)
        with _as_seen(editor, order.view) as project:
            view = actions.act(project, action, order)
            return page(editor, attrs.evolve(view, revision=project.revision))
    except InputError as error:
        return page(editor, order.view) | {"refusal": str(error)}


def dropped(editor: Editor, files: Mapping[str, bytes], order: Order) -> Reply:
    """The page after files were dropped. If they have new names, it asks what they are to the project."""
    editor.refuse_if_given()
    shown, use = editor.project(order.view.project), order.text("use")
    if use == "apart":
        project = editor.open_new(files)
    elif not shown or files.keys() <= set(shown.files):
        project = editor.open_files(files, shown)
    elif use:
        with (project := shown).lock:
            project.take_files(files, instead=use == "instead")
    else:
        return page(editor, order.view) | {"ask": True}
    is_new = not (project.reading.problem and project.history.is_edited)
    view = order.view if project is shown else View(project=project.name, tab="read" if is_new else "floor")
    return page(editor, attrs.evolve(view, revision=project.revision))


def page(editor: Editor, view: View) -> Reply:
    """The regions, their view, whether the page was behind, and whether to look again soon."""
    project, refusal = None, ""
    try:
        project = editor.project(view.project)
    except InputError as error:
        refusal = str(error)
    if not project:
        return {"regions": start_regions(editor), "view": attrs.asdict(View()), "refusal": refusal}
    with project.lock:
        project.find_a_first_plan()
        problem, stale = project.reading.problem, view.revision != project.revision
        view = view.within(problem) if problem else attrs.evolve(view, tab="read")
        view = attrs.evolve(view, project=project.name, revision=project.revision)
        regions, busy = project_regions(project, view), bool(project.errand)
        return {"regions": regions, "view": attrs.asdict(view), "refusal": "", "stale": stale, "busy": busy}


def tried(editor: Editor, order: Order) -> Reply:
    """What a drag would cost. It changes nothing."""
    with _as_seen(editor, order.view) as project:
        after = draft = project.editable()
    with contextlib.suppress(InputError):  # The reason is given if it is dropped there.
        after = actions.gesture(draft, "drag", order)
    return {"regions": drag_regions(draft, after, order.view.within(draft.problem))}


def download(editor: Editor, name: str, view: View) -> tuple[str, bytes]:
    """The name and the contents of a file, of what the page shows."""
    with _as_seen(editor, view) as project:
        return downloads.download(project, name)


@contextlib.contextmanager
def _as_seen(editor: Editor, view: View) -> Iterator[Project]:
    """The page's project, held as the page shows it."""
    if not (project := editor.project(view.project)):
        raise InputError("No files are open.")
    with project.lock:
        if view.revision != project.revision:
            raise InputError(STALE)
        yield project
