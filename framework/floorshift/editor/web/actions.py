"""What a request may ask for. It chooses among what was offered, so no path or plugin comes from it."""

import base64
import contextlib
import functools
import hashlib
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

import attrs

from floorshift.drawing.wording import counted
from floorshift.editor.views.sheets import naming, roles_for
from floorshift.editor.views.view import TODAY, View
from floorshift.editor.work import sketch
from floorshift.editor.work.answers import SETTINGS
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.edits import Step
from floorshift.editor.work.gestures import Grip
from floorshift.editor.work.project import Project
from floorshift.editor.work.searches import Improving, Tracing
from floorshift.layout import InputError, fields
from floorshift.result import moves_of

Item = TypeVar("Item")

_QUARTERS = 4


@attrs.frozen
class Order:
    """A request: what to do, and its body."""

    action: str
    keys: Mapping[str, Any]

    @functools.cached_property
    def view(self) -> View:
        """What its page shows."""
        return View.checked(self.keys.get("view"))

    def text(self, key: str) -> str:
        """Any text, or none."""
        value = self.keys.get(key, "")
        return fields.name(key, value) if str(value).strip() else ""

    def number(self, key: str) -> float:
        """Any finite number. It is 0 if it is left out."""
        return float(fields.numbers(key, self.keys.get(key, 0), {(): "a number"}, signed=True))

    def data(self, key: str) -> bytes:
        """The contents of a file."""
        try:
            return base64.b64decode(self.keys.get(key, ""), validate=True)
        except (TypeError, ValueError):
            raise InputError("A file did not arrive whole. Drop it again.") from None

    def one_of(self, key: str, items: Sequence[Item] | Mapping[int, Item]) -> Item:
        """The item with the number that is under this key."""
        with contextlib.suppress(LookupError, ValueError):
            if self.text(key).isdecimal():
                return items[int(self.text(key))]
        raise InputError("That is not on offer.")


def act(project: Project, order: Order) -> View:
    """Do it. Returns the view in which it can be seen."""
    view, before, drawn = order.view.within(project), project.draft, project.history.sketch
    project.refuse_if_searching()
    match order.action:
        case "search" if project.reading.problem:
            Improving(project, view.seconds).begin()
        case "trace":
            Tracing(project, view.seconds).begin()
        case "answer" | "name" | "role" | "layer" | "take-back" | "settings" | "reread":
            _answer(project, order)
            project.read()
            return attrs.evolve(view, sheet=View().sheet) if project.reading.place else view
        case "forget":
            gone = order.one_of("number", [*(files := project.store.uploads)])
            project.take_files({name: files[name] for name in files if name != gone}, instead=True)
        case "write" | "erase":
            return _draw(project, order, view)
        case "undo" | "redo":
            project.undo(redo=order.action == "redo")
            if len(project.history.sketch) != len(drawn):
                return attrs.evolve(view, row=View().row)
            pairs = zip(before.plan, project.draft.plan, strict=False) if before and project.draft else ()
            differing = (period for period, (old, new) in enumerate(pairs) if old != new)
            return attrs.evolve(view, period=next(differing, view.period))
        case "today" | "point" | "cheapest" | "recall":
            project.take(taken := _other_plan(project, project.editable(), order))
            return attrs.evolve(view, tab="floor", period=next((m.period for m in taken.pricing.moves), 0))
        case "keep" | "rename" | "remove":
            _change_variants(project, project.editable(), order)
        case _:
            project.take(gesture(project.editable(), order, view))
    return view


def gesture(draft: Draft, order: Order, view: View) -> Draft:
    """What a gesture would make of a draft. The mouse, the keys and the buttons all come through here."""
    if view.period == TODAY:
        raise InputError("Today’s layout is as it is. Choose a period to change.")
    if not view.department:
        raise InputError("Choose a department first.")
    grip = Grip(draft, view.period, draft.problem.departments[view.department - 1], view.onward)
    match order.action:
        case "drag" | "try":
            freely, turns = order.keys.get("freely") is True, int(order.number("turns")) % _QUARTERS
            return grip.dragged(order.number("across"), order.number("down"), freely, turns)
        case "nudge":
            return grip.nudged(order.number("across"), order.number("down"))
        case "swap":
            others: list[Any] = [*draft.problem.departments, *draft.floor.sites]
            return grip.swapped(order.one_of("other", dict(enumerate(others, 1))))
    gestures = {"turn": grip.turned, "put-back": grip.put_back, "pin": grip.pin_toggled}
    return gestures[fields.member("action", order.action, gestures, "gesture")]()


def _other_plan(project: Project, draft: Draft, order: Order) -> Draft:
    if order.action == "recall":
        variant = order.one_of("number", project.variants)
        step = attrs.evolve(variant.step, label=f"Opened {variant.step.label}")
        return Draft(step, variant.placer, variant.problem)
    if order.action == "point" and (curve := project.findings.curve(draft)):
        point = order.one_of("number", {moves_of(point): point for point in curve.points})
        return draft.then(f"Took the plan with {counted(moves_of(point), 'move')}", point.plan)
    if order.action == "cheapest" and (rival := project.findings.result(draft).grounds.rival):
        plans = (one.plan for one in project.findings.known(draft) if one.objective == rival.objective)
        return draft.then("Took a cheaper plan", next(plans))
    if order.action == "today" and draft.today:
        return Draft(Step("Went back to today’s layout"), draft.placer)
    raise InputError("That is not on offer.")


def _change_variants(project: Project, draft: Draft, order: Order) -> None:
    history, name = project.history, order.text("name")
    if order.action == "keep":
        if not name and (twin := project.variant_of(draft)):
            raise InputError(f'This plan is kept already, as "{twin}".')
        project.show(draft, f"Kept as {history.keep(draft.step, name)}")
        return
    number, variant = order.one_of("number", {one[0]: one for one in history.variants.items()})
    if order.action == "remove":
        step = attrs.evolve(draft.step, label=f"Removed {variant.label}")
        history.add(step, removed=[*history.removed, number])
        project.show(draft, step.label)
    elif name:
        project.show(draft, f"Renamed to {history.keep(variant, name, number)}")


def _draw(project: Project, order: Order, view: View) -> View:
    """Change the row with this number, or else add one of this kind."""
    rows = project.history.sketch or [sketch.FIRST_STOREY]
    is_new = "row" not in order.keys
    kind = fields.member("kind", order.text("kind"), sketch.KINDS, "kind") if is_new else ""
    old = {"kind": kind} if is_new else order.one_of("row", rows)
    title = old.get("Name") or f"the {old['kind'].lower()}"
    if order.action == "erase":
        project.draw(f"Deleted {title}", sketch.erased(rows, old), old, old)
        return attrs.evolve(view, row=View().row)
    cells = dict(order.keys)
    if picture := order.data("picture"):
        cells["Digest"] = hashlib.sha256(picture).hexdigest()
        project.store.facts[f"picture {cells['Digest']}"] = picture
    after, row = sketch.written(rows, old, cells)
    if after != rows:
        project.draw(f"{'Drew' if is_new else 'Changed'} {row.get('Name') or title}", after, old, row)
    return attrs.evolve(view, row=len(rows)) if is_new and kind != "Flow" else view


def _answer(project: Project, order: Order) -> None:
    answers, reading = project.answers, project.reading
    match order.action:
        case "answer":
            answers.give(*order.one_of("number", reading.answers), reading)
        case "name":
            meaning = order.text("kind"), "transposed" in order.keys
            sheet = order.one_of("sheet", reading.sheets)
            answers.give(*naming(reading, sheet, order.text("cells"), *meaning), reading)
        case "role":
            table = order.one_of("table", reading.tables)
            part = order.one_of("part", table.parts)
            role = order.one_of("role", roles_for(table, part))
            answers.give(f"{part.label}: {role}", {part.option: {part.address: role}}, reading)
        case "layer":
            name, kind = order.text("name"), order.text("kind")
            answers.give(f'layer "{name}": {kind}', {"layer": {name: kind}}, reading)
        case "take-back":
            answers.take_back(order.one_of("number", [one for one in answers.given if one.words]))
        case "settings":
            names = SETTINGS.keys() & order.keys
            answers.set({name: _typed(order.text(name), SETTINGS[name].kind) for name in names})


def _typed(text: str, kind: type) -> str | float | bool | None:
    """What cannot be understood stays text, for the option's own check to refuse."""
    if kind is bool:
        return {"yes": True, "no": False}.get(text.lower(), text or None)
    with contextlib.suppress(ValueError):
        return (text or None) if kind is str else float(text)
    return text or None
