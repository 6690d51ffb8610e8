"""The recipes in this folder, each named after its file."""

from pathlib import Path

import floorshift


@floorshift.hookimpl
def floorshift_recipes() -> dict[str, Path]:
    return {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}
