"""What `hybrid` reaches on the public problems, and how long `exact` takes."""

from statistics import fmean

import floorshift
from harness import Trial, gaps, problem, published, table, trial, trials, warm

QAPLIB = ("nug12", "esc16f", "els19", "had20", "tai20b", "bur26a", "kra30a", "nug30", "ste36a", "sko42")
HEADINGS = ["Problem", "Seconds", "Mean gap", "Worst gap", "At the reference"]


def main() -> str:
    rows = []
    for name in ("P17", "P18", "P33", "P34"):
        paper = 100 * (published(name)["paper_gadp_urban"] / published(name)["reference"] - 1)
        rows.append([*_row(name, 0.1, trials(name, "hybrid", seconds=0.1)), f"{paper:.2f}%"])
    for name in ("P17", "P18"):
        rows.append([*_row(name, 2, _until_the_reference(name, 2)), ""])
    for name in ("P33", "P34", "P33+P34"):
        rows.append([*_row(name, 10, trials(name, "hybrid", seconds=10)), ""])
    warm("conway", "exact")
    proof = trial("conway", "exact", 0)
    if (
        not floorshift.solve(problem("conway"), "exact").optimal
        or proof.cost != published("conway")["reference"]
    ):
        raise RuntimeError("exact did not prove the known optimum of conway.")
    headings = [*HEADINGS, "Gap of the paper's GADP(U)"]
    return (
        f"{table(headings, rows)}\n\n"
        f"`exact` proves the optimum of conway (9 × 5), {proof.cost:,}, in {proof.seconds:.1f} s."
    )


def qaplib() -> str:
    rows = []
    for name in QAPLIB:
        runs = _until_the_reference(name, 10)
        rows.append(_row(name, f"10 (took {fmean(run.seconds for run in runs):.2f})", runs))
    rows += [_row(name, 10, trials(name, "hybrid", seconds=10)) for name in ("tai40a", "sko100a")]
    return table(HEADINGS, rows)


def _until_the_reference(name: str, seconds: float) -> list[Trial]:
    return trials(name, "hybrid", seconds=seconds, target=published(name)["reference"])


def _row(name: str, seconds: object, runs: list[Trial]) -> list[object]:
    reference = published(name)["reference"]
    hits = sum(run.cost <= reference for run in runs)
    return [name, seconds, *gaps(runs, reference), f"{hits} of {len(runs)}"]
