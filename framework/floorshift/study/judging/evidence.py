"""Decide what the blocks of a study are, test on them, and say no more than they show.

Runs on one problem share all that is peculiar to it, so they are one piece of evidence about problems in
general, however many seeds there are. With enough problems each is a block, and its seeds are averaged. With
too few, each problem is tested alone with its seeds as blocks, and a finding is about that problem only.
"""

import itertools
from collections.abc import Iterator

import attrs
import numpy as np

from floorshift.drawing.wording import counted
from floorshift.layout import Floats
from floorshift.study.judging import statistics
from floorshift.study.judging.scores import Scores
from floorshift.study.judging.statistics import LEVEL, Interval, Omnibus

_VAST = 1000


@attrs.frozen
class Contrast:
    """Two algorithms on the same blocks. Positive figures favour `first`."""

    problem: str | None
    """The problem whose seeds are the blocks, or None if the blocks are problems."""
    first: str
    second: str
    lead: Interval
    """The second's gap less the first's, in percentage points."""
    record: tuple[int, int, int]
    """The blocks that the first won, tied and lost."""
    effect: float
    p: float
    adjusted: float = 1.0
    winner: str | None = None


@attrs.frozen
class Evidence:
    """What a study shows. Only problems and seeds on which every algorithm in `gaps` finished count."""

    gaps: dict[str, Interval] = attrs.field(factory=dict)
    ranks: dict[str, float] = attrs.field(factory=dict)
    problems: dict[str, Floats] = attrs.field(factory=dict, repr=False)
    """For each problem that counts, the gaps as seeds × algorithms."""
    spread_over: str = "seeds"
    """What the intervals of `gaps` allow for: other "problems" like these, or other "seeds" on these."""
    general: bool = False
    """Whether the tests' blocks are problems."""
    omnibus: dict[str | None, Omnibus] = attrs.field(factory=dict)
    contrasts: tuple[Contrast, ...] = ()
    headline: str = ""
    caveats: tuple[str, ...] = ()


def weigh(scores: Scores) -> Evidence:
    """All that can be said of a study."""
    running = [bool(scores.finished(name)) for name in scores.algorithms]
    names = list(itertools.compress(scores.algorithms, running))
    charts = (gaps[running].T for gaps in scores.gaps)
    shared = (chart[np.isfinite(chart).all(axis=1)] for chart in charts)
    problems = {name: chart for name, chart in zip(scores.problems, shared, strict=True) if chart.size}
    if not problems:
        return Evidence(headline="There is nothing to compare: no problem and seed has a plan from each.")

    means = np.array([chart.mean(axis=0) for chart in problems.values()]).round(9)
    order = np.argsort(means.mean(axis=0), kind="stable").tolist()
    pairs = list(itertools.combinations(order, 2))
    if scores.control in names:
        control = names.index(scores.control)
        pairs = [(control, other) for other in order if other != control]
    general = len(problems) >= statistics.blocks_needed(len(pairs))
    families: dict[str | None, Floats] = {None: means} if general else {**dict(problems.items())}
    omnibus = {name: test for name, blocks in families.items() if (test := statistics.friedman(blocks))}
    spread_over, spread = _spread(list(problems.values()), means)
    evidence = Evidence(
        gaps={name: statistics.interval(column) for name, column in zip(names, spread.T, strict=True)},
        ranks=dict(zip(names, statistics.mean_ranks(means).tolist(), strict=True)),
        problems=problems,
        spread_over=spread_over,
        general=general,
        omnibus=omnibus,
        contrasts=tuple(_contrasts(families, names, pairs, omnibus)),
    )
    return attrs.evolve(
        evidence, headline=_headline(scores, evidence), caveats=(*_caveats(scores, evidence),)
    )


def _spread(charts: list[Floats], means: Floats) -> tuple[str, Floats]:
    """Independent rows whose mean is the mean gap: one for each problem or, if those are few, each seed."""
    seeds = {len(chart) for chart in charts}
    if len(charts) >= statistics.blocks_needed(1) or len(seeds) > 1:
        return "problems", means
    return "seeds", np.mean(charts, axis=0)


def _contrasts(
    families: dict[str | None, Floats],
    names: list[str],
    pairs: list[tuple[int, int]],
    omnibus: dict[str | None, Omnibus],
) -> Iterator[Contrast]:
    found = []
    for (problem, blocks), (first, second) in itertools.product(families.items(), pairs):
        lead = np.round(blocks[:, second] - blocks[:, first], 9)
        p, effect = statistics.wilcoxon(lead)
        record = int((lead > 0).sum()), int((lead == 0).sum()), int((lead < 0).sum())
        found.append(
            Contrast(problem, names[first], names[second], statistics.interval(lead), record, effect, p)
        )
    # One family of all the tests: trying problem after problem is no way to a finding.
    for contrast, adjusted in zip(found, statistics.holm([contrast.p for contrast in found]), strict=True):
        gate = omnibus.get(contrast.problem)
        shown = adjusted <= LEVEL and (gate is None or gate.p <= LEVEL)
        winner = contrast.first if contrast.effect > 0 else contrast.second
        yield attrs.evolve(contrast, adjusted=adjusted, winner=winner if shown else None)


def _too_few(evidence: Evidence) -> bool:
    seeds = max(map(len, evidence.problems.values()))
    return not evidence.general and seeds < statistics.blocks_needed(len(evidence.contrasts))


def _headline(scores: Scores, evidence: Evidence) -> str:
    if not evidence.contrasts:
        return f"Only {next(iter(evidence.gaps))} has results, so there is nothing to test."
    if _too_few(evidence):
        return "There are too few runs to tell these algorithms apart."
    if not any(contrast.winner for contrast in evidence.contrasts):
        return "No difference is shown. That does not mean that there is none."
    leader = min(evidence.gaps, key=lambda name: evidence.gaps[name].mean)
    subject = scores.control if scores.control in evidence.gaps else leader
    own = [contrast for contrast in evidence.contrasts if subject in (contrast.first, contrast.second)]
    won = sum(contrast.winner == subject for contrast in own)
    lost = sum(contrast.winner not in (None, subject) for contrast in own)
    count = len(evidence.problems)
    where = f"on each of these {count} problems" if count > 1 else f"on {next(iter(evidence.problems))}"
    where = f"across these {count} problems" if evidence.general else where
    if won == len(own):
        others = [name for name in evidence.gaps if name != subject]
        return f"{subject} is better than {f'the other {len(others)}' if others[1:] else others[0]} {where}."
    losses = f", and worse in {lost}" if lost else ""
    return f"{subject} is shown to be better in {won} of its {counted(len(own), 'comparison')}{losses}."


def _caveats(scores: Scores, evidence: Evidence) -> Iterator[str]:
    count = len(evidence.problems)
    tests = len(evidence.contrasts)
    if tests and not evidence.general:
        yield (
            f"With {counted(count, 'problem')} there are too few to tell how these algorithms do on others: "
            f"that takes at least {statistics.blocks_needed(tests // count)}, however many seeds each has."
        )
        if _too_few(evidence):
            yield f"To tell them apart on these alone takes at least {statistics.blocks_needed(tests)} seeds."
    if scores.failures:
        yield (
            f"{len(scores.failures):,} of {counted(len(scores.trials), 'run')} failed. Gaps and tests "
            "leave out any algorithm that never finished, and then each problem and seed on which one failed."
        )
    finished = [trial for trial in scores.trials if trial.cost is not None]
    if any("generations" in trial.recipe["stop"] for trial in finished) and tests:
        yield "Equal generations are not equal work: mind the seconds, or compare again with a time limit."
        if len({trial.recipe["islands"] for trial in finished}) > 1:
            yield "Some algorithms ran more islands, each for all the generations. Set islands to even that."
    if tests and any(
        "evaluations" in t.recipe["stop"] and any(p.steps > t.evaluations for p in t.parts) for t in finished
    ):
        yield "Some parts try many small changes that count as no evaluations, so mind the seconds."
    if scores.fronts:
        yield (
            f"With several objectives ({', '.join(scores.fronts)}), a run's gap is the percentage by which "
            "the hypervolume of its front falls short of the greatest."
        )
    if otherwise := {t.problem: None for t in finished if t.formula_cost not in (None, t.cost)}:
        yield f"The costs of {', '.join(otherwise)} are the encoding's own, and not the formula's."
    if vast := [name for name, gaps in evidence.problems.items() if np.median(gaps) > _VAST]:
        yield (
            f"The best cost of {', '.join(vast)} is so near zero that percentages of it say little. "
            "Go by the ranks and the costs, or give it the reference cost 0."
        )
    if beaten := [name for name, gaps in zip(scores.problems, scores.gaps, strict=True) if (gaps < 0).any()]:
        yield f"A run beat the reference cost of {', '.join(beaten)}. Its plan is in the store."
