"""The runs of a study in SQLite, each stored the moment that it ends."""

import contextlib
import json
import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path

import attrs

from floorshift.layout import InputError
from floorshift.study.trial import Trial

STORE = "study.sqlite"
STUDY_FORMAT = 1
_APPLICATION = int.from_bytes(b"FlSh")
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS runs (
    key TEXT PRIMARY KEY, problem TEXT, algorithm TEXT, seed TEXT, cost REAL, trial TEXT NOT NULL
);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {STUDY_FORMAT};
COMMIT;
"""


def read_trials(folder: str | os.PathLike[str]) -> list[Trial]:
    """Every run ever made in a study's folder, by any version of Floorshift, the oldest first."""
    path = Path(folder, STORE)
    if not path.is_file() or not path.stat().st_size:
        raise InputError(f"{folder} has no {STORE}. Name the folder that compare wrote.")
    with contextlib.closing(Store(path)) as store:
        return store.trials()


class Store:
    """Trials by key, in a file or else in memory. The columns beside `trial` are for people's own queries."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        with self._explained():
            self._connection = sqlite3.connect(path or ":memory:", timeout=30, isolation_level=None)
            try:
                self._prepare()
            except BaseException:
                self.close()
                raise

    def finished(self, key: str) -> Trial | None:
        """The trial under this key, unless it failed: the cause may have passed, so it gets another try."""
        with self._explained():
            query = "SELECT trial FROM runs WHERE key = ? AND cost IS NOT NULL"
            row = self._connection.execute(query, (key,)).fetchone()
        try:
            return Trial.from_dict(json.loads(row[0])) if row else None
        except (ValueError, TypeError, KeyError):  # A damaged row is done again, like a missing one.
            return None

    def trials(self) -> list[Trial]:
        """Every trial, the oldest first."""
        with self._explained():
            rows = self._connection.execute("SELECT trial FROM runs ORDER BY rowid").fetchall()
        try:
            return [Trial.from_dict(json.loads(row[0])) for row in rows]
        except (ValueError, TypeError, KeyError):
            raise InputError(f"{self._path} has a damaged run. Run the study again to mend it.") from None

    def put(self, key: str, trial: Trial) -> None:
        """Keep a trial. Once this returns it is on the disk."""
        cost = None if trial.cost is None else float(trial.cost)
        row = (key, trial.problem, trial.algorithm, str(trial.seed), cost, json.dumps(attrs.asdict(trial)))
        with self._explained():
            self._connection.execute("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?)", row)

    def close(self) -> None:
        """Let go of the file."""
        self._connection.close()

    def _prepare(self) -> None:
        queries = ("PRAGMA application_id", "PRAGMA user_version", "SELECT count(*) FROM sqlite_master")
        application, version, tables = (self._connection.execute(query).fetchone()[0] for query in queries)
        if not (application or tables):
            self._connection.executescript(_SCHEMA)
        elif application != _APPLICATION:
            raise InputError(f"{self._path} is another program's database. Choose another folder.")
        elif version > STUDY_FORMAT:
            raise InputError(
                f"{self._path} is in format {version}, newer than this Floorshift reads ({STUDY_FORMAT}). "
                "Upgrade Floorshift, or choose another folder."
            )

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise InputError(
                f"{self._path} cannot be used as a study's store: {error}. It is left as it was. "
                "Put that right, or choose another folder."
            ) from error
