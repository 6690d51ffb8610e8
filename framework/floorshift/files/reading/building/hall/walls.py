"""Find the width and height of an open floor."""

import math

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.hall.sizes import Rectangles, Sizes
from floorshift.files.reading.building.settings import Settings

Sides = tuple[float, float]

_ROOM_FOR_AREAS, _ROOM_FOR_FOOTPRINTS = 1.2, 2.0
"""An assumed floor's area over that of its departments. Exact footprints pack less well."""
_EMPTIEST = 1 / 1000
"""Departments that take less of their floor are likely to be in another unit."""


def stated_sides(draft: Draft, settings: Settings) -> Sides | None:
    """The floor's width and height, if an option or a setting gives them."""
    return draft.options.floor_size or settings.sides("floor size", "floor width", "floor height")


def walls(draft: Draft, settings: Settings, sizes: Sizes, current: Rectangles, drawn: Sides | None) -> Sides:
    """The sides that are stated or drawn, or else today's extent, or else a square with room to spare."""
    needed, lengths = float(sizes.taken.sum(axis=1).max()), draft.values.lengths
    if sides := stated_sides(draft, settings) or drawn:
        is_likely = _EMPTIEST * sides[0] * sides[1] < needed < 1.5 * sides[0] * sides[1]
        if lengths.units and not lengths.usual and not is_likely and sizes.first:
            floor = f"{sides[0]:g} × {sides[1]:g}"
            lengths.ask(
                sizes.first, f"these sizes do not suit a floor of {floor}, if all are in {lengths.unit}."
            )
        return sides
    width = max((box["x"] + box["width"] for box in current.values()), default=0)
    height = max((box["y"] + box["height"] for box in current.values()), default=0)
    why = "the extent of today's layout"
    if width * height < needed or not width:
        longest = max(map(max, sizes.footprints.values()), default=0)
        path = draft.options.path_width or settings.number("path width") or 0
        with_paths = ((np.sqrt(sizes.taken) + path) ** 2).sum(axis=1, where=sizes.taken > 0).max()
        area = max(
            needed * (_ROOM_FOR_FOOTPRINTS if longest else _ROOM_FOR_AREAS), with_paths * _ROOM_FOR_AREAS
        )
        side = max(float(f"{math.sqrt(area):.3g}"), longest + path) or 1
        width, height = max(width, side), max(height, side)
        why = f"with {'half' if longest else 'a fifth'} or more to spare"
    draft.notes.assumed(f"Assumed a floor of {width:g} × {height:g}, {why} (--floor-size).")
    return width, height
