"""The reference in docs/algorithms.md, made from the code. Run this file to bring it up to date."""

import json
from pathlib import Path

from floorshift.engine.plugins.registry import Registry
from floorshift.engine.recipes.catalogue import catalogue

PAGE = Path(__file__).resolve().parent.parent / "docs" / "algorithms.md"
MARK = "<!-- The rest of this page is made by tests/part_reference.py. -->\n"


def page():
    lines = []
    for kind, entries in catalogue(Registry()).items():
        if kind == "recipe":
            continue
        lines += ["", f"### {kind.capitalize()}", "", "| Part | Parameter | What it is |", "|---|---|---|"]
        for entry in entries:
            if entry["supplier"] == "floorshift":
                lines.append(f"| `{entry['name']}` | | {entry['summary']} |")
                lines += map(_row, entry["parameters"])
    return PAGE.read_text("utf-8").partition(MARK)[0] + MARK + "\n".join(lines) + "\n"


def _row(parameter):
    default = "" if parameter["default"] is None else f" = {json.dumps(parameter['default'])}"
    return f"| | `{parameter['name']}{default}` | {parameter['help']} |"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
