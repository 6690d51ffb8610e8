"""The folder of stores. A store's name is made here, and never taken from the page."""

import hashlib
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import attrs

from floorshift.editor.work.store import Store

_MOST_RECENT = 6


@attrs.frozen
class Shelf:
    """Files that were named are known by their paths, and files that were dropped by their contents."""

    folder: Path

    def for_paths(self, paths: Sequence[Path]) -> Store:
        """The store of these files, which outlasts changes to them."""
        whole = sorted(os.fsencode(os.path.normcase(path.resolve())) for path in paths)
        return Store(self.folder / _name(paths[0].resolve().name, whole))

    def for_uploads(self, files: Mapping[str, bytes], by_name: bool = False) -> Store:
        """A store that has these files in it. `by_name` is for those that are made afresh each time."""
        marks = [mark for name in sorted(files) for mark in (name.encode(), b"" if by_name else files[name])]
        store = Store(self.folder / "dropped" / _name(next(iter(files)), marks))
        store.keep_uploads(files)
        return store

    def recent(self) -> list[Path]:
        """The stores of files that were dropped, the latest first."""
        stores = (self.folder / "dropped").glob("*.sqlite")
        return sorted(stores, key=lambda path: -path.stat().st_mtime)[:_MOST_RECENT]


def title_of(store: Path) -> str:
    """About the name of its first file."""
    return store.stem.rpartition("-")[0]


def plain_name(name: str) -> str:
    """A name that is safe as part of a file's on any system."""
    return re.sub(r"[^\w.-]+", "-", name)[:50].strip("-.") or "plant"


def _name(file: str, marks: Iterable[bytes]) -> str:
    digest = hashlib.sha256(b"".join(hashlib.sha256(mark).digest() for mark in marks))
    return f"{plain_name(file)}-{digest.hexdigest()[:12]}.sqlite"
