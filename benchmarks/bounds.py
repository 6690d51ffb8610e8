"""How near the lower bound is to the best known cost, and what it takes beside the search."""

import functools

import floorshift
from harness import problem, published, table, timed, warm

PUBLIC = (
    "conway",
    "P17",
    "P33",
    "P33+P34",
    "bur26a",
    "nug30",
    "sko100a",
    "dre42",
    "planted-120",
    "lines-120",
)
GENERATED = {"generated 30 × 1000": 4, "generated 300 × 5": 2, "generated 1000 × 1": 6}
"""With the seconds that each is searched for. Their best known cost is what that search finds."""


def main() -> str:
    cases = [
        *((name, problem(name), 1, published(name)["reference"]) for name in PUBLIC),
        *((name, problem(name), seconds, None) for name, seconds in GENERATED.items()),
    ]
    warm("P17", "hybrid")
    rows = []
    for name, plant, seconds, reference in cases:
        result = floorshift.solve(plant, "hybrid", seconds=seconds, islands=1)
        share = timed(functools.partial(getattr, result, "lower_bound")) / result.seconds
        bound, best = result.lower_bound, reference or result.cost
        rows.append([name, seconds, "none" if bound is None else f"{1 - bound / best:.1%}", f"{share:.1%}"])
    return table(["Problem", "Seconds", "Bound below the best known", "Share of the search's time"], rows)
