"""The layout string of Conway and Venkataramanan (1994): each period's layout, location by location."""

import floorshift
from floorshift.layout import LayoutString


@floorshift.suits(floorshift.Problem)
def layout_string(problem: floorshift.Problem) -> LayoutString:
    """For each period, the department at each location."""
    return LayoutString(problem)


@floorshift.hookimpl
def floorshift_encoding() -> floorshift.Offer:
    return {"layout-string": layout_string}
