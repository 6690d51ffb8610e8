"""Open floors with footprints, buildings and aisles: `auto` on one core, with one setting for all."""

import csv
import functools
from statistics import fmean

import floorshift
from harness import (
    DATA,
    SEEDS,
    gaps,
    on_every_core,
    problem,
    table,
    trial,
    warm,
)

SMALL = ("footprints", "clearance", "building", "zones", "points", "today", "pinwheel")
LARGER = (("aisles", 3, SEEDS), ("machines-30", 10, SEEDS), ("machines-100", 30, SEEDS[:4]))


def main() -> str:
    """The floors that have a reference. A run on a proved optimum stops once it has reached that."""
    with (DATA / "halls" / "reference.csv").open() as file:
        references = {row["instance"]: row for row in csv.DictReader(file)}
    rows = []
    for name, seconds, seeds in (*((name, 3, SEEDS) for name in SMALL), *LARGER):
        plant, reference = problem(name), float(references[name]["reference"])
        enough = reference * (1 + 1e-7)
        options = {"seconds": seconds} | ({"target": enough} if name in SMALL else {})
        warm(plant, "auto")
        runs = on_every_core(functools.partial(trial, plant, "auto", **options), seeds)
        took = f" (took {fmean(run.seconds for run in runs):.2f})" * (name in SMALL)
        hits = f"{sum(run.cost <= enough for run in runs)} of {len(runs)}"
        rows.append([name, references[name]["which_is"], f"{seconds}{took}", *gaps(runs, reference), hits])
    agreed = sum(_formula_agrees(name, float(row["reference"])) for name, row in references.items())
    return (
        table(["Floor", "Reference", "Seconds", "Mean gap", "Worst gap", "At or below it"], rows)
        + f"\n\nThe formula finds {agreed} of the {len(references)} given plans legal, at their cost."
    )


def _formula_agrees(name: str, reference: float) -> bool:
    """References have three decimals."""
    plant = problem(name)
    pricing = plant.price(floorshift.read_plan(DATA / "halls" / "plans" / f"{name}.json", plant))
    return not pricing.broken and abs(pricing.cost - reference) < 1e-3
