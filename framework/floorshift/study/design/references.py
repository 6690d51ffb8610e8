"""Read the best known costs of problems."""

import csv
import math
import os
from pathlib import Path

from floorshift.layout import InputError

_NAMES, _COSTS = ("problem", "instance", "name"), ("reference", "best", "best_known", "optimum", "cost")


def read_references(path: str | os.PathLike[str]) -> dict[str, float]:
    """Costs by problem, from a CSV file with the columns `problem` (or `instance`) and `reference`."""
    try:
        with Path(path).open(encoding="utf-8-sig", newline="") as file:
            headings, *rows = [[cell.strip() for cell in row] for row in csv.reader(file)] or [[]]
    except (OSError, ValueError, csv.Error) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({reason}). Give a CSV file in UTF-8.") from None
    name, cost = (_column(path, headings, wanted) for wanted in (_NAMES, _COSTS))
    references = {}
    for line, row in enumerate(rows, 2):
        if len(row) > max(name, cost) and row[cost]:
            try:
                references[row[name]] = float(row[cost])
            except ValueError:
                references[row[name]] = math.nan
            if not math.isfinite(references[row[name]]):
                raise InputError(f'{path}, row {line}: "{row[cost]}" is not a cost. Give a number, or none.')
    return references


def _column(path: object, headings: list[str], wanted: tuple[str, ...]) -> int:
    lowered = [heading.lower() for heading in headings]
    for word in wanted:
        if word in lowered:
            return lowered.index(word)
    raise InputError(f'{path}: the first row has no "{wanted[0]}". Head the columns problem,reference.')
