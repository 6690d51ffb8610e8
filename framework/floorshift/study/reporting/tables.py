"""The tables of a study. The first two follow the summaries and appendix of Balakrishnan et al. (2003)."""

import collections
import math

import numpy as np

from floorshift.engine.islands.tally import combined
from floorshift.study.judging.evidence import Evidence
from floorshift.study.judging.scores import Scores
from floorshift.study.judging.statistics import Interval
from floorshift.study.reporting.typesetting import Strong, Table
from floorshift.study.trial import Trial

_NONE = "–"


def tables_of(scores: Scores, evidence: Evidence) -> dict[str, Table]:
    """Those that have rows, by name."""
    tables = {
        "summary": _summary(scores, evidence),
        "costs": _costs(scores, fronts=False),
        "hypervolumes": _costs(scores, fronts=True),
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
    for column, (name, gap) in sorted(enumerate(evidence.gaps.items()), key=lambda item: item[1][1].mean):
        gaps = np.concatenate([chart[:, column] for chart in evidence.problems.values()])
        seconds = np.mean([trial.seconds for trial in scores.finished(name)])
        leads = gap.mean == min(other.mean for other in evidence.gaps.values())
        mean = Strong(_points(gap.mean)) if leads else _points(gap.mean)
        figures = _span(gap), _points(gaps.min()), _points(gaps.max()), f"{(gaps <= 0).sum()} of {len(gaps)}"
        evaluations = np.mean([trial.evaluations for trial in scores.finished(name)])
        work = f"{evaluations:,.0f}" if evaluations else _NONE, _seconds(seconds)
        rows.append([name, mean, *figures, f"{evidence.ranks[name]:.2f}", *work])
    best = "the reference cost, or else the best found" if scores.references else "the best cost found"
    title = "Deviation from the best cost"
    gap_is = f"above {best}"
    if scores.fronts == scores.problems:
        title = "Shortfall in hypervolume"
        gap_is = "below the greatest hypervolume found"
    if 0 in scores.best.values():
        gap_is += ", and of the dearest run's cost where that best is zero"
    others = (
        "other problems like these" if evidence.spread_over == "problems" else "other seeds on these problems"
    )
    return Table(
        f"{title}, in percent",
        [
            "Algorithm",
            "Mean",
            "95% interval",
            "Minimum",
            "Maximum",
            "Runs at best",
            "Mean rank",
            "Evaluations",
            "Seconds",
        ],
        rows,
        f"A gap is the percentage {gap_is}. The interval allows for {others}.",
    )


def _costs(scores: Scores, fronts: bool) -> Table:
    """The problems with one objective, or those with several."""
    rows = []
    for problem, chart in zip(scores.problems, scores.costs, strict=True):
        sign = scores.signs[problem]
        finished = [costs[np.isfinite(costs)] for costs in chart]
        means = [float(costs.mean()) if len(costs) else math.inf for costs in finished]
        cells = [
            _cost(sign * mean) + "*" * (0 < len(c) < len(scores.seeds))
            for mean, c in zip(means, finished, strict=True)
        ]
        marked = [Strong(c) if m == min(means) < math.inf else c for c, m in zip(cells, means, strict=True)]
        rows += [[problem, _cost(sign * scores.best[problem]), *marked]] * (
            (problem in scores.fronts) == fronts
        )
    title = "Mean total cost on each problem"
    note = "The best in each row is bold."
    if fronts:
        title = "Mean hypervolume on each problem"
        note = (
            "The greatest in each row is bold. Each objective is scaled from 0 to 1 over all the study's "
            "fronts, and a hypervolume is the share of the box up to 1.1 that a front dominates."
        )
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
        names = [
            Strong(name) if name == contrast.winner else name for name in (contrast.first, contrast.second)
        ]
        lead = _points(contrast.lead.mean), _span(contrast.lead), "–".join(map(str, contrast.record))
        test = _signed(f"{contrast.effect:.2f}"), _p(contrast.p), _p(contrast.adjusted)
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
    return Table(
        f"Time to come within {scores.within:g}% of the best cost",
        ["Algorithm", "Runs that did", "Median seconds", "Expected seconds"],
        rows,
        "The median counts runs that never did. The expected time is all the time spent, over the successes.",
    )


def _parts(scores: Scores) -> Table:
    rows = []
    for name in scores.algorithms:
        trials = scores.finished(name)
        records = combined(trial.parts for trial in trials)
        seconds = sum(record.seconds for record in records) or 1
        for record in records:
            counts = (
                f"{count / len(trials):,.1f}" for count in (record.calls, record.accepted, record.bests)
            )
            rows.append([name, record.slot, record.part, f"{record.seconds / seconds:.0%}", *counts])
    return Table(
        "What each part contributed",
        ["Algorithm", "Slot", "Part", "Share of time", "Calls", "Children accepted", "New bests"],
        rows,
        "Means per run. A child counts for every part that had a hand in it. "
        "An ablation shows what a part is worth.",
        labels=3,
    )


def _failures(scores: Scores) -> Table:
    seeds = collections.defaultdict(list)
    for trial in scores.failures:
        seeds[trial.problem, trial.algorithm, trial.error].append(str(trial.seed))
    rows = [[problem, name, ", ".join(listed), error] for (problem, name, error), listed in seeds.items()]
    headings = ["Problem", "Algorithm", "Seeds", "Error"]
    return Table("Runs that failed", headings, rows, "Running the study again tries these again.", labels=4)


def _signed(text: str) -> str:
    return text.replace("-", "−" if float(text) else "")


def _points(gap: float) -> str:
    return _signed(f"{gap:.3f}")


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
