"""Lay out pandas DataFrames as sheets, with their labels, much as they are printed."""

import numbers
import re
import sys
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from floorshift.files.reading.sheets.sheet import Allowance, Cell, Sheet, text_of, tidy
from floorshift.files.reading.sheets.source import Source

Frame = Any
"""A DataFrame or a Series. pandas is optional, and whoever has one of these has imported it."""

_ORIGIN = re.compile(r"from|source|src|origin|von", re.IGNORECASE)
_DESTINATION = re.compile(r"to\b|to_|dest|dst|target|nach", re.IGNORECASE)


def frames_in(given: object, name: str = "") -> Iterator[tuple[str, Frame]]:
    """Each frame with the name of its sheet: its key in a dict, and its period in a list."""
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(given, pandas.DataFrame | pandas.Series):
        yield name, given
    elif isinstance(given, Mapping):
        for key, inner in given.items():
            yield from frames_in(inner, f"{name} {key}".strip())
    elif isinstance(given, list | tuple):
        for number, inner in enumerate(given, 1):
            yield from frames_in(inner, f"{name} period {number}".strip())
    else:
        kinds = f"paths, DataFrames, and lists or dicts of frames, not {type(given).__name__}"
        raise TypeError(f"read() takes {kinds}. Give arrays to Problem(flows=...).")


class Variable(str):
    """Where a refusal offers a call of `read`, a frame is a variable there, and no path in quotes."""

    def __repr__(self) -> str:
        return self.lower().removeprefix("data").replace(" ", "_")


def sheets(source: Source, skips: Callable[[str], bool]) -> list[Sheet]:
    """A sheet for each frame."""
    allowance, found = Allowance(source.name), []
    for name, given in source.frames.items():
        frame = given.to_frame(name=given.name) if given.ndim == 1 else given
        allowance.spend(name, *((0, 0) if skips(name) else (frame.size, len(frame))))
        found.append(Sheet(source.name, name, [] if skips(name) else [*_rows(frame)]))
    return found


def _rows(frame: Frame) -> Iterator[tuple[Cell, ...]]:
    across, down = _levels(frame.columns), _levels(frame.index)
    names = [text_of(_cell(name)) for name in frame.index.names]
    if _DESTINATION.match(names[-1]) and _ORIGIN.match(str(frame.columns.names[-1])):
        yield from _rows(frame.T)  # A chart runs from row to column.
        return
    headings, labels = {*map(text_of, across[-1])}, {*map(text_of, down[-1])} - {""}
    is_chart = headings <= labels if _only_counts(frame.index) else not headings.isdisjoint(labels)
    if is_chart and (across[1:] or down[1:]):
        # Several charts, as from `concat`, or a pivot on the year too. Each gets its own title.
        axis = int(bool(across[1:]))
        keys = [label[:-1] for label in frame.axes[axis]]
        for key in dict.fromkeys(keys):
            title, part = _joined(map(_cell, key)), frame.loc(axis=axis)[[other == key for other in keys]]
            yield (f"Period {title:g}" if isinstance(title, float) and title < 1000 else title,)
            yield from [*_rows(part.droplevel(list(range(len(key))), axis=axis)), ()]
        return
    if across[0][-1:] == [0] and all(isinstance(one, str) for one in across[0][:-1]) and not is_chart:
        # What `reset_index` calls the levels and the values of a Series that had no names.
        across[0] = [None if re.fullmatch(r"level_\d+|0", text_of(one)) else one for one in across[0]]
    columns = [_cells(column) for _, column in frame.items()]
    has_names = any(isinstance(cell, str) for column in columns for cell in column[:20])
    has_names |= all(any(map(end.match, headings)) for end in (_ORIGIN, _DESTINATION))
    # Rows that were filtered or sorted keep their old numbers, which say nothing.
    is_list = not is_chart and (has_names or _only_counts(frame.index))
    if _is_unnamed_numbers(frame.index) and (is_list or _only_counts(frame.columns)):
        down, names = [], []
    if not _only_counts(frame.columns) or (is_chart and down):
        yield (*map(tidy, names), *map(_joined, zip(*across, strict=True)))
    yield from zip(*down, *columns, strict=True)


def _levels(labels: Any) -> list[list[Cell]]:
    return [_cells(labels.get_level_values(level)) for level in range(labels.nlevels)]


def _is_unnamed_numbers(labels: Any) -> bool:
    return labels.nlevels == 1 and labels.name is None and labels.dtype.kind in "iu"


def _only_counts(labels: Any) -> bool:
    """Whether these are the labels that pandas makes up: 0, 1, 2."""
    return _is_unnamed_numbers(labels) and labels.tolist() == list(range(len(labels)))


def _joined(labels: Any) -> Cell:
    """The labels ("Demand", 2027) head a column "Demand 2027"."""
    given: list[Cell] = [label for label in labels if label is not None]
    return given[0] if len(given) == 1 else tidy(" ".join(map(text_of, given)))


def _cells(values: Any) -> list[Cell]:
    """What pandas calls missing is a blank."""
    # A narrow 0.1 is widened by its digits, or it would be 0.10000000149.
    shown = values.astype(str).astype(float) if values.dtype in ("float32", "float16") else values
    return [None if gone else _cell(one) for one, gone in zip(shown.tolist(), values.isna(), strict=True)]


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        # What read_csv and read_excel call a column that had no heading.
        return None if value.startswith("Unnamed: ") else tidy(value)
    if isinstance(value, numbers.Real | Decimal) and not isinstance(value, int):
        return float(value)
    if isinstance(value, list | tuple | np.ndarray):  # The steps of a route.
        return tidy("; ".join(text_of(_cell(item)) for item in value))
    return tidy(value)
