"""Stop `solve` and `compare` at random moments with each signal, and look at what they leave.

python benchmarks/soak.py [MOMENTS [SEED]]

Each command is stopped at so many moments with each signal.
After each stop no process may be left, every file must be whole, and what was stored must resume to the very
costs of an unbroken run. It ends with 1 if any does not. POSIX only.
"""

import contextlib
import csv
import io
import json
import os
import random
import shutil
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import floorshift
from floorshift import study
from harness import on_every_core, table

SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGKILL")
PROBLEM = floorshift.generate(6, 3, seed=1)
GENERATIONS, SEEDS = 100, 4
PATIENCE = 30
"""The seconds after a signal by which every process must have ended."""

EAGER = """
import floorshift
from floorshift.engine import search
from floorshift.engine.islands import checkpoint

@floorshift.hookimpl
def floorshift_started():
    search._ROUND, checkpoint.SAVE_EVERY = 0.01, 0
"""
"""A plugin that saves all the time, so that many a signal comes in the middle of a write."""


class Subject(NamedTuple):
    """A command, and how to finish its work from what it left in a folder."""

    flags: str
    resume: Callable[[Path], object]


def _resume_solve(folder: Path) -> object:
    options = {"generations": GENERATIONS, "islands": 2, "checkpoint": folder / "run.checkpoint"}
    return floorshift.solve(PROBLEM, "nlga", **options).plan


def _resume_compare(folder: Path) -> object:
    options = {"seeds": SEEDS, "generations": GENERATIONS // 10, "workers": 0}
    done = study.compare({"plant": PROBLEM}, ["nlga", "cvga"], out=folder / "study", **options)
    return [trial.cost for trial in done.trials]


SUBJECTS = {
    "solve": Subject(
        f"--algorithm nlga --generations {GENERATIONS} --islands 2 --checkpoint run.checkpoint "
        "--plugin ../eager.py --out plan.json --out plan.csv --out plan.xlsx --out plan.html",
        _resume_solve,
    ),
    "compare": Subject(
        f"--algorithms nlga,cvga --seeds {SEEDS} --generations {GENERATIONS // 10} --workers 2 --out study",
        _resume_compare,
    ),
}


class Stop(NamedTuple):
    """One run, and how it is to be stopped."""

    home: Path
    command: str
    signal: str
    after: float
    whole_group: bool
    unbroken: object


def is_whole(file: Path) -> bool:
    """Whether a file opens as what it is, to its very end. A draft may be of any kind."""
    data = file.read_bytes()
    checks = {
        ".json": lambda: json.loads(data),
        ".checkpoint": lambda: json.loads(data),
        ".xlsx": lambda: zipfile.ZipFile(io.BytesIO(data)).testzip() is None,
        ".html": lambda: data.rstrip().endswith(b"</html>"),
        ".csv": lambda: (
            data.endswith(b"\n") and len({*map(len, csv.reader(io.StringIO(data.decode())))}) == 1
        ),
        ".md": lambda: data.rstrip().endswith((b"|", b".")),
        ".tex": lambda: data.rstrip().endswith(b"\\end{table}"),
    }
    for check in checks.values() if file.suffix == ".tmp" else [checks[file.suffix]]:
        with contextlib.suppress(ValueError, csv.Error, zipfile.BadZipFile):
            if check():
                return True
    return False


def start(home: Path, command: str, folder: Path) -> subprocess.Popen:
    """The command in a session of its own. Every process that it starts inherits its pipe."""
    program = [sys.executable, "-m", "floorshift", command, home / "plant.json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen(
        [*program, *SUBJECTS[command].flags.split()], cwd=folder, process_group=0, **pipes
    )


def stopped(stop: Stop) -> list[str]:
    """Do one stop, and say what came of it."""
    folder, found = Path(tempfile.mkdtemp(dir=stop.home)), []
    process = start(stop.home, stop.command, folder)
    time.sleep(stop.after)
    (os.killpg if stop.whole_group else os.kill)(process.pid, getattr(signal, stop.signal))
    try:
        said = process.communicate(timeout=PATIENCE)[0]
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGKILL)
        said, found = process.communicate()[0], ["stray"]
    files = [file for file in folder.rglob("*") if file.is_file() and ".sqlite" not in file.name]
    found += ["half-written"] * (not all(map(is_whole, files)))
    found += ["stored"] * any(folder.iterdir())
    try:
        for store in folder.rglob("*.sqlite"):
            with contextlib.closing(sqlite3.connect(store)) as connection:
                found += ["half-written"] * (
                    connection.execute("PRAGMA integrity_check").fetchone() != ("ok",)
                )
        if "stored" in found and SUBJECTS[stop.command].resume(folder) != stop.unbroken:
            found.append("no resume")
    except Exception as error:
        found.append("no resume")
        said += repr(error).encode()
    if set(found) - {"stored"}:
        print(stop[1:5], found, said.decode(), file=sys.stderr)
    shutil.rmtree(folder)
    return found


def unbroken(home: Path, command: str) -> tuple[float, object]:
    """How long a command takes once its kernels are compiled, and what it finds."""
    for _ in range(2):
        folder, began = Path(tempfile.mkdtemp(dir=home)), time.perf_counter()
        process = start(home, command, folder)
        said = process.communicate()[0]
        if process.returncode:
            raise SystemExit(said.decode())
    return time.perf_counter() - began, SUBJECTS[command].resume(Path(tempfile.mkdtemp(dir=home)))


def main(moments: int = 100, seed: int = 0) -> None:
    for name in SIGNALS[:-1]:  # What a background job ignores, its children would ignore too.
        signal.signal(getattr(signal, name), signal.SIG_DFL)
    chance, rows, faults = random.Random(seed), [], ("half-written", "stray", "no resume")
    with tempfile.TemporaryDirectory() as name:
        home = Path(name)
        (home / "plant.json").write_text(json.dumps(PROBLEM.as_dict()))
        (home / "eager.py").write_text(EAGER)
        for command in SUBJECTS:
            seconds, answer = unbroken(home, command)
            for sent in SIGNALS:
                draws = [(chance.uniform(0, seconds), chance.random() < 0.5) for _ in range(moments)]
                stops = [Stop(home, command, sent, *draw, answer) for draw in draws]
                counts = Counter(word for found in on_every_core(stopped, stops) for word in set(found))
                rows.append([f"`{command}`", sent, moments, *(counts[word] for word in ("stored", *faults))])
    headings = ["Command", "Signal", "Stops", "With files", "Half-written", "Stray processes", "Not resumed"]
    print(table(headings, rows))
    sys.exit(any(count for row in rows for count in row[-len(faults) :]))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
