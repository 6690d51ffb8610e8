"""How a command reads its problem, with the flags that every such command shares."""

import contextlib
import functools
import inspect
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import floorshift
from floorshift.cli.console import note, printing_as_notes
from floorshift.cli.flags import Answer, flag, gathered, shared
from floorshift.cli.shell import command_line
from floorshift.files import definitions
from floorshift.files.reading.doubt import DoubtError, Keywords, joined
from floorshift.files.reading.options import flag_for
from floorshift.layout import InputError, Plant


def _flag(
    panel: str, name: str, kind: Any, metavar: str | None, text: str, spelling: str = ""
) -> inspect.Parameter:
    return shared(name, kind, flag(spelling or flag_for(name), metavar, text, panel))


_floor, _moves, _table = (functools.partial(_flag, panel) for panel in ("Floor", "Moves", "Reading"))
_FLAGS = (
    _floor("floor", str, "ROWSxCOLUMNS", "A floor of equal cells, such as 3x4."),
    _floor("cell_size", str, "WIDTHxHEIGHT", "The size of a cell, such as 12x10."),
    _floor("metric", str, "NAME", "How distance is measured: rectilinear, euclidean, paths or aisles."),
    _floor("path_width", float, "WIDTH", "The width that a vehicle needs between the machines."),
    _moves("move_cost", float, "COST", "The cost of moving any department."),
    _moves("move_cost_per_distance", float, "COST", "The cost of a move for each unit of distance."),
    _moves(
        "carry_over", bool, None, "Whether unspent budget carries forward.", "--carry-over/--no-carry-over"
    ),
    _moves("max_moves", int, "N", "The most moves in the whole plan, those from today's layout included."),
    _floor("floor_size", str, "WIDTHxHEIGHT", "The floor for departments with areas, such as 40x25."),
    _floor("max_bays", int, "N", "The most bays on that floor."),
    _floor("max_aspect", float, "RATIO", "The most that a department's longer side may be over its shorter."),
    _floor("reshape", bool, None, "Keep only the area of a width and a length.", "--reshape/--no-reshape"),
    _table("periods", str, "A,B,...", "The periods, in order."),
    _table("tables", list[str], "NAME=KIND", "What a sheet, file, table or block (B2:G7) is, or NAME=skip."),
    _table("columns", list[str], "NAME=ROLE", "What a column is, by its heading or letter, or NAME=skip."),
    _table("rows", list[str], "NAME=ROLE", "What a row is, by its label or number, or NAME=skip."),
    _table("closeness", str, "A=4,E=3,...", "The weights of closeness ratings."),
    _table("decimal", str, "MARK", "The decimal mark in text: point or comma."),
    _table("separator", str, "MARK", "What divides cells in text: a character, tab or space."),
    _table("encoding", str, "NAME", "The encoding of text, such as cp1250."),
    _table("floor_corner", str, "CELL", "The sheet's cell at the top left of the floor drawn."),
    _table("add_flows", bool, None, "Add up flow tables that cover the same period."),
    _table("count_once", bool, None, "Count each pair in a symmetric flow chart once, not both ways."),
    _table("fill_down", bool, None, "A blank name or period in a list repeats the one above."),
    _table("short_rows", bool, None, "Rows of text that stop early end in blanks."),
    _table("exact_names", bool, None, "Names that are nearly alike are different departments."),
)


def reads_files(command: Callable[..., Answer]) -> Callable[..., Answer]:
    """Give a command the flags for reading. Those given reach it as `reading`, the keywords for `read`."""
    return gathered(command, "reading", _FLAGS)


def any_problem(files: list[Path], reading: dict[str, Any]) -> object:
    """The problem that FILE.py:NAME names, of whatever kind, or else the one in these files."""
    if not any(map(definitions.is_definition, files)):
        return read_problem(files, reading)
    if files[1:] or reading:
        others = "other files" if files[1:] else flag_for(next(iter(reading)))
        named = next(filter(definitions.is_definition, files))
        raise InputError(f"{named} is a whole problem, to which {others} cannot add. Change it in Python.")
    with printing_as_notes():
        return definitions.problem(files[0])


def read_problem(files: list[Path], reading: dict[str, Any]) -> Plant:
    """The layout problem in these files, once its notes are said."""
    if any(map(definitions.is_definition, files)):
        if not isinstance(defined := any_problem(files, reading), Plant):
            raise InputError(
                f"{files[0]} is a {type(defined).__name__}, and this command needs a layout problem."
            )
        return defined
    for file in files:
        if file.suffix.lower() in (".html", ".svg", ".png"):
            raise InputError(
                f"{file}: a page or a picture cannot be read. For solve to write it, put --out first."
            )
        if file.suffix.lower() == ".dxf":
            raise InputError(f"{file}: a drawing holds a plan, not a problem. Put --plan or --out first.")
    problem = floorshift.read(*files, **reading)
    for line in problem.notes:
        note(line)
    return problem


def with_ways_out(doubt: DoubtError, typed: Sequence[str]) -> str:
    """A refusal that ends with the command that was typed, once for each way out."""
    end = typed.index("--") if "--" in typed else len(typed)
    return doubt.worded(lambda way: command_line(["floorshift", *typed[:end], *flags_for(way), *typed[end:]]))


@contextlib.contextmanager
def settled_apart(apart: bool = True) -> Iterator[None]:
    """For a command whose flags cannot speak of one problem alone: a way out writes a problem file."""
    try:
        yield
    except DoubtError as doubt:
        if not apart or not doubt.ways:
            raise
        start, given = ["floorshift", "read", *doubt.paths], doubt.given
        out = f"{Path(doubt.paths[0]).resolve().stem}-problem.json"
        doubt.message += f" Write it as a problem file, and give {out} in its place."
        raise InputError(
            doubt.worded(lambda way: command_line([*start, *flags_for(joined(given, way)), "--out", out]))
        ) from None


def flags_for(options: Keywords) -> Iterator[str]:
    """The flags that say what these keywords of `read` do."""
    for name, value in options.items():
        if isinstance(value, bool):
            yield flag_for(name if value else f"no_{name}")
        else:
            for text in map("=".join, value.items()) if isinstance(value, dict) else [str(value)]:
                yield from (flag_for(name), text)
