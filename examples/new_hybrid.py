"""A new hybrid with no code of its own: several parts in a slot, and the run learns which to use."""

import floorshift

HYBRID: floorshift.Recipe = {
    # Initialisations pool what they make.
    "initialisation": [{"part": "urban", "size": 4}, {"part": "random", "size": 12}],
    "selection": {"part": "tournament", "parents": 2},
    "crossover": ["dp", "single-point"],
    "mutation": ["swap", "craft", {"part": "tabu", "steps": 30}],
    "replacement": "worst-if-unique",
    # Without this, both crossovers would breed, and every child would pass through all three mutations.
    "adaptive": True,
    "islands": 2,
    "stop": {"generations": 150},
}

if __name__ == "__main__":
    problem = floorshift.generate(departments=12, periods=5, seed=1)
    result = floorshift.solve(problem, HYBRID)

    print(f"cost {result.cost}")
    for part in result.parts:
        if part.slot in ("crossover", "mutation"):
            print(f"{part.part:14}{part.calls:4} calls{part.bests:4} new bests")
