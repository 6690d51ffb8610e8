"""Time the reading of large files of each form. Prints a Markdown table.

python benchmarks/reading.py [--rows N] [--against PYTHON]

`--against` names the interpreter of another installed version, which then reads the same files.
"""

import argparse
import csv
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import xlsxwriter

Rows = list[list[Any]]
NAMES = [f"Station {number}" for number in range(1, 101)]

# Processor time, which other work on the machine disturbs less than the clock's. The least of three.
TIMER = """
import sys, time, floorshift
def timed(path):
    start = time.process_time()
    try:
        total = round(float(floorshift.read(path).flows.sum()))
    except floorshift.InputError:
        total = "refused"
    return time.process_time() - start, total
timed(sys.argv[1])
print(*min(timed(sys.argv[2]) for _ in range(3)))
"""


def files(count: int) -> Iterator[tuple[str, str, dict[str, Rows]]]:
    """What each file is, its suffix, and its sheets."""
    rng = random.Random(1)
    flows: Rows = [["Year", "From", "To", "Amount"]]
    flows += (
        [rng.randrange(2027, 2032), *rng.sample(NAMES, 2), rng.randrange(1, 10**6) / 100]
        for _ in range(count)
    )
    for suffix in ("csv", "json", "xlsx"):
        for rows in (count // 10, count):
            yield f"A list of {rows:,} flows", suffix, {"Flows": flows[: rows + 1]}
    routes = [
        [f"P{at}", " > ".join(rng.sample(NAMES, 6)), rng.randrange(1, 999)] for at in range(count // 10)
    ]
    yield f"{len(routes):,} routes", "csv", {"": [["Product", "Route", "Demand"], *routes]}
    for parts in (count // 100, count // 10):
        steps = [
            [f"P{at}", 10 * n, name, 900, 4]
            for at in range(parts)
            for n, name in enumerate(rng.sample(NAMES, 6), 1)
        ]
        yield (
            f"{len(steps):,} steps of routings",
            "csv",
            {"": [["Part", "Op", "Machine", "Qty", "Load size"], *steps]},
        )
    yield "A chart of 400 departments", "csv", {"": chart([f"Station {at}" for at in range(400)], rng)}
    yield "10 charts of 100", "xlsx", {str(year): chart(NAMES, rng) for year in range(2027, 2037)}
    strangers = [[f"a{at}", f"b{at}", 1] for at in range(count // 2)]
    yield f"{count:,} names, refused", "csv", {"": [["From", "To", "Amount"], *strangers]}


def chart(names: Sequence[str], rng: random.Random) -> Rows:
    return [
        ["From/To", *names],
        *([one, *(rng.randrange(99) * (one != other) for other in names)] for one in names),
    ]


def write(path: Path, sheets: dict[str, Rows]) -> Path:
    headings, *rows = next(iter(sheets.values()))
    if path.suffix == ".json":
        path.write_text(json.dumps([dict(zip(headings, row, strict=True)) for row in rows]))
    elif path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([headings, *rows])
    else:
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            for name, cells in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(cells):
                    sheet.write_row(number, 0, row)
    return path


def timed(python: str, small: Path, large: Path) -> tuple[float, str]:
    """The seconds to read the large file, and its total. The small one pays for the imports."""
    seconds, total = subprocess.check_output([python, "-c", TIMER, small, large], text=True).split()
    return float(seconds), total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=200_000)
    parser.add_argument("--against", metavar="PYTHON")
    given = parser.parse_args()
    print("| File | Format | Seconds |" + " Against the other version |" * bool(given.against))
    print("|---|---|--:|" + "--:|" * bool(given.against))
    with tempfile.TemporaryDirectory() as folder:
        for what, suffix, sheets in files(given.rows):
            small = write(
                Path(folder, f"small.{suffix}"), {"Flows": [["From", "To", "Amount"], ["a", "b", 1]]}
            )
            large = write(Path(folder, f"large.{suffix}"), sheets)
            seconds, total = timed(sys.executable, small, large)
            line = f"| {what} | {suffix} | {seconds:.2f} |"
            if given.against:
                other_seconds, other_total = timed(given.against, small, large)
                assert total == other_total
                line += f" {seconds / other_seconds:.2f} |"
            print(line, flush=True)


if __name__ == "__main__":
    main()
