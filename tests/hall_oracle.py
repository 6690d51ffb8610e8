"""Random open floors, and their costs and broken rules in plain Python from the problem file's keys alone.

All lengths are whole, as `raster` needs.
"""

import itertools
import math
import random

import raster

SIDES = ("x", "y", "width", "height")
ENDS = (("in", "out"), ("in", "out"), ("in",), ("out",))
WIDTH, HEIGHT = 16, 12


def rectangle(rng, longest=5):
    width, height = rng.randint(1, longest), rng.randint(1, longest)
    corner = rng.randint(0, WIDTH - width + 1), rng.randint(0, HEIGHT - height)
    return dict(zip(SIDES, (*corner, width, height), strict=True))


def aisle(rng):
    (start, end), at = rng.sample([0, 2, 6, 10, 12], 2), rng.choice([2, 6, 10])
    ends = ([start, at], [end, at]) if rng.random() < 0.5 else ([at, start], [at, end])
    return {"from": ends[0], "to": ends[1], "width": rng.choice([0, 1, 2]), "one_way": rng.random() < 0.3}


def random_hall(seed, count=5, periods=2):
    """The keys of a problem with some of everything, and a plan that mostly has the right shapes."""
    rng, names = random.Random(seed), [f"d{i}" for i in range(count)]

    def some(make, among=names, share=0.3):
        return {name: make(name) for name in among if rng.random() < share}

    shapes = {name: rectangle(rng) for name in names}
    fixed = some(lambda name: shapes[name] | rng.choice([{}, {"width": 0, "height": 0}]), share=0.2)
    free = [name for name in names if name not in fixed]
    sizes = some(lambda name: [shapes[name]["width"], shapes[name]["height"]], free, 0.6)
    floor = {"width": WIDTH, "height": HEIGHT, "margin": rng.choice([0, 0, 1])}
    floor["obstacles"] = [
        rectangle(rng, 4) | {"passable": rng.random() < 0.2} for _ in range(rng.randint(0, 5))
    ]
    floor["aisles"] = [aisle(rng) for _ in range(rng.randint(0, 6))]
    floor["metric"] = rng.choice(
        ["rectilinear", "euclidean", "paths", *["aisles"] * (len(floor["aisles"]) // 3)]
    )
    if floor["metric"] == "paths" or rng.random() < 0.3:
        floor["path_width"] = rng.choice([0.5, 1, 2])

    def entry(name, before):
        if name in fixed and rng.random() < 0.9:
            return fixed[name] | {"turn": 0}
        if before and rng.random() < 0.5:
            return before[name] | {"turn": (before[name]["turn"] + rng.choice([0, 0, 180])) % 360}
        at, turn = rectangle(rng), rng.choice([0, 0, 90, 180, 270])
        sides = [shapes[name]["width"], shapes[name]["height"]][:: -1 if turn % 180 else 1]
        return at | {"turn": turn} | (dict(zip(SIDES[2:], sides, strict=True)) if rng.random() < 0.9 else {})

    layouts = [{}]
    for _ in range(periods + 1):
        layouts.append({name: entry(name, layouts[-1]) for name in names})
    keys = {
        "departments": names,
        "flows": [[[rng.choice([0, 0, 1, 7]) for _ in names] for _ in names] for _ in range(periods)],
        "floor": floor,
        "areas": {d: shapes[d]["width"] * shapes[d]["height"] for d in free if d not in sizes},
        "max_aspect": rng.choice([2, 5]),
        "min_side": some(lambda name: min(2, math.isqrt(shapes[name]["width"] * shapes[name]["height"]))),
        "sizes": sizes,
        "fixed": fixed,
        "upright": list(some(str, free)),
        "clearance": some(lambda _: rng.randint(1, 2)),
        "allowed": some(lambda _: [rectangle(rng, 12) for _ in range(rng.randint(1, 2))], free),
        "points": some(lambda _: {end: rng.choices([0, 0.5, 1], k=2) for end in rng.choice(ENDS)}, share=0.5),
        "current": some(layouts[1].get, share=0.8),
        "move_costs": [rng.randint(0, 9) for _ in names],
        "move_costs_per_distance": rng.choice([0, 2]),
    }
    return keys, [[{"department": name} | at for name, at in layout.items()] for layout in layouts[2:]]


def gap(one, other):
    """How far apart two rectangles stand, along x or along y."""
    return max(
        a[corner] - b[corner] - b[side]
        for a, b in ((one, other), (other, one))
        for corner, side in (("x", "width"), ("y", "height"))
    )


def between_edges(one, other):
    """The straight distance between the nearest edges of two rectangles."""
    parted = (
        max(one[at] - other[at] - other[side], other[at] - one[at] - one[side], 0)
        for at, side in (("x", "width"), ("y", "height"))
    )
    return math.hypot(*parted)


def inside(one, other, margin=0):
    return all(
        other[corner] + margin <= one[corner]
        and one[corner] + one[side] <= other[corner] + other[side] - margin
        for corner, side in (("x", "width"), ("y", "height"))
    )


def point(keys, entry, end):
    u, v = keys["points"].get(entry["department"], {}).get(end, (0.5, 0.5))
    for _ in range(entry["turn"] // 90):
        u, v = 1 - v, u
    return entry["x"] + u * entry["width"], entry["y"] + v * entry["height"]


def straight(keys, a, b):
    return math.dist(a, b) if keys["floor"]["metric"] == "euclidean" else abs(a[0] - b[0]) + abs(a[1] - b[1])


def trips(keys, layout):
    """[i][j]: the length of the trip from the one to the other, or infinity."""
    ends = [
        {
            end: (*point(keys, at, end), end in keys["points"].get(at["department"], ()))
            for end in ("in", "out")
        }
        for at in layout
    ]
    if keys["floor"]["metric"] in ("paths", "aisles") or not all(
        o["passable"] for o in keys["floor"]["obstacles"]
    ):
        return raster.trips(keys["floor"], layout, ends)
    return [[straight(keys, one["out"][:2], other["in"][:2]) for other in ends] for one in ends]


def priced(keys, plan):
    """The handling cost, the moving cost, and the period and the key of each broken rule."""
    handling, moving, broken, before = 0, 0, set(), keys["current"]
    for t, layout in enumerate(plan):
        broken |= {(t, rule) for rule in rules_broken(keys, layout)}
        lengths = trips(keys, layout)
        for (i, one), (j, other) in itertools.permutations(enumerate(layout), 2):
            flow, length = keys["flows"][t][i][j], lengths[i][j]
            if length == math.inf:
                broken |= {(t, "access")} if flow or lengths[j][i] == math.inf else set()
                length = straight(keys, point(keys, one, "out"), point(keys, other, "in"))
            handling += flow * length
        for i, now in enumerate(layout):
            was = before.get(name := now["department"], now)
            if any(was[key] != now[key] for key in (*SIDES, *["turn"] * (name in keys["points"]))):
                centres = ((at["x"] + at["width"] / 2, at["y"] + at["height"] / 2) for at in (was, now))
                moving += keys["move_costs"][i] + keys["move_costs_per_distance"] * straight(keys, *centres)
        before = {entry["department"]: entry for entry in layout}
    return handling, moving, broken


def rules_broken(keys, layout):
    fixed = keys["fixed"]
    for at in layout:
        if (name := at["department"]) not in fixed:
            yield from _shape(keys, name, at)
            yield from _place(keys, name, at)
        elif any(at[side] != fixed[name][side] for side in SIDES) or (at["turn"] and name in keys["points"]):
            yield "fixed"
    solid = {at["department"]: at for at in layout if fixed.get(at["department"], at)["width"]}
    for one, other in itertools.combinations(solid, 2):
        needed = max(keys["clearance"].get(name, 0) for name in (one, other))
        if (apart := gap(solid[one], solid[other])) < 0:
            yield "overlap"
        elif apart < needed and not (one in fixed and other in fixed):
            yield "clearance"


def _shape(keys, name, at):
    short, long = sorted([at["width"], at["height"]])
    if name in keys["sizes"]:
        wrong = {
            "sizes": [at["width"], at["height"]][:: -1 if at["turn"] % 180 else 1] != keys["sizes"][name]
        }
    else:
        wrong = {
            "areas": short * long != keys["areas"][name],
            "max_aspect": long > keys["max_aspect"] * short,
            "min_side": short < keys["min_side"].get(name, 0),
        }
    wrong["upright"] = at["turn"] and name in keys["upright"] and name in keys["sizes"] | keys["points"]
    return filter(wrong.get, wrong)


def _place(keys, name, at):
    floor = keys["floor"]
    if not inside(at, walls := floor | {"x": 0, "y": 0}, floor["margin"]):
        yield "margin" if inside(at, walls) else "floor"
    for obstacle in floor["obstacles"]:
        if gap(at, obstacle) < floor["margin"]:
            yield "margin" if gap(at, obstacle) >= 0 else "obstacles"
    for line in floor["aisles"]:
        (x, y), (to_x, to_y), width = *sorted([line["from"], line["to"]]), line["width"]
        strip = (x - width / 2, y, width, to_y - y) if x == to_x else (x, y - width / 2, to_x - x, width)
        if width and gap(at, dict(zip(SIDES, strip, strict=True))) < 0:
            yield "aisles"
    if name in keys["allowed"] and not any(inside(at, zone) for zone in keys["allowed"][name]):
        yield "allowed"
