"""The files that some names stand for: a folder for the tables in it, and wildcards for what they match."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from floorshift.layout import InputError

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".json")
"""Those of the files that are read from a folder."""

PathLike = str | os.PathLike[str]


def expanded(names: Iterable[PathLike]) -> list[str]:
    """The names, with its matches for each that has wildcards and is no file. Windows leaves that to us."""
    return [match for name in names for match in _matches(os.fspath(name)) or [os.fspath(name)]]


def files_in(name: str) -> list[str]:
    """The tables in a folder, or else the one name."""
    if not os.path.isdir(name):  # noqa: PTH112 (Path.is_dir raises where a name is too long)
        return [name]
    found = sorted(str(file) for file in Path(name).glob("[!.~]*") if file.suffix.lower() in SUFFIXES)
    if not found:
        raise InputError(f"{name}: the folder has no workbook or table. Name a file.")
    return found


def _matches(name: str) -> list[str]:
    if not re.search(r"[*?[]", name) or "\0" in name or os.path.lexists(name):
        return []
    # To Windows a bracket is only a bracket, as in "flows [old]*.csv". To other shells it is a choice.
    found = glob.glob(name.replace("[", "[[]")) or glob.glob(name)  # noqa: PTH207 (the pattern may be absolute)
    # Excel keeps a lock file beside a workbook that is open.
    return sorted(match for match in found if not Path(match).name.startswith("~$"))
