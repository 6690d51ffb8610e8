"""Show that the time to read a list of flows keeps in step with its length. Prints a Markdown table.

python benchmarks/reading.py [ROWS ...]
"""

import csv
import json
import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import xlsxwriter

from floorshift.files.reading import read

Row = tuple[int, str, str, float]
HEADINGS = ("Year", "From", "To", "Amount")


def flows(count: int) -> list[Row]:
    """Random flows among 100 departments over five years."""
    rng = random.Random(1)
    names = [f"Station {number}" for number in range(1, 101)]
    return [
        (rng.randrange(2027, 2032), *rng.sample(names, 2), rng.randrange(1, 10**6) / 100)
        for _ in range(count)
    ]


def write_csv(path: Path, rows: list[Row]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([HEADINGS, *rows])


def write_json(path: Path, rows: list[Row]) -> None:
    path.write_text(json.dumps([dict(zip(HEADINGS, row, strict=True)) for row in rows]))


def write_xlsx(path: Path, rows: list[Row]) -> None:
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([HEADINGS, *rows]):
            sheet.write_row(number, 0, row)


def seconds_to_read(path: Path, write: Callable[[Path, list[Row]], None], count: int) -> float:
    """Processor time, which other work on the machine disturbs less than the clock's."""
    rows = flows(count)
    write(path, rows)
    start = time.process_time()
    problem = read(path)
    seconds = time.process_time() - start
    assert abs(problem.flows.sum() / sum(row[3] for row in rows) - 1) < 1e-9
    return seconds


def main(sizes: list[int]) -> None:
    print("| Format | Rows | Seconds | Rows against the first | Time against the first |")
    print("|---|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for suffix, write in (("csv", write_csv), ("json", write_json), ("xlsx", write_xlsx)):
            path = Path(folder, f"flows.{suffix}")
            seconds_to_read(path, write, 100)  # Pays for the imports.
            times = [seconds_to_read(path, write, count) for count in sizes]
            for count, seconds in zip(sizes, times, strict=True):
                ratios = f"{count / sizes[0]:.1f} | {seconds / times[0]:.1f}"
                print(f"| {suffix} | {count:,} | {seconds:.2f} | {ratios} |", flush=True)


if __name__ == "__main__":
    main([int(size) for size in sys.argv[1:]] or [20_000, 200_000])
