"""Open a file of any kind as sheets of cells."""

from collections.abc import Callable

from floorshift.files.reading.sheets.sheet import Cell, Sheet, fault, text_of
from floorshift.files.reading.sheets.source import Source

__all__ = ["Cell", "Sheet", "Source", "fault", "sheets_of", "text_of"]


def sheets_of(
    source: Source, separator: str | None = None, skips: Callable[[str], bool] = lambda name: False
) -> list[Sheet]:
    """The sheets of an open file. A sheet that `skips` names is left empty, and so may be of any size."""
    if source.is_workbook:
        from floorshift.files.reading.sheets import workbook

        return workbook.sheets(source, skips)
    if source.is_json:
        from floorshift.files.reading.sheets import records

        return records.sheets(source)
    from floorshift.files.reading.sheets import delimited

    return [delimited.sheet(source, separator)]
