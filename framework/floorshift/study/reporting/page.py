"""A study in HTML: as one page that needs no network and prints, or as a cell of a notebook."""

import json
from html import escape
from importlib.metadata import version

import jinja2

from floorshift.drawing.pictures import svg
from floorshift.drawing.wording import counted, plain
from floorshift.report.page import environment
from floorshift.study.judging.evidence import Evidence
from floorshift.study.judging.scores import Scores
from floorshift.study.reporting import charts
from floorshift.study.reporting.tables import tables_of
from floorshift.study.reporting.typesetting import Strong

_MOST_CHARTS = 48
# The charts are dark on white, whatever the notebook's theme.
_NOTEBOOK_STYLE = """<style>
.floorshift-study { max-width: 1056px; padding: 1em; background: #fff; color: #16222e }
.floorshift-study svg { display: block; max-width: 100%; height: auto }
.floorshift-study figure { display: inline-block; max-width: 100%; margin: 0.5em 0; vertical-align: top }
.floorshift-study table, .floorshift-study tr { background: #fff !important; color: inherit }
.floorshift-study td, .floorshift-study th { padding: 0.2em 0.7em }
</style>"""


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


def for_notebook(scores: Scores, evidence: Evidence) -> str:
    """The verdict, the plots and the main tables."""
    plots = {"Mean gap, with its 95% interval": charts.gap_chart(scores, evidence)} if evidence.gaps else {}
    key = ""
    if any(trial.history for trial in scores.trials):
        plots["Median gap against time"] = charts.progress_chart(scores)
        plots[f"Runs within {scores.within:g}% of the best cost"] = charts.target_chart(scores)
        colours = charts.colours(scores).items()
        key = " ".join(f'<span style="color: {colour}">●</span> {_text(name)}' for name, colour in colours)
    tables = tables_of(scores, evidence)
    pieces = [
        f"<p><b>{_text(evidence.headline)}</b> {_text(scope(scores))}.</p>",
        *(f"<p><small>{_text(caveat)}</small></p>" for caveat in evidence.caveats),
        *(f"<figure><b>{title}</b>{svg.markup(plot)}</figure>" for title, plot in plots.items()),
        f"<p>{key}</p>",
        *(tables[name]._repr_html_() for name in ("summary", "failures") if name in tables),
    ]
    return f'{_NOTEBOOK_STYLE}<div class="floorshift-study">{"".join(pieces)}</div>'


def _text(words: str) -> str:
    return escape(plain(words))


def scope(scores: Scores) -> str:
    """As in "8 problems × 3 algorithms × 10 seeds, 2 s a run"."""
    sizes = zip(scores.costs.shape, ("problem", "algorithm", "seed"), strict=True)
    words = [" × ".join(counted(count, noun) for count, noun in sizes)]
    for limit, unit in (("seconds", "s"), ("generations", "generations"), ("evaluations", "evaluations")):
        if limits := {trial.recipe.get("stop", {}).get(limit) for trial in scores.trials} - {None}:
            ends = sorted({min(limits), max(limits)})
            words.append(f"{' to '.join(f'{end:,.12g}' for end in ends)} {unit} a run")
    return ", ".join(words)
