"""`hybrid` against annealing and against the peers, with the plot of cost against time."""

import functools
from pathlib import Path

import numpy as np

import peers
from harness import (
    ANNEALINGS,
    SEEDS,
    Trial,
    gaps,
    lowest,
    mean,
    on_every_core,
    published,
    spread,
    table,
    trials,
)

PEERS = {"GA in pymoo": peers.pymoo, "GA in DEAP": peers.deap, "SciPy's FAQ, then our DP": peers.scipy}
PLOTTED = "P33"


@functools.cache
def _runs(name: str, algorithm: str, seconds: float) -> list[Trial]:
    if algorithm in PEERS:
        return on_every_core(functools.partial(PEERS[algorithm], name, seconds), SEEDS)
    return trials(name, ANNEALINGS.get(algorithm, algorithm), seconds=seconds)


def annealing() -> str:
    rows = []
    for name, seconds in [
        *((name, seconds) for name in (PLOTTED, "P33+P34") for seconds in (1, 8)),
        ("P34", 1),
        ("generated 30 × 5", 4),
        ("generated 30 × 10", 4),
    ]:
        quarter, whole = (_runs(name, "hybrid", share * seconds) for share in (0.25, 1))
        rivals = [_runs(name, rival, seconds) for rival in ANNEALINGS]
        best = lowest(quarter, whole, *rivals) if " × " in name else published(name)["reference"]
        rows.append([name, seconds, *(spread(runs, best) for runs in (quarter, whole, *rivals))])
    ours = ["`hybrid` in a quarter of that", "`hybrid` in all of it"]
    return table(["Problem", "Seconds", *ours, *map(str.capitalize, ANNEALINGS)], rows)


def main(plot: Path) -> str:
    reference, ours = published(PLOTTED)["reference"], _runs(PLOTTED, "hybrid", 0.3)
    rows = [["`hybrid`", 0.3, *gaps(ours, reference)]]
    rows += [[peer, 30, *gaps(_runs(PLOTTED, peer, 30), reference)] for peer in PEERS]
    _plot(plot, reference)
    return table(["On P33", "Seconds", "Mean gap", "Worst gap"], rows)


def _plot(path: Path, reference: float) -> None:
    from matplotlib.figure import Figure

    def gap(cost: float) -> float:
        return 100 * (cost / reference - 1)

    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.subplots()
    # A cooling is paced by its budget, so each point is a run of its own.
    for algorithm, budgets in (
        ("hybrid", (0.03, 0.1, 0.3, 1, 2, 8)),
        *((rival, (0.03, 0.1, 0.3, 1, 8)) for rival in ANNEALINGS),
    ):
        means = [gap(mean(_runs(PLOTTED, algorithm, seconds))) for seconds in budgets]
        axes.plot(budgets, means, marker="o", label=algorithm)
    times = np.geomspace(0.5, 30.5, 40)
    for peer in PEERS:
        runs = _runs(PLOTTED, peer, 30)
        costs = [
            [min((c for at, c in run.history if at <= time), default=np.nan) for run in runs]
            for time in times
        ]
        axes.plot(times, gap(np.mean(costs, axis=1)), label=peer)
    axes.axhline(
        gap(published(PLOTTED)["paper_gadp_urban"]), color="grey", linestyle=":", label="the paper's GADP(U)"
    )
    axes.set(xscale="log", xlabel="Seconds on one core", ylabel="Mean cost above the reference")
    axes.set_yscale("symlog", linthresh=0.01, linscale=0.4)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter("{x:g}%")
    axes.set_title(f"{PLOTTED}: 30 departments, 5 periods, {len(SEEDS)} seeds", loc="left")
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=110)
