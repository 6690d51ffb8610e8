"""Find the sheet that holds a plan, and the cells that place each department."""

from collections.abc import Iterator, Mapping, Sequence

from floorshift.files.plans.cells import Names, Spot, folded
from floorshift.files.reading.sheets import Sheet, Source, sheets_of, text_of
from floorshift.layout import InputError, Plant, Row, fields

_OUR_SHEETS = ("floors", "rectangles")
_HEADING_ROWS = 20
"""How far down a sheet a table's headings may be."""


def rows_in(source: Source, problem: Plant) -> tuple[Sheet, Iterator[Row]]:
    """The one sheet that holds a plan, and what it holds."""
    headings = ("period", "department", *(c for c in problem.columns if c not in problem.optional_columns))
    found = []
    for sheet in sheets_of(source):
        if set(headings) <= {"period", "department", "location"} <= set(_row_labels(sheet)):
            found.append((sheet, _in_floors(sheet, problem)))
        elif table := _find_headings(sheet, headings, problem.optional_columns):
            found.append((sheet, _in_table(sheet, *table)))
    # A planner may well keep a copy of the sheet as it was.
    found = [one for one in found if folded(one[0].name) in _OUR_SHEETS] or found
    if not found:
        raise InputError(
            f"{source.name}: there is no plan for this problem here. Give a file that `solve --out` wrote "
            f"for it, or a table with the columns {fields.listing(headings)}."
        )
    if found[1:]:
        names = fields.listing(sheet.name for sheet, _ in found)
        raise InputError(f"{source.name}: the sheets {names} each hold a plan. Keep one.")
    return found[0]


def _find_headings(
    sheet: Sheet, headings: Sequence[str], optional: Sequence[str]
) -> tuple[int, dict[str, int]] | None:
    """The row that has all these headings, and the column of each, and of any `optional` ones."""
    for row, cells in enumerate(sheet.rows[:_HEADING_ROWS]):
        words = [folded(text_of(cell)) for cell in cells]
        if set(map(folded, headings)) <= set(words):
            return row, {
                one: words.index(folded(one)) for one in (*headings, *optional) if folded(one) in words
            }
    return None


def _in_table(sheet: Sheet, heading_row: int, columns: Mapping[str, int]) -> Iterator[Row]:
    for row in range(heading_row + 1, len(sheet.rows)):
        cells = {heading: Spot(sheet, row, column) for heading, column in columns.items()}
        if cells["department"].text:
            yield cells


def _row_labels(sheet: Sheet) -> list[str]:
    return [folded(text_of(sheet.cell(row, 0))) for row in range(len(sheet.rows))]


def _in_floors(sheet: Sheet, problem: Plant) -> Iterator[Row]:
    """Column A says what each row holds: a period's name, locations, or the departments at those."""
    departments = Names("department", problem.departments)
    period, location_row = None, None
    for row, label in enumerate(_row_labels(sheet)):
        if label in ("period", "today"):
            period, location_row = Spot(sheet, row, 1) if label == "period" else None, None
        elif label == "location":
            location_row = row
        elif label == "department" and period and location_row is not None:
            for column in range(1, len(sheet.rows[row])):
                department, location = Spot(sheet, row, column), Spot(sheet, location_row, column)
                if department.text and location.text:
                    yield {"period": period, "department": department, "location": location}
                elif department in departments:  # Anything else beside the floor is the planner's own note.
                    raise department.error(f'"{department.text}" is off the floor. Put it under a location.')
