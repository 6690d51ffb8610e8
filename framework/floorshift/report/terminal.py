"""A result on a terminal: the floors, the order of the moves, and the main tables."""

from rich import box
from rich.console import Console
from rich.table import Column
from rich.table import Table as RichTable
from rich.text import Text

from floorshift.drawing.terminal import printable, show_floors
from floorshift.report import tables
from floorshift.report.contents import Report
from floorshift.report.decision import against_today
from floorshift.result import Result

_MOST_STEPS, _MOST_ORDERS = 24, 12
_MOST_AISLES, _MOST_PAIRINGS, _MOST_COLUMNS = 5, 12, 7


def show(result: Result, console: Console) -> None:
    """Print a plan."""
    report = Report(result)
    show_floors(report.scenes, console)
    busy = [(scene, steps) for scene, steps in zip(report.scenes, result.steps, strict=True) if steps]
    for scene, steps in busy[:_MOST_ORDERS]:
        order = ", ".join(step.words for step in steps[:_MOST_STEPS])
        more = f", and {len(steps) - _MOST_STEPS:,} more" * (len(steps) > _MOST_STEPS)
        console.print(Text(printable(f"{scene.title}, in order: {order}{more}.", console)))
    if busy:
        console.print(*["A .xlsx output has the later periods.\n"] * (len(busy) > _MOST_ORDERS))
    for table in (
        tables.aisles(report).within(_MOST_AISLES, _MOST_COLUMNS),
        tables.pairings(report.scenes).within(_MOST_PAIRINGS, _MOST_COLUMNS),
        tables.travel(report),
        tables.costs(report, with_today=False),
        tables.scenarios(result, against_today(result)),
    ):
        if table:
            _show_table(table, console)


def _show_table(table: tables.Table, console: Console) -> None:
    rows = [[Text(printable(text, console)) for text in row] for row in (table.headings, *table.texts)]
    headings, totals = rows.pop(0), rows.pop() if table.total else [Text()] * len(table.headings)
    columns = (
        Column(heading, total, justify="right" if numeric else "left", overflow="fold", min_width=len(total))
        for heading, total, numeric in zip(headings, totals, table.numeric, strict=True)
    )
    shown = RichTable(
        *columns, box=box.SIMPLE, show_edge=False, pad_edge=False, show_footer=bool(table.total)
    )
    for row in rows:
        shown.add_row(*row)
    console.print(shown)
    if table.note:
        console.print(Text(printable(table.note, console), "dim"), soft_wrap=True)
    console.print()
