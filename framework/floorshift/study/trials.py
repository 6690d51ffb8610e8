"""What came of each run of a study, and the SQLite file in which each is stored the moment that it ends."""

import contextlib
import json
import os
import sqlite3
from pathlib import Path
from typing import Any

import attrs

from floorshift.engine.outcome import Course, Record, from_history
from floorshift.layout import InputError

STORE = "study.sqlite"
STUDY_FORMAT = 1
_APPLICATION = int.from_bytes(b"FlSh")
_SCHEMA = (
    "BEGIN IMMEDIATE",
    "CREATE TABLE IF NOT EXISTS runs "
    "(key TEXT PRIMARY KEY, problem TEXT, algorithm TEXT, seed TEXT, cost REAL, trial TEXT NOT NULL)",
    f"PRAGMA application_id = {_APPLICATION}",
    f"PRAGMA user_version = {STUDY_FORMAT}",
    "COMMIT",
)


@attrs.frozen(kw_only=True)
class Trial(Course):
    """What one algorithm did on one problem with one seed. If it failed, `error` says why."""

    problem: str = ""
    """The problem's name in the study."""
    algorithm: str = ""
    """The algorithm's name in the study."""
    cost: float | None = None
    """The best that it found, with any extra cost. None if the run failed."""
    formula_cost: float | None = attrs.field(default=None, repr=False)
    """What the problem's own formula gives for the plan, if the encoding minimised something else."""
    signs: tuple[int, ...] = attrs.field(default=(), repr=False)
    """If anything is maximised: for each objective −1 if it is, and otherwise 1."""
    stopped: str = "failed"
    error: str = ""
    """Why the run failed, if it did."""
    plan: Any = attrs.field(factory=list, repr=False)
    """The plan or, for a problem that is no layout, the solution."""
    front: list[dict[str, Any]] = attrs.field(factory=list, repr=False)
    """Each point's "objectives" and "solution", if there are several. `trace` is then empty."""
    version: str = attrs.field(default="", repr=False)
    """The release of Floorshift whose formula gave the cost. Empty for 1.1.0 and earlier."""


def read_trials(folder: str | os.PathLike[str]) -> list[Trial]:
    """Every run ever made in a study's folder, by any version of Floorshift, the oldest first."""
    path = Path(folder, STORE)
    if not path.is_file() or not path.stat().st_size:
        raise InputError(f"{folder} has no {STORE}. Name the folder that compare wrote.")
    with contextlib.closing(Store(Path(folder))) as store:
        trials = [_trial(text) for (text,) in store.query("SELECT trial FROM runs ORDER BY rowid")]
    if None in trials:
        raise InputError(f"{path} has a damaged run. Run the study again to mend it.")
    return [*filter(None, trials)]


class Store:
    """Trials by key, in a folder or else in memory. The columns beside `trial` are for people's queries."""

    def __init__(self, folder: Path | None) -> None:
        self._path = folder and folder / STORE
        self._connection: sqlite3.Connection | None = None
        marks = ("PRAGMA application_id", "PRAGMA user_version", "SELECT count(*) FROM sqlite_master")
        application, version, tables = (self.query(mark)[0][0] for mark in marks)
        if not (application or tables):
            for statement in _SCHEMA:
                self.query(statement)
        elif application != _APPLICATION:
            raise self._refusal("is another program's database")
        elif version > STUDY_FORMAT:
            raise self._refusal(f"is in format {version}, newer than this Floorshift reads")

    def finished(self, key: str) -> Trial | None:
        """The trial under this key, unless it is damaged or failed: the cause may have passed."""
        rows = self.query("SELECT trial FROM runs WHERE key = ? AND cost IS NOT NULL", key)
        return _trial(rows[0][0]) if rows else None

    def put(self, key: str, trial: Trial) -> None:
        """Keep a trial. Once this returns it is on the disk."""
        cost = None if trial.cost is None else float(trial.cost)
        row = (key, trial.problem, trial.algorithm, str(trial.seed), cost, json.dumps(attrs.asdict(trial)))
        self.query("INSERT OR REPLACE INTO runs VALUES (?, ?, ?, ?, ?, ?)", *row)

    def query(self, statement: str, *values: object) -> list[Any]:
        """The rows that a statement gives."""
        try:
            if not self._connection:
                self._connection = sqlite3.connect(self._path or ":memory:", timeout=30, isolation_level=None)
            return self._connection.execute(statement, values).fetchall()
        except sqlite3.Error as error:
            raise self._refusal(f"cannot be used as a study's store: {error}") from error

    def close(self) -> None:
        """Let go of the file."""
        if self._connection:
            self._connection.close()

    def _refusal(self, what: str) -> InputError:
        self.close()
        return InputError(f"{self._path} {what}. It is left alone. Put that right, or name another folder.")


def _trial(text: str) -> Trial | None:
    """The trial that `put` wrote, in this release or an earlier one. None if it is damaged."""
    try:
        data = json.loads(text)
        data["trace"] = tuple(map(tuple, data["trace"])) if "trace" in data else from_history(data["history"])
        data["recorded"] = {name: tuple(map(tuple, one)) for name, one in data.get("recorded", {}).items()}
        data["signs"] = tuple(data.get("signs", ()))
        data["parts"] = tuple(Record(**record) for record in data["parts"])
        return Trial(**{name: value for name, value in data.items() if name in attrs.fields_dict(Trial)})
    except (ValueError, TypeError, KeyError):
        return None
