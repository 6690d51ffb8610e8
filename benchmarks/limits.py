"""The largest problems and files that users bring, from command to report."""

import itertools
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import reading
from harness import problem, table

SEARCH = 2
"""The seconds of search in each command."""

_GO_BETWEEN = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""
"""A process inherits its parent's peak memory, so a small parent starts each command."""


def flows(path: Path, departments: int, periods: int, partners: int = 10) -> None:
    """Write a list in which each department sends to so many others in each period."""
    rng = np.random.default_rng(0)
    rows: reading.Rows = [["Period", "From", "To", "Amount"]]
    for period, source in itertools.product(range(1, periods + 1), range(departments)):
        targets = (source + 1 + rng.choice(departments - 1, partners, replace=False)) % departments
        amounts = rng.integers(1, 500, partners).tolist()
        rows += [
            [period, f"D{source}", f"D{to}", amount] for to, amount in zip(targets, amounts, strict=True)
        ]
    reading.write(path, {"Flows": rows})


def problem_file(path: Path) -> None:
    path.write_text(json.dumps(problem("generated 1000 × 10").as_dict()))


CASES: dict[str, tuple[str, Callable[[Path], None]]] = {
    "30 departments, 5 periods (the baseline)": ("flows.csv", lambda path: flows(path, 30, 5)),
    "1,000 departments, 10 periods": ("flows.csv", lambda path: flows(path, 1000, 10)),
    "100 departments, 100 periods": ("flows.csv", lambda path: flows(path, 100, 100)),
    "1,000 departments, 10 periods, all flows": ("problem.json", problem_file),
    "1.5 million rows": ("flows.csv", lambda path: flows(path, 500, 10, 300)),
    "A million rows": ("flows.xlsx", lambda path: flows(path, 500, 10, 200)),
}


def solve(path: Path) -> tuple[float, float]:
    """The seconds and the peak megabytes of a command that writes a result and a page."""
    outputs = ("--out", "result.json", "--out", "plan.html")
    costs = () if path.suffix == ".json" else ("--move-cost", "500")
    command = [sys.executable, "-m", "floorshift", "solve", path.name, "--seconds", str(SEARCH)]
    began = time.perf_counter()
    peak = subprocess.check_output(
        [sys.executable, "-c", _GO_BETWEEN, *command, *costs, *outputs], cwd=path.parent
    )
    return time.perf_counter() - began, int(peak) / 1024


def main() -> str:
    measured = []
    for label, (name, write) in CASES.items():
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, name)
            write(path)
            solve(path)  # Compiles whatever this problem needs.
            measured.append((label, f"{path.stat().st_size / 1e6:.1f} MB {path.suffix}", *solve(path)))
    *_, base_seconds, base_peak = measured[0]
    return table(
        ["Problem", "File", "Seconds", "Over the baseline", "Peak MB", "Over the baseline"],
        [
            [
                label,
                size,
                f"{seconds:.1f}",
                f"{seconds / base_seconds:.1f}",
                f"{peak:.0f}",
                f"{peak / base_peak:.1f}",
            ]
            for label, size, seconds, peak in measured
        ],
    )
