"""A plan as a table, with a row for each department in each period."""

from collections.abc import Iterator

from floorshift.drawing.scene import Storyboard

Row = tuple[str | float, ...]


def plan_rows(board: Storyboard) -> Iterator[Row]:
    """The headings, then the rows. Those with a "moved from" are the list of moves."""
    problem = board.problem
    yield "period", "department", *problem.columns, "moved from", "move cost"
    for period, layout, scene in zip(problem.periods, board.plan, board.scenes, strict=True):
        rows = problem.rows(layout)
        for stand in scene.stands:
            move = (stand.move.origin, stand.move.cost) if stand.move else ("", "")
            yield period, stand.department, *rows[stand.department], *move
