"""The formats of output, by extension."""

import os
import pkgutil
from collections.abc import Callable
from pathlib import Path

from floorshift.layout import InputError
from floorshift.report.contents import Report
from floorshift.system.extras import require
from floorshift.system.json_text import json_file

Renderer = Callable[[Report], bytes]

# By name, because most of them import a library that is slow to load.
_RENDERERS = {
    ".json": "floorshift.files.writing.formats:render_json",
    ".csv": "floorshift.files.writing.plan_table:render_csv",
    ".xlsx": "floorshift.files.writing.workbook:render",
    ".html": "floorshift.report.page:render",
    ".svg": "floorshift.drawing.pictures.svg:render",
    ".png": "floorshift.drawing.pictures.png:render",
    ".dxf": "floorshift.files.dxf.writing:render",
}


def check_format(path: str | os.PathLike[str]) -> str:
    """The path's extension, once it is known that this installation can write it."""
    extension = Path(path).suffix.lower()
    if extension not in _RENDERERS:
        *others, last = _RENDERERS
        raise InputError(
            f"{path}: the name does not say what to write. End it in {', '.join(others)} or {last}."
        )
    if extension == ".png":
        require("plot", f"{path}: a .png, unlike a .svg,", InputError)
    if extension == ".dxf":
        require("dxf", f"{path}: a .dxf", InputError)
    return extension


def renderer_for(path: str | os.PathLike[str]) -> Renderer:
    """The function that makes the contents of a file with this name."""
    renderer: Renderer = pkgutil.resolve_name(_RENDERERS[check_format(path)])
    return renderer


def render_json(report: Report) -> bytes:
    """The result file."""
    return json_file(report.result.as_dict())
