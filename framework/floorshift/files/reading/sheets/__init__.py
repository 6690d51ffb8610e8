"""Open a file of any kind, or a DataFrame, as sheets of cells."""

import os
from collections.abc import Callable, Sequence
from typing import Any

from floorshift.files.reading.sheets.frames import Frame, Frames, frames_in
from floorshift.files.reading.sheets.paths import expanded, files_in
from floorshift.files.reading.sheets.sheet import Cell, Sheet, Span, fault, filled_in, text_of
from floorshift.files.reading.sheets.source import Source
from floorshift.files.reading.sheets.text import words_beyond_ascii
from floorshift.layout import InputError
from floorshift.layout.cells.grid import cell_name
from floorshift.layout.fields import excerpt

__all__ = [
    "Cell",
    "Frame",
    "Sheet",
    "Source",
    "Span",
    "fault",
    "filled_in",
    "inputs_of",
    "open_all",
    "sheets_of",
    "text_of",
]


def inputs_of(given: Sequence[object]) -> list[str | Source]:
    """What was given to `read`, as names with no wildcards, and as frames or files in memory."""
    found: list[str | Source] = []
    for one in given:
        names: Sequence[Any] = one if isinstance(one, list | tuple) else [one]
        if all(isinstance(name, str | os.PathLike) for name in names):
            found += expanded(names)
            continue
        if isinstance(one, Source):
            found.append(one)
            continue
        # A number in the name could pass for a period.
        letter = cell_name(0, len(found)).removesuffix("1")
        found.append(Frames(f"DataFrame {letter}" if given[1:] else "DataFrame", dict(frames_in(one))))
    return found


def open_all(inputs: Sequence[str | Source], encoding: str | None) -> list[Source]:
    """The inputs, with each file once, and a folder standing for the tables in it."""
    sources: dict[object, Source] = {}
    for one in inputs:
        if isinstance(one, Source):
            sources[one] = one.recoded(encoding)
        for file in files_in(one) if isinstance(one, str) else ():
            if (key := os.path.normcase(os.path.abspath(file))) not in sources:  # noqa: PTH100
                sources[key] = Source.open(file, encoding)
    texts = [source for source in sources.values() if not (source.is_workbook or source.is_drawing)]
    for source in texts:
        source.is_alone = len(texts) == 1
    _check_spelt_alike(texts)
    return list(sources.values())


def _check_spelt_alike(texts: Sequence[Source]) -> None:
    """A name that came in two encodings, or was guessed in two ways, would be two departments."""
    spellings: dict[bytes, str] = {}
    for source in texts:
        if not (source.text and source.guessed):
            continue
        for word in words_beyond_ascii(source.text):
            for saved in (word.encode(source.guessed, "replace"), word.encode("utf-8")):
                if (other := spellings.setdefault(saved, word)) != word:
                    raise InputError(
                        f'{source.name}: "{excerpt(word, 40)}" and "{excerpt(other, 40)}" seem to be one '
                        "name in two encodings. Save all the text as UTF-8 or, if it has one encoding, name "
                        "that with --encoding (encoding= in Python)."
                    )


def sheets_of(
    source: Source, separator: str | None = None, skips: Callable[[str], bool] = lambda name: False
) -> list[Sheet]:
    """The sheets of an open file. A sheet that `skips` names is left empty, and so may be of any size."""
    if isinstance(source, Frames):
        return source.sheets(skips)
    if source.is_drawing:
        return []
    if source.is_workbook:
        from floorshift.files.reading.sheets import workbooks

        return workbooks.sheets(source, skips)
    from floorshift.files.reading.sheets import delimited, literals, records

    if source.is_json:
        return records.sheets(source, source.json)
    if not separator and (values := literals.literals_in(source.text)):
        return records.sheets(source, values)
    return [delimited.sheet(source, separator)]
