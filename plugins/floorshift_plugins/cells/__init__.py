"""Parts for floors of locations, on the layout string of Conway and Venkataramanan (1994)."""

import floorshift
from floorshift.layout import LayoutString


@floorshift.suits(floorshift.Problem)
def layout_string(problem: floorshift.Problem) -> LayoutString:
    """For each period, the department at each location."""
    return LayoutString(problem)
