"""A result as a workbook: the decision, the floors, the moves, the costs, the flows and their trips."""

import io
from collections.abc import Sequence

import xlsxwriter

from floorshift.drawing.flows import dearest_flows
from floorshift.drawing.loads import aisle_loads
from floorshift.drawing.pairings import Pairing, pairings
from floorshift.drawing.plan_rows import plan_rows
from floorshift.drawing.scene import Scene
from floorshift.drawing.wording import RATE_CAVEAT, no_way_caveat, plan_title
from floorshift.files.writing.floor_sheet import draw_locations
from floorshift.files.writing.scale_sheet import draw_rectangles
from floorshift.files.writing.worksheets import LINE, Book, Page, Value, column_style
from floorshift.layout.floor import Way
from floorshift.report.contents import Report

_MOST_FLOWS = 100
_MOST_TRIPS = 20_000
"""Over all periods."""
_REMARK_WIDTH = 66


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
        if scenarios := report.scenarios:
            rows: list[list[Value]] = [[name, *figures] for name, figures in scenarios.rows]
            book.page("Scenarios").table(("Scenario", *scenarios.columns), rows)
        _flows(book.page("Dearest flows"), report)
        scenes = report.after_today(report.scenes)
        if any(scene.ways for scene in scenes):
            _trips(book.page("Trips"), scenes)
        if any(stretch.aisle for scene in report.scenes for stretch in scene.traffic):
            _aisles(book.page("Aisles"), report)
        if pairs := pairings(scenes):
            _pairings(book.page("Pairings"), pairs, scenes)
    return file.getvalue()


def _summary(page: Page, report: Report) -> None:
    result, decision = report.result, report.decision
    kinds = {
        "Handling": result.handling_cost,
        "Moving": result.moving_cost,
        "Placement": result.placement_cost,
        "Extra cost": result.extra_cost,
    }
    lines: list[tuple[str, Value, str]] = [
        ("Total cost of this plan", result.cost, result.grounds.sentence),
        *((kind, cost, "") for kind, cost in kinds.items() if cost),
        *(
            (f"Saving against {other.name.lower()}", other.saving if other.pricing else "", other.remark)
            for other in decision.comparisons
        ),
    ]
    for column, width in enumerate((48, 18, _REMARK_WIDTH)):
        page.sheet.set_column(column, column, width)
    page.put(0, 0, plan_title(report.problem), "title")
    page.put(1, 0, decision.headline, "subtitle")
    digits = column_style(value for _, value, _ in lines)
    for row, (label, value, remark) in enumerate(lines, start=3):
        page.put(row, 0, label, "wrapped indented" if label in kinds else "wrapped bold")
        page.put(row, 1, value, f"wrapped {digits}" if label in kinds else f"wrapped {digits} bold")
        page.put(row, 2, remark, "wrapped note indented")
        page.sheet.set_row(row, LINE * (len(remark) // _REMARK_WIDTH + 1) + 4)
    _small_print(page, len(lines) + 4, report)


def _small_print(page: Page, row: int, report: Report) -> None:
    caveat = no_way_caveat(report.pricing, "this plan")
    sections = {
        "Rules that this plan breaks": (*report.pricing.broken, *filter(None, [caveat])),
        "What must be cleared": [*filter(None, map(report.closings, range(len(report.plan))))],
        "What cannot be reached": [
            f"{scene.title}: {', '.join(scene.unreachable)}"
            for scene in report.after_today(report.scenes)
            if scene.unreachable
        ],
        "What was read and assumed": report.notes,
        "Loads": (RATE_CAVEAT,) if any(scene.ways for scene in report.scenes) else (),
        "How to repeat this run": (report.command,) if report.command else (),
    }
    for heading, sentences in sections.items():
        if sentences:
            page.put(row, 0, heading, "bold")
            for line, sentence in enumerate(sentences, start=row + 1):
                page.merge(line, 0, line, 2, sentence, "wrapped")
                page.sheet.set_row(line, LINE * (len(sentence) // (2 * _REMARK_WIDTH) + 1))
            row += len(sentences) + 2


def _rectangles(page: Page, report: Report) -> None:
    headings, *rows = (row[:-2] for row in plan_rows(report))
    page.table([str(heading).capitalize() for heading in headings], rows, exact=True)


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
    rows: list[list[Value]] = [[period, *figures] for period, figures in costs.rows]
    page.table(("Period", *costs.columns), rows, total=("Total", *costs.totals))
    if (today := report.decision.today.pricing) and (caveat := no_way_caveat(today, "today’s layout")):
        page.put(len(rows) + 3, 0, caveat, "note")


def _flows(page: Page, report: Report) -> None:
    flows = dearest_flows(report.problem, report.pricing, _MOST_FLOWS)
    page.table(
        ("Between", "And", "Cost per distance", "Mean distance", "Cost"),
        ((flow.source, flow.target, flow.amount, flow.distance, flow.cost) for flow in flows),
    )


def _trips(page: Page, scenes: Sequence[Scene]) -> None:
    most = max(_MOST_TRIPS // len(scenes), 1)
    rows: list[tuple[Value, ...]] = []
    for scene in scenes:
        period = scene.title if scene.period is None else scene.problem.periods[scene.period]
        for way in scene.ways[:most]:
            rows.append(
                (period, way.source, way.target, way.load, way.length, way.load * way.length, _corners(way))
            )
        if rest := scene.ways[most:]:
            load, cost = sum(way.load for way in rest), sum(way.load * way.length for way in rest)
            rows.append((period, "", "", load, "", cost, f"{len(rest):,} lighter trips together"))
    page.table(("Period", "From", "To", "Load", "Length", "Cost", "Corners of the way (x, y)"), rows)


def _corners(way: Way) -> str:
    corners = " → ".join(f"({round(x, 3):.10g}, {round(y, 3):.10g})" for x, y in way.points)
    return corners or "No way: priced at the direct distance"


def _pairings(page: Page, pairs: Sequence[Pairing], scenes: Sequence[Scene]) -> None:
    rows: list[list[Value]] = [[pair.source, pair.target, *pair.amounts] for pair in pairs]
    page.table(("From", "To", *(scene.title for scene in scenes)), rows)


def _aisles(page: Page, report: Report) -> None:
    rows = (
        (period, load.aisle, load.highest, load.cost)
        for period, scene in zip(report.problem.periods, report.scenes, strict=True)
        for load in aisle_loads(scene.traffic)
    )
    page.table(("Period", "Aisle", "Highest load", "Cost"), rows)
