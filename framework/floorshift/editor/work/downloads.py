"""The files that can be taken away. With the problem and a plan, the command line gives the same figures."""

import json
from pathlib import PurePath

from floorshift.editor.work.project import Project
from floorshift.editor.work.shelf import plain_name
from floorshift.files.reading import answers
from floorshift.files.writing import tradeoffs
from floorshift.files.writing.formats import check_format, renderer_for
from floorshift.layout import InputError
from floorshift.report.contents import Report

_CASES = {"plan.html": "Page for the decision", "plan.xlsx": "Workbook"}
"""These compare the plan with the best layout that never moves."""
_PLANS = _CASES | {
    "plan.svg": "Picture",
    "plan.png": "Picture",
    "plan.dxf": "Drawing for CAD",
    "plan.csv": "Table of places and moves",
    "plan.json": "Plan",
}
_PROBLEM = {"problem.json": "Problem, with its pins"}
_ANSWERS = {"answers.json": "Your answers, for --answers"}
_CURVES = {"tradeoff.svg": "Chart of which moves pay", "tradeoff.csv": "Table of which moves pay"}


def on_offer(project: Project) -> dict[str, str]:
    """Each file that can be made now, and words for it."""
    if not project.draft or project.errand:
        return {}
    plans = {name: words for name, words in _PLANS.items() if _can_write(name)}
    return (
        plans | _PROBLEM | (_ANSWERS if project.answers.options else {}) | (_CURVES if project.curve else {})
    )


def download(project: Project, name: str) -> tuple[str, bytes]:
    """What one of those is called, which is never the name of an input, and its contents."""
    draft = project.editable()
    if name not in on_offer(project):
        raise InputError("There is no such file to download.")
    title = [draft.problem.name or "plant", project.history.variant_of(draft) if name not in _CURVES else ""]
    file = "-".join([*map(plain_name, filter(None, title)), name])
    if name in _PROBLEM:
        return file, (json.dumps(draft.problem.as_dict(), ensure_ascii=False) + "\n").encode()
    if name in _ANSWERS:
        return file, answers.dumps(project.answers.options, project.files).encode()
    baseline = project.baseline(draft) if name in _CASES else None
    if (curve := project.curve) and name in _CURVES:
        return file, tradeoffs.RENDERERS[PurePath(name).suffix](curve)
    return file, renderer_for(name)(Report(project.result(draft), lambda _: baseline, tradeoff=curve))


def _can_write(name: str) -> bool:
    try:
        return bool(check_format(name))
    except InputError:
        return False
