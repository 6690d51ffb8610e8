"""One plant being worked on: its files, how they are read, what the planner did, and what searches found."""

import contextlib
import hashlib
import threading
from collections.abc import Iterator, Mapping
from pathlib import Path

import floorshift
from floorshift.curve import Tradeoff
from floorshift.drawing.costs import difference
from floorshift.editor.floors import placer_for
from floorshift.editor.work import migration
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.edits import Step, edits_of
from floorshift.editor.work.errands import Errand, Improving, Method, Tracing
from floorshift.editor.work.findings import Findings
from floorshift.editor.work.history import History
from floorshift.editor.work.reading import Answers, Inputs, sources_of
from floorshift.editor.work.store import Store
from floorshift.files.reading import examine
from floorshift.files.reading.question import Keywords
from floorshift.layout import InputError, Plant, RulesError
from floorshift.layout.fields import listing
from floorshift.result import Baseline, Result, moves_of
from floorshift.solving import with_best_alone
from floorshift.solving.baselines import never_moving

_FOR_A_FIRST_PLAN = 2.0
_FOR_REGRET = 10.0
"""The scenarios alone get the share of this that they would in a search."""
_TO_STOP = 10.0


class Project:
    """Hold `lock` to use it. `flags` are the command line's options for `read`.

    Without `given` files, it has those that were dropped. Its `history` and `findings` are there once they
    have been read to a problem.
    """

    def __init__(self, store: Store, flags: Keywords, method: Method, given: Inputs = ()) -> None:
        migration.upgrade(store)
        self.store, self.given, self._method = store, given, method
        self.answers = Answers(store, flags)
        self.lock = threading.RLock()
        self.errand: Errand | None = None
        """The search that is running."""
        self.failure = ""
        """Why the last search came to nothing, until anything changes."""
        self._changes = 0
        self._result: tuple[str, Result] | None = None
        self._baseline: tuple[str, Baseline | None] | None = None
        self.read()
        if self.draft and self.history.is_edited:
            self.history.news = "Your edits are laid over the files."

    @property
    def name(self) -> str:
        """What requests call it."""
        return self.store.path.stem

    @property
    def has_files(self) -> bool:
        """Whether the problem is read, and not made in Python."""
        return not isinstance(self.given, Plant)

    @property
    def revision(self) -> str:
        """It changes with anything that a page can act on."""
        return f"r{self._changes}"

    @property
    def draft(self) -> Draft | None:
        """The latest or, during a search, its best so far."""
        if isinstance(self.errand, Improving) and self.errand.start:
            return self.errand.best
        return self.history.draft if self.reading.problem else None

    @property
    def curve(self) -> Tradeoff | None:
        """Which moves pay, if that has been sought with the pins as they are."""
        return self.findings.curve(self.draft) if self.draft else None

    def result(self, draft: Draft) -> Result:
        """The draft's plan with all that may be claimed for it, for the screen and every download alike."""
        if not self._result or self._result[0] != self.revision:
            self._result = self.revision, self.findings.result_of(draft)
        return self._result[1]

    def baseline(self, draft: Draft) -> Baseline | None:
        """The best layout that never moves. It is sought once, and then counts among the known plans."""
        if not self._baseline or self._baseline[0] != self.revision:
            baseline = never_moving(self.result(draft)) if draft.plan[1:] else None
            if baseline and self.findings.learn(draft.then("", baseline.plan)):
                self._changes += 1
            self._baseline = self.revision, baseline
        return self._baseline[1]

    def editable(self) -> Draft:
        """The draft, if it may be changed now."""
        if self.errand:
            raise InputError("A search is running. Stop it first.")
        if not self.draft:
            raise InputError("There is no plan yet.")
        return self.draft

    def changed(self) -> None:
        """Call this after any change, so that pages which have not seen it can tell."""
        self._changes += 1
        self.failure = ""
        if self.draft and not self.errand:
            self.findings.learn(self.draft)

    # The files

    @contextlib.contextmanager
    def reading_again(self) -> Iterator[None]:
        """Change the files or the answers within this, and they are then read."""
        if self.errand and self.draft:
            raise InputError("A search is running. Stop it first.")
        before = self.draft
        yield
        self.read()
        if before and self.draft:
            self.history.change = difference(self.draft.result.cost, before.result.cost)
            self.history.news = "Read again, with your edits" if self.history.is_edited else "Read again"

    def read(self) -> None:
        """Read the files, and lay the edits over them."""
        if self.errand:  # It is after a first plan for a reading that is now past.
            self.errand.stop()
            self.errand = None
        self.files = [*self.store.uploads]
        """The names of those that were dropped."""
        self.reading = self.answers.read(self.given or sources_of(self.store.uploads))
        if problem := self.reading.problem:
            self.placer = placer_for(self._measured(problem))
            migration.name_places(self.store, self.placer)
            self.findings = Findings(self.store, self.placer)
            self.history = History(self.store, self._drafted)
            for draft in filter(None, [self._drafted(Step("")), *self.history.variants.values()]):
                self.findings.learn(draft)
        self.changed()

    def _measured(self, problem: Plant) -> Plant:
        """Regret is measured from costs that a search finds. They are kept, to be the same for all."""
        if problem.risk != "regret":
            return problem
        if (key := f"best alone {problem.fingerprint()}") not in self.store.facts:
            with contextlib.suppress(RulesError):
                self.store.facts[key] = with_best_alone(problem, _FOR_REGRET).best_alone
        return problem.with_best_alone(self.store.facts.get(key, {}))

    def is_about(self, files: Mapping[str, bytes]) -> bool:
        """Whether these could be newer files of this plant. They are not if most departments are others."""
        old = self.reading.problem
        new = examine(sources_of({**self.store.uploads, **files}), self.answers.options).problem
        if not (old and new):
            return True
        shared = set(old.departments) & set(new.departments)
        return 2 * len(shared) >= min(len(old.departments), len(new.departments))

    def take_files(self, files: Mapping[str, bytes], instead: bool = False) -> None:
        """Read these in place of their namesakes, or `instead` of all that it has."""
        with self.reading_again(), self.store.transaction():
            kept = {} if instead else dict(self.store.uploads)
            self.store.uploads.clear()
            self.store.uploads.update(kept | dict(files))

    def start_from(self, path: Path) -> None:
        """Go on to the plan in a file, unless that was done at an earlier start."""
        with contextlib.suppress(OSError):
            if self.store.facts.get("started from") == _digest(path):
                return
        if not self.reading.problem:
            raise InputError(f"{self.reading.message} Settle that without --start first.")
        plan = floorshift.read_plan(path, self.reading.problem)
        self.history.add(Draft.of(f"Opened {path.name}", plan, self.placer), at_the_end=True)
        self.store.facts["started from"] = _digest(path)
        self.changed()

    def start_again(self) -> None:
        """Go on to today's layout, with no pins."""
        if not self.editable().today:
            raise InputError("Today’s layout is not given for every department.")
        self.history.add(Draft(Step("Went back to today’s layout"), self.placer))

    def _drafted(self, step: Step) -> Draft | None:
        """With no edits and no whole layout for today, it is the first plan found for these files."""
        if step.edits or self.placer.problem.today_held():
            with contextlib.suppress(InputError):  # Only a floor of the user's own can refuse what is laid.
                return Draft(step, self.placer)
        if (first := self.findings.first_plan) is None:
            return None
        return Draft(Step(step.label, edits_of(first, self.placer), step.pins), self.placer)

    # The searches

    def find_a_first_plan(self) -> None:
        """Set about that, if it is needed and has not just failed."""
        if self.reading.problem and not (self.draft or self.errand or self.failure):
            self.search(_FOR_A_FIRST_PLAN)

    def search(self, seconds: float) -> None:
        """Look for a cheaper plan, from the latest draft."""
        if self.reading.problem and not self.errand:
            self._begin(Improving(self.placer, self.draft, seconds, self._method))

    def trace(self, seconds: float) -> None:
        """Find which moves pay."""
        if self.errand:
            return
        draft, seen = self.editable(), set[Result]()

        def watch(curve: Tradeoff) -> None:
            with self.lock:
                if self.errand is not errand:
                    return
                for point in (point for point in curve.points if point not in seen):
                    # That today's layout is the best of the plans with no moves says nothing.
                    is_today = draft.today and not moves_of(point) and point.problem.max_moves == 0
                    self.findings.learn(draft.then("", point.plan), None if is_today else point)
                seen.update(curve.points)
                self.findings.note_curve(draft, curve)

        errand = Tracing(draft, self.findings.known(draft), watch, seconds, self._method)
        self._begin(errand)

    def close(self) -> None:
        """Stop any search, keep its best, and let go of the store. Call it without the lock."""
        if errand := self.errand:
            errand.stop(_TO_STOP)
        with self.lock:
            if errand:
                self._end(errand)
            self.store.close()

    def _begin(self, errand: Errand) -> None:
        self.errand, self.failure = errand, ""
        errand.begin(lambda: self._end(errand))

    def _end(self, errand: Errand) -> None:
        with self.lock:
            if errand is not self.errand:
                return
            self.errand, failure = None, errand.failure
            try:
                self._keep(errand)
            except InputError as error:
                failure = str(error)
            pins = self.draft.pins if self.draft else ()
            self.failure = f"With {listing(pins)} pinned: {failure}" if failure and pins else failure

    def _keep(self, errand: Errand) -> None:
        if isinstance(errand, Improving) and errand.best:
            self.findings.learn(
                errand.best, errand.outcome(errand.best), "better" if errand.start else "first"
            )
            if not errand.start:
                # No page has shown a plan yet, so none is behind. One may be answering a question.
                self.history = History(self.store, self._drafted)
                return
            self.history.add(errand.best)
        self.changed()


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()
