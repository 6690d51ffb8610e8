"""A result as one HTML page that needs no network, and prints."""

import pprint
from importlib.metadata import version
from typing import Any

import jinja2
from markupsafe import Markup

from floorshift.drawing.costs import period_totals
from floorshift.drawing.pictures import shapes, svg
from floorshift.drawing.pictures.floor_plan import FloorPlans
from floorshift.drawing.pictures.poster import swatch
from floorshift.drawing.scene import at_most
from floorshift.drawing.wording import (
    aligned,
    counted,
    no_way_caveat,
    percent,
    plain,
    plan_title,
    short_figure,
    whole_percent,
)
from floorshift.layout.pricing import figure
from floorshift.report import charts, tables
from floorshift.report.contents import Report

# These bound the page at a few megabytes. It says what they leave out.
_MOST_FLOORS = 120
_MOST_PLACES = 12_000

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
        floors=_floors(report),
        totals=period_totals(report.pricing),
        recipe=pprint.pformat(dict(result.recipe), width=110, compact=True, sort_dicts=False).splitlines(),
        version=version("floorshift"),
    ).encode()


def _floors(report: Report) -> dict[str, Any]:
    floor = report.floor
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
        "caption": f"{floor.caption} {left_out}".strip(),
    }


def environment() -> jinja2.Environment:
    """The templates of the page, on which those of the editor and of a study build."""
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("floorshift.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        # Escaping leaves control codes in. This takes them out of every value, so that none is overlooked.
        finalize=lambda value: plain(value) if type(value) is str else value,
    )
    templates.filters |= {
        one.__name__: one for one in (figure, short_figure, counted, percent, whole_percent)
    }
    templates.filters |= {"zip": zip, "aligned": lambda value, column: aligned([value, *column])[0]}
    templates.filters["svg"] = lambda drawing: Markup(svg.markup(drawing))
    templates.globals |= {"colours": shapes, "charts": charts, "tables": tables}
    templates.globals |= {"swatch": swatch, "no_way_caveat": no_way_caveat}
    return templates
