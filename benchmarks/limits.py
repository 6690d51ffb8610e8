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

_OUTPUTS = ("--out", "result.json", "--out", "plan.html")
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


def among_columns(path: Path, machines: int, columns: int) -> None:
    """Write a block layout of machines that each feed three others, among columns that stand anywhere."""
    rng = np.random.default_rng(0)
    sizes = rng.integers(4, 11, (machines, 2)) / 2
    side = max(190, int(np.sqrt(sizes.prod(axis=1).sum() / 0.3)))
    amounts = np.zeros((machines, machines), int)
    for source, row in enumerate(amounts):
        row[(source + 1 + rng.choice(30, 3, replace=False)) % machines] = rng.integers(1, 100, 3)
    corners = rng.uniform(0, side - 1, (columns, 2)).round(2).tolist()
    obstacles = [{"x": x, "y": y, "width": 0.4, "height": 0.4} for x, y in corners]
    keys = {
        "flows": amounts.tolist(),
        "sizes": dict(enumerate(sizes.tolist(), 1)),
        "floor": {"width": side, "height": side, "obstacles": obstacles},
    }
    path.write_text(json.dumps(keys))


def columns() -> str:
    """What a command takes beyond half a second of search."""
    measured = []
    for machines, count in ((100, 100), (100, 1000), (2000, 1000)):
        with tempfile.TemporaryDirectory() as folder:
            among_columns(path := Path(folder, "hall.json"), machines, count)
            seconds, peak = min(solve(path, 0.5, ("--workers", "1")) for _ in range(3))
            measured.append((machines, count, seconds, peak))
    outside = measured[0][2] - 0.5
    return table(
        ["Machines", "Columns", "Seconds", "Outside `--seconds`, over the first", "Peak MB"],
        [
            [
                f"{machines:,}",
                f"{count:,}",
                f"{seconds:.1f}",
                f"{(seconds - 0.5) / outside:.1f}",
                f"{peak:.0f}",
            ]
            for machines, count, seconds, peak in measured
        ],
    )


def solve(path: Path, seconds: float = SEARCH, outputs: tuple[str, ...] = _OUTPUTS) -> tuple[float, float]:
    """The seconds and the peak megabytes of a command that, by default, writes a result and a page."""
    costs = () if path.suffix == ".json" else ("--move-cost", "500")
    command = [sys.executable, "-m", "floorshift", "solve", path.name, "--seconds", str(seconds)]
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
