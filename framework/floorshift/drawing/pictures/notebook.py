"""A result in a notebook."""

from floorshift.drawing.pictures import svg
from floorshift.drawing.pictures.poster import poster
from floorshift.report.contents import Report
from floorshift.result import Result


def as_html(result: Result) -> str:
    """The floors, scaled down to the width of the cell. It starts no search, so it is quick."""
    return (
        "<style>.floorshift-result > svg { max-width: 100%; height: auto }</style>"
        f'<div class="floorshift-result">{svg.markup(poster(Report(result)))}</div>'
    )
