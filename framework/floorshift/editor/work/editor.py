"""The projects of one server: that of the files which it was given, or else those dropped on its page."""

import datetime
import itertools
import os
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from floorshift.editor.work.errands import Method
from floorshift.editor.work.examples import Example
from floorshift.editor.work.project import Project
from floorshift.editor.work.reading import Inputs
from floorshift.editor.work.shelf import Shelf, files_in
from floorshift.editor.work.store import Store
from floorshift.files.reading.options import Options, as_keywords
from floorshift.files.reading.question import Keywords
from floorshift.files.reading.sheets import Source
from floorshift.files.reading.sheets.paths import expanded
from floorshift.layout import InputError, Plant


class Listed(NamedTuple):
    """A project, as the opening page offers it."""

    name: str
    files: list[str]
    changed: datetime.datetime


class Editor:
    """`flags` are the command line's options for `read`. Each tab says which project it is about."""

    def __init__(self, shelf: Shelf, flags: Keywords, method: Method) -> None:
        Options.checked(flags)
        self.shelf, self._flags, self._method = shelf, as_keywords(flags), method
        self.given: Project | None = None
        """If there is one, the editor takes no other files."""
        self._open: dict[Path, Project] = {}
        self._opening = threading.RLock()

    def open_given(
        self, paths: Sequence[Path], made: Plant | None = None, start: Path | None = None
    ) -> Project:
        """Work on these files alone, or on the problem that they have `made`. `start` holds a plan."""
        for name in () if made else expanded(paths):
            if not os.path.lexists(name):
                Source.open(name)  # It refuses: a slip in a name is best told in the terminal.
        self.given = self._opened(self.shelf.for_paths(paths), given=made or paths)
        if start:
            self.given.start_from(start)
        return self.given

    def project(self, name: str) -> Project | None:
        """The one with this name. With no name it is the given one, if any."""
        if self.given or not name:
            return self.given
        for path in (*self._open, *self.shelf.dropped()):
            if path.stem == name:
                return self._open.get(path) or self._opened(path)
        raise InputError("That project is no longer there. Drop its files again.")

    def listed(self) -> list[Listed]:
        """All the projects of dropped files, the latest first."""
        found = []
        with self._opening:
            for path in self.shelf.dropped():
                files = self._open[path].files if path in self._open else files_in(path)
                found.append(Listed(path.stem, files, datetime.datetime.fromtimestamp(path.stat().st_mtime)))
        return found

    def open_example(self, example: Example) -> Project:
        """An example, with any edits that it has had."""
        self.refuse_if_given()
        return self._opened(self.shelf.for_example(example.file), {example.file: example.contents()})

    def open_new(self, files: Mapping[str, bytes]) -> Project:
        """A project of their own for files that were dropped."""
        self.refuse_if_given()
        return self._opened(self.shelf.new(next(iter(files))), files)

    def open_files(self, files: Mapping[str, bytes], shown: Project | None = None) -> Project:
        """Dropped files go to the project that has older ones, and first of all to the one `shown`."""
        self.refuse_if_given()
        names = [one.name for one in self.listed() if set(one.files) == files.keys()]
        for project in filter(None, itertools.chain([shown], map(self.project, names))):
            with project.lock:
                if project.is_about(files):
                    project.take_files(files)
                    return project
        return self.open_new(files)

    def refuse_if_given(self) -> None:
        """Raise `InputError` unless it takes files that are dropped."""
        if self.given:
            raise InputError(
                "This editor keeps to its own files. Save over them and press Read again, or for others run "
                "floorshift edit again."
            )

    def close(self) -> None:
        """Stop any search, and keep its best."""
        with self._opening:
            while self._open:
                self._open.popitem()[1].close()

    def _opened(self, path: Path, files: Mapping[str, bytes] | None = None, given: Inputs = ()) -> Project:
        with self._opening:
            if path not in self._open:
                store = Store(path)
                try:
                    if files and not store.uploads:
                        with store.transaction():
                            store.uploads.update(files)
                    self._open[path] = Project(store, self._flags, self._method, given)
                except BaseException:
                    store.close()
                    raise
            return self._open[path]
