"""The tables of a study. The first two follow the summaries and appendix of Balakrishnan et al. (2003)."""

import collections
import math
import re
from collections.abc import Sequence

import attrs
import jinja2
import numpy as np

from floorshift.drawing.wording import plain
from floorshift.engine.outcome import combined
from floorshift.report.page import environment
from floorshift.study.evidence import Evidence, Interval
from floorshift.study.scores import Scores
from floorshift.study.trials import Trial

_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {mark: f"${mark}$" for mark in "<>|"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}"}
    | {"*": "{*}", "–": "--", "−": "$-$", "×": r"$\times$", "±": r"$\pm$", "Φ": r"$\Phi$"}
)
_NONE = "–"


class Strong(str):
    """A cell to be set in bold."""

    is_strong = True


@attrs.frozen
class Table:
    """Rows under headings. The first `labels` columns are words, and the rest are set as numbers."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""
    labels: int = 1

    def markdown(self) -> str:
        """The title, the table with its columns lined up, and the note."""
        rows = [[_markdown(cell) for cell in row] for row in (self.headings, *self.rows)]
        widths = [max(3, *map(len, column)) for column in zip(*rows, strict=True)]
        rule = ["-" * (width - 1) + ("-" if i < self.labels else ":") for i, width in enumerate(widths)]
        sides = "<" * self.labels + ">" * len(widths)
        formats = [f"{side}{width}" for side, width in zip(sides, widths, strict=False)]
        body = "\n".join(f"| {' | '.join(map(format, row, formats))} |" for row in (rows[0], rule, *rows[1:]))
        return "\n\n".join(filter(None, [f"### {_markdown(self.title)}", body, _markdown(self.note)])) + "\n"

    def latex(self) -> str:
        """A `table` that needs only the booktabs package."""
        head, *body = (" & ".join(map(_latex, row)) + r" \\" for row in (self.headings, *self.rows))
        columns = "l" * self.labels + "r" * (len(self.headings) - self.labels)
        caption = _latex(f"{self.title}. {self.note}".strip())
        lines = [r"\begin{table}", r"\centering", rf"\caption{{{caption}}}"]
        lines += [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", head, r"\midrule", *body, r"\bottomrule"]
        return "\n".join([*lines, r"\end{tabular}", r"\end{table}", ""])

    def _repr_html_(self) -> str:
        """The table, for a notebook."""
        return rendered("table_cell.html", table=self)


def rendered(template: str, **values: object) -> str:
    """One of the study's templates, which build on those of the planner's page."""
    folders = [jinja2.PackageLoader(package) for package in ("floorshift.study", "floorshift.report")]
    return environment().overlay(loader=jinja2.ChoiceLoader(folders)).get_template(template).render(values)


def _markdown(cell: str) -> str:
    text = re.sub(r"[\\`*_|<\[&]", r"\\\g<0>", plain(cell))
    return f"**{text}**" if isinstance(cell, Strong) else text


def _latex(cell: str) -> str:
    text = plain(cell).translate(_LATEX)
    return rf"\textbf{{{text}}}" if isinstance(cell, Strong) else text


def tables_of(scores: Scores, evidence: Evidence) -> dict[str, Table]:
    """Those that have rows, by name."""
    tables = {
        "summary": _summary(scores, evidence),
        "costs": _means(scores, [name for name in scores.problems if name not in scores.fronts]),
        "hypervolumes": _means(scores, scores.fronts),
        "results": _results(scores),
        "tests": _tests(evidence),
        "targets": _targets(scores),
        "parts": _parts(scores),
        "failures": _failures(scores),
    }
    return {name: table for name, table in tables.items() if table.rows}


def timed(scores: Scores, algorithm: str) -> list[Trial]:
    """An algorithm's trials that have a cost against time. A front has none."""
    return [t for t in scores.trials if t.algorithm == algorithm and t.problem not in scores.fronts]


def _summary(scores: Scores, evidence: Evidence) -> Table:
    rows = []
    least = min((gap.mean for gap in evidence.gaps.values()), default=0)
    for column, (name, gap) in sorted(enumerate(evidence.gaps.items()), key=lambda item: item[1][1].mean):
        gaps = np.concatenate([chart[:, column] for chart in evidence.problems.values()])
        mean = _strong_if(gap.mean == least, _points(gap.mean))
        figures = _span(gap), _points(gaps.min()), _points(gaps.max()), f"{(gaps <= 0).sum()} of {len(gaps)}"
        evaluations, seconds = np.mean([(t.evaluations, t.seconds) for t in scores.finished(name)], axis=0)
        work = f"{evaluations:,.0f}" if evaluations else _NONE, _seconds(seconds)
        rows.append([name, mean, *figures, f"{evidence.ranks[name]:.2f}", *work])
    title = "Deviation from the best cost"
    gap_is = f"above the {'reference cost, or else the best' if scores.references else 'best cost'} found"
    if scores.fronts == scores.problems:
        title = "Shortfall in hypervolume"
        gap_is = "below the greatest hypervolume found"
    if any(scale > abs(scores.best[name]) for name, scale in scores.scales.items()):
        gap_is += ", and of the dearest run's cost where that best is near zero"
    others = "problems like these" if evidence.spread_over == "problems" else "seeds on these problems"
    headings = ["Mean", "95% interval", "Minimum", "Maximum", "Runs at best", "Mean rank"]
    note = f"A gap is the percentage {gap_is}. The interval allows for other {others}."
    return Table(f"{title}, in percent", ["Algorithm", *headings, "Evaluations", "Seconds"], rows, note)


def _means(scores: Scores, problems: list[str]) -> Table:
    """For the problems with one objective, or for those with several."""
    rows = []
    for problem in problems:
        sign = scores.signs[problem]
        finished = [costs[np.isfinite(costs)] for costs in scores.costs[scores.problems.index(problem)]]
        means = [float(costs.mean()) if len(costs) else math.inf for costs in finished]
        row = [problem, _cost(sign * scores.best[problem])]
        for mean, costs in zip(means, finished, strict=True):
            star = "*" * (0 < len(costs) < len(scores.seeds))
            row.append(_strong_if(mean == min(means) < math.inf, _cost(sign * mean) + star))
        rows.append(row)
    title = "Mean total cost on each problem"
    note = "The best in each row is bold."
    if problems == scores.fronts:
        title = "Mean hypervolume on each problem"
        note += " A hypervolume is the share of the box up to 1.1 that a front dominates, with each objective"
        note += " scaled from 0 to 1 over all the study's fronts."
    note += " A star marks a mean that lacks failed runs." * bool(scores.failures)
    return Table(title, ["Problem", "Best", *scores.algorithms], rows, note)


def _results(scores: Scores) -> Table:
    """A row for each problem and algorithm, as papers give them."""
    rows = []
    for problem, chart, gaps in zip(scores.problems, scores.costs, scores.gaps, strict=True):
        for name, costs, own_gaps in zip(scores.algorithms, chart, gaps, strict=True):
            if not (trials := scores.finished(name, problem)):
                continue
            costs = costs[np.isfinite(costs)]
            figures = [scores.signs[problem] * f(costs) for f in (np.min, np.mean, np.median, np.max)]
            deviation = costs.std(ddof=1) if trials[1:] else math.nan
            to_best = [trial.trace[-1][0] if trial.trace else math.nan for trial in trials]
            times = np.mean([trial.seconds for trial in trials]), np.mean(to_best)
            cells = [*map(_cost, [*figures, deviation]), _points(np.nanmean(own_gaps)), *map(_seconds, times)]
            rows.append([problem, name, *cells])
    return Table(
        "The runs on each problem",
        ["Problem", "Algorithm", "Best", "Mean", "Median", "Worst", "Deviation", "Gap", "Seconds", "To best"],
        rows,
        "Costs, or hypervolumes, and their standard deviation over the seeds. The rest are means: of the gap "
        "in percent, of the seconds, and of the seconds until a run had its best.",
        labels=2,
    )


def _tests(evidence: Evidence) -> Table:
    rows = []
    for contrast in evidence.contrasts:
        names = [_strong_if(name == contrast.winner, name) for name in (contrast.first, contrast.second)]
        lead = _points(contrast.lead.mean), _span(contrast.lead), "–".join(map(str, contrast.record))
        test = _points(contrast.effect, 2), _p(contrast.p), _p(contrast.adjusted)
        where = [] if contrast.problem is None else [contrast.problem]
        rows.append([*where, *names, *lead, *test, Strong("yes") if contrast.winner else "no"])
    labels = ["A", "B"] if evidence.general else ["Problem", "A", "B"]
    blocks = "problems, each averaged over its seeds" if evidence.general else "the seeds of one problem"
    friedman = "; ".join(
        f"{f'{name}: ' if name else ''}p {_p(test.p)}, Kendall's W {test.agreement:.2f}"
        for name, test in evidence.omnibus.items()
    )
    return Table(
        "Wilcoxon signed-rank tests",
        [*labels, "Lead of A", "95% interval", "Won–tied–lost", "Effect", "p", "Holm's p", "Shown"],
        rows,
        f"The blocks are {blocks}. The lead is in points of gap, and its interval is not corrected for the "
        "number of tests. The effect is the rank-biserial correlation: 1 if A always wins. A difference is "
        "shown, and its winner bold, if Holm's p is at most 0.05"
        + (f" and so is that of Friedman's test ({friedman})." if friedman else "."),
        len(labels),
    )


def _targets(scores: Scores) -> Table:
    rows = []
    for name in scores.algorithms:
        if not (trials := timed(scores, name)):
            continue
        times = [scores.time_to_target(trial) for trial in trials]
        hits = sum(map(math.isfinite, times))
        spent = sum(min(time, trial.seconds) for time, trial in zip(times, trials, strict=True))
        expected = spent / hits if hits else math.inf
        rows.append([name, f"{hits} of {len(trials)}", _seconds(np.median(times)), _seconds(expected)])
    headings = ["Algorithm", "Runs that did", "Median seconds", "Expected seconds"]
    note = "The median counts runs that never did. The expected time is all that was spent, over the hits."
    return Table(f"Time to come within {scores.within:g}% of the best cost", headings, rows, note)


def _parts(scores: Scores) -> Table:
    rows = []
    for name in scores.algorithms:
        trials = scores.finished(name)
        records = combined(trial.parts for trial in trials)
        seconds = sum(record.seconds for record in records) or 1
        for record in records:
            counts = (f"{one / len(trials):,.1f}" for one in (record.calls, record.accepted, record.bests))
            rows.append([name, record.slot, record.part, f"{record.seconds / seconds:.0%}", *counts])
    headings = ["Algorithm", "Slot", "Part", "Share of time", "Calls", "Children accepted", "New bests"]
    note = "Means per run. A child counts for every part that had a hand in it. To weigh a part, ablate it."
    return Table("What each part contributed", headings, rows, note, labels=3)


def _failures(scores: Scores) -> Table:
    seeds = collections.defaultdict(list)
    for trial in scores.failures:
        seeds[trial.problem, trial.algorithm, trial.error].append(str(trial.seed))
    rows = [[problem, name, ", ".join(listed), error] for (problem, name, error), listed in seeds.items()]
    headings = ["Problem", "Algorithm", "Seeds", "Error"]
    return Table("Runs that failed", headings, rows, "Running the study again tries these again.", labels=4)


def _strong_if(is_strong: bool, cell: str) -> str:
    return Strong(cell) if is_strong else cell


def _points(gap: float, decimals: int = 3) -> str:
    return f"{gap:z.{decimals}f}".replace("-", "−")


def _span(interval: Interval) -> str:
    return _NONE if math.isnan(interval.low) else f"{_points(interval.low)} to {_points(interval.high)}"


def _cost(cost: float) -> str:
    if not math.isfinite(cost):
        return _NONE
    return f"{cost:,.0f}" if abs(cost) >= 10_000 else f"{cost:z,.6g}"


def _seconds(seconds: float | np.floating) -> str:
    return f"{seconds:,.{3 if seconds < 10 else 1}f}" if math.isfinite(seconds) else _NONE


def _p(p: float) -> str:
    return f"{p:.3f}" if p >= 0.001 else "< 0.001"
