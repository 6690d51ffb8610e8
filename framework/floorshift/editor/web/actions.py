"""What a request may ask for. It chooses among what was offered, so no path or plugin comes from it."""

import contextlib
import functools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import attrs

from floorshift.drawing.wording import counted
from floorshift.editor.views.sheets import roles_for, span_of
from floorshift.editor.views.view import TODAY, View
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.gestures import Grip
from floorshift.editor.work.project import Project
from floorshift.editor.work.reading import SETTINGS
from floorshift.files.reading import Reading
from floorshift.files.reading.notes import label, span_name
from floorshift.files.reading.question import Keywords
from floorshift.files.reading.schema import Kind
from floorshift.layout import InputError, fields
from floorshift.result import moves_of

Item = TypeVar("Item")

_QUARTERS = 4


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
        raise InputError("That is not on offer.")


def act(project: Project, action: str, order: Order) -> View:
    """Do it. Returns the view in which it can be seen."""
    view = order.view
    match action:
        case "search":
            project.search(view.seconds)
        case "trace":
            project.trace(view.seconds)
        case "answer" | "name" | "role" | "take-back" | "settings" | "reread":
            with project.reading_again():
                _answer(project, action, order)
            if project.reading.place:
                view = attrs.evolve(view, sheet=View().sheet)
        case _:
            before = project.editable()
            _edit(project, before, action, order)
            view = _showing(before, project.draft or before, action, view)
    project.changed()
    return view


def gesture(draft: Draft, action: str, order: Order) -> Draft:
    """What a gesture would make of a draft. The mouse, the keys and the buttons all come through here."""
    view = order.view.within(draft.problem)
    if view.period == TODAY:
        raise InputError("Today’s layout is as it is. Choose a period to change.")
    if not view.department:
        raise InputError("Choose a department first.")
    grip = Grip(draft, view.period, draft.problem.departments[view.department - 1], view.onward)
    turns = int(order.number("turns")) % _QUARTERS if "turns" in order.keys else 0
    gestures: dict[str, Callable[[], Draft]] = {
        "drag": lambda: grip.dragged(
            order.number("across"), order.number("down"), order.keys.get("freely") is True, turns
        ),
        "nudge": lambda: grip.nudged(order.number("across"), order.number("down")),
        "swap": lambda: order.one_of("other", _swaps(grip))(),
        "turn": grip.turned,
        "put-back": grip.put_back,
        "pin": grip.pin_toggled,
    }
    return gestures[fields.member("action", action, gestures, "gesture")]()


def _swaps(grip: Grip) -> dict[int, Callable[[], Draft]]:
    """With each department by its number, and then with each location."""
    swaps = [functools.partial(grip.swapped, name) for name in grip.draft.problem.departments]
    swaps += [functools.partial(grip.sent_to, site.box) for site in grip.draft.floor.sites]
    return dict(enumerate(swaps, 1))


def _edit(project: Project, draft: Draft, action: str, order: Order) -> None:
    history = project.history
    variants = {number: number for number in history.variants}
    match action:
        case "undo":
            history.undo()
        case "redo":
            history.redo()
        case "today":
            project.start_again()
        case "point":
            points = project.curve.points if project.curve else ()
            point = order.one_of("number", {moves_of(point): point for point in points})
            history.add(draft.then(f"Took the plan with {counted(moves_of(point), 'move')}", point.plan))
        case "cheapest":
            if rival := project.result(draft).grounds.rival:
                plan = next(
                    one.plan for one in project.result(draft).others if one.objective == rival.objective
                )
                history.add(draft.then("Took a cheaper plan", plan))
        case "keep":
            history.keep(draft, order.text("name"))
        case "rename":
            history.rename(order.one_of("number", variants), order.text("name"))
        case "recall":
            history.recall(order.one_of("number", variants))
        case "remove":
            history.remove(order.one_of("number", variants), draft)
        case _:
            history.add(gesture(draft, action, order))


def _showing(before: Draft, after: Draft, action: str, view: View) -> View:
    """A plan that is taken opens where it first moves, and a step that is undone or redone where it shows."""
    if action in ("point", "cheapest", "recall", "today"):
        moves = after.pricing.moves
        return attrs.evolve(view, tab="floor", period=moves[0].period if moves else 0)
    differing = [period for period, layout in enumerate(after.plan) if layout != before.plan[period]]
    return attrs.evolve(view, period=differing[0]) if differing and action in ("undo", "redo") else view


def _answer(project: Project, action: str, order: Order) -> None:
    answers, reading = project.answers, project.reading
    match action:
        case "answer":
            answers.give(*order.one_of("number", reading.answers), reading)
        case "name":
            answers.give(*_naming(reading, order), reading)
        case "role":
            table = order.one_of("table", reading.tables)
            part = order.one_of("part", table.parts)
            role = order.one_of("role", roles_for(table, part))
            answers.give(f"{part.label}: {role}", {part.option: {part.address: role}}, reading)
        case "take-back":
            answers.take_back(order.one_of("number", answers.given))
        case "settings":
            answers.set({name: _typed(order.text(name), option.kind) for name, option in SETTINGS.items()})


def _naming(reading: Reading, order: Order) -> tuple[str, Keywords]:
    """What a block of cells is, in words and as options."""
    sheet, span = order.one_of("sheet", reading.sheets), span_of(order.text("cells"))
    kind = fields.member("kind", order.text("kind"), [*Kind], "kind")
    options = reading.naming(sheet.file, sheet.name, span, kind, "transposed" in order.keys)
    ((address, meaning),) = options["tables"].items()
    # A whole table goes by its own name, which holds however many rows a newer file gives it.
    tables = (
        one for one in reading.tables if (one.file, one.sheet, one.span) == (sheet.file, sheet.name, span)
    )
    address = next((table.address for table in tables), address)
    return f"{span_name(span)} of {label(sheet)}: {meaning}", {"tables": {address: meaning}}


def _typed(text: str, kind: type) -> str | float | bool | None:
    """What cannot be understood stays text, for the option's own check to refuse."""
    if kind is bool:
        return {"yes": True, "no": False}.get(text.lower(), text or None)
    with contextlib.suppress(ValueError):
        return (text or None) if kind is str else float(text)
    return text or None
