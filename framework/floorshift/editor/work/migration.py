"""Bring a store of format 1 up to date.

Its steps are whole plans, which name neither periods nor locations. Each becomes one edit that fits no floor,
and so is carried like any other that is set aside, until the files are read to a problem that it is a plan
for. It is then turned into edits by name.
"""

import contextlib

from floorshift.editor.work.answers import Answer
from floorshift.editor.work.edits import Edit, Step, edits_of
from floorshift.editor.work.placer import Placer
from floorshift.editor.work.store import EDITS_FORMAT, Store
from floorshift.layout import InputError


def upgrade(store: Store) -> None:
    """All that can be done without the problem. A new store only has its format set."""
    if store.format == EDITS_FORMAT:
        return
    with store.transaction():
        today = None
        for table in (store.steps, store.variants):
            for number, old in list(table.items()):
                is_today = table is store.steps and old["label"] == "Today’s layout"
                today = old["plan"][0] if is_today else today
                edits = () if is_today else (Edit("", "", {"plan": old["plan"], "today": today}),)
                table[number] = Step(old["label"], edits, tuple(old["pins"])).as_dict()
        # Format 1 kept the options of `read`, and not the words of the answers that gave them.
        answers = []
        for option, value in store.facts.get("answers", {}).items():
            if isinstance(value, dict):
                answers += [Answer(f"{name} is {its}", {option: {name: its}}) for name, its in value.items()]
            else:
                answers += [
                    Answer(f"{option.replace('_', ' ')}: {value}".removesuffix(": True"), {option: value})
                ]
        store.facts.update({"answers": answers, "has whole plans": bool(store.steps)})
        store.run(f"PRAGMA user_version = {EDITS_FORMAT}")


def name_places(store: Store, placer: Placer) -> None:
    """Turn each whole plan that fits this problem into edits. Later edits of the step come on top."""
    if not store.facts.get("has whole plans"):
        return
    with store.transaction():
        store.facts["has whole plans"] = False
        for table in (store.steps, store.variants):
            for number, stored in list(table.items()):
                edits = {edit.key: edit for edit in Step.from_dict(stored).edits}
                if whole := edits.pop(("", ""), None):
                    try:
                        edits = {edit.key: edit for edit in _by_name(whole, placer)} | edits
                        table[number] = stored | {"edits": [*edits.values()], "fingerprint": ""}
                    except InputError:
                        store.facts["has whole plans"] = True


def _by_name(whole: Edit, placer: Placer) -> tuple[Edit, ...]:
    """What stood as it did in today's layout of that time was not edited, and follows the files."""
    placer.problem.price(whole.position["plan"])
    today = None
    if whole.position["today"]:
        with contextlib.suppress(ValueError, TypeError):
            then = placer.positions(whole.position["today"])
            today = {name: position for name, position in then.items() if name in placer.today}
    return edits_of(whole.position["plan"], placer, today)
