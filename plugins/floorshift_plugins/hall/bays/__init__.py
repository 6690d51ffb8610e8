"""The encodings in bays.

Bays run the full height of the floor and lie side by side. Each is as wide as its departments need.
"""

import floorshift
from floorshift_plugins.hall.bays.encoding import FlexibleBays
from floorshift_plugins.hall.bays.stacked.encoding import StackedBays


@floorshift.suits(floorshift.BayProblem)
def flexible_bays(problem: floorshift.BayProblem) -> FlexibleBays:
    """For each period, the departments in order, bay by bay."""
    return FlexibleBays(problem)


@floorshift.suits(floorshift.BayProblem)
def stacked_bays(problem: floorshift.BayProblem) -> StackedBays:
    """Bays on any open floor: each department takes the first free place down its bay."""
    return StackedBays(problem)


@floorshift.hookimpl
def floorshift_encoding() -> floorshift.Offer:
    return {"flexible-bays": flexible_bays, "stacked-bays": stacked_bays}
