"""A study as one HTML page that needs no network, and prints."""

import json
from importlib.metadata import version
from typing import TYPE_CHECKING

import jinja2

from floorshift.drawing.wording import counted
from floorshift.report.page import _templates
from floorshift.study.reporting import charts
from floorshift.study.reporting.typesetting import Strong

if TYPE_CHECKING:
    from floorshift.study.judging.scores import Study

_MOST_CHARTS = 48


def render(study: "Study") -> str:
    """The page, in the style of the planner's."""
    folders = [jinja2.PackageLoader(package) for package in (__package__, "floorshift.report")]
    templates = _templates().overlay(loader=jinja2.ChoiceLoader(folders))
    solved = [name for name in study.problems if any(study.finished(a, name) for a in study.algorithms)]
    firsts = [trial for name in study.algorithms for trial in study.finished(name)[:1]]
    return templates.get_template("study.html").render(
        study=study,
        evidence=study.evidence,
        tables=study.tables,
        scope=scope(study),
        charts=charts,
        legend=charts.colours(study),
        solved=solved[:_MOST_CHARTS],
        recipes=[
            (trial, [f"{key} = {json.dumps(value)}" for key, value in trial.recipe.items()])
            for trial in firsts
        ],
        is_strong=lambda cell: isinstance(cell, Strong),
        version=version("floorshift"),
    )


def scope(study: "Study") -> str:
    """As in "8 problems × 3 algorithms × 10 seeds, 2 s a run"."""
    sizes = zip(study.costs.shape, ("problem", "algorithm", "seed"), strict=True)
    words = [" × ".join(counted(count, noun) for count, noun in sizes)]
    for limit, unit in (("seconds", "s"), ("generations", "generations")):
        if limits := {trial.recipe.get("stop", {}).get(limit) for trial in study.trials} - {None}:
            ends = sorted({min(limits), max(limits)})
            words.append(f"{' to '.join(f'{end:,g}' for end in ends)} {unit} a run")
    return ", ".join(words)
