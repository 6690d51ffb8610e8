"""`floorshift parts`: list what is installed, and who supplied it."""

import json
from collections.abc import Sequence
from typing import Any

import typer
from rich.console import Console, Group
from rich.padding import Padding
from rich.table import Column, Table
from rich.text import Text

from floorshift.cli.console import note, printing_as_notes
from floorshift.cli.flags import takes
from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipes.catalogue import catalogue


@takes("parts")
def parts(plugins: Sequence[str] = (), as_json: bool = False) -> None:
    """List every part, with its parameters, and every recipe."""
    with printing_as_notes():
        registry = Registry(plugins)
    listed = catalogue(registry)
    if as_json:
        typer.echo(json.dumps(listed))
    else:
        console = Console()
        for kind, entries in listed.items():
            console.print(_table(kind, entries), "")
    for clash in registry.clashes():
        note(f"Warning: {clash}")


def _table(kind: str, entries: list[dict[str, Any]]) -> Table:
    table = Table(kind.capitalize(), "From", "", box=None, pad_edge=False, header_style="bold underline")
    for column in table.columns:
        column.overflow = "fold"
    table.columns[0].min_width = 17
    for entry in entries:
        # A grid of their own lets the help wrap under itself. Rich measures an empty column too narrow.
        parameters = Table.grid(Column(style="cyan", overflow="fold"), Column(style="dim"), padding=(0, 2))
        for parameter in entry.get("parameters", ()):
            default = "" if parameter["default"] is None else f" = {json.dumps(parameter['default'])}"
            parameters.add_row(Text(f"{parameter['name']}{default}"), Text(parameter["help"] or " "))
        about = Group(Text(entry["summary"]), Padding(parameters, (0, 0, 0, 2), expand=False))
        table.add_row(Text(entry["name"], "bold"), Text(entry["supplier"]), about)
    return table
