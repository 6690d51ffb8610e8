"""Find the things that stand on the floor, as blocks or as outlines, and what each is called."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import pairwise

import attrs
import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment
from shapely import Polygon

from floorshift.files.dxf import names
from floorshift.files.dxf.figures import Figure
from floorshift.files.dxf.geometry import (
    GAP,
    SLIVER,
    Frame,
    Shape,
    areas,
    grown,
    hull,
    widened,
    without_slivers,
)
from floorshift.layout import InputError

Known = Callable[[str], str | None]
"""Gives the department that a text names, if the other files have it."""

REACH = 3
"""In metres: how far from a thing its label may be."""
_CLEARLY = 1.2
"""A label is beside one thing if any other is so many times as far."""
_SKEW = 0.01
"""The degrees by which a block may miss a right angle."""
_ROOM, _ROOMY = 40, 4
"""What is over so many square metres, and so many times a named thing off its centre, is a room."""
_SMALLEST = 2
"""In square metres: what is smaller is a detail, even if there is a word in it."""
_TRACED = 0.7
"""Lines that run along this share of their hull are an outline, for all its gaps."""
_WORDY = re.compile(r"[^\W\d]{3}|^[^\W\d]+[ -]?\d+$")
"""A name or a tag, and no figure such as "15 kW"."""


@attrs.frozen(eq=False)
class Label:
    """A text, the point that it speaks of, and the department that it names if that is `known`."""

    figure: Figure
    at: Shape
    known: str | None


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
    firm = [part for part in drawn if not part.is_dashed] or drawn
    # A point, such as one to snap to, counts only where there is nothing else.
    lines = [part.line for part in firm if part.type != "POINT"] or [part.line for part in firm]
    return Thing(hull(lines), block)


class Finder:
    """Finds things among figures, and names them by the texts among the `notes`, which may have leaders."""

    def __init__(self, notes: Sequence[Figure], known: Known, metre: float) -> None:
        self._known, self.metre = known, metre
        texts = [note for note in notes if note.text]
        points = [text.line for text in texts]
        tree = shapely.STRtree(points)
        for leader in (note for note in notes if note.type == "LEADER" and note.line):
            tip, *_, tail = map(shapely.Point, shapely.get_coordinates(leader.line))
            for index in tree.query_nearest(tail, REACH * metre):
                points[index] = tip
        labels = (Label(text, at, known(text.text)) for text, at in zip(texts, points, strict=True))
        self.labels = [label for label in labels if label.known or _WORDY.search(label.figure.text)]
        self._tree = shapely.STRtree([label.at for label in self.labels])

    def things(self, figures: Sequence[Figure], as_lines: bool = False) -> list[Thing]:
        """The blocks and outlines, each with the name that it holds. One that is round several is none.

        `as_lines` lets other lines divide closed figures, as partitions do a building.
        """
        members, loose, found = set(figures), list[Figure](), list[Thing]()
        tops = [figure for figure in figures if figure.block not in members]
        for figure in tops:
            if figure.name and self._is_one(thing := of_block(figure, members.__contains__)):
                found += [thing] if thing.shape else []
                continue
            tops += (part for part in figure.parts if part in members)
            if figure.is_drawn and (figure.inside or not figure.is_dashed):
                loose.append(figure)
        return self._outermost([*found, *self._outlines(loose, as_lines)])

    def name_the_rest(self, things: Sequence[Thing]) -> list[str]:
        """Name things by the labels beside them, with the least distance in all, or else by their blocks.

        Returns the names that were beside.
        """
        taken = {None, *(thing.name for thing in things if thing.known)}
        labels = [label for label in self.labels if label.known not in taken]
        # A tag or an attribute may go with a name, but a plain word is one.
        free = [t for t in things if not t.known and (t.figure.name or not re.fullmatch(r"\D+", t.name))]
        points, shapes = np.array([label.at for label in labels], object), [thing.shape for thing in free]
        distances = shapely.distance(points[:, None], np.array(shapes, object)) / self.metre
        rows, columns = linear_sum_assignment(np.minimum(distances, REACH + GAP))
        is_near = distances[rows, columns] <= REACH
        for row, column in zip(rows[is_near], columns[is_near], strict=True):
            if (np.delete(distances[row], columns[is_near]) < _CLEARLY * distances[row, column]).any():
                text = labels[row].figure
                raise InputError(f'{text}: "{text.text}" is between two things. Move it into one.')
            self._name(free[column], [labels[row]])
        beside = [free[column].name for column in columns[is_near]]
        for thing in things:
            if not thing.known and (name := self._known(thing.figure.name)) and name not in {*taken, *beside}:
                thing.name, thing.known = name, True
        return beside

    def _is_one(self, thing: Thing) -> bool:
        """Whether a block is one thing, and no group of them, as a cell or a whole plan is."""

        def is_named(block: Figure) -> bool:
            attributes = (part.text for part in block.parts if part.type == "ATTRIB")
            return any(map(self._known, [block.name, *attributes]))

        if is_named(thing.figure):
            return True
        held = [self.labels[index] for index in self._tree.query(thing.shape, "covers")]
        return not _are_several(held) and not any(
            is_named(part) for part in thing.figure.with_parts() if part.name
        )

    def _outlines(self, figures: Sequence[Figure], as_lines: bool) -> Iterator[Thing]:
        """Closed figures, and what open lines enclose: each face, and each whole that is made of faces."""
        yield from (Thing(f.inside or f.line, f) for f in figures if f.inside or f.type == "POINT")
        lines = [figure for figure in figures if figure.line.length and (as_lines or not figure.inside)]
        tree, gap = shapely.STRtree([figure.body or figure.line for figure in lines]), GAP * self.metre
        for area in grown([*tree.geometries], gap):
            whole = without_slivers(widened(Polygon(area.exterior), -gap / 2), gap / 2)
            around = hull(tree.geometries[tree.query(area, "covers")])
            is_open = 2 * whole.area < around.area < _ROOMY * _ROOM * self.metre**2
            if is_open and (around.boundary & area).length >= _TRACED * around.length:
                whole = without_slivers(around, gap / 2)
            for shape in [*areas(whole), *(widened(Polygon(hole), gap / 2) for hole in area.interiors)]:
                yield Thing(shape, lines[tree.nearest(shape.boundary)])

    def _outermost(self, things: list[Thing]) -> list[Thing]:
        """Details belong to what is round them. A label is at home in its block, or the smallest thing."""
        things.sort(key=lambda thing: (thing.shape.area, not thing.figure.name))
        tree = shapely.STRtree([thing.shape for thing in things])
        blocks = {part: t for t in things if t.figure.name for part in t.figure.with_parts()}
        homes: dict[Thing, list[Label]] = defaultdict(list)
        for label in self.labels:
            around = (things[index] for index in sorted(tree.query(label.at, "dwithin", SLIVER * self.metre)))
            if home := blocks.get(label.figure) or next(around, None):
                homes[home].append(label)
        known = {t for t in things if self._known(t.figure.name) or any(label.known for label in homes[t])}
        large = (thing for thing in things if thing.shape.area > _SMALLEST * self.metre**2)
        worded = {t for t in large if any(re.search(r"[^\W\d]{4}", label.figure.text) for label in homes[t])}
        kept, covered = list[Thing](), set[Thing]()
        for thing in (thing for thing in reversed(things) if thing not in covered):
            inner = [things[at] for at in tree.query(widened(thing.shape, SLIVER * self.metre), "covers")]
            smaller = [one for one in inner if one.shape.area < 0.99 * thing.shape.area]
            named = [one for one in smaller if one in known or (one in worded and thing not in known)]
            if is_block := thing.figure.name and thing in known:
                inner = [one for one in inner if one not in named]
            labels = [label for one in inner for label in homes[one]]
            if not is_block and (_are_several(labels) or self._is_round(thing, named, bool(homes[thing]))):
                continue
            covered.update(inner)
            kept.append(thing)
            self._name(thing, labels)
        return kept

    def _is_round(self, thing: Thing, named: Sequence[Thing], has_label: bool) -> bool:
        """Whether it is a cell, a room or a clearance round the things within it that have names."""
        if len(named) != 1 or has_label:
            return bool(named)
        area, inner = thing.shape.area, named[0].shape.area
        # A small block is only a tag.
        is_block = bool(named[0].figure.name) and inner > area / _ROOMY**2
        is_central = named[0].shape.distance(thing.shape.centroid) == 0
        is_room = area > max(_ROOM * self.metre**2, _ROOMY * inner) and inner > _SMALLEST * self.metre**2
        return is_block or thing.figure.is_dashed or (is_room and not is_central)

    def _name(self, thing: Thing, labels: Sequence[Label]) -> None:
        """A known name is best, and of several the fullest. It may run over lines that are separate texts."""
        downwards = sorted(labels, key=lambda label: -label.at.centroid.y)
        joined = " ".join(label.figure.text for label in downwards if label.figure.type == "TEXT")
        if known := [*filter(None, [*(label.known for label in labels), self._known(joined)])]:
            thing.name, thing.known = max(known, key=len), True
        elif labels:
            named = (
                one for one in labels if one.figure.type == "ATTRIB" and "NAM" in one.figure.entity.dxf.tag
            )
            thing.name = next(named, downwards[0]).figure.text.splitlines()[0]


def _are_several(labels: Sequence[Label]) -> bool:
    """Whether they name several departments, as "Lathe" and "Lathe 2" do not."""
    names = sorted({label.known for label in labels if label.known})
    return any(not later.startswith(f"{name} ") for name, later in pairwise(names))


def with_attachments(things: Sequence[Thing], metre: float) -> list[Thing]:
    """A smaller outline with no name that touches just one machine is a part of it, as a cabinet is."""
    named = [thing for thing in things if thing.name]
    tree, kept = shapely.STRtree([thing.shape for thing in named]), [*named]
    for thing in (thing for thing in things if not thing.name):
        touched = [named[index] for index in tree.query(thing.shape, "dwithin", SLIVER * metre)]
        if len(touched) == 1 and not thing.figure.name and thing.shape.area < touched[0].shape.area / 2:
            touched[0].shape |= thing.shape
        else:
            kept.append(thing)
    return kept


def missing(wanted: Collection[str], things: Sequence[Thing]) -> set[str]:
    """The names that no thing has, with or without a number."""
    return {*wanted} - {name for thing in things for name in (thing.name, thing.name.rpartition(" ")[0])}


def left_over(figures: Sequence[Figure], things: Sequence[Thing], metre: float) -> list[Figure]:
    """The firm lines that are no part of any thing, such as walls on the machines' layer."""
    tree = shapely.STRtree([thing.shape.buffer(GAP * metre) for thing in things])
    parts = {part for thing in things for part in thing.figure.with_parts()}
    firm = (figure for figure in figures if figure not in parts and figure.is_drawn and not figure.is_dashed)
    return [figure for figure in firm if not tree.query(figure.line, "within").size]
