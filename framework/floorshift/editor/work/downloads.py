"""The files that can be taken away. With the problem and a plan, the command line gives the same figures."""

import json
import tempfile
from pathlib import Path

import floorshift
from floorshift.curve import Tradeoff
from floorshift.editor.work.draft import Draft
from floorshift.editor.work.shelf import plain_name
from floorshift.files.writing.formats import check_format
from floorshift.layout import InputError

_PLANS = {
    "plan.html": "Page for the decision",
    "plan.xlsx": "Workbook",
    "plan.svg": "Picture",
    "plan.png": "Picture",
    "plan.dxf": "Drawing for CAD",
    "plan.csv": "Table of places and moves",
    "plan.json": "Plan",
}
_PROBLEM = {"problem.json": "Problem, with its pins"}
_CURVES = {"tradeoff.svg": "Chart of which moves pay", "tradeoff.csv": "Table of which moves pay"}


def on_offer(curve: Tradeoff | None) -> dict[str, str]:
    """Each file that this installation can make, and words for it."""
    plans = {name: words for name, words in _PLANS.items() if _can_write(name)}
    return plans | _PROBLEM | (_CURVES if curve else {})


def file_name(draft: Draft, name: str) -> str:
    """What a download is called. It is never the name of an input."""
    return f"{plain_name(draft.problem.name)}-{name}"


def contents(name: str, draft: Draft, curve: Tradeoff | None) -> bytes:
    """One of those on offer."""
    if name in _PROBLEM:
        return (json.dumps(draft.problem.as_dict(), ensure_ascii=False) + "\n").encode()
    is_point = curve and any(point.plan == draft.plan for point in curve.points)
    with tempfile.TemporaryDirectory() as folder:
        answer, path = curve if curve and name in _CURVES else draft.result, Path(folder, name)
        floorshift.write(answer, path, tradeoff=curve if is_point else None)
        return path.read_bytes()


def _can_write(name: str) -> bool:
    try:
        return bool(check_format(name))
    except InputError:
        return False
