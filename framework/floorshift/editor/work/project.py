"""One plant being worked on: its files, how they are read, what the planner did, and what searches found."""

import contextlib
import functools
import hashlib
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs

import floorshift
from floorshift.drawing.costs import difference
from floorshift.editor.work import migration, sketch
from floorshift.editor.work.answers import Answers
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.edits import Step, edits_of
from floorshift.editor.work.findings import Findings
from floorshift.editor.work.history import History
from floorshift.editor.work.rectangles import placer_for
from floorshift.editor.work.store import Store
from floorshift.files.reading import Reading, examine
from floorshift.files.reading.question import Keywords
from floorshift.files.reading.sheets import Source
from floorshift.layout import InputError, Plant
from floorshift.layout.fields import listing
from floorshift.system.clock import clock
from floorshift.system.interruption import StopButton

Given = Sequence[Path] | Plant
"""The files that the command line names, or a problem that was made in Python."""
_TO_STOP = 10.0


class Errand:
    """A search of about so many seconds, which runs in a thread of its own while the page watches."""

    prepares = False
    """Whether it only finds what the files leave out. Reading them again then gives it up."""

    def __init__(self, project: "Project", seconds: float) -> None:
        self.project, self.seconds, self.failure = project, seconds, ""
        self.history: list[tuple[float, float]] = []
        """The seconds and the cost at each new best plan."""
        self.button, self._began = StopButton(), clock()
        self.thread = threading.Thread(target=self._run, daemon=True)

    @property
    def elapsed(self) -> float:
        """The seconds so far, without any compiling."""
        return clock() - self._began

    def begin(self) -> None:
        """Set it going, unless the project has another."""
        if not self.project.errand:
            self.project.errand, self.project.failure = self, ""
            self.thread.start()

    def end(self) -> None:
        """Hand over what it has found, unless it was given up."""
        with (project := self.project).lock:
            if project.errand is not self:
                return
            project.errand, seen = None, project.revision
            try:
                self._keep()
            except InputError as error:
                self.failure = str(error)
            # What only prepares takes nothing from under a page, which may be answering a question.
            project.revision = seen if self.prepares else seen + 1
            pins = project.draft.pins if project.draft and self.failure else ()
            project.failure = f"With {listing(pins)} pinned: {self.failure}" if pins else self.failure

    def _search(self) -> None:
        """Its work."""

    def _keep(self) -> None:
        """Put what it has found in the project."""

    def _run(self) -> None:
        try:
            with self.button.wired(), contextlib.suppress(KeyboardInterrupt):
                self._search()
        except Exception as error:  # No one else is there to hear of it.
            self.failure = str(error) or type(error).__name__
        finally:
            self.end()


class Project:
    """Hold `lock` to use it. `flags` are the command line's options for `read`, and `method` for `solve`.

    Its `placer` and `findings` are there once the files have been read to a problem.
    """

    def __init__(self, store: Store, flags: Keywords, method: Keywords, given: Given = ()) -> None:
        migration.upgrade(store)
        self.store, self.method, self.given = store, method, given
        self.name, self.lock = store.path.stem, threading.RLock()
        self.answers, self.history = Answers(store, flags), History(store)
        self.errand: Errand | None = None
        """The search that is running."""
        self.draft: Draft | None = None
        """The latest or, during a search, its best so far. None until there is a plan."""
        self.news, self.change, self.failure = "", 0.0, ""
        """What happened last, what that did to the cost, and why a search came to nothing."""
        self.revision = 0
        """It grows with each change to anything that a page can act on."""
        self.read("Your edits are laid over the files." if self.is_edited else "")

    @property
    def is_edited(self) -> bool:
        """Whether the latest step has anything of the planner's own."""
        return bool(self.history.step.edits or self.history.step.pins)

    @property
    def is_searching(self) -> bool:
        """Whether a search is running that a change would upset."""
        return bool(self.errand and not self.errand.prepares)

    @property
    def variants(self) -> dict[int, Draft]:
        """Those that can be laid over the files, by their numbers."""
        drafts = {number: self._drafted(step) for number, step in self.history.variants.items()}
        return {number: draft for number, draft in drafts.items() if draft}

    def variant_of(self, draft: Draft) -> str:
        """The name of any variant that is this very plan."""
        twins = (one for one in self.variants.values() if (one.plan, one.pins) == (draft.plan, draft.pins))
        return next((twin.step.label for twin in twins), "")

    def editable(self) -> Draft:
        """The draft, if it may be changed now."""
        self.refuse_if_searching()
        if not self.draft:
            raise InputError("There is no plan yet.")
        return self.draft

    def refuse_if_searching(self) -> None:
        """Call this before any change."""
        if self.is_searching:
            raise InputError("A search is running. Stop it first.")

    def take(self, draft: Draft, **more: Any) -> None:
        """Go on to a draft, if it is a new one. `more` is for `History.add`."""
        if draft is not self.draft:
            self.history.add(draft.step, **more)
            self.show(draft, draft.step.label)

    def undo(self, redo: bool = False) -> None:
        """Go back a step, or forward again."""
        drawn = self.history.sketch
        news = self.history.move(redo)
        if drawn != self.history.sketch:
            self.read(news)
        elif news:
            self.show(self._drafted(self.history.step), news)

    def draw(self, label: str, rows: list[sketch.Row], old: sketch.Row, new: sketch.Row) -> None:
        """Go on to another sketch, in which the `old` row has become the `new`."""
        step = sketch.following(self.history.step, old, new)
        self.history.add(attrs.evolve(step, label=label), sketch=rows)
        floors = (row.get("Name") for row in rows if row["kind"] == "Floor")
        self.store.facts["title"] = next(floors, None) or sketch.TITLE
        self.read(label)

    def show(self, draft: Draft | None, news: str) -> None:
        """Any change ends here, so that pages which have not seen it can tell."""
        self.change = difference(draft.result.cost, self.draft.result.cost) if draft and self.draft else 0
        self.draft, self.news, self.failure = draft, news, ""
        self.revision += 1
        if draft:
            self.findings.learn(draft)

    def read(self, news: str = "") -> None:
        """Read the files and what is drawn, and lay the edits over them."""
        if self.errand:  # It prepares for a reading that is now past.
            self.errand.button.press()
            self.errand = None
        self.drawn = sketch.as_workbook(self.history.sketch)
        if isinstance(self.given, Plant):
            self.files, self.reading = list[Path | Source](), Reading((), (), self.given)
        else:
            self.files = [*self.given, *self._sources(self.store.uploads)]
            self.reading = self.answers.read(self.files)
        again = "Read again, with your edits" if self.is_edited else "Read again"
        self.lay(news or (again if self.draft else ""))

    def lay(self, news: str) -> None:
        """Lay the edits afresh over the problem that was read."""
        self._drafted = functools.lru_cache(32)(self._laid)
        if problem := self.reading.problem:
            if problem.risk == "regret":
                problem = problem.with_best_alone(self.store.facts.get(f"alone {problem.fingerprint()}", {}))
            self.placer = placer_for(problem)
            migration.name_places(self.store, self.placer)
            self.history, self.findings = History(self.store), Findings(self.store, self.placer)
            for draft in filter(None, [self._drafted(Step("")), *self.variants.values()]):
                self.findings.learn(draft)
        self.show(self._drafted(self.history.step), news)

    def is_about(self, files: Mapping[str, bytes]) -> bool:
        """Whether these could be newer files of this plant. They are not if most departments are others."""
        old = self.reading.problem
        new = old and examine(self._sources({**self.store.uploads, **files}), self.answers.options).problem
        if not (old and new):
            return True
        shared = set(old.departments) & set(new.departments)
        return 2 * len(shared) >= min(len(old.departments), len(new.departments))

    def take_files(self, files: Mapping[str, bytes], instead: bool = False) -> None:
        """Read these in place of their namesakes, or `instead` of all that it has."""
        self.refuse_if_searching()
        with self.store.transaction():
            kept = {} if instead else dict(self.store.uploads)
            self.store.uploads.clear()
            self.store.uploads.update(kept | dict(files))
        self.read()

    def start_from(self, path: Path) -> None:
        """Go on to the plan in a file, unless that was done at an earlier start."""
        digest = hashlib.sha256(Source.open(path).data).hexdigest()
        if self.store.facts.get("started from") == digest:
            return
        if not self.reading.problem:
            raise InputError(f"{self.reading.message} Settle that without --start first.")
        plan = floorshift.read_plan(path, self.reading.problem)
        self.take(Draft.of(f"Opened {path.name}", plan, self.placer), at_the_end=True)
        self.store.facts["started from"] = digest

    def close(self) -> None:
        """Stop any search, keep its best, and let go of the store. Call it without the lock."""
        if errand := self.errand:
            errand.button.press()
            errand.thread.join(_TO_STOP)
            errand.end()
        with self.lock:
            self.store.close()

    def _sources(self, files: Mapping[str, bytes]) -> list[Source]:
        drawn = [Source(sketch.FILE, self.drawn)] if self.drawn else []
        return [Source(name, data) for name, data in files.items()] + drawn

    def _laid(self, step: Step) -> Draft | None:
        """With no edits and no whole layout for today, it is the first plan found for these files."""
        if not self.reading.problem:
            return None
        if step.edits or self.placer.keeping_today:
            with contextlib.suppress(InputError):  # Only a floor of the user's own can refuse what is laid.
                return Draft(step, self.placer)
        if (first := self.findings.first_plan) is None:
            return None
        return Draft(Step(step.label, edits_of(first, self.placer), step.pins), self.placer)
