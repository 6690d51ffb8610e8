"""Where a project is kept: one SQLite file, written at every change."""

import contextlib
import json
import sqlite3
from collections.abc import Iterator, MutableMapping
from pathlib import Path
from typing import Any

from floorshift.layout import InputError

EDITS_FORMAT = 2


class Store:
    """The files that were dropped, what the planner did, and what searches found, each kept apart."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._explained(), contextlib.ExitStack() as on_failure:
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._database = sqlite3.connect(path, timeout=0, check_same_thread=False, isolation_level=None)
            on_failure.callback(self.close)
            # The lock is held until the file is closed, so that two editors never write over each other.
            self._database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT")
            ((self.format,),) = self.run("PRAGMA user_version")
            if self.format > EDITS_FORMAT:
                raise InputError(
                    f"{path}: these edits are in format {self.format}, which is newer than this Floorshift "
                    f"reads ({EDITS_FORMAT}). Upgrade Floorshift."
                )
            with self.transaction():
                self.uploads = Table(self, "uploads", "name TEXT", "data BLOB")
                self.facts = Table(self, "facts", "name TEXT", "value TEXT")
                self.steps = Table(self, "steps", "number INTEGER", "step TEXT")
                self.variants = Table(self, "variants", "number INTEGER", "step TEXT")
                self.findings = Table(self, "findings", "number INTEGER", "finding TEXT")
            on_failure.pop_all()

    def close(self) -> None:
        """Let another editor have it."""
        self._database.close()

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        """All that is written meanwhile is kept, or none of it."""
        self.run("BEGIN")
        with self._explained(), self._database:
            yield

    def run(self, statement: str, *values: object) -> list[Any]:
        """The rows that a statement gives."""
        with self._explained():
            return self._database.execute(statement, values).fetchall()

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            reason = getattr(error, "strerror", None) or error
            words = f"edits cannot be kept here ({reason}). Name another folder with --edits."
            if getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY":
                words = "another editor has these edits open. Use it, or stop it."
            raise InputError(f"{self.path}: {words}") from None


class Table(MutableMapping[Any, Any]):
    """A table with a column of keys and one of values, as a dict whose values are bytes or JSON."""

    def __init__(self, store: Store, table: str, key: str, value: str) -> None:
        self._run, self._table, self._key = store.run, table, key.split()[0]
        store.run(f"CREATE TABLE IF NOT EXISTS {table} ({key} PRIMARY KEY, {value} NOT NULL)")

    def __getitem__(self, name: object) -> Any:
        for _, value in self._run(f"SELECT * FROM {self._table} WHERE {self._key} = ?", name):
            return value if isinstance(value, bytes) else json.loads(value)
        raise KeyError(name)

    def __setitem__(self, name: object, value: Any) -> None:
        stored = value if isinstance(value, bytes) else json.dumps(value)
        self._run(f"INSERT OR REPLACE INTO {self._table} VALUES (?, ?)", name, stored)

    def __delitem__(self, name: object) -> None:
        self._run(f"DELETE FROM {self._table} WHERE {self._key} = ?", name)

    def __iter__(self) -> Iterator[Any]:
        return (name for (name,) in self._run(f"SELECT {self._key} FROM {self._table} ORDER BY rowid"))

    def __len__(self) -> int:
        return len([*iter(self)])


def peek(path: Path) -> tuple[list[str], str]:
    """The files and the title of a store that this editor does not have open, though another may."""
    with (
        contextlib.suppress(sqlite3.Error),
        contextlib.closing(sqlite3.connect(f"{path.resolve().as_uri()}?immutable=1", uri=True)) as database,
    ):
        files = [name for (name,) in database.execute("SELECT name FROM uploads ORDER BY rowid")]
        titles = database.execute("SELECT value FROM facts WHERE name = 'title'")
        return files, "".join(json.loads(title) for (title,) in titles)
    return [], ""
