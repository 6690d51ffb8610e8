"""A study in a notebook."""

from html import escape

from floorshift.drawing.pictures import svg
from floorshift.drawing.wording import plain
from floorshift.study.judging.evidence import Evidence
from floorshift.study.judging.scores import Scores
from floorshift.study.reporting import charts
from floorshift.study.reporting.page import scope
from floorshift.study.reporting.tables import tables_of

# The charts are dark on white, whatever the notebook's theme.
_STYLE = """<style>
.floorshift-study { max-width: 1056px; padding: 1em; background: #fff; color: #16222e }
.floorshift-study svg { display: block; max-width: 100%; height: auto }
.floorshift-study figure { display: inline-block; max-width: 100%; margin: 0.5em 0; vertical-align: top }
.floorshift-study table, .floorshift-study tr { background: #fff !important; color: inherit }
.floorshift-study td, .floorshift-study th { padding: 0.2em 0.7em }
</style>"""


def as_html(scores: Scores, evidence: Evidence) -> str:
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
    return f'{_STYLE}<div class="floorshift-study">{"".join(pieces)}</div>'


def _text(words: str) -> str:
    return escape(plain(words))
