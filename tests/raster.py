"""The length of a trip on an open floor, by flooding a raster, from the words of the manual alone.

Rectangles have whole sides, and points and half a vehicle are multiples of a quarter. So every way lies on
a lattice of quarters, and all arithmetic here is in those.
"""

import heapq
import itertools
import math

FINE = 4
SIDES = ((-1, 0), (0, -1), (1, 0), (0, 1))


def fine(*numbers):
    assert all(number * FINE % 1 == 0 for number in numbers)
    return tuple(int(number * FINE) for number in numbers)


def edges(box):
    return fine(box["x"], box["y"], box["x"] + box["width"], box["y"] + box["height"])


def flood(starts, onward):
    """The least length to each state, from states that each start with a length."""
    found, queue = {}, [(length, state) for state, length in starts]
    heapq.heapify(queue)
    while queue:
        length, state = heapq.heappop(queue)
        if state not in found:
            found[state] = length
            for step, after in onward(state):
                heapq.heappush(queue, (length + step, after))
    return found


def trips(floor, boxes, points):
    """[i][j]: from i's out to j's in. `points[i][end]` is (x, y, whether it is given)."""
    kinds = {"rectilinear": _Blocks, "euclidean": _Sightlines, "paths": Paths, "aisles": _Aisles}
    metric = kinds[floor["metric"]](floor, boxes)
    entries = [list(metric.legs(box, *own["in"], False)) for box, own in zip(boxes, points, strict=True)]
    metric.goals = [state for legs in entries for state, _ in legs]
    floods = [
        flood(metric.legs(box, *own["out"], True), metric.onward)
        for box, own in zip(boxes, points, strict=True)
    ]
    return [
        [min((far.get(at, math.inf) + leg for at, leg in legs), default=math.inf) / FINE for legs in entries]
        for far in floods
    ]


class _Floor:
    def __init__(self, floor, boxes):
        self.floor, (self.width, self.height) = floor, fine(floor["width"], floor["height"])
        self.obstacles = [edges(one) for one in floor["obstacles"] if not one.get("passable")]
        self.solids = self.obstacles + [edges(box) for box in boxes if box["width"]]

    def inside(self, x, y):
        return min(max(x, 0), self.width), min(max(y, 0), self.height)

    def doors(self, box, x, y, given):
        """Each door, the way that it faces, and how far it is from the point."""
        (x, y), (left, top, right, bottom) = fine(x, y), edges(box)
        depths = [x - left, y - top, right - x, bottom - y]
        for (dx, dy), depth in zip(SIDES, depths, strict=True):
            if depth == min(depths) or not given:
                yield (x + dx * depth, y + dy * depth), (dx, dy), depth

    def is_clear(self, x, y):
        half = self.half
        return not any(
            a < x + half and x - half < c and b < y + half and y - half < d for a, b, c, d in self.solids
        )


class _Blocks(_Floor):
    """A state is a free cell and one of its corners. Cells connect only by their sides."""

    def is_free(self, x, y):
        within = 0 <= x < self.width and 0 <= y < self.height
        return within and not any(a <= x < c and b <= y < d for a, b, c, d in self.obstacles)

    def cells(self, x, y):
        return [cell for cell in itertools.product((x - 1, x), (y - 1, y)) if self.is_free(*cell)]

    def legs(self, box, x, y, given, leaving=None):
        (x, y), at = fine(x, y), self.inside(*fine(x, y))
        return [((at, cell), abs(at[0] - x) + abs(at[1] - y)) for cell in self.cells(*at)]

    def onward(self, state):
        (x, y), (u, v) = state
        yield 1, ((2 * u + 1 - x, y), (u, v))
        yield 1, ((x, 2 * v + 1 - y), (u, v))
        for cell in ((2 * x - 1 - u, v), (u, 2 * y - 1 - v)):
            if self.is_free(*cell):
                yield 0, ((x, y), cell)


class _Sightlines(_Blocks):
    """The same states, each a hair into its cell, joined wherever the line between them is clear."""

    HAIR = 1e-7

    def legs(self, box, x, y, given, leaving=None):
        at = self.inside(*fine(x, y))
        return [((at, cell), math.dist(at, fine(x, y))) for cell in self.cells(*at)]

    def onward(self, state):
        corners = {(x, y) for a, b, c, d in self.obstacles for x in (a, c) for y in (b, d)}
        for other in [*((at, cell) for at in corners for cell in self.cells(*at)), *self.goals]:
            if not any(self.crosses(self.place(*state), self.place(*other), box) for box in self.obstacles):
                yield math.dist(state[0], other[0]), other

    def place(self, at, cell):
        return [along + self.HAIR * (2 * (own - along) + 1) for along, own in zip(at, cell, strict=True)]

    def crosses(self, start, end, box):
        first, last = 0, 1
        for a, b, low, high in zip(start, end, box[:2], box[2:], strict=True):
            if a == b and not low <= a <= high:
                return False
            if a != b:
                enters, leaves = sorted([(low - a) / (b - a), (high - a) / (b - a)])
                first, last = max(first, enters), min(last, leaves)
        return first <= last


class Paths(_Floor):
    def __init__(self, floor, boxes):
        super().__init__(floor, boxes)
        (self.half,) = fine(floor["path_width"] / 2)
        across, down = (range(self.half, side - self.half + 1) for side in (self.width, self.height))
        self.free = {at for at in itertools.product(across, down) if self.is_clear(*at)}

    def legs(self, box, x, y, given, leaving=None):
        for door, (dx, dy), _ in self.doors(box, x, y, given):
            u, v = door if box["width"] else self.inside(*door)
            if (at := (u + dx * self.half, v + dy * self.half)) in self.free:
                yield at, abs(at[0] - x * FINE) + abs(at[1] - y * FINE)

    def onward(self, state):
        return [(1, at) for dx, dy in SIDES if (at := (state[0] + dx, state[1] + dy)) in self.free]


class _Aisles(_Floor):
    def __init__(self, floor, boxes):
        super().__init__(floor, boxes)
        narrowest = min(aisle["width"] for aisle in floor["aisles"])
        (self.half,) = fine(floor.get("path_width", narrowest / 2) / 2)
        self.next = {}
        for line in floor["aisles"]:
            (x, y), (to_x, to_y) = fine(*line["from"]), fine(*line["to"])
            steps = abs(to_x - x) + abs(to_y - y)
            stops = [(x + (to_x - x) * k // steps, y + (to_y - y) * k // steps) for k in range(steps + 1)]
            for a, b in itertools.pairwise(stops):
                self.next.setdefault(a, set()).add(b)
                self.next.setdefault(b, set()).update([] if line["one_way"] else [a])

    def drive(self, start, way, unchecked=0):
        """The first centre line in this direction, and how far it is, if nothing bars the way to it."""
        for steps in range(2 * (self.width + self.height)):
            at = start[0] + steps * way[0], start[1] + steps * way[1]
            if (steps >= unchecked or at in self.next) and not self.is_clear(*at):
                break
            if at in self.next:
                return [(at, steps)]
        return []

    def is_against(self, start, end):
        """Whether a straight between two places goes against a one-way aisle, within its strip."""
        for line in (line for line in self.floor["aisles"] if line["one_way"]):
            tail, head = fine(*line["from"]), fine(*line["to"])
            axis = int(tail[0] == head[0])
            low, high = sorted([tail[axis], head[axis]])
            first, last = (min(max(at[axis], low), high) for at in (start, end))
            in_strip = abs(start[1 - axis] - tail[1 - axis]) < line["width"] * FINE / 2
            if in_strip and (last - first) * (head[axis] - tail[axis]) < 0:
                return True
        return False

    def legs(self, box, x, y, given, leaving):
        for start, at, length in self.spurs(box, x, y, given):
            if not self.is_against(*((start, at) if leaving else (at, start))):
                yield at, length

    def spurs(self, box, x, y, given):
        for door, (dx, dy), depth in self.doors(box, x, y, given):
            if not box["width"]:
                yield from ((door, *one) for one in self.drive(door, (dx, dy), unchecked=self.half))
                continue
            start = door[0] + dx * self.half, door[1] + dy * self.half
            found = self.drive(start, (dx, dy))
            if given and not found:
                found = self.drive(start, (dy, dx)) + self.drive(start, (-dy, -dx))
            yield from ((start, at, depth + self.half + steps) for at, steps in found)

    def onward(self, state):
        halfway = ((at, ((at[0] + state[0]) / 2, (at[1] + state[1]) / 2)) for at in self.next[state])
        return [(1, at) for at, middle in halfway if self.is_clear(*at) and self.is_clear(*middle)]
