"""A result as a workbook: the decision, the floors, the moves, the costs and the dearest flows."""

import io
import math

import xlsxwriter

from floorshift.files.writing.floor_sheet import draw_locations, draw_rectangles
from floorshift.files.writing.plan_table import plan_table
from floorshift.files.writing.worksheets import Book, Page
from floorshift.report.contents import Report
from floorshift.report.flows import dearest_flows
from floorshift.report.wording import plan_title

_MOST_FLOWS = 100
_REMARK_WIDTH = 90


def render(report: Report) -> bytes:
    """The workbook."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as workbook:
        book = Book(workbook)
        _summary(book.page("Summary"), report)
        if report.scenes[0].floor.sites:
            draw_locations(book.page("Floors"), report)
        else:
            draw_rectangles(book.page("Floors"), report)
            _rectangles(book.page("Rectangles"), report)
        _moves(book.page("Moves"), report)
        _costs(book.page("Costs"), report)
        _flows(book.page("Dearest flows"), report)
    return file.getvalue()


def _summary(page: Page, report: Report) -> None:
    result, decision = report.result, report.decision
    lines: list[tuple[str, str | float, str]] = [
        ("Total cost of this plan", result.cost, decision.standing),
        ("Handling", result.handling_cost, ""),
        ("Moving", result.moving_cost, ""),
        *([("Placement", result.placement_cost, "")] if result.placement_cost else []),
        *(
            (f"Saving against {other.name.lower()}", other.saving if other.pricing else "", other.remark)
            for other in decision.comparisons
        ),
    ]
    page.sheet.set_column(0, 0, 46)
    page.sheet.set_column(1, 1, 20)
    page.sheet.set_column(2, 2, _REMARK_WIDTH)
    page.put(0, 0, plan_title(report.problem), "title")
    page.put(1, 0, decision.headline, "subtitle")
    digits = "fraction" if any(not isinstance(value, str) and value % 1 for _, value, _ in lines) else "whole"
    for row, (label, value, remark) in enumerate(lines, start=3):
        weight = "bold" if remark or row == 3 else "indented"
        page.put(row, 0, label, f"wrapped {weight}")
        page.put(row, 1, value, f"wrapped {digits} {'bold' if weight == 'bold' else ''}")
        page.put(row, 2, remark, "wrapped note indented")
        page.sheet.set_row(row, 15 * math.ceil(max(len(remark), 1) / _REMARK_WIDTH) + 3)

    row = len(lines) + 4
    for heading, sentences in (
        ("Rules that this plan breaks", report.pricing.broken),
        ("What was read and assumed", report.problem.notes),
        ("How to repeat this run", [report.command] if report.command else []),
    ):
        for line, sentence in enumerate([heading, *sentences] if sentences else []):
            page.put(row + line, 0, sentence, "" if line else "bold")
        row += len(sentences) + 2 if sentences else 0


def _rectangles(page: Page, report: Report) -> None:
    headings, *rows = (row[:-2] for row in plan_table(report))
    page.table([str(heading).capitalize() for heading in headings], rows)


def _moves(page: Page, report: Report) -> None:
    periods = report.problem.periods
    page.table(
        ("Period", "Department", "From", "To", "Distance", "Cost"),
        (
            (periods[move.period], move.department, move.origin, move.destination, move.distance, move.cost)
            for move in report.pricing.moves
        ),
        total=("Total", "", "", "", "", report.pricing.moving_cost),
    )


def _costs(page: Page, report: Report) -> None:
    costs = report.costs
    rows = ((period, *figures) for period, figures in costs.rows)
    page.table(("Period", *costs.columns), rows, total=("Total", *costs.totals))


def _flows(page: Page, report: Report) -> None:
    flows = dearest_flows(report.problem, report.pricing, _MOST_FLOWS)
    page.table(
        ("Between", "And", "Flow, both ways", "Mean distance", "Cost"),
        ((flow.source, flow.target, flow.amount, flow.distance, flow.cost) for flow in flows),
    )
