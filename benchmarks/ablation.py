"""What is each part of `hybrid` worth? Drop or swap one at a time, at equal time on one core."""

import argparse
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import floorshift
from floorshift.engine.recipe import SLOTS
from floorshift.layout import Plant
from floorshift.study import Table, compare

PLAIN = {
    "initialisation": ("random", "urban"),
    "selection": ("tournament", "random"),
    "crossover": ("single-point", "point-to-point"),
    "mutation": ("swap", "craft"),
    "replacement": ("worst-if-unique", "generational"),
}
"""Textbook parts for each slot. The first that `hybrid` does not use stands in for what it does."""
PUBLIC = ("P33", "P33+P34")
SIZES = ((20, 5), (20, 10), (25, 5), (25, 10), (30, 5), (30, 10), (36, 5), (36, 8), (42, 5), (42, 8))
CORE_SECONDS = 440
"""The search time of the whole study, which is shared out among however many variants there are."""


def swaps() -> dict[str, list[Any]]:
    """For the recipe as it stands: a plain part for each slot, and each switch that is on turned off."""
    recipe: dict[str, Any] = dict(floorshift.solve(floorshift.generate(4, 2), "hybrid", generations=0).recipe)
    changes: dict[str, list[Any]] = {}
    for slot in SLOTS[1:]:
        tables = recipe.get(slot, [])
        tables = tables if isinstance(tables, list) else [tables]
        used = [table["part"] for table in tables]
        changes[slot] = [name for name in PLAIN[slot] if name not in used][:1]
        for place, table in enumerate(tables, 1):
            which = table["part"] if used.count(table["part"]) == 1 else place
            switches = [name for name, value in table.items() if value is True and name != "optional"]
            changes |= {f"{slot}.{which}.{name}": [False] for name in switches}
    return {path: values for path, values in changes.items() if values}


def problems(data: Path, quick: bool) -> dict[str, Plant]:
    """Generated problems, and the public ones if the folder has them."""
    sizes = [(12, 3)] if quick else SIZES
    found: dict[str, Plant] = {f"{n}x{t}": floorshift.generate(n, t, seed=700 + n + t) for n, t in sizes}
    files = [] if quick else [data / "instances" / f"{name}.json" for name in PUBLIC]
    return found | {file.stem: floorshift.read(file) for file in files if file.exists()}


def main(arguments: Sequence[str] | None = None) -> None:
    """Print what each change costs."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few seconds, to see that it runs")
    default = os.environ.get("FLOORSHIFT_DATA", Path(__file__).resolve().parents[2] / "shared")
    parser.add_argument("--data", type=Path, default=default, help="the folder of public data")
    parser.add_argument("--seconds", type=float, help="for each run (default: about four minutes in all)")
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--out", type=Path, help="a folder for the runs and the report")
    parser.add_argument("--workers", type=int, help="runs at once (default one per core)")
    options = parser.parse_args(arguments)
    cases, changes = problems(options.data, options.quick), swaps()
    design: dict[str, Any] = {"algorithms": ["hybrid"], "ablate": True, "swaps": changes}
    variants = compare(floorshift.generate(4, 2), seeds=1, generations=0, workers=0, **design).algorithms
    shared_out = round(CORE_SECONDS / (len(cases) * len(variants) * options.seeds), 1)
    seconds = options.seconds or (0.02 if options.quick else shared_out)
    study = compare(
        cases, seeds=options.seeds, seconds=seconds, out=options.out, workers=options.workers, **design
    )

    evidence, rows = study.evidence, []
    for name in study.algorithms[1:]:
        tests = [contrast for contrast in evidence.contrasts if contrast.second == name]
        if not tests:
            rows.append([name, "failed", "", ""])
            continue
        more = evidence.gaps[name].mean - evidence.gaps["hybrid"].mean
        record = "–".join(str(sum(counts)) for counts in zip(*(test.record for test in tests), strict=True))
        rows.append([name, f"{more:+.3f}%", record, f"{max(test.adjusted for test in tests):.3f}"])
    title = f"Ablation of hybrid: {len(cases)} problems, {seconds:g} s a run on one core"
    headings = ["Change", "Cost over hybrid", "Hybrid won–tied–lost", "Holm's p"]
    print(Table(title, headings, rows, " ".join(evidence.caveats)).markdown())


if __name__ == "__main__":
    main()
