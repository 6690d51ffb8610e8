"""Plants in which each department deals with few others, against annealing over partners."""

import functools
from statistics import fmean

import partner_annealing
from harness import (
    ANNEALINGS,
    SEEDS,
    Trial,
    lowest,
    on_every_core,
    published,
    spread,
    table,
    trials,
    warm,
    with_peaks,
)

PROVED = (
    ("planted-48", 2),
    ("planted-80", 2),
    ("dre30", 2),
    ("dre42", 10),
    ("dre56", 10),
    ("planted-120", 10),
)
BEST_RUN = ANNEALINGS["best-run annealing"]


def main() -> str:
    return "\n\n".join([_unproved(), _proved(), _largest()])


def _unproved() -> str:
    rows = []
    for name, seconds in (("lines-120", 1), ("routed 100 × 5", 2)):
        quarter, whole = (trials(name, "hybrid", seconds=share * seconds) for share in (0.25, 1))
        found = quarter, whole, _baseline(name, seconds, SEEDS), trials(name, BEST_RUN, seconds=seconds)
        best = lowest(*found) if " × " in name else published(name)["reference"]
        rows.append([name, seconds, *(spread(runs, best) for runs in found)])
    ours = ["`hybrid` in a quarter of that", "`hybrid` in all of it"]
    return table(["Problem", "Seconds", *ours, "Baseline", "Best-run annealing"], rows)


def _proved() -> str:
    rows = []
    for name, seconds in PROVED:
        optimum = published(name)["reference"]
        ours = trials(name, "hybrid", seconds=seconds, target=optimum)
        rivals = _baseline(name, seconds, SEEDS[:2]), trials(name, BEST_RUN, SEEDS[:2], seconds=seconds)
        took = f"{seconds} (took {fmean(run.seconds for run in ours):.2f})"
        hits = f"{sum(run.cost <= optimum for run in ours)} of {len(ours)}"
        rows.append([name, took, hits, *(spread(runs, optimum) for runs in (ours, *rivals))])
    return table(["Problem", "Seconds", "At the optimum", "`hybrid`", "Baseline", "Best-run annealing"], rows)


def _largest() -> str:
    name, seconds = "routed 1000 × 10", 30
    warm(name, "hybrid")
    ours, peaks = with_peaks([name], "hybrid", SEEDS[:2], seconds=seconds)
    found = ours, _baseline(name, seconds, SEEDS[:2]), trials(name, BEST_RUN, SEEDS[:2], seconds=seconds)
    row = [name, seconds, f"{max(peaks):.0f} MB", *(spread(runs, lowest(*found)) for runs in found)]
    return table(["Problem", "Seconds", "Peak memory", "`hybrid`", "Baseline", "Best-run annealing"], [row])


def _baseline(name: str, seconds: float, seeds: range) -> list[Trial]:
    return on_every_core(functools.partial(partner_annealing.anneal, name, seconds), seeds)
