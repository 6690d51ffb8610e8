"""Assemble GADP and CVGA from their parts, then vary one part at a time."""

from pathlib import Path

import floorshift

GADP: floorshift.Recipe = {
    "initialisation": "random",
    "selection": {"part": "tournament", "parents": 10, "phi": 0.75},
    "crossover": "dp",
    "mutation": {"part": "craft", "rate": 0.05},
    "replacement": "worst-if-unique",
}

CVGA: floorshift.Recipe = {
    "initialisation": "random",
    "selection": {"part": "tournament", "parents": 40, "phi": 0.5, "unique": False},
    "crossover": {"part": "single-point", "repair": "random"},
    "replacement": {"part": "generational", "unique": True},
}

VARIANTS: dict[str, floorshift.Recipe | Path] = {
    "GADP": GADP,
    # A table that names no part changes only the values that it gives.
    "GADP, 2 parents": {"extends": GADP, "selection": {"parents": 2}},
    "GADP, Urban's pool": {"extends": GADP, "initialisation": "urban"},
    "CVGA": CVGA,
    "CVGA with CRAFT": Path(__file__).with_name("cvga_with_craft.toml"),
}

if __name__ == "__main__":
    problem = floorshift.generate(departments=12, periods=5, seed=1)
    # One seed only shows the way. `floorshift compare` tells whether a difference is real.
    for name, recipe in VARIANTS.items():
        print(f"{name:20}{floorshift.solve(problem, recipe, generations=40).cost}")
