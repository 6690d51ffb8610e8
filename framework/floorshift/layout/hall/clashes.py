"""Find the rules that cannot be met together, and name them. Each proof holds for all rectangles."""

from collections.abc import Iterator
from typing import NoReturn

import numpy as np

from floorshift.layout.errors import InputError, RulesError
from floorshift.layout.fields import Floats, listing
from floorshift.layout.hall import formula, rectangles
from floorshift.layout.hall.data import Shop
from floorshift.layout.hall.faults import faults, stranded
from floorshift.layout.hall.rectangles import PRECISION, TYPED, Mask
from floorshift.layout.pricing import figure
from floorshift.layout.rules import check_forced_moves


def check_fit(shop: Shop) -> None:
    """Raise `InputError` if the departments are too large for the bare floor."""
    width, height, free = shop.floor.width, shop.floor.height, _free(shop)
    floor, totals = f"the floor ({figure(width)} × {figure(height)})", (shop.areas * free).sum(axis=1)
    for t in np.flatnonzero(totals > width * height * (1 + PRECISION))[:1]:
        raise InputError(
            f"In period {shop.periods[t]} the areas add up to {figure(totals[t])}, but {floor} "
            f"has only {figure(width * height)}. Give a larger floor or smaller areas."
        )
    supple = shop.present & np.isnan(shop.footprints[:, 0])
    for t, i in np.argwhere(supple & (shop.min_side**2 > shop.areas * (1 + TYPED)))[:1]:
        raise InputError(
            f'In period {shop.periods[t]} "{shop.departments[i]}" has an area of '
            f"{figure(shop.areas[t, i])}, too little for a min_side of {figure(shop.min_side[t, i])}. "
            "Lower its min_side."
        )
    thinnest = np.sqrt(shop.areas / np.maximum(shop.max_aspect, 1))
    for t, i in np.argwhere(supple & (thinnest > min(width, height) + shop.tolerance()))[:1]:
        raise InputError(
            f'In period {shop.periods[t]} "{shop.departments[i]}" cannot fit: with an area of '
            f"{figure(shop.areas[t, i])} and a max_aspect of {shop.max_aspect[t, i]:g} its shorter side "
            f"is at least {figure(thinnest[t, i])}, too much for {floor}. Raise its max_aspect."
        )


def check(shop: Shop) -> None:
    """Raise `RulesError` if a short proof shows that no plan meets the rules."""
    for t in range(len(shop.periods)):
        _check_fixed(shop, t)
    needs = np.hstack([shop.present, shop.areas, shop.max_aspect, shop.min_side])
    for t in np.sort(np.unique(needs, axis=0, return_index=True)[1]).tolist():
        _check_rooms(shop, t)
    _check_spacings(shop)
    _check_forced_moves(shop)


def _refuse(reason: str) -> NoReturn:
    raise RulesError(f"The rules are impossible: {reason}")


def _free(shop: Shop) -> Mask:
    return np.isnan(shop.fixed_rectangles[:, 0])


def _when(shop: Shop, t: int) -> str:
    return f"in period {shop.periods[t]} " * (len(shop.periods) > 1)


def _thinnest(shop: Shop) -> Floats:
    """Periods × departments: the shortest that a side can be."""
    supple = np.maximum(np.sqrt(shop.areas / np.maximum(shop.max_aspect, 1)), shop.min_side)
    return np.where(np.isnan(shop.footprints[:, 0]), supple, shop.footprints.min(axis=1))


def _check_fixed(shop: Shop, t: int) -> None:
    if not shop.fixed:
        return
    boxes = np.where(shop.present[t, :, None], shop.fixed_rectangles, np.nan)
    trips = formula.trips(shop, boxes, shop.fixed_turns)
    for fault in (*faults(shop, t, boxes, shop.fixed_turns), *stranded(shop, t, trips)):
        other = "" if fault.rule == "overlap" else f' or "{fault.rule}"'
        _refuse(f'{_when(shop, t)}{fault.about(shop)} Change "fixed"{other}.')


def _check_rooms(shop: Shop, t: int) -> None:
    """Each department needs a room that holds it, and each group needs as much floor as it covers."""
    free, thinnest = np.flatnonzero(_free(shop) & shop.present[t]).tolist(), _thinnest(shop)[t]
    usable = {}
    for i in free:
        rooms = rectangles.grown(shop.rooms(i, t), shop.tolerance(0))
        width, height = rooms[:, 2:].T
        if np.isnan(size := shop.footprints[i]).any():
            holds = (np.minimum(width, height) >= thinnest[i]) & (
                width * height >= shop.areas[t, i] * (1 - TYPED)
            )
            what = f"an area of {figure(shop.areas[t, i])}, with no side under {figure(thinnest[i])}"
        else:
            holds = (rooms[:, 2:] >= size).all(axis=1) | (
                shop.may_turn[i] & (rooms[:, 2:] >= size[::-1]).all(axis=1)
            )
            what = " × ".join(map(figure, size)) + ", upright" * (not shop.may_turn[i])
        if not holds.any():
            where = "its zones" if len(shop.zones[i]) else "the floor"
            _refuse(
                f'{_when(shop, t)}"{shop.departments[i]}" ({what}) fits in no free part of {where}. '
                "Make it smaller, or give it more room."
            )
        usable[i] = rooms[holds]
    for group in _groups(shop, free):
        # Two departments stand apart by at least the mean of their clearances, so each owns half of its own.
        halves = np.maximum(shop.clearances[group] / 2 - shop.tolerance(0), 0)
        areas, sides = shop.areas[t, group], shop.footprints[group].sum(axis=1)
        sides = np.where(np.isnan(sides), 2 * np.sqrt(areas), sides)
        rooms = np.vstack([usable[i] for i in group])
        for reach in (np.zeros_like(halves), halves) if halves.any() else (halves,):
            needed = (areas + 2 * reach * sides + 4 * reach**2).sum()
            owned = rectangles.grown(rooms, np.repeat(reach, [len(usable[i]) for i in group]))
            if needed * (1 - TYPED) > (room := rectangles.covered_area(np.unique(owned, axis=0))):
                who = "the departments" if group == free else listing(shop.departments[i] for i in group)
                who += ", with their clearances," * bool(reach.any())
                _refuse(
                    f"{_when(shop, t)}{who} need an area of {figure(needed)}, "
                    f"but only about {figure(float(f'{room:.3g}'))} is free where they may stand. "
                    "Give them more room."
                )


def _groups(shop: Shop, free: list[int]) -> Iterator[list[int]]:
    """Those that can stand only within one department's zones, and then all."""
    zoned = [i for i in free if len(shop.zones[i])]
    for zones in {shop.zones[i].tobytes(): shop.zones[i] for i in zoned}.values():
        yield [i for i in zoned if rectangles.within(shop.zones[i], zones, 0).any(axis=1).all()]
    if free:
        yield free


def _check_spacings(shop: Shop) -> None:
    thinnest, slack = _thinnest(shop), shop.tolerance(0 if shop.features else 1)
    for key, rules in (("apart", shop.apart), ("together", shop.together)):
        for rule in rules:
            pair = [shop.departments.index(department) for department in rule.departments]
            if not len(periods := np.flatnonzero(shop.present[:, pair].all(axis=1))):
                continue
            t = periods[thinnest[periods][:, pair].sum(axis=1).argmax()]
            least, most = _range_between(shop, pair, thinnest[t], t)
            solid = not shop.gates[pair].any() and _free(shop)[pair].any()
            touching = (thinnest[t, pair].mean() + shop.clearances[pair].max()) * solid
            rivals = [r.distance for r in shop.together if set(r.departments) == set(rule.departments)]
            if key == "together" and rule.distance < touching - slack:
                what = "sizes and clearances" if shop.features else "areas"
                reason = f"their {what} keep their centres at least {figure(touching)} apart"
            elif key == "together" and rule.distance < least - slack:
                reason = f"where they may stand keeps their centres at least {figure(least)} apart"
            elif key == "apart" and rule.distance > most + slack:
                reason = f"the floor keeps their centres within {figure(most)}"
            elif key == "apart" and rule.distance > min(rivals, default=np.inf):
                reason = f"together keeps them within {figure(min(rivals))}"
            else:
                continue
            _refuse(
                f"{key} sets {figure(rule.distance)} between {listing(rule.departments)}, but {reason}. "
                "Relax the rule."
            )


def _range_between(shop: Shop, pair: list[int], thinnest: Floats, t: int) -> tuple[float, float]:
    """Bounds on the distance between two departments' centres, from where each may stand."""
    spans = []
    for i in pair:
        if _free(shop)[i]:
            rooms = rectangles.grown(shop.rooms(i, t), -thinnest[i] / 2)
            spans.append((rooms[:, :2].min(axis=0), rectangles.ends(rooms).max(axis=0)))
        else:
            spans.append((rectangles.centres(shop.fixed_rectangles[i]),) * 2)
    (low, high), (other_low, other_high) = spans
    least = np.maximum(np.maximum(low - other_high, other_low - high), 0)
    most = np.maximum(high - other_low, other_high - low)
    power = 2 if shop.floor.straight == "euclidean" else 1
    return float(np.linalg.norm(least, power)), float(np.linalg.norm(most, power))


def _check_forced_moves(shop: Shop) -> None:
    """A department must move if it breaks a rule by itself where it stands today, or if its area changes."""
    if not shop.move_rules:
        return
    boxes = np.where(shop.present[0, :, None], shop.current_rectangles, np.nan)
    forced = [i for i in np.flatnonzero(~np.isnan(boxes[:, 0])).tolist() if _must_move(shop, i)]
    before, after = shop.areas[:-1], shop.areas[1:]
    slack = 4 * shop.tolerance() * (shop.floor.width + shop.floor.height)
    resized = np.nonzero((np.abs(before - after) > slack) & (before > 0) & (after > 0))[1]
    check_forced_moves([shop.departments[i] for i in (*forced, *resized)], shop.max_moves)
    if shop.budgets and (cost := shop.move_costs[0, forced].sum()) > shop.budgets.ceilings[0]:
        _refuse(
            f"{listing(shop.departments[i] for i in forced)} cannot stay as in today's layout. Moving "
            f"costs at least {figure(cost)}, but the first budget is {figure(shop.budgets.amounts[0])}. "
            "Raise it."
        )


def _must_move(shop: Shop, i: int) -> bool:
    """Whether nothing near enough to today's rectangle to be no move is legal."""
    today, slack = shop.current_rectangles[i], 3 * shop.tolerance(0)
    if not _free(shop)[i]:
        return bool((np.abs(today - shop.fixed_rectangles[i]) > slack).any())
    if np.isnan(size := shop.footprints[i]).any():
        least, most = np.maximum(today[2:] - slack, 0).prod(), (today[2:] + slack).prod()
        misshapen = not least <= shop.areas[0, i] <= most
    else:
        misshapen = all(
            (np.abs(today[2:] - one) > slack).any() for one in [size, size[::-1]][: 1 + shop.may_turn[i]]
        )
    return misshapen or not rectangles.within(today[None], shop.rooms(i), slack).any()
