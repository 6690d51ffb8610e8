"""The trade-off between moves and cost, as a table and as a chart."""

from collections import Counter
from typing import NamedTuple

from floorshift.curve import Tradeoff, whole_percent
from floorshift.drawing.pictures import shapes
from floorshift.drawing.pictures.lettering import ems
from floorshift.drawing.pictures.shapes import Drawing, Shape, Tile, Words
from floorshift.drawing.wording import counted, plan_title
from floorshift.layout.floor import Box
from floorshift.layout.pricing import figure
from floorshift.report.staircase import LETTERS, Staircase
from floorshift.result import Result, moves_of


class Step(NamedTuple):
    """One point, as a row of a table. The saving and its share are against the first point."""

    moves: int
    cost: float
    saving: float
    share: float


def steps_of(curve: Tradeoff) -> list[Step]:
    """A row for each point."""
    first = curve.points[0].objective
    return [
        Step(moves_of(one), one.objective, first - one.objective, curve.share(one)) for one in curve.points
    ]


def who_moves(point: Result) -> str:
    """The departments that a plan moves, as in "Saw, Weld (twice)"."""
    counts = Counter(move.department for move in point.pricing.moves)
    times = {1: "", 2: " (twice)"}
    return ", ".join(name + times.get(count, f" ({count} times)") for name, count in counts.items())


def tradeoff_chart(
    curve: Tradeoff, marked: Result | None = None, width: float = 520, height: float = 280
) -> Drawing:
    """Cost against moves, with a dot for each point. One, by default the knee, is picked out."""
    steps, chosen = steps_of(curve), moves_of(marked or curve.knee)
    stairs = Staircase([step[:2] for step in steps], max(steps[-1].moves, 1), Box(0, 14, width, height - 32))
    radius = 4.5 if len(steps) < width / 20 else 3
    drawn: list[Shape] = [
        *stairs.drawn(lambda moves: f"{moves:,.0f}" if moves % 1 == 0 else ""),
        Words(stairs.plot.centre[0], height - 4, "Moves", LETTERS, shapes.MUTED, anchor="center"),
    ]
    for step in steps:
        tip = f"{counted(step.moves, 'move').capitalize()}: {figure(step.cost)}"
        look = (7, shapes.MOVED_EDGE) if step.moves == chosen else (radius, shapes.FLOW)
        drawn.append(stairs.dot(step[:2], *look, tip))
    for step in (step for step in steps[1:] if step.moves == chosen):
        x, y = stairs.place(*step[:2])
        words = f"{counted(step.moves, 'move')}: {whole_percent(step.share)}"
        room = ems(words) * 14
        left = x + 10 if x + 10 + room < width else x - 10 - room
        drawn.append(Words(left, y - 10, words, 12.5, shapes.MOVED_INK, bold=True, halo=shapes.PAPER))
    return Drawing(width, height, tuple(drawn), curve.sentence)


def tradeoff_poster(curve: Tradeoff) -> Drawing:
    """The chart under its sentence, as a picture of its own."""
    title, remark = plan_title(curve.points[0].problem)[:80], curve.standing
    width = max(760, 20 * ems(curve.sentence), 12 * ems(remark), 14 * ems(title)) + 56
    drawn = (
        Tile(Box(0, 0, width, 500), shapes.PAPER, shapes.PAPER, radius=0),
        Words(28, 34, title, 13, shapes.NAVY, bold=True),
        Words(28, 62, curve.sentence, 19, bold=True),
        Words(28, 84, remark, 12, shapes.MUTED),
        tradeoff_chart(curve, None, width - 56, 390).at(28, 94),
    )
    return Drawing(width, 500, drawn, curve.sentence)
