"""Made-up plants to try the editor on."""

import json
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import floorshift
from floorshift.files.template import write_template


class Example(NamedTuple):
    """What the page says of it, and its file."""

    title: str
    about: str
    file: str
    contents: Callable[[], bytes]


def _template(machines: bool) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        write_template(path := Path(folder, "template.xlsx"), machines)
        return path.read_bytes()


def _factory() -> bytes:
    problem = floorshift.generate(30, 3, aisles=True).replace(name="Factory")
    return json.dumps(problem.as_dict()).encode()


EXAMPLES = (
    Example(
        "Workshop",
        "Six departments of one size, over three years.",
        "Workshop.xlsx",
        lambda: _template(False),
    ),
    Example(
        "Machine hall",
        "Machines with footprints, among columns and aisles.",
        "Hall.xlsx",
        lambda: _template(True),
    ),
    Example("Factory", "Thirty machines, with traffic along the aisles.", "Factory.json", _factory),
)
