"""Open a file of any kind, or a DataFrame, as sheets of cells."""

import os
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from floorshift.files.reading.sheets import frames
from floorshift.files.reading.sheets.frames import Frame, Variable, frames_in
from floorshift.files.reading.sheets.paths import expanded, files_in
from floorshift.files.reading.sheets.sheet import Cell, Sheet, Span, fault, text_of
from floorshift.files.reading.sheets.source import Source, check_spelt_alike
from floorshift.layout.cells.grid import cell_name

__all__ = ["Cell", "Frame", "Sheet", "Source", "Span", "fault", "sheets_of", "text_of"]


def inputs_of(given: Sequence[object]) -> list[str | Source]:
    """What was given to `read`, as names with no wildcards, and as frames or files in memory."""
    found: list[str | Source] = []
    for one in given:
        names: Sequence[Any] = one if isinstance(one, list | tuple) else [one]
        if all(isinstance(name, str | os.PathLike) for name in names):
            found += expanded(names)
        else:  # A number in a frame's name could pass for a period.
            name = Variable(f"DataFrame {cell_name(0, len(found))[:-1]}" if given[1:] else "DataFrame")
            found.append(one if isinstance(one, Source) else Source(name, b"", frames=dict(frames_in(one))))
    return found


def open_all(inputs: Sequence[str | Source], encoding: str | None) -> list[Source]:
    """The inputs, with each file once, and a folder standing for the tables in it."""
    opened: dict[object, Source] = {}
    for one in inputs:
        for file in files_in(one) if isinstance(one, str) else ():
            if (key := os.path.normcase(os.path.abspath(file))) not in opened:  # noqa: PTH100
                opened[key] = Source.open(file)
        opened |= {one: one} if isinstance(one, Source) else {}
    is_alone = sum(source.is_text for source in opened.values()) == 1
    sources = [attrs.evolve(source, encoding=encoding, is_alone=is_alone) for source in opened.values()]
    check_spelt_alike([source for source in sources if source.is_text])
    return sources


def sheets_of(
    source: Source, separator: str | None = None, skips: Callable[[str], bool] = lambda name: False
) -> list[Sheet]:
    """The sheets of an open file. A sheet that `skips` names is left empty, and so may be of any size."""
    from floorshift.files.reading.sheets import delimited, records, workbooks  # A problem file needs none.

    if not source.is_text:
        read = frames.sheets if source.frames else workbooks.sheets
        return [] if source.is_drawing else read(source, skips)
    if source.is_json:
        return records.sheets(source, source.json)
    values = None if separator else records.literals_in(source.text)
    return records.sheets(source, values) if values else [delimited.sheet(source, separator)]
