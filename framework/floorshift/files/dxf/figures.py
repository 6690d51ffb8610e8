"""Open a drawing, and give what it shows as figures: lines, areas and texts in the world's coordinates."""

import io
import math
import operator
import re
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce
from typing import Any

import numpy as np
import shapely
from ezdxf import path, recover
from ezdxf.document import Drawing
from ezdxf.dynblkhelper import get_dynamic_block_definition
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44, Vec3
from ezdxf.tools.text import plain_mtext
from shapely import Point, Polygon

from floorshift.files.dxf.geometry import NOTHING, Shape, widened
from floorshift.layout import InputError

_MOST_FIGURES = 3_000_000
_CHORDS = 12
"""The straight pieces that stand for a quarter of a circle."""
_TEXTS = ("TEXT", "ATTRIB", "ATTDEF", "MTEXT", "MULTILEADER", "MLEADER")
_SOLIDS = ("3DSOLID", "REGION", "BODY", "MESH", "ACAD_PROXY_ENTITY")
_DASHED = re.compile("dash|cent|phantom|hidden|dot|strich|mitte|verdeckt|axe|cache|iso", re.IGNORECASE)
_NO_ROOM = ("DIMENSION", "ARC_DIMENSION", "XLINE", "RAY", "IMAGE", "WIPEOUT", "VIEWPORT", "TOLERANCE")


class Figure:
    """An entity where it appears. That of a block has `parts`. Geometry is only made when it is asked for."""

    def __init__(self, entity: Any, layer: str, block: "Figure | None") -> None:
        self.entity, self.layer, self.block = entity, layer, block
        self.type: str = entity.dxftype()
        self.parts: list[Figure] = []
        self.matrix: Matrix44 = block.matrix if block else Matrix44()
        """To the world, from its own coordinates or, for a block, from those of its parts."""
        if self.type == "ATTRIB" and block:
            self.matrix = block.block.matrix if block.block else Matrix44()
        elif self.type == "INSERT":
            self.matrix = entity.matrix44() @ self.matrix

    def __str__(self) -> str:
        what = f'block "{self.name}"' if self.name else self.type
        return f'layer "{self.layer}", {what} at {self.place}'

    @property
    def place(self) -> str:
        """Where to look for it in CAD."""
        x, y = self.matrix.origin.vec2 if self.name else self.line.centroid.coords[0]
        return f"({x:.7g}, {y:.7g})"

    @property
    def direction(self) -> float:
        """The degrees at which a line of text runs."""
        if self.type in _TEXTS[:4]:
            own = self.entity.get_rotation() if self.type == "MTEXT" else self.entity.dxf.rotation
        else:
            own = self.entity.context.plane_x_axis.angle_deg
        return float(self.matrix.ux.angle_deg + own)

    @property
    def is_dashed(self) -> bool:
        """Whether it has a type of line that is for axes, for what is overhead, and for room to keep free."""
        own, layers = self.entity.dxf, self.entity.doc.layers
        is_inherited = own.linetype.upper() == "BYLAYER" and own.layer in layers
        return bool(_DASHED.search(layers.get(own.layer).dxf.linetype if is_inherited else own.linetype))

    @property
    def is_lost(self) -> bool:
        """Whether it is another file, or a 3D body or a program's own object with no lines in its block."""
        if self.type == "INSERT":
            block = self.entity.block()
            return block is not None and block.block_record.is_xref and not self.parts
        is_mesh = self.type == "POLYLINE" and (self.entity.is_polygon_mesh or self.entity.is_poly_face_mesh)
        beside = (part.line for part in (self.block.parts if self.block else ()) if part.is_drawn)
        return (is_mesh or self.type in _SOLIDS or self.type.startswith("AEC")) and not any(beside)

    def with_parts(self) -> Iterator["Figure"]:
        """Itself, and its parts at any depth."""
        yield self
        for part in self.parts:
            yield from part.with_parts()

    @cached_property
    def name(self) -> str:
        """That of a block. A dynamic block that was changed goes by the name of the original."""
        if self.type != "INSERT":
            return ""
        original = get_dynamic_block_definition(self.entity)
        return decode_dxf_unicode(self.entity.dxf.name if original is None else original.name)

    @property
    def is_drawn(self) -> bool:
        """Whether it could take room: it is no text, no leader and no mere holder of parts."""
        return self.type not in (*_TEXTS, "LEADER", "INSERT") and not self.parts

    @cached_property
    def text(self) -> str:
        """What it says, without formatting."""
        if self.type not in _TEXTS:
            return ""
        if self.type in _TEXTS[:4]:
            text = self.entity.plain_text()
        elif mtext := self.entity.context.mtext:
            text = plain_mtext(mtext.default_content)
        else:
            text = "\n".join(attribute.text for attribute in self.entity.block_attribs)
        return decode_dxf_unicode(text).strip()

    @cached_property
    def line(self) -> Shape:
        """Its strokes. For a text it is the point that the text stands at, or that its leader shows."""
        if self.type in (*_TEXTS, "POINT"):
            return Point(self.matrix.transform(self._anchor()).vec2)
        return shapely.MultiLineString(self._strokes) if self._strokes else NOTHING

    @cached_property
    def body(self) -> Shape:
        """The area that it fills, as a hatch, a solid or a wide polyline does."""
        if self.type in ("HATCH", "MPOLYGON", "SOLID", "TRACE"):
            return reduce(operator.xor, [NOTHING, *map(_area, self._strokes)])
        widths = [0.0]
        if self.type == "LWPOLYLINE":
            widths += [self.entity.dxf.const_width, *(start for (start,) in self.entity.get_points("s"))]
        elif self.type == "POLYLINE":
            widths += [
                self.entity.dxf.default_start_width,
                *(v.dxf.start_width for v in self.entity.vertices),
            ]
        reach = max(widths) * self.matrix.ux.magnitude / 2
        return widened(self.line, reach, ends="flat") if reach else NOTHING

    @cached_property
    def inside(self) -> Shape:
        """The area that it fills or, if it is closed, goes round."""
        if len(self._strokes) == 1 and np.allclose(self._strokes[0][0], self._strokes[0][-1], rtol=1e-12):
            return _area(self._strokes[0])
        return NOTHING if self.type.endswith("POLYLINE") else self.body

    @cached_property
    def _strokes(self) -> list[Any]:
        """Arrays of points. There are none for what ezdxf cannot draw, such as a 3D solid."""
        if self.type in ("LINE", "LEADER"):
            ends = (
                self.entity.vertices
                if self.type == "LEADER"
                else (self.entity.dxf.start, self.entity.dxf.end)
            )
            return [np.array([(end.x, end.y) for end in self.matrix.transform_vertices(ends)])]
        try:
            curves = path.make_path(self.entity).transform(self.matrix).sub_paths()
        except TypeError:
            return []
        flat = (np.array([p.vec2 for p in curve.flattening(math.inf, _CHORDS)]) for curve in curves)
        return [points for points in flat if len(points) > 1 and np.isfinite(points).all()]

    def _anchor(self) -> Vec3:
        entity = self.entity
        if self.type in _TEXTS[:3]:
            _, start, end = entity.get_placement()
            return Vec3(entity.ocs().to_wcs(start.lerp(end or start)))
        if self.type in ("MTEXT", "POINT"):
            return Vec3(entity.dxf.insert if self.type == "MTEXT" else entity.dxf.location)
        tips = (tip for leader in entity.context.leaders for line in leader.lines for tip in line.vertices)
        return Vec3(next(tips, entity.context.base_point))


class Model:
    """The model space of a DXF file. Paper space holds only views of it, and frames."""

    def __init__(self, data: bytes) -> None:
        self.drawing = _opened(data)
        layers = {decode_dxf_unicode(layer.dxf.name): layer for layer in self.drawing.layers}
        self._spellings = {name.lower(): name for name in layers}
        self._frozen = {name for name, layer in layers.items() if layer.is_frozen()}
        self.hidden = self._frozen | {name for name, layer in layers.items() if layer.is_off()}
        self.figures: list[Figure] = []
        """All of them, each block before its parts."""
        self._add(self.drawing.modelspace(), None, ())

    def _add(self, entities: Iterable[Any], block: Figure | None, within: tuple[str, ...]) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if kind in _NO_ROOM or not entity.dxf.is_supported("layer") or entity.dxf.invisible:
                continue
            if kind == "ATTDEF" and not entity.is_const:
                continue
            if len(self.figures) > _MOST_FIGURES:
                raise InputError(
                    f"this is past the limit of {_MOST_FIGURES:,} entities. Save the plan alone."
                )
            if kind == "INSERT" and entity.mcount > 1:
                self._add(entity.multi_insert(), block, within)
                continue
            layer = decode_dxf_unicode(entity.dxf.layer)
            if block and (layer == "0" or block.layer in self._frozen):
                layer = block.layer
            figure = Figure(entity, self._spellings.setdefault(layer.lower(), layer), block)
            self.figures.append(figure)
            if block:
                block.parts.append(figure)
            if kind == "INSERT" and entity.dxf.name not in within:
                self._add([*entity.attribs, *(entity.block() or ())], figure, (*within, entity.dxf.name))
            elif kind == "MLINE" or (kind == "LWPOLYLINE" and _is_swing(entity)):
                self._add(entity.virtual_entities(), figure, within)


def _opened(data: bytes) -> Drawing:
    if data.startswith(b"AC10"):
        raise InputError("this is a DWG drawing. Save it as DXF.")
    # ezdxf would recover a part, and say nothing.
    if b"EOF" not in data.rstrip()[-100:]:
        raise InputError("this cannot be read as DXF (it has no end, and may be cut short). Save it again.")
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            return Drawing.load(binary_tags_loader(data))
        return recover.read(io.BytesIO(data))[0]
    except Exception as error:  # A damaged file can raise nearly anything in ezdxf.
        raise InputError(f"this cannot be read as DXF ({str(error).strip()}). Save it again.") from None


def _is_swing(polyline: Any) -> bool:
    """Whether it may be a door's leaf and arc in one stroke. They are known only when they are apart."""
    return len(polyline) <= 3 and polyline.has_arc and not polyline.closed and not polyline.has_width


def _area(points: Any) -> Shape:
    return shapely.make_valid(Polygon(points)).buffer(0) if len(points) > 2 else NOTHING


def strokes(figures: Iterable[Figure]) -> list[Shape]:
    """The ink of these figures: the area that each fills, or else its line."""
    return [ink for figure in figures if figure.is_drawn and (ink := figure.body or figure.line)]
