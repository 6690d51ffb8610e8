"""Random open floors with any of the model's features. Each is built round a plan that keeps every rule."""

import numpy as np

from floorshift.layout import HallProblem

FEATURES = (
    *("areas", "changing", "absent", "upright", "clearance", "points"),
    *("fixed", "gate", "zones", "obstacles", "margin", "lanes", "euclidean", "aisles"),
    *("paths", "wall", "copies"),
    *("current", "rates", "apart", "together", "budgets", "max_moves"),
)
SIDES = ("x", "y", "width", "height")
_PLOT, _LANE = 7, 2


def some_features(seed):
    rng = np.random.default_rng(seed)
    return {feature for feature in FEATURES if rng.random() < 0.5}


def hall(seed, has=FEATURES, count=8, periods=3):
    """Two rows of plots with a lane between them, and a department in each plot."""
    rng, names = np.random.default_rng(seed), [f"d{i}" for i in range(count)]
    across = (count + 1) // 2
    width, height, lane = across * _PLOT + 2 * _LANE, 2 * _PLOT + _LANE, _PLOT + _LANE / 2
    plots = rng.permutation(2 * across)[:count]
    corners = np.column_stack([_LANE + plots // 2 * _PLOT, plots % 2 * (_PLOT + _LANE)]) + 1.0
    sides = rng.integers(4, 11, (count, 2)) / 2
    boxes = dict(zip(names, map(_box, np.hstack([corners, sides]).tolist()), strict=True))
    centres = corners + sides / 2
    soft = (np.arange(count) % 2 == 1) & ("areas" in has)
    floor = {"width": width, "height": height}
    keys = {
        "departments": names,
        "floor": floor,
        "flows": rng.integers(0, 20, (periods, count, count)) * (rng.random((periods, count, count)) < 0.3),
        "sizes": {names[i]: sides[i].tolist() for i in np.flatnonzero(~soft)},
        "max_aspect": 3,
        "min_side": 1.5,
        "move_costs": rng.integers(0, 60, (periods, count)),
    }
    areas = np.tile(sides.prod(axis=1), (periods, 1))
    if "changing" in has:
        areas[periods // 2 + 1 :, 1] *= 1 - 0.1 * soft[1]
    if "absent" in has and periods > 1:
        areas[rng.integers(periods), rng.integers(count)] = 0
    keys["areas"] = areas
    if "upright" in has:
        keys["upright"] = names[::3]
    if "clearance" in has:
        keys["clearance"] = rng.integers(0, 3, count) / 2
    if "points" in has:
        ends = rng.integers(0, 5, (count, 2, 2)) / 4
        keys["points"] = {names[i]: {"in": ends[i, 0], "out": ends[i, 1]} for i in range(count) if i % 3 < 2}
    keys["fixed"] = {names[2]: boxes[names[2]]} if "fixed" in has else {}
    if "gate" in has:
        boxes[names[0]] = keys["fixed"][names[0]] = _box([0, lane, 0, 0])
        centres[0], areas[:, 0] = (0, lane), 0
        del keys["sizes"][names[0]]
    if "zones" in has:
        keys["allowed"] = {
            names[i]: [_box([*(corners[i] - 1), _PLOT + 3, _PLOT]), _box([0, 0, 9, 6])] for i in (1, 3)
        }
    if "obstacles" in has:
        floor["obstacles"] = [_box([_LANE + _PLOT * k - 0.25, 3, 0.5, 0.5]) for k in range(1, across)]
    if "wall" in has:
        floor["obstacles"] = [
            *floor.get("obstacles", ()),
            _box([_LANE + _PLOT - 0.1, _PLOT + _LANE, 0.2, _PLOT]),
        ]
    if "margin" in has:
        floor["margin"] = 0.5
    if {"lanes", "aisles"} & {*has}:
        left, right = _LANE / 2, width - _LANE / 2
        floor["aisles"] = [
            {"from": [0, lane], "to": [width, lane], "width": _LANE},
            {"from": [left, lane], "to": [left, 0], "width": 1, "one_way": True},
            {"from": [left, 0], "to": [right, 0], "width": 0, "one_way": True},
            {"from": [right, 0], "to": [right, height], "width": 1},
            {"from": [left, height], "to": [right, height], "width": 0},
        ]
    floor["metric"] = next(
        (metric for metric in ("aisles", "paths", "euclidean") if metric in has), "rectilinear"
    )
    if floor["metric"] == "paths":
        floor["path_width"] = 0.7
    if "copies" in has:
        keys["copies"] = {"pair": names[1:3], "trio": names[3:6]}
    if "current" in has:
        keys["current"] = boxes
    if "rates" in has:
        keys["move_costs_per_distance"] = rng.integers(0, 4, (periods, count))
    for rule, factor in (("apart", 0.8), ("together", 1.2)):
        if rule in has:
            i, j = rng.permutation(count)[:2]
            distance = np.linalg.norm(centres[i] - centres[j], 2 if floor["metric"] == "euclidean" else 1)
            if rule == "apart":
                reach = np.array(
                    [[boxes[names[k]]["width"], boxes[names[k]]["height"]] for k in (i, j)]
                ).mean(axis=0)
                distance = np.linalg.norm(np.maximum(np.abs(centres[i] - centres[j]) - reach, 0))
            keys[rule] = [{"departments": [names[i], names[j]], "distance": round(distance * factor, 1)}]
    if "budgets" in has:
        keys |= {"budgets": rng.integers(65, 200, periods).tolist(), "carry_over": bool(seed % 2)}
    if "max_moves" in has:
        keys["max_moves"] = int(rng.integers(1, 5))
    return HallProblem.from_dict(keys)


def on_storeys(problem, seed):
    """One of those halls on two or three storeys, with a lift at each end of its lane. It stays legal."""
    rng, floor = np.random.default_rng(seed), problem.floor.as_dict()
    storeys = ["Ground", "First", "Second"][: rng.integers(2, 4)]
    lifts = [
        _box([x, _PLOT + _LANE / 4, 1, 1]) | {"distance": int(rng.integers(0, 20))}
        for x in (0.5, floor["width"] - 1.5)
    ]
    obstacles = [one | {"storey": rng.choice([None, *storeys])} for one in floor.get("obstacles", ())]
    storey = {name: {"storey": str(rng.choice(storeys))} for name in problem.departments}
    return problem.replace(
        floor=floor | {"storeys": storeys, "lifts": lifts, "obstacles": obstacles},
        fixed={name: at | storey[name] for name, at in problem.fixed.items()},
        current={name: at | storey[name] for name, at in problem.current.items()},
        together=None,
    )


def _box(sides):
    return dict(zip(SIDES, map(float, sides), strict=True))
