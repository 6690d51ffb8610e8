"""Take off the remarks that follow the numbers of a text file, as in "0, 59, 7 // the saw"."""

import re
from collections.abc import Sequence

import attrs

from floorshift.files.reading.language.numerals import is_number
from floorshift.files.reading.sheets import Cell, Sheet, text_of

_REMARK = re.compile(r"([-+\d.,]*?)\s*(?://|/\*|<-|[#%;!](?=\s+\S)|(?<![^\s])(?:[#%;!]$|--\s+\S|#[a-z]))")
_GLANCE = 100


def without_remarks(sheet: Sheet) -> Sheet:
    """The sheet less those remarks, which its notes then mention."""
    spaced = sheet.separator == " "
    if not sheet.separator or all(_bare(cells, spaced) is cells for cells in sheet.rows[:_GLANCE] if cells):
        return sheet
    rows = [_bare(cells, spaced) for cells in sheet.rows]
    first = next(row for row, cells in enumerate(rows) if cells is not sheet.rows[row])
    note = f"Skipped the remarks after the numbers of {sheet.file}, from row {first + 1} on."
    return attrs.evolve(sheet, rows=rows, notes=(*sheet.notes, note))


def _bare(cells: Sequence[Cell], spaced: bool) -> Sequence[Cell]:
    """A remark starts in a row's last few cells, and follows a number."""
    for at in range(max(len(cells) - 12, 2), len(cells)):
        found = _REMARK.match(text_of(cells[at]))
        if found and not spaced and any(map(is_number, cells[at + 1 :])):
            continue
        # A # with no words after it may block a cell of a drawing.
        if (
            found
            and is_number(found[1] or cells[at - 1])
            and re.search(r"[^\W\d]", "".join(map(text_of, cells[at:])))
        ):
            return (*cells[:at], *filter(None, [found[1]]))
    return cells
