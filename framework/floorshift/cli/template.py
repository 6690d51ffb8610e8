"""floorshift template: write a workbook to start from."""

from pathlib import Path
from typing import Annotated

import typer

from floorshift.cli.flags import takes
from floorshift.cli.shell import command_line
from floorshift.files.template import write_template


@takes("template")
def template(
    out: Annotated[Path, typer.Argument(metavar="OUT.xlsx", help="Where to write it.")] = Path("plant.xlsx"),
    machines: bool = False,
) -> None:
    """Write a filled-in workbook to type your own plant into."""
    write_template(out, machines)
    typer.echo(f"Wrote {out}. Solve it with: floorshift solve {command_line([out])}")
