"""floorshift template: write a workbook to start from."""

from pathlib import Path
from typing import Annotated

import typer

from floorshift.cli.flags import flag
from floorshift.cli.shell import command_line


def template(
    out: Annotated[Path, typer.Argument(metavar="OUT.xlsx", help="Where to write it.")] = Path("plant.xlsx"),
    machines: Annotated[
        bool, flag("--machines", None, "Footprints, a building and aisles, in place of equal cells.")
    ] = False,
) -> None:
    """Write a filled-in workbook to type your own plant into."""
    from floorshift.files.template import write_template

    write_template(out, machines)
    typer.echo(f"Wrote {out}. Solve it with: floorshift solve {command_line([out])}")
