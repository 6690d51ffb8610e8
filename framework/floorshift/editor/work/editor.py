"""The projects of one server: that of the files which it was given, or else those begun on its page.

Each has a store in one folder. A store's name is made here, and never taken from the page.
"""

import datetime
import hashlib
import itertools
import json
import os
import re
import secrets
import tempfile
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path

import floorshift
from floorshift.editor.work.project import Given, Project
from floorshift.editor.work.store import Store, peek
from floorshift.files.reading.options import Options, as_keywords
from floorshift.files.reading.question import Keywords
from floorshift.files.reading.sheets import Source
from floorshift.files.reading.sheets.paths import expanded
from floorshift.files.template import write_template
from floorshift.layout import InputError, Plant

EXAMPLES = ("Workshop.xlsx", "Hall.xlsx", "Factory.json")
"""The files of the made-up plants to try it on."""


class Editor:
    """`flags` are the command line's options for `read`, and `method` those for `solve`."""

    def __init__(self, folder: Path, flags: Keywords, method: Keywords) -> None:
        Options.checked(flags)
        self.folder, self._flags, self._method = folder, as_keywords(flags), method
        self.given: Project | None = None
        """If there is one, the editor takes no other files."""
        self._open: dict[Path, Project] = {}
        self._opening = threading.RLock()

    def open_given(self, paths: Sequence[Path], made: Plant | None = None) -> Project:
        """Work on these files alone, or on the problem they have `made`. Their paths name the store."""
        for name in () if made else expanded(paths):
            if not os.path.lexists(name):
                Source.open(name)  # It refuses: a slip in a name is best told in the terminal.
        marks = sorted(os.fsencode(os.path.normcase(path.resolve())) for path in paths)
        self.given = self._opened(
            self.folder / _store_name(paths[0].resolve().name, marks), {}, made or paths
        )
        return self.given

    def project(self, name: str) -> Project | None:
        """The one with this name. With no name it is the given one, if any."""
        if self.given or not name:
            return self.given
        for path in (*self._open, *self._dropped()):
            if path.stem == name:
                return self._open.get(path) or self._opened(path, {})
        raise InputError("That project is no longer there. Drop its files again.")

    def listed(self) -> list[tuple[str, list[str], str, datetime.datetime]]:
        """The name, the files, the title and the last change of each that was begun on the page."""
        found = []
        with self._opening:
            for path in self._dropped():
                store = self._open[path].store if path in self._open else None
                files, title = ([*store.uploads], store.facts.get("title", "")) if store else peek(path)
                found.append((path.stem, files, title, datetime.datetime.fromtimestamp(path.stat().st_mtime)))
        return [one for one in found if one[1] or one[2]]

    def open_example(self, file: str) -> Project:
        """An example, with any edits that it has had."""
        if file.endswith(".json"):
            problem = floorshift.generate(30, 3, aisles=True).replace(name="Factory")
            return self.open_new({file: json.dumps(problem.as_dict()).encode()}, [file.encode(), b""])
        with tempfile.TemporaryDirectory() as folder:
            write_template(path := Path(folder, file), machines=file == "Hall.xlsx")
            return self.open_new({file: path.read_bytes()}, [file.encode(), b""])

    def open_new(self, files: Mapping[str, bytes], marks: Sequence[bytes] = ()) -> Project:
        """A project of their own for files that were dropped, or for none. `marks` find it again."""
        self.refuse_if_given()
        name = _store_name(next(iter(files), "drawn"), marks or [secrets.token_bytes()])
        return self._opened(self.folder / "dropped" / name, files)

    def open_files(self, files: Mapping[str, bytes], shown: Project | None = None) -> Project:
        """Dropped files go to the project that has older ones, and first of all to the one `shown`."""
        names = [name for name, own, *_ in self.listed() if set(own) == files.keys()]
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

    def _dropped(self) -> list[Path]:
        return sorted((self.folder / "dropped").glob("*.sqlite"), key=lambda path: -path.stat().st_mtime)

    def _opened(self, path: Path, files: Mapping[str, bytes], given: Given = ()) -> Project:
        with self._opening:
            if path not in self._open:
                store = Store(path)
                try:
                    with store.transaction():
                        store.uploads.update({} if store.uploads else files)
                    self._open[path] = Project(store, self._flags, self._method, given)
                except BaseException:
                    store.close()
                    raise
            return self._open[path]


def plain_name(name: str) -> str:
    """A name that is safe as part of a file's on any system."""
    return re.sub(r"[^\w.-]+", "-", name)[:50].strip("-.") or "plant"


def _store_name(file: str, marks: Sequence[bytes]) -> str:
    digest = hashlib.sha256(b"".join(hashlib.sha256(mark).digest() for mark in marks))
    return f"{plain_name(file)}-{digest.hexdigest()[:12]}.sqlite"
