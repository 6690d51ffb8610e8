"""A result as one HTML page that needs no network, and prints."""

import pprint
from importlib.metadata import version
from typing import Any

import jinja2
from markupsafe import Markup

from floorshift.curve import whole_percent
from floorshift.drawing.costs import aligned, period_totals
from floorshift.drawing.flows import dearest_flows
from floorshift.drawing.loads import peaks
from floorshift.drawing.pairings import pairings
from floorshift.drawing.pictures import shapes, svg
from floorshift.drawing.pictures.floor_plan import FloorPlans
from floorshift.drawing.pictures.poster import swatch
from floorshift.drawing.scene import at_most
from floorshift.drawing.wording import RATE_CAVEAT, counted, no_way_caveat, percent, plain, plan_title
from floorshift.layout.pricing import figure
from floorshift.report.contents import Report
from floorshift.report.progress import progress_chart
from floorshift.report.tradeoff import steps_of, tradeoff_chart, who_moves
from floorshift.result import moves_of

# These bound the page at a few megabytes. It says what they leave out.
_MOST_FLOORS = 120
_MOST_PLACES = 12_000
_MOST_MOVES = 600
_MOST_FLOWS = 10
_MOST_AISLES = 20
_MOST_PAIRINGS, _MOST_PAIRED_PERIODS = 300, 24

_WIDE = 1056
"""The room for a floor with its figures below it, and not beside it."""
_SHEET = 684, 800
"""The room for a floor on A4 or Letter. It is printed at its own size, so that its letters keep theirs."""


def render(report: Report) -> bytes:
    """The page."""
    result = report.result
    page = environment().get_template("page.html")
    return page.render(
        report=report,
        result=result,
        problem=report.problem,
        pricing=report.pricing,
        decision=report.decision,
        title=plan_title(report.problem),
        tradeoff=_tradeoff(report),
        floors=_floors(report),
        totals=period_totals(report.pricing),
        moves=report.pricing.moves[:_MOST_MOVES],
        closings=[*map(report.closings, range(len(report.plan)))],
        flows=dearest_flows(report.problem, report.pricing, _MOST_FLOWS),
        aisles=peaks(report.scenes)[:_MOST_AISLES],
        pairings=_pairings(report),
        progress=progress_chart(result.history, result.seconds) if len(result.history) > 1 else None,
        recipe=pprint.pformat(dict(result.recipe), width=110, compact=True, sort_dicts=False).splitlines(),
        version=version("floorshift"),
    ).encode()


def _tradeoff(report: Report) -> dict[str, Any] | None:
    if not (curve := report.tradeoff):
        return None
    is_point = any(point.plan == report.plan for point in curve.points)
    return {
        "chart": tradeoff_chart(curve, report.result if is_point else None),
        "steps": steps_of(curve),
        "who": [*map(who_moves, curve.points)],
        "is_point": is_point,
        "marked": moves_of(report.result if is_point else curve.knee),
    }


def _pairings(report: Report) -> dict[str, Any]:
    scenes = report.after_today(report.scenes[:_MOST_PAIRED_PERIODS])
    pairs = pairings(scenes)
    return {
        "titles": [scene.title for scene in scenes],
        "pairs": pairs[:_MOST_PAIRINGS],
        "cut_short": len(pairs) > _MOST_PAIRINGS or len(report.scenes) > _MOST_PAIRED_PERIODS,
    }


def _floors(report: Report) -> dict[str, Any]:
    floor = report.scenes[0].floor
    scenes, left_out = at_most(report.scenes, _MOST_FLOORS, _MOST_PLACES)
    scenes, wide = report.after_today(scenes), floor.across > (3.5 if floor.features else 5.5)
    on_paper = FloorPlans(scenes, *_SHEET)
    plans = FloorPlans(scenes, _WIDE if wide else _SHEET[0])
    twice = plans.scale != on_paper.scale
    drawn = [(scene, plans.draw(scene), twice and on_paper.draw(scene)) for scene in scenes]
    return {
        "drawn": drawn,
        "wide": wide,
        "legend": plans.legend,
        "sprawling": not floor.sites and drawn[0][1].width * plans.least_zoom > _WIDE,
        "least_zoom": plans.least_zoom,
        "keys": {"on-screen": plans.key, "on-paper": on_paper.key},
        "caption": " ".join(filter(None, [floor.caption, left_out, RATE_CAVEAT])),
    }


def environment() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("floorshift.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # Escaping leaves control codes in. This takes them out of every value, so that none is overlooked.
        finalize=lambda value: plain(value) if type(value) is str else value,
    )
    templates.filters |= {"figure": figure, "aligned": aligned, "counted": counted, "percent": percent}
    templates.filters["whole_percent"] = whole_percent
    templates.filters["svg"] = lambda drawing: Markup(svg.markup(drawing))
    templates.globals |= {"colours": shapes, "swatch": swatch, "no_way_caveat": no_way_caveat}
    return templates
