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
from floorshift.editor.floors import placer_for
from floorshift.editor.work import migration, sketch
from floorshift.editor.work.answers import Answers
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.edits import Step, edits_of
from floorshift.editor.work.errand import Errand
from floorshift.editor.work.findings import Findings
from floorshift.editor.work.history import History
from floorshift.editor.work.store import Store
from floorshift.files.reading import Reading, examine
from floorshift.files.reading.question import Keywords
from floorshift.files.reading.sheets import Source
from floorshift.layout import InputError, Plant
from floorshift.layout.fields import listing

Given = Sequence[Path] | Plant
"""The files that the command line names, or a problem that was made in Python."""
_TO_STOP = 10.0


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
        if more or draft is not self.draft:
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

    def draw(self, label: str, rows: list[sketch.Row], renamed: Mapping[str, str]) -> None:
        """Go on to another sketch. Edits and pins follow the machines that are `renamed`."""
        step = self.history.step
        edits = (one._replace(department=renamed.get(one.department, one.department)) for one in step.edits)
        pins = (renamed.get(name, name) for name in step.pins)
        self.history.add(attrs.evolve(step, label=label, edits=(*edits,), pins=(*pins,)), sketch=rows)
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
            self.errand.stop()
            self.errand = None
        self.drawn = sketch.as_workbook(self.history.sketch)
        if isinstance(self.given, Plant):
            self.reading = Reading((), (), (), self.given)
        else:
            self.reading = self.answers.read([*self.given, *self._sources(self.store.uploads)])
        self.lay(
            news or ("Read again, with your edits" if self.is_edited else "Read again") * bool(self.draft)
        )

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

    def begin(self, errand: Errand) -> None:
        """Set a search going, unless one is running."""
        if not self.errand:
            self.errand, self.failure = errand, ""
            errand.begin(lambda: self._end(errand))

    def close(self) -> None:
        """Stop any search, keep its best, and let go of the store. Call it without the lock."""
        if errand := self.errand:
            errand.stop(_TO_STOP)
            self._end(errand)
        with self.lock:
            self.store.close()

    def _end(self, errand: Errand) -> None:
        with self.lock:
            if errand is not self.errand:
                return
            self.errand, seen = None, self.revision
            try:
                errand.keep()
            except InputError as error:
                errand.failure = str(error)
            # What only prepares takes nothing from under a page, which may be answering a question.
            self.revision = seen if errand.prepares else seen + 1
            pins = self.draft.pins if self.draft and errand.failure else ()
            self.failure = f"With {listing(pins)} pinned: {errand.failure}" if pins else errand.failure

    def _sources(self, files: Mapping[str, bytes]) -> list[Source]:
        drawn = [Source(sketch.FILE, self.drawn)] if self.drawn else []
        return [Source(name, data) for name, data in files.items()] + drawn

    def _laid(self, step: Step) -> Draft | None:
        """With no edits and no whole layout for today, it is the first plan found for these files."""
        if not self.reading.problem:
            return None
        if step.edits or self.placer.problem.today_held():
            with contextlib.suppress(InputError):  # Only a floor of the user's own can refuse what is laid.
                return Draft(step, self.placer)
        if (first := self.findings.first_plan) is None:
            return None
        return Draft(Step(step.label, edits_of(first, self.placer), step.pins), self.placer)
