"""Routes as people write them in a cell: Saw > Drill > Paint."""

import re

from floorshift.files.reading.language.numerals import BLANK_MARKS

ARROWS = [r"[-=–]{0,3}>+|[→⇒➔➜»]", r"[;|\n]", "[,\uff0c、]", r"\s[-–—/]\s", "[-–—]", "/", r"\s"]
"""What may stand between the stops of a route. Names may hold the later ones, so the first in use is it."""


def stops_of(text: str, arrow: str | None) -> list[str]:
    """The names between the arrows."""
    stops = map(str.strip, re.split(arrow, text) if arrow else [text])
    return [stop for stop in stops if stop and (stop not in BLANK_MARKS or stop.isalpha())]
