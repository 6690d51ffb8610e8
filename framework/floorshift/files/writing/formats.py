"""The contents of a file, in the format that its extension names."""

import csv
import io
import os
import pkgutil
from collections.abc import Iterable, Sequence
from pathlib import Path

from floorshift.curve import Tradeoff
from floorshift.drawing.pictures import svg
from floorshift.drawing.pictures.poster import on_paper, poster
from floorshift.drawing.pictures.shapes import Drawing
from floorshift.drawing.wording import as_text, plan_title
from floorshift.layout import InputError
from floorshift.report.charts import tradeoff_chart
from floorshift.report.contents import Report
from floorshift.system.extras import require
from floorshift.system.json_text import json_file

PathLike = str | os.PathLike[str]

PICTURES = (".svg", ".png")
# By name, because each imports a library that is slow to load.
_DOCUMENTS = {
    ".xlsx": "floorshift.files.writing.workbook:render",
    ".html": "floorshift.report.page:render",
    ".dxf": "floorshift.files.dxf.writing:render",
}
_FORMATS = (".json", ".csv", ".xlsx", ".html", *PICTURES, ".dxf")


def check_format(path: PathLike, formats: Sequence[str] = _FORMATS) -> str:
    """The path's extension, once it is known to be among these, and that this installation can write it."""
    if (extension := Path(path).suffix.lower()) not in formats:
        endings = " or ".join(filter(None, [", ".join(formats[:-1]), formats[-1]]))
        raise InputError(f"{path}: the name does not say what to write. End it in {endings}.")
    if extension == ".png":
        require("plot", f"{path}: a .png, unlike a .svg,", InputError)
    if extension == ".dxf":
        require("dxf", f"{path}: a .dxf", InputError)
    return extension


def of_plan(report: Report, path: PathLike) -> bytes:
    """A file about one plan."""
    extension = check_format(path)
    if extension in _DOCUMENTS:
        return bytes(pkgutil.resolve_name(_DOCUMENTS[extension])(report))
    if extension in PICTURES:
        return of_drawing(poster(report), path)
    return json_file(report.result.as_dict()) if extension == ".json" else csv_file(report.rows())


def of_curve(curve: Tradeoff, path: PathLike) -> bytes | None:
    """The points or the chart of a whole trade-off. None for a format that is about one plan."""
    extension = check_format(path)
    if extension in PICTURES:
        title, chart = plan_title(curve.points[0].problem), tradeoff_chart(curve, None, 760, 390)
        return of_drawing(on_paper(curve.sentence, title, chart, remark=curve.standing), path)
    if extension == ".csv":
        return csv_file([("moves", curve.heading.lower(), "saving", "share"), *(s[:4] for s in curve.steps)])
    return json_file(curve.as_dict()) if extension == ".json" else None


def of_drawing(drawing: Drawing, path: PathLike) -> bytes:
    """A .svg or a .png."""
    if check_format(path, PICTURES) == ".svg":
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{svg.markup(drawing)}\n'.encode()
    from floorshift.drawing.pictures import png

    return png.file_of(drawing)


def csv_file(rows: Iterable[Sequence[str | float]]) -> bytes:
    """A table in UTF-8, with the byte order mark that Excel needs to see it as such."""
    text = io.StringIO(newline="")
    csv.writer(text).writerows([as_text(one) if isinstance(one, str) else one for one in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")
