"""More cores, larger problems, and rules."""

import functools
import time
from statistics import fmean, median

import numpy as np

import floorshift
from floorshift.files.writing.formats import of_plan
from floorshift.layout import Plant
from floorshift.report.contents import Report
from harness import (
    ANNEALINGS,
    SEEDS,
    Trial,
    lowest,
    on_every_core,
    problem,
    spread,
    table,
    trial,
    trials,
    warm,
    with_peaks,
)


def cores() -> str:
    """Two separate processes show what the machine itself gives."""
    name, islands, processes = "generated 30 × 5", [], []
    trials(name, "hybrid", SEEDS[:2], seconds=0.3)
    for seed in range(2 * len(SEEDS)):
        one, two = (_rate(trial(name, "hybrid", seed, seconds=1, islands=n)) for n in (1, 2))
        apart = on_every_core(functools.partial(trial, name, "hybrid", seconds=1), (seed, seed))
        islands.append(two / one)
        processes.append(sum(map(_rate, apart)) / one)
    rows = [
        [label, f"{fmean(ratios):.2f}", f"{min(ratios):.2f}"]
        for label, ratios in (("Two islands", islands), ("Two separate processes", processes))
    ]
    return table([f"Steps over one core's, {len(islands)} runs at 30 × 5", "Mean", "Worst"], rows)


def large() -> str:
    rows, seconds = [], 10
    for name in ("generated 300 × 10", "generated 30 × 100"):
        warm(name, "hybrid")
        ours, peaks = with_peaks([name], "hybrid", SEEDS[:4], seconds=seconds)
        rivals = [trials(name, recipe, SEEDS[:4], seconds=seconds) for recipe in ANNEALINGS.values()]
        best = lowest(ours, *rivals)
        longest = max(run.seconds for run in ours)
        spreads = [spread(runs, best) for runs in (ours, *rivals)]
        rows.append([name, f"{longest:.2f} s", f"{max(peaks):.0f} MB", *spreads])
    headings = ["Problem", "Longest run", "Peak memory", "`hybrid`", *map(str.capitalize, ANNEALINGS)]
    return table(headings, rows)


def outputs() -> str:
    """Each output of a large result, from pricing its plan on."""
    rng, cells, hall = (
        np.random.default_rng(0),
        floorshift.generate(1000, 5),
        floorshift.generate(100, 5, walls=True),
    )
    today = dict(zip(cells.departments, cells.locations, strict=False))
    shuffled = cells.decode(np.array([rng.permutation(len(cells.locations)) for _ in cells.periods]))
    nudged = [
        [one | {"x": one["x"] + t / 100} for one in layout] for t, layout in enumerate(hall.today_held(), 1)
    ]
    cases = {
        "1,000 departments × 5, all moving": (cells.replace(current=today, unit_costs=1), shuffled),
        "100 machines × 5 on paths, all moving": (hall.replace(unit_costs=1), nudged),
    }
    endings, rows = (".json", ".csv", ".svg", ".html", ".xlsx"), []
    for label, (plant, plan) in cases.items():
        seconds = []
        for ending in endings:
            began = time.process_time()
            report = Report(floorshift.Result(problem=plant.replace(), plan=plan))
            of_plan(report, f"plan{ending}")
            seconds.append(time.process_time() - began)
        rows.append([label, *(f"{one:.1f} s" for one in seconds)])
    return table(["Plan", *(f"`{ending}`" for ending in endings)], rows)


def rules() -> str:
    plain = problem("generated 30 × 5").replace(floor={"rows": 4, "columns": 8})
    kinds = _rules(plain)
    kinds["all of these"] = {key: value for keys in kinds.values() for key, value in keys.items()}
    rows = []
    for label, keys in kinds.items():
        ruled = plain.replace(**keys)
        for each in (plain, ruled):
            warm(each, "hybrid")
        rates = [
            [_rate(trial(each, "hybrid", seed, seconds=0.5)) for each in (plain, ruled)] for seed in SEEDS
        ]
        ratio = median(with_rules / without for without, with_rules in rates)
        rows.append([label, f"{ratio:.2f}"])
    return table(["Rules at 30 × 5", "Steps per second, over the same without"], rows)


def _rate(run: Trial) -> float:
    return run.steps / run.seconds


def _rules(plant: Plant) -> dict[str, dict[str, object]]:
    names, places, rng = plant.departments, plant.locations, np.random.default_rng(0)
    move = plant.move_costs.mean()
    return {
        "current, fixed, allowed, blocked": {
            "current": dict(zip(names, places, strict=False)),
            "fixed": {names[0]: places[0], names[1]: places[1]},
            "allowed": dict.fromkeys(names[2:6], places[:16]),
            "blocked": places[-1:],
        },
        "apart, together": {
            "apart": [{"departments": names[i : i + 2], "distance": 3} for i in (6, 8, 10)],
            "together": [{"departments": names[i : i + 2], "distance": 2} for i in (12, 14)],
        },
        "placement costs": {"placement_costs": rng.integers(0, 500, (len(names), len(places)))},
        "move costs per distance": {"move_costs_per_distance": round(move / 10)},
        "budgets with carry-over": {"budgets": [round(10 * move)] * len(plant.periods), "carry_over": True},
    }
