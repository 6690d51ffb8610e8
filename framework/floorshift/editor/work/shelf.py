"""The folder of stores. A store's name is made here, and never taken from the page."""

import contextlib
import hashlib
import os
import re
import secrets
import sqlite3
from collections.abc import Iterable, Sequence
from pathlib import Path

import attrs


@attrs.frozen
class Shelf:
    """Files that were named are known by their paths. Those that were dropped are kept in their stores."""

    folder: Path

    def for_paths(self, paths: Sequence[Path]) -> Path:
        """The store of these files, which outlasts changes to them."""
        whole = sorted(os.fsencode(os.path.normcase(path.resolve())) for path in paths)
        return self.folder / _name(paths[0].resolve().name, whole)

    def for_example(self, file: str) -> Path:
        """The one store of an example."""
        return self.folder / "dropped" / _name(file, [file.encode(), b""])

    def new(self, file: str) -> Path:
        """A store for a new project, named after its first file."""
        return self.folder / "dropped" / _name(file, [secrets.token_bytes()])

    def dropped(self) -> list[Path]:
        """The stores of all files that were dropped, the latest first."""
        return sorted((self.folder / "dropped").glob("*.sqlite"), key=lambda path: -path.stat().st_mtime)


def files_in(store: Path) -> list[str]:
    """The names of the files in a store that this editor does not have open, though another may."""
    address = f"{store.resolve().as_uri()}?immutable=1"
    with (
        contextlib.suppress(sqlite3.Error),
        contextlib.closing(sqlite3.connect(address, uri=True)) as database,
    ):
        return [name for (name,) in database.execute("SELECT name FROM uploads ORDER BY rowid")]
    return []


def plain_name(name: str) -> str:
    """A name that is safe as part of a file's on any system."""
    return re.sub(r"[^\w.-]+", "-", name)[:50].strip("-.") or "plant"


def _name(file: str, marks: Iterable[bytes]) -> str:
    digest = hashlib.sha256(b"".join(hashlib.sha256(mark).digest() for mark in marks))
    return f"{plain_name(file)}-{digest.hexdigest()[:12]}.sqlite"
