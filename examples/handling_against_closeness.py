"""A layout with two objectives: the cost of handling, and how far it strays from a closeness chart.

It prints the plans that no other beats in both, and plots them in front.svg.
"""

import floorshift
from floorshift import Genome
from floorshift.layout import LayoutString

PLANT = floorshift.generate(departments=9, periods=1, seed=2)

# Muther's ratings, from "absolutely necessary" down to "undesirable", for a few pairs of departments.
WEIGHTS = {"A": 4, "E": 3, "I": 2, "O": 1, "X": -4}
CHART = {
    (0, 8): "A",
    (1, 5): "A",
    (2, 6): "E",
    (3, 4): "E",
    (4, 8): "I",
    (6, 7): "O",
    (0, 3): "X",
    (2, 5): "X",
}


class TwoCosts(LayoutString):
    """The usual genome. Its cost is a pair, of which the first is the usual one."""

    def cost(self, genome: Genome) -> tuple[float, float]:  # type: ignore[override]
        location_of = genome[0].argsort()
        remoteness = sum(
            WEIGHTS[rating] * PLANT.distances[0, location_of[one], location_of[other]]
            for (one, other), rating in CHART.items()
        )
        return super().cost(genome), remoteness


if __name__ == "__main__":
    outcome = floorshift.search(PLANT, {"extends": "nsga2", "encoding": TwoCosts}, seed=1)
    print("Handling  Remoteness  Layout")
    for member in outcome.front:
        handling, remoteness = member.objectives
        (layout,) = outcome.encoding.decode(member.genome)
        print(f"{handling:8.0f}  {remoteness:10.0f}  {' '.join(layout)}")
    floorshift.plot_front(outcome, "front.svg", names=["Handling cost", "Distance, weighted by closeness"])
