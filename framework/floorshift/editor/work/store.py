"""Where edits are kept: one SQLite file for each set of inputs, written at every change."""

import contextlib
import json
import sqlite3
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs

from floorshift.editor.work.draft import Step
from floorshift.layout import InputError

EDITS_FORMAT = 1
MOST_STEPS = 1_000
"""How far back undo reaches."""

_TABLES = f"""
    BEGIN;
    CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE uploads (name TEXT PRIMARY KEY, data BLOB NOT NULL);
    CREATE TABLE steps (number INTEGER PRIMARY KEY, step TEXT NOT NULL);
    CREATE TABLE variants (number INTEGER PRIMARY KEY AUTOINCREMENT, step TEXT NOT NULL);
    PRAGMA user_version = {EDITS_FORMAT};
    COMMIT;
"""


class Store:
    """The files that were dropped, the answers given to the reader, every step, and the variants."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._explained():
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._database = sqlite3.connect(path, timeout=0, check_same_thread=False)
            try:
                self._prepare()
            except BaseException:
                self.close()
                raise

    def close(self) -> None:
        """Let another editor have it."""
        self._database.close()

    def uploads(self) -> dict[str, bytes]:
        """Each file by its name."""
        return dict(self._rows("SELECT name, data FROM uploads ORDER BY rowid"))

    def keep_uploads(self, files: Mapping[str, bytes]) -> None:
        """Keep these, unless they are there."""
        self._write(*(("INSERT OR IGNORE INTO uploads VALUES (?, ?)", *file) for file in files.items()))

    @property
    def answers(self) -> dict[str, Any]:
        """The options of `read` that were chosen on the page."""
        return dict(self._fact("answers") or {})

    @answers.setter
    def answers(self, answers: Mapping[str, Any]) -> None:
        self._write(_setting("answers", answers))

    @property
    def position(self) -> int:
        """The number of the step that is shown, or 0."""
        return int(self._fact("position") or 0)

    @position.setter
    def position(self, number: int) -> None:
        self._write(_setting("position", number))

    def numbers(self) -> list[int]:
        """Those of the steps, in order."""
        return [number for (number,) in self._rows("SELECT number FROM steps ORDER BY number")]

    def step(self, number: int) -> Step:
        """One of them."""
        return _step(self._rows("SELECT step FROM steps WHERE number = ?", number)[0][0])

    def add_step(self, step: Step, after: int) -> None:
        """Go on to a new step, in place of any that had been undone."""
        self._write(
            ("DELETE FROM steps WHERE number > ? OR number < ?", after, after - MOST_STEPS),
            ("INSERT INTO steps VALUES (?, ?)", after + 1, json.dumps(attrs.asdict(step))),
            _setting("position", after + 1),
        )

    def variants(self) -> dict[int, Step]:
        """Each by its number, which is never used again."""
        return {number: _step(text) for number, text in self._rows("SELECT * FROM variants ORDER BY number")}

    def add_variant(self, step: Step) -> int:
        """Keep a step under its label. Returns its number."""
        self._write(("INSERT INTO variants (step) VALUES (?)", json.dumps(attrs.asdict(step))))
        return int(self._rows("SELECT max(number) FROM variants")[0][0])

    def remove_variant(self, number: int) -> None:
        """Forget one."""
        self._write(("DELETE FROM variants WHERE number = ?", number))

    def _prepare(self) -> None:
        # The lock is held until the file is closed, so that two editors never write over each other.
        self._database.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; COMMIT;")
        ((version,),) = self._rows("PRAGMA user_version")
        if version > EDITS_FORMAT:
            raise InputError(
                f"{self.path}: these edits are in format {version}, which is newer than this Floorshift "
                f"reads ({EDITS_FORMAT}). Upgrade Floorshift."
            )
        if not version:
            self._database.executescript(_TABLES)

    def _fact(self, name: str) -> Any:
        rows = self._rows("SELECT value FROM facts WHERE name = ?", name)
        return json.loads(rows[0][0]) if rows else None

    def _rows(self, query: str, *values: object) -> list[Any]:
        with self._explained():
            return self._database.execute(query, values).fetchall()

    def _write(self, *statements: tuple[Any, ...]) -> None:
        with self._explained(), self._database:
            for statement, *values in statements:
                self._database.execute(statement, values)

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


def _setting(name: str, value: object) -> tuple[str, ...]:
    return "INSERT OR REPLACE INTO facts VALUES (?, ?)", name, json.dumps(value)


def _step(text: str) -> Step:
    keys = json.loads(text)
    return Step(keys["label"], keys["plan"], tuple(keys["pins"]))
