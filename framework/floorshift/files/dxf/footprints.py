"""Find the things that stand on the floor, as blocks or as outlines, and what each is called."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence

import attrs
import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from shapely import Polygon

from floorshift.files.dxf import names
from floorshift.files.dxf.figures import Figure
from floorshift.files.dxf.geometry import GAP, SLIVER, Frame, Shape, grown, widened, without_slivers
from floorshift.layout import InputError

Known = Callable[[str], str | None]
"""Gives the department that a text names, if the other files have it."""

REACH = 3
"""In metres: how far from a thing its label may be."""
_CLEARLY = 1.2
"""A label is beside one thing if any other is so many times as far."""
_SKEW = 0.01
"""The degrees by which a block may miss a right angle."""
_WORDY = re.compile(r"[^\W\d]{3}|^[^\W\d]+[ -]?\d+$")
"""A name or a tag, and no figure such as "15 kW"."""
_BROKEN = re.compile("dash|cent|phantom|hidden|dot|strich|mitte|axe|iso", re.IGNORECASE)
"""The types of line for axes and for the room to keep free."""


@attrs.define(eq=False)
class Thing:
    """A block, an outline or a point. If it is `known`, the other files have its name."""

    shape: Shape
    figure: Figure
    name: str = ""
    known: bool = False

    def turn(self, frame: Frame) -> int | None:
        """In degrees, clockwise, if it is a block that is square to the walls. A mirror image is 0 or 90."""
        degrees = frame.angle - self.figure.matrix.ux.angle_deg
        if not self.figure.name or abs(degrees - (turn := 90 * round(degrees / 90))) > _SKEW:
            return None
        return int(turn % (180 if self.is_mirrored else 360))

    @property
    def is_mirrored(self) -> bool:
        """Whether it is the mirror image of its block."""
        return bool(self.figure.matrix.ux.cross(self.figure.matrix.uy).z < 0)

    def mark(self, name: str) -> Figure | None:
        """One of the marks that Floorshift puts in a department's block."""
        return next((part for part in self.figure.parts if part.name.lower() == name.lower()), None)


def of_block(block: Figure, counts: Callable[[Figure], bool] = lambda _: True) -> Thing:
    """A block covers what it holds at any depth, less texts, marks and axes."""
    marks = {mark.lower() for mark in names.MARKS}
    parts = (one for part in block.parts if part.name.lower() not in marks for one in part.with_parts())
    drawn = [part for part in parts if part.is_drawn and counts(part)]
    firm = [part for part in drawn if not _is_broken(part)] or drawn
    # A point, such as one to snap to, counts only where there is nothing else.
    lines = [part.line for part in firm if part.type != "POINT"] or [part.line for part in firm]
    return Thing(shapely.GeometryCollection(lines).convex_hull, block)


class Finder:
    """Finds things among figures, and names them by `labels`. A label of a `known` name is used only once."""

    def __init__(
        self, labels: Iterable[Figure], leaders: Iterable[Figure], known: Known, metre: float
    ) -> None:
        self._known, self._metre = known, metre
        self.labels = {
            label: label.line for label in labels if known(label.text) or _WORDY.search(label.text)
        }
        """Those that are left, and the point that each speaks of."""
        for leader in leaders if self.labels else ():
            tip, *_, tail = (
                shapely.Point(at.vec2) for at in leader.matrix.transform_vertices(leader.entity.vertices)
            )
            label = min(self.labels, key=lambda label: label.line.distance(tail))
            if label.line.distance(tail) < REACH * metre:
                self.labels[label] = tip

    def things(self, figures: Sequence[Figure]) -> list[Thing]:
        """The blocks and outlines, each with the name that it holds. One that is round several is none."""
        members, loose, found = set(figures), list[Figure](), list[Thing]()
        known = shapely.STRtree([at for label, at in self.labels.items() if self._known(label.text)])
        tops = [figure for figure in figures if figure.block not in members]
        for figure in tops:
            if not figure.parts:
                loose += [figure] * figure.is_drawn
            elif figure.name and self._is_one(thing := of_block(figure, members.__contains__), known):
                found += [thing] * bool(thing.shape)
            else:
                tops += (part for part in figure.parts if part in members)
        found += self._outlines([figure for figure in loose if not _is_broken(figure) or figure.inside])
        return self._outermost(found)

    def name_by_nearness(self, things: Sequence[Thing]) -> list[str]:
        """Give the known labels that are left to the things beside them, with the least distance in all."""
        labels = [label for label in self.labels if self._known(label.text)]
        taken = {thing.name for thing in things if thing.known}
        labels = [label for label in labels if self._known(label.text) not in taken]
        free = [thing for thing in things if not thing.known]
        points, shapes = np.array([self.labels[label] for label in labels], object), [t.shape for t in free]
        distances = shapely.distance(points[:, None], np.array(shapes, object)) / self._metre
        rows, columns = linear_sum_assignment(np.minimum(distances, REACH + GAP))
        is_near = distances[rows, columns] <= REACH
        for row, column in zip(rows[is_near], columns[is_near], strict=True):
            rivals = np.delete(distances[row], columns[is_near])
            if (rivals < _CLEARLY * distances[row, column]).any():
                raise InputError(
                    f'{labels[row]}: "{labels[row].text}" is between two things. Move it into one.'
                )
            self._name(free[column], [labels[row]])
        return [free[at].name for at in columns[is_near]]

    def _is_one(self, thing: Thing, known: shapely.STRtree) -> bool:
        """Whether a block is one thing, and no group of them, as a cell or a whole plan is."""
        block = thing.figure
        if self._known(block.name) or any(self._known(p.text) for p in block.parts if p.type == "ATTRIB"):
            return True
        inner = (one for part in block.parts if part.name for one in part.with_parts())
        if any(self._known(one.name or one.text * (one.type == "ATTRIB")) for one in inner):
            return False
        return len(known.query(thing.shape, "covers")) < 2

    def _outlines(self, figures: Sequence[Figure]) -> Iterator[Thing]:
        """Closed figures, and what open lines enclose: each face, and each whole that is made of faces."""
        yield from (Thing(f.inside or f.line, f) for f in figures if f.inside or f.type == "POINT")
        lines = [figure for figure in figures if figure.line.length and not figure.inside]
        tree, gap = shapely.STRtree([figure.body or figure.line for figure in lines]), GAP * self._metre
        for area in grown([*tree.geometries], gap):
            whole = without_slivers(widened(Polygon(area.exterior), -gap / 2), gap / 2)
            for shape in filter(None, [whole, *(widened(Polygon(hole), gap / 2) for hole in area.interiors)]):
                yield Thing(shape, lines[tree.nearest(shape.boundary)])

    def _outermost(self, things: list[Thing]) -> list[Thing]:
        """A label is at home in its block, or the smallest thing. Details belong to what is round them."""
        things.sort(key=lambda thing: (thing.shape.area, not thing.figure.name))
        tree, blocks = (
            shapely.STRtree([t.shape for t in things]),
            {t.figure: t for t in things if t.figure.name},
        )
        homes: dict[Thing, list[Figure]] = defaultdict(list)
        for label, at in self.labels.items():
            around = [things[index] for index in sorted(tree.query(at, "intersects"))]
            for home in ([blocks[label.block]] if label.block in blocks else around)[:1]:
                homes[home].append(label)
        known = {
            t for t in things if self._known(t.figure.name) or any(self._known(h.text) for h in homes[t])
        }
        kept: list[Thing] = []
        covered = set[Thing]()
        for thing in (thing for thing in reversed(things) if thing not in covered):
            inner = [things[at] for at in tree.query(widened(thing.shape, SLIVER * self._metre), "covers")]
            others = [one for one in inner if one.shape.area < 0.99 * thing.shape.area]
            named = [one for one in [thing, *others] if one in known or (homes[one] and thing not in known)]
            holds_block = any(
                one.figure.name and one.shape.area > thing.shape.area / 10
                for one in named
                if one is not thing
            )
            is_margin = others and _is_broken(thing.figure) and thing not in known
            if thing.figure.name and thing in known:
                inner = [one for one in inner if one is thing or one not in known or one not in others]
            elif named[1:] or holds_block or is_margin:
                continue
            covered.update(inner)
            kept.append(thing)
            self._name(thing, [label for one in inner for label in homes[one]])
        return kept

    def _name(self, thing: Thing, labels: Sequence[Figure]) -> None:
        """A known name is best, and of several the fullest, as "Lathe 2" beside "Lathe"."""
        if known := {label: name for label in labels if (name := self._known(label.text))}:
            label = max(known, key=lambda label: (label.type == "ATTRIB", len(known[label])))
            thing.name, thing.known = known[label], True
            self.labels.pop(label, None)
        elif labels:
            label = max(
                labels,
                key=lambda label: "NAM" in label.entity.dxf.get("tag", "") if label.type == "ATTRIB" else 0,
            )
            thing.name = label.text.splitlines()[0]


def _is_broken(figure: Figure) -> bool:
    return bool(_BROKEN.search(figure.linetype))
