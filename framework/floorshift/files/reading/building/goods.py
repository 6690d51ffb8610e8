"""Keep what the flows were made of: the cost of a load, the products, the ratings, and the vehicles' pace."""

import copy
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np

from floorshift.files.reading.building.closeness import closeness
from floorshift.files.reading.building.draft import Draft
from floorshift.files.reading.building.flows import Flows
from floorshift.files.reading.building.pairs import Pairs, pairs_in
from floorshift.files.reading.building.settings import Settings
from floorshift.files.reading.language.names import key_of, spelling_of
from floorshift.files.reading.language.units import unit_in
from floorshift.files.reading.schema import Kind, Role, rating_of
from floorshift.files.reading.table import Column, Table
from floorshift.layout.fields import Floats
from floorshift.layout.goods import METRES, RATED, RATINGS

Forecasts = Sequence[tuple[Flows, float]]
"""The flows of each scenario, and its share of the weights."""

_MINUTES = {r"s|secs?|seconds?": 1 / 60, r"mins?|minutes?": 1, r"h|hrs?|hours?": 60}
_RATING_OF = {RATED + letter: letter for letter in RATINGS}


def set_goods(draft: Draft, forecasts: Forecasts) -> None:
    """Set `unit_costs`, `products` and `ratings`, as means over the scenarios."""
    parts: dict[str, dict[tuple[int, int], Floats]] = defaultdict(
        lambda: defaultdict(lambda: np.zeros(len(draft.periods)))
    )
    spellings = dict[str, str]()
    for flows, share in forecasts:
        for name, source, target, span, amount in (*_by_product(flows, draft), *_by_rating(flows, draft)):
            parts[spellings.setdefault(key_of(name), name)][source, target][span] += share * amount
    names = draft.departments.names
    draft.keys |= {"unit_costs": _unit_costs(draft, forecasts), "products": {}, "ratings": {}}
    for name, legs in parts.items():
        draft.keys["ratings" if name in _RATING_OF else "products"][_RATING_OF.get(name, name)] = [
            {"from": names[source], "to": names[target], "flows": flows.tolist()}
            for (source, target), flows in legs.items()
        ]


def share_goods(keys: dict[str, Any], copies: Mapping[str, Sequence[str]], original: Sequence[int]) -> None:
    """Put each department's `copies` in its place. `original` is the old number of each new department."""
    if np.ndim(keys["unit_costs"]):
        keys["unit_costs"] = keys["unit_costs"][..., *np.ix_(original, original)]

    def shared(leg: dict[str, Any]) -> list[dict[str, Any]]:
        sources, targets = copies[leg["from"]], copies[leg["to"]]
        pairs = list(zip(sources, targets, strict=True) if sources is targets else product(sources, targets))
        flows = [flow / len(pairs) for flow in leg["flows"]]
        return [{"from": source, "to": target, "flows": flows} for source, target in pairs]

    for key in ("products", "ratings"):
        keys[key] = {name: [one for leg in legs for one in shared(leg)] for name, legs in keys[key].items()}


def set_pace(draft: Draft, settings: Settings) -> None:
    """Set `unit`, `speed` and `handling_time`, once the floor is known. Cells of no size have no unit."""
    keys, lengths = draft.keys, draft.values.lengths
    floor = keys.get("floor") or {}
    is_measured = (
        keys.keys() & {"distances", "coordinates"} or "cell_width" in floor or draft.options.cell_size
    )
    if "width" in floor or (is_measured and lengths.is_for_locations):
        keys["unit"] = lengths.unit
    for name, example in (("speed", "m/min, and the floor's too"), ("handling time", "min")):
        if not (spot := settings.spots.get(name)):
            continue
        digits, words = re.findall(r"(?s)([\d.,]*)(.*)", spot.text)[0]
        words = f"{spot.column.heading} {words}".lower()
        factor = next((one for unit, one in _MINUTES.items() if re.search(rf"\b({unit})\b", words)), None)
        if factor and name == "speed":
            length, own = unit_in(re.split(r"/|\bper\b", words)[0], 1), keys.get("unit")
            factor = METRES[length] / METRES[own] / factor if length and own else None
            factor = 1 if "distance per minute" in words else factor
        if factor and digits:
            keys[name.replace(" ", "_")] = draft.values.required(spot._replace(part=digits)) * factor
        else:
            draft.notes.skipped(f"the {name} (it needs a number with a unit, such as {example})")


def _products(pairs: Pairs) -> list[str]:
    """The product of each value, if the table names them."""
    column = pairs.table.one(Role.PRODUCT)
    names = {cell: spelling_of(cell) for cell in set(column.cells)} if column else {}
    return [names[column.cells[row]] for row in pairs.rows.tolist()] if column else []


def _by_product(flows: Flows, draft: Draft) -> Iterator[tuple[str, int, int, slice, Any]]:
    size = len(draft.departments)
    rates = np.broadcast_to(flows.unit_costs, (len(draft.periods), size, size))
    for pairs in flows.amounts:
        span = draft.span(pairs.period, pairs.table.place())
        if names := _products(pairs):
            amounts = pairs.values * rates[span, pairs.origins, pairs.destinations]
            for at in np.flatnonzero(amounts.any(axis=0)).tolist():
                if names[at]:
                    yield names[at], int(pairs.origins[at]), int(pairs.destinations[at]), span, amounts[:, at]


def _by_rating(flows: Flows, draft: Draft) -> Iterator[tuple[str, int, int, slice, Any]]:
    def places_in_the_alphabet(table: Table, column: Column) -> Floats:
        return np.array([ord(letter) if (letter := rating_of(cell)) else np.nan for cell in column.cells])

    if flows.ratings:
        rated = pairs_in(Kind.CLOSENESS, draft, (draft.departments,) * 2, places_in_the_alphabet)
        letters, weights = closeness(rated, draft), closeness(flows.ratings, draft)
        for t, source, target in np.argwhere(weights).tolist():
            span = slice(t, t + 1) if len(weights) > 1 else slice(None)
            yield (
                RATED + chr(int(letters[t, source, target])),
                source,
                target,
                span,
                weights[t, source, target],
            )


def _unit_costs(draft: Draft, forecasts: Forecasts) -> Floats | float:
    """Where each row has a cost of its own, a pair's is the mean over its loads."""
    if not any(table.one(Role.UNIT_COST) for table in draft.of(Kind.FLOWS, Kind.ROUTINGS, Kind.DEMAND)):
        rates = forecasts[0][0].unit_costs
        return np.squeeze(rates, 0) if np.shape(rates)[:1] == (1,) else rates
    size = len(draft.departments)
    money, loads = np.zeros((2, len(draft.periods), size, size))
    for flows, share in forecasts:
        unpriced = copy.copy(flows.draft)
        unpriced.is_priced = False
        for pairs, plain in zip(flows.amounts, Flows(unpriced).amounts, strict=True):
            is_load = (pairs.values != 0) & ~np.isin(_products(pairs) or "", list(_RATING_OF))
            at: Any = draft.span(pairs.period, pairs.table.place()), pairs.origins, pairs.destinations
            np.add.at(money, at, share * pairs.values * is_load)
            np.add.at(loads, at, share * plain.values * is_load)
    rates = np.abs(np.divide(money, loads, out=np.ones(money.shape), where=loads != 0))
    used = rates[loads != 0]
    return float(f"{used[0]:.12g}") if len(used) and np.allclose(used, used[0], 1e-12, 0) else rates
