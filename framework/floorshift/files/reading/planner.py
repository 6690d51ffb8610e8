"""From a planner's files to a problem: cut the sheets into blocks, settle what each is, and build."""

import re
from collections.abc import Iterator, Sequence
from functools import cache

import attrs

from floorshift.files.reading.building import build
from floorshift.files.reading.cutting import blocks_of
from floorshift.files.reading.language.numerals import is_value
from floorshift.files.reading.notes import Entry, Notes, Part, home_of, label, span_name
from floorshift.files.reading.options import Options
from floorshift.files.reading.path_width import with_paths
from floorshift.files.reading.problem_file import IS_A_RESULT, problem_from
from floorshift.files.reading.question import Answer, QuestionError
from floorshift.files.reading.schema import Kind, Role
from floorshift.files.reading.settling import settle
from floorshift.files.reading.settling.stated import Stated
from floorshift.files.reading.settling.survey import Survey
from floorshift.files.reading.sheets import Sheet, Source, sheets_of, text_of
from floorshift.files.reading.table import STATED, Block, Column, Table
from floorshift.layout import HallProblem, InputError, Plant
from floorshift.layout.fields import excerpt
from floorshift.system.extras import require

_MOST_SKIPPED = 500
_OF_CELLS = (Kind.FLOOR, Kind.BLOCKED)
_RESULT = re.compile(r"moved from,move cost$|^Between,And,[^,]*,Mean distance")
"""The headings of what `solve --out` wrote. It has departments and flows, and would be a wrong problem."""


class Tables:
    """A planner's files. They are opened and cut only once, however many answers are tried on them."""

    def __init__(self, origin: str, sources: Sequence[Source]) -> None:
        self._origin, self._sources = origin, sources
        self._sheets: dict[str | None, list[Sheet]] = {}
        self._cut = cache(lambda sheet, home, *named: list(blocks_of(sheet, home, dict(named))))

    def problem(self, options: Options, notes: Notes) -> Plant:
        """The problem that they describe."""
        survey = Survey(options, Stated(options), notes)
        try:
            settle(list(self._blocks(survey)), survey, self._origin)
            self._add_drawing(survey)
            keys, options = build(survey)
        except InputError:
            survey.stated.check_all_met(so_far=True)
            raise
        finally:
            notes.tables += map(_entry, survey.tables)
        survey.stated.check_all_met()
        self._check_every_file_counts(survey)
        _note_unread(survey)
        lines = notes.lines(keys["departments"], keys["periods"])
        problem = problem_from(self._origin, {"name": self._sources[0].stem} | keys, lines, options)
        # Half of an aisle with no width would be a vehicle that slips between machines that touch.
        is_driven = isinstance(problem, HallProblem) and problem.floor.metric == "aisles"
        if isinstance(problem, HallProblem) and is_driven and not problem.floor.vehicle_width:
            return with_paths(problem, self._origin)
        return problem

    def _blocks(self, survey: Survey) -> Iterator[Block]:
        separator, stated = survey.options.separator, survey.stated
        if separator not in self._sheets:
            opened = (sheets_of(source, separator, stated.skips) for source in self._sources)
            self._sheets[separator] = [sheet for sheets in opened for sheet in sheets]
        survey.notes.sheets = sheets = self._sheets[separator]
        for sheet in sheets:
            if _RESULT.search(",".join(text_of(cell) for row in sheet.rows[:1] for cell in row)):
                raise InputError(f"{sheet.file}: {IS_A_RESULT}")
            if not stated.skips(sheet.name):
                yield from self._cut(sheet, home_of(sheet, sheets), *stated.spans(sheet).items())

    def _add_drawing(self, survey: Survey) -> None:
        drawings = [source for source in self._sources if source.is_drawing]
        for other in drawings[1:]:
            raise InputError(f"{other.name}: only one drawing is read. To write this one, put --out first.")
        for source in drawings:
            require("dxf", f"{source.name}: a drawing", InputError)
            from floorshift.files.reading.drawn import add_drawing

            add_drawing(source, survey)

    def _check_every_file_counts(self, survey: Survey) -> None:
        """A workbook may have sheets that are none of our business, but a file is given on purpose."""
        counted = {table.block.sheet.file for table in survey.tables if table.is_read or table.why == STATED}
        for name in (source.name for source in self._sources if source.name not in counted):
            leaving = Answer("it has no bearing on the plan", {"tables": {name: "skip"}})
            raise QuestionError(name, "no table in this file is of use. Check it, or leave it out.", leaving)


def _columns(table: Table) -> list[Column]:
    """Those that the file has, if the table is read by its columns."""
    return [c for c in table.columns if c.at is not None and table.is_read and table.kind not in _OF_CELLS]


def _entry(table: Table) -> Entry:
    block, parts = table.block, []
    for column in _columns(table):
        role = ":".join(filter(None, [column.role, column.period])) if column.role else str(Role.SKIP)
        span = attrs.evolve(block, columns=[column.at or 0]).span
        parts.append(Part(span, column.label, role, column.address, block.option))
    skipped = tuple(attrs.evolve(block, rows=[row]).span for row in table.left_out[:_MOST_SKIPPED])
    where = block.sheet.file, block.sheet.name, block.span, table.address
    return Entry(*where, str(table.kind or Kind.SKIP), table.why, tuple(parts), skipped)


def _note_unread(survey: Survey) -> None:
    """Account for every cell: it is in a column that was read, or it is named."""
    notes, used = survey.notes, {(table.block.sheet.file, table.block.sheet.name) for table in survey.read}
    notes.unread += (label(sheet) for sheet in notes.sheets if (sheet.file, sheet.name) not in used)
    for table in (t for t in survey.tables if (t.block.sheet.file, t.block.sheet.name) in used):
        block, where = table.block, f"{span_name(table.block.span)} of {label(table.block.sheet)}"
        for note in block.sheet.notes:
            notes.assumed(note)
        notes.remarks += (f'the title "{excerpt(title)}" above {where}' for title in block.titles)
        if not table.is_read:
            has_numbers, first = any(map(is_value, block.cells(50))), excerpt(block.text(block.rows[0]))
            notes.skipped(f"the numbers in {where}" if has_numbers else f'the text "{first}" in {where}')
        for column in (c for c in _columns(table) if c.role in (None, Role.SKIP, Role.VERSION)):
            is_remark = column.role and not column.has_values
            (notes.remarks if is_remark else notes.unread).append(f"{column.label} of {label(block.sheet)}")
