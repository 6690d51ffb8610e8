"""The steps that led to a draft, and the variants."""

from collections.abc import Callable

import attrs

from floorshift.drawing.costs import difference
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.edits import Step
from floorshift.editor.work.store import Store
from floorshift.layout import InputError

MOST_STEPS = 1_000
"""How far back undo reaches."""
MOST_VARIANTS = 12
_LONGEST_NAME = 60


class History:
    """Reading the files never changes it. `drafted` lays a step over them, unless a first plan is needed."""

    def __init__(self, store: Store, drafted: Callable[[Step], Draft | None]) -> None:
        self._store, self._drafted = store, drafted
        if not store.steps:
            with store.transaction():
                store.steps[1], store.facts["position"] = Step("The start").as_dict(), 1
        self.draft = drafted(self._step(self._position))
        """None until there is a plan."""
        self.news, self.change = "", 0.0
        """What happened last, and what that did to the cost."""
        removed = store.facts.get("removed", [])
        self.variants: dict[int, Draft] = {}
        for number in (number for number in store.variants if number not in removed):
            self._lay_variant(number)

    @property
    def is_edited(self) -> bool:
        """Whether the draft has anything of the planner's own."""
        step = self._step(self._position)
        return bool(step.edits or step.pins)

    def reach(self) -> tuple[bool, bool]:
        """Whether there is a step to undo, and one to redo."""
        numbers = [*self._store.steps]
        return numbers[0] < self._position, self._position < numbers[-1]

    def add(self, draft: Draft, at_the_end: bool = False) -> None:
        """Go on to a draft, if it is a new one. Undone steps give way, unless it comes `at_the_end`."""
        step, steps = draft.step, self._store.steps
        if draft is self.draft:
            return
        number = (max(steps) if at_the_end else self._position) + 1
        with self._store.transaction():
            for other in [other for other in steps if not number - MOST_STEPS <= other < number]:
                del steps[other]
            steps[number] = step.as_dict()
            self._arrive(number, step.removes, removed=True)
        self._show(draft, step.label)

    def undo(self) -> None:
        """Go back a step."""
        if self.reach()[0]:
            undone = self._step(self._position)
            with self._store.transaction():
                self._arrive(self._position - 1, undone.removes, removed=False)
            self._show(self._drafted(self._step(self._position)), f"Undone: {undone.label}")

    def redo(self) -> None:
        """Go forward again."""
        if self.reach()[1]:
            step = self._step(self._position + 1)
            with self._store.transaction():
                self._arrive(self._position + 1, step.removes, removed=True)
            self._show(self._drafted(step), step.label)

    def keep(self, draft: Draft, name: str) -> None:
        """Keep a draft as a variant."""
        if not name and (twin := self.variant_of(draft)):
            raise InputError(f'This plan is kept already, as "{twin}".')
        if len(self.variants) >= MOST_VARIANTS:
            raise InputError(f"There is room for {MOST_VARIANTS} variants. Remove one first.")
        unnamed = (f"Variant {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
        name = name or next(label for label in unnamed if label not in self._names)
        self._name(max(self._store.variants, default=0) + 1, draft.step, name, "Kept as")

    def rename(self, number: int, name: str) -> None:
        """Give a variant another name."""
        if name and name != self.variants[number].step.label:
            self._name(number, Step.from_dict(self._store.variants[number]), name, "Renamed to")

    def recall(self, number: int) -> None:
        """Go on to a variant, with its pins."""
        variant = self.variants[number]
        step = attrs.evolve(variant.step, label=f"Opened {variant.step.label}")
        self.add(Draft(step, variant.placer, variant.problem))

    def remove(self, number: int, draft: Draft) -> None:
        """Remove a variant, as a step that can be undone."""
        step = attrs.evolve(draft.step, label=f"Removed {self.variants[number].step.label}", removes=number)
        self.add(Draft(step, draft.placer, draft.problem))

    def variant_of(self, draft: Draft) -> str:
        """The name of any variant that is this very plan."""
        twins = (one for one in self.variants.values() if (one.plan, one.pins) == (draft.plan, draft.pins))
        return next((twin.step.label for twin in twins), "")

    @property
    def _position(self) -> int:
        return int(self._store.facts["position"])

    @property
    def _names(self) -> list[str]:
        return [variant.step.label for variant in self.variants.values()]

    def _step(self, number: int) -> Step:
        return Step.from_dict(self._store.steps[number])

    def _arrive(self, position: int, variant: int, removed: bool) -> None:
        """Stand at a step, having passed one that may remove a variant."""
        facts = self._store.facts
        facts["position"] = position
        if variant:
            facts["removed"] = [one for one in facts.get("removed", []) if one != variant] + [
                variant
            ] * removed
            self.variants.pop(variant, None)
            if not removed:
                self._lay_variant(variant)

    def _name(self, number: int, step: Step, name: str, news: str) -> None:
        if (name := name[:_LONGEST_NAME]) in self._names:
            raise InputError(f'There is a variant called "{name}" already. Choose another name.')
        self._store.variants[number] = attrs.evolve(step, label=name, removes=0).as_dict()
        self._lay_variant(number)
        self.news, self.change = f"{news} {name}", 0

    def _lay_variant(self, number: int) -> None:
        if draft := self._drafted(Step.from_dict(self._store.variants[number])):
            self.variants = dict(sorted((self.variants | {number: draft}).items()))

    def _show(self, draft: Draft | None, news: str) -> None:
        self.change = difference(draft.result.cost, self.draft.result.cost) if draft and self.draft else 0
        self.draft, self.news = draft, news
