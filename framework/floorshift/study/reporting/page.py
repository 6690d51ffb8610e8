"""A study as one HTML page that needs no network, and prints."""

import json
from importlib.metadata import version

import jinja2

from floorshift.drawing.wording import counted
from floorshift.report.page import environment
from floorshift.study.judging.evidence import Evidence
from floorshift.study.judging.scores import Scores
from floorshift.study.reporting import charts
from floorshift.study.reporting.tables import tables_of
from floorshift.study.reporting.typesetting import Strong

_MOST_CHARTS = 48


def render(scores: Scores, evidence: Evidence) -> str:
    """The page, in the style of the planner's."""
    folders = [jinja2.PackageLoader(package) for package in (__package__, "floorshift.report")]
    templates = environment().overlay(loader=jinja2.ChoiceLoader(folders))
    solved = [name for name in scores.problems if any(t.history for t in scores.trials if t.problem == name)]
    firsts = [trial for name in scores.algorithms for trial in scores.finished(name)[:1]]
    return templates.get_template("study.html").render(
        scores=scores,
        evidence=evidence,
        tables=tables_of(scores, evidence),
        scope=scope(scores),
        charts=charts,
        legend=charts.colours(scores),
        solved=solved[:_MOST_CHARTS],
        recipes=[
            (trial, [f"{key} = {json.dumps(value)}" for key, value in trial.recipe.items()])
            for trial in firsts
        ],
        is_strong=lambda cell: isinstance(cell, Strong),
        version=version("floorshift"),
    )


def scope(scores: Scores) -> str:
    """As in "8 problems × 3 algorithms × 10 seeds, 2 s a run"."""
    sizes = zip(scores.costs.shape, ("problem", "algorithm", "seed"), strict=True)
    words = [" × ".join(counted(count, noun) for count, noun in sizes)]
    for limit, unit in (("seconds", "s"), ("generations", "generations"), ("evaluations", "evaluations")):
        if limits := {trial.recipe.get("stop", {}).get(limit) for trial in scores.trials} - {None}:
            ends = sorted({min(limits), max(limits)})
            words.append(f"{' to '.join(f'{end:,.12g}' for end in ends)} {unit} a run")
    return ", ".join(words)
