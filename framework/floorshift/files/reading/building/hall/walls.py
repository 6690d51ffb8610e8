"""Find the width and height of an open floor."""

import math
import re

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.hall.sizes import Rectangles, Sizes
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.language.names import plain
from floorshift.files.reading.question import Answer, joined
from floorshift.files.reading.schema import Kind, Role, is_height
from floorshift.layout.goods import METRES

Sides = tuple[float, float]

_ROOM_FOR_AREAS, _ROOM_FOR_FOOTPRINTS = 1.2, 2.0
"""An assumed floor's area over that of its departments. Exact footprints pack less well."""
_EMPTIEST = 1 / 1000
"""Departments that take less of their floor are likely to be in another unit."""
_HIGHEST_CEILING = 20
"""In metres."""
_FULL = 0.9
"""What takes this share of a floor, or of its depth, was measured for it."""
_BUILDING = re.compile(r"\b(building|hall|plant|facility|site)\b")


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
        _check_not_ceiling(draft, settings, sides, needed, current)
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


def _check_not_ceiling(
    draft: Draft, settings: Settings, sides: Sides, needed: float, current: Rectangles
) -> None:
    """Ask whether a building's height is its floor's depth, unless the other figures show that it is."""
    spot = settings.spots.get("floor height")
    if not spot or spot.column.is_stated or draft.options.floor_size or "floor size" in settings.spots:
        return
    table, column = spot.table, spot.column
    captions = table.captions[:-1] if table.block.sheet.name else table.captions
    words = plain(" ".join([column.heading, *captions]))
    if not is_height(column.heading) or "floor" in words or not _BUILDING.search(words):
        return
    (width, height), unit = sides, draft.values.lengths.unit
    # With no unit only its proportions tell: few halls are half as high as they are wide.
    is_too_high = height > (min(width, _HIGHEST_CEILING / METRES[unit]) if unit else width / 2)
    lengths = [own for listed in draft.of(Kind.DEPARTMENTS) for own in listed.all(Role.LENGTH)]
    is_their_word = any(is_height(own.heading) for own in lengths)
    reach = max((box["y"] + box["height"] for box in current.values()), default=0)
    share = round(max(reach / height, needed / (width * height)), 3) if width and height else 0
    if is_too_high or is_their_word or _FULL <= share <= 1:
        return
    across = settings.spots["floor width"]
    unread = joined(table.without(column).options, across.table.without(across.column).options)
    answers = [
        table.saying({column: "floor height"}, "it is the floor's depth"),
        Answer("it is the ceiling's, and a floor is to be assumed", unread),
    ]
    spot.ask(
        "this height may be the ceiling's. If so, add the building's Length, or give --floor-size.",
        *(answers if share <= 1 else reversed(answers)),
    )
