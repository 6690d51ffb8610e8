"""An open floor and its departments, in the shapes that the drawings know."""

from collections.abc import Iterator, Mapping

import numpy as np

from floorshift.layout.distances import METRICS
from floorshift.layout.fields import Floats
from floorshift.layout.floor import Box, Feature, Floor, Place
from floorshift.layout.hall import formula, rectangles
from floorshift.layout.hall.data import Rectangle, Shop
from floorshift.layout.pricing import figure


def floor(shop: Shop) -> Floor:
    """The empty floor, to scale."""
    hall = shop.floor
    what = "Each storey" if hall.storeys else "The floor"
    caption = f"{what} is {figure(hall.width)} × {figure(hall.height)}, with (0, 0) at the top left."
    captions = f"Drawn to scale. {caption}", f"Drawn roughly to scale. {caption}"
    path_width = None if hall.metric in METRICS else hall.vehicle_width
    features = tuple(one for storey in range(hall.stack.count) for one in _features(shop, storey))
    width, height = hall.stack.extent.tolist()
    return Floor(width, height, len(shop.departments), (), *captions, features, path_width=path_width)


def places(shop: Shop, placed: Mapping[str, Rectangle]) -> dict[str, Place]:
    """Where each of these departments is drawn."""
    boxes, turns = shop.rectangles_of(placed), shop.turns_of(placed)
    entries, exits = formula.points(shop, boxes, turns).tolist()
    return {
        department: Place(
            Box(*boxes[i].tolist()),
            fixed=department in shop.fixed,
            turn=90 * int(turns[i]),
            clearance=float(shop.clearances[i]),
            points=(tuple(entries[i]), tuple(exits[i])) if shop.has_points[i] else None,
        )
        for i, department in enumerate(shop.departments)
        if department in placed
    }


def _features(shop: Shop, storey: int) -> Iterator[Feature]:
    """What lies within the walls of one storey."""
    hall, outline = shop.floor.levels[storey], shop.floor.stack.outlines[storey]
    origin = outline[:2]

    def within_walls(rectangle: Floats) -> Box:
        return Box(*rectangles.common(rectangle + np.append(origin, [0, 0]), outline).tolist())

    for name in hall.storeys:
        yield Feature("storey", Box(*outline.tolist()), name)
    zones: dict[Box, list[str]] = {}
    for department in shop.departments:
        own = [
            one for one in shop.allowed.get(department, ()) if storey in shop.floor.stack.storeys_with(one)
        ]
        for zone in rectangles.stacked(own):
            zones.setdefault(within_walls(zone), []).append(department)
    for box, departments in zones.items():
        yield Feature("zone", box, ", ".join(departments))
    obstacles = rectangles.stacked(hall.obstacles)
    if hall.margin:
        near, far = hall.margin, np.array([hall.width, hall.height]) - hall.margin
        walls = [[0, 0, hall.width, near], [0, 0, near, hall.height]]
        walls += [[0, far[1], hall.width, near], [far[0], 0, near, hall.height]]
        for band in np.vstack([walls, rectangles.grown(obstacles, hall.margin)]):
            yield Feature("margin", within_walls(band))
    for aisle, name, strip in zip(hall.aisles, hall.aisle_names, hall.strips, strict=True):
        start, end = (tuple((origin + aisle[at]).tolist()) for at in ("from", "to"))
        yield Feature("aisle", within_walls(strip), name, (start, end), aisle.get("one_way", False))
    for obstacle, rectangle in zip(hall.obstacles, obstacles, strict=True):
        if (box := within_walls(rectangle)).width and box.height:
            yield Feature(
                "passable" if obstacle.get("passable") else "obstacle", box, obstacle.get("name", "")
            )
    for lift, rectangle in zip(hall.lifts, rectangles.stacked(hall.lifts), strict=True):
        yield Feature("lift", within_walls(rectangle), lift.get("name", ""))
