"""One set of files being worked on: how they are read, the drafts so far, and any search."""

import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import floorshift
from floorshift.curve import Tradeoff
from floorshift.editor.work.draft import Draft, Step
from floorshift.editor.work.errands import Errand, Improving, Method, Tracing
from floorshift.editor.work.history import History
from floorshift.editor.work.reading import Inputs, Reading
from floorshift.editor.work.store import Store
from floorshift.files.reading.doubt import Keywords, joined
from floorshift.files.reading.options import Options
from floorshift.layout import InputError, Plant

_FOR_A_FIRST_PLAN = 2.0
_TO_STOP = 10.0


class Workbench:
    """Hold `lock` to use it. `flags` are the command line's options for `read`."""

    def __init__(
        self, inputs: Inputs, store: Store, flags: Keywords, method: Method, start: Path | None = None
    ) -> None:
        self.inputs, self.store, self._flags, self._method = inputs, store, flags, method
        self.lock = threading.RLock()
        self.errand: Errand | None = None
        """The search that is running."""
        self.searched: Improving | None = None
        self._traced: Tracing | None = None
        self.failure = ""
        """Why the last search came to nothing."""
        # A flag is later than any stored answer, and earlier than any to come.
        store.answers = {
            key: one for key, one in store.answers.items() if key not in flags or isinstance(one, dict)
        }
        with self.lock:
            self._read(start)

    @property
    def has_files(self) -> bool:
        """Whether the problem is read, and not made in Python."""
        return not isinstance(self.inputs, Plant)

    @property
    def shown(self) -> Draft | None:
        """The latest draft or, during a search, its best so far."""
        if isinstance(self.errand, Improving):
            return self.errand.best
        return self.history.draft if self.history else None

    @property
    def curve(self) -> Tradeoff | None:
        """Which moves pay, if that has been found for the pins as they are."""
        traced, draft = self._traced, self.shown
        if not (traced and traced.start and draft) or _pinned(traced.start) != _pinned(draft):
            return None
        return traced.curve

    def editable(self) -> tuple[History, Draft]:
        """The history and its draft, if they may be changed now."""
        self._refuse_if_busy()
        if not (self.history and self.history.draft):
            raise InputError("There is no plan yet.")
        return self.history, self.history.draft

    def answer(self, answers: Mapping[str, Any]) -> None:
        """Read the files again, with these options in place of those chosen so far."""
        Options.checked(answers)
        if self.history and self.history.draft:
            self._refuse_if_busy()
        elif self.errand:  # It is after a first plan for a reading that is now past.
            self.errand.stop()
            self.errand = None
        self.store.answers = {name: value for name, value in answers.items() if value is not None}
        self._read()

    def search(self, seconds: float) -> None:
        """Look for a cheaper plan, from the latest draft."""
        self._refuse_if_busy()
        if self.history:
            draft = self.history.draft
            problem = draft.problem if draft else self.history.problem
            self._begin(Improving(problem, draft, seconds, self._method))

    def trace(self, seconds: float) -> None:
        """Find which moves pay."""
        _, draft = self.editable()
        self._traced = Tracing(draft.problem, draft, seconds, self._method)
        self._begin(self._traced)

    def close(self) -> None:
        """Stop any search, keep its best, and let go of the store. Call it without the lock."""
        if errand := self.errand:
            errand.stop(_TO_STOP)
        with self.lock:
            if errand:
                self._end(errand)
            self.store.close()

    def _read(self, start: Path | None = None) -> None:
        self.reading = Reading.of(self.inputs, joined(self._flags, self.store.answers))
        self.history = History(self.store, self.reading.problem) if self.reading.problem else None
        self.searched, self._traced, self.failure = None, None, ""
        if start:
            if not self.history:
                raise InputError(f"{self.reading.refusal} Settle that without --start first.")
            plan = floorshift.read_plan(start, self.history.problem)
            self.history.add(Draft(Step(f"Opened {start.name}", plan), self.history.problem))
        if not self.shown:
            self.search(_FOR_A_FIRST_PLAN)

    def _refuse_if_busy(self) -> None:
        if self.errand:
            raise InputError("A search is running. Stop it first.")

    def _begin(self, errand: Errand) -> None:
        self.errand, self.failure = errand, ""
        errand.begin(lambda: self._end(errand))

    def _end(self, errand: Errand) -> None:
        with self.lock:
            if errand is not self.errand:
                return
            self.errand, self.failure = None, errand.failure
            if isinstance(errand, Improving) and errand.best and self.history:
                errand.seconds, self.searched = errand.elapsed, errand
                try:
                    self.history.add(errand.best)
                except InputError as error:
                    self.failure = str(error)


def _pinned(draft: Draft) -> dict[str, object]:
    """Each pin, and where it is."""
    rows = [draft.problem.rows(layout) for layout in draft.plan] if draft.step.pins else []
    return {name: layout[name] for layout in rows for name in draft.step.pins if name in layout}
