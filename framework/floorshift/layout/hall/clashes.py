"""Find the rules that cannot be met together, and name them. Each proof holds for all rectangles."""

from typing import NoReturn

import numpy as np

from floorshift.layout.errors import InputError, RulesError
from floorshift.layout.fields import Floats, listing
from floorshift.layout.hall import formula, rectangles, room
from floorshift.layout.hall.access import access_faults
from floorshift.layout.hall.data import Shop
from floorshift.layout.hall.faults import faults
from floorshift.layout.hall.rectangles import PRECISION, TYPED, Mask
from floorshift.layout.pricing import figure
from floorshift.layout.rules import check_forced_moves


def check_fit(shop: Shop) -> None:
    """Raise `InputError` if the departments are too large for the bare floor."""
    width, height, free = shop.floor.width, shop.floor.height, _free(shop)
    floor, totals = f"the floor ({figure(width)} × {figure(height)})", (shop.areas * free).sum(axis=1)
    area = width * height * shop.floor.stack.count
    for t in np.flatnonzero(totals > area * (1 + PRECISION))[:1]:
        raise InputError(
            f"In period {shop.periods[t]} the areas add up to {figure(totals[t])}, but {floor} "
            f"has only {figure(area)}{' on all storeys' * bool(shop.floor.storeys)}. "
            "Give a larger floor or smaller areas."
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
    for t in room.distinct_periods(shop):
        _check_room(shop, t)
    _check_spacings(shop)
    _check_forced_moves(shop)


def tightest(shop: Shop) -> str:
    """Which departments need the largest share of the floor that they may use, if that is over half."""
    demands = [(t, one) for t in room.distinct_periods(shop) for one in room.Room(shop, t).demands()]
    if not (tight := [(one.needed / one.free, t, one) for t, one in demands if one.needed > one.free / 2]):
        return ""
    share, t, demand = max(tight)
    where = f"{_when(shop, t)}{_in_need(shop, demand)} {share:.0%} of what is free"
    return f"Room is tightest where {where}.{_or_reshape(shop, *demand.group)}"


def _or_reshape(shop: Shop, *group: int) -> str:
    """A further way out, if any of these departments has a footprint and may move."""
    is_rigid = _free(shop) & ~np.isnan(shop.footprints[:, 0])
    return " If only the areas matter, --reshape lets the sides change." if is_rigid[[*group]].any() else ""


def _refuse(reason: str) -> NoReturn:
    raise RulesError(f"The rules are impossible: {reason}")


def _free(shop: Shop) -> Mask:
    return np.isnan(shop.fixed_rectangles[:, 0])


def _when(shop: Shop, t: int) -> str:
    return f"in period {shop.periods[t]} " * (len(shop.periods) > 1)


def _check_fixed(shop: Shop, t: int) -> None:
    if not shop.fixed:
        return
    boxes = np.where(shop.present[t, :, None], shop.fixed_rectangles, np.nan)
    for fault in faults(shop, t, boxes, shop.fixed_turns):
        other = "" if fault.rule == "overlap" else f' or "{fault.rule}"'
        _refuse(f'{_when(shop, t)}{fault.about(shop)} Change "fixed"{other}.')
    _check_fixed_access(shop, t, boxes)


def shut_in(shop: Shop, boxes: Floats) -> list[int]:
    """The fixed departments that a vehicle cannot both reach and leave, with only these on the floor."""
    there = np.flatnonzero(~np.isnan(boxes[:, 0]))
    round_trips = shop.travel.lengths(formula.stations(shop, boxes, shop.fixed_turns)).diagonal()
    return [int(i) for i in there[np.isinf(round_trips)]]


def _check_fixed_access(shop: Shop, t: int, boxes: Floats) -> None:
    """What is cut off with only the fixed departments on the floor is so in every layout."""
    if shop.travel.is_direct or shop.present[t].sum() < 2:
        return
    advice = {
        "paths": 'Move it, or give a smaller "path_width". A gate needs half of that on either side.',
        "aisles": "Move it, or draw an aisle that it opens on to.",
    }.get(shop.floor.metric, 'Move it, or make an obstacle that goods may cross "passable".')
    for i in (i for i in shut_in(shop, boxes) if not shop.has_points[i]):
        _refuse(
            f'{_when(shop, t)}no way leads to any door of "{shop.departments[i]}", which is fixed. {advice}'
        )
    # A copy's flows may be sent by another.
    certain = ~np.isin(shop.departments, [copy for kind in shop.copies.values() for copy in kind])
    sent = shop.flows[t] * np.outer(certain, certain)
    for fault in access_faults(shop, formula.trips(shop, boxes, shop.fixed_turns), sent):
        _refuse(f"{_when(shop, t)}{fault.about(shop)} {advice}")


def _check_room(shop: Shop, t: int) -> None:
    """Each department needs room, each pair needs room for both, and each group needs what it covers."""
    space, when = room.Room(shop, t), _when(shop, t)
    for i in space.homeless():
        where = "its zones" if len(shop.zones[i]) else "the floor"
        _refuse(
            f"{when}{_measured(shop, t, i)} fits in no free part of {where}. "
            f"Make it smaller, or give it more room.{_or_reshape(shop, i)}"
        )
    for demand in space.demands():
        if demand.needed * (1 - TYPED) > demand.free:
            _refuse(
                f"{when}{_in_need(shop, demand)} an area of {figure(demand.needed)}, but only about "
                f"{figure(float(f'{demand.free:.3g}'))} is free where they may stand. Give them more room."
            )
    for i, j in space.rivals():
        apart = f" and {figure(clear)} apart" if (clear := shop.clearances[[i, j]].max()) else ""
        _refuse(
            f"{when}{_measured(shop, t, i)} and {_measured(shop, t, j)} cannot stand side by side{apart}, "
            f"along x or along y. Make one smaller, or give them more room.{_or_reshape(shop, i, j)}"
        )


def _measured(shop: Shop, t: int, i: int) -> str:
    what = " × ".join(map(figure, shop.footprints[i])) + ", upright" * (not shop.may_turn[i])
    if np.isnan(shop.footprints[i]).any():
        what, least = f"an area of {figure(shop.areas[t, i])}", room.thinnest(shop)[t, i]
        what += f", with no side under {figure(least)}" if least else ""
    return f'"{shop.departments[i]}" ({what})'


def _in_need(shop: Shop, demand: room.Demand) -> str:
    zoned = all(len(shop.zones[i]) for i in demand.group)
    who = listing(shop.departments[i] for i in demand.group) if zoned else "the departments"
    if zoned and len(demand.group) == 1:
        return f"{who} needs"
    return f"{who}{', with their clearances,' * demand.with_clearances} need"


def _check_spacings(shop: Shop) -> None:
    stack = shop.floor.stack
    thinnest, slack = room.thinnest(shop), shop.tolerance(0 if shop.features else 1)
    for key, rules in (("apart", shop.apart), ("together", shop.together)):
        for rule in rules:
            pair = [shop.departments.index(department) for department in rule.departments]
            if not len(periods := np.flatnonzero(shop.present[:, pair].all(axis=1))):
                continue
            t = periods[thinnest[periods][:, pair].sum(axis=1).argmax()]
            least, most = _range_between(shop, pair, thinnest[t], t)
            solid = not shop.gates[pair].any() and _free(shop)[pair].any()
            touching = (thinnest[t, pair].mean() + shop.clearances[pair].max() * (stack.count == 1)) * solid
            rivals = [r.distance for r in shop.together if set(r.departments) == set(rule.departments)]
            if key == "together" and rule.distance < touching - slack:
                what = "sizes and clearances" if shop.features else "areas"
                reason = f"their {what} keep their centres at least {figure(touching)} apart"
            elif key == "together" and rule.distance < least - slack:
                reason = f"where they may stand keeps their centres at least {figure(least)} apart"
            elif key == "apart" and rule.distance > most + slack:
                reason = f"the floor keeps their edges within {figure(most)}"
            elif key == "apart" and rule.distance > min(rivals, default=np.inf):
                reason = f"together keeps them within {figure(min(rivals))}"
            else:
                continue
            _refuse(
                f"{key} sets {figure(rule.distance)} between {listing(rule.departments)}, but {reason}. "
                "Relax the rule."
            )


def _range_between(shop: Shop, pair: list[int], thinnest: Floats, t: int) -> tuple[float, float]:
    """The least that two departments' centres can be apart, and the most that their edges can."""
    spans, sides = (
        [],
        np.where(_free(shop)[pair, None], thinnest[pair, None], shop.fixed_rectangles[pair, 2:]),
    )
    for i in pair:
        if _free(shop)[i]:
            rooms = rectangles.grown(shop.floor.stack.local(shop.rooms(i, t)), -thinnest[i] / 2)
            spans.append((rooms[:, :2].min(axis=0), rectangles.ends(rooms).max(axis=0)))
        else:
            spans.append((rectangles.centres(shop.floor.stack.local(shop.fixed_rectangles[i])),) * 2)
    (low, high), (other_low, other_high) = spans
    least = np.maximum(np.maximum(low - other_high, other_low - high), 0)
    most = np.maximum(np.maximum(high - other_low, other_high - low) - sides.mean(axis=0), 0)
    power = 2 if shop.floor.straight == "euclidean" else 1
    return float(np.linalg.norm(least, power)), float(np.linalg.norm(most))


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
