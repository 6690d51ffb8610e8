"""Read a plan back."""

import json
import os
from pathlib import Path

from floorshift.layout import Plan, Plant


def read_plan(path: str | os.PathLike[str], problem: Plant) -> Plan:
    """The plan in a result file."""
    plan: Plan = json.loads(Path(path).read_bytes())["plan"]
    problem.price(plan)
    return plan
