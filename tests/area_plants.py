"""Random problems of departments with areas, and what their plans cost by plain Python."""

import math

import numpy as np
from hypothesis import strategies as st

SIDES = ("x", "y", "width", "height")
RULES = ("current", "apart", "together", "budgets", "max_moves")
FULL = ("changing", "absent", "euclidean", "min_side", "free moves", *RULES)


def some_of(*features):
    return st.sets(st.sampled_from(features))


def keys_of(seed, has, count=6, periods=3):
    rng = np.random.default_rng(seed)
    names = [f"d{i}" for i in range(count)]
    areas = np.tile(rng.uniform(1, 3, count), (periods, 1))
    if "changing" in has:
        areas *= rng.uniform(0.7, 1.3, areas.shape)
    if "absent" in has:
        areas[rng.integers(periods), 0] = 0
    areas *= 120 / areas.sum(axis=1, keepdims=True)
    keys = {
        "departments": names,
        "flows": rng.integers(0, 9, (periods, count, count)),
        "floor": {"width": 12 * (1.5 if "slack" in has else 1), "height": 10},
        "areas": areas,
        "max_aspect": rng.uniform(2.5, 6, count),
        "move_costs": rng.integers(0, 25, (periods, count)),
        "move_costs_per_distance": rng.integers(0, 3, (periods, count)),
    }
    if "free moves" in has:
        keys["move_costs"] = keys["move_costs_per_distance"] = np.zeros((periods, count))
    if "few bays" in has:
        keys["floor"]["max_bays"] = 2
    if "euclidean" in has:
        keys["floor"]["metric"] = "euclidean"
    if "margin" in has:
        keys["floor"] |= {"width": keys["floor"]["width"] + 2, "height": 12, "margin": 1}
    if "min_side" in has:
        keys["min_side"] = rng.uniform(1, 2.5, count)
    if "footprints" in has:
        # Two stand beside the areas, and one of those may not be turned.
        sides = np.sqrt(areas[:, -2:].min(axis=0))[:, None] * rng.uniform(0.6, 1, (2, 1)) * (1.3, 0.7)
        keys |= {"sizes": dict(zip(names[-2:], sides.tolist(), strict=True)), "upright": names[-1:]}
        areas[:, -2:] = sides.prod(axis=1)
    if "sparse" in has:
        keys["flows"] *= rng.random((periods, count, count)) < 0.04
    if "current" in has:
        order = rng.permutation(count).tolist()
        today = in_bays([order[: count // 2], order[count // 2 :]], areas[0])
        keys["current"] = {names[i]: dict(zip(SIDES, box, strict=True)) for i, box in today.items()}
    for rule, distance in (("apart", 2), ("together", 6.5)):
        if rule in has:
            keys[rule] = [{"departments": rng.permutation(names)[:2].tolist(), "distance": distance}]
    if "max_moves" in has:
        keys["max_moves"] = int(rng.integers(0, count * periods))
    if "budgets" in has:
        keys |= {"budgets": rng.integers(0, 90, periods).tolist(), "carry_over": bool(seed % 2)}
    return keys


def in_bays(bays, areas):
    boxes, x = {}, 0
    for bay in bays:
        width, y = sum(areas[i] for i in bay) / 10, 0
        for i in (i for i in bay if areas[i]):
            boxes[i] = (x, y, width, areas[i] / width)
            y += areas[i] / width
        x += width
    return boxes


def between(keys, one, other):
    gaps = [abs(one[k] + one[k + 2] / 2 - other[k] - other[k + 2] / 2) for k in (0, 1)]
    return math.hypot(*gaps) if keys["floor"].get("metric") == "euclidean" else sum(gaps)


def plain_cost(keys, plan):
    total, names = 0, keys["departments"]
    before = {names.index(name): tuple(box.values()) for name, box in keys.get("current", {}).items()}
    typed = 1e-4 * np.median([area**0.5 for areas in keys["areas"] for area in areas if area])
    for t, layout in enumerate(plan):
        boxes = {names.index(entry["department"]): tuple(entry[side] for side in SIDES) for entry in layout}
        total += sum(keys["flows"][t][i][j] * between(keys, boxes[i], boxes[j]) for i in boxes for j in boxes)
        for i in boxes.keys() & before.keys():
            if not np.allclose(boxes[i], before[i], rtol=0, atol=1e-8 if t else typed):
                total += keys["move_costs"][t][i] + keys["move_costs_per_distance"][t][i] * between(
                    keys, boxes[i], before[i]
                )
        before = boxes
    return total
