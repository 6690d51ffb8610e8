"""What `hybrid` reaches on the public problems, and how long `exact` takes."""

from statistics import fmean

import floorshift
from harness import SEEDS, gaps, mean, problem, published, table, trial, trials, verdict, warm

QAPLIB = ("nug12", "esc16f", "els19", "had20", "tai20b", "bur26a", "kra30a", "nug30", "ste36a", "sko42")
HEADINGS = ["Problem", "Seconds", "Mean gap", "Worst gap", "At the reference", "Target"]


def main() -> str:
    rows = []
    for name in ("P17", "P18", "P33", "P34"):
        runs, paper = trials(name, "hybrid", seconds=0.1), published(name)["paper_gadp_urban"]
        gap = 100 * (paper / published(name)["reference"] - 1)
        rows.append(
            _row(name, 0.1, runs, f"all below GADP(U), {gap:.2f}%", max(run.cost for run in runs) < paper)
        )
    for name in ("P17", "P18"):
        runs = trials(name, "hybrid", seconds=2, target=published(name)["reference"])
        rows.append(_row(name, 2, runs, "9 runs of 10", _hits(name, runs) >= 0.9 * len(SEEDS)))
    for name, margin in (("P33", 0.0002), ("P34", 0.0002), ("P33+P34", 0.0005)):
        rows.append(_within(name, margin))
    warm("conway", "exact")
    proof = trial("conway", "exact", 0)
    proved = (
        floorshift.solve(problem("conway"), "exact").optimal
        and proof.cost == published("conway")["reference"]
    )
    return (
        f"{table(HEADINGS, rows)}\n\n`exact` proves the optimum of conway (9 × 5), {proof.cost:,}, in "
        f"{proof.seconds:.1f} s. The target is a minute: {verdict(proved and proof.seconds < 60)}."
    )


def qaplib() -> str:
    rows = []
    for name in QAPLIB:
        runs = trials(name, "hybrid", seconds=10, target=published(name)["reference"])
        seconds = f"10 (took {fmean(run.seconds for run in runs):.2f})"
        rows.append(_row(name, seconds, runs, "every run", _hits(name, runs) == len(SEEDS)))
    return table(HEADINGS, [*rows, _within("tai40a", 0.008), _within("sko100a", 0.0015)])


def _within(name: str, margin: float) -> list[object]:
    runs = trials(name, "hybrid", seconds=10)
    met = mean(runs) <= published(name)["reference"] * (1 + margin)
    return _row(name, 10, runs, f"mean within {100 * margin:g}%", met)


def _hits(name: str, runs: list) -> int:
    return sum(run.cost <= published(name)["reference"] for run in runs)


def _row(name: str, seconds: object, runs: list, target: str, met: bool) -> list[object]:
    hits = f"{_hits(name, runs)} of {len(runs)}"
    return [name, seconds, *gaps(runs, published(name)["reference"]), hits, f"{target}: {verdict(met)}"]
