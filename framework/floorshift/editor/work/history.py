"""All that the planner did, as a line of steps that can be undone, and the steps that they kept as variants.

Beside its edits, each step of the line has all that was drawn by then, and which variants were removed.
"""

import string
from typing import Any

import attrs

from floorshift.editor.work.edits import Step
from floorshift.editor.work.store import Store
from floorshift.layout import InputError

MOST_STEPS = 1_000
"""How far back undo reaches."""
MOST_VARIANTS = 12
_LONGEST_NAME = 60


class History:
    """It knows nothing of the files, so reading them never changes it."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._kept = {number: Step.from_dict(keys) for number, keys in store.variants.items()}
        if not store.steps:
            store.steps[1] = Step("The start").as_dict()
        self._arrive(store.facts.get("position", 1))

    @property
    def variants(self) -> dict[int, Step]:
        """By their numbers."""
        return {number: step for number, step in self._kept.items() if number not in self.removed}

    def reach(self) -> tuple[bool, bool]:
        """Whether there is a step to undo, and one to redo."""
        numbers = [*self._store.steps]
        return numbers[0] < self._position, self._position < numbers[-1]

    def add(self, step: Step, at_the_end: bool = False, **changes: Any) -> None:
        """Go on, with any `changes` to `sketch` or `removed`. Undone steps give way, unless `at_the_end`."""
        steps = self._store.steps
        number = (max(steps) if at_the_end else self._position) + 1
        with self._store.transaction():
            for other in [other for other in steps if not number - MOST_STEPS <= other < number]:
                del steps[other]
            steps[number] = step.as_dict() | {"sketch": self.sketch, "removed": self.removed} | changes
            self._store.facts["position"] = number
        self._arrive(number)

    def move(self, forward: bool) -> str:
        """Redo a step or undo one, if there is one. Returns words for what happened."""
        if not self.reach()[forward]:
            return ""
        undone, position = self.step, self._position + (1 if forward else -1)
        self._store.facts["position"] = position
        self._arrive(position)
        return self.step.label if forward else f"Undone: {undone.label}"

    def keep(self, step: Step, name: str, number: int = 0) -> str:
        """Keep a step as a new variant, or in place of the one with this number. Returns its name."""
        names = [variant.label for other, variant in self.variants.items() if other != number]
        if len(names) >= MOST_VARIANTS:
            raise InputError(f"There is room for {MOST_VARIANTS} variants. Remove one first.")
        unnamed = (f"Variant {letter}" for letter in string.ascii_uppercase)
        name = name[:_LONGEST_NAME] or next(label for label in unnamed if label not in names)
        if name in names:
            raise InputError(f'There is a variant called "{name}" already. Choose another name.')
        number, step = number or max(self._kept, default=0) + 1, attrs.evolve(step, label=name)
        self._store.variants[number] = step.as_dict()
        self._kept[number] = step
        return name

    def _arrive(self, position: int) -> None:
        stored = self._store.steps[position]
        self._position, self.step = position, Step.from_dict(stored)
        self.sketch: list[dict[str, Any]] = stored.get("sketch", [])
        self.removed: list[int] = stored.get("removed", [])
