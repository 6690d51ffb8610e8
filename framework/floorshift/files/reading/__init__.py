"""Read a problem from files.

A problem file or a published benchmark already says what everything is. A planner's files pass through
four steps: `sheets` opens them as cells, `finding` finds the tables, `recognising` decides what each table
is, and `building` makes the keys of a problem file from them.
"""

import os
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from floorshift.files.reading import published
from floorshift.files.reading.doubt import DoubtError, Keywords, joined
from floorshift.files.reading.notes import Notes
from floorshift.files.reading.options import KEYS, Options
from floorshift.files.reading.problem_file import is_problem, problem_from
from floorshift.files.reading.sheets import Frame, Source, inputs_of, open_all
from floorshift.layout import Grid, InputError, Plant

__all__ = ["read"]


def read(
    *paths: str | os.PathLike[str] | Frame,
    floor: str | tuple[int, int] | Grid | None = None,
    move_cost: float | None = None,
    **options: Any,
) -> Plant:
    """Read a problem from `paths`: workbooks, text tables, JSON files, folders or pandas DataFrames.

    `floor`, as in "3x4", `move_cost` and the other `options` override the files or settle what is unclear.

    Returns a `Problem` or, if departments have sizes, a `HallProblem`. Its `notes` say what was read, skipped
    and assumed. Raises `InputError`, which names the cell and ends with any calls that would help.
    """
    return understand(paths, {"floor": floor, "move_cost": move_cost, **options}, Notes())


def understand(
    paths: Sequence[str | os.PathLike[str] | Frame | Source], given: Keywords, notes: Notes
) -> Plant:
    """As `read`, and `notes` is left with each table that was read and all that was not."""
    settings, inputs = Options.checked(given), inputs_of(paths)
    names = [one if isinstance(one, str) else one.name for one in inputs]
    if not inputs:
        raise InputError("No file was given. Name a workbook, a CSV file or a problem file.")
    origin = ", ".join(names)
    if inputs == names[:1] and published.is_benchmark(Path(names[0])):
        keys, note = published.benchmark(Path(names[0]))
        return problem_from(origin, keys, settings, [note])

    sources = open_all(inputs, settings.encoding)
    given = {
        name: getattr(settings, name) if name in ("tables", "columns", "rows") else value
        for name, value in given.items()
        if value is not None
    }

    def again(way: Keywords) -> Plant:
        changed = Options.checked(joined(given, way))
        return _from_sources(
            origin, [source.recoded(changed.encoding) for source in sources], changed, Notes()
        )

    try:
        return _from_sources(origin, sources, settings, notes)
    except DoubtError as doubt:
        doubt.try_ways(again, names, given)
        raise


def from_bytes(name: str, data: bytes) -> Plant:
    """The problem in a file that is not on disk."""
    return _from_sources(name, [Source(name, data)], Options(), Notes())


def _from_sources(origin: str, sources: Sequence[Source], settings: Options, notes: Notes) -> Plant:
    for source in sources:
        if source.is_json and is_problem(source.json) and not _is_export(source.json):
            keys, lines = {"name": source.stem} | source.json, [*source.notes]
        elif not (settings.tables or settings.rows) and published.is_qaplib(source):
            keys, note = published.qaplib(source)
            lines = [note]
        else:
            continue
        if sources[1:]:
            raise InputError(f"{source.name}: this is a whole problem. Give it alone, without other files.")
        return problem_from(origin, keys, settings, lines)

    # Only a planner's files need the machinery for tables, and importing it takes time.
    from floorshift.files.reading.planner import read_tables

    return read_tables(origin, sources, settings, notes)


def _is_export(keys: Keywords) -> bool:
    """Whether JSON only shares a few everyday keys with a problem file, and has others that are no slips."""
    known = {"format", "plan", *KEYS}
    others = keys.keys() - {"name", "departments", "flows", "distances", "areas"}
    return bool(others) and not any(get_close_matches(key, known, cutoff=0.7) for key in others)
