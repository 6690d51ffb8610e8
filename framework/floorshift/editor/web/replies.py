"""Carry out a request, and say what the page now is. These run in threads, and may take their time.

Each request names its project, and the revision of it that its page shows. If that is not the latest, the
request may look, bring files or stop a search, but nothing else.
"""

import base64
import contextlib
from collections.abc import Iterator
from pathlib import PureWindowsPath
from typing import Any

import attrs

from floorshift.editor.views.regions import drag_regions, project_regions, regions_of, stage_of
from floorshift.editor.views.sheets import is_dxf
from floorshift.editor.views.view import View
from floorshift.editor.web.actions import Order, act, gesture
from floorshift.editor.work import downloads, searches, sketch
from floorshift.editor.work.editor import EXAMPLES, Editor
from floorshift.editor.work.project import Project
from floorshift.layout import InputError, fields

Reply = dict[str, Any]

_MOST_FILES = 200
_STALE = "Nothing was done, since the project had changed. The page now shows it as it is."


def reply(editor: Editor, order: Order) -> Reply:
    """The page after an action, with the reason if that was refused."""
    try:
        match order.action:
            case "look" | "stop":
                project = editor.project(order.view.project)
                if order.action == "stop" and project and (errand := project.errand):
                    errand.button.press()
                return _page(editor, order.view)
            case "example":
                return _page(editor, View(editor.open_example(order.one_of("number", EXAMPLES)).name))
            case "new":
                return _page(editor, View(editor.open_new({}).name, tab="draw"))
            case "files":
                return _dropped(editor, order)
            case "try" | "ways":
                return _meanwhile(editor, order)
        with _as_seen(editor, order.view) as project:
            if order.action == "download":
                name, contents = downloads.download(project, order.text("name"))
                return _page(editor, order.view) | {"file": [name, base64.b64encode(contents).decode()]}
            view = act(project, order)
            project.revision += 1
            return _page(editor, attrs.evolve(view, revision=project.revision))
    except InputError as error:
        return _page(editor, order.view) | {"refusal": str(error)}


def _page(editor: Editor, view: View) -> Reply:
    """The regions, their view, whether the page was behind, and whether to look again soon."""
    project = None
    with contextlib.suppress(InputError):  # The action has met the same.
        project = editor.project(view.project)
    if not project:
        regions = regions_of("start.html", projects=editor.listed())
        return {"regions": regions, "view": attrs.asdict(View()), "refusal": ""}
    with project.lock:
        stale, view = view.revision != project.revision, view.within(project)
        if view.tab != "draw":
            searches.prepare(project)
        regions, busy = project_regions(project, view), bool(project.errand)
        return {"regions": regions, "view": attrs.asdict(view), "refusal": "", "stale": stale, "busy": busy}


def _dropped(editor: Editor, order: Order) -> Reply:
    """The page after files were dropped. If they have new names, it asks what they are to the project."""
    editor.refuse_if_given()
    files: dict[str, bytes] = {}
    for file in fields.items("the files", order.keys.get("files")):
        sent = Order("", fields.table("a file", file))
        if (name := fields.name("name", PureWindowsPath(sent.text("name")).name)) in (*files, sketch.FILE):
            raise InputError(f"Two of the files would be called {name}. Rename one.")
        files[name] = sent.data("data")
    if not 0 < len(files) <= _MOST_FILES:
        raise InputError(f"Drop from 1 to {_MOST_FILES} files.")
    shown, use = editor.project(order.view.project), order.text("use")
    if use == "apart":
        project = editor.open_new(files)
    elif not shown or files.keys() <= set(shown.store.uploads):
        project = editor.open_files(files, shown)
    elif use or all(is_dxf(old) and not any(map(is_dxf, files)) for old in shown.store.uploads):
        with (project := shown).lock:
            project.take_files(files, instead=use == "instead")
    else:
        return _page(editor, order.view) | {"ask": True}
    tab = "floor" if project.is_edited else "read"
    view = order.view if project is shown else View(project.name, tab=tab)
    return _page(editor, attrs.evolve(view, revision=project.revision))


def _meanwhile(editor: Editor, order: Order) -> Reply:
    """What a drag would cost, or the tracing of a large floor's ways. Neither holds up other requests."""
    with _as_seen(editor, order.view) as project:
        after = draft = project.editable()
        view = order.view.within(project)
    if order.action == "ways":
        return {"traced": stage_of(draft, view.period, trace=True).is_traced, "refusal": ""}
    with contextlib.suppress(InputError):  # The reason is given if it is dropped there.
        after = gesture(draft, order, view)
    return {"regions": drag_regions(draft, after, view), "refusal": ""}


@contextlib.contextmanager
def _as_seen(editor: Editor, view: View) -> Iterator[Project]:
    """The page's project, held as the page shows it."""
    if not (project := editor.project(view.project)):
        raise InputError("No files are open.")
    with project.lock:
        if view.revision != project.revision:
            raise InputError(_STALE)
        yield project
