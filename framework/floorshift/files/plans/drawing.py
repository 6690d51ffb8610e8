"""Read a drawing that Floorshift wrote, after a planner has moved its blocks. All else in it is skipped."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import attrs
import numpy as np
import shapely

from floorshift.files.dxf import names
from floorshift.files.dxf.figures import Figure, Model
from floorshift.files.dxf.footprints import of_block
from floorshift.files.dxf.geometry import EXACT, Frame, hull
from floorshift.files.plans.cells import Spot
from floorshift.files.reading.sheets import Sheet, Source
from floorshift.layout import Box, InputError, Plan, Plant, Row, fields
from floorshift.layout.floor import Floor
from floorshift.layout.pricing import figure


def plan_in(source: Source, problem: Plant) -> Plan:
    """The plan that the blocks on the periods' layers show."""
    model, layers = source.model, names.layers(problem)
    department_of = {block.lower(): department for department, block in names.blocks(problem).items()}
    blocks: dict[str, list[tuple[str, Figure]]] = defaultdict(list)
    for block in model.figures:
        if not block.block and (department := department_of.get(block.name.lower())):
            blocks[block.layer.lower()].append((department, block))
    try:
        if not any(layer.lower() in blocks for layer in layers.values()):
            raise InputError(
                f"no department’s block is on a period’s layer ({fields.listing(layers.values(), 3)}). "
                "Give a drawing that `solve --out` wrote for this problem, with its blocks not exploded."
            )
        frame = _frame(model, problem.drawn_floor)
        rows = [
            dict(_rows(source.name, blocks.pop(layer.lower(), []), frame, problem))
            for layer in layers.values()
        ]
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None
    plan = [problem.from_rows(layout) for layout in rows]
    try:
        problem.price(plan)
    except InputError as error:
        blocks.pop(names.TODAY.lower(), None)
        strays = (
            f'"{department}" is on the layer "{block.layer}": put it on that of its period.'
            for others in blocks.values()
            for department, block in others
            if f'"{department}"' in str(error)
        )
        lost = "A block that was exploded, renamed or made part of another is not found: undo that."
        raise InputError(f"{source.name}: {error} {next(strays, lost)}") from None
    return plan


def _frame(model: Model, floor: Floor) -> Frame:
    """Where the floor is, since the whole drawing may have been moved and turned onto a site plan.

    Its outline begins at the bottom left. If that was redrawn, up is the way in which the texts can be read.
    """
    drawn = [one for one in model.figures if one.is_drawn and not one.block]
    own = [one.line for one in drawn if one.layer.lower() == names.OUTLINE.lower()]
    area = floor.outlines[0].width * floor.outlines[0].height
    moved = [one.line for one in drawn if np.isclose(one.inside.area, area, rtol=1e-4)]
    if not (lines := own or moved):
        raise InputError(f'the floor\'s outline is gone. Draw it again, on the layer "{names.OUTLINE}".')
    outline = hull(lines)
    start, end = shapely.get_coordinates(lines)[:2]
    first = np.degrees(np.arctan2(*(end - start)[::-1]))
    angles = [first, *sorted(first + np.array([90, 180, 270]), key=lambda angle: -np.cos(np.radians(angle)))]
    texts = np.array([one.direction for one in model.figures if one.type in ("TEXT", "ATTRIB")])
    frames = [Frame.around(outline, angle, decimals=EXACT) for angle in angles]
    for frame in frames:
        box, slopes = frame.box(frame.local(outline)), (texts - frame.angle + 45) % 360
        fits = np.allclose((box.width, box.height), (floor.width, floor.height), rtol=1e-4)
        if fits and 2 * np.count_nonzero(slopes < 180) >= len(texts):
            return frame
    box = frames[0].box(frames[0].local(outline))
    raise InputError(
        f'the layer "{names.OUTLINE}" measures {figure(box.width)} × {figure(box.height)}, '
        f"but the floor is {figure(floor.width)} × {figure(floor.height)}. If the whole drawing was "
        "scaled, undo that. If the floor has changed, redraw its outline."
    )


def _rows(
    file: str, blocks: Sequence[tuple[str, Figure]], frame: Frame, problem: Plant
) -> Iterator[tuple[str, Row]]:
    """For each department of one period, what a table would have under the problem's columns."""
    taken: dict[object, Figure] = {}
    for department, block in blocks:
        values = _values(block, frame, problem.drawn_floor) | {"department": department}
        if (other := taken.setdefault(department, block)) is not block:
            raise InputError(
                f"{block}: this was copied, and is at {other.place} too. Keep one on each layer."
            )
        if (other := taken.setdefault((values.get("location", block),), block)) is not block:
            raise InputError(f'{block}: this shares {values["location"]} with "{other.name}". Move one.')
        if not values.keys() >= set(problem.columns):
            raise InputError(f"the plan of a {type(problem).__name__} cannot be read from a drawing.")
        sheet = Sheet(file, "", [[*values.values()]], origins=[str(block)])
        yield department, {heading: Spot(sheet, 0, at) for at, heading in enumerate(values)}


def _values(block: Figure, frame: Frame, floor: Floor) -> dict[str, str | float]:
    thing = of_block(block)
    if not thing.shape:
        raise InputError(f"{block}: the block has no outline. Draw one in it.")
    if (turn := thing.turn(frame)) is None:
        degrees = (block.matrix.ux.angle_deg - frame.angle) % 360
        raise InputError(f"{block}: this is turned by {degrees:.5g}°. Turn it to 0, 90, 180 or 270°.")
    points = filter(None, map(thing.mark, (names.DROP_OFF, names.PICK_UP)))
    if thing.is_mirrored and not all(point.entity.dxf.insert.is_null for point in points):
        raise InputError(
            f"{block}: this is mirrored, and its pick-up and drop-off points with it. A department can only "
            "be turned: mirror it back."
        )
    box = frame.box(frame.local(thing.shape))
    values: dict[str, str | float] = attrs.asdict(box) | {"turn": float(turn)}
    values["storey"], centre = floor.located(box.centre)
    values["x"], values["y"] = map(frame.rounded, np.add((box.x, box.y), np.subtract(centre, box.centre)))
    if floor.sites:
        dot = Box(*box.centre, 0, 0).inset(-1e-9)
        if not (site := next((one for one in floor.sites if one.box.overlaps(dot)), None)):
            raise InputError(f"{block}: its centre is off the floor. Move it onto a location.")
        values["location"] = site.name
    return values
