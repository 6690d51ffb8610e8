"""The steps that led to a draft, and the variants, as far as they fit the problem as it is now read."""

import contextlib
from collections.abc import Iterable

import attrs

from floorshift.drawing.costs import difference
from floorshift.editor.work.draft import Draft, Step
from floorshift.editor.work.store import Store
from floorshift.layout import InputError, Plant

MOST_VARIANTS = 12
_TODAY = "Today’s layout"


class History:
    """A step that no longer fits, since the files have changed, is passed over but kept."""

    def __init__(self, store: Store, problem: Plant) -> None:
        self._store, self.problem = store, problem
        self.draft: Draft | None = None
        """None until there is a plan."""
        self.news, self.change = "", 0.0
        """What happened last, and what that did to the cost."""
        self.variants = {
            number: (step.label, self._fitted(step)) for number, step in store.variants().items()
        }
        """The name of each and, if it fits, its draft."""
        numbers, position = store.numbers(), store.position
        edited = numbers[1:] or (numbers and store.step(position).label != _TODAY)
        if edited and self._go_to(number for number in numbers[::-1] if number <= position):
            self.news = "Your edits are as you left them."
            if store.position != position:
                self.news = "Your latest edits do not fit the files as they are now read."
        elif today := problem.today_held():
            self.draft = Draft(Step(_TODAY, today), problem)
            store.add_step(self.draft.step, after=numbers[-1] if edited else 0)
            self.news = "Your edits do not fit the files as they are now read." if edited else ""

    def reach(self) -> tuple[bool, bool]:
        """Whether there is a step to undo, and one to redo."""
        numbers = self._store.numbers() if self.draft else []
        return bool(numbers) and numbers[0] < self._store.position, bool(
            numbers
        ) and self._store.position < numbers[-1]

    def add(self, draft: Draft) -> None:
        """Go on to a draft, if it is a new one."""
        if not self.draft or (draft.plan, draft.step.pins) != (self.draft.plan, self.draft.step.pins):
            after = self._store.position if self.draft else max(self._store.numbers(), default=0)
            self._store.add_step(draft.step, after)
            self._show(draft, draft.step.label)

    def undo(self) -> None:
        """Go back a step."""
        position, undone = self._store.position, self.draft
        if undone and self._go_to(number for number in self._store.numbers()[::-1] if number < position):
            self.news = f"Undone: {undone.step.label}"

    def redo(self) -> None:
        """Go forward again."""
        position = self._store.position
        self._go_to(number for number in self._store.numbers() if number > position)

    def start_again(self) -> None:
        """Go on to today's layout, with no pins."""
        if not (today := self.problem.today_held()):
            raise InputError("Today’s layout is not given for every department.")
        self.add(Draft(Step("Went back to today’s layout", today), self.problem))

    def keep(self, draft: Draft, name: str) -> None:
        """Keep a draft as a variant."""
        if len(self.variants) >= MOST_VARIANTS:
            raise InputError(f"There is room for {MOST_VARIANTS} variants. Remove one first.")
        taken = {label for label, _ in self.variants.values()}
        unnamed = (f"Variant {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXYZ")
        name = name.strip()[:60] or next(label for label in unnamed if label not in taken)
        self.variants[self._store.add_variant(attrs.evolve(draft.step, label=name))] = name, draft
        self.news, self.change = f"Kept as {name}", 0

    def recall(self, number: int) -> None:
        """Go on to a variant, with its pins."""
        name, draft = self.variants[number]
        if not draft:
            raise InputError(f'"{name}" does not fit the files as they are now read.')
        self.add(draft.then(f"Opened {name}", draft.plan))

    def forget(self, number: int) -> None:
        """Remove a variant."""
        self._store.remove_variant(number)
        self.variants.pop(number, None)

    def _go_to(self, numbers: Iterable[int]) -> bool:
        for number in numbers:
            if draft := self._fitted(self._store.step(number)):
                self._store.position = number
                self._show(draft, draft.step.label)
                return True
        return False

    def _show(self, draft: Draft, news: str) -> None:
        self.change = difference(draft.result.cost, self.draft.result.cost) if self.draft else 0
        self.draft, self.news = draft, news

    def _fitted(self, step: Step) -> Draft | None:
        with contextlib.suppress(InputError):
            return Draft(step, self.problem)
        return None
