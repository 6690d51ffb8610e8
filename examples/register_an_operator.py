"""Register a mutation of your own, and use it in the paper's algorithm.

This file is a plugin as it stands:

    floorshift solve plant.json --plugin register_an_operator.py --algorithm gadp-urban \\
        --set mutation=hold-layout --set mutation.span=2
"""

import attrs

import floorshift
from floorshift import Genome, Run


@attrs.frozen
class HoldLayout:
    """Keep one period's layout for the periods that follow."""

    span: int = floorshift.parameter(1, "For how many periods.", least=1, tune=(1, 4))

    def __call__(self, plan: Genome, run: Run) -> Genome:
        start = run.rng.integers(len(plan))
        child = plan.copy()  # The plan handed in is read-only.
        child[start : start + self.span + 1] = plan[start]
        return child


@floorshift.hookimpl
def floorshift_mutation() -> floorshift.Offer:
    return {"hold-layout": HoldLayout}


if __name__ == "__main__":
    problem = floorshift.generate(departments=12, periods=5, seed=1)
    recipe = {"extends": "gadp-random", "mutation": {"part": "hold-layout", "span": 2}}
    result = floorshift.solve(problem, recipe, plugins=[__file__], generations=200)

    print(f"cost {result.cost}")
    for part in result.parts:
        print(f"{part.part:16}{part.calls:4} calls{part.accepted:5} accepted{part.bests:4} new bests")
