"""Read the drawing back, after a planner has changed it."""

import io
from collections.abc import Iterable, Iterator

import attrs
from ezdxf import bbox, recover
from ezdxf.document import Drawing
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.insert import Insert
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import BoundingBox, Vec3

from floorshift.files.dxf import names
from floorshift.files.reading.sheets import Source
from floorshift.layout import Box, InputError, Plan, Plant, Row, fields
from floorshift.layout.pricing import figure

_BINARY = b"AutoCAD Binary DXF"
_SKEW = 0.01
"""The degrees by which a block may miss a right angle."""
_DECIMALS = 12
"""More are only the noise of turning a block."""
_NO_ROOM = ("ATTDEF", "TEXT", "MTEXT", "DIMENSION")


def plan_in(source: Source, problem: Plant) -> Plan:
    """The plan that the blocks on the periods' layers show. All else in the drawing is the planner's own."""
    try:
        return _Reader(_opened(source.data), problem).plan()
    except InputError as error:
        raise InputError(f"{source.name}: {error}") from None


def _opened(data: bytes) -> Drawing:
    if data.startswith(b"AC10"):
        raise InputError("this is a DWG drawing. Save it as DXF.")
    try:
        if data.startswith(_BINARY):
            return Drawing.load(binary_tags_loader(data))
        return recover.read(io.BytesIO(data))[0]
    except Exception as error:  # A damaged file can raise nearly anything in ezdxf.
        raise InputError(f"this cannot be read as DXF ({str(error).strip()}). Save it again.") from None


@attrs.frozen
class _Value:
    """Something that a block shows, in the part of a cell of the plan's table."""

    value: str | float
    name: str

    @property
    def text(self) -> str:
        return str(self.value)

    def number(self) -> float:
        return float(self.value)

    def one_of(self, names: tuple[str, ...], kind: str) -> str:
        return self.text

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")


class _Reader:
    def __init__(self, drawing: Drawing, problem: Plant) -> None:
        self._drawing, self._problem, self._floor = drawing, problem, problem.drawn_floor
        self._layers, self._blocks = names.layers(problem), names.blocks(problem)
        self._inserts: dict[str, list[Insert]] = {department: [] for department in problem.departments}
        department_of = {block.lower(): department for department, block in self._blocks.items()}
        for entity in drawing.modelspace():
            if isinstance(entity, Insert) and (department := department_of.get(entity.dxf.name.lower())):
                self._inserts[department] += entity.multi_insert() if entity.mcount > 1 else [entity]
        self._corner = self._top_left()

    def plan(self) -> Plan:
        rows = [dict(self._rows(period)) for period in self._layers]
        if not any(rows):
            raise InputError(
                f"no department’s block is on a period’s layer ({fields.listing(self._layers.values(), 3)}). "
                "Give a drawing that `solve --out` wrote for this problem, with its blocks not exploded."
            )
        plan = [self._problem.from_rows(layout) for layout in rows]
        try:
            self._problem.price(plan)
        except InputError as error:
            raise InputError(f"{error} {self._whereabouts(str(error))}") from None
        return plan

    def _top_left(self) -> Vec3:
        """Where the floor's corner is, since the whole drawing may have been moved onto a site plan."""
        floor, space = self._floor, self._drawing.modelspace()
        outline = _extent(one for one in space if one.dxf.layer.lower() == names.OUTLINE.lower())
        if not outline.has_data:
            return Vec3(0, floor.height)
        if not outline.size.vec2.isclose(Vec3(floor.width, floor.height).vec2, rel_tol=1e-4):
            raise InputError(
                f'the layer "{names.OUTLINE}" measures {figure(outline.size.x)} × {figure(outline.size.y)}, '
                f"but the floor is {figure(floor.width)} × {figure(floor.height)}. If the whole drawing was "
                "scaled or turned, undo that. If the floor has changed, redraw its outline."
            )
        return Vec3(outline.extmin.x, outline.extmin.y + floor.height)

    def _rows(self, period: str) -> Iterator[tuple[str, Row]]:
        layer, standing_at = self._layers[period], dict[object, str]()
        for department, inserts in self._inserts.items():
            here = [insert for insert in inserts if insert.dxf.layer.lower() == layer.lower()]
            where = f'layer "{layer}", block "{self._blocks[department]}"'
            if here[1:]:
                places = " and ".join("({:g}, {:g})".format(*one.dxf.insert.vec2) for one in here[:2])
                raise InputError(f"{where}: this was copied, and stands at {places}. Keep one on each layer.")
            if here:
                values = self._values(here[0], where) | {"period": period, "department": department}
                other = standing_at.setdefault(values.get("location", where), department)
                if other != department:
                    raise InputError(f'{where}: this shares {values["location"]} with "{other}". Move one.')
                yield department, {heading: _Value(value, where) for heading, value in values.items()}

    def _values(self, insert: Insert, where: str) -> dict[str, str | float]:
        """What a table would have under the problem's columns."""
        box, turn = self._box(insert, where), _turn(insert, where)
        values: dict[str, str | float] = attrs.asdict(box) | {"turn": turn}
        if self._floor.sites:
            centre = Box(*box.centre, 0, 0).inset(-1e-9)
            if not (site := next((one for one in self._floor.sites if one.box.overlaps(centre)), None)):
                raise InputError(f"{where}: its centre is off the floor. Move it onto a location.")
            values["location"] = site.name
        if not values.keys() >= set(self._problem.columns):
            raise InputError(f"the plan of a {type(self._problem).__name__} cannot be read from a drawing.")
        return values

    def _box(self, insert: Insert, where: str) -> Box:
        """The floor that it covers. Its block may have been redrawn as the machine looks."""
        own = _extent(one for one in insert.block() or () if not _is_mark(one, *names.MARKS))
        if not own.has_data:
            raise InputError(f"{where}: the block has no outline. Draw one in it.")
        placed = BoundingBox(insert.matrix44().transform_vertices(own.cube_vertices()))
        sides = placed.extmin.x - self._corner.x, self._corner.y - placed.extmax.y, *placed.size.vec2
        return Box(*(round(side, _DECIMALS) + 0.0 for side in sides))

    def _whereabouts(self, complaint: str) -> str:
        """What may have become of the blocks that the problem misses."""
        ours = {layer.lower() for layer in (*self._layers.values(), names.TODAY)}
        for department, inserts in self._inserts.items():
            strays = [one.dxf.layer for one in inserts if one.dxf.layer.lower() not in ours]
            if strays and f'"{department}"' in complaint:
                return f'"{department}" is on the layer "{strays[0]}": put it on that of its period.'
        return (
            "A block that was exploded, renamed or made part of another is not found: undo that, or insert "
            "it again on its period’s layer."
        )


def _extent(entities: Iterable[DXFEntity]) -> BoundingBox:
    return bbox.extents(one for one in entities if one.dxftype() not in _NO_ROOM)


def _is_mark(entity: DXFEntity, *marks: str) -> bool:
    return isinstance(entity, Insert) and entity.dxf.name.lower() in map(str.lower, marks)


def _turn(insert: Insert, where: str) -> int:
    """In degrees, clockwise. A mirror image is the same rectangle, but has its points elsewhere."""
    matrix = insert.matrix44()
    degrees: float = -matrix.ux.angle_deg % 360
    if abs(degrees - (turn := 90 * round(degrees / 90))) > _SKEW:
        raise InputError(f"{where}: this is turned by {-degrees % 360:.5g}°. Turn it to 0, 90, 180 or 270°.")
    if matrix.ux.cross(matrix.uy).z > 0:
        return turn % 360
    points = (one for one in insert.block() or () if _is_mark(one, names.DROP_OFF, names.PICK_UP))
    if not all(point.dxf.insert.is_null for point in points):
        raise InputError(
            f"{where}: this is mirrored, and its pick-up and drop-off points with it. A department can only "
            "be turned: mirror it back."
        )
    return turn % 180
