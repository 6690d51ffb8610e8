"""Departments with areas: `auto` on one core, with one setting for all, beside the best bays."""

import functools
from statistics import fmean

import floorshift
from floorshift.layout import HallProblem, Plant
from harness import (
    SEEDS,
    Trial,
    kept_cost,
    lowest,
    mean,
    on_every_core,
    percent,
    problem,
    published,
    spread,
    table,
    trial,
    trials,
    warm,
)

STANDARD = ("vC10Ra", "vC10Rs", "vC10Ea", "Ba12", "MB12", "AB20-ar05", "AB20-ar50", "SC30", "Du62")
FREE_FORM = {"Ba12": 8021.0, "SC30": 3277.16}
"""From github.com/ChenHang-GitHub/UA-FLP and github.com/Wsamme/uaflp-two-stage."""
BAYS = {"extends": "hybrid", "encoding": "flexible-bays"}
FEW = SEEDS[:4]


def standard() -> str:
    """The nine problems of the literature, against their best published slicing plans."""
    rows, gaps = [], []
    for name in STANDARD:
        reference = published(name)["reference"]
        seconds = 60 if len(problem(name).departments) > 50 else 10
        runs, bays = trials(name, "auto", FEW, seconds=seconds), trials(name, BAYS, SEEDS[:2], seconds=2)
        kept = f"[{cost:,.2f}](../benchmarks/plans/{name}.json)" if (cost := kept_cost(name)) else ""
        found = spread(runs, reference), percent(lowest(runs), reference), percent(lowest(bays), reference)
        record = FREE_FORM.get(name)
        free_form = f"{record:,.2f}: {percent(mean(runs), record)}" if record else ""
        rows.append([name, f"{reference:,.2f}", seconds, *found, free_form, kept])
        gaps.append(mean(runs) / reference)
    headings = [
        "Problem",
        "Published",
        "Seconds",
        "Mean gap (worst)",
        "Best run",
        "Bays",
        "Free-form",
        "Our best plan",
    ]
    overall = f"the mean gap is {percent(fmean(gaps), 1)}, and the largest is {percent(max(gaps), 1)}"
    return f"{table(headings, rows)}\n\nOver the means of all nine, {overall}."


def periods() -> str:
    """Generated problems of several periods against bays at equal time, and the published ones in bays."""
    plain = problem("unequal 15 × 5")
    assert isinstance(plain, HallProblem)
    roomy = floorshift.Hall(plain.floor.width / 0.9, plain.floor.height)
    plants = {
        "15 × 5": plain,
        "15 × 5, a tenth of the floor spare": plain.replace(floor=roomy),
        "15 × 5, at most 6 moves": plain.replace(max_moves=6),
        "15 × 20": problem("unequal 15 × 20"),
        "40 × 5": problem("unequal 40 × 5"),
    }
    rows = [
        [label, spread(_runs(plant, "auto"), mean(_runs(plant, BAYS)))] for label, plant in plants.items()
    ]
    compared = table(["Generated problem", "`auto` over the mean of bays, both at 5 s"], rows)
    return "\n\n".join([compared, _in_bays()])


def _runs(plant: Plant, recipe: object) -> list[Trial]:
    warm(plant, recipe)
    return on_every_core(functools.partial(trial, plant, recipe, seconds=5), FEW)


def _in_bays() -> str:
    rows = []
    for name in ("bays-1", "bays-2", "bays-3"):
        enough = published(name)["reference"] + 1e-4
        runs = trials(name, "auto", seconds=10, target=enough)
        hits = f"{sum(run.cost <= enough for run in runs)} of {len(runs)}"
        rows.append([name, hits, f"{fmean(run.seconds for run in runs):.2f}"])
    return table(["With `max_bays`", "At the reference", "Mean seconds"], rows)
