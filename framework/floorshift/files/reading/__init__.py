"""Read a problem from files.

A problem file or a published benchmark already says what everything is. A planner's files pass through four
steps: `sheets` opens them as cells, `cutting` parts those into blocks, `settling` says what each block and
each column is, by the `schema` or by asking, and `building` makes the keys of a problem file from them.
"""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import attrs

from floorshift.files.reading import published
from floorshift.files.reading.notes import Entry, Notes, home_of, span_name
from floorshift.files.reading.options import Options, as_keywords
from floorshift.files.reading.problem_file import is_problem, problem_from
from floorshift.files.reading.question import Answer, Keywords, Place, QuestionError, joined
from floorshift.files.reading.sheets import Frame, Sheet, Source, Span, inputs_of, open_all
from floorshift.layout import Grid, InputError, Plant

__all__ = ["read"]

Inputs = Sequence[str | os.PathLike[str] | Frame | Source]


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


@attrs.frozen
class Reading:
    """What was made of some files: a `problem`, or else a `message` and any `answers` to it."""

    sheets: Sequence[Sheet]
    tables: Sequence[Entry]
    problem: Plant | None = None
    message: str = ""
    place: Place | None = None
    answers: Sequence[Answer] = ()

    def naming(self, file: str, sheet: str, span: Span, kind: str, transposed: bool = False) -> Keywords:
        """The options that say by hand what a block of cells is."""
        home = home_of(Sheet(file, sheet, ()), self.sheets)
        first, last = span_name(span[:2] * 2), span_name(span[2:] * 2)
        return {"tables": {f"{home}!{first}:{last}": f"{kind}{' transposed' * transposed}"}}


def examine(paths: Inputs, given: Keywords) -> Reading:
    """As `read`, but a question or a refusal is returned, with all that had been made of the cells."""
    notes = Notes()
    try:
        problem = understand(paths, given, notes)
    except QuestionError as question:
        return Reading(notes.sheets, notes.tables, None, question.message, question.place, question.answers)
    except InputError as error:
        return Reading(notes.sheets, notes.tables, None, str(error))
    return Reading(notes.sheets, notes.tables, problem)


def understand(paths: Inputs, given: Keywords, notes: Notes) -> Plant:
    """As `read`, and `notes` is left with each table that was read and all that was not."""
    options, inputs = Options.checked(given), inputs_of(paths)
    names = [one if isinstance(one, str) else one.name for one in inputs]
    if not inputs:
        raise InputError("No file was given. Name a workbook, a CSV file or a problem file.")
    origin, given = ", ".join(names), as_keywords(given)
    if inputs == names[:1] and published.is_benchmark(Path(names[0])):
        return problem_from(origin, *published.benchmark(Path(names[0])), options)
    reader = _reader(origin, open_all(inputs, options.encoding), options)
    try:
        return reader(options, notes)
    except QuestionError as question:
        question.paths, question.given = names, given
        question.keep_sound_answers(lambda more: reader(Options.checked(joined(given, more)), Notes()))
        raise


def from_bytes(name: str, data: bytes) -> Plant:
    """The problem in a file that is not on disk."""
    return _reader(name, [Source(name, data)], Options())(Options(), Notes())


def _reader(origin: str, sources: Sequence[Source], options: Options) -> Callable[[Options, Notes], Plant]:
    """What reads these files, with any options that answers may add."""
    for source in sources:
        if source.is_json and is_problem(source.json):
            keys, lines = {"name": source.stem} | source.json, [*source.notes]
        elif not (options.tables or options.rows) and published.is_qaplib(source):
            keys, lines = published.qaplib(source)
        else:
            continue
        if sources[1:]:
            raise InputError(f"{source.name}: this is a whole problem. Give it alone, without other files.")
        if options.unit_cost is not None or ("speed" in options.keys and "unit_costs" not in keys):
            raise InputError(f'{origin}: its flows are costs. Say what a load costs in its key "unit_costs".')
        return lambda options, _: problem_from(origin, keys, lines, options)
    # Only a planner's files need the machinery for tables, and importing it takes time.
    from floorshift.files.reading.planner import Tables

    return Tables(origin, sources).problem
