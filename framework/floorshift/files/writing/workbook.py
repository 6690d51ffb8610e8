"""A result as a workbook: the decision, the floors, and a sheet for each table."""

import io
import itertools
from typing import Any

import xlsxwriter

from floorshift.drawing.pictures import shapes
from floorshift.drawing.wording import no_way_caveat, plan_title, short_figure
from floorshift.files.writing.floor_sheet import draw_locations, draw_rectangles
from floorshift.files.writing.worksheets import LINE, Page, column_style
from floorshift.report import tables
from floorshift.report.contents import Report
from floorshift.report.tables import Table, Value

_REMARK_WIDTH = 66


def render(report: Report) -> bytes:
    """The workbook."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        shown = [
            tables.moves(report),
            tables.costs(report),
            tables.travel(report),
            tables.scenarios(report.result, *report.decision.comparisons),
            tables.products(report),
            tables.ratings(report),
            tables.dearest_flows(report),
            intensities := tables.intensities(report),
            tables.trips(report),
            tables.aisles(report),
            tables.pairings(report.after_today(report.scenes)),
        ]
        _summary(Page(book, "Summary"), report, shown)
        (draw_locations if report.floor.sites else draw_rectangles)(Page(book, "Floors"), report)
        if not report.floor.sites:
            headings, *rows = (row[:-2] for row in report.rows())
            headed = [str(heading).capitalize() for heading in headings]
            Page(book, "Rectangles").table(Table("Rectangles", "", headed, rows), exact=True)
        for table in (table for table in shown if table or table.name == "Moves"):
            Page(book, table.name).table(table)
        if intensities:
            _chart(book, intensities)
    return file.getvalue()


def _summary(page: Page, report: Report, shown: list[Table]) -> None:
    result, decision = report.result, report.decision
    lines: list[tuple[str, Value, str]] = [
        ("Total cost of this plan", result.cost, result.grounds.sentence),
        *((kind, cost, "") for kind, cost in report.costs.items()),
        *(
            (f"Saving against {c.name.lower()}", c.saving if c.other else "", c.remark)
            for c in decision.comparisons
        ),
    ]
    for label, *figures in tables.travel(report).rows:
        remark = f"Today {short_figure(float(figures[0]))}." if result.today else "In this plan."
        lines.append((str(label), figures[1 if result.today else 0], remark))
    for column, width in enumerate((48, 18, _REMARK_WIDTH)):
        page.sheet.set_column(column, column, width)
    page.put(0, 0, plan_title(report.problem), "title")
    page.put(1, 0, decision.headline, "subtitle")
    digits = column_style(value for _, value, _ in lines)
    for row, (label, value, remark) in enumerate(lines, start=3):
        page.put(row, 0, label, "wrapped", "bold" if remark else "indented")
        page.put(row, 1, value, "wrapped", digits, *["bold"] * bool(remark))
        page.put(row, 2, remark, "wrapped", "note", "indented")
        page.sheet.set_row(row, LINE * (len(remark) // _REMARK_WIDTH + 1) + 4)

    scenes = report.after_today(report.scenes)
    sections = {
        "Rules that this plan breaks": [*report.pricing.broken, no_way_caveat(report.pricing, "this plan")],
        "What cannot be reached": [f"{s.title}: {', '.join(s.unreachable)}" for s in scenes if s.unreachable],
        "The sheets": [f"{table.name}: {table.title}. {table.note}" for table in shown if table],
        "What was read and assumed": report.notes,
        "How to repeat this run": [report.command],
    }
    row = len(lines) + 3
    for heading, sentences in sections.items():
        if any(sentences):
            page.put(row := row + 1, 0, heading, "bold")
            for sentence in filter(None, sentences):
                page.merge(row := row + 1, 0, row, 2, sentence, "wrapped")
                page.sheet.set_row(row, LINE * (len(sentence) // (2 * _REMARK_WIDTH) + 1))
            row += 1


def _chart(book: Any, table: Table) -> None:
    """The last two columns against each other, with a series for each layout in the first."""
    chart, first = book.add_chart({"type": "scatter"}), 1
    for layout, rows in itertools.groupby(row[0] for row in table.rows):
        last = first + len([*rows]) - 1
        colour = {"color": shapes.BLOCKED_EDGE if layout == "Today" else shapes.FLOW}
        across, up = ([table.name, first, column, last, column] for column in (3, 4))
        marker = {"type": "circle", "size": 7, "fill": colour, "border": colour}
        chart.add_series({"name": layout, "categories": across, "values": up, "marker": marker})
        first = last + 1
    chart.set_title({"name": table.title})
    chart.set_x_axis({"name": table.headings[3]})
    chart.set_y_axis({"name": table.headings[4]})
    book.get_worksheet_by_name(table.name).insert_chart("G2", chart, {"x_scale": 1.4, "y_scale": 1.4})
