"""Catch a bad output path before the search starts, rather than after it."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from floorshift.files.reading.sheets.paths import SUFFIXES, expanded
from floorshift.files.writing.formats import check_format
from floorshift.layout import InputError
from floorshift.system.atomic import try_folder_of
from floorshift.system.windows import fault_in_name

PathLike = str | os.PathLike[str]


def check_outputs(paths: Iterable[PathLike], inputs: Iterable[PathLike] = ()) -> None:
    """Raise `InputError` unless a result can be written to each path without harm to any of the inputs."""
    sources = list(inputs)
    earlier = list[PathLike]()
    for path in paths:
        check_destination(path, sources)
        check_format(path)
        if any(_same_file(path, other) for other in earlier):
            raise InputError(f"{path}: this file is named as an output twice. Name it once.")
        earlier.append(path)


def check_destination(path: PathLike, inputs: Sequence[PathLike] = ()) -> None:
    """Raise `InputError` unless a file of any format can be put at this path, and is none of the inputs."""
    if fault := fault_in_name(path):
        raise InputError(f"{path}: {fault}. Choose another name.")
    target = Path(os.path.realpath(path))
    inputs = expanded(inputs)
    try:
        if target.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        if any(_same_file(path, source) for source in inputs):
            raise InputError(
                f"{path}: this is one of the inputs, and would be overwritten. Choose another name."
            )
        is_table = target.suffix.lower() in SUFFIXES and target.exists()
        if is_table and any(_same_file(target.parent, source) for source in inputs):
            raise InputError(f"{path}: this is in a folder of inputs, and may be one. Choose another folder.")
        if not target.parent.is_dir():
            raise InputError(f"{path}: there is no folder {target.parent}. Make it, or choose another.")
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"{path}: this is read-only, or not an ordinary file. Choose another name.")
        try_folder_of(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}). Choose another place.") from error


def _same_file(one: PathLike, other: PathLike) -> bool:
    try:
        return Path(one).samefile(other)
    except OSError:  # One of them is yet to be made.
        return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))
