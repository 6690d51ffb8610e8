"""Floors on which trips are driven: `auto` on one core, with one setting for all."""

import csv
import functools
from statistics import fmean

import floorshift
from floorshift.layout import HallProblem
from harness import (
    DATA,
    HELD_OUT,
    SEEDS,
    gaps,
    on_every_core,
    percent,
    problem,
    table,
    trial,
    warm,
    with_peaks,
)

SMALL = ("wall", "wall-aisles", "two-aisles", "second-row", "lines", "apart")
PATHS = {"paths-12": 10, "paths-25": 10, "paths-25-tight": 10, "paths-25-wall": 10, "paths-60": 30}
"""The seconds for each."""


def main() -> str:
    """The floors that have a reference."""
    with (DATA / "shops" / "reference.csv").open() as file:
        references = {row["instance"]: row for row in csv.DictReader(file)}
    rows = []
    for name, seconds in (dict.fromkeys(SMALL, 1) | PATHS).items():
        plant, reference = problem(name), float(references[name]["reference"])
        warm(plant, "auto")
        seeds = SEEDS[:4] if seconds > 10 else SEEDS
        runs = on_every_core(functools.partial(trial, plant, "auto", seconds=seconds), seeds)
        hits = f"{sum(run.cost <= reference * (1 + 1e-7) for run in runs)} of {len(runs)}"
        given = _turns(plant, floorshift.read_plan(DATA / "shops" / "plans" / f"{name}.json", plant))
        turns = f"{fmean(_turns(plant, run.plan) for run in runs):.2f} ({given:.2f})" if name in PATHS else ""
        rows.append([name, references[name]["which_is"], seconds, *gaps(runs, reference), hits, turns])
    headings = [
        "Floor",
        "Reference",
        "Seconds",
        "Mean gap",
        "Worst gap",
        "At or below it",
        "Turns (reference)",
    ]
    return table(headings, rows)


def _turns(plant: HallProblem, plan: list) -> float:
    """How often a load turns on its trip, on average."""
    ways = plant.ways(plan[0], 0)
    return sum(way.load * (len(way.points) - 2) for way in ways) / (sum(way.load for way in ways) or 1)


def large() -> str:
    """Generated halls, against keeping today's layout. `solve` raises if it has no legal plan."""
    made = functools.partial(floorshift.generate, seed=HELD_OUT)
    plants = {
        "100 machines × 5, walls and copies, `paths`": made(100, 5, machines=True, walls=True, copies=True),
        "100 machines × 5, walls and copies, `aisles`": made(100, 5, aisles=True, walls=True, copies=True),
        "300 machines × 1, `paths`, from an empty floor": made(300, 1, machines=True),
    }
    warm(made(5, 2, aisles=True), "auto")
    *from_today, crowd = plants.values()
    # Today's layout would be a legal start.
    runs, peaks = with_peaks([*from_today, crowd.replace(current=None)], "auto", SEEDS[:1])
    rows = [
        [
            label,
            f"{run.seconds:.1f}",
            f"{peak:.0f} MB",
            percent(run.cost, plant.price(plant.today_held()).cost),
        ]
        for (label, plant), run, peak in zip(plants.items(), runs, peaks, strict=True)
    ]
    return table(["Hall", "Seconds, by default", "Peak memory", "Cost over today's layout"], rows)
