"""Settle the width and height of an open floor."""

import math
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.hall.sizes import Rectangles, Sizes
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.doubt import Way
from floorshift.files.reading.finding import Form, Table
from floorshift.files.reading.finding.views import Place
from floorshift.files.reading.language.kinds import Kind
from floorshift.files.reading.language.names import plain
from floorshift.files.reading.language.numerals import is_number, plain_value, sides_in
from floorshift.files.reading.language.roles import Role, role_of
from floorshift.files.reading.language.settings import FLOOR
from floorshift.files.reading.recognising import Verdict
from floorshift.files.reading.sheets import Cell, text_of

Sides = tuple[float, float]
_ROOM = {False: 1.2, True: 2.0}
"""An assumed floor's area over that of its departments. Exact footprints pack less well."""


def stated_sides(draft: Draft, settings: Settings) -> Sides | None:
    """The floor's width and height, if an option or a setting gives them."""
    return draft.options.floor_size or settings.sides("floor size", "floor width", "floor height")


def unstated_sides(draft: Draft, sizes: Sizes, current: Rectangles, path_width: float) -> Sides:
    """Two unread numbers that suit a floor, or else today's extent, or else a square with room to spare."""
    needed, longest = (
        float(sizes.taken.sum(axis=1).max()),
        max(map(max, sizes.footprints.values()), default=0),
    )
    width = max((box["x"] + box["width"] for box in current.values()), default=0)
    height = max((box["y"] + box["height"] for box in current.values()), default=0)
    why = "the extent of today's layout"
    if width * height < needed or not width:
        with_paths = ((np.sqrt(sizes.taken) + path_width) ** 2).sum(axis=1, where=sizes.taken > 0).max()
        area = max(needed * _ROOM[longest > 0], with_paths * _ROOM[False])
        side = max(float(f"{math.sqrt(area):.3g}"), longest + path_width) or 1
        width, height = max(width, side), max(height, side)
        why = f"with {'half' if longest else 'a fifth'} or more to spare"
    for table, sides, is_named in sorted(_candidates(draft, needed), key=lambda found: not found[2])[:1]:
        if is_named:
            draft.add(
                verdict := Verdict(Kind.SETTINGS, table, "it has a width and a length that hold everyone")
            )
            draft.accept([verdict])
            draft.notes.assumed(
                f"Took {table.address} for the floor, {sides[0]:g} × {sides[1]:g} (--floor-size)."
            )
            return sides
        table.ask(
            f"no floor is given, and {sides[0]:g} and {sides[1]:g} here might be its width and height.",
            Way("they are the floor's sides", {"floor_size": f"{sides[0]:.15g}x{sides[1]:.15g}"}),
            Way("any floor with room to spare will do", {"floor_size": f"{width:.15g}x{height:.15g}"}),
        )
    draft.notes.assumed(f"Assumed a floor of {width:g} × {height:g}, {why} (--floor-size).")
    return width, height


def _candidates(draft: Draft, needed: float) -> Iterator[tuple[Table, Sides, bool]]:
    """Unread pairs of numbers that would make a floor of a likely size, and whether words name them."""
    for sheet in draft.ledger.sheets:
        for block in (block for block in draft.ledger.blocks(sheet) if len(block) <= 12):
            rows, columns = (sorted(set(line)) for line in zip(*block, strict=True))
            table = Table(
                sheet, Form.LOOSE, columns[0], columns[-1] + 1, rows=rows, home=draft.ledger.home(sheet)
            )
            named = _named_sides(block)
            # A title may end in the sides: "Hall 24 x 15 m".
            bare = (re.sub(r"^\D+(?=\d.*[x×] ?\d)", "", text_of(cell)[:100]) for cell in block.values())
            texts = [part for text in bare for part in sides_in(text) or [text]]
            numbers = [plain_value(text) for text in texts if is_number(text)]
            for width, height in [named] if named else reversed([*pairwise(numbers)] * (len(numbers) < 4)):
                if (
                    needed <= width * height <= (50 if named else 8) * needed
                    and 0.1 * width < height < 10 * width
                ):
                    yield table, (width, height), bool(named or re.fullmatch(FLOOR, plain(sheet.name)))


def _named_sides(block: Mapping[Place, Cell]) -> Sides | None:
    """The numbers beside or under the words for a width and a length."""
    found = {}
    for (row, column), cell in block.items():
        values = [block.get(place) for place in ((row, column + 1), (row + 1, column))]
        if isinstance(cell, str) and (value := next(filter(is_number, values), None)):
            found[role_of(cell) or role_of(cell.replace("_", " ").rpartition(" ")[2])] = plain_value(
                text_of(value)
            )
    return (found[Role.WIDTH], found[Role.LENGTH]) if found.keys() >= {Role.WIDTH, Role.LENGTH} else None
