"""What one server works on: the files that it was given, or else whatever is dropped on its page."""

import os
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path

from floorshift.editor.work.errands import Method
from floorshift.editor.work.examples import Example
from floorshift.editor.work.reading import Inputs
from floorshift.editor.work.shelf import Shelf
from floorshift.editor.work.store import Store
from floorshift.editor.work.workbench import Workbench
from floorshift.files.reading.doubt import Keywords
from floorshift.files.reading.options import Options
from floorshift.files.reading.sheets import Source
from floorshift.files.reading.sheets.paths import expanded
from floorshift.layout import InputError, Plant


class Editor:
    """`flags` are the command line's options for `read`."""

    def __init__(self, shelf: Shelf, flags: Keywords, method: Method) -> None:
        options = Options.checked(flags)
        # As mappings, these add up with the answers that are given on the page.
        self._flags = {
            **flags,
            **{key: getattr(options, key) for key in flags if isinstance(flags[key], list)},
        }
        self.shelf, self._method = shelf, method
        self.bench: Workbench | None = None
        self.takes_files = True
        """False once it has been given its own."""
        self._changing = threading.RLock()

    def open_given(self, paths: Sequence[Path], made: Plant | None = None, start: Path | None = None) -> None:
        """Work on these files alone, or on the problem that they have `made`. `start` holds a plan."""
        for name in () if made else expanded(paths):
            if not os.path.lexists(name):
                Source.open(name)  # It refuses: a slip in a name is best told in the terminal.
        self._open(self.shelf.for_paths(paths), made or paths, start)
        self.takes_files = False

    def open_files(self, files: Mapping[str, bytes]) -> None:
        """Work on files that were dropped."""
        with self._changing:
            self.put_away()
            self._open(self.shelf.for_uploads(files))

    def open_example(self, example: Example) -> None:
        """Work on an example, with any edits that it has had."""
        with self._changing:
            self.put_away()
            self._open(self.shelf.for_uploads({example.file: example.contents()}, by_name=True))

    def open_recent(self, name: str) -> None:
        """Go on with one of the shelf's `recent` stores."""
        with self._changing:
            self.put_away()
            if not (found := [path for path in self.shelf.recent() if path.name == name]):
                raise InputError("Those edits are no longer there. Drop the files again.")
            self._open(Store(found[0]))

    def put_away(self) -> None:
        """Make room for other files. The edits stay on the shelf."""
        if not self.takes_files:
            raise InputError("This editor keeps to its own files. For others, run floorshift edit again.")
        self.close()

    def close(self) -> None:
        """Stop any search, and keep its best."""
        with self._changing:
            bench, self.bench = self.bench, None
            if bench:
                bench.close()

    def _open(self, store: Store, inputs: Inputs = (), start: Path | None = None) -> None:
        try:
            inputs = inputs or [Source(name, data) for name, data in store.uploads().items()]
            self.bench = Workbench(inputs, store, self._flags, self._method, start)
        except BaseException:
            store.close()
            raise
