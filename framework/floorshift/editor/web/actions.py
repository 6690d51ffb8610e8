"""What a request may ask for. It chooses among what was offered, so no path or plugin comes from it."""

import contextlib
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import attrs

from floorshift.drawing.wording import counted
from floorshift.editor.views.view import TODAY, View
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.editor import Editor
from floorshift.editor.work.examples import EXAMPLES
from floorshift.editor.work.gestures import Grip
from floorshift.editor.work.reading import SETTINGS
from floorshift.editor.work.workbench import Workbench
from floorshift.files.reading.doubt import joined
from floorshift.files.reading.language.kinds import Kind
from floorshift.layout import InputError, fields
from floorshift.result import moves_of

Item = TypeVar("Item")


@attrs.frozen
class Order:
    """The body of a request."""

    keys: Mapping[str, Any]
    view: View

    def text(self, key: str) -> str:
        """Any text, or none."""
        value = self.keys.get(key, "")
        return fields.name(key, value) if str(value).strip() else ""

    def number(self, key: str) -> float:
        """Any finite number."""
        return float(fields.numbers(key, self.keys.get(key), {(): "a number"}, signed=True))

    def one_of(self, key: str, items: Sequence[Item] | Mapping[int, Item]) -> Item:
        """The item with the number that is under this key."""
        with contextlib.suppress(LookupError, ValueError):
            if self.text(key).isdecimal():
                return items[int(self.text(key))]
        raise InputError("That is no longer on offer. Reload the page.")


def on_editor(editor: Editor, action: str, order: Order) -> bool:
    """Do it, if it is about which files are open."""
    match action:
        case "example":
            editor.open_example(order.one_of("number", EXAMPLES))
        case "recent":
            editor.open_recent(order.text("name"))
        case "put-away":
            editor.put_away()
        case _:
            return False
    return True


def on_bench(bench: Workbench, action: str, order: Order) -> None:
    """Do anything else."""
    match action:
        case "search":
            bench.search(order.view.seconds)
        case "trace":
            bench.trace(order.view.seconds)
        case "stop":
            if bench.errand:
                bench.errand.stop()
        case "way" | "kind" | "settings" | "reread" | "unanswer":
            bench.answer(_answers(bench, action, order))
        case _:
            _edit(bench, action, order)


def gesture(draft: Draft, action: str, order: Order) -> Draft:
    """What a gesture would make of a draft."""
    grip = _grip(draft, order)
    gestures: dict[str, Callable[[], Draft]] = {
        "drag": lambda: grip.dragged(
            order.number("across"), order.number("down"), order.keys.get("freely") is True
        ),
        "nudge": lambda: grip.nudged(order.number("across"), order.number("down")),
        "swap": lambda: grip.swapped(order.one_of("other", dict(enumerate(draft.problem.departments, 1)))),
        "turn": grip.turned,
        "put-back": grip.put_back,
    }
    return gestures[fields.member("action", action, gestures, "gesture")]()


def _edit(bench: Workbench, action: str, order: Order) -> None:
    history, draft = bench.editable()
    match action:
        case "undo":
            history.undo()
        case "redo":
            history.redo()
        case "pin":
            history.add(Draft(_grip(draft, order).pin_toggled(), history.problem))
        case "today":
            history.start_again()
        case "point":
            curve = bench.curve
            point = order.one_of("number", curve.points if curve else ())
            history.add(draft.then(f"Took the plan with {counted(moves_of(point), 'move')}", point.plan))
        case "keep":
            history.keep(draft, order.text("name"))
        case "recall":
            history.recall(order.one_of("number", {number: number for number in history.variants}))
        case "forget":
            history.forget(order.one_of("number", {number: number for number in history.variants}))
        case _:
            history.add(gesture(draft, action, order))


def _grip(draft: Draft, order: Order) -> Grip:
    view = order.view.within(draft.problem)
    if view.period == TODAY:
        raise InputError("Today’s layout is as it is. Choose a period to change.")
    if not view.department:
        raise InputError("Choose a department first.")
    return Grip(draft, view.period, draft.problem.departments[view.department - 1], view.onward)


def _answers(bench: Workbench, action: str, order: Order) -> dict[str, Any]:
    """The options of `read` that have been chosen on the page, after this choice."""
    given = bench.store.answers
    match action:
        case "way":
            return joined(given, order.one_of("number", bench.reading.ways).options)
        case "kind":
            table, kind = order.one_of("number", bench.reading.notes.tables), order.text("kind")
            return joined(given, {"tables": {table.address: fields.member("kind", kind, [*Kind], "kind")}})
        case "settings":
            return given | {name: _typed(order.text(name)) for name in SETTINGS}
    return given if action == "reread" else {}


def _typed(text: str) -> str | float | None:
    with contextlib.suppress(ValueError):
        return float(text)
    return text or None
