"""Carry out a request, and say what the page now is. These run in threads, and may take their time."""

import contextlib
from typing import Any

import attrs

from floorshift.editor.views.regions import bench_regions, drag_regions, start_regions
from floorshift.editor.views.view import View
from floorshift.editor.web import actions
from floorshift.editor.web.actions import Order
from floorshift.editor.work import downloads
from floorshift.editor.work.editor import Editor
from floorshift.editor.work.workbench import Workbench
from floorshift.layout import InputError

Reply = dict[str, Any]


def acted(editor: Editor, action: str, order: Order) -> Reply:
    """The page after an action, with the reason if that was refused."""
    view, refusal = order.view, ""
    try:
        if actions.on_editor(editor, action, order):
            view = View()
        elif action != "look":
            with _bench(editor).lock:
                actions.on_bench(_bench(editor), action, order)
            if action in ("point", "recall", "today"):
                view = attrs.evolve(view, tab="floor")
    except InputError as error:
        refusal = str(error)
    return page(editor, view) | {"refusal": refusal}


def page(editor: Editor, view: View) -> Reply:
    """The regions, the view that they show, and whether to look again soon."""
    if not (bench := editor.bench):
        return {"regions": start_regions(editor), "view": attrs.asdict(View()), "busy": False}
    with bench.lock:
        problem = bench.reading.problem
        view = view.within(problem) if problem else attrs.evolve(view, tab="read")
        regions = bench_regions(editor, bench, view)
        return {"regions": regions, "view": attrs.asdict(view), "busy": bool(bench.errand)}


def tried(editor: Editor, order: Order) -> Reply:
    """What a drag would cost. It changes nothing."""
    with _bench(editor).lock:
        _, draft = _bench(editor).editable()
    after = draft
    with contextlib.suppress(InputError):  # The reason is given if it is dropped there.
        after = actions.gesture(draft, "drag", order)
    return {"regions": drag_regions(draft, after, order.view.within(draft.problem))}


def download(editor: Editor, name: str) -> tuple[str, bytes]:
    """The name and the contents of a file."""
    with (bench := _bench(editor)).lock:
        draft, curve = bench.shown, bench.curve
    if not draft or name not in downloads.on_offer(curve):
        raise InputError("There is no such file to download.")
    return downloads.file_name(draft, name), downloads.contents(name, draft, curve)


def _bench(editor: Editor) -> Workbench:
    if not editor.bench:
        raise InputError("No files are open.")
    return editor.bench
