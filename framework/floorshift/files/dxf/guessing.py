"""Guess what the layers hold whose names do not say, by what is drawn on them, and ask where it matters."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import shapely

from floorshift.files.dxf.figures import strokes
from floorshift.files.dxf.footprints import Finder, Thing, left_over, missing
from floorshift.files.dxf.geometry import GAP, hull
from floorshift.files.dxf.layers import BUILT, Doubt, Layers
from floorshift.layout.fields import listing

_LIKELY = ("obstacles", "skip", "departments", "floor", "aisles", "zones", "gates")
_MOST_SEARCHED = 20_000
"""A layer in doubt that has more figures is not searched for machines."""


def departments_on(layers: Layers, finder: Finder, wanted: Collection[str]) -> list[Thing]:
    """What stands on the departments' layers, once no layer is in doubt. Otherwise this raises `Doubt`.

    A layer is not asked about if it has only the blocks or outlines of departments, or is outside the walls.
    """
    things, guesses = finder.things(layers.on("departments")), {}
    searched = [name for name in layers.named(None) if len(layers.figures[name]) < _MOST_SEARCHED]
    held = {name: finder.things(layers.figures[name]) for name in searched if missing(wanted, things)}
    for name in sorted(held, key=lambda name: _fit(held[name], finder), reverse=True):
        plain = _plain(held[name])
        is_new = not {thing.name for thing in plain} <= {thing.name for thing in things}
        is_clear = not any(one.shape.contains(old.shape.centroid) for one in plain for old in things)
        if name in layers.figures and (is_new and is_clear if things else held[name]):
            layers.take_for_departments(name)
            things = finder.things(layers.on("departments"))
            if 2 * len(plain) <= len(held[name]) or left_over(layers.figures[name], things, finder.metre):
                guesses[name] = "departments"
    if guesses := _with_the_rest(guesses, layers, things, finder.metre):
        raise _doubt({name: guesses[name] for name in layers.figures if name in guesses})
    return things


def _plain(things: Sequence[Thing]) -> list[Thing]:
    """The blocks and closed figures that hold a department's name. A grid's squares may hold one too."""
    return [thing for thing in things if thing.known and (thing.figure.name or thing.figure.inside)]


def _fit(things: Sequence[Thing], finder: Finder) -> tuple[float, ...]:
    """How like the departments some things are. Closed figures may be mere details, and others a grid."""
    points = np.array([label.at for label in finder.labels if label.known], object)
    near, _ = shapely.STRtree([thing.shape for thing in things]).query(points, "dwithin", finder.metre)
    named, plain = sum(thing.known for thing in things), [thing.shape.area for thing in _plain(things)]
    return len({*near}) + named, len(plain), sum(plain) or -sum(thing.shape.area for thing in things)


def _with_the_rest(
    guesses: dict[str, str], layers: Layers, things: Sequence[Thing], metre: float
) -> dict[str, str]:
    """What crosses the machines, as a duct does, is likely to take no room. What is outside is skipped."""
    ink = {name: np.array(strokes(layers.figures[name]), object) for name in (*guesses, *layers.named(None))}
    machines = shapely.STRtree([thing.shape.buffer(-GAP * metre) for thing in things])
    for name in layers.named(None):
        guesses[name] = "skip" if machines.query(ink[name], "intersects").size else "obstacles"
    # The walls are the innermost of all that goes round the machines. A sheet's frame does so too.
    busy = hull(thing.shape for thing in things)
    hulls = (hull(ink[name]) for name, kind in guesses.items() if kind != "skip")
    around = (one for one in hulls if one.covers(busy) and not busy.buffer(metre).covers(one))
    walls = hull(strokes(layers.on(*BUILT))) or min(around, key=shapely.area, default=None)
    for name in layers.named(None):
        if walls and not shapely.intersects(hull([walls, busy]), ink[name]).any():
            layers.kinds[name] = "skip"
            del guesses[name]
    return guesses


def _doubt(guesses: Mapping[str, str]) -> Doubt:
    """The guesses are the first answer. Each of the others differs from that in one layer."""
    words = {kind: f"holds {kind}" for kind in _LIKELY} | {"skip": "has no bearing on the plan"}
    answers = {" and ".join(f'"{name}" {words[kind]}' for name, kind in guesses.items()): guesses}
    start, most = ("that is so, but ", 1) if len(guesses) > 1 else ("", None)
    for name, guess in guesses.items():
        for kind in [kind for kind in _LIKELY if kind != guess][:most]:
            answers[f'{start}"{name}" {words[kind]}'] = {**guesses, name: kind}
    subject = f"layers {listing(guesses)} hold" if most else f"layer {listing(guesses)} holds"
    return Doubt(f"nothing says what the {subject}. The kinds are {', '.join(_LIKELY)}.", answers)
