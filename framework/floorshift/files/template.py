"""A filled-in workbook for a planner to start from. Its sheets are in template.toml."""

import os
import tomllib
from pathlib import Path

from floorshift.files.writing.atomic import write_whole
from floorshift.files.writing.checks import check_destination
from floorshift.files.writing.input_book import Page, workbook
from floorshift.layout import InputError


def write_template(path: str | os.PathLike[str], machines: bool = False) -> None:
    """Write a workbook that explains itself and solves as it is. A file that is there is never replaced."""
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(f"{os.fspath(path)}: the template is a workbook. Give a name that ends in .xlsx.")
    if os.path.lexists(path):
        raise InputError(f"{os.fspath(path)}: this file is already there. Choose another name.")
    check_destination(path)
    sheets = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["sheets"]
    kind = "machines" if machines else "cells"
    write_whole(path, workbook([Page(**sheet) for sheet in sheets if sheet.pop("only", kind) == kind]))
