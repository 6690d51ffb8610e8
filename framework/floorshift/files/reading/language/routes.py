"""Routes as people write them in a cell: Saw > Drill > Paint."""

import re
from collections.abc import Collection, Sequence

from floorshift.files.reading.language.names import key_of
from floorshift.files.reading.language.numerals import BLANK_MARKS

ARROWS = [r"[-=–]{0,3}>+|[→⇒➔➜»]", r"[;|\n]", "[,\uff0c、]", r"\s[-–—/]\s", "[-–—]", "/", r"\s"]
"""What may stand between the stops of a route. Names may hold the later ones, so the first in use is it."""


def split_routes(texts: Collection[str], arrows: Sequence[str] = ARROWS) -> dict[str, list[str]]:
    """The stops of each route. One written another way is split where that finds a name that the rest use."""
    usual = next((arrow for arrow in arrows if any(re.search(arrow, text) for text in texts)), None)
    routes = {text: _stops(text, usual) for text in texts}
    known = {key_of(stop) for stops in routes.values() if stops[1:] for stop in stops}
    for text, stops in routes.items():
        if len(stops) == 1 and key_of(text) not in known:
            ways = (_stops(text, arrow) for arrow in arrows)
            routes[text] = next((way for way in ways if known.intersection(map(key_of, way))), stops)
    return routes


def _stops(text: str, arrow: str | None) -> list[str]:
    stops = map(str.strip, re.split(arrow, text) if arrow else [text])
    return [stop for stop in stops if stop and (stop not in BLANK_MARKS or stop.isalpha())]
