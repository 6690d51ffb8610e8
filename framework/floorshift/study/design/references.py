"""Read the best known costs of problems."""

import math
import os

from floorshift.files.reading.sheets import Source, sheets_of, text_of
from floorshift.layout import InputError

_NAMES = ("problem", "instance", "name")
_COSTS = ("reference", "best", "best_known", "optimum", "cost")


def read_references(path: str | os.PathLike[str]) -> dict[str, float]:
    """Costs by problem, from a table with the columns `problem` (or `instance`) and `reference`."""
    sheets = sheets_of(Source.open(path))  # Excel saves a CSV file in its country's encoding and separator.
    headings, *rows = [[*map(text_of, row)] for sheet in sheets[:1] for row in sheet.rows] or [[]]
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
