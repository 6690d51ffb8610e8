"""The files that can be taken away. With the problem and a plan, the command line gives the same figures."""

import contextlib
import json

from floorshift.editor.work.editor import plain_name
from floorshift.editor.work.project import Project
from floorshift.editor.work.searches import Improving, Measuring
from floorshift.files.reading import answers
from floorshift.files.writing.formats import check_format, of_curve, of_plan
from floorshift.layout import InputError
from floorshift.report.contents import Report

_PLANS = {
    "plan.html": "Page for the decision",
    "plan.xlsx": "Workbook",
    "plan.svg": "Picture",
    "plan.png": "Picture",
    "plan.dxf": "Drawing for CAD",
    "plan.csv": "Table of places and moves",
    "plan.json": "Plan",
}
_CURVES = {"tradeoff.svg": "Chart of which moves pay", "tradeoff.csv": "Table of which moves pay"}


def on_offer(project: Project) -> dict[str, str]:
    """Each file that can be made now, and words for it."""
    offered = {"tables.xlsx": "What you drew, as tables"} if project.drawn else {}
    if (draft := project.draft) and not isinstance(project.errand, Measuring):
        for name, words in _PLANS.items():
            with contextlib.suppress(InputError):  # Its library is not installed.
                check_format(name)
                offered[name] = words
        offered["problem.json"] = "Problem, with its pins"
        offered |= {"answers.json": "Your answers, for --answers"} if project.answers.options else {}
        offered |= _CURVES if project.findings.curve(draft) else {}
    return offered


def download(project: Project, name: str) -> tuple[str, bytes]:
    """What one of those is called, which is never the name of an input, and its contents."""
    if name not in on_offer(project):
        raise InputError("There is no such file to download.")
    if not (draft := project.draft) or name == "tables.xlsx":
        return f"{plain_name(project.store.facts.get('title', ''))}-{name}", project.drawn or b""
    title = [draft.problem.name or "plant", "" if name in _CURVES else project.variant_of(draft)]
    file, findings = "-".join([*map(plain_name, filter(None, title)), name]), project.findings
    if name == "problem.json":
        return file, (json.dumps(draft.problem.as_dict(), ensure_ascii=False) + "\n").encode()
    if name == "answers.json":
        return file, answers.dumps(project.answers.options, [*project.store.uploads]).encode()
    if isinstance(project.errand, Improving):
        findings.learn(draft, project.errand.outcome(draft))
    # These two compare the plan with the best layout that never moves.
    baseline = findings.baseline(draft) if name in ("plan.html", "plan.xlsx") else None
    if (curve := findings.curve(draft)) and name in _CURVES:
        return file, of_curve(curve, name) or b""
    return file, of_plan(Report(findings.result(draft), lambda _: baseline, tradeoff=curve), name)
