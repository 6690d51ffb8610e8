"""The encoding in bays.

Bays run the full height of the floor and lie side by side. Each is as wide as its departments need.
"""

import floorshift
from floorshift_plugins.hall.bays.encoding import FlexibleBays


@floorshift.suits(floorshift.HallProblem)
def flexible_bays(problem: floorshift.HallProblem) -> FlexibleBays:
    """For each period, the departments in order, bay by bay."""
    return FlexibleBays(problem)


@floorshift.hookimpl
def floorshift_encoding() -> floorshift.Offer:
    return {"flexible-bays": flexible_bays}
