"""Bring a store of format 1 up to date.

Its steps are whole plans, which name neither periods nor locations. Each becomes one edit that fits no floor,
and so is kept and carried like any other that is set aside, until the files are read to a problem that it is
a plan for. It is then turned into edits by name.
"""

import contextlib
from typing import Any

import attrs

from floorshift.editor.floors.placer import Placer
from floorshift.editor.work.edits import Edit, Step, edits_of
from floorshift.editor.work.reading import SETTINGS, Answer
from floorshift.editor.work.store import EDITS_FORMAT, Store
from floorshift.layout import InputError

_KEY = ("", "")
_TODAY = "Today’s layout"


def upgrade(store: Store) -> None:
    """All that can be done without the problem."""
    if store.format != 1:
        return
    with store.transaction():
        today = None
        for table in (store.steps, store.variants):
            for number, old in list(table.items()):
                is_today = table is store.steps and old["label"] == _TODAY
                today = old["plan"][0] if is_today else today
                edits = () if is_today else (Edit(*_KEY, {"plan": old["plan"], "today": today}),)
                table[number] = Step(old["label"], edits, tuple(old["pins"])).as_dict()
        options = store.facts.get("answers", {})
        store.facts["settings"] = {
            name: options.pop(name) for name, one in SETTINGS.items() if one.label and name in options
        }
        store.facts["answers"] = [answer for option in options.items() for answer in _answers(*option)]
        store.facts["has whole plans"] = True
        store.format = EDITS_FORMAT


def name_places(store: Store, placer: Placer) -> None:
    """Turn each whole plan that fits this problem into edits. Later edits of the step come on top."""
    if not store.facts.get("has whole plans"):
        return
    with store.transaction():
        left = False
        for table in (store.steps, store.variants):
            for number in table:
                step = Step.from_dict(table[number])
                for whole in (edit.position for edit in step.edits if edit.key == _KEY):
                    try:
                        table[number] = _by_name(step, whole, placer).as_dict()
                    except InputError:
                        left = True
        store.facts["has whole plans"] = left


def _by_name(step: Step, whole: dict[str, Any], placer: Placer) -> Step:
    placer.problem.price(whole["plan"])
    today = None
    if whole["today"]:
        # What stood as it did in today's layout of that time was not edited, and follows the files.
        with contextlib.suppress(ValueError, TypeError):
            today = {
                name: at for name, at in placer.positions(whole["today"]).items() if name in placer.today
            }
    earlier = edits_of(whole["plan"], placer, today)
    edits = {edit.key: edit for edit in (*earlier, *step.edits) if edit.key != _KEY}
    return attrs.evolve(step, edits=tuple(edits.values()), fingerprint="")


def _answers(option: str, value: Any) -> list[Answer]:
    """Format 1 kept the options of `read`, and not the words of the answers that gave them."""
    if isinstance(value, dict):
        return [Answer(f"{name} is {meaning}", {option: {name: meaning}}) for name, meaning in value.items()]
    return [Answer(option.replace("_", " ") + ("" if value is True else f": {value}"), {option: value})]
