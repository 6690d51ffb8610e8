"""Decide what the blocks of a study are, test on them, and say no more than they show.

Runs on one problem share all that is peculiar to it, so they are one piece of evidence about problems in
general, however many seeds there are. With enough problems each is a block, and its seeds are averaged. With
too few, each problem is tested alone with its seeds as blocks, and a finding is about that problem only.
The rank tests are after Demšar (2006). A block is a row.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import attrs
import numpy as np
import scipy  # It loads `stats`, which is slow and which no worker needs, only when that is first used.
from numpy.typing import NDArray

from floorshift.drawing.wording import counted
from floorshift.layout import Floats
from floorshift.study.scores import Scores

LEVEL = 0.05
_MOST_COUNTED = 200
"""With more differences than this, Wilcoxon's p is from the normal approximation."""


class Interval(NamedTuple):
    """A mean and its 95% confidence interval. The ends are NaN if there is only one value."""

    mean: float
    low: float
    high: float


class Omnibus(NamedTuple):
    """Friedman's test of whether any column differs, and Kendall's W: from 0 to 1, how far blocks agree."""

    p: float
    agreement: float


def interval(values: Floats) -> Interval:
    """Student's interval for the mean of independent values."""
    mean = float(values.mean())
    if len(values) < 2:
        return Interval(mean, math.nan, math.nan)
    margin = float(scipy.stats.t.isf(LEVEL / 2, len(values) - 1) * values.std(ddof=1) / len(values) ** 0.5)
    return Interval(mean, mean - margin, mean + margin)


def friedman(blocks: Floats) -> Omnibus | None:
    """None for fewer than three columns, which SciPy refuses, and for which Wilcoxon's test is enough."""
    count, columns = blocks.shape
    if columns < 3:
        return None
    if (blocks == blocks[:, :1]).all():  # SciPy's correction for ties would divide by zero.
        return Omnibus(1.0, 0.0)
    statistic, p = scipy.stats.friedmanchisquare(*blocks.T)
    return Omnibus(float(p), float(statistic / (count * (columns - 1))))


def wilcoxon(differences: Floats) -> tuple[float, float]:
    """The two-sided p of the signed-rank test, and the rank-biserial correlation: 1 if all are positive."""
    nonzero = differences[differences != 0]
    if not len(nonzero):
        return 1.0, 0.0
    ranks = scipy.stats.rankdata(abs(nonzero))
    is_exact = len(ranks) <= _MOST_COUNTED
    p = _counted_p(ranks, nonzero > 0) if is_exact else scipy.stats.wilcoxon(nonzero).pvalue
    return float(p), float(ranks @ np.sign(nonzero) / ranks.sum())


def _counted_p(ranks: Floats, positive: NDArray[np.bool_]) -> float:
    """The share of all ways to sign these ranks that are at least as lopsided.

    Where ranks tie, SciPy's p depends on its version, and in none is it exact past 13 differences.
    """
    doubled = np.rint(2 * ranks).astype(int)  # A shared rank may end in a half.
    lesser = min(doubled[positive].sum(), doubled[~positive].sum())
    ways = np.zeros(lesser + 1)
    ways[0] = 1
    for rank in doubled:
        ways[rank:] = ways[rank:] + ways[:-rank]
    return min(1.0, float(ways.sum() / 2 ** (len(ranks) - 1)))


def holm(p_values: Sequence[float]) -> list[float]:
    """The p-values adjusted so that the chance of any false finding among them is at most the level."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.sort(p_values) * np.arange(len(order), 0, -1))
    return [min(p, 1.0) for p in adjusted.tolist()]


def blocks_needed(tests: int) -> int:
    """With fewer blocks even a clean sweep, whose p is 2 / 2**blocks, cannot pass among so many tests."""
    return math.ceil(math.log2(2 * max(tests, 1) / LEVEL))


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
    general = len(problems) >= blocks_needed(len(pairs))
    families: dict[str | None, Floats] = {None: means} if general else {**dict(problems.items())}
    omnibus = {name: test for name, blocks in families.items() if (test := friedman(blocks))}
    # Independent rows whose mean is the mean gap: one for each problem or, if those are few, for each seed.
    over_problems = len(problems) >= blocks_needed(1) or len({*map(len, problems.values())}) > 1
    spread = means if over_problems else np.mean([*problems.values()], axis=0)
    evidence = Evidence(
        gaps={name: interval(column) for name, column in zip(names, spread.T, strict=True)},
        ranks=dict(zip(names, scipy.stats.rankdata(means, axis=1).mean(axis=0).tolist(), strict=True)),
        problems=problems,
        spread_over="problems" if over_problems else "seeds",
        general=general,
        omnibus=omnibus,
        contrasts=tuple(_contrasts(families, names, pairs, omnibus)),
    )
    caveats = tuple(_caveats(scores, evidence))
    return attrs.evolve(evidence, headline=_headline(scores, evidence), caveats=caveats)


def _contrasts(
    families: dict[str | None, Floats],
    names: list[str],
    pairs: list[tuple[int, int]],
    omnibus: dict[str | None, Omnibus],
) -> Iterator[Contrast]:
    found = []
    for (problem, blocks), (first, second) in itertools.product(families.items(), pairs):
        lead = np.round(blocks[:, second] - blocks[:, first], 9)
        p, effect = wilcoxon(lead)
        record = int((lead > 0).sum()), int((lead == 0).sum()), int((lead < 0).sum())
        found.append(Contrast(problem, names[first], names[second], interval(lead), record, effect, p))
    # One family of all the tests: trying problem after problem is no way to a finding.
    for contrast, adjusted in zip(found, holm([contrast.p for contrast in found]), strict=True):
        gate = omnibus.get(contrast.problem)
        shown = adjusted <= LEVEL and (gate is None or gate.p <= LEVEL)
        winner = contrast.first if contrast.effect > 0 else contrast.second
        yield attrs.evolve(contrast, adjusted=adjusted, winner=winner if shown else None)


def _too_few(evidence: Evidence) -> bool:
    seeds = max(map(len, evidence.problems.values()))
    return not evidence.general and seeds < blocks_needed(len(evidence.contrasts))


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
            f"that takes at least {blocks_needed(tests // count)}, however many seeds each has."
        )
        if _too_few(evidence):
            yield f"To tell them apart on these alone takes at least {blocks_needed(tests)} seeds."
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
    limited = [trial for trial in finished if "evaluations" in trial.recipe["stop"]]
    if tests and any(part.steps > trial.evaluations for trial in limited for part in trial.parts):
        yield "Some parts try many small changes that count as no evaluations, so mind the seconds."
    if scores.fronts:
        yield (
            f"With several objectives ({', '.join(scores.fronts)}), a run's gap is the percentage by which "
            "the hypervolume of its front falls short of the greatest."
        )
    if otherwise := {t.problem: None for t in finished if t.formula_cost not in (None, t.cost)}:
        yield f"The costs of {', '.join(otherwise)} are the encoding's own, and not the formula's."
    if beaten := [name for name, gaps in zip(scores.problems, scores.gaps, strict=True) if (gaps < 0).any()]:
        yield f"A run beat the reference cost of {', '.join(beaten)}. Its plan is in the store."
