"""Take the building and today's layout from a floor that is drawn to scale in cells."""

from collections.abc import Iterator, Sequence
from itertools import count, product, takewhile
from typing import Any

import attrs
import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.drawing import Drawing, Square, is_rectangle
from floorshift.files.reading.building.hall.sizes import Sizes
from floorshift.files.reading.building.hall.walls import stated_sides
from floorshift.files.reading.building.settings import Settings


class ToScale:
    """It also gives a size to each department that is drawn and has none."""

    def __init__(self, drawing: Drawing, draft: Draft, settings: Settings, sizes: Sizes) -> None:
        self._cell = _cell_size(drawing, draft, settings, sizes)
        draft.options = attrs.evolve(draft.options, cell_size=None)
        self.sides = drawing.columns * self._cell[0], drawing.rows * self._cell[1]
        self.obstacles = list(self._obstacles(drawing.walls))
        if named := [name for name in drawing.walls.values() if name]:
            draft.notes.assumed("Took for obstacles what is drawn and has no flows: {}.", *named)
        self.current: dict[str, Any] = {}
        for at, cells in sorted(drawing.taken.items()):
            name, box, given = draft.departments.names[at], self._around(cells), sizes.taken[:, at].any()
            if not is_rectangle(cells):
                draft.notes.assumed(
                    "Assumed that the first move is free for {}, not drawn as a rectangle.", name
                )
                if not given:
                    sizes.has_area[at], sizes.areas[:, at] = True, len(cells) * np.prod(self._cell)
                continue
            if not given:
                sizes.widths[:, at], sizes.lengths[:, at] = box["width"], box["height"]
            elif not sizes.has_area[at] and sizes.taken[0, at]:
                # Cells are coarse, so a footprint that is given stands at the corner where it is drawn.
                width, length = float(sizes.widths[0, at]), float(sizes.lengths[0, at])
                is_turned = (width - length) * (box["width"] - box["height"]) < 0
                box["width"], box["height"] = (length, width) if is_turned else (width, length)
            self.current[name] = box

    def _around(self, cells: Sequence[Square]) -> dict[str, Any]:
        (top, left), (bottom, right), (across, down) = min(cells), max(cells), self._cell
        width, height = (right - left + 1) * across, (bottom - top + 1) * down
        return {"x": left * across, "y": top * down, "width": width, "height": height}

    def _obstacles(self, walls: dict[Square, str]) -> Iterator[dict[str, Any]]:
        """Blocked cells of one name join into rectangles, as wide and then as long as can be."""
        left = dict(walls)
        for (top, first), name in ((place, left[place]) for place in sorted(walls) if place in left):
            columns = list(takewhile(lambda at: left.get((top, at)) == name, count(first)))  # noqa: B023
            rows = takewhile(lambda row: all(left.get((row, at)) == name for at in columns), count(top))  # noqa: B023
            cells = list(product(rows, columns))
            for cell in cells:
                del left[cell]
            yield self._around(cells) | {"name": name}


def _cell_size(drawing: Drawing, draft: Draft, settings: Settings, sizes: Sizes) -> tuple[float, float]:
    if cell := draft.options.cell_size or settings.sides("cell size", "cell width", "cell height"):
        return cell
    if sides := stated_sides(draft, settings):
        cell, why = (sides[0] / drawing.columns, sides[1] / drawing.rows), ", to fill the floor"
    elif scales := [
        sizes.taken[0, at] / len(cells) for at, cells in drawing.taken.items() if sizes.taken[0, at]
    ]:
        side = float(f"{np.median(scales) ** 0.5:.2g}")
        cell, why = (side, side), ", to suit the sizes given"
    else:
        cell, why = (1, 1), ""
    draft.notes.assumed(
        f"Assumed that a cell of the drawing is {cell[0]:g} × {cell[1]:g}{why} (--cell-size)."
    )
    return cell
