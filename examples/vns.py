"""Variable neighbourhood search (Mladenović and Hansen, 1997) as a compiled mutation.

It keeps every rule of the problem and knows none of them, since `swap_change` prices them all.
"""

import attrs
import numpy as np

import floorshift
from floorshift.layout import LayoutString
from floorshift.layout.kernels import draw, kernel, make_swap, new_stream, pick, signed, swap_change

ROUNDING = 1e-6


@kernel
def shake(swaps, stream, count):
    """Make so many random swaps, each over a random interval of periods."""
    periods, locations = swaps.plan.shape
    for _ in range(count):
        bits = draw(stream)
        a, b = pick(bits, 0, locations), pick(bits, 1, locations)
        one, other = signed(pick(bits, 2, periods)), signed(pick(bits, 3, periods))
        start, end = min(one, other), max(one, other) + 1
        if swap_change(swaps, a, b, start, end) < np.inf:
            make_swap(swaps, a, b, start, end)


@kernel
def improve(swaps):
    """Make each swap that pays, over any interval. Returns whether there was one."""
    periods, locations = swaps.plan.shape
    improved = False
    for a in range(locations):
        for b in range(a):
            for start in range(periods):
                for end in range(start + 1, periods + 1):
                    if swap_change(swaps, a, b, start, end) < -ROUNDING:
                        make_swap(swaps, a, b, start, end)
                        improved = True
    return improved


@floorshift.suits(LayoutString)
@attrs.define
class Vns:
    """Shake and descend. The shake grows with each failure, and is small again after a success."""

    largest: int = floorshift.parameter(8, "The most swaps in a shake.", least=1)
    size: int = attrs.field(default=1, init=False)

    def __call__(self, plan, run):
        def shaken_and_improved(encoding, plan):
            swaps = encoding.swaps(plan)
            shake(swaps, new_stream(run.rng), self.size)
            while improve(swaps) and not run.expired:
                pass
            return swaps.plan

        child = run.encoding.alternate(plan, shaken_and_improved)  # That sees to any copies.
        is_better = run.cost(child) < run.cost(plan)
        self.size = 1 if is_better else self.size % self.largest + 1
        return child if is_better else plan


VNS: floorshift.Recipe = {
    "initialisation": {"part": "random", "size": 1},
    "selection": "best",
    "mutation": Vns,
    "replacement": "plus",
    "stop": {"generations": 300},
}

if __name__ == "__main__":
    free = floorshift.generate(departments=12, periods=5, seed=1, move_share=0.05)
    limited = free.replace(budgets=[500] * 5, apart=[{"departments": ["1", "2"], "distance": 3}])
    for title, problem in (("no rules", free), ("with rules", limited)):
        result = floorshift.solve(problem, VNS)
        print(f"{title:12}{result.cost:8} with {len(result.pricing.moves)} moves")
