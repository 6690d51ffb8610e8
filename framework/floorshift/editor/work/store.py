"""Where a project is kept: one SQLite file, written at every change."""

import contextlib
import json
import sqlite3
from collections.abc import Iterator, MutableMapping
from pathlib import Path
from typing import Any, TypeVar

from floorshift.layout import InputError

EDITS_FORMAT = 2

_TABLES = (
    "facts (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "uploads (name TEXT PRIMARY KEY, data BLOB NOT NULL)",
    "steps (number INTEGER PRIMARY KEY, step TEXT NOT NULL)",
    "variants (number INTEGER PRIMARY KEY, step TEXT NOT NULL)",
    "findings (number INTEGER PRIMARY KEY, finding TEXT NOT NULL)",
)

Name = TypeVar("Name", int, str)


class Store:
    """The files that were dropped, what the planner did, and what searches found, each kept apart."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.uploads = Table[str](self, "uploads", "name")
        self.facts = Table[str](self, "facts", "name")
        self.steps = Table[int](self, "steps", "number")
        self.variants = Table[int](self, "variants", "number")
        self.findings = Table[int](self, "findings", "number")
        with self._explained():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._database = sqlite3.connect(path, timeout=0, check_same_thread=False, isolation_level=None)
        try:
            self._prepare()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        """Let another editor have it."""
        self._database.close()

    @property
    def format(self) -> int:
        """That in which its rows are written."""
        return int(self.run("PRAGMA user_version")[0][0])

    @format.setter
    def format(self, number: int) -> None:
        self.run(f"PRAGMA user_version = {number:d}")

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

    def _prepare(self) -> None:
        # The lock is held until the file is closed, so that two editors never write over each other.
        for statement in ("PRAGMA locking_mode = EXCLUSIVE", "BEGIN EXCLUSIVE", "COMMIT"):
            self.run(statement)
        if self.format > EDITS_FORMAT:
            raise InputError(
                f"{self.path}: these edits are in format {self.format}, which is newer than this Floorshift "
                f"reads ({EDITS_FORMAT}). Upgrade Floorshift."
            )
        with self.transaction():
            for table in _TABLES:
                self.run(f"CREATE TABLE IF NOT EXISTS {table}")
            if not self.format:
                self.format = EDITS_FORMAT

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (OSError, sqlite3.Error) as error:
            if getattr(error, "sqlite_errorname", "") == "SQLITE_BUSY":
                raise InputError(
                    f"{self.path}: another editor has these edits open. Use it, or stop it."
                ) from None
            reason = getattr(error, "strerror", None) or error
            raise InputError(
                f"{self.path}: edits cannot be kept here ({reason}). Name another folder with --edits."
            ) from None


class Table(MutableMapping[Name, Any]):
    """A table of two columns, as a dict whose values are bytes or JSON."""

    def __init__(self, store: Store, table: str, key: str) -> None:
        self._run, self._table, self._key = store.run, table, key

    def __getitem__(self, name: Name) -> Any:
        for _, value in self._run(f"SELECT * FROM {self._table} WHERE {self._key} = ?", name):
            return value if isinstance(value, bytes) else json.loads(value)
        raise KeyError(name)

    def __setitem__(self, name: Name, value: Any) -> None:
        stored = value if isinstance(value, bytes) else json.dumps(value)
        self._run(f"INSERT OR REPLACE INTO {self._table} VALUES (?, ?)", name, stored)

    def __delitem__(self, name: Name) -> None:
        self._run(f"DELETE FROM {self._table} WHERE {self._key} = ?", name)

    def __iter__(self) -> Iterator[Name]:
        return (name for (name,) in self._run(f"SELECT {self._key} FROM {self._table} ORDER BY rowid"))

    def __len__(self) -> int:
        return len([*iter(self)])
