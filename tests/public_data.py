"""Find the public benchmark data, which the project does not ship."""

import csv
import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("FLOORSHIFT_DATA", ROOT.parent / "shared"))


def public(path):
    """The file or folder at this path in the data folder. Skips the test if it is not there."""
    found = DATA / path
    if not found.exists():
        pytest.skip(f"needs the public data ({path}): set FLOORSHIFT_DATA, as docs/benchmarks.md explains")
    return found


def reference(instance):
    """The row of instances/reference.csv for an instance."""
    with public("instances/reference.csv").open() as file:
        return next(row for row in csv.DictReader(file) if row["instance"] == instance)
