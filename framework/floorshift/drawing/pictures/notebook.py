"""A plan in a notebook."""

from floorshift.drawing.pictures import svg
from floorshift.drawing.pictures.poster import poster
from floorshift.drawing.scene import Storyboard


def as_html(story: Storyboard) -> str:
    """The floors, scaled down to the width of the cell. It starts no search, so it is quick."""
    return (
        "<style>.floorshift-result > svg { max-width: 100%; height: auto }</style>"
        f'<div class="floorshift-result">{svg.markup(poster(story))}</div>'
    )
