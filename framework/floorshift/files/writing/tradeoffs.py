"""A whole trade-off as a file: its points, or its chart."""

import csv
import io
from collections.abc import Callable

from floorshift.curve import Tradeoff
from floorshift.drawing.pictures import svg
from floorshift.report.tradeoff import steps_of, tradeoff_poster
from floorshift.system.json_text import json_file


def _json(curve: Tradeoff) -> bytes:
    return json_file(curve.as_dict())


def _csv(curve: Tradeoff) -> bytes:
    text = io.StringIO(newline="")
    csv.writer(text).writerows([("moves", curve.heading.lower(), "saving", "share"), *steps_of(curve)])
    return text.getvalue().encode("utf-8-sig")


def _png(curve: Tradeoff) -> bytes:
    from floorshift.drawing.pictures import png

    return png.file_of(tradeoff_poster(curve))


RENDERERS: dict[str, Callable[[Tradeoff], bytes]] = {
    ".json": _json,
    ".csv": _csv,
    ".svg": lambda curve: svg.file_of(tradeoff_poster(curve)),
    ".png": _png,
}
"""A page and a workbook are about one plan, and so are not here."""
