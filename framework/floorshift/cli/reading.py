"""The flags for reading files, shared by every command that takes a problem."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

import typer

Outcome = TypeVar("Outcome")


def _flag(name: str, kind: Any, metavar: str | None, text: str, spelling: str = "") -> inspect.Parameter:
    spelling = spelling or f"--{name.replace('_', '-')}"
    flag = typer.Option(spelling, metavar=metavar, help=text, rich_help_panel="Reading", show_default=False)
    annotation = Annotated[kind | None, flag]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


_FLAGS = (
    _flag("floor", str, "ROWSxCOLUMNS", "A floor of equal cells, such as 3x4."),
    _flag("cell_size", str, "WIDTHxHEIGHT", "The size of a cell, such as 12x10."),
    _flag("metric", str, "NAME", "How distance is measured: rectilinear or euclidean."),
    _flag("move_cost", float, "COST", "The cost of moving any department."),
    _flag("move_cost_per_distance", float, "COST", "The cost of a move for each unit of distance."),
    _flag(
        "carry_over", bool, None, "Whether unspent budget carries forward.", "--carry-over/--no-carry-over"
    ),
    _flag("floor_size", str, "WIDTHxHEIGHT", "The floor for departments with areas, such as 40x25."),
    _flag("max_bays", int, "N", "The most bays on that floor."),
    _flag("max_aspect", float, "RATIO", "The most that a department's longer side may be over its shorter."),
    _flag("periods", str, "A,B,...", "The periods, in order."),
    _flag("tables", list[str], "NAME=KIND", "What a sheet, file or table is, or NAME=skip.", "--table"),
    _flag("columns", list[str], "HEADING=ROLE", "What a column is, or HEADING=skip.", "--column"),
    _flag("closeness", str, "A=4,E=3,...", "The weights of closeness ratings."),
    _flag("decimal", str, "MARK", "The decimal mark in text: point or comma."),
    _flag("separator", str, "MARK", "What divides cells in text: a character, tab or space."),
    _flag("encoding", str, "NAME", "The encoding of text, such as cp1250."),
    _flag("floor_corner", str, "CELL", "The sheet's cell at the top left of the floor drawn."),
    _flag("add_flows", bool, None, "Add up flow tables that cover the same period."),
    _flag("count_once", bool, None, "Count each pair in a symmetric flow chart once, not both ways."),
    _flag("fill_down", bool, None, "A blank name or period in a list repeats the one above."),
    _flag("short_rows", bool, None, "Rows of text that stop early end in blanks."),
    _flag("exact_names", bool, None, "Names that are nearly alike are different departments."),
)


def reads_files(command: Callable[..., Outcome]) -> Callable[..., Outcome]:
    """Give a command the flags for reading. Those given reach it as `reading`, the keywords for `read`."""

    @functools.wraps(command)
    def with_flags(*arguments: Any, **keywords: Any) -> Outcome:
        flags = {flag.name: keywords.pop(flag.name, None) for flag in _FLAGS}
        reading = {name: value for name, value in flags.items() if value is not None and value != []}
        return command(*arguments, **keywords, reading=reading)

    signature = inspect.signature(command, eval_str=True)
    parameters = [*(own for own in signature.parameters.values() if own.name != "reading"), *_FLAGS]
    with_flags.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return with_flags
