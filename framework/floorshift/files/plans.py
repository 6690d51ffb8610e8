"""Read a plan back: from a result file, or from a table or a workbook that a planner may have edited."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from floorshift.files.reading.sheets import Sheet, Source, sheets_of, text_of
from floorshift.files.reading.sheets.sheet import tidy
from floorshift.files.writing.plan_table import as_text
from floorshift.layout import InputError, Plan, Plant, Problem, fields
from floorshift.layout.grid import cell_name
from floorshift.layout.rectangles import SIDES
from floorshift.layout.rectangles import checked as checked_rectangle
from floorshift.report.wording import plain
from floorshift.result import RESULT_FORMAT

_OUR_SHEETS = ("floors", "rectangles")
_HEADING_ROWS = 20
"""How far down a sheet a table's headings may be."""
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE)


def read_plan(path: str | os.PathLike[str], problem: Plant) -> Plan:
    """The plan for this problem in a .json, .csv or .xlsx file that Floorshift wrote, edited or not.

    It places every department, though it may break rules: `problem.price(plan).broken` names them.
    """
    source = Source.open(path)
    if source.is_json:
        origin, plan = source.name, _in_result(source)
    else:
        sheet, entries = _entries(source, problem)
        origin, plan = sheet.where(), _assembled(sheet, entries, problem)
    try:
        problem.price(plan)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    return problem.decode(problem.encode(plan)) if isinstance(problem, Problem) else plan


def _in_result(source: Source) -> Plan:
    result = source.json
    if not isinstance(result, dict):
        result = {}
    version = result.get("format", RESULT_FORMAT)
    if isinstance(version, int | float) and version > RESULT_FORMAT:
        raise InputError(
            f"{source.name}: this result is in format {version}, which is newer than this Floorshift reads "
            f"({RESULT_FORMAT}). Upgrade Floorshift."
        )
    if "plan" not in result:
        raise InputError(f'{source.name}: there is no "plan" key. Give a result that `solve --out` wrote.')
    plan: Plan = result["plan"]
    return plan


@attrs.frozen
class _Cell:
    """A place on a sheet, which can say where it is when something is wrong with it."""

    sheet: Sheet
    row: int
    column: int

    @property
    def text(self) -> str:
        return text_of(self.sheet.cell(self.row, self.column))

    @property
    def name(self) -> str:
        return cell_name(self.row, self.column)

    def number(self) -> float:
        if isinstance(value := self.sheet.cell(self.row, self.column), float):
            return value
        if not _NUMBER.fullmatch(self.text):
            raise self.error(
                f'"{self.text}" is not a number.' if self.text else "this is blank. Give a number."
            )
        return float(self.text.replace(",", "."))

    def error(self, message: str) -> InputError:
        return InputError(f"{self.sheet.where(self.row, self.column)}: {message}")


class _Names:
    """Finds the name that a cell stands for: as we wrote it, or else whatever its case and spacing."""

    def __init__(self, kind: str, names: Sequence[str]) -> None:
        self._kind, self._names = kind, names
        self._written, self._folded = self._by(plain, as_text), self._by(_folded)

    def __contains__(self, cell: _Cell) -> bool:
        return bool(self._matches(cell))

    def __getitem__(self, cell: _Cell) -> str:
        match self._matches(cell):
            case [name]:
                return name
            case [] if not cell.text:
                raise cell.error(f"this is blank. Give a {self._kind}.")
            case []:
                advice = fields.suggestion(cell.text, self._names)
                raise cell.error(f'"{cell.text}" is not a {self._kind}. {advice}')
            case several:
                raise cell.error(f'"{cell.text}" could be any of {fields.listing(several)}. Type it exactly.')

    def _matches(self, cell: _Cell) -> list[str]:
        return self._written.get(cell.text) or self._folded.get(_folded(cell.text), [])

    def _by(self, *spellings: Callable[[str], str]) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name in self._names:
            for spelling in {text_of(tidy(spell(name))) for spell in spellings}:
                found.setdefault(spelling, []).append(name)
        return found


@attrs.frozen
class _Entry:
    """The cells that put one department in its place for one period: a location, or a rectangle's sides."""

    period: _Cell
    department: _Cell
    place: tuple[_Cell, ...]


def _entries(source: Source, problem: Plant) -> tuple[Sheet, Iterator[_Entry]]:
    """The one sheet that holds a plan, and what it holds."""
    headings = ("period", "department", *(["location"] if isinstance(problem, Problem) else SIDES))
    found = []
    for sheet in sheets_of(source):
        if isinstance(problem, Problem) and set(headings) <= set(_row_labels(sheet)):
            found.append((sheet, _in_floors(sheet, problem)))
        elif table := _find_headings(sheet, headings):
            found.append((sheet, _in_table(sheet, *table)))
    # A planner may well keep a copy of the sheet as it was.
    found = [one for one in found if _folded(one[0].name) in _OUR_SHEETS] or found
    if not found:
        raise InputError(
            f"{source.name}: there is no plan for this problem here. Give a file that `solve --out` wrote "
            f"for it, or a table with the columns {fields.listing(headings)}."
        )
    if found[1:]:
        names = fields.listing(sheet.name for sheet, _ in found)
        raise InputError(f"{source.name}: the sheets {names} each hold a plan. Keep one.")
    return found[0]


def _find_headings(sheet: Sheet, headings: Sequence[str]) -> tuple[int, list[int]] | None:
    """The row that has all these headings, and the column of each."""
    for row, cells in enumerate(sheet.rows[:_HEADING_ROWS]):
        words = [_folded(text_of(cell)) for cell in cells]
        if set(headings) <= set(words):
            return row, [words.index(heading) for heading in headings]
    return None


def _in_table(sheet: Sheet, heading_row: int, columns: Sequence[int]) -> Iterator[_Entry]:
    for row in range(heading_row + 1, len(sheet.rows)):
        period, department, *place = (_Cell(sheet, row, column) for column in columns)
        if department.text:
            yield _Entry(period, department, tuple(place))


def _row_labels(sheet: Sheet) -> list[str]:
    return [_folded(text_of(sheet.cell(row, 0))) for row in range(len(sheet.rows))]


def _in_floors(sheet: Sheet, problem: Problem) -> Iterator[_Entry]:
    """Column A says what each row holds: a period's name, locations, or the departments at those."""
    departments = _Names("department", problem.departments)
    period, location_row = None, None
    for row, label in enumerate(_row_labels(sheet)):
        if label in ("period", "today"):
            period, location_row = _Cell(sheet, row, 1) if label == "period" else None, None
        elif label == "location":
            location_row = row
        elif label == "department" and period and location_row is not None:
            for column in range(1, len(sheet.rows[row])):
                department, location = _Cell(sheet, row, column), _Cell(sheet, location_row, column)
                if department.text and location.text:
                    yield _Entry(period, department, (location,))
                elif department in departments:  # Anything else beside the floor is the planner's own note.
                    raise department.error(f'"{department.text}" is off the floor. Put it under a location.')


def _assembled(sheet: Sheet, entries: Iterator[_Entry], problem: Plant) -> Plan:
    periods, departments = _Names("period", problem.periods), _Names("department", problem.departments)
    layouts: dict[str, dict[str, _Entry]] = {period: {} for period in problem.periods}
    for entry in entries:
        period, department = periods[entry.period], departments[entry.department]
        if (first := layouts[period].setdefault(department, entry)) is not entry:
            raise entry.department.error(
                f'in period {period} "{department}" is also in cell {first.department.name}. '
                "Give each department one place: to swap two, change both cells."
            )
    if not isinstance(problem, Problem):
        return [[_rectangle(*placed) for placed in layout.items()] for layout in layouts.values()]
    if missing := [period for period, layout in layouts.items() if not layout]:
        raise InputError(
            f"{sheet.where()}: there is no layout for {fields.listing(missing)}. Give every period."
        )
    locations = _Names("location", problem.locations)
    return [_on_locations(layout, locations, problem) for layout in layouts.values()]


def _on_locations(layout: Mapping[str, _Entry], locations: _Names, problem: Problem) -> list[str | None]:
    standing_at: dict[str, str] = {}
    for department, entry in layout.items():
        location = locations[entry.place[0]]
        if (other := standing_at.setdefault(location, department)) != department:
            raise entry.place[0].error(
                f'{location} is already taken by "{other}" (cell {layout[other].department.name}). '
                "Give each department a location of its own."
            )
    return [standing_at.get(location) for location in problem.locations]


def _rectangle(department: str, entry: _Entry) -> dict[str, Any]:
    sides = {side: cell.number() for side, cell in zip(SIDES, entry.place, strict=True)}
    try:
        return {"department": department, **checked_rectangle(department, sides)}
    except InputError as error:
        raise entry.department.error(str(error)) from None


def _folded(text: str) -> str:
    return " ".join(plain(text).split()).casefold()
